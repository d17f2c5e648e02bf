import pytest

import openshop
from tests.openshop.formats.test_rules_reader import ABSENT, changed, pointers
from tests.priced_day import DAY
from tests.sample_days import tuesday
from worker.store.fingerprint import fingerprint

_SURVEYS = {"first": {"job": "School", "skill": "survey"}, "then": {"job": "Clinic", "skill": "survey"}}
_BREAK = {"duration": 5, "start_by": 90}


def name_of(machine=None, job=None, **changes):
    day = tuesday(**changes)
    day["machines"][0] |= machine or {}
    day["jobs"][0] |= job or {}
    return fingerprint(openshop.load(day))


def test_each_rule_changes_the_fingerprint():
    jobs = [{"order": []}, {"exclusive": False}, {"due": 0}, {"due": 5}, {"penalty": 0}, {"penalty": 5}]
    jobs += [{"windows": [{part: 5}]} for part in ("from", "start_by", "end_by")]
    machines = [{"skills": ["repair"]}, {"start_location": "Yard"}, {"end_location": "Yard"}]
    machines += [{"returns": False}, {"shifts": []}, {"shifts": [{"from": 5}]}, {"shifts": [{"until": 5}]}]
    breaks = [{}, {"duration": 6}, {"from": 5}, {"start_by": 5}]
    machines += [{"shifts": [{"breaks": [_BREAK | change]}]} for change in breaks]
    days = [{}, {"order": ["repair", "survey"]}, {"options": {"seed": 1}}, {"options": {"seed": 2**64}}]
    days += [{"links": [_SURVEYS | one]} for one in ({}, {"after": "start"}, {"min_gap": 5}, {"max_gap": 5})]
    days += [{"pins": [_SURVEYS["first"] | one]} for one in ({"machine": "Ana"}, {"start": 0})]
    days += [
        {"objective": {term: 5}} for term in ("makespan", "travel", "lateness", "max_lateness", "changes")
    ]
    names = (
        [name_of(job=job) for job in jobs] + list(map(name_of, machines)) + [name_of(**day) for day in days]
    )
    assert len(set(names)) == len(names)


def test_each_number_of_a_priced_day_changes_the_fingerprint():
    days = [DAY, changed("/network/shortcuts", True, DAY), changed("/links/0/different_machines", False, DAY)]
    days += [changed(f"/jobs/3/{name}", ABSENT, DAY) for name in ("allowed_machines", "forbidden_machines")]
    days += [changed("/jobs/2/prefers/machines", ["van"], DAY), changed("/groups/1/skill", ABSENT, DAY)]
    for pointer in pointers(DAY):
        value = DAY
        for token in pointer.split("/")[1:]:
            value = value[int(token) if token.isdigit() else token]
        if type(value) in (int, float) and value:
            days.append(changed(pointer, value + 1, DAY))
    assert len({fingerprint(openshop.load(day)) for day in days}) == len(days) > 50


def test_the_order_of_names_does_not():
    day = changed("/machines/0/capacity", {"boxes": 4.0, "kg": 100}, DAY)
    day = changed("/jobs/2/durations", [{"bike": 4, "van": 10}], day)
    day = changed("/jobs/3/allowed_machines", ["bike", "van"], day)
    assert fingerprint(openshop.load(day)) == fingerprint(openshop.load(DAY))


@pytest.mark.parametrize(
    "spelling",
    [
        {"job": {"durations": [20.0, 70]}},
        {"job": {"windows": [{"end_by": 240, "from": "2027-03-02T08:00:00Z", "start_by": None}]}},
        {"job": {"order": ["survey", "repair"], "exclusive": True, "due": None}},
        {"machine": {"end_location": "Ana's home", "returns": True, "shifts": [{"from": 0, "breaks": []}]}},
        {"objective": {"makespan": 1, "travel": 0.0}, "links": [], "pins": [], "options": {"seed": 0}},
    ],
)
def test_spelling_does_not(spelling):
    assert name_of(**spelling) == name_of()
