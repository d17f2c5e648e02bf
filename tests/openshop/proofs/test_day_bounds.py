"""The quick proofs and CP-SAT, each held to brute force: in a whole solve, another may hide its fault."""

import random
from math import inf

import pytest
from hypothesis import given, settings

from openshop.model.clock import Clock
from openshop.problem.day import Plan, Step
from openshop.proofs.obstacles import obstacles
from openshop.proofs.prover import Known, Prover
from openshop.proofs.reach import Reach
from openshop.search.accounts import day_schedule
from tests.day_oracle import about, best_day
from tests.day_strategies import EXTRAS, days, random_day
from tests.days import admitted, on_a_street
from tests.openshop.proofs.plans import at_most, proved_exactly, quick_bound

ANY_DAYS = days(max_operations=4) | days(max_operations=4, extras=EXTRAS)


@settings(max_examples=2 * settings().max_examples)
@given(ANY_DAYS)
def test_the_quick_bound_is_true(instance):
    best = best_day(instance)
    assert at_most(quick_bound(admitted(instance)).total()[0], inf if best.left_out else best.cost)


@given(ANY_DAYS)
def test_no_plan_holds_a_job_with_an_obstacle(instance):
    for job in obstacles(Reach(admitted(instance))):
        jobs = [{**other, "penalty": 0, "priority": 0} for other in instance["jobs"]]
        del jobs[job]["penalty"]
        assert best_day({**instance, "jobs": jobs}).left_out == 1


def assert_exact(instance):
    day, best = admitted(instance), best_day(instance)
    prover, plan = proved_exactly(day)
    assert prover.fewest_missing == best.missing
    left_out = set(day.job.tolist()) - {day.job[step.operation] for step in plan.steps}
    cost = day_schedule(day, plan, [(job, None) for job in left_out], 0, None).cost
    assert (day.missing(left_out), cost) == (best.missing, pytest.approx(best.cost, abs=1e-6))
    assert prover.partial_bound(Known(plan, best.missing, cost)) == pytest.approx(best.cost, abs=1e-6)
    assert prover.bound == (inf if best.left_out else pytest.approx(best.cost, abs=1e-6))


@given(days() | days(extras=EXTRAS))
def test_cp_sat_alone_is_exact(instance):
    assert_exact(instance)


@pytest.mark.parametrize("seed", [63, 153, 408])
def test_loads_that_have_no_decimal_grid_do_not_mislead_cp_sat(seed):
    assert_exact(random_day(random.Random(seed), extras=EXTRAS))


def test_cp_sat_finds_the_least_travel_at_the_same_cost():
    day = admitted(on_a_street([{"location": "c"}] * 2, [{}, {}], objective={"makespan": 0}))
    apart = Known(Plan([Step(0, 0, 0, 30), Step(1, 1, 0, 30)]), (0,), 0)
    assert len({step.duty for step in Prover(day).least_travel(apart, Clock(60)).steps}) == 1


@pytest.mark.parametrize(("start_by", "bound"), [(20, 47), (39, 47), (40, 40)])
def test_the_load_counts_the_wait_for_the_first_job_and_a_break_that_falls_due(start_by, bound):
    shifts = [{"breaks": [{"duration": 7, "from": 10, "start_by": start_by}]}]
    jobs = [{"durations": [10], "windows": [{"from": 10}]}] * 3
    assert quick_bound(admitted({"machines": [{"shifts": shifts}], "jobs": jobs})).total() == (bound, "load")


def test_optional_jobs_compete_for_the_shifts():
    jobs = [{"durations": [10], "penalty": penalty} for penalty in (50, 40, 30, 20)]
    instance = {"machines": [{"shifts": [{"until": 20}]}], "jobs": jobs, "objective": {"makespan": 0}}
    assert quick_bound(admitted(instance)).total()[0] == best_day(instance).cost == 50


def test_a_job_that_can_only_be_reached_by_way_of_another_is_no_obstacle():
    times = [[0, 5, None], [5, 0, 5], [5, 50, 0]]
    instance = {
        "depot": 0,
        "network": {"type": "matrix", "times": times, "shortcuts": False},
        "jobs": [{"location": 1, "durations": [1], "penalty": 0}, {"location": 2, "durations": [1]}],
    }
    prover, _ = proved_exactly(admitted(instance))
    assert (prover.obstacles, prover.bound) == ({}, about(17))


@pytest.mark.filterwarnings("error")
def test_an_optional_job_with_no_way_in_leaves_the_bound_a_number():
    day = admitted(random_day(random.Random(1211), 12, 4, extras=EXTRAS))
    assert Prover(day).bound >= 0
