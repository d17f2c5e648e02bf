"""The open shop beyond the thesis: set depots, any number of machines, skipped jobs, different tours.

These are NP-hard. Each stage runs only while a gap is left: A′ from an allowed depot, staggered
starts, the general search and its proof. The later ones load slowly, so only when they are reached.
"""

import numpy as np

from openshop.model import limits
from openshop.model.clock import Clock
from openshop.model.instance import Coordinates
from openshop.model.schedule import Schedule
from openshop.model.solution import Method, Route
from openshop.model.watch import Figures
from openshop.problem.day import Day, Plan, Step
from openshop.problem.shop import Shop
from openshop.proofs.depots import Depots
from openshop.proofs.prover import Prover
from openshop.search.timetable import timed_routes
from openshop.thesis import two_machines
from openshop.thesis.corollaries import TourFinder
from openshop.thesis.machine_tours import MachineTours, basic_bound, machine_tours

_TOURED_DEPOTS = 6
_SEARCHED_DEPOTS = 100
_SEARCHED_OPERATIONS = 50_000
_SEARCHED_TIMES = 10_000_000


class OpenShopSolver:
    def __init__(self, shop: Shop, finder: TourFinder, clock: Clock, known: Schedule | None) -> None:
        self.shop, self.finder, self.clock, self.known = shop, finder, clock, known
        self.bound, self.bound_method = (known.bound, known.method.bound) if known else basic_bound(shop)
        with clock.paused():
            self.depots = Depots(shop)
        self._raise_bound(self.depots.bound(), "round_trip")

    def solve(self) -> Schedule:
        self.clock.show(lambda: Figures(0, self.known.makespan, self.bound) if self.known else None)
        self._construct()
        shop = self.shop
        searchable = (
            len(shop.layers) * len(shop.sites) ** 2 <= _SEARCHED_TIMES
            and shop.work.size <= _SEARCHED_OPERATIONS
        )
        if searchable and not (self.best.proved or self.finder.prescribed or self.clock.expired):
            self._improve()
        return self.best

    @property
    def best(self) -> Schedule:
        assert self.known
        return self.known.bounded(self.bound, self.bound_method)

    def _raise_bound(self, bound: float, method: str) -> None:
        if bound > self.bound:
            self.bound, self.bound_method = bound, method
        self.depots.raise_all(self.bound)

    def _offer(self, depot: int, routes: list[Route], method: str, tour_method: str) -> None:
        self._consider(Schedule(routes, depot, 0, Method(method, tour_method, "load")))

    def _consider(self, schedule: Schedule | None) -> None:
        if schedule and (self.known is None or schedule.makespan < self.known.makespan * (1 - 1e-14)):
            self.known = schedule

    def _construct(self) -> None:
        shop, depots = self.shop, self.depots
        touring = self.clock.share(0.9 if shop.instance.options.tour == "exact" else 0.5)
        # A line or a convex curve of very many sites is easy only without the depot beside it.
        huge = isinstance(shop.instance.network, Coordinates) and len(shop.sites) > limits.COORDINATE_SITES
        own = None
        if shop.instance.network is None or len(shop.depots) > 1 or huge:
            own = machine_tours(shop, self.finder, None, touring.share(0.6), self.bound)
            self._raise_bound(own.bound, own.bound_method)
            self._try_a_prime(own)

        tried: list[int] = []
        while len(tried) < _TOURED_DEPOTS and not (self.known and self.best.proved):
            promising = depots.promising(self.known.makespan if self.known else np.inf).tolist()
            position = next((k for k in promising if k not in tried), None)
            if position is None or (tried and touring.expired):
                return
            tried.append(position)
            tours = own
            if tours is None or (shop.instance.depots is not None and not huge):
                depot = int(depots.locations[position]) if shop.instance.network else None
                share = touring if len(depots.locations) == 1 else touring.share(0.5)
                tours = machine_tours(shop, self.finder, depot, share, depots.bounds[position])
                depots.bounds[position] = max(depots.bounds[position], tours.bound)
                self._raise_bound(depots.bound(), tours.bound_method)
                self._try_a_prime(tours)
            if not (self.known and self.best.proved):
                self._stagger(tours, position)

    def _try_a_prime(self, own: MachineTours) -> None:
        if self.shop.machines == 2 and self.shop.needed.all() and self.shop.instance.depots is not None:
            self._consider(two_machines.from_allowed_depot(self.shop, own, self.finder.prescribed))

    def _stagger(self, own: MachineTours, position: int) -> None:
        with self.clock.paused():
            from openshop.search.shop.stagger import staggered

        depot = int(self.depots.locations[position])
        journeys = (self.depots.out[:, position], self.depots.back[:, position])
        plan = staggered(self.shop, own, depot, journeys, self.finder.prescribed, self.clock.share(0.2))
        busiest = own.tours[own.finishes.argmax()]
        self._offer(depot, plan.routes(), "staggered", busiest.method if busiest else "none")

    def _improve(self) -> None:
        shop, best = self.shop, self.best
        positions = self.depots.promising(best.makespan)[:_SEARCHED_DEPOTS]
        with self.clock.paused():  # shortest paths, and loading the compiled search
            from openshop.search.portfolio import Portfolio

            day = Day(shop.instance, shop.travel, np.union1d(self.depots.locations[positions], [best.depot]))
            _ = day.times
        prover = Prover(day)
        prover.raise_bound(self.bound, self.bound_method)
        portfolio = Portfolio(prover)
        portfolio.start(_as_plan(day, best), self.clock)
        elsewhere = self.depots.bound(without=positions)  # the search's bound is for its own depots
        self.clock.show(lambda: portfolio.figures()._replace(bound=min(prover.bound, elsewhere)))
        portfolio.run(self.clock)
        plan = portfolio.searcher.plan()
        depot = best.depot if plan.depot < 0 else int(day.locations[plan.depot])
        self._offer(depot, timed_routes(day, plan), portfolio.plan_method, portfolio.plan_method)
        self._raise_bound(min(prover.bound, elsewhere), prover.bound_method)


def _as_plan(day: Day, schedule: Schedule) -> Plan:
    steps = []
    for machine, route in enumerate(schedule.routes):
        own = np.flatnonzero(day.skill == machine)
        operations = own[np.searchsorted(day.job[own], route.jobs)].tolist()
        steps += [
            Step(k, machine, 0, start) for k, start in zip(operations, route.start.tolist(), strict=True)
        ]
    return Plan(steps, int(day.stops_at(np.array(schedule.depot))) if day.depots.size else -1)
