"""Every proof about a day, held to brute force on its own: in a whole solve, another may hide its fault."""

from math import inf

import pytest
from hypothesis import given, settings

from openshop.model.clock import Clock
from openshop.proofs.day_bound import DayBound
from openshop.proofs.day_model import DayModel
from openshop.proofs.known import Known
from openshop.proofs.obstacles import obstacles
from openshop.proofs.reach import Reach
from openshop.search.searcher import Searcher
from tests.day_oracle import about, best_day
from tests.day_strategies import days
from tests.days import admitted


@settings(max_examples=3 * settings().max_examples)
@given(days(max_operations=4))
def test_the_quick_bound_is_true(instance):
    reach, best = Reach(admitted(instance)), best_day(instance)
    assert DayBound(reach, obstacles(reach)).total()[0] <= (inf if best.left_out else best.cost * (1 + 1e-10))


@settings(max_examples=3 * settings().max_examples)
@given(days(max_operations=4))
def test_no_plan_holds_a_job_with_an_obstacle(instance):
    for job in obstacles(Reach(admitted(instance))):
        jobs = [{**other, "penalty": 0} for other in instance["jobs"]]
        del jobs[job]["penalty"]
        assert best_day({**instance, "jobs": jobs}).left_out == 1


@given(days(numbers=("integers", "mostly_zero", "decimals")))
def test_cp_sat_alone_is_exact(instance):
    day, best = admitted(instance), best_day(instance)
    reach = Reach(day)
    if all(job in obstacles(reach) for job in day.job.tolist()):
        return
    searcher = Searcher(day, obstacles(reach), 0)  # only to time the plans: it starts with an empty one
    for aim, least in (("missing", best.left_out), ("cost", best.cost)):
        known = Known(searcher.plan(), searcher.standing.missing, searcher.standing.cost)
        bound, plan = DayModel(reach, known, aim).solve(Clock(60))
        assert bound == about(least)
        searcher.follow(plan)
    assert searcher.standing[:2] == (best.missing, about(best.cost))


@pytest.mark.parametrize(("start_by", "bound"), [(20, 47), (39, 47), (40, 40)])
def test_the_load_counts_the_wait_for_the_first_job_and_a_break_that_falls_due(start_by, bound):
    shifts = [{"breaks": [{"duration": 7, "from": 10, "start_by": start_by}]}]
    jobs = [{"durations": [10], "windows": [{"from": 10}]}] * 3
    assert DayBound(Reach(admitted({"machines": [{"shifts": shifts}], "jobs": jobs})), ()).total() == (
        bound,
        "load",
    )
