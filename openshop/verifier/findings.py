"""Collects violations, and words them."""

from typing import Any, NamedTuple

from openshop.formats.solution_json import plain_number
from openshop.model.errors import quote
from openshop.model.instance import Id, Instance
from openshop.model.phrases import operation_name, when
from openshop.model.rules import Operation
from openshop.verifier.verdict import Violation


class Visit(NamedTuple):
    """An operation as the plan has it."""

    start: float
    end: float
    machine: int
    shift: int
    job: int
    skill: int
    fixed: bool = False  # whether it is a fact, which no rule binds


class Findings:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.violations: list[Violation] = []
        rules = instance.rules
        self.has_skills = rules is not None and (
            list(rules.skill_ids) != list(instance.machine_ids)
            or any(crew.skills != (machine,) for machine, crew in enumerate(rules.machines))
        )

    def add(self, kind: str, detail: str, **fields: Any) -> None:
        for name in ("start", "earliest", "latest", "value", "limit"):
            if fields.get(name) is not None:
                fields[name] = plain_number(fields[name])
        self.violations.append(Violation(kind, detail, **fields))

    def of_route(self, kind: str, machine: int, shift: int, what: str, **fields: Any) -> None:
        name = self.instance.machine_ids[machine]
        if self.instance.rules:
            fields["shift"] = shift
        self.add(kind, f"Machine {quote(name)} {what}.", machine=name, **fields)

    def of_visit(self, kind: str, visit: Visit, what: str, **fields: Any) -> None:
        known = {"job": self.instance.job_ids[visit.job], "skill": self.skill(visit.skill)}
        self.of_route(kind, visit.machine, visit.shift, what, **{"start": visit.start, **known, **fields})

    def of_start(self, kind: str, visit: Visit, why_not: str, **fields: Any) -> None:
        what = f"starts {self.work(visit.job, visit.skill)} at {self.time(visit.start)}, but {why_not}"
        self.of_visit(kind, visit, what, **fields)

    def skill(self, skill: int) -> Id | None:
        return self.instance.skill_ids[skill] if self.instance.rules else None

    def work(self, job: int, skill: int) -> str:
        """As the object of a sentence about its machine."""
        if self.has_skills:
            return operation_name(self.instance, Operation(job, skill))
        return f"job {quote(self.instance.job_ids[job])}"

    def time(self, time: float) -> str:
        on_the_clock = self.instance.rules and self.instance.start_time
        return when(self.instance, time) if on_the_clock else str(plain_number(time))

    def group_by_machine(self) -> None:
        positions: dict[Id | None, int] = {id_: k for k, id_ in enumerate(self.instance.machine_ids)}
        self.violations.sort(key=lambda violation: positions.get(violation.machine, -1))
