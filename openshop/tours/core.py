"""The tour's programme on its core: the few edges that a shorter tour than the best could use.

No edge is ever added to the core, so a cut can be stored as a plain row `a · x ≤ b` of whole numbers. The
pool keeps the cuts, and those that are active are in HiGHS. As in the full programme, bounds are worked out
here from HiGHS's duals and the true times.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import EPSILON, Bools, Floats, Ints
from openshop.tours.costs import Costs
from openshop.tours.cuts import Support
from openshop.tours.highs import Status, cost_unit, entries, run_highs, scaled, warm_highs

_IDLE_SOLVES = 4  # a cut that has been slack for so long goes back to the pool
_POOL_ENTRIES = 30_000_000
_POOL_ROWS = 2_500
_ENDLESS = 2**31 - 1


class Prices(NamedTuple):
    """A tour that agrees with the decisions is no shorter than `offered` plus its edges' `reduced` costs."""

    offered: float
    reduced: Floats


@dataclass(frozen=True, eq=False)
class Split:
    """A cut `row · x ≤ side` to branch on.

    Its numbers are whole, so each tour either meets it with equality (the cut is *tight*) or falls short
    by at least 1. The two cases are a node's children.
    """

    row: np.ndarray
    side: int


Decisions = Mapping[Split, bool]  # whether each is tight


