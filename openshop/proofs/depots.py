"""The depots worth looking at, and a lower bound for each.

A free depot can be any location. One without a job may be the best, such as the middle of a star.
"""

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.problem.shop import Shop

_ENTRIES = 3_000_000  # depots × operations
_MANY_SITES = 2_000
_PROBED_SITES = 4


class Depots:
    """`out` and `back` are (machines, depots, jobs): the time to a job, and home from it."""

    def __init__(self, shop: Shop) -> None:
        self.locations, self._unexamined = _candidates(shop)
        self.out, self.back = _journeys(shop, self.locations)
        self.bounds = np.maximum(self._job_bounds(shop), self._machine_bounds(shop))
        # Among equals, a central depot keeps the detours of a staggered start short.
        self._remoteness = (self.out + self.back).sum(axis=(0, 2))

    def bound(self, without: Ints | None = None) -> float:
        """No schedule is shorter from any allowed depot, those at the positions `without` aside."""
        bounds = self.bounds if without is None else np.delete(self.bounds, without)
        return float(bounds.min(initial=self._unexamined))

    def raise_all(self, bound: float) -> None:
        self.bounds = np.maximum(self.bounds, bound)
        self._unexamined = max(self._unexamined, bound)

    def promising(self, makespan: float) -> Ints:
        """The positions of the depots that could beat `makespan`, likeliest first."""
        order = np.lexsort((self._remoteness, self.bounds))
        return order[self.bounds[order] < makespan]

    def _machine_bounds(self, shop: Shop) -> Floats:
        return (shop.loads[:, None] + (self.out + self.back).max(axis=2)).max(axis=0)

    def _job_bounds(self, shop: Shop) -> Floats:
        """One machine reaches a job first; another, if the job has two, leaves it last."""
        idle = ~shop.needed[:, None, :]
        out, back = np.where(idle, np.inf, self.out), np.where(idle, np.inf, self.back)
        trips = (out + back).min(axis=0)
        if shop.machines > 1:
            quickest, second = np.partition(back, 1, axis=0)[:2]
            by_two = (out + np.where(back == quickest, second, quickest)).min(axis=0)
            trips = np.where(shop.needed.sum(axis=0) > 1, by_two, trips)
        return np.where(shop.needed.any(axis=0), shop.job_lengths + trips, 0).max(axis=1)


def _candidates(shop: Shop) -> tuple[Ints, float]:
    """As many allowed depots as can be afforded, and a bound that holds for all the others."""
    if shop.instance.network is None:
        return np.array([0]), np.inf
    allowed = shop.depots
    room = 4 if len(shop.sites) > _MANY_SITES else max(2, _ENTRIES // shop.work.size)
    if len(allowed) <= room:
        return allowed, np.inf
    bounds = np.zeros(len(allowed))
    for machine, travel in enumerate(shop.travel):
        sites = shop.sites_of(shop.needed[machine])
        for site in sites[:: len(sites) // _PROBED_SITES + 1, None]:
            trips = travel.between(allowed, site)[:, 0] + travel.between(site, allowed)[0]
            bounds = np.maximum(bounds, shop.loads[machine] + shop.instance.travel_factors[machine] * trips)
    central = np.argsort(bounds, kind="stable")
    # A depot with a job costs no detour, so those get half of the places.
    with_jobs = central[np.isin(allowed[central], shop.sites)][: room // 2]
    chosen = np.union1d(with_jobs, central[: room - len(with_jobs)])
    return allowed[chosen], float(np.delete(bounds, chosen).min())


def _journeys(shop: Shop, depots: Ints) -> tuple[Floats, Floats]:
    """Zero for a job that the machine skips."""
    out, back = np.zeros((2, shop.machines, len(depots), shop.work.shape[1]))
    for travel, machines in shop.layers.items():
        sites = shop.sites_of(np.logical_or.reduce(shop.needed[machines]))
        there = travel.between(depots, sites)
        home = there if travel.symmetric else travel.between(sites, depots).T
        for machine in machines:
            jobs = np.flatnonzero(shop.needed[machine])
            columns = np.searchsorted(sites, shop.places[jobs])
            out[machine][:, jobs] = shop.instance.travel_factors[machine] * there[:, columns]
            back[machine][:, jobs] = shop.instance.travel_factors[machine] * home[:, columns]
    return out, back
