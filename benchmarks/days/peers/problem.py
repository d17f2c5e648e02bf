"""A day as CP-SAT gets it, in integers, and what the peers reply."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.days.peers.routing import Timetable

CORES = 2


class Problem(NamedTuple):
    """Lists go by operation. Every crew starts at time 0 from the depot, and is back by `horizon`."""

    travel: NDArray[np.int64]  # between operations, and last the depot
    durations: list[int]
    windows: list[tuple[int, int]]  # the earliest and the latest start
    dues: dict[int, int]
    able: list[list[int]]  # the crews that can do it
    gaps: list[tuple[int, int, int, int]]  # first, then, and the least and most between their starts
    take_turns: list[list[int]]  # operations that may come in any order, but not at once
    crews: int
    horizon: int
    weights: dict[str, float]

    @property
    def depot(self) -> int:
        return len(self.durations)


class Answer(NamedTuple):
    """Only orders: the starts are worked out again from the unrounded times."""

    routes: dict[int, list[int]]  # by crew
    turns: tuple[list[int], ...] = ()


class Reply(NamedTuple):
    answer: Answer | Timetable | None
    remark: str = ""  # on how far it got
