"""The tour's linear programme on HiGHS, over a growing set of edges and cuts.

No bound relies on HiGHS being exact. Any multipliers give a bound, by weak duality. So bounds are worked
out here from its duals and the true times, less a margin for our own rounding.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from openshop.model.clock import Clock
from openshop.model.numeric import EPSILON, Bools, Floats, Ints
from openshop.tours.costs import Costs
from openshop.tours.cuts import Cut, Support
from openshop.tours.highs import Status, cost_unit, entries, run_highs, scaled, warm_highs

_IDLE_SOLVES = 12  # a cut that has had no multiplier for so long is dropped


class Duals(NamedTuple):
    leaving: Floats  # per site
    entering: Floats
    cuts: list[Cut]  # those with a multiplier
    weights: Floats
    offered: float  # the multipliers times the right-hand sides, less the margin


class TourProgram:
    def __init__(self, costs: Costs, length: float) -> None:
        """`length` is that of some tour."""
        self.costs, self.size, self._length = costs, costs.size, length
        self._unit = cost_unit(length, costs.size)
        self._degree_rows = self.size if costs.symmetric else 2 * self.size
        self.tails = self.heads = np.empty(0, np.intp)
        self.times = self.values = np.empty(0)
        self.cuts: list[Cut] = []
        self._idle = np.empty(0, np.intp)
        self._row_duals = np.zeros(self._degree_rows)
        self._highs = warm_highs()
        degrees = np.full(self._degree_rows, 2.0 if costs.symmetric else 1.0)
        self._highs.addRows(len(degrees), degrees, degrees, *entries(np.empty((len(degrees), 0))))

    def add_edges(self, tails: Ints, heads: Ints) -> None:
        count, times = len(tails), self.costs.pairs(tails, heads)
        crossings = _crossings(self.cuts, tails, heads)
        _, starts, rows, values = entries(crossings.T)
        # Each column begins with its two degree rows.
        ends = np.column_stack((tails, heads + self._degree_rows - self.size)).ravel()
        before = np.repeat(starts, 2)
        rows, values = np.insert(rows + self._degree_rows, before, ends), np.insert(values, before, 1)
        starts += 2 * np.arange(count, dtype=np.int32)
        self._highs.addCols(
            count, scaled(times, self._unit), np.zeros(count), np.ones(count), len(rows), starts, rows, values
        )
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self.times = np.append(self.times, times)

    def add_cuts(self, cuts: list[Cut]) -> None:
        stale = self._idle > _IDLE_SOLVES
        if np.count_nonzero(stale) > 10:
            self._drop_cuts(stale)
        crossings = _crossings(cuts, self.tails, self.heads)
        least = np.array([cut.least for cut in cuts], float)
        self._highs.addRows(len(cuts), least, np.full(len(cuts), np.inf), *entries(crossings))
        self.cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.intp))
        self._row_duals = np.append(self._row_duals, np.zeros(len(cuts)))

    def _drop_cuts(self, gone: Bools) -> None:
        rows = (self._degree_rows + np.flatnonzero(gone)).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.cuts = [cut for cut, dropped in zip(self.cuts, gone, strict=True) if not dropped]
        self._idle = self._idle[~gone]
        self._row_duals = np.delete(self._row_duals, rows)

    def set_limits(self, edges: Ints, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeColsBounds(len(edges), edges.astype(np.int32), lower, upper)

    def solve(self, clock: Clock) -> bool:
        """Whether an optimum was reached. If not, `values` and `duals` stay as they were."""
        if run_highs(self._highs, clock) != Status.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.values = np.array(solution.col_value)
        self._row_duals = np.array(solution.row_dual) * self._unit
        slack = np.array(solution.row_value[self._degree_rows :]) - [cut.least for cut in self.cuts]
        self._idle = np.where(slack > 1e-6, self._idle + 1, 0)
        return True

    def support(self) -> Support:
        return Support.of(self.size, self.tails, self.heads, self.values)

    def duals(self) -> Duals:
        row_duals = self._row_duals
        leaving = row_duals[: self.size]
        entering = row_duals[self._degree_rows - self.size : self._degree_rows]
        rows = np.flatnonzero(row_duals[self._degree_rows :] > 0)
        cuts, weights = [self.cuts[row] for row in rows], row_duals[self._degree_rows + rows]
        least = np.array([cut.least for cut in cuts], float)
        from_cuts = float((weights * least).sum())
        # A tour has two ends at each site, and crosses each border at most that often per site. Each
        # term is rounded once per set in which it is summed, and a few times besides.
        magnitude = np.abs(leaving).sum() + np.abs(entering).sum() + self._length
        margin = EPSILON * (64 * magnitude + (least.sum() + 64) * self.size * from_cuts / 4)
        offered = leaving.sum() + entering.sum() + from_cuts - margin
        return Duals(leaving, entering, cuts, weights, float(offered))

    def penalties(self, duals: Duals) -> Floats:
        """Turns subtour multipliers into penalties for a 1-tree, whose bound is no lower than theirs."""
        penalties = -duals.leaving
        for cut, weight in zip(duals.cuts, duals.weights, strict=True):
            penalties[cut.sets[0] != cut.sets[0, 0]] -= weight
        return penalties

    def all_reduced_costs(self, duals: Duals) -> Iterator[tuple[slice, Floats]]:
        """The reduced costs of all edges, a block of rows at a time.

        The diagonal is infinite. So is the lower half on symmetric times, which would repeat each edge.
        """
        sets = np.concatenate([cut.sets for cut in duals.cuts] or [np.zeros((0, self.size), bool)])
        sets ^= (2 * sets.sum(axis=1) > self.size)[:, None]  # the smaller side has the same border
        weights = np.repeat(duals.weights, [len(cut.sets) for cut in duals.cuts])
        count, starts, columns, _ = entries(sets.T)
        weighted = csr_array((weights[columns], columns, np.append(starts, count)), sets.T.shape)
        own, twice_inside = weighted.sum(axis=1), 2.0 * sets
        sites = np.arange(self.size)
        for rows, block in self.costs.blocks():
            reduced = weighted[rows] @ twice_inside
            reduced += block
            reduced -= duals.entering + own
            reduced -= (duals.leaving + own)[rows, None]
            no_edge = (np.less_equal if self.costs.symmetric else np.equal)(sites, sites[rows, None])
            np.putmask(reduced, no_edge, np.inf)
            yield rows, reduced


def _crossings(cuts: list[Cut], tails: Ints, heads: Ints) -> np.ndarray:
    """How many of each cut's borders each edge crosses."""
    crossings = np.empty((len(cuts), len(tails)), np.int8)
    for row, cut in zip(crossings, cuts, strict=True):
        (cut.sets.take(tails, axis=1) ^ cut.sets.take(heads, axis=1)).sum(axis=0, out=row)
    return crossings
