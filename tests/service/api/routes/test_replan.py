from tests.sample_days import tuesday
from tests.servers import ASYNC
from tests.service.answers import assert_problem


def test_a_delay_is_one_call_and_its_answer_can_be_replanned(service):
    first = service.post("/v1/solve", tuesday()).json()
    delay = {"now": 60, "steps": [{"job": "Clinic", "skill": "survey", "end": 70}]}
    second = service.post(f"/v1/solutions/{first['id']}/replan", delay).json()
    begun = second["routes"][0]["steps"][0]
    assert (second["previous_id"], begun["fixed"], begun["end"]) == (first["id"], True, 70)
    instance = service.get(f"/v1/solutions/{second['id']}/instance").json()
    assert service.post("/v1/verify", {"instance": instance, "solution": second}).json()["feasible"]
    for name in ("gantt.svg", "map.svg", "routes.geojson", "schedule.csv", "schedule.xlsx"):
        assert service.get(f"/v1/solutions/{second['id']}/{name}").status_code == 200

    task = service.post(f"/v1/solutions/{second['id']}/replan", {"now": 100}, headers=ASYNC)
    third = service.get(service.wait(task.headers["Location"])["solution_url"]).json()
    assert (third["previous_id"], third["cost"]) == (second["id"], second["cost"])


def test_the_slot_that_is_offered_is_what_booking_it_gives(service):
    day = {"skills": ["fit"], "jobs": [{"id": "boiler", "durations": [90], "windows": [{"start_by": 0}]}]}
    path = f"/v1/solutions/{service.post('/v1/solve', day).json()['id']}"
    leak, windows = {"id": "leak", "durations": [30]}, [{"start_by": 60}, {"from": 100}]
    early, late = service.post(f"{path}/slots", {"job": leak, "windows": windows}).json()["slots"]
    assert (early["fits"], late["fits"], late["added_cost"], late["steps"][0]["start"]) == (
        False,
        True,
        40,
        100,
    )
    booking = {"now": 0, "jobs": [leak | {"windows": [late["window"]]}]}
    assert service.post(f"{path}/replan", booking).json()["cost"] == 90 + 40
    assert_problem(
        service.post(f"{path}/slots", {"job": {"durations": [-1]}, "windows": []}),
        422,
        "",
        "/job/durations/0",
    )


def test_mistakes_are_named(service):
    path = f"/v1/solutions/{service.post('/v1/solve', tuesday()).json()['id']}/replan"
    assert_problem(service.post(path, {"now": 5, "out": ["Van 3"]}), 422, "Van 3", "/out/0")
    assert_problem(service.post(path, []), 422, "object")
    assert_problem(service.post(f"/v1/solutions/{'0' * 32}/replan", {"now": 5}), 404, "no such solution")
