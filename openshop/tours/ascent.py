"""Held and Karp's ascent: a quick bound on symmetric times, which rises with the time that it gets.

Any penalties on the sites give a bound (see `bounds.priced_one_tree`), and the ascent looks for good ones
in small steps. Where the sites form towns, small steps are not enough: the penalties of a remote town
must all fall by about the way to it, which may be a thousand steps. So the ascent first shrinks each town
to one site and solves that small problem in the same way. Each site then starts from its town's penalty,
which already accounts for the way between the towns.
"""

import time
from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats, Ints, rotate
from openshop.network.floyd_warshall import close_in_place
from openshop.tours.bounds import priced_one_tree
from openshop.tours.costs import Costs
from openshop.tours.sparse_trees import Climb, Tree, alpha_nearest, least_between, take_steps

_NEAREST = 5  # edges chosen for each site before a climb
_STEPS = (150, 300, 600, 1200, 1200, 1200)  # of each climb
_STEPS_AT_ONCE = 5  # between two looks at the clock
_FIRST_STEP, _LAST_STEP = 0.3, 0.01  # in each climb, as shares of a typical edge
_LONG_EDGE = 4  # times the median: such an edge of the spanning tree runs between towns
_TOWN_SHARE = 0.05  # of the tree's length must be in long edges, or there are no towns
_TOWN_GAIN = 0.01
_MOST_TOWNS, _TOWN_CLIMBS = 600, 2
_TOWN_SECONDS = 1  # far more than those climbs take


class Ascent:
    def __init__(self, costs: Costs, order: Ints) -> None:
        """`costs` are symmetric, with at least three sites. `order` is any tour."""
        self.costs, self.order = costs, order
        self.penalties = np.zeros(costs.size)
        self._edges = np.empty(0, np.intp)  # those that it has climbed on, each as tail × size + head

    def bounds(self, clock: Clock, climbs: int = len(_STEPS)) -> Iterator[float]:
        """A bound without penalties, one with the towns', and one after each climb, as far as time allows.

        A climb sees only a few edges of each site. Its bound is then worked out on all edges.
        """
        costs, began = self.costs, time.perf_counter()
        bound, tree = priced_one_tree(costs, self.penalties)
        pricing = time.perf_counter() - began
        yield bound
        tails, heads = (ends[:-2] for ends in tree)  # without site 0
        times = costs.pairs(tails, heads)
        within = ~_runs_between_towns(times)
        # On a stored matrix, the towns take about as long as storing it did, and give most of the bound.
        if not within.all() and (costs.matrix is not None or clock.left > pricing):
            streets = coo_array((within[within], (tails[within], heads[within])), (costs.size, costs.size))
            towns = connected_components(streets, directed=False)[1].astype(np.intp)
            penalties = self._town_penalties(towns, clock.overtime(_TOWN_SECONDS))[towns]
            by_towns, towns_tree = priced_one_tree(costs, penalties)
            yield by_towns
            # Where the towns run into each other, their penalties gain little and mislead the climbs.
            if by_towns > bound * (1 + _TOWN_GAIN):
                self.penalties, tree = penalties, towns_tree
        for steps in _STEPS[:climbs]:
            if clock.left <= 3 * pricing:
                return
            self._add_edges(tree)
            self._climb(times[within].mean(), steps, Clock(clock.left - 1.2 * pricing, clock))
            bound, tree = priced_one_tree(costs, self.penalties)
            yield bound

    def _town_penalties(self, towns: Ints, clock: Clock) -> Floats:
        """By an ascent with one site for each town. Site 0 is town 0, on its own."""
        count = towns.max() + 1
        times = np.full((count, count), np.inf)
        for rows, block in self.costs.blocks():
            least_between(np.ascontiguousarray(block), towns[rows], towns, times)
        times = close_in_place(times)  # a tour may pass through a town
        first_visits = np.unique(towns[self.order], return_index=True)[1]
        ascent = Ascent(Costs.of_matrix(times), np.argsort(first_visits))
        for _ in ascent.bounds(clock, _TOWN_CLIMBS):
            pass
        # If a town were dearer than a neighbour by more than the way there, the tree would hang each
        # of its sites on that neighbour, and not on each other.
        penalties = (ascent.penalties + times)[:, 1:].min(axis=1)
        # Site 0 could take both of its edges into its cheapest town, unless the next one is as cheap.
        from_first = (times[0] + penalties)[1:]
        penalties[1 + from_first.argmin()] += np.partition(from_first, 1)[1] - from_first.min()
        return penalties

    def _add_edges(self, tree: tuple[Ints, Ints]) -> None:
        size, nearest = self.costs.size, _alpha_nearest(self.costs, tree, self.penalties)
        owners = np.repeat(np.arange(size), nearest.shape[1])
        # With a tour among the edges, no climb on them can go above its length.
        ends = np.hstack((tree, (owners, nearest.ravel()), (self.order, rotate(self.order, 1))))
        self._edges = np.union1d(self._edges, ends.min(axis=0) * size + ends.max(axis=0))

    def _climb(self, typical_edge: float, steps: int, clock: Clock) -> None:
        """The steps get shorter as they or the time run out, whichever is sooner."""
        tails, heads = np.divmod(self._edges, self.costs.size)
        climb, seconds = Climb.on(tails, heads, self.costs.pairs(tails, heads), self.penalties), clock.left
        for done in range(0, steps, _STEPS_AT_ONCE):
            if not (left := clock.left):
                break
            progress = max(done / steps, 1 - left / seconds)
            length = typical_edge * _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
            take_steps(climb, length, _STEPS_AT_ONCE)
        self.penalties = climb.best_penalties


def _runs_between_towns(times: Floats) -> Bools:
    """For each edge of a spanning tree, given by its time. Fewer than half of them do."""
    ordered = np.sort(times)
    median, most = len(times) // 2, min(_MOST_TOWNS, len(times))
    long = times > max(_LONG_EDGE * ordered[median], ordered[-most])
    return long & (times[long].sum() > _TOWN_SHARE * times.sum())


def _alpha_nearest(costs: Costs, one_tree: tuple[Ints, Ints], penalties: Floats) -> Ints:
    above, below = (ends[:-2] for ends in one_tree)
    parents, weights = np.zeros(costs.size, np.intp), np.zeros(costs.size)
    parents[below], weights[below] = above, costs.pairs(above, below) + penalties[above] + penalties[below]
    tree = Tree(below[::-1].copy(), parents, weights, penalties)
    nearest = np.empty((costs.size, min(_NEAREST, costs.size - 2)), np.intp)
    work_space = np.empty(costs.size), np.empty(_NEAREST)
    for rows, block in costs.blocks():
        alpha_nearest(tree, np.ascontiguousarray(block), rows.start, nearest, *work_space)
    return nearest
