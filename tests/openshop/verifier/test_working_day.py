import time

import pytest

import openshop
from openshop.verifier import VIOLATION_KINDS
from tests.openshop.verifier.test_priced_day import EXAMPLES as PRICED_EXAMPLES

SURVEY, REPAIR = ({"job": "school", "skill": skill} for skill in ("survey", "repair"))
ROOF = {"job": "roof", "skill": "repair"}
LUNCH = {"duration": 30, "from": 60, "start_by": 90}


def day(school=(), roof=(), car=(), van=(), **fields):
    return {
        "skills": ["survey", "repair"],
        "machines": [{"id": "car", "skills": ["survey"], **dict(car)}, {"id": "van", **dict(van)}],
        "jobs": [
            {"id": "school", "location": "south", "durations": [20, 35], **dict(school)},
            {"id": "roof", "location": "yard", "durations": {"repair": 40}, "penalty": 60, **dict(roof)},
        ],
        "depot": "yard",
        "network": {"type": "graph", "edges": [{"from": "yard", "to": "south", "time": 10}]},
        **fields,
    }


def steps(*rows):
    return [dict(zip(("job", "start", "skill"), row, strict=False)) for row in rows]


def plan(car=(("school", 10),), van=(("school", 30), ("roof", 75)), **van_route):
    return {"routes": [{"steps": steps(*car)}, {"steps": steps(*van), **van_route}]}


def shift(**fields):
    return {"shifts": [fields]}


def lunch_at(*starts, roof=105):
    return plan(van=[("school", 30), ("roof", roof)], breaks=[{"start": start} for start in starts])


WITH_LUNCH = day(van=shift(breaks=[LUNCH]))
ONE_WAY = {"type": "graph", "directed": True, "edges": [{"from": "yard", "to": "south", "time": 10}]}
SCHOOL_ONLY = plan(van=[("school", 30)])
EXAMPLES = [
    (
        "progress",
        day(progress={"steps": [{**SURVEY, "machine": "car", "start": 8}]}),
        plan(),
        "began it at 8",
    ),
    ("depot", day(), {**plan(), "depot": "south"}, "The instance does not allow depot 'south'."),
    ("unknown_job", day(), plan(car=[("school", 10), ("pool", 50)]), "'pool', which does not exist"),
    ("skipped_job", day(), plan(car=[("school", 10), ("roof", 50, "survey")]), "which does not need it"),
    ("repeated_job", day(), plan(car=[("school", 10), ("school", 70)]), "does 'survey' at 'school' again"),
    ("missing_job", day(), plan([], []), "Job 'school' is required, but is left out."),
    ("missing_job", day(), plan(van=[]), "Job 'school' is planned without its 'repair'. It is required."),
    ("partial_job", day({"penalty": 5}), plan(van=[]), "is planned whole or not at all"),
    ("unreachable", day(network=ONE_WAY, car={"returns": False}), SCHOOL_ONLY, "to where its route ends"),
    ("too_early", day(), plan(car=[("school", 9)]), "at 9, but cannot be there before 10"),
    ("too_early", day(), plan(departure=21), "but leaves at 21, so it cannot be there before 31"),
    ("overlap", day(), plan(car=[("school", 11)]), "machine 'car' is at work there until 31"),
    ("skill", day(), plan([("school", 10), ("roof", 40)], [("school", 30)]), "'roof', but lacks that skill"),
    ("skill", day(), plan(car=[("school", 10), ("roof", 40, "paint")]), "there is no such skill"),
    ("order", day(order=["repair", "survey"]), plan(), "until 65, when 'repair' at 'school' ends"),
    ("link", day(links=[{"first": SURVEY, "then": REPAIR, "min_gap": 5}]), plan(), "until 35, 5 after"),
    (
        "link",
        day(links=[{"first": SURVEY, "then": ROOF, "after": "start", "max_gap": 60}], time_unit="minutes"),
        plan(),
        "must start by 70, 60 minutes after 'survey' at 'school' starts",
    ),
    ("missing_first", day(links=[{"first": ROOF, "then": REPAIR}]), SCHOOL_ONLY, "'roof', which is left out"),
    ("window", day({"windows": [{"from": 11}]}), plan(), "the job's window opens at 11"),
    (
        "window",
        day({"windows": [{"from": 99}, {"start_by": 29}]}),
        plan(),
        "nearest window needs a start by 29",
    ),
    (
        "window",
        day(
            {"windows": [{"end_by": "2027-03-01T08:00Z"}]},
            time_unit="minutes",
            start_time="2027-03-01T07:00Z",
        ),
        plan(),
        "Machine 'van' starts 'repair' at 'school' at 07:30, but ends at 08:05, and the job's window closes",
    ),
    ("pin", day(pins=[{**SURVEY, "machine": "van"}]), plan(), "which is pinned to machine 'van'"),
    ("pin", day(pins=[{**ROOF, "start": 80}]), plan(), "at 75, but it is pinned to 80"),
    ("shift", day(van=shift(until=114)), plan(), "is out until 115, but its shift ends at 114"),
    ("shift", day(van={"shifts": [{"from": 21}]}), plan(), "opens at 21, so it cannot be there before 31"),
    ("shift", day(van={"shifts": [{"from": 5}]}), plan(departure=4), "leaves at 4, but its shift opens at 5"),
    (
        "break",
        WITH_LUNCH,
        plan(),
        "has no room between its steps for its break of 30, which must start by 90",
    ),
    ("break", WITH_LUNCH, lunch_at(), "is out until 145 without its break of 30"),
    ("break", WITH_LUNCH, lunch_at(64), "at 64, but does 'repair' at 'school' from 30 to 65"),
    ("break", WITH_LUNCH, lunch_at(65, roof=104), "with its break cannot be there before 105"),
    ("break", WITH_LUNCH, lunch_at(91, roof=130), "starts a break at 91, but must by 90"),
    ("break", WITH_LUNCH, lunch_at(70, 200), "at 200 that its shift does not have"),
    ("break", day(van=shift(breaks=[{**LUNCH, "from": 70}])), lunch_at(69), "but may not before 70"),
    ("break", day(van=shift(breaks=[LUNCH, {"duration": 1}])), lunch_at(65, 70), "one before lasts until 95"),
]


