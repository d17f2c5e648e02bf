"""The plans, split into sets that each get duals of their own. The bound is that of the weakest set.

The relaxation may use six and a half vans, or leave half a job out. A plan has at most six or at least seven,
and either costs more. Likewise the routes of the relaxation may end at very different times.
"""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from openshop.model.numeric import Floats
from openshop.proofs.routes.bound import Tallies, Tally

_LEAST_FRACTION = 0.08


@dataclass(eq=False)
class Branch:
    """The plans with these tallies, whose makespan lies in the parts of these horizons."""

    horizons: range
    tallies: Tallies
    totals: Floats  # by horizon: the best that is proved
    centre: Floats  # its best duals
    is_settled: bool = False  # whether they have no more to give

    @property
    def total(self) -> float:
        return float(self.totals[self.horizons.start : self.horizons.stop].min())

    def raise_to(self, totals: Floats) -> bool:
        """False where none of its own is higher than before."""
        are_higher = totals > self.totals
        self.totals[are_higher] = totals[are_higher]
        return bool(are_higher[self.horizons.start : self.horizons.stop].any())

    def split_at(self, horizon: int) -> list["Branch"]:
        """The second begins with it."""
        halves = range(self.horizons.start, horizon), range(horizon, self.horizons.stop)
        return [self._part(half, self.tallies) for half in halves]

    def split_by_routes(self, count: float) -> list["Branch"]:
        halves = _halves(self.tallies.routes, count)
        return [self._part(self.horizons, self.tallies._replace(routes=half)) for half in halves]

    def split_by_declined(self, count: float) -> list["Branch"]:
        halves = _halves(self.tallies.declined, count)
        return [self._part(self.horizons, self.tallies._replace(declined=half)) for half in halves]

    def _part(self, horizons: range, tallies: Tallies) -> "Branch":
        return Branch(horizons, tallies, np.copy(self.totals), np.copy(self.centre))


def _halves(tally: Tally, count: float) -> list[Tally]:
    """On either side of the count. There are none where it is nearly whole."""
    if abs(count - round(count)) < _LEAST_FRACTION or not tally.fewest < count < tally.most:
        return []
    return [Tally(tally.fewest, floor(count)), Tally(ceil(count), tally.most)]
