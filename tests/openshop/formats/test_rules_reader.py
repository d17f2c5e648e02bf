import copy
import math

import pytest

import openshop
from openshop.model import limits
from openshop.model.rules import Break, JobRules, Link, MachineRules, Operation, Pin, Shift, Window

SURVEY, REPAIR = ({"job": "school", "skill": skill} for skill in ("survey", "repair"))
ROOF = {"job": "roof", "skill": "repair"}
LUNCH = {"duration": 30, "from": "2027-03-01T11:00+01:00", "start_by": 330}
DAY = {
    "time_unit": "minutes",
    "start_time": "2027-03-01T07:00:00+01:00",
    "skills": ["survey", "repair"],
    "order": ["survey", "repair"],
    "machines": [
        {
            "id": "car",
            "skills": ["survey"],
            "start_location": "south",
            "end_location": "yard",
            "returns": True,
        },
        {
            "id": "van",
            "shifts": [{"from": 0, "until": 510, "breaks": [LUNCH]}, {"from": "2027-03-02T06:00Z"}],
        },
    ],
    "jobs": [
        {
            "id": "school",
            "location": "south",
            "durations": {"survey": 20, "repair": 35},
            "windows": [
                {"from": "2027-03-01T09:00:30+01:00", "start_by": 200, "end_by": "2027-03-01T11:00Z"}
            ],
            "due": "2027-03-01T06:30+01:00",
            "exclusive": False,
        },
        {"id": "roof", "location": "yard", "durations": [None, 90], "penalty": 60, "order": ["repair"]},
    ],
    "links": [{"first": REPAIR, "then": ROOF, "after": "start", "min_gap": 5, "max_gap": 50}],
    "pins": [{**ROOF, "machine": "van", "start": "2027-03-01T10:00+01:00"}],
    "objective": {"makespan": 0, "travel": 2, "lateness": 1, "max_lateness": 0.5, "changes": 0},
    "options": {"seed": 7},
    "depot": "yard",
    "network": {"type": "graph", "edges": [{"from": "yard", "to": "south", "time": 6}]},
}
ABSENT = object()


def changed(pointer, value, day=DAY):
    day = holder = copy.deepcopy(day)
    *path, last = (int(token) if token.isdigit() else token for token in pointer.split("/")[1:])
    for token in path:
        holder = holder[token]
    if value is ABSENT:
        del holder[last]
    else:
        holder[last] = value
    return day


def fault(instance, kind=openshop.InvalidInput):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load(instance)
    assert type(caught.value) is kind
    return caught.value.errors[0]


def test_ids_become_positions_and_moments_become_numbers():
    rules = openshop.load(DAY).rules
    assert rules.jobs == [
        JobRules((0, 1), False, (Window(120.5, 200, 300),), -30, None),
        JobRules((1,), True, (), math.inf, 60),
    ]
    shifts = (Shift(0, 510, (Break(30, 240, 330),)), Shift(1440))
    assert rules.machines == [MachineRules((0,), 1, 0), MachineRules((0, 1), 0, 0, True, shifts)]
    assert rules.links == [Link(Operation(0, 1), Operation(1, 1), "start", 5, 50)]
    assert rules.pins == [Pin(Operation(1, 1), 1, 180)]


@pytest.mark.parametrize(("unit", "start"), [("seconds", 10800), ("hours", 3)])
def test_moments_count_in_the_time_unit(unit, start):
    day = {**DAY, "time_unit": unit, "machines": [{"id": "van"}], "jobs": [{**DAY["jobs"][1]}], "links": []}
    assert openshop.load(day).rules.pins[0].start == start


SHIFT, WINDOW = "/machines/1/shifts/0", "/jobs/0/windows/0"
MISTAKES = [  # where it is made, the value, where it is reported if elsewhere, and the cause
    ("/skills", [], "", "at least one skill"),
    ("/skills/1", "survey", "", "used twice"),
    ("/order/1", "repiar", "", "Did you mean 'repair'?"),
    ("/order/1", "survey", "", "used twice"),
    ("/jobs/1/order/0", "paint", "", "no skill 'paint'"),
    ("/jobs/0/durations/paint", 1, "", "no skill 'paint'"),
    ("/jobs/0/durations/survey", -1, "", "at least 0"),
    ("/jobs/1/durations", [1], "", "Expected 2 numbers, one per skill"),
    ("/jobs/0/exclusive", "no", "", "true or false"),
    ("/jobs/1/penalty", -1, "", "at least 0"),
    ("/jobs/0/due", "2027-03-01T09:00", "", "with an offset"),
    ("/jobs/0/windows", [], "", "at least one window"),
    ("/jobs/0/windows", [[0, 10]], WINDOW, "Expected an object"),
    (f"{WINDOW}/end_by", 100, "", "ends before it opens: `end_by` is 08:40"),
    (f"{WINDOW}/start_by", 100, "", "ends before it opens"),
    (f"{WINDOW}/until", 100, "", "Did you mean 'end_by'?"),
    ("/start_time", ABSENT, f"{WINDOW}/from", "needs the instance's `start_time`"),
    ("/machines/0/skills/0", "paint", "", "no skill 'paint'"),
    ("/machines/0/start_location", "moon", "", "no location 'moon'"),
    ("/machines/0/end_location", "moon", "", "no location 'moon'"),
    ("/machines/0/returns", 0, "", "true or false"),
    ("/depot", ABSENT, "", "Machine 'van' has none"),
    ("/depot", ["yard", "south"], "", "the depot is one id"),
    (f"{SHIFT}/from", 600, f"{SHIFT}/until", "shift ends before it opens"),
    (f"{SHIFT}/until", 1441, "/machines/1/shifts/1", "must not overlap"),
    (f"{SHIFT}/until", ABSENT, "/machines/1/shifts/1", "has no `until`"),
    (f"{SHIFT}/breaks/0/duration", ABSENT, "", "Missing"),
    (f"{SHIFT}/breaks/0/start_by", 200, "", "ends before it opens"),
    (f"{SHIFT}/breaks", [LUNCH, {"duration": 5, "start_by": 60}], f"{SHIFT}/breaks/1", "Breaks go in order"),
    ("/links/0/first/job", "shool", "", "Did you mean 'school'?"),
    ("/links/0/then/skill", "survey", "", "has no duration for 'survey'"),
    ("/links/0/then", ABSENT, "", "Missing"),
    ("/links/0/after", "begin", "", "one of end, start"),
    ("/links/0/max_gap", 4, "", "less than the `min_gap`"),
    ("/links/0/then", SURVEY, "/links/0", "go round in a circle"),
    ("/links/0/then", REPAIR, "/links/0", "go round in a circle"),
    ("/pins/0/machine", "bus", "", "no machine 'bus'"),
    ("/pins/0", ROOF, "", "needs a `machine`, a `start`, or both"),
    ("/objective/travel", -1, "", "at least 0"),
    ("/objective/driving", 1, "", "Did you mean 'travel'?"),
    ("/options/seed", 1.5, "", "whole number"),
]


