from pathlib import Path

import pytest
import schemathesis

import openshop
from service.api.sizing import is_small
from tests.sample_days import fleet, tuesday, two_mornings, with_a_closed_job
from tests.service.answers import assert_problem

SPEC = Path(__file__).parents[3] / "openapi.yaml"


def test_a_day_is_answered_at_once_with_each_survey_first_and_then_cached(service):
    response = service.post("/v1/solve", tuesday(name="at once"))
    solution = response.json()
    assert (response.headers["X-Cache"], solution["status"], solution["cost"]) == ("miss", "optimal", 334)
    steps = {(step["job"], step["skill"]): step for route in solution["routes"] for step in route["steps"]}
    assert len(steps) == 8
    assert all(steps[job, "survey"]["end"] <= steps[job, "repair"]["start"] for job, _ in steps)
    assert service.post("/v1/solve", tuesday(name="at once", links=[])).json() == solution


@pytest.mark.parametrize(
    ("day", "status"),
    [
        (two_mornings(), "optimal"),
        (with_a_closed_job(), "infeasible"),
        (tuesday(machines=[{"shifts": []}]), "infeasible"),
    ],
)
def test_a_days_task_gives_a_solution_and_exports_within_the_spec(service, day, status):
    spec, url = schemathesis.openapi.from_path(SPEC), service.wait(service.submit(day))["solution_url"]
    solution = service.get(url).json()
    assert (solution["status"], solution["lower_bound"] is None) == (status, status == "infeasible")
    for name in ("", "/gantt.svg", "/map.svg", "/routes.geojson", "/schedule.csv"):
        response = service.get(url + name)
        assert response.status_code == 200
        spec["/v1/solutions/{id}" + name]["GET"].validate_response(response)


def test_in_a_batch_an_infeasible_day_is_done_and_a_mistake_fails_alone(service):
    batch = service.submit([tuesday(), with_a_closed_job(), tuesday(order=["survey", "repiar"])])
    assert service.wait(batch)["done"] == 2
    whole, partial, mistaken = service.results(batch)
    assert whole["solution"]["unassigned"] == []
    assert [(one["job"], one["reason"]) for one in partial["solution"]["unassigned"]] == [
        ("School", "window")
    ]
    assert mistaken["error"]["errors"][0]["pointer"] == "/order/1"


@pytest.mark.parametrize("headers", [{}, {"Prefer": "respond-async"}])
def test_a_tour_that_cannot_respect_the_rules_is_refused(service, headers):
    response = service.post("/v1/solve", tuesday(options={"tour": "christofides"}), headers=headers)
    assert_problem(response, 422, "rules", "/options/tour")


def test_a_day_is_small_by_its_real_operations_its_routes_and_its_homes():
    def small(day):
        return is_small(openshop.load(day))

    assert small(fleet(2, 2000) | {"skills": ["gas", "water", *"abcdefgh"]})
    assert not small(fleet(2, 2001))
    assert small(fleet(200, 1, days=5))
    assert not small(fleet(167, 1, days=6))
    road = {"type": "graph", "edges": [{"from": k, "to": k + 1, "time": 1} for k in range(5000)]}
    assert small(fleet(1, 1999) | {"network": road})
    assert not small(fleet(2, 1999) | {"network": road})
