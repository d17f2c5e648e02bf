from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given

import openshop
from tests import oracle, samples
from tests.strategies import instances


@given(instances(max_jobs=6, unrelated=True, kinds=["graph", "matrix"]))
def test_a_prime_takes_the_best_common_tour_and_bounds_each_machine_alone(instance):
    solution = openshop.solve({**instance, "options": {"algorithm": "a_prime"}}).to_dict()
    oracle.assert_sound(instance, solution)
    times = [oracle.quickest_times(instance, machine) for machine in range(2)]
    loads = [sum(job["durations"][k] for job in instance["jobs"]) for k in range(2)]
    best = min(
        max(loads[k] + sum(times[k][leg] for leg in pairwise((*order, order[0]))) for k in range(2))
        for order in permutations({str(job["location"]) for job in instance["jobs"]})
    )
    assert solution["makespan"] == oracle.near(
        max(best, *(sum(job["durations"]) for job in instance["jobs"]))
    )
    assert solution["lower_bound"] == oracle.near(oracle.thesis_bound(instance))


@pytest.mark.parametrize("sites", [11, 30])
def test_the_common_tour_beats_either_machines_own(sites):
    times = np.array([samples.road_times(sites, seed) for seed in (1, 2)])
    both = samples.on_matrix(times, longest=0, algorithm="a_prime", time_limit=60)
    for own in times:
        steps = openshop.solve(samples.on_matrix(own, longest=0, time_limit=60)).to_dict()["routes"][0][
            "steps"
        ]
        on_own = openshop.solve({**both, "options": {"tour": [step["location"] for step in steps]}})
        assert openshop.solve(both).makespan < on_own.makespan


def test_auto_lets_the_machines_take_different_tours():
    times = np.array([samples.road_times(14, seed) for seed in (1, 2)])
    common = openshop.solve(samples.on_matrix(times, longest=3, algorithm="a_prime"))
    apart = openshop.solve(samples.on_matrix(times, longest=3, time_limit=60))
    assert apart.status == "optimal"
    assert apart.makespan < common.makespan
