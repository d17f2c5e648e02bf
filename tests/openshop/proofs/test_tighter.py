"""The bounds that take time, each held to brute force, from a known plan that need not be good."""

from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from openshop.problem.day import Plan, Step
from openshop.proofs import ends, giant_tour
from openshop.proofs.known import Known
from openshop.proofs.routes import bound as routes
from tests.day_oracle import best_day
from tests.day_strategies import EXTRAS, NETWORKS, days
from tests.days import admitted, on_a_street
from tests.openshop.proofs.plans import (
    at_most,
    nothing_planned,
    proved_exactly,
    some_plan,
    tightened,
)

pytestmark = pytest.mark.takes(20)
ROADS = tuple(kind for kind in NETWORKS if kind != "none")
ANY_DAYS = days(max_operations=4) | days(max_operations=4, extras=EXTRAS)
SEEDS = st.integers(0, 2**32)


@settings(max_examples=settings().max_examples // 2)
@given(days(networks=ROADS, max_operations=4) | days(networks=ROADS, max_operations=4, extras=EXTRAS))
def test_the_giant_tour_and_all_bounds_together_are_true(instance):
    day, best = admitted(instance), best_day(instance)
    assume(len(day) and not best.left_out)
    known = some_plan(day, 1.5 * best.cost + 1)
    assert at_most(tightened(day, known, giant_tour), best.cost)
    assert at_most(tightened(day, known), best.cost)


@settings(max_examples=settings().max_examples // 2)
@given(ANY_DAYS)
def test_routes_refute_no_day_that_has_a_plan(instance):
    day = admitted(instance)
    assume(len(day) and not best_day(instance).left_out)
    assert tightened(day, nothing_planned(day)._replace(cost=0), routes) < inf


def shop(seed, jobs, machines):
    """Crews of about equal load from one yard, so that their first and last jobs matter."""
    random = np.random.default_rng(seed)
    times = random.integers(1, 12, (jobs + 1, jobs + 1)) * random.choice([1, 0.37])
    rows = [
        {
            "location": 1 + k,
            "durations": random.integers(random.choice([0, 8]), 12, machines).tolist(),
            "exclusive": bool(random.random() < 0.9),
        }
        for k in range(jobs)
    ]
    order = {"order": ["M1", "M2"]} if random.random() < 0.3 else {}
    return {"jobs": rows, "depot": 0, "network": {"type": "matrix", "times": times.tolist()}, **order}


def by_ends(instance):
    day = admitted(instance)
    return tightened(day, some_plan(day, 1e6), ends)


@settings(max_examples=settings().max_examples // 3)
@given(SEEDS)
def test_first_and_last_jobs_bound_the_makespan(seed):
    instance = shop(seed, 3, 2)
    assert 0 < by_ends(instance) <= best_day(instance).cost * (1 + 1e-10)


@settings(max_examples=settings().max_examples // 10)
@given(SEEDS, st.sampled_from([(3, 4), (4, 3)]))
def test_they_do_so_for_larger_crowds_than_brute_force_takes(seed, size):
    """At up to 16 operations CP-SAT proves the optimum without them."""
    instance = shop(seed, *size)
    assert at_most(by_ends(instance), proved_exactly(admitted(instance))[0].bound)


@given(st.just([[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1, 9, 9, 0]]))
def test_crews_that_leave_one_yard_together_cannot_all_take_the_best_tour(times):
    jobs = [{"location": k, "durations": [5, 5]} for k in (1, 2, 3)]
    instance = {"jobs": jobs, "depot": 0, "network": {"type": "matrix", "times": times}, "order": []}
    assert by_ends(instance) == best_day(instance).cost == 23  # load and tour come to 19


def test_long_routes_are_still_held_to_their_capacity():
    instance = on_a_street(
        [{"delivery": 1}] * 60, [{"capacity": 30}] * 2, objective={"makespan": 0, "travel": 1}
    )
    day = admitted(instance)
    known = Known(Plan([Step(k, k % 2, 0, 0) for k in range(60)]), (0,), 22)
    assert tightened(day, known, giant_tour) <= 20 < tightened(day, known)
