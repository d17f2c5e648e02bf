"""Looking at a running solve, and stopping it, from another thread."""

import time
from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import OPTIMAL_TOLERANCE, reaches, tidy
from openshop.model.solution import Solution

_LEAST_SECONDS = 0.2  # what a solve gets however early the stop, so that its plan is worth having


class Best(NamedTuple):
    """The best plan so far, by the figures that its solution would have."""

    cost: float
    lower_bound: float | None
    gap: float | None
    seconds: float  # how long the solve had run when they were taken


class Figures(NamedTuple):
    """What one stage of a solve has in hand."""

    missing: int  # required jobs left out
    cost: float
    bound: float  # holds for every complete plan of the instance


Stage = Callable[[], Figures | None]


class Watch:
    """Give it to one `solve`. Any thread may then read `best`, or call `stop`."""

    def __init__(self) -> None:
        self._began = self._stops_at = inf
        # Stages are asked, and do not tell, so that watching costs the search nothing.
        self._stages: list[Stage] = []
        self._final: Best | None = None

    @property
    def best(self) -> Best | None:
        """None until there is a plan. After the solve, its solution's figures."""
        known = [figures for stage in tuple(self._stages) if (figures := stage())]
        if self._final or not known:
            return self._final
        missing, cost, _ = min(known)
        bound = max(figures.bound for figures in known)
        if missing or bound == inf:
            return Best(_plain(cost), None, None, self._seconds())
        if reaches(cost, bound, OPTIMAL_TOLERANCE):
            return Best(_plain(cost), _plain(cost), 0, self._seconds())
        cost, bound = _plain(cost), _plain(bound)
        return Best(cost, bound, cost / bound - 1 if bound else None, self._seconds())

    def stop(self) -> None:
        """Makes the solve return its best plan so far. It need not have begun."""
        self._stops_at = min(self._stops_at, time.perf_counter())

    # The rest is for the solver and its clock.

    @property
    def _stop_asked(self) -> bool:
        return self._stops_at < inf

    def _begin(self) -> None:
        self._began, self._stages, self._final = time.perf_counter(), [], None

    def _end(self, solution: Solution) -> None:
        self._final = Best(solution.cost, solution.lower_bound, solution.gap, self._seconds())
        self._stages = []

    def _deadline(self) -> float:
        return max(self._stops_at, self._began + _LEAST_SECONDS)

    def _seconds(self) -> float:
        return round(time.perf_counter() - self._began, 3)


def _plain(value: float) -> float:
    return int(value) if float(value).is_integer() else float(tidy(np.array(value)))