class Core:
    def __init__(self, costs: Costs, tails: Ints, heads: Ints, length: float) -> None:
        """`length` is that of some tour."""
        self.costs, self.size, self._length = costs, costs.size, length
        self.equations, self.degree = (self.size, 2) if costs.symmetric else (2 * self.size, 1)
        self._unit = cost_unit(length, self.size)
        self._take_edges(tails, heads)
        self.values = np.zeros(len(tails))
        self.pool, self.sides = np.empty((0, len(tails)), np.int8), np.empty(0, np.intp)
        self.active = np.empty(0, np.intp)  # the pool's rows that are in the programme
        self._idle = np.empty(0, np.intp)
        self._splits = np.empty(0, object)  # for each active row, the split that it stands for, or None
        self._lower: Floats = np.empty(0)  # of each active row, under the decisions
        self._upper: Floats = np.empty(0)
        self._duals = np.zeros(self.equations)
        self._highs, count = warm_highs(), len(tails)
        self._highs.setOptionValue("simplex_scale_strategy", 0)  # the rows are small whole numbers
        self._highs.addCols(
            count, scaled(self.times, self._unit), np.zeros(count), np.ones(count), 0, [], [], []
        )
        degrees = np.full(self.equations, float(self.degree))
        columns = (self.starts[:-1].astype(np.int32), self.incident.astype(np.int32), np.ones(2 * count))
        self._highs.addRows(self.equations, degrees, degrees, 2 * count, *columns)

    def _take_edges(self, tails: Ints, heads: Ints) -> None:
        self.tails, self.heads, self.times = tails, heads, self.costs.pairs(tails, heads)
        self.head_rows = heads + self.equations - self.size
        order = np.argsort(ends := np.append(tails, self.head_rows), kind="stable")
        self.starts = np.searchsorted(ends[order], np.arange(self.equations + 1))
        self.incident = order % max(1, len(tails))  # the edges of each degree equation in turn

    def keep_edges(self, kept: Bools) -> None:
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteCols(len(gone), gone)
        self._take_edges(self.tails[kept], self.heads[kept])
        self.pool, self.values = np.compress(kept, self.pool[: len(self.sides)], axis=1), self.values[kept]

    def add_cuts(self, rows: np.ndarray, sides: Ints) -> None:
        count = len(self.sides)
        if count + len(rows) > len(self.pool):
            count = self._make_room(len(rows))
        self.pool[count : count + len(rows)], self.sides = rows, np.append(self.sides, sides)
        self.activate(count + np.arange(len(rows)))

    def _make_room(self, wanted: int) -> int:
        """Drops the oldest inactive cuts from the pool, and returns how many cuts are left."""
        most = min(_POOL_ROWS, _POOL_ENTRIES // max(1, len(self.tails)))
        kept = np.union1d(self.active, np.arange(len(self.sides))[-most // 2 :])
        pool = np.empty((max(2 * len(kept), len(kept) + 4 * wanted), len(self.tails)), np.int8)
        pool[: len(kept)] = self.pool[kept]
        self.pool, self.sides, self.active = pool, self.sides[kept], np.searchsorted(kept, self.active)
        return len(kept)

    def activate(self, pooled: Ints) -> None:
        if np.count_nonzero(stale := self._idle >= _IDLE_SOLVES) > 10:
            self._deactivate(stale)
        count = len(pooled)
        lower, upper = np.full(count, -np.inf), 1.0 * self.sides[pooled]
        self._highs.addRows(count, lower, upper, *entries(self.pool[pooled]))
        self.active = np.append(self.active, pooled)
        self._idle = np.append(self._idle, np.zeros(count, np.intp))
        self._splits = np.append(self._splits, np.full(count, None))
        self._lower, self._upper = np.append(self._lower, lower), np.append(self._upper, upper)
        self._duals = np.append(self._duals, np.zeros(count))

    def _deactivate(self, gone: Bools) -> None:
        rows = (self.equations + np.flatnonzero(gone)).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.active, self._idle, self._splits = self.active[~gone], self._idle[~gone], self._splits[~gone]
        self._lower, self._upper = self._lower[~gone], self._upper[~gone]
        self._duals = np.delete(self._duals, rows)

    def hold(self, splits: Collection[Split]) -> None:
        """Makes sure that the programme has a row for each split."""
        self._idle[[split in splits for split in self._splits]] = 0
        present = set(self._splits)
        if missing := [split for split in splits if split not in present]:
            self.add_cuts(
                np.array([split.row for split in missing]), np.array([split.side for split in missing])
            )
            self._splits[-len(missing) :] = missing

    def impose(self, decisions: Decisions) -> None:
        """Restricts the programme to the tours that agree with these decisions, and lifts all others."""
        self.hold(decisions)
        lower, upper = np.full(len(self.active), -np.inf), self.sides[self.active].astype(float)
        for row, split in enumerate(self._splits):
            if decisions.get(split):
                lower[row] = split.side
            elif split in decisions:
                upper[row] = split.side - 1
        for row in np.flatnonzero((lower != self._lower) | (upper != self._upper)).tolist():
            self._highs.changeRowBounds(self.equations + row, lower[row], upper[row])
        self._lower, self._upper = lower, upper

    def set_limits(self, edges: Ints, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeColsBounds(len(edges), edges.astype(np.int32), lower, upper)

    def solve(self, clock: Clock) -> bool:
        """Whether an optimum was reached. If not, `values` stay as they were."""
        if self._run(clock, _ENDLESS) != Status.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.values, self._duals = np.array(solution.col_value), np.array(solution.row_dual) * self._unit
        slack = self._upper - solution.row_value[self.equations :]
        undecided = self._upper == self.sides[self.active]
        self._idle = np.where((slack > 1e-6) & undecided, self._idle + 1, 0)
        return True

    def estimate(self, clock: Clock, pivots: int) -> float:
        """The objective after a few pivots: a guide for branching, never a bound."""
        basis = self._highs.getBasis()
        feasible = self._run(clock, pivots) != Status.kInfeasible
        objective = self._highs.getObjectiveValue() * self._unit if feasible else np.inf
        self._highs.setBasis(basis)
        return objective

    def _run(self, clock: Clock, pivots: int) -> object:
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        return run_highs(self._highs, clock)

    def fractional_edges(self) -> Ints:
        return np.flatnonzero(np.abs(self.values - 0.5) < 0.5 - 1e-6)

    def support(self) -> Support:
        return Support.of(self.size, self.tails, self.heads, self.values)

    def prices(self) -> Prices:
        """Prices from the last optimum's duals.

        Where the programme is infeasible, the duals move far along HiGHS's dual ray. That gives a bound
        high enough to end the node, without trusting the solver's verdict.
        """
        duals = self._duals
        if self._highs.getModelStatus() == Status.kInfeasible:
            _, found, ray = self._highs.getDualRay()
            if found and ray.any():
                duals = duals + ray * (1e4 * self._length / np.abs(ray).max())
        # A row's multiplier may be positive only where a decision gives it a lower limit.
        of_rows = duals[self.equations :]
        own = np.flatnonzero((of_rows < 0) | ((of_rows > 0) & (self._lower == self._upper)))
        weights, rows = of_rows[own], self.pool[self.active[own]]
        terms = np.append(self.degree * duals[: self.equations], weights * self._upper[own])
        ends = duals[self.tails], duals[self.head_rows]
        reduced = self.times - ends[0] - ends[1] - np.einsum("c,ce->e", weights, rows)
        # A sum is rounded once for each of its terms.
        magnitudes = self.times + np.abs(ends[0]) + np.abs(ends[1])
        magnitudes += np.einsum("c,ce->e", np.abs(weights), np.abs(rows))
        reduced -= EPSILON * (np.count_nonzero(rows, axis=0) + 8) * magnitudes
        return Prices(math.fsum(terms) - 4 * EPSILON * np.abs(terms).sum(), reduced)
