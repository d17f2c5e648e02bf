"""Local search for the general problem: rounds of simulated annealing, each from the best so far."""

import time
from collections.abc import Callable

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import PROOF_TOLERANCE, Ints
from openshop.model.schedule import Schedule
from openshop.model.solution import Route
from openshop.network.stops import Stops
from openshop.search import kernels
from openshop.search.plan import Plan, padded

_NEAR_JOBS = 8
_TEMPERATURES = 12  # per round
_SLICE_SECONDS = 0.01  # between looks at the clock


class Annealer:
    def __init__(self, stops: Stops, depots: Ints, start: Schedule, seed: int = 0) -> None:
        shop = self.shop = stops.shop
        self.stops, self._random = stops, np.random.default_rng(seed)
        self._counts = shop.needed.sum(axis=1)
        factors = shop.instance.travel_factors
        self._problem = (self._counts, shop.work, stops.times, stops.layers, factors, stops.of_job)
        self._problem += (stops.at(depots), _near_jobs(stops))  # type: ignore[assignment]
        self._orders = np.array([padded([route.jobs for route in start.routes], shop.work.shape[1])] * 2)
        self._patience = np.zeros(self._orders.shape)
        self._depot = stops.at(np.array([start.depot] * 2))
        self._typical = sum(route.work + route.travel for route in start.routes) / self._counts.sum()
        self._round_moves = 20 * int(self._counts.sum())
        self._moves_per_slice = 10
        self.record = np.inf
        self._anneal(0, 0, 0)

    def run(
        self, bound: float, clock: Clock, rounds: float = np.inf, done: Callable[[], bool] = bool
    ) -> None:
        """Until the bound is reached, the time or the rounds are used up, or `done` says so."""
        target = bound * (1 + PROOF_TOLERANCE) if not float(bound).is_integer() else bound
        while rounds > 0:
            rounds -= 1
            for state in (self._orders, self._patience, self._depot):
                state[0] = state[1]
            # Nobody knows the right heat: too much wrecks good tours, too little stays put.
            heat = min(self._typical, 4 * (self.record - bound)) * 10 ** self._random.uniform(-1.8, -0.4)
            affordable = self._moves_per_slice * clock.left / _SLICE_SECONDS / 2
            moves = min(self._round_moves, max(affordable, self._round_moves / 50)) / _TEMPERATURES
            for temperature in np.geomspace(1, 0.08, _TEMPERATURES) * heat:
                left = int(moves) + 1
                while left > 0:
                    if self.record <= target or clock.expired or done():
                        return
                    left -= self._anneal(target, temperature, min(left, self._moves_per_slice))
            self._round_moves = min(int(1.5 * self._round_moves), 10_000 * int(self._counts.sum()))

    def _anneal(self, target: float, temperature: float, moves: int) -> int:
        began, seed = time.perf_counter(), self._random.integers(2**31)
        state = (self._orders, self._patience, self._depot, self.record)
        self.record = kernels.anneal(*state, *self._problem, target, temperature, moves, seed)
        rate = moves / (time.perf_counter() - began)
        self._moves_per_slice = max(10, min(int(rate * _SLICE_SECONDS), 4 * self._moves_per_slice))
        return moves

    def best(self) -> tuple[int, list[Route]]:
        """The depot and the routes of the record."""
        orders, depot = self._orders[1].copy(), int(self.stops.locations[self._depot[1]])
        legs = np.zeros((len(orders), orders.shape[1] + 1))
        for machine, count in enumerate(self._counts):
            legs[machine, : count + 1] = self.stops.legs(machine, depot, orders[machine, :count])
        return depot, Plan(self.shop, depot, orders, self._counts, legs, self._patience[1]).routes()


def _near_jobs(stops: Stops) -> Ints:
    """For each job, a job at each of the nearest sites, its own included."""
    sites = np.unique(stops.of_job)
    apart = stops.times[0][np.ix_(sites, sites)]
    count = min(_NEAR_JOBS, len(sites))
    nearest = sites[np.argpartition(apart + apart.T, count - 1, axis=1)[:, :count]]
    wanted = nearest[np.searchsorted(sites, stops.of_job)]
    by_stop = np.argsort(stops.of_job, kind="stable")
    sizes = np.bincount(stops.of_job)
    firsts = np.cumsum(sizes) - sizes
    # Where a site has several jobs, different jobs point at different ones.
    return by_stop[firsts[wanted] + np.random.default_rng(0).integers(sizes[wanted])]
