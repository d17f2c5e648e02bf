"""The thesis's case: two machines on one tour, scheduled by A′."""

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import OPTIMAL_TOLERANCE, Floats, Ints, is_integral, reaches
from openshop.model.schedule import Schedule
from openshop.model.solution import Method
from openshop.model.watch import Figures
from openshop.problem.shop import Shop
from openshop.thesis import common_tour
from openshop.thesis.a_prime import best_diagonal, diagonal_makespans, diagonal_routes
from openshop.thesis.corollaries import TourFinder
from openshop.thesis.machine_tours import MachineTours, machine_tours
from openshop.tours.cycle import Cycle, both_ways, cycle_along

_BOTH = [0, 1]


def with_free_depot(shop: Shop, finder: TourFinder, clock: Clock) -> Schedule:
    """A′ on the best tour that is found.

    The schedule is optimal if that tour is optimal for both machines (Theorem 2). If it is within a factor
    of each machine's best tour, the makespan is within that factor of the optimum (Theorem 3).
    """
    unrelated = len(shop.layers) > 1
    own = machine_tours(shop, finder, None, clock.share(0.6) if unrelated else clock)
    cycle, tour_method = _best_cycle(shop, own)
    if unrelated and not finder.prescribed and len(shop.sites) <= common_tour.MAX_SITES:
        enough = max(own.bound, *own.finishes)
        if not reaches(_makespan(shop, cycle), enough):
            cycle, tour_method = _common_cycle(shop, own, enough, clock), "common"

    work = shop.work.take(cycle.jobs, axis=1)
    diagonal, leader = best_diagonal(work, cycle.legs)
    return _schedule(
        shop, cycle, diagonal, leader, own.bound, Method("a_prime", tour_method, own.bound_method)
    )


def from_allowed_depot(shop: Shop, own: MachineTours, prescribed: bool) -> Schedule | None:
    """The best A′ schedule whose diagonal job is at an allowed depot, if any. Its bound is left at 0."""
    allowed = np.isin(shop.places, shop.depots)
    if not allowed.any():
        return None
    forward, tour_method = _best_cycle(shop, own)
    choices = []
    for cycle in [forward] if prescribed else both_ways(shop, forward):
        for leader, makespans in enumerate(_diagonal_makespans(shop, cycle)):
            diagonal = int(np.where(allowed[cycle.jobs], makespans, np.inf).argmin())
            choices.append((makespans[diagonal], cycle, diagonal, leader))
    _, cycle, diagonal, leader = min(choices, key=lambda choice: choice[0])
    return _schedule(shop, cycle, diagonal, leader, 0, Method("a_prime", tour_method, "load"))


def depot_options(shop: Shop, cycle: Cycle, makespan: float) -> Ints:
    """The allowed depots at which A′ reaches `makespan` on this tour, driven either way round. O(n)."""
    good = np.zeros(len(shop.instance.location_ids), bool)
    for way in both_ways(shop, cycle):
        best = np.minimum(*_diagonal_makespans(shop, way))
        slack = 0 if is_integral(best) and float(makespan).is_integer() else OPTIMAL_TOLERANCE * makespan
        good[shop.places[way.jobs[best <= makespan + slack]]] = True
    return shop.depots[good[shop.depots]]


def _diagonal_makespans(shop: Shop, cycle: Cycle) -> list[Floats]:
    work = shop.work.take(cycle.jobs, axis=1)
    return [diagonal_makespans(work, cycle.legs, leader) for leader in _BOTH]


def _schedule(shop: Shop, cycle: Cycle, diagonal: int, leader: int, bound: float, method: Method) -> Schedule:
    routes = diagonal_routes(cycle.jobs, shop.work.take(cycle.jobs, axis=1), cycle.legs, diagonal, leader)
    options = None
    if shop.instance.options.depot_options:
        options = depot_options(shop, cycle, max(route.finish for route in routes))
    return Schedule(routes, int(shop.places[cycle.jobs[diagonal]]), bound, method, options)


def _makespan(shop: Shop, cycle: Cycle) -> float:
    return float((shop.loads + cycle.legs.sum(axis=1)).max())


def _best_cycle(shop: Shop, own: MachineTours) -> tuple[Cycle, str]:
    """The better of the two machines' own tours, driven by both."""
    first, second = own.tours
    assert first and second
    tours = [first] if np.array_equal(first.order, second.order) else [first, second]
    cycles = [(cycle_along(shop, _BOTH, tour.order, own.tours), tour.method) for tour in tours]
    return min(cycles, key=lambda pair: _makespan(shop, pair[0]))


def _common_cycle(shop: Shop, own: MachineTours, enough: float, clock: Clock) -> Cycle:
    sites, factors = shop.sites, shop.instance.travel_factors
    times = np.array(
        [factor * travel.among(sites) for factor, travel in zip(factors, shop.travel, strict=True)]
    )
    starts = [np.searchsorted(sites, tour.order) for tour in own.tours if tour]
    ends: list[float] = []
    clock.show(lambda: Figures(0, max(min(ends), own.bound), own.bound) if ends else None)
    order = common_tour.common_tour(
        shop.travel[0], sites, times, shop.loads, starts, enough, clock, ends.append
    )
    return cycle_along(shop, _BOTH, sites[order], own.tours)
