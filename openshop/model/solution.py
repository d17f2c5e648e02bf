"""What a solve returns."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import msgspec

from openshop.formats.solution_json import solution_document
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
class Solution:
    """A feasible schedule, and a bound that no schedule of the instance is below."""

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

    def to_dict(self) -> dict[str, Any]:
        """The solution as the HTTP API gives it."""
        return msgspec.to_builtins(solution_document(self))

    def to_json(self) -> bytes:
        return msgspec.json.encode(solution_document(self))
