import numpy as np
import pytest
from hypothesis import given
from scipy.spatial.distance import cdist

import openshop
from openshop.model.clock import Clock
from openshop.tours.ascent import Ascent
from openshop.tours.costs import Costs
from openshop.tours.relaxation import Relaxation
from openshop.tours.search import TourSearch
from tests import samples
from tests.openshop.tours.test_stages import costs, shortest

RANDOM = np.random.default_rng(0)
TOWNS = samples.town_points(8, 30, spread=2)
LANDSCAPES = {
    "towns": TOWNS,
    "two_towns": samples.town_points(2, 100, spread=2),
    "first_site_alone": np.vstack(([500, 500], TOWNS)),
    "towns_and_farms": np.vstack((TOWNS, RANDOM.uniform(0, 1000, (25, 2)))),
    "towns_in_regions": np.repeat(samples.town_points(4, 4, spread=25), 15, axis=0) + RANDOM.random((240, 2)),
    "shared_addresses": np.repeat(samples.town_points(6, 5), 8, axis=0),
}


def ascended(points):
    """The ascent's bounds, as shares of the Held–Karp bound from the programme."""
    costs = Costs.of_matrix(cdist(points, points))
    relaxation = Relaxation(TourSearch(costs))
    assert relaxation.tighten(Clock(60), lambda _: False, combs=False)
    return [bound / relaxation.bound for bound in Ascent(costs, np.arange(costs.size)).bounds(Clock(60), 2)]


@given(costs(sizes=(3, 14)))
def test_no_bound_on_the_quicker_directions_exceeds_the_optimum(costs):
    quicker = Costs.of_matrix(np.minimum(costs.matrix, costs.matrix.T))
    found = max(Ascent(quicker, np.arange(costs.size)).bounds(Clock(60), climbs=2))
    assert costs.round_up(found) <= shortest(costs) * (1 + 1e-14)


@pytest.mark.parametrize("landscape", LANDSCAPES)
def test_the_towns_give_most_of_the_bound_before_any_climb(landscape):
    plain, by_towns, *climbed = ascended(LANDSCAPES[landscape])
    assert plain < 0.9 and by_towns > 0.96
    assert 0.99 < max(climbed) < 1 + 1e-9


def test_scattered_sites_need_only_the_climbs():
    plain, *climbed = ascended(np.random.default_rng(1).random((150, 2)))
    assert len(climbed) == 2
    assert plain < 0.95 and 0.995 < max(climbed) < 1 + 1e-9


@pytest.mark.parametrize(("one_way", "options"), [(0, {}), (3, {}), (0, {"iterations": 5})])
def test_with_no_time_at_all_the_bound_counts_the_way_between_towns(one_way, options):
    """Each town's sites share one address, so the optimum is that of the towns' centres."""
    centres = samples.town_points(9, 1)
    times = np.rint(cdist(centres, centres)) + np.triu(np.full((9, 9), one_way), 1)
    optimum = openshop.solve(samples.on_matrix(times, longest=0)).makespan
    towns = np.kron(times, np.ones((34, 34)))
    solution = openshop.solve(samples.on_matrix(towns, longest=0, time_limit=0, **options))
    assert solution.method.bound == "one_tree"
    assert 0.98 * optimum < solution.lower_bound <= optimum
