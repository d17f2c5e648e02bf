import json
import math
from dataclasses import replace
from unittest.mock import patch

from hypothesis import given, settings

import openshop
from openshop import solver
from openshop.exports import read_timetable
from openshop.model.rules import Operation
from openshop.model.solution import Method, Unassigned
from openshop.problem.day import Plan, Step
from openshop.search.accounts import day_schedule
from tests.day_oracle import about, best_day, in_order
from tests.day_strategies import EXTRAS, days
from tests.days import admitted
from tests.priced_day import COST, DAY, TERMS, VAN_EXPENSES

BY_HAND = [Step(0, 0, 0, 30), Step(1, 0, 0, 50), Step(2, 0, 0, 90), Step(3, 2, 0, 0)]


def answer(instance, steps, left_out=(), **changes):
    """The JSON for a given plan, in place of the search's."""

    def plan_day(day, _):
        schedule = day_schedule(day, Plan(steps), list(left_out), 0, Method("given", "given", "none"))
        return replace(schedule, **changes)

    with patch.object(solver, "plan_day", plan_day):
        return openshop.solve(instance).to_dict()


def steps_of(day, plan):
    jobs, skills = (list(map(str, ids)) for ids in (day.instance.job_ids, day.instance.skill_ids))
    return [
        Step(
            day.number(Operation(jobs.index(step["job"]), skills.index(step["skill"]))),
            duty,
            sum(
                in_order(taken["start"] + pause.duration, step["start"])
                for taken, pause in zip(route["breaks"], day.duties[duty].breaks, strict=False)
            ),
            step["start"],
        )
        for duty, route in enumerate(plan["routes"])
        for step in route["steps"]
    ]


@settings(max_examples=60)
@given(days(max_operations=4, extras=EXTRAS))
def test_the_starts_of_a_best_plan_give_its_cost_and_the_verifiers_terms(instance):
    day, best = admitted(instance), best_day(instance)
    steps = steps_of(day, best.plan)
    absent = set(day.job.tolist()) - {day.job[step.operation] for step in steps}
    left_out = [(job, Unassigned(day.instance.job_ids[job], "no_room", "")) for job in absent]
    solution = answer(instance, steps, left_out)
    verdict = openshop.verify(instance, solution).to_dict()
    assert [violation["kind"] for violation in verdict["violations"]] == ["missing_job"] * best.left_out
    assert (solution["cost"], solution["terms"]) == (about(best.cost), about(verdict["terms"]))


def test_a_route_has_its_own_durations_setups_distance_and_money():
    van, idle, bike = answer(DAY, BY_HAND)["routes"]
    totals = ("departure", "finish", "work", "travel", "setup", "wait", "distance", "overtime", "expenses")
    assert [van[name] for name in totals] == [15, 135, 50, 55, 5, 10, 32.5, 15, VAN_EXPENSES]
    assert [(step["arrival"], step["setup"], step["end"]) for step in van["steps"]] == [
        (30, 5, 50),
        (50, 0, 60),
        (80, 0, 110),
    ]
    assert [idle[name] for name in totals[2:]] == [0] * 7
    assert [bike[name] for name in totals] == [0, 41, 41, 0, 0, 0, 0, 0, 0]


def test_loads_are_shown_without_the_noise_of_subtraction():
    van = answer(DAY, BY_HAND)["routes"][0]
    loads = [van["load"], *(step["load"] for step in van["steps"])]
    assert [(load["kg"], load["boxes"]) for load in loads] == [(80.1, 0), (0, 0), (30.2, 4), (0.2, 0)]


def test_goods_without_a_name_are_shown_as_numbers():
    [route] = answer({"jobs": [{"durations": [1], "delivery": 3, "pickup": 2}]}, [Step(0, 0, 0, 0)])["routes"]
    assert (route["load"], route["steps"][0]["load"]) == (3, 2)


def test_the_cost_weighs_every_term_but_the_makespan():
    solution = answer(DAY, BY_HAND)
    assert (solution["terms"], solution["cost"]) == (TERMS, COST)
    assert "partial" not in solution


def test_a_plan_that_leaves_out_a_required_job_has_a_bound_for_the_rest():
    left_out = [(1, Unassigned(1, "no_room", ""))]
    day = {"jobs": [{"durations": [10], "priority": 1}, {"durations": [10]}]}
    solution = answer(day, [Step(0, 0, 0, 5)], left_out, bound=math.inf, partial_bound=10)
    assert (solution["lower_bound"], solution["partial"]) == (None, {"lower_bound": 10, "gap": 0.5})
    summary = read_timetable(json.dumps(solution).encode()).summary()
    assert summary.endswith("Makespan 15 for the rest, at most 50 % above the optimum")


def test_distance_is_shown_exactly_where_the_network_has_lengths():
    locations = [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 3, "y": 4}]
    jobs = [{"location": "a", "durations": [1, 1]}, {"location": "b", "durations": [1, 1]}]
    shop = {"jobs": jobs, "locations": locations, "machines": [{"travel_factor": 3}, {}]}
    solution = openshop.solve(shop | {"network": {"type": "euclidean", "speed": 2}}).to_dict()
    assert [(route["travel"], route["distance"]) for route in solution["routes"]] == [(15, 10), (5, 10)]
    assert solution["terms"]["distance"] == 20
    solution = openshop.solve(shop | {"network": {"type": "matrix", "times": [[0, 1], [1, 0]]}}).to_dict()
    assert "distance" not in solution["terms"] | solution["routes"][0]
