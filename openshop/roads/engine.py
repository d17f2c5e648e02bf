"""What is asked of a routing engine. Points are rows of latitude and longitude."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from openshop.model.errors import EngineUnavailable, InvalidInput
from openshop.model.numeric import Floats
from openshop.roads.endpoint import Endpoint

SNAP_METRES = 1000  # a point that is farther from a road is a mistake
AT_ONCE = 4
SECONDS, KILOMETRES = 0, 1  # in a table's last axis

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class TooBig(EngineUnavailable):
    def __init__(self) -> None:
        super().__init__("The routing engine's limits refuse even the smallest request.")


class Unroutable(Exception):
    """Some point is far from any road, or from the others. `off_road` has those that are known to be."""

    def __init__(self, off_road: Floats | None = None) -> None:
        self.off_road = off_road


class Engine(ABC):
    name: str
    tile_side: int  # of the largest table under its default limits

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint

    @abstractmethod
    def table(self, profile: str, sources: Floats, targets: Floats, deadline: float) -> Floats:
        """(sources, targets, 2): the `SECONDS` and `KILOMETRES` of each way.

        Both are infinite where there is none. A length that the engine does not give is NaN.
        """

    def missed_way(self, profile: str, source: Floats, target: Floats, deadline: float) -> Floats:
        """A second look at a cell of `table` that had no way, as a table of that one cell."""
        return no_ways(source, target)

    @abstractmethod
    def route(self, profile: str, stops: Floats, deadline: float) -> list[str]:
        """The streets through the stops, as consecutive polylines."""

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except InvalidInput:  # a ValueError too
            raise
        except (LookupError, TypeError, ValueError, OverflowError):
            raise EngineUnavailable(f"The routing engine does not answer as {self.name} does.") from None


def table_of(seconds: Any, kilometres: Any, sources: Floats, targets: Floats) -> Floats:
    """From an engine's rows, in which null is no way. `kilometres` is None where it gives none."""
    times = np.array(seconds, float)
    lengths = np.full(times.shape, np.nan) if kilometres is None else np.array(kilometres, float).round(3)
    table = np.stack((times, lengths), axis=-1)
    if table.shape != (len(sources), len(targets), 2) or (table > 1e9).any():
        raise ValueError
    table[np.isnan(times)] = np.inf
    return np.maximum(table, 0)  # OSRM can give −0.1 between points that nearly coincide


def no_ways(sources: Floats, targets: Floats) -> Floats:
    return np.full((len(sources), len(targets), 2), np.inf)


def few_at_once(ask: Callable[[Question], Answer], questions: Sequence[Question]) -> list[Answer]:
    """In order. After a failure, what has not begun is dropped."""
    pool = ThreadPoolExecutor(AT_ONCE)
    try:
        return list(pool.map(ask, questions))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