@pytest.mark.parametrize(("pointer", "value", "reported", "cause"), MISTAKES)
def test_a_mistake_is_named_with_its_pointer(pointer, value, reported, cause):
    found = fault(changed(pointer, value))
    assert found.pointer == (reported or pointer)
    assert cause in found.detail


def test_a_machines_skills_need_the_list_of_all():
    instance = {"jobs": [{"durations": [1]}], "machines": [{"skills": ["M1"]}]}
    assert fault(instance).pointer == "/machines/0/skills"


def test_a_machine_without_shifts_has_the_day_off():
    assert openshop.load(changed("/machines/1/shifts", [])).rules.machines[1].shifts == ()


def test_homes_without_a_network_are_locations_without_coordinates():
    instance = openshop.load(
        {
            "locations": [{"id": "a", "x": 1, "y": 2, "lat": 3, "lon": 4}],
            "jobs": [{"location": "a", "durations": [1]}],
            "machines": [{"start_location": "home"}],
        }
    )
    assert (list(instance.location_ids), len(instance.xy), len(instance.latlon)) == (["a", "home"], 2, 2)


@pytest.mark.parametrize(
    ("pointer", "item", "limit"),
    [
        ("/skills", "paint", limits.SKILLS),
        ("/order", "survey", limits.SKILLS),
        ("/machines", {}, limits.MACHINES_WITH_SKILLS),
        ("/machines/0/skills", "survey", limits.SKILLS),
        ("/machines/1/shifts", {}, limits.SHIFTS),
        (f"{SHIFT}/breaks", LUNCH, limits.BREAKS),
        ("/jobs", {"location": "yard", "durations": [1, 1]}, limits.DAY_OPERATIONS // 2),
        ("/jobs/0/windows", {}, limits.WINDOWS),
        ("/links", DAY["links"][0], limits.LINKS),
        ("/pins", DAY["pins"][0], limits.PINS),
    ],
)
def test_a_list_past_its_limit(pointer, item, limit):
    found = fault(changed(pointer, [item] * (limit + 1)), openshop.LimitExceeded)
    assert (found.pointer, "the limit is" in found.detail) == (pointer, True)


def test_only_skills_allow_many_machines():
    machines = [{}] * limits.MACHINES_WITH_SKILLS
    instance = {"machines": machines, "jobs": [{"durations": {"M1": 1}}]}
    assert fault(instance, openshop.LimitExceeded).pointer == "/machines"
    assert len(openshop.load({**instance, "skills": ["M1"]}).rules.machines) == len(machines)


def pointers(value, pointer=""):
    if isinstance(value, dict | list):
        for token, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{pointer}/{token}"
            yield from pointers(item, f"{pointer}/{token}")


GARBAGE = [
    *(ABSENT, None, True, 0, -1, 0.5, 10**15, 10**400, math.inf, math.nan),
    *("", "{}", "\ud800", "0001-01-01T00:00+23:59", "9999-12-31T23:59:59-23:59"),
    *([], [None], [[]], [{}], {}, {"": {}}, {"\ud800": 1}, {"{0}": []}, {"from": [], "job": {}}),
]


@pytest.mark.parametrize("field", sorted(DAY.keys() - {"network"}))
def test_garbage_anywhere_is_loaded_or_refused_with_a_fault_that_can_be_sent(field):
    refused = 0
    for pointer in pointers({field: DAY[field]}):
        for value in GARBAGE:
            try:
                openshop.load(changed(pointer, value))
            except openshop.InvalidInput as error:
                refused += 1
                assert all(at.encode()[:1] == b"/" and detail.encode() for at, detail in error.errors)
    assert refused
