import math

import numpy as np
import pytest

import openshop
from openshop.formats.rules_reader import has_rules_in
from openshop.model import limits
from openshop.model.rules import Costs, Group, Operation, Preference, RouteLimits, Shipment
from tests.openshop.formats.test_rules_reader import ABSENT, GARBAGE, changed, fault, pointers
from tests.priced_day import DAY


def test_names_become_positions_and_amounts_become_columns():
    instance = openshop.load(DAY)
    rules, (van, bike) = instance.rules, instance.rules.machines
    assert (rules.goods, van.capacity, bike.capacity) == (["boxes", "kg"], (4, 100), (0, 5))
    assert (rules.jobs[0].delivery, rules.jobs[0].pickup, rules.jobs[0].priority) == ((0, 80.1), (), 2)
    assert rules.shipments == [Shipment(1, 2, (4, 30))]
    assert rules.groups == [Group((0, 3), None, 1, 11), Group((0, 1, 2), 0, 1, None)]
    assert (rules.jobs[2].prefers, rules.jobs[3].forbidden_machines) == (Preference((1,), 7), (0,))
    assert rules.machine_durations == {Operation(1, 0): {0: 5}, Operation(2, 0): {0: 10, 1: 4}}
    assert instance.durations.tolist() == [[10, 5, 4, 41]]
    assert (van.costs, bike.costs) == (Costs(50, 0.5, 0.2, 0.1, 2, 1), None)
    assert (van.limits, bike.limits) == (RouteLimits(3, 120, 55, 32.5), RouteLimits())
    assert [shift.overtime_from for shift in van.shifts] == [120, math.inf]
    assert (rules.setups, rules.links[0].different_machines) == ({0: 9, 1: 5}, True)


def test_costs_take_the_default_weight_off_the_makespan():
    assert openshop.load(DAY).rules.weights.makespan == 0
    assert openshop.load(changed("/objective/makespan", 2, DAY)).rules.weights.makespan == 2
    assert openshop.load(changed("/machines/0/costs", ABSENT, DAY)).rules.weights.makespan == 1


VAN = "/machines/0"
MISTAKES = [  # where it is made, the value, where it is reported if elsewhere, and the cause
    ("/jobs/3/allowed_machines/1", "bkie", "", "no machine 'bkie'. Did you mean 'bike'?"),
    ("/jobs/3/allowed_machines/1", "van", "", "used twice"),
    ("/jobs/3/forbidden_machines", "van", "", "Expected a list of machines"),
    ("/jobs/2/prefers/machines/0", "bus", "", "no machine 'bus'"),
    ("/jobs/2/prefers/penalty", ABSENT, "", "Missing"),
    ("/jobs/0/priority", 1.5, "", "whole number"),
    ("/jobs/0/priority", -1, "", "at least 0"),
    ("/jobs/1/durations/0/bus", 3, "", "no machine 'bus'"),
    ("/jobs/1/durations/0", {}, "", "at least one machine"),
    ("/jobs/2/durations/drop/van", -1, "", "at least 0"),
    ("/jobs/2/durations/drop/van", {"van": 1}, "", "Expected a number"),
    ("/jobs/2/durations", [None], "/links/0/then/skill", "has no duration"),
    ("/jobs/0/durations", [None], "", "has goods, but no operation"),
    ("/jobs/2/carried_by", "lift", "", "no skill 'lift'"),
    ("/jobs/0/delivery", {"kgs": 1}, "/jobs/0/delivery/kgs", "none can carry it. Did you mean 'kg'?"),
    ("/jobs/0/delivery", 5, "", "A bare number is an amount of 'load'"),
    ("/jobs/0/delivery", [5], "", "Expected a number, or numbers by name"),
    ("/jobs/0/delivery/kg", -1, "", "at least 0"),
    ("/jobs/0/delivery/kg", None, "", "null"),
    ("/shipments/0/amount/litres", 1, "", "They name: boxes, kg."),
    ("/shipments/0/to", "crates", "", "both are 'crates'"),
    ("/shipments/0/from", "crate", "", "Did you mean 'crates'?"),
    ("/shipments", [*DAY["shipments"], {"from": "eggs", "to": "crates"}], "/shipments/1", "in a circle"),
    ("/groups/0/jobs/1", "ofice", "", "Did you mean 'office'?"),
    ("/groups/0/jobs/1", "flour", "", "used twice"),
    ("/groups/1/skill", "lift", "", "no skill 'lift'"),
    ("/groups/1/max_machines", 0, "", "at least 1"),
    (f"{VAN}/work_factor", 0, "", "at least"),
    (f"{VAN}/max_steps", 2.5, "", "whole number"),
    (f"{VAN}/costs/per_km", 1, "", "Did you mean 'per_distance'?"),
    (f"{VAN}/costs/fixed", -1, "", "at least 0"),
    (f"{VAN}/shifts/0/overtime_from", 201, "", "would begin at 201, but the shift ends at 200"),
    ("/locations/1/setup", -1, "", "at least 0"),
    ("/network/distances", ABSENT, f"{VAN}/max_distance", "the network has no lengths"),
    ("/network", ABSENT, f"{VAN}/max_distance", "there is no network"),
    ("/network/distances", [[0]], "", "1 rows, but there are 3 locations"),
    ("/network/distances", [DAY["network"]["distances"]] * 3, "", "each of the 2 machines"),
    ("/network/distances/1/2", None, "", "`times` has a way here"),
    ("/network/shortcuts", "no", "", "true or false"),
    (
        "/network",
        {"type": "graph", "edges": [{"from": 0, "to": 1, "time": 1} | one for one in ({"distance": 1}, {})]},
        "/network/edges/1/distance",
        "every edge needs one",
    ),
]


