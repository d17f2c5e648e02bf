"""Chooses how to find a tour: directly on the networks of Corollaries 3.1 and 3.3, else by search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from openshop.model import limits
from openshop.model.clock import Clock
from openshop.model.errors import LimitExceeded
from openshop.model.instance import Options
from openshop.model.numeric import Ints
from openshop.network.coordinates import CoordinateTravel
from openshop.network.graph import GraphTravel
from openshop.network.travel import Travel
from openshop.thesis.cactus import CactusTour, cactus_tour, find_rings
from openshop.thesis.easy_tours import easy_tour
from openshop.tours import dynamic
from openshop.tours.christofides import christofides
from openshop.tours.costs import Costs
from openshop.tours.tour import Goal, Tour


def site_limit(travel: Travel) -> int:
    return limits.COORDINATE_SITES if isinstance(travel, CoordinateTravel) else limits.ROAD_SITES


def enforce_site_limit(travel: Travel, sites: Ints, tour: str) -> None:
    if tour == "christofides":
        limits.enforce(len(sites), limits.CHRISTOFIDES_SITES, "sites for christofides", "/options/tour")
    if len(sites) <= site_limit(travel) or tour == "given":
        return
    if isinstance(travel, GraphTravel):
        structured = _may_be_cactus(travel) and find_rings(travel.arcs, int(sites[0])) is not None
    else:
        structured = easy_tour(Costs(travel, sites)) is not None
    if not structured:
        raise LimitExceeded.at(
            "/jobs",
            f"The jobs are at {len(sites):,} locations: the limit is {site_limit(travel):,}, unless they lie "
            "on a cactus, a line or a convex curve, or `options.tour` gives their order.",
        )


def _may_be_cactus(travel: GraphTravel) -> bool:
    # Where times differ by direction, two machines may want to go round a ring in opposite ways.
    return travel.symmetric or len(travel.arcs.times) == 1


class TourFinder:
    """The tours of one solve. Each is worked out once."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self._tours: dict[tuple[Travel, bytes], Tour] = {}
        self._cacti: dict[bytes, CactusTour | None] = {}
        self._prescriptions: dict[tuple[Travel, bytes], tuple[Ints, float]] = {}
        self.meanwhile: Callable[[], None] | None = None  # called now and then while a tour is searched
        self.fell_short = False  # whether time ran out before `options.iterations` were done
        self._drafting = False
        self._drafts: dict[tuple[Travel, bytes], Callable[[], Tour]] = {}  # of tours that need a search

    @contextmanager
    def drafting(self) -> Iterator[None]:
        """Within this, `find` returns at once with the best tour so far. `meanwhile` uses it for drafts."""
        self._drafting = True
        try:
            yield
        finally:
            self._drafting = False

    @property
    def prescribed(self) -> bool:
        """Whether the caller has said which order the machines follow."""
        return self.options.tour in ("given", "christofides")

    def find(self, travel: Travel, sites: Ints, clock: Clock, goal: Goal) -> Tour:
        """A tour of the sorted `sites`, as the options ask, with a bound on every tour of them."""
        key = (travel, sites.tobytes())
        if key in self._tours:
            return self._tours[key]
        tour = self._as_asked(travel, sites, clock, goal)
        if not (self._drafting and key in self._drafts):
            self._tours[key] = tour
        return tour

    def _as_asked(self, travel: Travel, sites: Ints, clock: Clock, goal: Goal) -> Tour:
        if not self.prescribed:
            return self._best(travel, sites, clock, goal)
        if (key := (travel, sites.tobytes())) not in self._prescriptions:
            self._prescriptions[key] = self._prescription(travel, sites, clock)
        order, bound = self._prescriptions[key]
        best = self._best(travel, sites, clock, goal)
        if bound > best.bound:
            best = replace(best, bound=bound, bound_method="christofides")
        return replace(best, order=order, legs=travel.round_trip(order), method=self.options.tour)

    def _prescription(self, travel: Travel, sites: Ints, clock: Clock) -> tuple[Ints, float]:
        """The order that the caller asks for, and any bound that comes with it."""
        bound = 0.0
        if (given := self.options.given_tour) is not None:
            order = given[np.isin(given, sites)]
            order = np.append(np.setdiff1d(sites, order), order)  # a depot that it leaves out
        else:
            with clock.paused():
                costs = Costs(travel, sites)
            positions, bound = christofides(costs)
            order, bound = sites[positions], costs.round_up(bound)
        return order, bound

    def _best(self, travel: Travel, sites: Ints, clock: Clock, goal: Goal) -> Tour:
        if (self._drafting or clock.halted) and (draft := self._drafts.get((travel, sites.tobytes()))):
            return draft()
        if len(sites) == 1:
            return Tour(sites, np.zeros(1), 0.0, "single_site", "load")
        if isinstance(travel, GraphTravel) and _may_be_cactus(travel):
            if (key := sites.tobytes()) not in self._cacti:
                self._cacti[key] = cactus_tour(travel.arcs, sites)
            if cactus := self._cacti[key]:
                legs = cactus.legs[travel.layer]
                return Tour(cactus.order, legs, float(legs.sum()), cactus.shape, cactus.shape)
        too_many = len(sites) > site_limit(travel) + 1  # a depot may join the sites
        if isinstance(travel, CoordinateTravel) or not too_many:
            with clock.paused():
                costs = Costs(travel, sites)
            if easy := easy_tour(costs):
                order, bound, case = easy
                return Tour(sites[order], costs.legs(order), bound, case, case)
        if too_many:
            return self._without_search(travel, sites)
        costs.store()
        if costs.size <= dynamic.MAX_SITES:
            order = dynamic.dynamic_tour(costs.rows(slice(None)))
            legs = costs.legs(order)
            return Tour(sites[order], legs, float(legs.sum()), "dynamic_programming", "dynamic_programming")
        return self._searched(costs, clock, goal, (travel, sites.tobytes()))

    def _searched(self, costs: Costs, clock: Clock, goal: Goal, key: tuple[Travel, bytes]) -> Tour:
        with clock.paused():  # slow to load
            from openshop.tours.stages import GeneralTour

        general = GeneralTour(costs, clock, goal, self.options.seed)
        self._drafts[key] = general.so_far
        if self._drafting:
            general.search.run(0)
            tour = general.so_far()
        elif self.options.iterations:
            tour = general.solve_repeatably(self.options.iterations, self.meanwhile)
            self.fell_short = general.fell_short
        else:
            tour = general.solve(self.options.tour == "exact", not self.prescribed, self.meanwhile)
        self._drafts[key] = lambda: tour  # lets go of the search's tables
        return tour

    def _without_search(self, travel: Travel, sites: Ints) -> Tour:
        """Beyond the limit on sites, the caller must give the tour. This adds a simple bound to it."""
        there_and_back = travel.between(sites[:1], sites)[0] + travel.between(sites, sites[:1])[:, 0]
        legs = np.empty(0) if self.prescribed else travel.round_trip(sites)
        return Tour(sites, legs, float(there_and_back.max()), "given", "farthest_site")
