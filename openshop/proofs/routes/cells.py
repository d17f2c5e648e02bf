"""The clock of a subproblem, cut into cells of equal width.

It shows the time less the breaks that a route has taken, since a break may interrupt any drive. A route is
in phase `p` when it has taken `p` of them. Each step is rounded down to whole cells, so no real route is
earlier.

A step from one operation to the next must reach a later cell. One that is shorter than a cell is counted as
one, and every deadline is `spare` cells later to make up for it.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.model.rules import Break
from openshop.proofs.routes.crews import lenient
from openshop.proofs.routes.records import WINDOW

MOST_CELLS = 60_000  # an arc counts them in two bytes
_EXACT = 1 + 1e-13  # or 0.3 / 0.1 would lose a cell. Deadlines are more lenient than this


class Cells(NamedTuple):
    origin: float
    until: float
    width: float
    breaks: tuple[Break, ...]
    spare: int = 0
    has_phases: bool = True  # else a route may be in whichever phase suits each step, and one table will do

    @property
    def size(self) -> int:
        return int(self.deadline(self.until)) + 1

    @property
    def phases(self) -> int:
        return len(self.breaks) + 1 if self.has_phases else 1

    def within(self, lengths: Any) -> Ints:
        """The whole cells in each length. More than there are count as `MOST_CELLS` or so."""
        return np.floor(np.clip(lengths * (_EXACT / self.width), -1, MOST_CELLS + 4000)).astype(np.int32)

    def deadline(self, times: Any) -> Ints:
        """The last cell that a route can be in at these times."""
        return self.within(lenient(times) - self.origin) + self.spare

    def windows(self, earliest: Floats, latest: Floats, due: Floats, durations: Floats) -> np.ndarray:
        """(phases, nodes). No operation ends after the latest start of the break that is next."""
        windows = np.zeros((len(self.breaks) + 1, len(earliest)), WINDOW)
        rested, free = 0.0, self.origin
        for own, pause in zip(windows, (*self.breaks, Break(0, inf, inf)), strict=True):
            ends_by = lenient(min(pause.start_by, self.until))
            own["first"] = np.maximum(0, self.within(np.maximum(earliest, free) - rested - self.origin))
            last = self.deadline(np.minimum(lenient(latest), ends_by - durations) - rested)
            own["last"] = np.minimum(last, self.size - 1)
            overdue = np.ceil(np.clip((due - rested - self.origin) / self.width, -MOST_CELLS, MOST_CELLS))
            own["due"] = overdue + self.spare
            rested, free = rested + pause.duration, max(free, pause.opens) + pause.duration
        return windows if self.has_phases else _hull(windows)

    def finishes(self) -> tuple[Floats, Floats]:
        """(phases, cells), for a route that gets to its end in that cell: the time at least, and how much of
        that is the breaks that it still has to take."""
        working = self.origin + self.width * np.maximum(0, np.arange(self.size) - self.spare)
        rested = np.cumsum([0, *(pause.duration for pause in self.breaks)])
        finishes, resting = rested[:, None] + working, np.zeros((len(rested), self.size))
        for number, pause in enumerate(self.breaks):
            ahead = slice(number + 1)
            resting[ahead] += pause.duration * (finishes[ahead] + resting[ahead] > lenient(pause.start_by))
        return (finishes + resting)[: self.phases], resting[: self.phases]


def _hull(windows: np.ndarray) -> np.ndarray:
    """Of the phases in which each node has a start."""
    hull, is_open = windows[:1].copy(), windows["first"] <= windows["last"]
    hull["first"] = windows["first"].min(axis=0, where=is_open, initial=MOST_CELLS)
    hull["last"] = windows["last"].max(axis=0, where=is_open, initial=-1)
    return hull
