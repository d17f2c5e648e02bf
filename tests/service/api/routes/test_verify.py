from tests.samples import two_sites
from tests.service.answers import assert_problem


def plan(survey, repair):
    routes = [{"steps": [{"job": job, "start": start} for job, start in steps]} for steps in (survey, repair)]
    return {"instance": two_sites(), "solution": {"depot": "A", "routes": routes}}


def test_the_solvers_own_answer_is_feasible(service):
    solution = service.post("/v1/solve", two_sites()).json()
    verdict = service.post("/v1/verify", {"instance": two_sites(), "solution": solution}).json()
    assert verdict.pop("terms") == solution["terms"]
    assert verdict == {"feasible": True, "makespan": 91, "cost": 91, "violations": []}


def test_an_edited_plan_gets_every_violation(service):
    verdict = service.post("/v1/verify", plan([("mast", 5), ("pump", 40)], [("pump", 0)])).json()
    found = {
        (violation["kind"], violation["machine"], violation["job"]) for violation in verdict["violations"]
    }
    assert not verdict["feasible"]
    assert found == {
        ("too_early", "survey", "mast"),
        ("overlap", "survey", "pump"),
        ("missing_job", "repair", "mast"),
    }


def test_pointers_say_which_half_is_malformed(service):
    body = plan([("mast", "noon")], [])
    assert_problem(service.post("/v1/verify", body), 422, pointer="/solution/routes/0/steps/0/start")
    assert_problem(service.post("/v1/verify", {**body, "instance": {}}), 422, pointer="/instance/jobs")
    assert_problem(service.post("/v1/verify", {"instance": two_sites()}), 422, pointer="/solution")
