from copy import deepcopy

import pytest

import openshop
from tests.days import admitted, on_a_street, utility
from tests.openshop.proofs.plans import by_routes, proved_exactly, quick_bound
from tests.samples import two_sites
from tests.searching import searched

TWO_VANS = on_a_street(
    [{"id": "near"}, {"id": "mid", "location": "b"}, {"id": "far", "location": "c"}],
    [{"id": "van"}, {"id": "spare", "shifts": [{"from": 60}]}],
    pins=[
        {"job": "near", "skill": "repair", "start": 10},
        {"job": "far", "skill": "repair", "machine": "van"},
    ],
    objective={"travel": 10},
    links=[{"first": {"job": "mid", "skill": "repair"}, "then": {"job": "far", "skill": "repair"}}],
)
PLAN = openshop.solve(TWO_VANS)


def replanned(instance=TWO_VANS, solution=PLAN, **update):
    day = openshop.replan(instance, solution, update)
    answer = openshop.solve(day)
    assert {violation.kind for violation in openshop.verify(day, answer).violations} <= {"missing_job"}
    return day, answer.to_dict()


def steps(solution):
    return {
        step["job"]: (route["machine"], step["start"], step.get("fixed", False))
        for route in solution["routes"]
        for step in route["steps"]
    }


def test_what_was_to_start_has_begun_and_the_crew_is_on_its_way():
    day, solution = replanned(now="2027-03-01T08:45+01:00")
    assert steps(solution) == {
        "near": ("van", 10, True),
        "mid": ("van", 50, False),
        "far": ("van", 90, False),
    }
    assert day["progress"]["machines"] == [{"id": "van", "location": "b", "at": 50}]
    assert (solution["previous_id"], solution["moved"], solution["cost"]) == (PLAN.id, [], PLAN.cost)


def test_a_delay_holds_up_what_follows():
    _, solution = replanned(now=60, steps=[{"job": "near", "end": 75}])
    assert steps(solution) == {
        "near": ("van", 10, True),
        "mid": ("van", 85, False),
        "far": ("van", 125, False),
    }


def test_a_crew_that_is_merely_late():
    assert steps(replanned(now=45, machines=[{"id": "van", "at": 70}])[1])["mid"] == ("van", 70, False)


def test_a_crew_drops_out_and_its_pinned_work_moves():
    _, solution = replanned(now=20, out=["van"])
    assert [(move["job"], move["from"], move["to"]) for move in solution["moved"]] == [
        ("mid", "van", "spare"),
        ("far", "van", "spare"),
    ]
    assert (solution["status"], solution["terms"]["changes"]) == ("optimal", 2)


def test_jobs_come_and_go_and_a_replan_can_be_replanned():
    day, solution = replanned(
        now=20, cancelled=["mid", "near"], jobs=[{"id": "leak", "location": "yard", "durations": [5]}]
    )
    assert steps(solution).keys() == {"near", "far", "leak"}
    _, later = replanned(day, solution, now=1000)
    assert all(fixed for *_, fixed in steps(later).values())
    assert later["cost"] == solution["cost"]


def test_a_break_that_a_delay_overruns_follows_it():
    lunch = {"duration": 20, "from": 40, "start_by": 50}
    instance = on_a_street([{"id": "a"}, {"id": "b"}], [{"id": "van", "shifts": [{"breaks": [lunch]}]}])
    plan = openshop.solve(instance).to_dict()
    _, solution = replanned(
        instance, plan, now=45, steps=[{"job": plan["routes"][0]["steps"][0]["job"], "end": 70}]
    )
    assert (solution["status"], solution["routes"][0]["breaks"][0]["start"]) == ("optimal", 70)
    assert "works past the time for its break" in solution["warnings"][0]


def test_an_open_shop_keeps_the_depot_that_was_chosen():
    plan = openshop.solve(two_sites())
    day, solution = replanned(two_sites(), plan, now=10)
    assert (day["depot"], solution["cost"]) == (plan.depot, plan.cost)


def test_a_crew_is_added_and_another_gets_other_shifts():
    week = {"id": "van", "shifts": [{"until": 45}, {"from": 1000}]}
    _, solution = replanned(now=20, crews=[{"id": "extra", "start_location": "b"}, week])
    assert steps(solution) == {
        "near": ("van", 10, True),
        "mid": ("extra", 50, False),
        "far": ("van", 1030, False),
    }


def test_the_record_follows_a_shift_whose_position_changes():
    instance = on_a_street([{"id": "a"}], [{"id": "van", "shifts": [{"from": 100}]}])
    crew = {"id": "van", "shifts": [{"until": 50}, {"from": 100}]}
    _, solution = replanned(instance, openshop.solve(instance), now=120, crews=[crew])
    assert [len(route["steps"]) for route in solution["routes"]] == [0, 1]


