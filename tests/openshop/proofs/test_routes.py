"""The bound from routes, held to brute force and to the search's plans, with a cutoff above their cost."""

import random
from itertools import permutations
from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import openshop
from openshop.model.clock import Clock
from openshop.proofs.routes import generation, pricing, stages, subproblem
from openshop.proofs.routes.crews import Crews
from openshop.proofs.routes.lanes import LANES
from openshop.proofs.routes.pool import Pool, possible_successions
from openshop.proofs.routes.precision import Precision
from openshop.proofs.routes.stages import refutes
from openshop.proofs.routes.subproblem import Subproblem
from tests.day_oracle import best_day
from tests.day_strategies import EXTRAS, days
from tests.days import admitted, on_a_street
from tests.field_days import field_day
from tests.openshop.proofs.plans import at_most, by_routes, quick_bound
from tests.searching import searched

pytestmark = pytest.mark.takes(20)
SEEDS = st.integers(0, 2**32)
TRAVEL = {"makespan": 0, "travel": 1}


def fewer(share):
    return settings(max_examples=max(3, settings().max_examples // share))


def searched_cost(day):
    """Of a plan with every required job, or None."""
    missing, cost, _ = searched(day, 150 * len(day)).standing
    return None if any(missing) else cost


def assert_true_on(day, seconds=0.15):
    cost = searched_cost(day) if len(day) else None
    assume(cost is not None)
    assert at_most(by_routes(day, 1.3 * cost + 1, seconds), cost)


@given(days(max_operations=4) | days(max_operations=4, extras=EXTRAS))
def test_it_is_true_on_tiny_days_of_any_kind(instance):
    day, best = admitted(instance), best_day(instance)
    assume(len(day) and not best.left_out)
    assert at_most(by_routes(day, 1.5 * best.cost + 1), best.cost)


@fewer(3)
@given(SEEDS, st.integers(5, 16))
def test_it_is_true_on_full_days(seed, jobs):
    assert_true_on(admitted(field_day(random.Random(seed), jobs)))


@fewer(8)
@given(SEEDS, st.floats(0.1, 0.6))
def test_it_is_true_on_a_day_under_way(seed, share):
    instance = field_day(random.Random(seed), 12) | {"options": {"time_limit": 0}}
    plan = openshop.solve(instance).to_dict()
    assert_true_on(admitted(openshop.replan(instance, plan, {"now": round(share * plan["makespan"])})))


@pytest.mark.parametrize(
    "settings_of_large_days",
    [
        [(generation, "_ROUNDS_TO_GAIN", 1e9)],  # crews go on sharing their homes
        [(stages, "affordable", lambda *_: Precision(1.5, True, 3))],
        [(stages, "affordable", lambda *_: Precision(48, False, 2))],
        [(subproblem, "STATES", 2), (subproblem, "_ACTIVE_ARCS", 1)],
        [(pricing, "_LABELS", 120)],
    ],
    ids=["pooled", "coarse cells", "no phases", "few states and arcs", "out of labels"],
)
def test_it_stays_true_where_time_or_room_is_short(settings_of_large_days, monkeypatch):
    for module, name, value in settings_of_large_days:
        monkeypatch.setattr(module, name, value)
    days = (admitted(field_day(random.Random(seed), 10)) for seed in range(8))
    ratios = [by_routes(day, 1.3 * cost) / cost for day in days if (cost := searched_cost(day))]
    assert 0.8 < max(ratios) <= 1 + 1e-9


def test_it_is_nearly_exact_on_full_days():
    days = (admitted(field_day(random.Random(seed), 8)) for seed in range(100, 112))
    ratios = [by_routes(day, cost) / cost for day in days if (cost := searched_cost(day))]
    assert len(ratios) > 6 and np.median(ratios) > 0.95


@fewer(5)
@given(SEEDS)
def test_it_is_exact_for_one_crew_with_few_jobs(seed):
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


def assert_exact(instance, cost):
    assert by_routes(admitted(instance), 1.4 * cost) == best_day(instance).cost == cost


def test_a_cut_rules_out_one_and_a_half_routes_for_three_jobs():
    assert_exact(on_a_street([{"delivery": 1}] * 3, [{"capacity": 2}] * 3, objective=TRAVEL), 40)


def test_no_plan_pays_for_a_part_of_a_van(monkeypatch):
    monkeypatch.setattr(generation, "_MOST_OPERATIONS_TO_CUT", 0)
    vans = [{"capacity": 3, "costs": {"fixed": 100}}] * 2
    assert_exact(on_a_street([{"delivery": 1}] * 4, vans, objective=TRAVEL), 240)


def test_no_plan_leaves_out_a_part_of_a_job(monkeypatch):
    monkeypatch.setattr(generation, "_MOST_OPERATIONS_TO_CUT", 0)
    jobs = [{"location": "yard", "durations": [duration], "penalty": 50} for duration in (60, 60, 60, 10)]
    assert_exact(on_a_street(jobs, [{"shifts": [{"until": 110}]}] * 2, objective=TRAVEL), 50)


@pytest.mark.parametrize(("opens", "cost"), [(0, 150), (200, 140)])
def test_routes_pay_for_a_break_unless_they_can_leave_after_it(opens, cost):
    van = {
        "costs": {"per_time": 1},
        "shifts": [{"until": 600, "breaks": [{"duration": 10, "from": 50, "start_by": 90}]}],
    }
    window = {"from": opens, "start_by": opens + 10}
    assert_exact(on_a_street([{"windows": [window]}, {}, {}, {}], [van]), cost)


def test_a_route_cannot_both_skip_lunch_and_spend_its_wait_on_it():
    van = {"shifts": [{"until": 600, "breaks": [{"duration": 30, "from": 70, "start_by": 160}]}]}
    afternoon = {"windows": [{"from": 100}]}
    assert_exact(on_a_street([afternoon, afternoon], [van]), 170)
    assert_exact(on_a_street([afternoon, afternoon, {"durations": [65]}], [van]), 175)


def test_a_crew_ends_at_its_own_home():
    jobs = [{"location": place, "durations": [30]} for place in ("a", "b")]
    crews = [{"start_location": home, "shifts": [{"until": 200}]} for home in ("yard", "c")]
    assert_exact(on_a_street(jobs, crews, objective=TRAVEL), 40)


def test_time_and_capacity_both_count():
    jobs = [{"delivery": 2}] * 2 + [{"delivery": 0, "windows": [{"from": 10, "start_by": 10}]}] * 3
    crews = [{"capacity": 3, "shifts": [{"until": 100}]}] * 3
    assert_exact(on_a_street(jobs, crews, objective=TRAVEL), 60)


def test_steps_that_take_no_time_lose_no_route():
    jobs = [{"durations": [0], "windows": [{"from": 10, "start_by": 10}]}] * 4 + [{"durations": [30]}]
    assert_exact(on_a_street(jobs, [{"shifts": [{"until": 50}]}] * 2, objective=TRAVEL), 20)


def test_no_window_lies_beyond_the_table_where_times_are_huge():
    opens = 1.7e12
    jobs = [{"location": "yard", "durations": [length], "due": opens} for length in (0, 1.5, 1.5, 1.5)]
    instance = on_a_street(
        jobs, [{"shifts": [{"from": opens, "until": opens + 15}]}], objective={"makespan": 0}
    )
    del instance["start_time"]
    terms = quick_bound(admitted(instance))
    ((crew, homes),) = Crews(terms, 100, with_prices=True).pools(Clock(60))
    pool = Pool(terms.day, crew, homes, terms.ways_in)
    graph = Subproblem.of(
        pool, pool.time, Precision(256, True, 3), possible_successions(terms.day), Clock(60)
    ).graph
    assert graph.blocks["first"].max() + LANES <= graph.finish_prices.shape[1]


def test_it_refutes_a_day_whose_work_fits_only_in_sum():
    instance = on_a_street([{"durations": [60]}] * 3, [{"shifts": [{"until": 130}]}] * 2)
    terms = quick_bound(admitted(instance))
    assert terms.total()[0] < inf and refutes(terms, lambda: True, Clock(60))


@fewer(5)
@given(SEEDS)
def test_it_refutes_no_full_day_that_has_a_plan(seed):
    day = admitted(field_day(random.Random(seed), 10))
    assume(searched_cost(day) is not None)
    assert not refutes(quick_bound(day), lambda: True, Clock(0.15))
