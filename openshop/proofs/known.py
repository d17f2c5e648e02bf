"""What the search tells the proofs."""

from typing import NamedTuple, Protocol

from openshop.problem.day import Plan


class Objective(Protocol):
    """How good a plan is: first by `missing`, then by `cost`. Lower is better."""

    @property
    def missing(self) -> tuple[int, ...]: ...

    @property
    def cost(self) -> float: ...


class Known(NamedTuple):
    """The best plan so far."""

    plan: Plan
    missing: tuple[int, ...]  # the required jobs that it leaves out, counted as by `Day.missing`
    cost: float

    @property
    def steps_per_route(self) -> float:
        return len(self.plan.steps) / max(1, len({step.duty for step in self.plan.steps}))
