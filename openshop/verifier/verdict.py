"""What the verifier returns."""

from dataclasses import dataclass
from typing import Any

from openshop.model.instance import Id
from openshop.model.solution import Terms

VIOLATION_KINDS = (
    "depot",
    "unknown_job",
    "skipped_job",
    "repeated_job",
    "missing_job",
    "unreachable",
    "too_early",
    "overlap",
    "partial_job",
    "skill",
    "order",
    "link",
    "missing_first",
    "window",
    "pin",
    "shift",
    "break",
    "progress",
    "machine",
    "different_machines",
    "group",
    "capacity",
    "shipment",
    "on_board",
    "max_steps",
    "max_duration",
    "max_travel",
    "max_distance",
)


@dataclass(frozen=True)
class Violation:
    kind: str
    detail: str
    machine: Id | None = None
    job: Id | None = None
    start: float | None = None  # when the plan starts the operation or break
    earliest: float | None = None  # when it could start at the soonest
    other_machine: Id | None = None
    latest: float | None = None  # when it had to start; for a shift, when the route had to be finished
    skill: Id | None = None
    shift: int | None = None
    other_job: Id | None = None
    value: float | None = None  # a load, a route's total, or a group's number of machines
    limit: float | None = None  # the most that it may be
    goods: str | None = None


@dataclass(frozen=True)
class Verdict:
    feasible: bool
    makespan: float | None  # by the plan's own starts; None where a machine cannot get round
    violations: list[Violation]
    cost: float | None = None  # None where the makespan is, as are the terms
    terms: Terms | None = None
    has_distances: bool = False  # whether the network has lengths

    def to_dict(self) -> dict[str, Any]:
        violations = [
            {name: value for name, value in vars(violation).items() if value is not None}
            for violation in self.violations
        ]
        return {
            "feasible": self.feasible,
            "makespan": self.makespan,
            "cost": self.cost,
            "terms": self.terms and self.terms.to_dict(self.has_distances),
            "violations": violations,
        }
