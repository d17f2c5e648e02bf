"""Loads, money, setups and distances on a day under way."""

import pytest

from tests.days import on_a_street
from tests.followed import Followed, in_turn, job

VANS = [{"id": "van", "capacity": 10}, {"id": "spare", "capacity": 10, "costs": {"fixed": 500}}]


def machines_of(day):
    return {step["job"]: route["machine"] for route in day.plan["routes"] for step in route["steps"]}


def test_a_van_that_has_left_keeps_its_deliveries_and_takes_no_other():
    day = Followed(on_a_street([job("one", delivery=2), job("two", "b", delivery=3)], VANS))
    day.then(now=5, jobs=[job("three", delivery=1)])
    assert machines_of(day) == {"one": "van", "two": "van", "three": "spare"}


def test_a_delivery_that_is_left_out_stays_on_board():
    jobs = [job("one", windows=[{"start_by": 10}]), job("two", "b", delivery=3, windows=[{"start_by": 90}])]
    day = Followed(on_a_street(jobs, VANS), {"now": 20, "machines": [{"id": "van", "at": 200}]})
    assert machines_of(day.then(now=25).then(now=30)) == {"one": "van"}
    assert machines_of(day.then(now=35, machines=[{"id": "van", "at": 35}])) == {"one": "van", "two": "van"}


def test_what_was_picked_up_takes_room():
    day = Followed(on_a_street([job("one", pickup=8)], VANS), {"now": 20, "jobs": [job("two", pickup=3)]})
    assert machines_of(day)["two"] == "spare"


def parcel():
    return on_a_street(
        [job("from"), job("to", "c")], VANS, shipments=[{"from": "from", "to": "to", "amount": 8}]
    )


def test_a_shipment_that_is_half_done_stays_with_its_van():
    day = Followed(
        parcel(), {"now": 20, "machines": [{"id": "van", "at": 900}], "objective": {"makespan": 9}}
    )
    assert (machines_of(day)["to"], day.starts["to"]) == ("van", 920)


def test_the_goods_for_a_cancelled_job_stay_on_board():
    day = Followed(parcel(), {"now": 20, "cancelled": ["to"], "jobs": [job("more", pickup=3)]})
    assert (machines_of(day)["more"], day.route["steps"][0]["load"]) == ("spare", 8)


def test_half_of_a_shipment_that_has_not_begun_is_cancelled_with_a_warning():
    day = Followed(parcel(), {"now": 0, "cancelled": ["from"]})
    assert list(day.starts) == ["to"]
    assert "but job 'to' is not" in day.plan["warnings"][0]


def test_a_cancelled_job_leaves_its_group():
    groups = [{"jobs": ["one", "two"]}, {"jobs": ["two"]}]
    day = Followed(in_turn(job("one"), job("two"), groups=groups), {"now": 0, "cancelled": ["two"]})
    assert day.instance["groups"] == [{"jobs": ["one"]}]


@pytest.mark.parametrize("now", [5, 12, 50, 80, 90, 160, 200])
def test_the_bill_is_the_same_at_any_time_of_the_day(now):
    costs = {"fixed": 7, "per_time": 1, "per_distance": 2, "per_overtime": 3}
    van = {"id": "van", "work_factor": 2, "costs": costs, "shifts": [{"overtime_from": 100}]}
    places = [
        {"id": "yard", "x": 0, "y": 0},
        {"id": "a", "x": 20, "y": 0, "setup": 4},
        {"id": "b", "x": 40, "y": 0, "setup": 6},
    ]
    instance = in_turn(
        job("one"), job("two", "b"), locations=places, network={"type": "manhattan", "speed": 2}
    )
    day = Followed(instance | {"machines": [van]}, {"now": now / 2}, {"now": now})
    totals = {name: day.route[name] for name in ("finish", "setup", "distance", "wait", "expenses")}
    assert totals == {"finish": 170, "setup": 10, "distance": 80, "wait": 0, "expenses": 7 + 170 + 160 + 210}


def test_a_reported_start_takes_the_machines_own_time():
    instance = in_turn(job("one")) | {"machines": [{"id": "van", "work_factor": 2}]}
    assert Followed(instance, {"now": 20, "steps": [{"job": "one", "start": 15}]}).route["finish"] == 85


def test_what_was_driven_counts_towards_a_limit():
    instance = on_a_street([job("far", "c")], [{"id": "van", "max_travel": 70}])
    day = Followed(instance, {"now": 25, "cancelled": ["far"]}, {"now": 65, "jobs": [job("near")]})
    assert (day.starts, day.plan["status"]) == ({}, "infeasible")
