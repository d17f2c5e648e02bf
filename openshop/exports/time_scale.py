"""Where each time goes across the timeline. Nights, in which nobody works or drives, are folded away."""

from collections.abc import Iterator

import numpy as np

from openshop.exports.timetable import Timetable
from openshop.model.instance import SECONDS_PER
from openshop.model.numeric import Floats

Span = tuple[float, float]

_NIGHT_SECONDS = 4 * 3600  # at least
_FOLD_PIXELS = 14
_FOLDS_SHARE = 0.2  # of the width, for all folds together


class TimeScale:
    """Linear between its knots. All of the `stretches` between the `folds` have one scale."""

    def __init__(self, table: Timetable, start: float, end: float, left: float, right: float) -> None:
        shown = ((max(first, start), min(last, end)) for first, last in _nights(table))
        # A night that is narrower than its fold stays, and so does one that is all there is to see.
        least, whole = (end - start) * _FOLD_PIXELS / (right - left) / 4, end - start
        self.folds = [(first, last) for first, last in shown if last - first > least]
        if sum(last - first for first, last in self.folds) >= whole * (1 - 1e-9):
            self.folds = []
        self.times: Floats = np.array([start, *(time for fold in self.folds for time in fold), end], float)
        widths = np.diff(self.times)
        fold_width = min(_FOLD_PIXELS, _FOLDS_SHARE * (right - left) / max(1, len(self.folds)))
        widths[::2] *= (right - left - fold_width * len(self.folds)) / widths[::2].sum()
        widths[1::2] = fold_width
        self.xs: Floats = left + np.append(0, np.cumsum(widths))
        self.stretches = [(first, last) for first, last in self.times.reshape(-1, 2).tolist() if last > first]

    def x(self, time: float) -> float:
        return float(np.interp(time, self.times, self.xs))

    def times_at(self, xs: Floats) -> Floats:
        return np.interp(xs, self.xs, self.times)

    def knots(self) -> str:
        """Times and their positions, in turns."""
        return " ".join(f"{time!r} {x:.2f}" for time, x in zip(self.times.tolist(), self.xs, strict=True))


def _nights(table: Timetable) -> list[Span]:
    """Without a unit of time, a night is a rest that is longer than any stretch of work."""
    if not table.is_day:
        return []
    rests, reached = [], 0.0
    for first, last in sorted(_busy(table)):
        if first > reached:
            rests.append((reached, first))
        reached = max(reached, last)
    if table.time_unit:
        least = _NIGHT_SECONDS / SECONDS_PER[table.time_unit]
    else:
        least = np.diff([0, *(time for rest in rests for time in rest), reached])[::2].max()
    return [(first, last) for first, last in rests if last - first >= least]


def _busy(table: Timetable) -> Iterator[Span]:
    for route in table.driven:
        left = route.departure
        for step in route.steps:
            yield from ((left, step.arrival), (step.start, step.end))
            left = step.end
        yield left, route.finish
        yield from ((pause.start, pause.end) for pause in route.breaks)
