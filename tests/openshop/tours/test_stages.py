"""Bounds, branch and cut and Christofides, on tours just large enough for the programme to matter."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from openshop.model.clock import Clock
from openshop.network.matrix import MatrixTravel
from openshop.tours import bounds
from openshop.tours.christofides import christofides
from openshop.tours.costs import Costs
from openshop.tours.dynamic import dynamic_tour
from openshop.tours.relaxation import Relaxation
from openshop.tours.search import TourSearch
from tests import oracle, samples

DRESSINGS = {
    "integers": lambda times, random: np.rint(times),
    "floats": lambda times, random: times,
    "tiny": lambda times, random: times * 1e-12,
    "decimals": lambda times, random: np.round(times, 1),
    "zeros_and_ties": lambda times, random: times // 40,
    "huge": lambda times, random: np.rint(times * 1e11),
    "towns": lambda times, random: (
        times + 3000 * (np.arange(len(times)) % 4 != np.arange(len(times))[:, None] % 4)
    ),
    "far_site": lambda times, random: times + 2147483647 * (np.arange(len(times)) == 3),
}


@st.composite
def costs(draw, sizes=(13, 15), symmetric=None):
    random, size = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(*sizes))
    times = samples.road_times(size, random) + random.random((size, size))
    if draw(st.booleans()):
        times = random.uniform(50, 100, (size, size))
    times = DRESSINGS[draw(st.sampled_from(list(DRESSINGS)))](times, random)
    if symmetric or draw(st.booleans()):
        times = np.maximum(times, times.T)
    np.fill_diagonal(times, 0)
    return Costs(MatrixTravel(times), np.arange(size))


def shortest(costs):
    return costs.length(dynamic_tour(costs.matrix))


@given(costs(sizes=(2, 7)))
def test_the_dynamic_programme_equals_trying_every_tour(costs):
    assert shortest(costs) == pytest.approx(oracle.shortest_tour(costs.matrix, range(costs.size)), rel=1e-14)


@given(costs())
def test_no_simple_bound_exceeds_the_optimum(costs):
    found = [bounds.farthest_site_bound(costs), bounds.assignment_bound(costs)]
    assert costs.round_up(max(found)) <= shortest(costs) * (1 + 1e-14)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("scale", [0, 5e-324, 1e-310])
def test_the_programme_takes_times_at_and_next_to_zero(scale):
    times = np.random.default_rng(0).integers(1, 100, (14, 14)) * float(scale)
    np.fill_diagonal(times, 0)
    costs, reported = Costs(MatrixTravel(times), np.arange(14)), []
    Relaxation(TourSearch(costs)).tighten(Clock(5), reported.append, combs=False)
    assert 0 <= max(reported) <= shortest(costs)


@given(costs(sizes=(4, 14), symmetric=True))
def test_christofides_is_within_half_of_its_own_bound(costs):
    order, bound = christofides(costs)
    assert sorted(order) == list(range(costs.size))
    assert bound <= shortest(costs)
    assert costs.length(order) <= 1.5 * bound * (1 + 1e-12)


def hairpin(size):
    """Nearly a line, so that the spanning tree is only half of the tour."""
    return np.column_stack((np.arange(size), np.random.default_rng(0).random(size) * 3))


@pytest.mark.parametrize("points", [hairpin(400), np.random.default_rng(0).random((1500, 2)), hairpin(3500)])
def test_the_gap_is_at_most_a_half_with_no_time_at_all(points):
    assert openshop.solve(samples.on_points(points, longest=0, time_limit=0)).gap <= 0.5


def test_christofides_is_used_when_named_and_refused_on_one_way_roads():
    instance = samples.scattered(40, longest=0, tour="christofides")
    named, best = openshop.solve(instance), openshop.solve({**instance, "options": {"time_limit": 60}})
    assert named.method.tour == "christofides"
    assert named.lower_bound <= best.makespan < named.makespan <= 1.5 * named.lower_bound
    with pytest.raises(openshop.InvalidInput, match="both directions"):
        openshop.solve(samples.on_matrix(samples.road_times(9), tour="christofides"))


@pytest.mark.parametrize("tour", ["auto", "exact"])
def test_fifty_road_sites_are_proved(tour):
    instance = samples.on_matrix(samples.road_times(50), tour=tour, time_limit=60)
    solution = openshop.solve(instance).to_dict()
    oracle.assert_sound(instance, solution)
    assert solution["status"] == "optimal"


def test_running_out_of_time_is_feasible_not_an_error():
    solution = openshop.solve(
        samples.on_matrix(samples.road_times(300), longest=0, tour="exact", time_limit=0)
    )
    assert solution.status == "feasible"
    assert solution.method.bound == "assignment"


def test_one_far_site_does_not_flatten_the_search():
    points = np.random.default_rng(0).random((60, 2))
    near = openshop.solve(samples.on_points(points, longest=0, time_limit=60)).makespan
    points = np.vstack((points, [1e7, 0]))
    search = TourSearch(Costs(MatrixTravel(np.linalg.norm(points[:, None] - points, axis=2)), np.arange(61)))
    search.run(0.1)
    assert search.length - 2e7 < 1.1 * near


def plan_of(solution):
    return [route["steps"] for route in solution.to_dict()["routes"]]


@pytest.mark.parametrize(
    "times", [samples.road_times(90), np.minimum(samples.road_times(90), samples.road_times(90).T)]
)
def test_a_seed_and_iterations_repeat_the_plan_whatever_the_proof_finds(times):
    def solved(seed, seconds, watch=None):
        return openshop.solve(samples.on_matrix(times, iterations=1, seed=seed, time_limit=seconds), watch)

    first = solved(1, 60)
    assert first.warnings == []
    assert plan_of(first) == plan_of(solved(1, 30, openshop.Watch())) != plan_of(solved(2, 60))
    assert "may not repeat" in solved(1, 0).warnings[0]


def test_too_few_iterations_still_keep_the_guarantee():
    random = np.random.default_rng(0)
    angles = 6.283 * random.random(150)
    ring = np.column_stack((np.cos(angles), np.sin(angles))) * (1000 + 60 * random.random((150, 1)))
    solution = openshop.solve(samples.on_points(ring, longest=0, iterations=1, time_limit=60))
    assert (solution.method.tour, solution.warnings) == ("christofides", [])
    assert solution.gap <= 0.5


def test_reduced_costs_on_symmetric_times_hold_both_ways():
    times = np.minimum(samples.road_times(30), samples.road_times(30).T)
    relaxation = Relaxation(TourSearch(Costs(MatrixTravel(times), np.arange(30))))
    relaxation.tighten(Clock(60), lambda bound: False, combs=False)
    assert np.array_equal(np.isinf(relaxation.reduced_costs()), np.eye(30, dtype=bool))


def test_iterations_are_refused_where_they_would_repeat_nothing():
    with pytest.raises(openshop.InvalidInput, match="/options/iterations"):
        openshop.solve(samples.on_matrix(samples.road_times(20), iterations=5) | {"depot": 0})
