"""The tour's linear programme on HiGHS, over a growing set of edges and cuts.

HiGHS is trusted with nothing. Any multipliers at all give a bound by weak duality, so bounds are
worked out here from its duals and the true times, less a margin for our own rounding.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeVar

import highspy
import numpy as np
from scipy.sparse import csr_array

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import EPSILON, Bools, Floats, Ints
from openshop.tours.costs import Costs
from openshop.tours.cuts import Cut, Support

_TYPICAL_COST = 1e4  # what the average leg is scaled to, far above the solver's tolerances
_LARGEST_COST = 1e12
_SMALLEST_UNIT = 1e-300  # a unit of 0 gives costs of NaN, on which HiGHS hangs past any time limit
_IDLE_SOLVES = 12  # a cut that has had no multiplier for so long is dropped
_RUN_SECONDS = 1
_Status = highspy.HighsModelStatus
T = TypeVar("T")


def apart_from_caller(
    work: Callable[[], T], clock: Clock, meanwhile: Callable[[], None] | None = None
) -> T | None:
    """Runs work that uses HiGHS on a thread of its own.

    HiGHS keeps a scheduler per thread, and refuses a run that asks for another number of threads than
    the first did. On the caller's thread, our runs and theirs would fail each other.

    After a watcher's stop, the work is left to end its current step unobserved.
    """
    pool = ThreadPoolExecutor(1)
    try:
        running = pool.submit(work)
        while not wait([running], LOOK_SECONDS).done:
            if clock.halted:
                return None
            if meanwhile:
                meanwhile()
        return running.result()
    except BaseException:  # such as Ctrl-C
        clock.stop()
        raise
    finally:
        pool.shutdown(wait=not clock.halted)


def run_highs(highs: highspy.Highs, clock: Clock) -> Any:
    """The status. HiGHS takes its time limit up front, so it gets short ones, and goes on from its basis.

    Its interrupt callback would need the GIL at every pivot.
    """
    seconds = _RUN_SECONDS
    while True:
        highs.setOptionValue("time_limit", highs.getRunTime() + min(clock.left, seconds))
        highs.run()
        if (status := highs.getModelStatus()) != _Status.kTimeLimit or clock.expired:
            return status
        seconds += _RUN_SECONDS  # in case getting started takes it all


class Duals(NamedTuple):
    leaving: Floats  # per site
    entering: Floats
    cuts: list[Cut]  # those with a multiplier
    rows: Ints
    weights: Floats
    offered: float  # the multipliers times the right-hand sides, less the margin


class TourProgram:
    def __init__(self, costs: Costs, length: float) -> None:
        """`length` is that of some tour."""
        self.costs, self.size, self._length = costs, costs.size, length
        self._unit = max(length / costs.size / _TYPICAL_COST, _SMALLEST_UNIT)
        self._degree_rows = self.size if costs.symmetric else 2 * self.size
        self.tails = self.heads = np.empty(0, np.intp)
        self.times = self.values = np.empty(0)
        self.cuts: list[Cut] = []
        self._crossings = np.empty((0, 0), np.int8)  # (cuts, edges)
        self._idle = np.empty(0, np.intp)
        self._row_duals = np.zeros(self._degree_rows)
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            self._highs.setOptionValue(option, value)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex restarts cheaply
        degrees = np.full(self._degree_rows, 2.0 if costs.symmetric else 1.0)
        self._highs.addRows(len(degrees), degrees, degrees, *_entries(np.empty((len(degrees), 0))))

    def add_edges(self, tails: Ints, heads: Ints) -> None:
        count, times = len(tails), self.costs.pairs(tails, heads)
        crossings = _crossings(self.cuts, tails, heads)
        _, starts, rows, values = _entries(crossings.T)
        # Each column begins with its two degree rows.
        ends = np.column_stack((tails, heads + self._degree_rows - self.size)).ravel()
        before = np.repeat(starts, 2)
        rows, values = np.insert(rows + self._degree_rows, before, ends), np.insert(values, before, 1)
        scaled = np.minimum(times, _LARGEST_COST * self._unit) / self._unit
        starts += 2 * np.arange(count, dtype=np.int32)
        self._highs.addCols(count, scaled, np.zeros(count), np.ones(count), len(rows), starts, rows, values)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self.times = np.append(self.times, times)
        self._crossings = np.hstack((self._crossings, crossings))

    def keep_edges(self, kept: Bools) -> None:
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteCols(len(gone), gone)
        self.tails, self.heads, self.times = self.tails[kept], self.heads[kept], self.times[kept]
        self._crossings = np.ascontiguousarray(self._crossings[:, kept])

    def add_cuts(self, cuts: list[Cut]) -> None:
        stale = self._idle > _IDLE_SOLVES
        if np.count_nonzero(stale) > 10:
            self._drop_cuts(stale)
        crossings = _crossings(cuts, self.tails, self.heads)
        least = np.array([cut.least for cut in cuts], float)
        self._highs.addRows(len(cuts), least, np.full(len(cuts), np.inf), *_entries(crossings))
        self.cuts += cuts
        self._crossings = np.vstack((self._crossings, crossings))
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.intp))
        self._row_duals = np.append(self._row_duals, np.zeros(len(cuts)))

    def _drop_cuts(self, gone: Bools) -> None:
        rows = (self._degree_rows + np.flatnonzero(gone)).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.cuts = [cut for cut, dropped in zip(self.cuts, gone, strict=True) if not dropped]
        self._crossings, self._idle = self._crossings[~gone], self._idle[~gone]
        self._row_duals = np.delete(self._row_duals, rows)

    def set_limits(self, edges: Ints, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeColsBounds(len(edges), edges.astype(np.int32), lower, upper)

    def solve(self, clock: Clock) -> bool:
        """Whether an optimum was reached. If not, `values` and `duals` stay as they were."""
        if self._run(clock, 2**31 - 1) != _Status.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.values = np.array(solution.col_value)
        self._row_duals = np.array(solution.row_dual) * self._unit
        slack = np.array(solution.row_value[self._degree_rows :]) - [cut.least for cut in self.cuts]
        self._idle = np.where(slack > 1e-6, self._idle + 1, 0)
        return True

    def estimate(self, clock: Clock, iterations: int) -> float:
        """The objective after a few pivots: a guide for branching, never a bound."""
        if self._run(clock, iterations) == _Status.kInfeasible:
            return np.inf
        return self._highs.getObjectiveValue() * self._unit

    def _run(self, clock: Clock, iterations: int) -> Any:
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        return run_highs(self._highs, clock)

    def support(self) -> Support:
        return Support.of(self.size, self.tails, self.heads, self.values)

    def duals(self) -> Duals:
        return self._duals(self._row_duals)

    def infeasibility_duals(self) -> Duals | None:
        """After a failed solve: multipliers far along the dual ray, whose bound is huge if it is real."""
        if self._highs.getModelStatus() != _Status.kInfeasible:
            return None
        _, found, ray = self._highs.getDualRay()
        if not found or not ray.any():
            return None
        return self._duals(self._row_duals + ray * (1e4 * self._length / np.abs(ray).max()))

    def _duals(self, row_duals: Floats) -> Duals:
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
        return Duals(leaving, entering, cuts, rows, weights, float(offered))

    def reduced_costs(self, duals: Duals) -> Floats:
        """Of the edges in the programme."""
        through_cuts = np.einsum("c,ce->e", duals.weights, self._crossings[duals.rows])
        return self.times - duals.leaving[self.tails] - duals.entering[self.heads] - through_cuts

    def all_reduced_costs(self, duals: Duals) -> Iterator[tuple[slice, Floats]]:
        """Of every edge there is, by blocks of rows. Infinite where an entry is no edge, or a repeat."""
        sets = np.concatenate([cut.sets for cut in duals.cuts] or [np.zeros((0, self.size), bool)])
        sets ^= (2 * sets.sum(axis=1) > self.size)[:, None]  # the smaller side has the same border
        weights = np.repeat(duals.weights, [len(cut.sets) for cut in duals.cuts])
        count, starts, columns, _ = _entries(sets.T)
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


def _entries(dense: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """Row by row, as HiGHS takes them: the count, the rows' starts, the columns, the values."""
    rows, columns = np.divmod(np.flatnonzero(dense != 0), max(1, dense.shape[1]))
    starts = np.searchsorted(rows, np.arange(len(dense))).astype(np.int32)
    return len(rows), starts, columns.astype(np.int32), dense[rows, columns].astype(float)
