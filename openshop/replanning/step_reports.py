"""What an update says about steps, as facts. A time that it does not give stays assumed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.times import read_time
from openshop.model.errors import InvalidInput, quote
from openshop.model.rules import Fact, Operation, nearest_shift
from openshop.problem.ways import Ways, earlier

Json = dict[str, Any]


class StepReports:
    def __init__(self, ways: Ways, known: Mapping[Operation, Fact], update: Json, now: float) -> None:
        """`known` has the steps of the record and of the plan."""
        self.ways, self.instance, self.rules = ways, ways.instance, ways.rules
        self.known, self.now = known, now
        self.jobs, self.skills = IdIndex(self.instance.job_ids), IdIndex(self.instance.skill_ids)
        self.machines = IdIndex(self.instance.machine_ids)
        self.begun: dict[Operation, Fact] = {}
        for k, step in enumerate(update.get("steps", [])):
            fact = self._fact(step, f"/steps/{k}")
            self.begun[fact.operation] = fact
        self.not_begun = {
            operation
            for k, step in enumerate(update.get("not_begun", []))
            for operation in self._named(step, f"/not_begun/{k}")
        } - self.begun.keys()

    def _named(self, step: Json, pointer: str) -> list[Operation]:
        job = self.jobs.position(step["job"], "job", f"{pointer}/job")
        skills = np.flatnonzero(~np.isnan(self.instance.durations[:, job])).tolist()
        if "skill" in step:
            if (skill := self.skills.position(step["skill"], "skill", f"{pointer}/skill")) not in skills:
                raise InvalidInput.at(f"{pointer}/skill", f"Job {quote(step['job'])} does not need it.")
            skills = [skill]
        return [Operation(job, skill) for skill in skills]

    def _operation(self, step: Json, machine: int | None, pointer: str) -> Operation:
        operations = self._named(step, pointer)
        own = [one for one in operations if one in self.known and self.known[one].machine == machine]
        if len(operations := own or operations) != 1:
            raise InvalidInput.at(f"{pointer}/skill", "Missing: say which of the job's operations this is.")
        return operations[0]

    def _fact(self, step: Json, pointer: str) -> Fact:
        machine = None
        if "machine" in step:
            machine = self.machines.position(step["machine"], "machine", f"{pointer}/machine")
        operation = self._operation(step, machine, pointer)
        known = self.begun.get(operation) or self.known.get(operation)
        start, end = (read_time(self.instance, step, name, None, pointer) for name in ("start", "end"))
        if known and machine is None:
            machine = known.machine
        if machine is None or (known is None and start is None and end is None):
            raise InvalidInput.at(pointer, "The plan left this out, so give its `machine` and `start`.")
        if not self.rules.machines[machine].shifts:
            detail = f"{quote(step['machine'])} has no shift to hold this step. Give it one in `crews` first."
            raise InvalidInput.at(f"{pointer}/machine", detail)

        duration = self.rules.duration(self.instance.durations, operation, machine)
        start_assumed = start is None and end is not None and (known is None or known.start_assumed)
        if start is None and known and not (start_assumed and end < known.start):
            start = min(known.start, self.now) if known.start_assumed else known.start
        elif start is None:
            start = max(end - duration, self._soonest(operation, machine, end))
        if end is None and known and not known.end_assumed and known.end >= start:
            end = known.end
        if end is not None and earlier(end, start):
            raise InvalidInput.at(f"{pointer}/end", "The step ends before it starts.")
        shift = self._shift(machine, known, start)
        if end is None:
            return Fact(operation, machine, shift, start, start + duration, end_assumed=True)
        return Fact(operation, machine, shift, start, max(start, end), start_assumed)

    def _soonest(self, operation: Operation, machine: int, end: float) -> float:
        """When the machine could be at the job, in the shift in which the step ended."""
        ways, shifts = self.ways, self.rules.machines[machine].shifts
        way = ways.between(machine, ways.start_of(machine), ways.place_of(operation), to_work=False)
        opens = max(0.0, shifts[nearest_shift(shifts, end)].opens)
        return opens + way.travel if opens + way.travel <= end else way.travel  # or it came in early

    def _shift(self, machine: int, known: Fact | None, start: float) -> int:
        shifts = self.rules.machines[machine].shifts
        if known and known.machine == machine:
            planned = shifts[known.shift]
            if min(planned.opens, known.start) <= start <= max(planned.until, known.end):
                return known.shift
        return nearest_shift(shifts, start)
