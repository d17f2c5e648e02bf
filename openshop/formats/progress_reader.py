"""`progress` and `previous`, from JSON. What has happened is never refused for breaking a rule."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.times import read_time
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Instance
from openshop.model.rules import EarlierStep, Fact, Operation, Progress, Rules, Whereabouts

Json = dict[str, Any]


class ProgressReader:
    def __init__(self, instance: Instance, skills: IdIndex, places: IdIndex, rules: Rules) -> None:
        self.instance, self.skills, self.places, self.rules = instance, skills, places, rules
        self.crews = rules.machines
        self.jobs, self.machines = IdIndex(instance.job_ids), IdIndex(instance.machine_ids)
        self.needed = ~np.isnan(instance.durations)

    def progress(self, given: Json) -> Progress:
        now = max(0.0, read_time(self.instance, given, "now", 0.0, "/progress"))
        facts: dict[Operation, Fact] = {}
        for k, step in enumerate(given.get("steps", [])):
            fact = self._fact(step, f"/progress/steps/{k}")
            if facts.setdefault(fact.operation, fact) is not fact:
                raise InvalidInput.at(f"/progress/steps/{k}", "This operation is listed twice.")
        reports = given.get("machines", [])
        IdIndex([report["id"] for report in reports], "/progress/machines/{}/id")
        found = (
            one
            for k, report in enumerate(reports)
            for one in self._whereabouts(report, now, f"/progress/machines/{k}")
        )
        return Progress(
            now, tuple(sorted(facts.values(), key=lambda fact: (fact.start, fact.end))), tuple(found)
        )

    def previous(self, given: Json) -> list[EarlierStep]:
        """Without what no longer exists. A machine that is gone still counts for `changes`."""
        steps: dict[Operation, EarlierStep] = {}
        routes: Counter[str] = Counter()
        for route in given.get("routes", []):
            name = str(route["machine"])
            shift, routes[name] = route.get("shift", routes[name]), routes[name] + 1
            for step in route.get("steps", []):
                job = self.jobs.positions.get(str(step["job"]))
                skill = None if job is None else self._skill_of(job, step.get("skill"), name)
                if job is not None and skill is not None and self.needed[skill, job]:
                    machine, operation = self.machines.positions.get(name, -1), Operation(job, skill)
                    steps[operation] = EarlierStep(
                        operation, machine, route["machine"], shift, step.get("start")
                    )
        return list(steps.values())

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
        # Work may begin before its shift or after it: the nearest holds it, or the later of two that touch.
        away = [(max(shift.opens - start, start - shift.until, 0), -k) for k, shift in enumerate(shifts)]
        return Fact(Operation(job, skill), machine, -min(away)[1], start, end)

    def _whereabouts(self, report: Json, now: float, pointer: str) -> Iterator[Whereabouts]:
        """Between shifts a machine is at its start, whatever it says."""
        machine, location = self.machines.position(report["id"], "machine", f"{pointer}/id"), None
        if "location" in report:
            ids = [report["location"]]
            found = (
                self.places.find(ids, f"{pointer}/location")
                if self.instance.network
                else self.places.extend(ids)
            )
            location = int(found[0])
        at = max(now, read_time(self.instance, report, "at", now, pointer))
        for position, shift in enumerate(self.crews[machine].shifts):
            if shift.opens <= now <= shift.until:
                yield Whereabouts(machine, position, location, at, report.get("breaks_taken", 0))
