import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from openshop.thesis.a_prime import diagonal_makespans
from tests import oracle
from tests.strategies import instances, rows, small

tours = st.integers(1, 9).flatmap(lambda n: st.tuples(*[rows(rows(small, 2), n)] * 2))


def simulate(durations, legs, diagonal, leader):
    """The early schedule S(π), step by step."""
    count, other = len(durations), 1 - leader
    ahead, behind = 0, durations[diagonal][leader]
    for job in ((diagonal + k) % count for k in range(1, count)):
        ahead += legs[job][other] + durations[job][other]
        behind = max(behind + legs[job][leader], ahead) + durations[job][leader]
    ahead = max(ahead + legs[diagonal][other], durations[diagonal][leader]) + durations[diagonal][other]
    return max(ahead, behind + legs[diagonal][leader])


@given(tours)
def test_any_tour_gives_exactly_load_plus_tour_or_the_longest_job(tour):
    durations, legs = map(np.array, tour)
    first, second = openshop.a_prime(durations, legs)
    expected = max(*(durations + legs).sum(axis=0), *durations.sum(axis=1))
    assert max(first.finish, second.finish) == expected
    spans = [
        dict(zip(route.jobs, zip(route.start, route.end, strict=True), strict=True))
        for route in (first, second)
    ]
    for job in range(len(durations)):
        assert spans[0][job][1] <= spans[1][job][0] or spans[1][job][1] <= spans[0][job][0]


@given(tours, st.integers(0, 1))
def test_every_rotation_is_priced_as_simulated(tour, leader):
    priced = diagonal_makespans(*(np.array(part, float).T for part in tour), leader)
    assert priced.tolist() == [simulate(*tour, diagonal, leader) for diagonal in range(len(tour[0]))]


@given(instances(kinds=["graph", "matrix", "cactus", "plane"]))
def test_depot_options_are_the_rotations_that_are_as_good(instance):
    solution = openshop.solve(
        {**instance, "options": {"depot_options": True, "algorithm": "a_prime"}}
    ).to_dict()
    times = [oracle.quickest_times(instance, machine) for machine in range(2)]
    forward = [instance["jobs"][step["job"]] for step in solution["routes"][0]["steps"]]
    as_good, within_rounding = set(), set()
    for jobs in (forward, forward[::-1]):
        places = [str(job["location"]) for job in jobs]
        legs = [[own[places[k - 1], places[k]] for own in times] for k in range(len(jobs))]
        for diagonal, job in enumerate(jobs):
            best = min(
                simulate([job["durations"] for job in jobs], legs, diagonal, leader) for leader in (0, 1)
            )
            if best <= solution["makespan"]:
                as_good.add(job["location"])
            if oracle.at_most(best, solution["makespan"]):
                within_rounding.add(job["location"])
    assert as_good <= set(solution["depot_options"]) <= within_rounding


def test_a_depot_that_costs_one_more_in_billions_is_no_option():
    durations = [("A", [1, 1]), ("A", [1, 2**31]), ("B", [0, 0])]
    jobs = [{"location": location, "durations": pair} for location, pair in durations]
    network = {"type": "graph", "edges": [{"from": "A", "to": "B", "time": 0}]}
    instance = {"jobs": jobs, "network": network}
    assert simulate([pair for _, pair in durations], [[0, 0]] * 3, 2, 1) == 2**31 + 2
    solution = openshop.solve({**instance, "options": {"depot_options": True}})
    assert (solution.makespan, solution.depot_options) == (2**31 + 1, ["A"])


def test_legs_of_another_shape_are_refused():
    with pytest.raises(openshop.InvalidInput, match="two columns"):
        openshop.a_prime([[1, 2], [3, 4]], [[1, 1]])