@pytest.mark.parametrize(("kind", "instance", "solution", "words"), EXAMPLES)
def test_one_broken_rule_gives_one_violation(kind, instance, solution, words):
    verdict = openshop.verify(instance, solution)
    assert (verdict.feasible, [violation.kind for violation in verdict.violations]) == (False, [kind])
    assert words in verdict.violations[0].detail


def test_every_kind_has_an_example():
    assert {kind for kind, *_ in [*EXAMPLES, *PRICED_EXAMPLES]} == set(VIOLATION_KINDS)


def test_a_violation_names_what_is_involved():
    verdict = openshop.verify(day(links=[{"first": SURVEY, "then": ROOF, "max_gap": 5}]), plan()).to_dict()
    assert verdict["violations"][0] | {"detail": ""} == {
        **{"kind": "link", "detail": "", "machine": "van", "shift": 0, "job": "roof", "skill": "repair"},
        **{"start": 75, "latest": 35, "other_machine": "car", "other_job": "school"},
    }


def test_the_cost_weighs_the_terms_and_adds_the_penalties():
    verdict = openshop.verify(day({"due": 5}, objective={"travel": 0.5, "max_lateness": 2}), SCHOOL_ONLY)
    assert verdict.terms[:6] == (75, 40, 30, 25, 0, 60)
    assert (verdict.feasible, verdict.cost) == (True, 75 + 20 + 30 + 50 + 60)


@pytest.mark.parametrize(("start_by", "makespan"), [(75, 75), (74, 105)])
def test_a_break_that_the_plan_does_not_give_is_taken_on_the_way_home_only_if_due(start_by, makespan):
    verdict = openshop.verify(day(van=shift(breaks=[{**LUNCH, "start_by": start_by}])), SCHOOL_ONLY)
    assert (verdict.feasible, verdict.makespan) == (True, makespan)


