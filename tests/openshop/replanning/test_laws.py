"""The laws of replanning: over long random chains of updates, and on small days worked out by hand."""

import json
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import openshop
from tests.day_strategies import EXTRAS, random_day
from tests.days import admitted, on_a_street
from tests.dispatcher import Dispatcher
from tests.followed import Followed, in_turn, job

pytestmark = pytest.mark.takes(10)


@settings(max_examples=settings().max_examples // 6)
@given(st.randoms(use_true_random=True))
def test_a_day_is_followed_through_a_dozen_updates_of_every_kind(random):
    instance = random_day(random, max_operations=9, extras=random.choice([(), EXTRAS]))
    admitted(instance)
    dispatcher = Dispatcher(random, instance)
    try:
        for _ in range(12):
            dispatcher.follow()
    except openshop.InvalidInput as error:  # a one-way road may make a report impossible
        assume(" no way " not in str(error))
        raise


def with_lunch(opens, start_by, until=480):
    return {"until": until, "breaks": [{"duration": 30, "from": opens, "start_by": start_by}]}


ROUND = in_turn(job("one"), job("two", "b"), job("three", "c"))  # from 10, 50 and 90, and home at 150


def test_a_break_that_was_taken_stays_and_is_not_due_again():
    day = Followed(in_turn(job("one", minutes=170), job("two", minutes=140), shift=with_lunch(180, 300, 360)))
    for now in (190, 220, 230, 400):
        day.then(now=now)
        assert (day.plan["status"], day.breaks, day.route["finish"]) == ("optimal", [(180, True)], 360)
        assert day.route["wait"] == 0


def test_a_break_on_the_way_home_is_still_due_once_the_last_step_has_begun():
    day = Followed(in_turn(job("one", "c"), shift=with_lunch(60, 70)), {"now": 40})
    assert (day.breaks, day.route["finish"]) == ([(60, False)], 120)


def test_a_long_drive_is_no_break():
    far = in_turn(job("one", "c"), job("two", "c"), shift={"breaks": [{"duration": 10, "start_by": 70}]})
    day = Followed(far | {"pins": [{"job": "one", "skill": "repair", "start": 30}]}, {"now": 1})
    assert day.route["finish"] == 130


def test_the_second_of_two_touching_shifts_keeps_its_break():
    shifts = [with_lunch(60, 120, 240), {"from": 240} | with_lunch(300, 360)]
    jobs = [job(k, "yard", 70) for k in range(6)]
    day = Followed(on_a_street(jobs, [{"id": "van", "shifts": shifts}]), {"now": 240})
    assert [fixed for _, fixed in day.breaks] == [True, False]


def test_a_route_that_has_ended_keeps_its_finish():
    day = Followed(on_a_street([job("one"), job("huge", minutes=600, penalty=5)]))
    for now in (400, 500):
        assert (day.then(now=now).route["finish"], day.plan["cost"]) == (50, 55)


def test_a_crew_that_is_home_can_go_out_again():
    day = Followed(on_a_street([job("one")]), {"now": 100}, {"now": 110, "jobs": [job("leak", "b")]})
    assert (day.starts["leak"], day.route["travel"]) == (130, 60)


def test_the_way_to_a_cancelled_job_stays_driven():
    day = Followed(in_turn(job("far", "c"), objective={"travel": 1}), {"now": 25, "cancelled": ["far"]})
    assert (day.route["steps"], day.route["travel"], day.plan["cost"]) == ([], 60, 60)
    day.then(now=35, jobs=[job("leak", "yard")])
    assert (day.starts, day.route["travel"]) == ({"leak": 60}, 60)


def test_slower_roads_leave_the_past_as_it_was():
    slow = {"type": "graph", "edges": [edge | {"time": 20} for edge in ROUND["network"]["edges"]]}
    day = Followed(ROUND, {"now": 60, "network": slow})
    assert (day.starts["three"], day.route["travel"]) == (100, 10 + 10 + 20 + 60)


def test_a_gap_in_fractions_that_binds_exactly_still_holds():
    jobs = [{"id": name, "durations": [time]} for name, time in zip("abcd", (0.1, 0.3, 0.4, 1), strict=True)]
    pins = [
        {"job": name, "skill": "s", "start": time} for name, time in zip("abc", (0, 0.1, 0.4), strict=True)
    ]
    link = {"first": {"job": "a", "skill": "s"}, "then": {"job": "d", "skill": "s"}, "max_gap": 0.7}
    instance = {"skills": ["s"], "machines": [{}], "jobs": jobs, "pins": pins, "links": [link]}
    assert Followed(instance, {"now": 0.5}).starts["d"] == 0.8


def test_a_crew_that_is_late_before_its_shift_starts_late():
    day = Followed(
        in_turn(job("one"), shift={"from": 60}), {"now": 30, "machines": [{"id": "van", "at": 180}]}
    )
    assert (day.starts, day.then(now=100).starts) == ({"one": 190}, {"one": 190})


def test_a_hold_outlasts_other_reports_until_another_replaces_it():
    day = Followed(ROUND, {"now": 20, "machines": [{"id": "van", "at": 300}]}, {"now": 25})
    assert day.then(now=30, steps=[{"job": "one", "end": 45}]).starts["two"] == 310
    assert day.then(now=50, machines=[{"id": "van", "at": 100}]).starts["two"] == 110


def test_a_crew_that_is_held_up_over_lunch_has_it_then():
    instance = in_turn(job("one"), job("two", "b"), shift=with_lunch(100, 120))
    day = Followed(instance, {"now": 20, "machines": [{"id": "van", "at": 200}]})
    assert (day.breaks, day.starts["two"]) == ([(100, False)], 210)
    assert (day.then(now=150).breaks, day.starts["two"]) == ([(100, True)], 210)


def test_a_crew_that_is_held_past_its_shift_comes_home_late_and_gets_no_more_time():
    day = Followed(
        in_turn(job("one"), shift={"until": 100}), {"now": 20, "machines": [{"id": "van", "at": 150}]}
    )
    assert "finishes after the end of its shift" in day.plan["warnings"][0]
    assert day.then(now=30).route["finish"] == 160
    day.then(now=35, machines=[{"id": "van", "at": 40}], jobs=[job("long", minutes=70)])
    assert (day.route["finish"], list(day.starts)) == (50, ["one"])


def test_a_reported_location_holds_while_the_crew_has_no_work():
    instance = on_a_street([job("one", "yard", 500)], [{"id": "van"}, {"id": "spare"}])
    instance["pins"] = [{"job": "one", "skill": "repair", "machine": "van"}]
    day = Followed(instance, {"now": 10, "machines": [{"id": "spare", "location": "c"}]}, {"now": 20})
    assert day.then(now=30, jobs=[job("leak", "c", due=0)]).starts["leak"] == 30


def test_a_step_that_ends_early_costs_the_next_nothing():
    instance = in_turn(job("one"), job("two", "c", windows=[{"start_by": 60}]))
    day = Followed(instance, {"now": 55, "steps": [{"job": "one", "end": 39}]})
    assert (day.plan["status"], day.starts["two"]) == ("optimal", 59)


@pytest.mark.parametrize("earlier", [[], [{"now": 60}], [{"now": 45}, {"now": 100}]])
def test_a_small_delay_that_is_told_late_moves_the_rest_by_as_much(earlier):
    day = Followed(ROUND, *earlier, {"now": 140, "steps": [{"job": "one", "end": 45}]})
    assert (day.starts, day.route["finish"]) == ({"one": 10, "two": 55, "three": 95}, 155)
    assert len(day.begun) == 3


def test_a_delay_runs_on_into_the_next_shift():
    shifts = [{"until": 50}, {"from": 60}]
    instance = in_turn(job("one"), job("two")) | {"machines": [{"id": "van", "shifts": shifts}]}
    day = Followed(instance, {"now": 90, "steps": [{"job": "one", "end": 65}]})
    assert (day.starts, day.begun) == ({"one": 10, "two": 85}, ["one", "two"])


def test_a_step_that_was_missed_yesterday_leaves_yesterday_as_it_was():
    shifts = [{"until": 200}, {"from": 1440}]
    jobs = [job("one", due=10), job("two", "b", due=50)]
    day = Followed(on_a_street(jobs, [{"id": "van", "shifts": shifts}]), {"now": 1000})
    day.then(now=1400, not_begun=[{"job": "one"}])
    assert (day.starts, day.route["finish"]) == ({"two": 50, "one": 1450}, 100)


def test_a_delay_stops_at_a_wait():
    instance = in_turn(job("one"), job("two", "b", windows=[{"from": 70}]))
    assert Followed(instance, {"now": 80, "steps": [{"job": "one", "end": 45}]}).starts["two"] == 70


def test_a_delay_never_moves_a_time_that_was_reported():
    day = Followed(ROUND, {"now": 60, "steps": [{"job": "two", "start": 52}]})
    assert day.then(now=70, steps=[{"job": "one", "end": 48}]).starts["two"] == 52


def test_a_break_goes_before_a_step_that_a_delay_would_push_past_its_time():
    instance = in_turn(job("one"), job("two"), job("three"), shift=with_lunch(70, 70))
    day = Followed(instance, {"now": 110, "steps": [{"job": "one", "end": 45}]})
    assert (day.breaks, day.starts["two"], day.begun) == ([(70, True)], 100, ["one", "two"])


def test_a_break_that_an_overrun_has_made_late_is_still_taken():
    instance = in_turn(job("one"), job("two"), shift=with_lunch(40, 50))
    day = Followed(instance, {"now": 60, "steps": [{"job": "one", "end": 90}]})
    assert (day.breaks, day.starts["two"]) == ([(90, False)], 120)


def test_a_step_that_was_done_out_of_turn_leaves_the_skipped_one_to_do():
    day = Followed(
        ROUND
        | {"links": [], "pins": [{"job": "one", "skill": "repair", "start": 10}]}
        | {"jobs": [job("one"), job("two", "b", due=50), job("three", "c")]}
    )
    day.then(now=70, steps=[{"job": "three", "start": 60}])
    assert (day.begun, day.starts["two"]) == (["one", "three"], 100)


def test_a_start_that_cuts_a_break_short_does_not_make_it_due_again():
    day = Followed(in_turn(job("one"), job("two"), shift=with_lunch(40, 40)), {"now": 50})
    day.then(now=75, steps=[{"job": "two", "start": 68}])
    assert (day.breaks, day.route["finish"]) == ([(40, True)], 108)


def test_a_start_and_an_end_that_are_reported_apart_both_hold():
    day = Followed(ROUND, {"now": 30, "steps": [{"job": "one", "end": 28}]})
    step = day.then(now=31, steps=[{"job": "one", "start": 12}]).route["steps"][0]
    assert (step["start"], step["end"]) == (12, 28)


def test_an_end_before_the_planned_start_is_taken():
    day = Followed(
        in_turn(job("one", windows=[{"from": 200}])), {"now": 60, "steps": [{"job": "one", "end": 55}]}
    )
    assert (day.starts, day.route["finish"]) == ({"one": 25}, 65)


def test_work_for_two_begins_when_both_can():
    lift, steady = ({"job": "boiler", "skill": skill} for skill in ("lift", "steady"))
    instance = {
        "skills": ["lift", "steady"],
        "machines": [{"id": "Kim", "skills": ["lift"]}, {"id": "Lee", "skills": ["steady"]}],
        "jobs": [
            {"id": "tap", "durations": {"steady": 30}, "windows": [{"start_by": 0}]},
            {"id": "boiler", "durations": [20, 20], "exclusive": False},
        ],
        "links": [{"first": lift, "then": steady, "after": "start", "max_gap": 0}],
    }
    for now, begun in ((35, ["tap"]), (50, ["boiler", "tap", "boiler"])):
        day = Followed(instance, {"now": now, "steps": [{"job": "tap", "end": 45}]})
        assert [route["steps"][-1]["start"] for route in day.plan["routes"]] == [45, 45]
        assert day.begun == begun


def test_the_last_job_can_be_cancelled():
    day = Followed(in_turn(job("one"), shift={"from": 60}), {"now": 30, "cancelled": ["one"]})
    assert (day.plan["status"], day.plan["cost"], day.starts) == ("optimal", 0, {})
    assert day.then(now=40, jobs=[job("two")]).starts == {"two": 70}


def test_a_mid_day_solution_of_format_2_is_followed_to_its_end():
    """The van has had its break and is driving to "two". The spare is held up until 300."""
    stored = json.loads(Path(__file__).with_name("format-2-mid-day.json").read_text())
    day = Followed(ROUND)
    day.instance, day.plan = stored["instance"], stored["solution"]
    for now in (85, 100, 150):
        day.then(now=now)
        assert (day.starts, day.breaks, day.plan["cost"]) == ({"one": 10, "two": 90, "three": 220}, [], 270)
    leak = job("leak", "yard")
    day.then(now=160, jobs=[leak], pins=[{"job": "leak", "skill": "repair", "machine": "spare"}])
    assert day.starts["leak"] == 300
