"""Days under way, against brute force."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import openshop
from openshop.solver import admit
from tests.day_oracle import about
from tests.day_progress import best_rest, under_way
from tests.day_strategies import random_day
from tests.days import on_a_street
from tests.openshop.proofs.plans import at_most, quick_bound, some_plan, tightened

pytestmark = pytest.mark.takes(15)
RANDOM = st.randoms(use_true_random=True)


def day_under_way(random):
    instance = under_way(random, random_day(random, 5, 2, numbers=("integers", "mostly_zero", "decimals")))
    try:
        admit(openshop.load(instance))
    except openshop.InvalidInput as error:
        assume(" way f" not in str(error))
        raise
    assume(len(admit(openshop.load(instance))) <= 4)
    return instance


@settings(max_examples=2 * settings().max_examples)
@given(RANDOM)
def test_the_rest_is_planned_at_its_best_and_proved(random):
    instance = day_under_way(random)
    solution = openshop.solve(instance | {"options": {"time_limit": 30}})
    (missing, cost), verdict = best_rest(instance), openshop.verify(instance, solution)
    assert (solution.status, solution.cost) == ("infeasible" if missing else "optimal", about(cost))
    assert [violation.kind for violation in verdict.violations] == ["missing_job"] * missing
    assert verdict.terms == about(solution.terms)


@given(RANDOM)
def test_every_bound_allows_for_the_past(random):
    instance = day_under_way(random)
    day, (missing, optimum) = admit(openshop.load(instance)), best_rest(instance)
    assume(len(day) and not missing)
    assert at_most(quick_bound(day).total()[0], optimum)
    assert at_most(tightened(day, some_plan(day, 1.5 * optimum + 1)), optimum)


LUNCH = [{"id": "van", "shifts": [{"until": 300, "breaks": [{"duration": 20, "from": 60, "start_by": 90}]}]}]


@pytest.mark.parametrize(
    ("progress", "breaks", "start"),
    [
        ({"now": 70}, [(70, 90)], 100),
        ({"now": 91}, [], 101),
        ({"now": 70, "machines": [{"id": "van", "breaks_taken": 1}]}, [], 80),
        ({"now": 70, "machines": [{"id": "van", "location": "b", "at": 95}]}, [(70, 90)], 95),
    ],
)
def test_breaks_that_are_behind_a_machine(progress, breaks, start):
    fact = {"job": "first", "machine": "van", "start": 10, "end": 55}
    instance = on_a_street(
        [{"id": "first"}, {"id": "second", "location": "b"}], LUNCH, progress={"steps": [fact], **progress}
    )
    solution = openshop.solve(instance)
    (route,) = solution.routes
    assert (list(route.breaks), route.start.tolist(), route.fixed) == (breaks, [10, start], 1)
    assert openshop.verify(instance, solution).feasible


def test_the_verifier_holds_a_plan_to_the_facts():
    progress = {"now": 50, "steps": [{"job": 0, "machine": "van", "start": 12}]}
    instance = on_a_street([{}, {}], progress=progress)

    def kinds(*steps):
        plan = {"routes": [{"steps": [{"job": job, "start": start} for job, start in steps]}]}
        return [violation.kind for violation in openshop.verify(instance, plan).violations]

    assert kinds((0, 12), (1, 50)) == []
    assert kinds((0, 10), (1, 50)) == kinds((1, 60)) == ["progress"]
    assert kinds((0, 12), (1, 45)) == ["shift"]


def test_the_verifier_holds_a_plan_to_the_drives_breaks_and_holds_of_the_record():
    record = {
        "now": 70,
        "drives": [{"machine": "van", "to": "c", "start": 20, "end": 75, "travel": 35}],
        "breaks": [{"machine": "van", "start": 45, "end": 65}],
        "holds": [{"machine": "van", "start": 70, "end": 80}],
    }
    instance = on_a_street([{}], LUNCH, progress=record)

    def verdict(start, *breaks):
        route = {"steps": [{"job": 0, "start": start}], "breaks": [{"start": time} for time in breaks]}
        return openshop.verify(instance, {"routes": [route]})

    assert (verdict(100, 45).violations, verdict(100).terms.travel) == ([], 35 + 20 + 10)
    assert [violation.earliest for violation in verdict(95).violations] == [100]
    assert [violation.kind for violation in verdict(120, 45, 80).violations] == ["break"]


DRIVE = {"machine": "van", "to": "a", "start": 0, "end": 10, "travel": 10}


@pytest.mark.parametrize(
    ("record", "pointer"),
    [
        ({"drives": [DRIVE | {"to": "moon"}]}, "drives/0/to"),
        ({"drives": [DRIVE | {"shift": 1}]}, "drives/0/shift"),
        ({"drives": [DRIVE | {"start": 11}]}, "drives/0/end"),
        ({"breaks": [{"machine": "car", "start": 0, "end": 1}]}, "breaks/0/machine"),
        ({"overruns": [{"machine": "van", "number": 0, "deadline": 1}]}, "overruns/0/number"),
        ({"revisions": {"count": 1, "events": [{"machine": "van", "start": 0}]}}, "revisions/events/0"),
    ],
)
def test_a_mistake_in_the_record_is_named(record, pointer):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load(on_a_street([{}], progress=record))
    assert caught.value.errors[0].pointer == f"/progress/{pointer}"


@pytest.mark.parametrize(
    ("step", "pointer"),
    [({"job": 7}, "job"), ({"machine": "car"}, "machine"), ({"start": None}, "start"), ({"end": 3}, "end")],
)
def test_a_mistake_in_a_fact_is_named(step, pointer):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load(
            on_a_street([{}], progress={"steps": [{"job": 0, "machine": "van", "start": 5} | step]})
        )
    assert caught.value.errors[0].pointer == f"/progress/steps/0/{pointer}"
