"""Schedules from the tours as they stand, so that a watched solve has a plan while those are searched."""

import time
from collections.abc import Callable

from openshop.model.schedule import Schedule
from openshop.model.watch import Figures

_PAUSE_SECONDS = 0.25  # before the first too: a quick solve needs none
_PAUSE_FACTOR = 10  # times what a draft took, so that the search keeps its cores


class Drafts:
    def __init__(self, draft: Callable[[], Schedule]) -> None:
        self._draft = draft
        self._best: Schedule | None = None
        self._due = time.perf_counter() + _PAUSE_SECONDS

    def renew(self) -> None:
        if (began := time.perf_counter()) >= self._due:
            first = self._best is None  # which also loads code, and finds the tours that are not begun
            self._best = self.or_better(self._draft())
            now = time.perf_counter()
            self._due = now + max(_PAUSE_SECONDS, (1 if first else _PAUSE_FACTOR) * (now - began))

    def figures(self) -> Figures | None:
        best = self._best
        return Figures(0, best.makespan, best.bound) if best else None

    def or_better(self, schedule: Schedule) -> Schedule:
        """The answer must be no worse than what was shown, and a shorter tour may give a later end."""
        if (other := self._best) is None:
            return schedule
        if other.makespan < schedule.makespan * (1 - 1e-14):
            schedule, other = other, schedule
        return schedule.bounded(other.bound, other.method.bound)