@pytest.mark.parametrize(("pointer", "value", "reported", "cause"), MISTAKES)
def test_a_mistake_is_named_with_its_pointer(pointer, value, reported, cause):
    day = changed(pointer, value, changed("/jobs/2/carried_by", ABSENT, DAY))
    found = fault(day)
    assert found.pointer == (reported or pointer)
    assert cause in found.detail


def test_goods_at_a_job_with_several_operations_need_a_carrier():
    jobs = [{"durations": [1, 2]}, {"durations": [1, None]}]
    assert fault({"jobs": jobs, "shipments": [{"from": 0, "to": 1}]}).pointer == "/jobs/0/carried_by"
    assert "has no duration for 'M2'" in fault({"jobs": [jobs[1] | {"carried_by": "M2"}]}).detail


def test_goods_that_no_capacity_names_are_let_in_where_someone_can_or_could_carry_them():
    day = changed("/jobs/0/delivery", {"litres": 5}, DAY)
    for instance in (changed("/machines/1/capacity", ABSENT, day), day | {"previous": {}}):
        assert openshop.load(instance).goods == ["boxes", "kg", "litres"]


NAMES = [f"kind {k}" for k in range(limits.GOODS + 1)]


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        ("/groups", [{"jobs": []}] * (limits.GROUPS + 1)),
        ("/groups", [{"jobs": [0] * 1000}] * (limits.GROUP_MEMBERS // 1000 + 1)),
        ("/groups/0/jobs", [0] * (limits.DAY_OPERATIONS + 1)),
        ("/shipments", DAY["shipments"] * (limits.SHIPMENTS + 1)),
        ("/jobs/0/allowed_machines", [0] * (limits.MACHINES_WITH_SKILLS + 1)),
        ("/jobs/0/pickup", dict.fromkeys(NAMES, 1)),
        ("/jobs/0/pickup", dict.fromkeys(NAMES[2:], 1)),  # with the two of the capacities
    ],
    ids=range(7),
)
def test_a_list_past_its_limit(pointer, value):
    found = fault(changed(pointer, value, DAY), openshop.LimitExceeded)
    assert (found.pointer, "the limit is" in found.detail) == (pointer, True)


@pytest.mark.parametrize("field", ["jobs", "machines", "shipments", "groups"])
def test_garbage_anywhere_is_loaded_or_refused_with_a_fault_that_can_be_sent(field):
    refused = 0
    for pointer in pointers({field: DAY[field]}):
        for value in GARBAGE:
            try:
                openshop.load(changed(pointer, value, DAY))
            except openshop.InvalidInput as error:
                refused += 1
                assert all(at.encode()[:1] == b"/" and detail.encode() for at, detail in error.errors)
    assert refused


SHOP = {
    "jobs": [{"location": 1, "durations": [1, 2]}],
    "machines": [{}, {}],
    "locations": [{"id": 0}, {"id": 1}],
    "network": {"type": "matrix", "times": [[0, 1], [1, 0]]},
    "depot": 0,
}


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        ("/jobs/0/priority", 0),
        ("/jobs/0/forbidden_machines", []),
        ("/jobs/0/durations/0", {"M1": 1}),
        ("/machines/0/work_factor", 2),
        ("/machines/0/capacity", 1),
        ("/machines/0/max_steps", 1),
        ("/locations/1/setup", 1),
        ("/groups", []),
        ("/shipments", []),
        ("/network/shortcuts", False),
        ("/network/distances", [[0, 1], [1, 0]]),
        ("/network", {"type": "graph", "edges": [{"from": 0, "to": 1, "time": 1, "distance": 1}]}),
    ],
)
def test_any_of_the_fields_makes_a_working_day(pointer, value):
    day = changed(pointer, value, SHOP)
    assert (openshop.load(SHOP).rules, has_rules_in(SHOP)) == (None, False)
    assert openshop.load(day).rules and has_rules_in(day)


def test_numpy_values_are_taken_like_plain_ones():
    job = {"durations": ({"M1": np.int64(3)},), "delivery": np.float64(2), "allowed_machines": ("M1",)}
    rules = openshop.load({"jobs": [job], "machines": [{"capacity": {"load": np.int32(4)}}]}).rules
    assert (rules.jobs[0].delivery, rules.machine_durations) == ((2,), {(0, 0): {0: 3}})
