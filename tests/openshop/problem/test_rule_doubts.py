import pytest

import openshop
from openshop.problem.rule_doubts import rule_doubts

JOB = {"durations": [60, None]}
OPTIONAL = JOB | {"penalty": 600}
TWO_DAYS = {"shifts": [{"until": 480}, {"from": 1440, "until": 1920}]}


def day(job=JOB, first=None, second=None, **fields):
    machines = [first or {}, second or first or {}]
    return {"time_unit": "minutes", "skills": ["fix", "weld"], "jobs": [job], "machines": machines, **fields}


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (day(OPTIONAL, TWO_DAYS), "nobody is on shift for 960 minutes"),
        (day(OPTIONAL, {"shifts": [{"until": 480}]}, {"shifts": [{"from": 1440}]}), "set `objective`"),
        (day(OPTIONAL | {"priority": 1}), "`priority` has no effect"),
        (day(JOB, {"costs": {"fixed": 1}}, {"id": "bike"}), "'bike' has no `costs`"),
        (day(JOB, {"costs": {"per_overtime": 1}}), "No shift has an `overtime_from`"),
        (day(JOB, {"shifts": [{"from": 1440, "overtime_from": 480}]}), "overtime begins before it opens"),
        (day(groups=[{"jobs": [0], "skill": "weld"}]), "No job of group 0 needs 'weld'"),
        (day({"durations": {"fix": {"M1": 5, "M2": 6}}}, {}, {"skills": ["weld"]}), "'M2' has a duration"),
        (day(JOB | {"pickup": {"kgs": 1}}, {}, {"capacity": {"kg": 9}}), "has room for 'kgs'"),
    ],
)
def test_a_suspect_rule_is_told(instance, words):
    (warning,) = rule_doubts(openshop.load(instance))
    assert words in warning


@pytest.mark.parametrize(
    "instance",
    [
        day(JOB, TWO_DAYS),
        day(OPTIONAL, TWO_DAYS, objective={"makespan": 0, "travel": 1}),
        day(OPTIONAL, TWO_DAYS | {"costs": {"per_time": 1}}),
        day(OPTIONAL, TWO_DAYS, {"shifts": [{}]}),
        day(OPTIONAL, {"shifts": [{"until": 240}, {"from": 300}]}),
        day(OPTIONAL, TWO_DAYS, progress={"now": 1440}),
        day(JOB, {"costs": {"fixed": 1}, "skills": ["fix"]}, {"skills": ["weld"]}),
        day(JOB | {"pickup": {"kg": 1}}, {}, {"capacity": {"kg": 9, "boxes": 0}}),
    ],
)
def test_a_sound_one_is_not(instance):
    assert list(rule_doubts(openshop.load(instance))) == []


def test_the_solution_has_the_warning():
    assert "Nights count in the makespan" in openshop.solve(day(OPTIONAL, TWO_DAYS)).warnings[0]
