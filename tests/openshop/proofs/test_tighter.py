"""The bounds that take time, each held to brute force, from a known plan that need not be good."""

from itertools import permutations
from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from openshop.model.clock import Clock
from openshop.proofs import ends, giant_tour
from openshop.proofs.routes import bound as routes
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.generation import Generation
from openshop.proofs.routes.subproblems import Subproblems
from tests.day_oracle import best_day
from tests.day_strategies import EXTRAS, NETWORKS, days
from tests.days import admitted, on_a_street
from tests.openshop.proofs.plans import (
    at_most,
    nothing_planned,
    proved_exactly,
    quick_bound,
    some_plan,
    tightened,
)

pytestmark = pytest.mark.takes(20)
ROADS = tuple(kind for kind in NETWORKS if kind != "none")
ANY_DAYS = days(max_operations=4) | days(max_operations=4, extras=EXTRAS)
SEEDS = st.integers(0, 2**32)


def by_routes(day, cost):
    """Whatever the day's structure, and until the duals have settled."""
    terms, clock = quick_bound(day), Clock(60)
    subproblems = Subproblems(terms, cost, with_prices=True, clock=clock)
    if not subproblems.network:
        return 0
    bound = RouteBound(subproblems, cost)
    generation = Generation(
        bound, terms, terms.scope.penalty, np.full(len(day), cost / len(day) / 2), clock, may_cut=True
    )
    for _ in generation.run(clock, lambda: 1e-3 * cost):
        pass
    return bound.bound(terms)


@given(ANY_DAYS)
def test_routes_are_true(instance):
    day, best = admitted(instance), best_day(instance)
    assume(len(day) and not best.left_out)
    assert at_most(by_routes(day, 1.5 * best.cost + 1), best.cost)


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


@settings(max_examples=settings().max_examples // 5)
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

    bound = by_routes(admitted(instance), 500)
    assert bound == pytest.approx(min(map(finish, permutations(range(1, 6)))), rel=1e-2)


def test_a_cut_rules_out_one_and_a_half_routes_for_three_jobs():
    vans = [{"capacity": 2}] * 3
    instance = on_a_street([{"delivery": 1}] * 3, vans, objective={"makespan": 0, "travel": 1})
    assert by_routes(admitted(instance), 60) == best_day(instance).cost == 40


@pytest.mark.parametrize(("opens", "cost"), [(0, 150), (200, 140)])
def test_routes_pay_for_a_break_unless_they_can_leave_after_it(opens, cost):
    van = {
        "costs": {"per_time": 1},
        "shifts": [{"until": 600, "breaks": [{"duration": 10, "from": 50, "start_by": 90}]}],
    }
    window = {"from": opens, "start_by": opens + 10}
    instance = on_a_street([{"windows": [window]}, {}, {}, {}], [van])
    assert by_routes(admitted(instance), 200) == best_day(instance).cost == cost
