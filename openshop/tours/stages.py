"""Finds a tour and a lower bound on a network that has no special structure.

One thread searches for short tours. Another raises the bound, by quick methods first and by strong ones
later. Both stop when the bound proves the makespan optimal, or when the time is up.
"""

from collections.abc import Callable, Iterator
from copy import copy

import numpy as np

from openshop.model import limits
from openshop.model.clock import Clock
from openshop.tours import prim  # noqa: F401 (loaded outside the time limit)
from openshop.tours.ascent import Ascent
from openshop.tours.bounds import assignment_bound, farthest_site_bound
from openshop.tours.branch_and_cut import branch_and_cut
from openshop.tours.christofides import christofides
from openshop.tours.costs import Costs
from openshop.tours.highs import apart_from_caller
from openshop.tours.rejoining import has_towns
from openshop.tours.relaxation import Relaxation
from openshop.tours.search import TourSearch, population_sizes
from openshop.tours.tour import Goal, Tour

_GUARANTEE = 1.5  # Corollary 3.2: on symmetric times, the makespan is at most this times the bound
_QUICK_PROOF_SITES = 60  # up to here the relaxation is over before a second search would matter
_ASCENT_SITES = 300  # from here on, the programme is slow enough to want a bound before it
_BRANCHING_SITES = 1_000  # beyond this, `auto` does not branch
_PROGRAM_SECONDS = 1.2e-7  # per pair of sites: below that, the 1-tree gets further than the programme