def test_no_machine_drives_off_in_the_middle_of_its_break():
    instance = day(van=shift(breaks=[{"duration": 25}]))
    verdict = openshop.verify(instance, plan(departure=20, breaks=[{"start": 0}]))
    assert [(found.kind, found.earliest) for found in verdict.violations] == [("break", 35)]


WEEK = day(van={"shifts": [{"until": 100}, {"from": 200, "until": 300}, {"from": 400}]})


@pytest.mark.parametrize(
    ("names", "roof"),
    [
        ([{}, {}], 200),
        ([{"machine": "van"}, {"machine": "van"}], 200),
        ([{"machine": "van"}, {"machine": "van", "shift": 2}], 400),
    ],
)
def test_routes_are_matched_to_shifts(names, roof):
    routes = [{"steps": steps(step)} for step in (("school", 10), ("school", 30), ("roof", roof))]
    verdict = openshop.verify(WEEK, {"routes": [routes[0], routes[1] | names[0], routes[2] | names[1]]})
    assert (verdict.violations, verdict.makespan) == ([], roof + 40)


@pytest.mark.parametrize(
    ("solution", "pointer", "words"),
    [
        (plan([], [("school", 10), ("school", 30)]), "/1/steps/0/skill", "could be 'survey' or 'repair'"),
        (plan(shift=3), "/1/shift", "has no shift 3"),
        (plan(shift=0.5), "/1/shift", "whole number"),
        (plan(departure="soon"), "/1/departure", "Expected a number"),
        (plan(breaks=[{}]), "/1/breaks/0/start", "Missing"),
        (plan(van=[("roof", 0, [])]), "/1/steps/0/skill", "Expected text"),
        (
            {"routes": [{"machine": "van", "steps": []}] * 4},
            "/3",
            "second route for machine 'van' in shift 2",
        ),
        ({"routes": [{"steps": []}] * 5}, "/4", "only 4 shifts"),
    ],
)
def test_a_malformed_plan_is_bad_input(solution, pointer, words):
    with pytest.raises(openshop.InvalidInput, match=words) as caught:
        openshop.verify(WEEK, solution)
    assert caught.value.errors[0].pointer == f"/solution/routes{pointer}"


def test_a_machine_with_the_day_off_has_no_route():
    with pytest.raises(openshop.InvalidInput, match="'van' has no shift 0"):
        openshop.verify(day(van={"shifts": []}), plan(machine="van"))


def test_without_rules_their_fields_in_a_plan_are_ignored():
    route = {"shift": "early", "departure": "08:00", "breaks": 2, "steps": steps((0, 0, []))}
    assert openshop.verify({"jobs": [{"durations": [5]}]}, {"routes": [route]}).feasible


@pytest.mark.parametrize(
    ("duration", "end_by", "feasible"),
    [(0.1 + 0.2, 0.3, True), (0.3 + 1e-9, 0.3, False), (10**14 + 1, 10**14, False)],
)
def test_noise_is_forgiven_and_integers_are_exact(duration, end_by, feasible):
    instance = {"jobs": [{"durations": [duration], "windows": [{"end_by": end_by}]}]}
    assert openshop.verify(instance, {"routes": [{"steps": steps((0, 0))}]}).feasible == feasible


def test_floods_of_steps_take_linear_time():
    skills = list(range(200))
    instance = {
        "skills": skills,
        "machines": [{"skills": [skill], **shift(breaks=[LUNCH] * 10)} for skill in skills],
        "jobs": [{"durations": [1] * 200}] * 5,
    }
    solution = {"routes": [{"steps": steps(*[(job % 5, 0) for job in range(50)])}] * 200}
    began = time.process_time()
    violations = openshop.verify(instance, solution).violations
    assert len(violations) < 3 * 50 * 200
    assert time.process_time() - began < 5
