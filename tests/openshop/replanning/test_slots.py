"""Slots: by hand, and against a plain trial of every insertion."""

from math import inf

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import openshop
from tests.day_oracle import about, cheapest_completion
from tests.day_rules import Day
from tests.day_strategies import EXTRAS, random_day
from tests.days import admitted, on_a_street

pytestmark = pytest.mark.takes(5)
LEAK = {"id": "leak", "location": "b", "durations": [20]}
DAY = on_a_street(
    [{"id": "shop", "windows": [{"from": 60, "start_by": 60}]}],
    [{"id": "van", "shifts": [{"until": 240}]}],
    objective={"makespan": 0, "travel": 1},
)
PLAN = openshop.solve(DAY)


def slots(*windows, day=DAY, plan=PLAN, **more):
    return openshop.slots(day, plan, {"job": LEAK, "windows": list(windows), **more})["slots"]


def test_a_slot_says_who_comes_when_and_what_it_adds():
    window = {"from": "2027-03-01T10:00:00+01:00", "start_by": 150}
    step = {"skill": "repair", "machine": "van", "shift": 0, "start": 120, "end": 140}
    moments = {"start_at": "2027-03-01T10:00:00+01:00", "end_at": "2027-03-01T10:20:00+01:00"}
    assert slots(window) == [
        {"window": window, "fits": True, "added_cost": 20, "steps": [step | moments], "detail": None}
    ]


def test_booking_a_slot_costs_what_it_said():
    (slot,) = slots({"from": 120}, now=70)
    booked = openshop.solve(
        openshop.replan(DAY, PLAN, {"now": 70, "jobs": [LEAK | {"windows": [slot["window"]]}]})
    )
    assert booked.cost == PLAN.cost + slot["added_cost"]


@pytest.mark.parametrize(
    ("window", "more", "words"),
    [
        ({"start_by": 20}, {"now": 30}, "closes before 08:30"),
        ({"from": 100, "end_by": 110}, {}, "takes 20 minutes, and this window is shorter"),
        ({"from": 230}, {}, "has enough of its shift left"),
        ({"from": 60, "start_by": 80}, {}, "unless other work moves"),
        ({}, {"job": LEAK | {"durations": [500]}}, "'repair' at 'leak'"),
        ({}, {"cancelled": ["shop"], "crews": [{"id": "van", "shifts": []}]}, "'repair' at 'leak'"),
        ({}, {"machines": [{"id": "van", "at": 100}]}, "'shop' cannot stay as planned"),
    ],
)
def test_a_window_that_does_not_fit_says_why(window, more, words):
    (slot,) = slots(window, **more)
    assert (slot["fits"], slot["added_cost"], slot["steps"]) == (False, None, [])
    assert words in slot["detail"]


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({"job": LEAK | {"id": "shop"}}, "/job/id"),
        ({"job": LEAK | {"location": "moon"}}, "/job/location"),
        ({"job": LEAK | {"colour": 1}}, "/job/colour"),
        ({"jobs": [{"id": "other", "location": "a", "durations": [-1]}]}, "/jobs/0/durations/0"),
        ({"job": None}, "/job"),
        ({"windows": [{}, {"from": 9, "start_by": 5}]}, "/windows/1/start_by"),
        ({"windows": [{}] * 61}, "/windows"),
    ],
)
def test_a_mistake_is_named_in_the_request(request_, pointer):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.slots(DAY, PLAN, {"job": LEAK, "windows": [{}]} | request_)
    assert caught.value.errors[0].pointer == pointer


def without_links(day):
    """Nor any job with several operations, which would join routes as a link does."""
    needed = Day(day).duration
    firsts = dict(reversed(needed.keys()))
    kept = ("links", "pins", "groups", "shipments")
    jobs = [
        {name: value for name, value in job.items() if name != "carried_by"}
        | {"durations": {firsts[job["id"]]: Day(day).stated[job["id"], firsts[job["id"]]]}}
        for job in day["jobs"]
        if job["id"] in firsts
    ]
    return {name: value for name, value in day.items() if name not in kept} | {"jobs": jobs}


@settings(max_examples=settings().max_examples // 2)
@given(st.randoms(use_true_random=True))
def test_without_links_slots_equal_a_trial_of_every_insertion(random):
    whole = without_links(random_day(random, max_operations=9, extras=EXTRAS))
    assume(len(whole["jobs"]) > 1)
    *others, job = whole["jobs"]
    job = {name: value for name, value in job.items() if name not in ("windows", "penalty")}
    day = whole | {"jobs": others, "options": {"time_limit": 0}}
    admitted(whole), admitted(day)
    plan = openshop.solve(day).to_dict()
    left_out = [entry["job"] for entry in plan["unassigned"]]
    opens = [random.uniform(0, 1.2) * plan["makespan"] for _ in range(3)]
    windows = [{}, *({"from": time, random.choice(["start_by", "end_by"]): time + 15} for time in opens)]
    for slot in openshop.slots(day, plan, {"job": job, "windows": windows})["slots"]:
        booked = day | {"jobs": [*others, job | {"windows": [slot["window"]]}]}
        cost = cheapest_completion(booked, plan, left_out)
        found = plan["cost"] + slot["added_cost"] if slot["fits"] else inf
        if any("max_duration" in crew or "per_time" in crew.get("costs", {}) for crew in day["machines"]):
            assert found >= cost - 1e-6  # not every later departure is tried
        else:
            assert found == about(cost)
