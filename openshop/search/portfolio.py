"""Everything beyond the thesis: set depots, any number of machines, skipped jobs, different tours.

These are NP-hard. Each stage runs only while a gap is left: A′ from an allowed depot, staggered
starts, local search, CP-SAT. The later ones are imported when they are reached, being slow to load.
"""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

import numpy as np

from openshop.model import limits
from openshop.model.clock import Clock
from openshop.model.instance import Coordinates
from openshop.model.numeric import Ints
from openshop.model.schedule import Schedule
from openshop.model.solution import Method, Route
from openshop.network.shop import Shop
from openshop.network.stops import Stops
from openshop.proofs.depots import Depots
from openshop.thesis import two_machines
from openshop.thesis.corollaries import TourFinder
from openshop.thesis.machine_tours import MachineTours, basic_bound, machine_tours

if TYPE_CHECKING:
    from openshop.search.annealing import Annealer

_TOURED_DEPOTS = 6
_SEARCHED_DEPOTS = 100
_SEARCHED_OPERATIONS = 50_000
_EXACT_ARCS = 2_500
_EXACT_OPERATIONS = 1_000
_ROUNDS_BEFORE_EXACT = 9


class GeneralSolver:
    def __init__(self, shop: Shop, finder: TourFinder, clock: Clock, known: Schedule | None) -> None:
        self.shop, self.finder, self.clock, self.known = shop, finder, clock, known
        self.bound, self.bound_method = (known.bound, known.method.bound) if known else basic_bound(shop)
        with clock.paused():
            self.depots = Depots(shop)
        self._raise_bound(self.depots.bound(), "round_trip")

    def solve(self) -> Schedule:
        self._construct()
        searchable = Stops.affordable(self.shop) and self.shop.work.size <= _SEARCHED_OPERATIONS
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
            from openshop.search.stagger import staggered

        depot = int(self.depots.locations[position])
        journeys = (self.depots.out[:, position], self.depots.back[:, position])
        plan = staggered(self.shop, own, depot, journeys, self.finder.prescribed, self.clock.share(0.2))
        busiest = own.tours[own.finishes.argmax()]
        self._offer(depot, plan.routes(), "staggered", busiest.method if busiest else "none")

    def _improve(self) -> None:
        with self.clock.paused():
            from openshop.search.annealing import Annealer

            positions = self.depots.promising(self.best.makespan)[:_SEARCHED_DEPOTS]
            locations = np.union1d(self.depots.locations[positions], [self.best.depot])
            stops = Stops(self.shop, locations)
        annealer = Annealer(stops, locations, self.best)
        small = self._is_small()
        annealer.run(self.bound, self.clock.share(0.25), _ROUNDS_BEFORE_EXACT if small else 0)
        self._offer_record(annealer)
        if self.best.proved:
            return
        # A second search takes the other core. Whichever of the two ends first stops the other.
        if small:
            self._race_exact_model(annealer, stops, positions)
        else:
            self._race_second(annealer, Annealer(stops, locations, self.best, seed=1))
        self._offer_record(annealer)

    def _offer_record(self, annealer: "Annealer") -> None:
        self._offer(*annealer.best(), "local_search", "local_search")

    def _is_small(self) -> bool:
        counts = self.shop.needed.sum(axis=1)
        if len(self.shop.sites) == 1:
            return bool(counts.sum() <= _EXACT_OPERATIONS)
        return bool((counts**2).sum() <= _EXACT_ARCS)

    def _race_second(self, annealer: "Annealer", second: "Annealer") -> None:
        finished = threading.Event()
        with ThreadPoolExecutor(1) as pool:
            rival = pool.submit(second.run, self.bound, self.clock, done=finished.is_set)
            try:
                annealer.run(self.bound, self.clock, done=rival.done)
            finally:
                finished.set()
        rival.result()
        self._offer_record(second)

    def _race_exact_model(self, annealer: "Annealer", stops: Stops, positions: Ints) -> None:
        with self.clock.paused():
            from openshop.proofs.exact import ExactModel

        positions = positions[self.depots.bounds[positions] < self.best.makespan]
        locations = np.union1d(self.depots.locations[positions], [self.best.depot])
        model = ExactModel(stops, locations, self.best)
        with ThreadPoolExecutor(1) as pool:
            rival = pool.submit(model.solve, self.clock)
            try:
                annealer.run(self.bound, self.clock, done=rival.done)
            finally:
                while not wait([rival], 0.002).done:  # a stop that comes before the start is lost
                    model.stop()
        bound, found = rival.result()
        if found:
            self._offer(*found, "cp_sat", "cp_sat")
        self._raise_bound(min(bound, self.depots.bound(without=positions)), "cp_sat")
