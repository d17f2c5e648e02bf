"""The bounds that take time, each held to brute force, from a first plan that need not be good."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import openshop
from openshop.model.clock import Clock
from openshop.proofs.day_bound import DayBound
from openshop.proofs.ends import bound_by_ends
from openshop.proofs.giant_tour import bound_travel
from openshop.proofs.obstacles import obstacles
from openshop.proofs.reach import Reach
from openshop.proofs.routes import RouteBound
from openshop.proofs.tighter import tighten
from openshop.search.searcher import Searcher
from openshop.tours.highs import apart_from_caller
from tests.day_oracle import best_day
from tests.day_strategies import NETWORKS, days
from tests.days import admitted

pytestmark = pytest.mark.takes(20)
ON_ROADS = days(max_operations=5, networks=tuple(kind for kind in NETWORKS if kind != "none"))
SEEDS = st.integers(0, 2**32)


def first_plan(instance):
    day = admitted(instance)
    assume(len(day) and day.duties and day.required[day.job].any())
    reach = Reach(day)
    searcher = Searcher(day, obstacles(reach), 0)
    searcher.complete()
    assume(not any(searcher.standing.missing))
    return reach, searcher.plan(), searcher.standing.cost


def highest(prove):
    bounds, clock = [0], Clock(60)
    apart_from_caller(lambda: prove(clock, lambda bound, *_: bounds.append(bound)), clock)
    return max(bounds)


def at_most(bound, optimum):
    return bound <= optimum * (1 + 1e-10) + 1e-9


@settings(max_examples=2 * settings().max_examples)
@given(ON_ROADS)
def test_routes_and_all_bounds_together_are_true(instance):
    reach, plan, cost = first_plan(instance)
    optimum, terms = best_day(instance).cost, DayBound(reach, obstacles(reach))
    assume(cost)
    assert at_most(highest(RouteBound(reach, plan, cost).tighten), optimum)
    assert at_most(highest(lambda *rest: tighten(reach, terms, plan, cost, *rest)), optimum)


@given(ON_ROADS)
def test_the_giant_tour_bounds_the_travel(instance):
    jobs = [job | {"penalty": 0} if "penalty" in job else job for job in instance["jobs"]]
    instance |= {"jobs": jobs, "objective": {"makespan": 0, "lateness": 0, "travel": 1}}
    reach, plan, _ = first_plan(instance)
    assert at_most(highest(lambda *rest: bound_travel(reach, plan, *rest)), best_day(instance).cost)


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
    reach, plan, _ = first_plan(instance)
    return highest(lambda *rest: bound_by_ends(reach, plan, *rest))


@settings(max_examples=settings().max_examples // 3)
@given(SEEDS)
def test_first_and_last_jobs_bound_the_makespan(seed):
    instance = shop(seed, 3, 2)
    assert 0 < by_ends(instance) <= best_day(instance).cost * (1 + 1e-10)


@settings(max_examples=settings().max_examples // 3)
@given(SEEDS, st.sampled_from([(3, 4), (4, 3), (5, 3), (3, 5)]))
def test_they_do_so_for_larger_crowds_than_brute_force_takes(seed, size):
    """At up to 16 operations CP-SAT proves the optimum without them."""
    instance = shop(seed, *size)
    assert at_most(by_ends(instance), openshop.solve(instance | {"options": {"time_limit": 0.3}}).cost)


@given(st.just([[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1, 9, 9, 0]]))
def test_crews_that_leave_one_yard_together_cannot_all_take_the_best_tour(times):
    jobs = [{"location": k, "durations": [5, 5]} for k in (1, 2, 3)]
    instance = {"jobs": jobs, "depot": 0, "network": {"type": "matrix", "times": times}, "order": []}
    assert by_ends(instance) == best_day(instance).cost == 23  # load and tour come to 19


@given(SEEDS)
def test_routes_are_exact_for_one_crew_with_few_jobs(seed):
    random = np.random.default_rng(seed)
    points, opens = random.uniform(0, 30, (6, 2)), random.uniform(0, 80, 6)
    instance = {
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points.tolist())],
        "network": {"type": "euclidean"},
        "depot": 0,
        "jobs": [
            {"location": k, "durations": [2], "windows": [{"from": opens[k], "start_by": 400}]}
            for k in range(1, 6)
        ],
    }

    def finish(order):
        time, here = 0, 0
        for there in order:
            time, here = max(time + np.linalg.norm(points[here] - points[there]), opens[there]) + 2, there
        return time + np.linalg.norm(points[here] - points[0])

    bound = highest(RouteBound(*first_plan(instance)).tighten)
    assert bound == pytest.approx(min(map(finish, permutations(range(1, 6)))), rel=1e-3)
