"""`progress` and `previous`, from JSON. What has happened is never refused for breaking a rule."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.times import read_time
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Instance
from openshop.model.record import Drive, EarlierEvent, Hold, Overrun, Revisions, TakenBreak, Way, Whereabouts
from openshop.model.rules import EarlierStep, Fact, Operation, Progress, Rules, current_shift, nearest_shift

Json = dict[str, Any]


class ProgressReader:
    def __init__(self, instance: Instance, skills: IdIndex, places: IdIndex, rules: Rules) -> None:
        self.instance, self.skills, self.places, self.rules = instance, skills, places, rules
        self.crews = rules.machines
        self.jobs, self.machines = IdIndex(instance.job_ids), IdIndex(instance.machine_ids)
        self.needed = ~np.isnan(instance.durations)

    def under_way(self, progress: Json, previous: Json | None) -> Rules:
        """The rules, with both fields."""
        revisions = _revisions(progress["revisions"]) if "revisions" in progress else None
        rules = replace(self.rules, progress=self._progress(progress), revisions=revisions)
        return rules if previous is None else self._with_previous(rules, previous)

    def _progress(self, given: Json) -> Progress:
        now = max(0.0, read_time(self.instance, given, "now", 0.0, "/progress"))

        def rows(name: str) -> list[tuple[Json, str]]:
            return [(row, f"/progress/{name}/{k}") for k, row in enumerate(given.get(name, []))]

        facts: dict[Operation, Fact] = {}
        for step, pointer in rows("steps"):
            fact = self._fact(step, pointer)
            if facts.setdefault(fact.operation, fact) is not fact:
                raise InvalidInput.at(pointer, "This operation is listed twice.")
        IdIndex([report["id"] for report, _ in rows("machines")], "/progress/machines/{}/id")
        breaks = [
            TakenBreak(*self._route(row, pointer), row.get("number", 0), *_span(row, "break", pointer))
            for row, pointer in rows("breaks")
        ]
        drives = [self._drive(row, pointer) for row, pointer in rows("drives")]
        return Progress(
            now,
            tuple(sorted(facts.values(), key=lambda fact: (fact.start, fact.end))),
            tuple(self._whereabouts(report, now, pointer) for report, pointer in rows("machines")),
            tuple(sorted(drives, key=lambda drive: drive.after_steps)),
            tuple(sorted(breaks, key=lambda pause: pause.start)),
            tuple(Hold(self._machine(row, at), *_span(row, "hold", at)) for row, at in rows("holds")),
            tuple(self._overrun(row, pointer) for row, pointer in rows("overruns")),
        )

    def _with_previous(self, rules: Rules, given: Json) -> Rules:
        """Without what no longer exists. A machine that is gone still counts for `changes`."""
        steps: dict[Operation, EarlierStep] = {}
        breaks: dict[tuple[int, int], list[float]] = {}
        routes: Counter[str] = Counter()
        for route in given.get("routes", []):
            name = str(route["machine"])
            machine = self.machines.positions.get(name, -1)
            shift, routes[name] = route.get("shift", routes[name]), routes[name] + 1
            if "breaks" in route:
                breaks[machine, shift] = [pause["start"] for pause in route["breaks"]]
            for step in route.get("steps", []):
                job = self.jobs.positions.get(str(step["job"]))
                skill = None if job is None else self._skill_of(job, step.get("skill"), name)
                if job is not None and skill is not None and self.needed[skill, job]:
                    operation, left_out = Operation(job, skill), step.get("left_out", False)
                    steps[operation] = EarlierStep(
                        operation, machine, route["machine"], shift, step.get("start"), left_out
                    )
        return replace(
            rules, previous=list(steps.values()), previous_id=given.get("id"), previous_breaks=breaks
        )

    def _skill_of(self, job: int, named: Any, machine: str) -> int | None:
        """As named, or else the machine's namesake, or the only one that the job needs and it has."""
        if named is not None or machine in self.skills.positions:
            return self.skills.positions.get(str(machine if named is None else named))
        own = np.flatnonzero(self.needed[:, job]).tolist()
        if own[1:] and machine in self.machines.positions:
            own = [skill for skill in own if skill in self.crews[self.machines.positions[machine]].skills]
        return own[0] if len(own) == 1 else None

    def _fact(self, step: Json, pointer: str) -> Fact:
        job = self.jobs.position(step["job"], "job", f"{pointer}/job")
        name: Any = step.get("machine", step.get("skill"))
        if "machine" not in step and str(name) not in self.machines.positions:
            raise InvalidInput.at(f"{pointer}/machine", "Missing: say which machine began it.")
        machine = self.machines.position(name, "machine", f"{pointer}/machine")
        if "skill" in step:
            self.skills.position(step["skill"], "skill", f"{pointer}/skill")
        if (skill := self._skill_of(job, step.get("skill"), str(name))) is None:
            raise InvalidInput.at(f"{pointer}/skill", "Missing: say which of the job's operations this is.")
        if not self.needed[skill, job]:
            detail = f"Job {quote(step['job'])} has no duration for {quote(self.skills.ids[skill])}."
            raise InvalidInput.at(f"{pointer}/skill", detail)
        if (start := read_time(self.instance, step, "start", None, pointer)) is None:
            raise InvalidInput.at(f"{pointer}/start", "Missing: say when it began.")
        duration = self.rules.duration(self.instance.durations, Operation(job, skill), machine)
        end = read_time(self.instance, step, "end", start + duration, pointer)
        if end < start:
            raise InvalidInput.at(f"{pointer}/end", "The step ends before it starts.")
        if not (shifts := self.crews[machine].shifts):
            detail = f"{quote(name)} has no shift to hold this step. To take it out, end its shift at `now`."
            raise InvalidInput.at(f"{pointer}/machine", detail)
        shift = self._shift(step, machine, pointer) if "shift" in step else nearest_shift(shifts, start)
        assumed = step.get("assumed", ())
        end_assumed = "end" in assumed or step.get("end") is None
        return Fact(Operation(job, skill), machine, shift, start, end, "start" in assumed, end_assumed)

    def _whereabouts(self, report: Json, now: float, pointer: str) -> Whereabouts:
        machine = self.machines.position(report["id"], "machine", f"{pointer}/id")
        at = read_time(self.instance, report, "at", now, pointer)
        location = self._place(report, "location", pointer) if "location" in report else None
        shift = current_shift(self.crews[machine].shifts, now, at)
        return Whereabouts(machine, shift, location, at, report.get("breaks_taken", 0))

    def _drive(self, row: Json, pointer: str) -> Drive:
        if "to" not in row and self.instance.network:
            raise InvalidInput.at(f"{pointer}/to", "Missing: say where the drive leads.")
        return Drive(
            *self._route(row, pointer),
            row.get("after_steps", 0),
            self._place(row, "to", pointer) if "to" in row else -1,
            *_span(row, "drive", pointer),
            Way(row["travel"], row.get("distance", 0.0), row.get("setup", 0.0)),
            row.get("home", False),
        )

    def _overrun(self, row: Json, pointer: str) -> Overrun:
        machine, shift = self._route(row, pointer)
        if row.get("number", -1) >= (count := len(self.crews[machine].shifts[shift].breaks)):
            detail = f"The shift has no break {row['number']}. They count from 0, and it has {count}."
            raise InvalidInput.at(f"{pointer}/number", detail)
        return Overrun(machine, shift, row.get("number"), row["deadline"])

    def _place(self, row: Json, name: str, pointer: str) -> int:
        if self.instance.network is None:
            return int(self.places.extend([row[name]])[0])
        return int(self.places.find([row[name]], f"{pointer}/{name}")[0])

    def _machine(self, row: Json, pointer: str) -> int:
        return self.machines.position(row["machine"], "machine", f"{pointer}/machine")

    def _route(self, row: Json, pointer: str) -> tuple[int, int]:
        machine = self._machine(row, pointer)
        return machine, self._shift(row, machine, pointer)

    def _shift(self, row: Json, machine: int, pointer: str) -> int:
        shift, count = row.get("shift", 0), len(self.crews[machine].shifts)
        if shift >= count:
            name = quote(self.machines.ids[machine])
            detail = f"Machine {name} has no shift {shift}. They count from 0, and it has {count}."
            raise InvalidInput.at(f"{pointer}/shift", detail)
        return shift


def _span(row: Json, what: str, pointer: str) -> tuple[float, float]:
    if row["end"] < row["start"]:
        raise InvalidInput.at(f"{pointer}/end", f"The {what} ends before it starts.")
    return row["start"], row["end"]


def _revisions(given: Json) -> Revisions:
    events = []
    for k, row in enumerate(given.get("events", [])):
        if not (row.keys() >= {"job", "skill"} or row.keys() >= {"shift", "number"}):
            detail = "Expected `job` and `skill`, or `shift` and `number`."
            raise InvalidInput.at(f"/progress/revisions/events/{k}", detail)
        events.append(EarlierEvent(**row))
    return Revisions(given["count"], given.get("first_name"), tuple(events))