class GeneralTour:
    def __init__(self, costs: Costs, clock: Clock, goal: Goal, seed: int = 0) -> None:
        self.costs, self.clock, self.goal = costs, clock, goal
        self.search = TourSearch(costs, seed)
        self.fell_short = False  # whether time ran out before the generations that were asked for
        self.method = "search"
        self.bound, self.bound_method = farthest_site_bound(costs), "farthest_site"

    def solve(self, exact: bool, guarantee: bool, meanwhile: Callable[[], None] | None = None) -> Tour:
        """`exact` allows branching at any size, and `guarantee` allows overtime to get the gap down to 0.5.

        `meanwhile` is called now and then on this thread, while others search and prove.
        """
        costs, search = self.costs, self.search
        search.run(min(search.burst_seconds, self.clock.left))
        try:
            if not (self._proved() or self.clock.halted):
                apart_from_caller(lambda: self._prove(exact), self.clock, meanwhile)
            if not (self._proved() or self.clock.halted):
                search.start(self.clock, self._proved)
                search.wait(self.clock, meanwhile)
        finally:
            search.stop()
        if guarantee and costs.symmetric:
            self._keep_guarantee()
        return self.so_far()

    def solve_repeatably(self, generations: int, meanwhile: Callable[[], None] | None = None) -> Tour:
        """Runs a set number of generations, so that one seed always gives one tour.

        That holds unless the time runs out first. The bound still depends on the time.
        """
        self.fell_short = True
        self.search.evolve(1, lambda: True)
        apart_from_caller(lambda: self._evolve_and_prove(generations), self.clock, meanwhile)
        if self.fell_short and self.costs.symmetric:
            self._ascend(Ascent(self.costs, self.search.order).bounds(self.clock))
            self._keep_guarantee()
        return self.so_far()

    def _evolve_and_prove(self, generations: int) -> None:
        clock, search = self.clock, self.search
        relaxation = Relaxation(search)
        if not relaxation.tighten(clock, lambda bound: self._raise_bound(bound, "held_karp"), combs=False):
            self.fell_short = not self._proved()
            return
        search.guide, left = relaxation.reduced_costs(), iter(range(generations, -1, -1))
        finished = False

        def over() -> bool:
            nonlocal finished
            finished = finished or self._proved() or not next(left)
            return finished or clock.expired

        for size in population_sizes():
            search.evolve(size, over)
            if finished or clock.expired:
                break
        self.fell_short = not finished
        if finished and not self._proved():
            # Here the bound does not yet depend on the clock, so neither does this choice.
            if self.costs.symmetric and not self._may_end():
                self._try_christofides()
            # The proof gets a copy: a shorter tour that it happened to find would make the plan vary.
            relaxation.search = copy(search)
            self._branch(relaxation)

    def so_far(self) -> Tour:
        costs, order = self.costs, self.search.order
        legs = costs.legs(order)
        return Tour(costs.sites[order], legs, min(self.bound, legs.sum()), self.method, self.bound_method)

    def _proved(self) -> bool:
        return self.goal.proved(self.search.length, self.bound)

    def _raise_bound(self, bound: float, method: str) -> bool:
        if (bound := self.costs.round_up(bound)) > self.bound:
            self.bound, self.bound_method = bound, method
        return self._proved()

    def _prove(self, exact: bool) -> None:
        costs, clock, search = self.costs, self.clock, self.search
        if costs.size > _QUICK_PROOF_SITES:
            search.start(clock, self._proved)
        if not costs.symmetric:
            self._bound_one_way_times()
        elif costs.matrix is None or clock.left < _PROGRAM_SECONDS * costs.size**2:
            self._ascend(Ascent(costs, search.order).bounds(clock))
            return
        elif costs.size >= _ASCENT_SITES:
            self._ascend(Ascent(costs, search.order).bounds(clock, climbs=1))
        if not (self._proved() or clock.expired):
            self._prove_by_programme(exact)

    def _ascend(self, bounds: Iterator[float]) -> None:
        for bound in bounds:
            if self._raise_bound(bound, "one_tree"):
                return

    def _bound_one_way_times(self) -> None:
        """The cheapest assignment stays within each town, so towns also get a 1-tree.

        The 1-tree takes the quicker direction of each edge, which makes no tour longer than it truly is.
        """
        costs, order = self.costs, self.search.order
        if has_towns(costs, order):
            times = costs.rows(slice(None))
            quicker = Costs.of_matrix(np.minimum(times, times.T))
            self._ascend(Ascent(quicker, order).bounds(self.clock, climbs=1))
        if not self._proved():
            self._raise_bound(assignment_bound(costs), "assignment")

    def _prove_by_programme(self, exact: bool) -> None:
        costs, clock, search = self.costs, self.clock, self.search
        relaxation = Relaxation(search)
        if not relaxation.tighten(clock, lambda bound: self._raise_bound(bound, "held_karp"), combs=False):
            return
        if not costs.symmetric and costs.size <= _BRANCHING_SITES:
            search.guide = relaxation.reduced_costs()
        search.start(clock, self._proved)
        if exact or costs.size <= _BRANCHING_SITES:
            self._branch(relaxation)

    def _branch(self, relaxation: Relaxation) -> None:
        def report(bound: float) -> bool:
            return self._raise_bound(bound, "branch_and_cut")

        # On one-way times, combs are left to the core, where they come with the parity cuts.
        if not self.costs.symmetric or relaxation.tighten(self.clock, report, combs=True):
            branch_and_cut(relaxation, self.clock, report)

    def _may_end(self) -> bool:
        """Whether the gap is within the guarantee, or the caller has stopped the solve."""
        makespan, bound = self.goal.makespan(self.search.length), self.goal.makespan(self.bound)
        return self.clock.halted or makespan <= _GUARANTEE * bound

    def _keep_guarantee(self) -> None:
        """Brings the gap down to 0.5 (Corollary 3.2), even after the time limit.

        Christofides's algorithm always does, but slowly. A short search and a 1-tree nearly always do too.
        """
        costs, search = self.costs, self.search
        seconds = search.burst_seconds
        for _ in range(1 if costs.size <= limits.CHRISTOFIDES_SITES else 4):
            if self._may_end():
                return
            search.run(seconds)
            for bound in Ascent(costs, search.order).bounds(self.clock.overtime(seconds)):
                self._raise_bound(bound, "one_tree")
                if self._may_end():
                    return
            seconds *= 4
        if not self._may_end():
            self._try_christofides()

    def _try_christofides(self) -> None:
        order, bound = christofides(self.costs)
        self.search.offer(order)
        self._raise_bound(bound, "christofides")
        if self.search.order is order:
            self.method = "christofides"
