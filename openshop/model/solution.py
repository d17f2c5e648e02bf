"""What a solve returns."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import msgspec
import numpy as np

from openshop.model.instance import Id, Instance
from openshop.model.numeric import Floats, Ints

Status = Literal["optimal", "feasible", "infeasible", "incomplete"]
REASONS = ("no_skill", "window", "shift", "link", "pin", "no_room", "penalty", "capacity", "limit", "machine")


@dataclass(frozen=True, eq=False)
class Route:
    """One machine's steps in one shift, as columns.

    `jobs`, `skills`, `machine`, `shift` and the two locations are positions in the instance's lists.
    """

    jobs: Ints
    arrival: Floats
    start: Floats
    end: Floats
    finish: float
    work: float
    travel: float
    wait: float
    skills: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    late: Floats = field(default_factory=lambda: np.empty(0))
    machine: int = 0
    shift: int = 0
    departure: float = 0
    breaks: tuple[tuple[float, float], ...] = ()  # each one's start and end
    start_location: int = -1  # -1: none
    end_location: int = -1  # -1 also where the machine does not return
    fixed: int = 0  # so many of its first steps were begun already
    by_way_of: int = -1  # the location that it is at or heading for after those
    setups: Floats = field(default_factory=lambda: np.empty(0))  # by step
    distance: float | None = None  # None: the network has no lengths
    # At its start and after each step, with a column for each of the instance's `goods`.
    loads: Floats = field(default_factory=lambda: np.empty((0, 0)))
    overtime: float = 0
    expenses: float = 0
    fixed_breaks: int = 0  # so many of its first breaks were begun already
    spent_setup: float = 0  # at locations where no step has begun

    @property
    def setup(self) -> float:
        return float(self.setups.sum()) + self.spent_setup


class Method(NamedTuple):
    """What made the schedule, the tour and the lower bound."""

    schedule: str
    tour: str
    bound: str


class Terms(NamedTuple):
    """The parts of the cost, before their weights."""

    makespan: float = 0
    travel: float = 0
    lateness: float = 0
    max_lateness: float = 0
    changes: float = 0
    penalties: float = 0
    distance: float = 0  # 0 also where the network has no lengths
    expenses: float = 0
    preferences: float = 0
    imbalance: float = 0

    def to_dict(self, has_distances: bool) -> dict[str, float]:
        return {name: term for name, term in self._asdict().items() if has_distances or name != "distance"}


class Partial(NamedTuple):
    """Where a required job is left out: no plan of the jobs that are in this one costs less."""

    lower_bound: float
    gap: float | None


class Unassigned(NamedTuple):
    job: Id
    reason: str  # one of REASONS
    detail: str


class Remedy(NamedTuple):
    """A change that lets in a job that is left out."""

    detail: str
    update: dict[str, Any]  # for `replan`


@dataclass(frozen=True, eq=False)
class Solution:
    """A feasible schedule, and a bound that no schedule of the instance is below."""

    id: str
    status: Status
    makespan: float
    lower_bound: float | None  # on the cost; None where a required job is left out
    gap: float | None
    depot: Id | None
    method: Method
    routes: list[Route] = field(repr=False)
    instance: Instance = field(repr=False)
    warnings: list[str]
    # Per route and leg, the way home included: the positions of the locations passed.
    paths: list[list[list[int]]] | None = field(repr=False)
    depot_options: list[Id] | None = field(repr=False)
    terms: Terms = Terms()  # noqa: RUF009 (a tuple)
    unassigned: list[Unassigned] = field(default_factory=list)
    cost: float = 0
    stopped: bool = False  # by its watcher, so it has not had its time
    partial: Partial | None = None
    remedies: dict[Id, list[Remedy]] = field(default_factory=dict, repr=False)  # by the id of a job left out

    def to_dict(self) -> dict[str, Any]:
        """The solution as the HTTP API gives it."""
        return msgspec.to_builtins(self._document())

    def to_json(self) -> bytes:
        return msgspec.json.encode(self._document())

    def _document(self) -> dict[str, Any]:
        from openshop.formats.solution_json import solution_document  # which imports this module

        return solution_document(self)
