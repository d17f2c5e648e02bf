"""What a solve returns."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from openshop.model.instance import Id, Instance
from openshop.model.numeric import Floats, Ints


@dataclass(frozen=True, eq=False)
class Route:
    """One machine's steps, as columns. `jobs` holds positions in the instance's list of jobs."""

    jobs: Ints
    arrival: Floats
    start: Floats
    end: Floats
    finish: float
    work: float
    travel: float
    wait: float


class Method(NamedTuple):
    """What made the schedule, the tour and the lower bound."""

    schedule: str
    tour: str
    bound: str


@dataclass(frozen=True, eq=False)
class SolutionData:
    """The fields of `openshop.Solution`, which adds their JSON."""

    id: str
    status: Literal["optimal", "feasible"]
    makespan: float
    lower_bound: float
    gap: float
    depot: Id | None
    method: Method
    routes: list[Route] = field(repr=False)
    instance: Instance = field(repr=False)
    warnings: list[str]
    # Per route and leg, the way home included: the positions of the locations passed.
    paths: list[list[list[int]]] | None = field(repr=False)
    depot_options: list[Id] | None = field(repr=False)
