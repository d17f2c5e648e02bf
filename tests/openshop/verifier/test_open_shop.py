import pytest
from hypothesis import given

import openshop
from tests import oracle, samples
from tests.strategies import instances


def plan(survey, repair, depot="A"):
    return {
        "depot": depot,
        "routes": [{"steps": [{"job": job, "start": at} for job, at in steps]} for steps in (survey, repair)],
    }


SURVEY, REPAIR = [("mast", 12), ("pump", 45)], [("pump", 0), ("mast", 63)]


def violations(solution, **changes):
    verdict = openshop.verify(samples.two_sites(**changes), solution).to_dict()
    assert verdict["feasible"] == (not verdict["violations"])
    return [
        {key: value for key, value in found.items() if key != "detail"} for found in verdict["violations"]
    ]


@given(instances(max_jobs=4, machines=3, general=True, unrelated=True))
def test_the_solvers_own_plans_pass_with_their_makespan(instance):
    solution = openshop.solve({**instance, "options": {"time_limit": 0}})
    verdict = openshop.verify(instance, solution)
    assert (verdict.violations, verdict.makespan) == ([], oracle.near(solution.makespan))


def test_a_slack_plan_is_feasible_and_its_makespan_is_worked_out():
    verdict = openshop.verify(
        samples.two_sites(), {**plan(SURVEY, [("pump", 0), ("mast", 70)]), "makespan": 1}
    )
    assert (verdict.feasible, verdict.makespan) == (True, 98)


def test_every_violation_is_reported_with_its_machine_job_and_times():
    assert violations(plan([("mast", 11), ("pump", 44)], REPAIR)) == [
        {"kind": "too_early", "machine": "survey", "job": "mast", "start": 11, "earliest": 12},
        {
            "kind": "overlap",
            "machine": "survey",
            "job": "pump",
            "start": 44,
            "earliest": 45,
            "other_machine": "repair",
        },
    ]


def test_wrong_lists_of_jobs():
    found = violations(plan([("mast", 12), ("mast", 32), ("pomp", 50)], REPAIR))
    assert [(item["kind"], item["job"]) for item in found] == [
        ("repeated_job", "mast"),
        ("unknown_job", "pomp"),
        ("missing_job", "pump"),
    ]


def test_a_skipped_job_and_a_forbidden_depot():
    jobs = samples.two_sites()["jobs"]
    jobs[1]["durations"][1] = None
    assert [item["kind"] for item in violations(plan(SURVEY, REPAIR), jobs=jobs, depot="B")] == [
        "depot",
        "skipped_job",
    ]


@pytest.mark.parametrize(("start", "feasible"), [(0, True), (5, False), (10, True)])
def test_an_operation_of_length_0_may_not_fall_inside_another(start, feasible):
    verdict = openshop.verify({"jobs": [{"durations": [10, 0]}]}, plan([(0, 0)], [("0", start)], None))
    assert verdict.feasible == feasible


def test_a_dead_end_has_no_makespan():
    network = {**samples.two_sites()["network"], "directed": True}
    verdict = openshop.verify(samples.two_sites(network=network), plan(SURVEY, REPAIR))
    assert (verdict.makespan, [found.kind for found in verdict.violations]) == (None, ["unreachable"] * 2)


def test_routes_are_matched_by_machine_where_they_name_one():
    swapped = plan(REPAIR, SURVEY)
    swapped["routes"][0]["machine"], swapped["routes"][1]["machine"] = "repair", "survey"
    assert violations(swapped) == []


@pytest.mark.parametrize(
    ("solution", "pointer"),
    [
        (plan([("mast", "12")], REPAIR), "/solution/routes/0/steps/0/start"),
        (plan(SURVEY, REPAIR, "Z"), "/solution/depot"),
        (plan(SURVEY, REPAIR, None), "/solution/depot"),
        ({"routes": [{"machine": "paint", "steps": []}]}, "/solution/routes/0/machine"),
        ([], "/solution"),
    ],
)
def test_a_malformed_plan_is_bad_input(solution, pointer):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.verify(samples.two_sites(), solution)
    assert caught.value.errors[0].pointer == pointer