def test_a_crew_is_added_where_each_is_its_own_skill():
    instance = {"jobs": [{"id": "pump", "durations": [5, 7]}]}
    job = {"id": "sign", "durations": {"M3": 40}}
    _, solution = replanned(instance, openshop.solve(instance), now=1, crews=[{"id": "M3"}], jobs=[job])
    assert steps(solution)["sign"] == ("M3", 1, False)


def test_an_amendment_changes_only_the_fields_that_it_names():
    instance = on_a_street([{"id": "a", "due": 5, "penalty": 9}], [{"id": "van", "travel_factor": 2}])
    amend = {
        "jobs": [{"id": "a", "penalty": None, "priority": 2}],
        "crews": [{"id": "van", "returns": False}],
        "shifts": [{"machine": "van", "until": 90}],
    }
    day, _ = replanned(instance, openshop.solve(instance), now=0, amend=amend)
    assert day["jobs"] == [{"id": "a", "location": "a", "durations": {"repair": 30}, "due": 5, "priority": 2}]
    assert day["machines"] == [{"id": "van", "travel_factor": 2, "returns": False, "shifts": [{"until": 90}]}]


def test_the_arguments_stay_as_they_were():
    update = {"now": 20, "out": ["spare"], "amend": {"jobs": [{"id": "far", "due": 9}]}, "cancelled": ["mid"]}
    arguments = (TWO_VANS, PLAN.to_dict(), update)
    copies = deepcopy(arguments)
    openshop.replan(*arguments)
    assert arguments == copies


def test_changes_keep_a_large_plan_steady():
    instance = utility(100, 12) | {"options": {"time_limit": 0.3}}
    plan = openshop.solve(instance)
    urgent = {"id": "urgent", "location": 0, "durations": [5, 5]}
    _, solution = replanned(instance, plan, now=100, jobs=[urgent], objective={"changes": 1000})
    assert (solution["moved"], "urgent" in steps(solution)) == ([], True)


@pytest.mark.parametrize(
    ("update", "pointer"),
    [
        ({"now": None}, "/now"),
        ({"steps": [{"job": "nea"}]}, "/steps/0/job"),
        ({"steps": [{"job": "near", "end": 1}]}, "/steps/0/end"),
        ({"out": ["car"]}, "/out/0"),
        ({"cancelled": ["x"]}, "/cancelled/0"),
        ({"machines": [{"id": "van", "location": "moon"}]}, "/machines/0/location"),
        ({"jobs": [{"durations": [1]}]}, "/jobs/0/id"),
        ({"jobs": [{"id": "new", "location": "moon", "durations": [1]}]}, "/jobs/0/location"),
        ({"objective": {"speed": 1}}, "/objective/speed"),
        ({"delay": 5}, "/delay"),
        ({"machines": [{"id": "car", "at": 50}]}, "/machines/0/id"),
        ({"crews": [{"id": "new", "start_location": "moon"}]}, "/crews/0/start_location"),
        ({"crews": [{"id": ["van"]}]}, "/crews/0/id"),
        ({"crews": [{"id": "van", "shifts": []}]}, "/crews/0/shifts"),
        ({"amend": {"jobs": [{"id": "nea", "due": 5}]}}, "/amend/jobs/0/id"),
        ({"amend": {"jobs": [{"id": "far", "due": "soon"}]}}, "/amend/jobs/0/due"),
        ({"amend": {"shifts": [{"machine": "van", "shift": 1, "until": 5}]}}, "/amend/shifts/0/shift"),
        ({"amend": {"shifts": [{"machine": "spare", "until": 5}]}}, "/amend/shifts/0/until"),
        ({"amend": {"shifts": [{"machine": "van"}]}}, "/amend/shifts/0/until"),
    ],
)
def test_a_mistake_is_named_in_the_update(update, pointer):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.replan(TWO_VANS, PLAN, {"now": 20} | update)
    assert caught.value.errors[0].pointer == pointer


@pytest.mark.parametrize("job", [{}, {"penalty": 10}])
def test_without_shortcuts_more_work_may_get_a_crew_home_sooner(job):
    instance = {
        "depot": 0,
        "machines": [{"id": "van"}],
        "network": {"type": "matrix", "shortcuts": False, "times": [[0, 10, 10], [100, 0, 10], [10, 10, 0]]},
        "jobs": [
            {"id": "begun", "location": 1, "durations": [5]},
            {"id": "on the way", "location": 2, "durations": [5], "due": 0, **job},
        ],
        "progress": {
            "now": 12,
            "steps": [{"job": "begun", "skill": "van", "machine": "van", "shift": 0, "start": 10, "end": 15}],
        },
    }
    solution, day = openshop.solve(instance).to_dict(), admitted(instance)
    assert (solution["status"], solution["makespan"], solution["cost"]) == ("optimal", 40, 65)
    assert searched(day, 100).standing.cost == proved_exactly(day)[0].bound == 65
    assert max(quick_bound(day).total()[0], by_routes(day, 200)) <= 65
