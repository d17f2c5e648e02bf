"""A first general schedule: the machines join their tours at different points, in either direction."""

from itertools import pairwise

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, rotate
from openshop.problem.shop import Shop
from openshop.search.shop.orders import Orders
from openshop.thesis.machine_tours import MachineTours
from openshop.tours.cycle import Cycle, both_ways, cycle_along

_SECTORS = 16
_EFFORT = 3e7  # dispatching steps that may be spent whatever the clock says


def staggered(
    shop: Shop, own: MachineTours, depot: int, journeys: tuple[Floats, Floats], one_way: bool, clock: Clock
) -> Orders:
    """Places the machines one by one, the busiest first, each where it delays the others least.

    `journeys` has each machine's time from the depot to each job, and back.
    """
    machines, jobs = shop.work.shape
    orders, counts = np.zeros((machines, jobs), np.intp), np.zeros(machines, np.intp)
    plan = Orders(shop, depot, orders, counts, np.zeros((machines, jobs + 1)))
    affordable = max(1, int(_EFFORT / (shop.work.size * machines**2)))
    busy = [machine for machine in np.argsort(-own.finishes, kind="stable").tolist() if own.tours[machine]]
    entries = {}
    for rank, machine in enumerate(busy):
        tour = own.tours[machine]
        assert tour
        cycle = cycle_along(shop, [machine], tour.order, [tour])
        cycles = [cycle] if one_way else both_ways(shop, cycle)
        entries[machine] = _entries(cycles, journeys, rank / len(busy))

    for round_ in range(2):
        for machine in busy:
            best = plan if round_ else None
            for tried, (cycle, first) in enumerate(entries[machine]):
                if clock.expired and (round_ or tried >= min(affordable, 4)):
                    break
                candidate = _entering(plan, cycle, first, journeys)
                if best is None or candidate.cost < best.cost:
                    best = candidate
                if tried + 1 >= affordable:
                    break
            assert best
            plan = best
    return plan


def _entries(cycles: list[Cycle], journeys: tuple[Floats, Floats], phase: float) -> list[tuple[Cycle, int]]:
    """The cheapest job to join at in each sector of the tour, from the sector that is `phase` round."""
    out, back = (times[cycles[0].machines[0]] for times in journeys)
    found = []
    for cycle in cycles:
        detours = out[cycle.jobs] + back[rotate(cycle.jobs, -1)] - cycle.legs[0]
        origin = int(detours.argmin())
        detours = rotate(detours, origin)
        borders = np.unique(np.linspace(0, len(detours), _SECTORS + 1).astype(int)).tolist()
        for low, high in pairwise(borders):
            offset = low + int(detours[low:high].argmin())
            distance = (low / len(detours) - phase) % 1
            found.append((distance, cycle, (origin + offset) % len(detours)))
    return [(cycle, first) for _, cycle, first in sorted(found, key=lambda entry: entry[0])]


def _entering(plan: Orders, cycle: Cycle, first: int, journeys: tuple[Floats, Floats]) -> Orders:
    machine, count = cycle.machines[0], len(cycle.jobs)
    orders, counts, legs = plan.orders.copy(), plan.counts.copy(), plan.legs.copy()
    orders[machine, :count], counts[machine] = rotate(cycle.jobs, first), count
    legs[machine, :count] = rotate(cycle.legs[0], first)
    legs[machine, 0] = journeys[0][machine, cycle.jobs[first]]
    legs[machine, count] = journeys[1][machine, cycle.jobs[first - 1]]
    return Orders(plan.shop, plan.depot, orders, counts, legs)
