"""Each machine's own best tour, and the bound on the makespan that follows from them."""

from dataclasses import dataclass

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats
from openshop.network.travel import Travel
from openshop.problem.shop import Shop
from openshop.thesis.corollaries import TourFinder
from openshop.tours.tour import Goal, Tour


@dataclass(eq=False)
class MachineTours:
    tours: list[Tour | None]  # None for a machine without jobs
    finishes: Floats  # when each would be home on its own tour, if it never waited
    bound: float
    bound_method: str


def basic_bound(shop: Shop) -> tuple[float, str]:
    return max((float(shop.loads.max()), "load"), (float(shop.job_lengths.max()), "longest_job"))


def machine_tours(
    shop: Shop, finder: TourFinder, depot: int | None, clock: Clock, floor: float = 0
) -> MachineTours:
    """No machine can finish before its load plus the bound on its own tour.

    The bound holds for `depot` or, with None, for every depot. `floor` is a bound that is known already.
    """
    groups: dict[tuple[Travel, bytes], list[int]] = {}
    for machine in np.argsort(-shop.loads, kind="stable").tolist():
        sites = shop.sites_of(shop.needed[machine])
        if sites.size:
            sites = sites if depot is None else np.union1d(sites, [depot])
            groups.setdefault((shop.travel[machine], sites.tobytes()), []).append(machine)

    result = MachineTours([None] * shop.machines, np.zeros(shop.machines), *basic_bound(shop))
    for done, ((travel, packed), machines) in enumerate(groups.items()):
        # The busiest come first; a machine that ends below their bound needs no proof.
        goal = Goal(shop.loads[machines], shop.instance.travel_factors[machines], max(floor, result.bound))
        share = clock.share(1 / min(len(groups) - done, 3))
        tour = finder.find(travel, np.frombuffer(packed, np.intp), share, goal)
        for machine in machines:
            result.tours[machine] = tour
        result.finishes[machines] = goal.loads + goal.factors * tour.length
        if (bound := float((goal.loads + goal.factors * tour.bound).max())) > result.bound:
            result.bound, result.bound_method = bound, tour.bound_method
    return result
