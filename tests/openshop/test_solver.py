import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from tests import oracle, samples
from tests.strategies import instances

pytestmark = pytest.mark.takes(10)


def solved(instance):
    solution = openshop.solve(instance).to_dict()
    oracle.assert_sound(instance, solution)
    return solution


@given(instances())
def test_two_machines_with_a_free_depot_reach_the_thesis_bound(instance):
    solution = solved(instance)
    assert solution["status"] == "optimal"
    assert solution["makespan"] == oracle.near(oracle.thesis_bound(instance))


@given(instances(max_jobs=4))
def test_the_thesis_bound_is_the_optimum_of_all_schedules(instance):
    assert solved(instance)["makespan"] == oracle.near(oracle.optimum(instance))


@given(instances(kinds=["graph", "matrix", "cactus"], unrelated=True))
def test_paths_follow_real_roads_and_take_the_stated_time(instance):
    instance.pop("machines", None)
    solution = solved({**instance, "options": {"paths": True, "algorithm": "a_prime"}})
    for machine, route in enumerate(solution["routes"]):
        direct = oracle.direct_times(instance, machine)[1]
        here, now = solution["depot"], 0
        home = {"location": here, "via": route["return_via"], "arrival": route["finish"], "end": 0}
        for step in [*route["steps"], home]:
            path = [str(place) for place in (here, *step["via"], step["location"])]
            time = sum(direct[leg] for leg in pairwise(path) if leg[0] != leg[1])
            assert step["arrival"] == oracle.near(now + time)
            here, now = step["location"], step["end"]


@given(instances(kinds=["graph", "matrix", "plane"]), st.randoms())
def test_a_given_tour_is_followed_and_is_no_bound(instance, random):
    tour = list(dict.fromkeys(job["location"] for job in instance["jobs"]))
    random.shuffle(tour)
    solution = solved({**instance, "options": {"tour": tour}})
    assert solution["lower_bound"] == oracle.near(oracle.thesis_bound(instance))
    assert solution["method"]["tour"] == "given"
    for route in solution["routes"]:
        visited = list(dict.fromkeys(step["location"] for step in route["steps"]))
        assert visited == tour[tour.index(visited[0]) :] + tour[: tour.index(visited[0])]


def test_integers_come_out_as_integers():
    solution = solved(samples.two_sites())
    assert (solution["makespan"], solution["lower_bound"], solution["gap"]) == (91, 91, 0)
    times = [step[key] for route in solution["routes"] for step in route["steps"] for key in ("start", "end")]
    assert {type(time) for time in [*times, solution["makespan"]]} == {int}


def test_decimals_come_out_without_the_noise_of_summing():
    assert solved({"jobs": [{"durations": [0.1, 0]}, {"durations": [0.2, 0]}]})["makespan"] == 0.3


def test_a_gap_of_one_in_a_huge_integer_makespan_is_not_called_optimal():
    instance = samples.on_matrix([[0, 1, 2], [2, 0, 1], [1, 2, 0]], tour=[0, 2, 1])
    instance["jobs"][0]["durations"] = [10**14, 0]
    solution = solved(instance)
    assert (solution["status"], solution["makespan"] - solution["lower_bound"]) == ("feasible", 3)


def test_start_time_adds_clock_times_in_its_own_offset():
    solution = solved(samples.two_sites(time_unit="minutes", start_time="2027-03-01T23:00:00+01:00"))
    repair = solution["routes"][1]
    assert repair["finish_at"] == "2027-03-02T00:31:00+01:00"
    assert repair["steps"][0]["start_at"] == "2027-03-01T23:00:00+01:00"
    assert {"arrival_at", "end_at"} < repair["steps"][1].keys()


def test_clock_times_keep_fractions_of_a_second():
    instance = {"jobs": [{"durations": [1.25, 0]}], "time_unit": "seconds", "start_time": "2027-03-01T08:00Z"}
    assert solved(instance)["routes"][0]["finish_at"] == "2027-03-01T08:00:01.250+00:00"


def test_one_long_job_is_proved_without_bounding_the_tour():
    instance = samples.scattered(600, time_limit=600)
    instance["jobs"][7]["durations"] = [10**6, 10**6]
    solution = openshop.solve(instance)
    assert (solution.status, solution.makespan, solution.method.bound) == (
        "optimal",
        2 * 10**6,
        "longest_job",
    )


def test_a_prime_needs_no_cp_sat_and_numba_only_for_a_searched_tour():
    script = (
        "import sys, openshop; from tests import samples;"
        "openshop.solve(samples.ring(300)), openshop.solve(samples.scattered(10));"
        "assert 'numba' not in sys.modules; openshop.solve(samples.scattered(30));"
        "assert not {'ortools', 'flask', 'redis'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"options": {"algorithm": "soper"}}, "/options/algorithm", "without a network"),
        ({"options": {"algorithm": "a_prime"}, "depot": "A"}, "/options/algorithm", "chooses the depot"),
        ({"options": {"tour": ["A"]}}, "/options/tour", "leaves out location 'B'"),
        ({"options": {"tour": "christofides"}, "network": None}, "/options/tour", "no tour"),
        ({"time_unit": "hours", "start_time": "9999-12-30T00:00:00Z"}, "/start_time", "year 9999"),
    ],
)
def test_a_request_that_does_not_fit_is_refused_with_the_reason(changes, pointer, words):
    with pytest.raises(openshop.InvalidInput, match=words) as caught:
        openshop.solve(samples.two_sites(**changes))
    assert caught.value.errors[0].pointer == pointer


def test_times_that_doubles_cannot_sum_exactly_are_refused():
    with pytest.raises(openshop.LimitExceeded, match="add up"):
        openshop.solve({"jobs": [{"durations": [10**15, 1]}] * 10})


def test_too_many_sites_are_refused_unless_their_order_is_given():
    instance = samples.scattered(20_010)
    with pytest.raises(openshop.LimitExceeded, match="20,010 locations"):
        openshop.solve(instance)
    solution = openshop.solve({**instance, "options": {"tour": list(range(20_010))}})
    assert solution.status == "feasible"
    assert solution.lower_bound > np.sum([job["durations"] for job in instance["jobs"]], axis=0).max()
