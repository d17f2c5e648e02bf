"""The Held–Karp bound, by linear programming.

The programme lets a tour use fractions of edges. It begins with a few edges for each site, and grows in
turns: by the cuts that its solution violates, and by the edges whose reduced cost is negative. Checking
all edges in that way is called pricing, and each pricing gives a valid bound.
"""

import time
from collections.abc import Callable

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.tours.bounds import priced_one_tree
from openshop.tours.candidates import most_wanted, near_edges, town_cuts
from openshop.tours.core import Core
from openshop.tours.cuts import comb_cuts
from openshop.tours.program import Duals, TourProgram
from openshop.tours.search import TourSearch
from openshop.tours.shrinking import subtour_cuts

_ROUNDS_PER_PRICING, _ROUNDS_PER_TREE = 5, 2
_COMB_ROUNDS = 30
_TREE_SITES, _TREE_GAIN = 300, 1e-3


class Relaxation:
    def __init__(self, search: TourSearch) -> None:
        self.search, self.costs = search, search.costs
        self.program = TourProgram(self.costs, search.length)
        tails, heads = near_edges(self.costs, search.order)
        if not self.costs.symmetric:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
        self.program.add_edges(tails, heads)
        if cuts := town_cuts(self.costs.size, tails, heads, self.program.times):
            self.program.add_cuts(cuts)
        self.bound = 0.0
        self._priced = 0.0  # the highest bound from pricing, whose multipliers are `_best`
        self._best: Duals | None = None
        self._pricing_seconds = 8e-9 * self.costs.size**2

    def tighten(self, clock: Clock, report: Callable[[float], bool], combs: bool) -> bool:
        """Raises `bound`, and passes each new one to `report`, which says whether that will do.

        Returns whether the relaxation is solved and a gap is left.
        """
        comb_rounds = _COMB_ROUNDS if combs else 0
        by_tree = not combs and self.costs.symmetric and self.costs.size >= _TREE_SITES
        while clock.left > self._pricing_seconds:
            solving = Clock(clock.left - self._pricing_seconds, clock)
            settled = solved = False
            for _ in range(_ROUNDS_PER_TREE if by_tree else _ROUNDS_PER_PRICING):
                if solving.expired or not self.program.solve(solving):
                    break
                solved = True
                support = self.program.support()
                cuts = subtour_cuts(support)
                if not cuts and comb_rounds:
                    cuts, comb_rounds = comb_cuts(support), comb_rounds - 1
                if not cuts:
                    settled = True
                    offer_if_tour(self.program, self.search)
                    break
                self.program.add_cuts(cuts)
            if not solved:
                return False
            added = (by_tree and self._grow_by_tree()) or self._price()
            if report(self.bound):
                return False
            if settled and not added:
                return True
        return False

    def _grow_by_tree(self) -> bool:
        """Bounds the tour by a 1-tree with the programme's multipliers, and adds that tree's edges.

        Pricing subtracts every negative reduced cost, so its bound is poor while many edges are missing.
        A tree can use only a few of them. Returns whether edges were new and the bound still moves.
        """
        bound, ends = priced_one_tree(self.costs, self.program.penalties(self.program.duals()))
        moved, self.bound = abs(bound - self.bound) > _TREE_GAIN * self.bound, max(self.bound, bound)
        return self.add(np.minimum(*ends) * self.costs.size + np.maximum(*ends)) and moved

    def _price(self) -> bool:
        """Bounds the tour over all edges, and adds those that could shorten the programme's solution."""
        began = time.perf_counter()
        duals = self.program.duals()
        keys, reduced = self._edges_below(duals, 0)
        bound = duals.offered + reduced.sum() * (1 + 1e-14)
        self.bound = max(self.bound, float(bound))
        if self._best is None or bound > self._priced:
            self._priced, self._best = float(bound), duals
        wanted = ~np.isin(keys, self._keys()) & (reduced < -1e-13 * self.search.length)
        keys = most_wanted(self.costs, self.search.order, keys[wanted][np.argsort(reduced[wanted])])
        if keys.size:
            self.program.add_edges(*np.divmod(keys, self.costs.size))
        self._pricing_seconds = 1.3 * (time.perf_counter() - began)
        return bool(keys.size)

    def reduced_costs(self) -> Floats:
        """A matrix of all arcs' reduced costs, by the best bound's multipliers. Those below 0 count as 0."""
        duals = self._best or self.program.duals()
        reduced = np.concatenate([block for _, block in self.program.all_reduced_costs(duals)])
        return np.maximum(0, np.minimum(reduced, reduced.T) if self.costs.symmetric else reduced)

    def core_edges(self, cutoff: float, most: int) -> tuple[Ints, Ints, float]:
        """The tails and heads of the edges that a short tour can use, and the length up to which that holds.

        A tour with an edge is at least as long as the bound plus that edge's reduced cost. The length
        is `cutoff` where that leaves at most `most` edges. Otherwise it is lowered until it does.
        """
        assert self._best is not None
        keys, reduced = self._edges_below(self._best, cutoff - self._priced)
        if len(keys) > most:
            threshold = max(0.0, float(np.partition(reduced, most)[most]))
            keys, cutoff = keys[reduced < threshold], self._priced + threshold
        # The best tour's edges keep the programme feasible.
        order = self.search.order
        ends = (order, np.roll(order, -1))
        tails, heads = np.sort(ends, axis=0) if self.costs.symmetric else ends
        return *np.divmod(np.union1d(keys, tails * self.costs.size + heads), self.costs.size), cutoff

    def add(self, keys: Ints) -> bool:
        """Adds edges, each given as tail × size + head. Returns whether any was new to the programme."""
        if (new := np.setdiff1d(keys, self._keys())).size:
            self.program.add_edges(*np.divmod(new, self.costs.size))
        return bool(new.size)

    def columns_of(self, keys: Ints) -> Ints:
        order = np.argsort(own := self._keys())
        return order[np.searchsorted(own[order], keys)]

    def _keys(self) -> Ints:
        return self.program.tails * self.costs.size + self.program.heads

    def _edges_below(self, duals: Duals, threshold: float) -> tuple[Ints, Floats]:
        keys, values = [], []
        for rows, reduced in self.program.all_reduced_costs(duals):
            found = np.flatnonzero(reduced < threshold)
            keys.append(found + rows.start * self.costs.size)
            values.append(reduced.ravel()[found])
        return np.concatenate(keys), np.concatenate(values)


def offer_if_tour(program: TourProgram | Core, search: TourSearch) -> bool:
    """Hands the programme's solution to the search if it is one whole tour."""
    chosen = program.values > 1 - 1e-6
    if np.count_nonzero(chosen) != program.size:
        return False
    onward: list[list[int]] = [[] for _ in range(program.size)]
    for tail, head in zip(program.tails[chosen].tolist(), program.heads[chosen].tolist(), strict=True):
        onward[tail].append(head)
        if program.costs.symmetric:
            onward[head].append(tail)
    visited, here = {0: None}, 0
    while following := [site for site in onward[here] if site not in visited]:
        here = following[0]
        visited[here] = None
    if len(visited) == program.size:
        search.offer(np.array(list(visited)))
    return len(visited) == program.size
