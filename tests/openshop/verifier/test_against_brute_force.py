from hypothesis import given, settings
from hypothesis import strategies as st

import openshop
from tests.day_oracle import about, best_day, cost_as_planned
from tests.day_strategies import EXTRAS, days

DAYS = days(max_operations=4) | days(max_operations=4, extras=EXTRAS)


def without_breaks(plan):
    return {"routes": [{name: route[name] for name in ("machine", "steps")} for route in plan["routes"]]}


@settings(max_examples=150)
@given(DAYS)
def test_best_plans_break_no_rule_and_have_their_cost(instance):
    best = best_day(instance)
    for plan in (best.plan, without_breaks(best.plan)):
        verdict = openshop.verify(instance, plan)
        assert [violation.kind for violation in verdict.violations] == ["missing_job"] * best.left_out
        assert (verdict.cost, verdict.terms.travel) == about((best.cost, best.travel))


def disturb(plan, random):
    routes = plan["routes"]
    source = random.choice([route for route in routes if route["steps"]])
    step, move = random.choice(source["steps"]), random.random()
    slip = random.choice([-7, -1, -0.1, 0.1, 1, 3, 7, 20])
    if move < 0.1:
        source["steps"].remove(step)
    elif move < 0.35:
        source["steps"].remove(step)
        target = random.choice(routes)["steps"]
        step["start"] += random.choice([0, slip])
        target.insert(sum(other["start"] < step["start"] for other in target), step)
    elif move < 0.55:
        for route in routes:
            for later in route["steps"]:
                later["start"] += slip
    elif move < 0.75 and source["breaks"]:
        random.choice(source["breaks"])["start"] += slip
    else:
        step["start"] += slip


@settings(max_examples=400)
@given(DAYS, st.randoms(use_true_random=True), st.booleans())
def test_disturbed_plans_get_the_oracles_verdict(instance, random, gives_breaks):
    plan = best_day(instance).plan
    if any(route["steps"] for route in plan["routes"]):
        disturb(plan, random)
    planned = {step["job"] for route in plan["routes"] for step in route["steps"]}
    for job in instance["jobs"]:
        if job["id"] not in planned:
            job.setdefault("penalty", 9)
    plan = plan if gives_breaks else without_breaks(plan)
    cost, verdict = cost_as_planned(instance, plan), openshop.verify(instance, plan)
    assert verdict.feasible == (cost is not None)
    assert not verdict.feasible or verdict.cost == about(cost)
