"""Finds cuts that the core's fractional solution violates. Each method says whether it added any."""

import numpy as np

from openshop.model.numeric import Bools, Ints
from openshop.tours import parity
from openshop.tours.core import Core
from openshop.tours.cuts import Cut, Support, comb_cuts
from openshop.tours.shrinking import subtour_cuts, tight_sets

_VIOLATION = 1e-3
_CANDIDATES, _CUTS = 400, 60  # in a round
_CANDIDATE_ENTRIES = 2_000_000
PARITY_SITES = 1_200  # beyond this, finding tight sets and combining them takes too long
_LARGEST_COEFFICIENT = 12


def as_rows(core: Core, cuts: list[Cut]) -> tuple[np.ndarray, Ints]:
    """The cuts as rows `a · x ≤ b` on the core's edges, without those whose coefficients exceed a byte.

    A row counts the edges inside the sets: two more crossings of a border mean one edge fewer inside.
    """
    rows = np.empty((len(cuts), len(core.tails)), np.int32)
    for row, cut in zip(rows, cuts, strict=True):
        (cut.sets.take(core.tails, axis=1) & cut.sets.take(core.heads, axis=1)).sum(axis=0, out=row)
    sides = np.array([np.count_nonzero(cut.sets) - cut.least // 2 for cut in cuts], np.intp)
    parity.thin_out(rows, sides, core.starts, core.incident, core.degree)
    fit = np.abs(rows).max(axis=1) <= np.iinfo(np.int8).max
    return rows[fit].astype(np.int8), sides[fit]


class Separator:
    def __init__(self, core: Core) -> None:
        self.core, self._random = core, np.random.default_rng(0)

    def add(self, cuts: list[Cut]) -> bool:
        rows, sides = as_rows(self.core, cuts)
        if sides.size:
            self.core.add_cuts(rows, sides)
        return bool(sides.size)

    def against_subtours(self) -> bool:
        """Exact: it finds a cut wherever some set of sites is entered less than once."""
        return self.add(subtour_cuts(self.core.support()))

    def from_pool(self) -> bool:
        core = self.core
        used = np.flatnonzero(core.values > 1e-7)
        excess = (
            np.einsum("ce,e->c", core.pool[: len(core.sides)].take(used, axis=1), core.values[used])
            - core.sides
        )
        excess[core.active] = 0
        violated = np.argsort(-excess)[: min(_CUTS, np.count_nonzero(excess > 50 * _VIOLATION))]
        if violated.size:
            core.activate(violated)
        return bool(violated.size)

    def by_combs(self) -> bool:
        """Quick, and finds combs that span whole districts, which `by_parity` seldom does."""
        return self.add(comb_cuts(self.core.support()))

    def by_parity(self) -> bool:
        """Adds {0, ½}-cuts: halved sums of degree equations, nearly tight subtour cuts and earlier cuts."""
        core = self.core
        if core.size > PARITY_SITES:
            return False
        most = max(_CUTS, min(_CANDIDATES, _CANDIDATE_ENTRIES // len(core.tails)))
        used = np.flatnonzero(core.values > 1e-7)
        values, sets = core.values[used], self._nearly_tight(core.support())
        inside = sets.take(core.tails[used], axis=1) & sets.take(core.heads[used], axis=1)
        earlier = core.pool[core.active].take(used, axis=1)
        ends = np.zeros((core.equations, len(used)), bool)
        ends[core.tails[used], np.arange(len(used))] = ends[core.head_rows[used], np.arange(len(used))] = True
        own_sides = np.append(np.count_nonzero(sets, axis=1) - 1, core.sides[core.active])
        slacks = own_sides - np.einsum("ce,e->c", np.vstack((inside.view(np.int8), earlier)), values)
        sides = np.append(np.full(core.equations, core.degree), own_sides)
        weights = np.concatenate((values, np.zeros(core.equations), np.where(slacks > 1e-6, slacks, 0)))
        # Each order of the light columns shows other combinations.
        jitter = np.where(weights < parity.HEAVY, 1 - 0.2 * self._random.random(len(weights)), 1)
        odd = np.vstack((ends, inside, earlier & 1 == 1))
        chosen = parity.odd_combinations(odd, sides % 2 == 1, weights, np.argsort(-weights * jitter), most)
        if not len(chosen):
            return False
        # All degree equations together are even, so the other ones give the same cut, perhaps more thinly.
        crowded = 2 * np.count_nonzero(chosen[:, : core.equations], axis=1) > core.equations
        chosen[crowded, : core.equations] ^= True
        sums = np.empty((len(chosen), len(core.tails)), np.int32)
        parity.add_up(
            chosen, core.tails, core.heads, sets, core.pool, core.active, np.zeros(core.size, np.uint64), sums
        )
        return self._add_deepest(sums >> 1, (chosen @ sides) >> 1, used)

    def _nearly_tight(self, support: Support) -> Bools:
        """Sets whose subtour cut has little slack. The smallest come first, since they give sparser cuts."""
        order = self._random.permutation(len(support.tails))
        larger = tight_sets(
            Support(support.size, support.tails[order], support.heads[order], support.values[order])
        )
        heavy = np.flatnonzero(support.values > 0.3)
        pairs = np.zeros((len(heavy), support.size), bool)
        pairs[np.arange(len(heavy)), [support.tails[heavy], support.heads[heavy]]] = True
        return np.vstack((pairs, larger[np.argsort(np.count_nonzero(larger, axis=1), kind="stable")]))

    def _add_deepest(self, rows: np.ndarray, sides: Ints, used: Ints) -> bool:
        core = self.core
        parity.thin_out(rows, sides, core.starts, core.incident, core.degree)
        excess = rows.take(used, axis=1) @ core.values[used] - sides
        depths = excess / np.sqrt(np.einsum("ce,ce->c", rows, rows) + 1)
        fit = np.flatnonzero((excess > _VIOLATION) & (np.abs(rows).max(axis=1) <= _LARGEST_COEFFICIENT))
        best = fit[np.unique(-depths[fit], return_index=True)[1][:_CUTS]]
        if best.size:
            core.add_cuts(rows[best], sides[best])
        return bool(best.size)
