"""How far a plan has got by `now`, if all went as planned that is not said to have gone otherwise."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

import numpy as np

from openshop.exports.timetable import Itinerary, Pause, Timetable
from openshop.formats.id_index import IdIndex
from openshop.formats.solution_json import Step
from openshop.formats.times import read_time
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id, Instance
from openshop.model.rules import Operation, Rules

Json = dict[str, Any]
_NOISE = 1e-9


class Begun(NamedTuple):
    machine: Id
    start: float
    end: float


class AsPlanned:
    def __init__(self, instance: Instance, rules: Rules, plan: Timetable, update: Json, now: float) -> None:
        self.instance, self.rules, self.plan, self.now = instance, rules, plan, now
        self.jobs, self.skills = IdIndex(instance.job_ids), IdIndex(instance.skill_ids)
        self.machines = IdIndex(instance.machine_ids)
        self.planned = {
            self._operation(route, step): (route, step) for route in plan.routes for step in route.steps
        }
        self.begun = dict(
            self._reported(step, f"/steps/{k}") for k, step in enumerate(update.get("steps", []))
        )
        self._pending = {
            operation
            for k, step in enumerate(update.get("not_begun", []))
            for operation in self._named(step, f"/not_begun/{k}")
        }
        self._follow_the_plan()

    def steps(self) -> list[Json]:
        instance = self.instance
        return [
            {"job": instance.job_ids[job], "skill": instance.skill_ids[skill], **begun._asdict()}
            for (job, skill), begun in self.begun.items()
        ]

    def whereabouts(self) -> Iterator[Json]:
        """Of each machine that is out: where it is heading, or where it stands, and its breaks so far."""
        for route in self.plan.routes:
            machine = self.machines.positions[str(route.machine)]
            shift = self.rules.machines[machine].shifts[route.shift]
            if not (route.steps and shift.opens <= self.now <= shift.until):
                continue
            own = [begun for begun in self.begun.values() if str(begun.machine) == str(route.machine)]
            own = sorted(
                (begun for begun in own if begun.end >= min(shift.opens, route.steps[0].start)),
                key=lambda one: one[1:],
            )
            done = list(takewhile(lambda step: self._operation(route, step) in self.begun, route.steps))  # noqa: B023
            # A break that a delay has run over is still ahead.
            rests = [
                pause
                for pause in route.breaks
                if pause.start < self.now and not any(_overlap(begun, pause) for begun in own)
            ]
            on_time = len(own) == len(done) and (not done or own[-1].end == done[-1].end)
            place, at = self._heading(route, done) if on_time else (None, self.now)
            if place is None and rests and rests[-1].end > self.now:
                place = done[-1].location if done else route.start_location
            taken = self.rules.breaks_behind(machine, route.shift) + len(rests)
            report: Json = {"breaks_taken": taken} if rests else {}
            if place is not None:
                report |= {"location": place, "at": max(at, self.now, *(pause.end for pause in rests))}
            if report:
                yield {"id": route.machine, **report}

    def last_place(self, machine: Id) -> Json:
        """As the `location` of a report: that of its last step, or its start."""
        own = [
            (begun.start, job) for (job, _), begun in self.begun.items() if str(begun.machine) == str(machine)
        ]
        start = self.rules.machines[self.machines.positions.get(str(machine), 0)].start
        place = self.instance.location_id(int(self.instance.job_locations[max(own)[1]]) if own else start)
        return {"location": "here" if place is None else place}  # without a network, any name will do

    def _heading(self, route: Itinerary, done: list[Step]) -> tuple[Id | None, float]:
        """Where it is driving to or waiting, and when it is there. Nowhere while at work or at home."""
        diverted = route.by_way_of is not None and all(step.fixed for step in done)
        if diverted and (at := self._earlier_at(route)) >= self.now:
            return route.by_way_of, at
        if not diverted and (done[-1].end if done else route.departure) >= self.now:
            return None, self.now
        ahead = route.steps[len(done) :]
        return (ahead[0].location, ahead[0].arrival) if ahead else (route.end_location, route.finish)

    def _earlier_at(self, route: Itinerary) -> float:
        machine = self.machines.positions[str(route.machine)]
        return next((report.at for report in self.rules.progress.machines if report.machine == machine), 0)

    def _operation(self, route: Itinerary, step: Step) -> Operation:
        skill = route.machine if step.skill is None else step.skill
        return Operation(self.jobs.positions[str(step.job)], self.skills.positions[str(skill)])

    def _named(self, step: Json, pointer: str) -> list[Operation]:
        job = self.jobs.position(step["job"], "job", f"{pointer}/job")
        skills = np.flatnonzero(~np.isnan(self.instance.durations[:, job])).tolist()
        if "skill" in step:
            if (skill := self.skills.position(step["skill"], "skill", f"{pointer}/skill")) not in skills:
                raise InvalidInput.at(f"{pointer}/skill", f"Job {quote(step['job'])} does not need it.")
            skills = [skill]
        return [Operation(job, skill) for skill in skills]

    def _reported(self, given: Json, pointer: str) -> tuple[Operation, Begun]:
        operations = self._named(given, pointer)
        if "machine" in given:
            self.machines.position(given["machine"], "machine", f"{pointer}/machine")
            own = [
                one
                for one in operations
                if one in self.planned and str(self.planned[one][0].machine) == str(given["machine"])
            ]
            operations = own or operations
        if len(operations) != 1:
            raise InvalidInput.at(f"{pointer}/skill", "Missing: say which of the job's operations this is.")
        (operation,) = operations
        route, step = self.planned.get(operation, (None, None))
        start = read_time(self.instance, given, "start", step and min(step.start, self.now), pointer)
        if start is None or not (route or "machine" in given):
            raise InvalidInput.at(pointer, "The plan left this out, so give its `machine` and `start`.")
        duration = self.instance.durations.item(operation.skill, operation.job)
        end = read_time(self.instance, given, "end", start + duration, pointer)
        if end < start:
            raise InvalidInput.at(f"{pointer}/end", "The step ends before it starts.")
        return operation, Begun(
            route.machine if route and "machine" not in given else given["machine"], start, end
        )

    def _follow_the_plan(self) -> None:
        """A step has not begun where one that it waits for has not, or ended too late for it."""
        waits: dict[Operation, list[tuple[Operation, str, float]]] = {
            operation: [] for operation in self.planned
        }
        for route in self.plan.routes:
            for before, step in pairwise(route.steps):
                waits[self._operation(route, step)].append(
                    (self._operation(route, before), "end", step.arrival - before.end)
                )
        for link in (*self.rules.order_links(self.instance.durations), *self.rules.links):
            waits.get(link.then, []).append((link.first, link.after, link.min_gap))
        in_order = sorted(
            self.planned, key=lambda one: (self.planned[one][1].start, self.planned[one][1].end)
        )
        at_job: dict[int, Operation] = {}
        for operation in in_order:
            if self.rules.jobs[operation.job].exclusive and operation.job in at_job:
                waits[operation].append((at_job[operation.job], "end", 0))
            at_job[operation.job] = operation
        reported = dict(self.begun)
        for operation in in_order:
            route, step = self.planned[operation]
            if (
                operation not in reported
                and operation not in self._pending
                and (step.fixed or step.start < self.now)
            ):
                self.begun[operation] = Begun(route.machine, step.start, step.end)
        held_up = True
        while held_up:  # steps that start together may wait for each other in any order
            held_up = False
            for operation in in_order:
                if (
                    operation in self.begun
                    and operation not in reported
                    and not self.planned[operation][1].fixed
                    and self._is_held_up(operation, waits[operation], reported)
                ):
                    del self.begun[operation]
                    held_up = True

    def _is_held_up(
        self,
        operation: Operation,
        waits: list[tuple[Operation, str, float]],
        reported: dict[Operation, Begun],
    ) -> bool:
        own = self.begun[operation]
        slack = _NOISE * (1 + abs(own.start))
        for other, after, gap in waits:
            if other not in self.begun or getattr(self.begun[other], after) + gap > own.start + slack:
                return True
        busy = (begun for begun in reported.values() if str(begun.machine) == str(own.machine))
        return any(_overlap(begun, own) for begun in busy)


def _overlap(one: Begun, other: Begun | Pause) -> bool:
    return min(one.end - other.start, other.end - one.start) > _NOISE * (1 + abs(one.start))
