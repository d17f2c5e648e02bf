import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests import oracle
from tests.samples import numbered, ring, two_sites, unprovable
from tests.servers import ASYNC
from tests.service.answers import assert_problem


def test_small_work_is_answered_at_once_and_can_be_read_again(service):
    instance = two_sites(name="at once")
    response = service.post("/v1/solve", instance)
    solution = response.json()
    assert (response.status_code, response.headers["X-Cache"]) == (200, "miss")
    assert (solution["name"], solution["status"], solution["makespan"]) == ("at once", "optimal", 91)
    oracle.assert_sound(instance, solution)
    assert service.get(f"/v1/solutions/{solution['id']}").json() == solution


def test_key_order_and_white_space_make_no_difference_to_the_cache(service):
    instance = two_sites(name="cached")
    first = service.post("/v1/solve", instance).json()
    for text in (json.dumps(instance), json.dumps(instance, indent=3, sort_keys=True)):
        again = service.post("/v1/solve", data=text)
        assert (again.headers["X-Cache"], again.json()) == ("hit", first)


@pytest.mark.parametrize("change", [{"depot": "B"}, {"options": {"paths": True}}, {"time_unit": "hours"}])
def test_any_change_of_meaning_misses_the_cache(service, change):
    service.post("/v1/solve", two_sites(name="changed"))
    assert service.post("/v1/solve", two_sites(name="changed", **change)).headers["X-Cache"] == "miss"


@pytest.mark.parametrize(
    ("instance", "headers"),
    [(two_sites(name="asked"), ASYNC), (two_sites(options={"time_limit": 3}), {}), (ring(6000), {})],
    ids=["asked for", "long time limit", "many jobs"],
)
def test_other_work_becomes_a_task(service, instance, headers):
    response = service.post("/v1/solve", instance, headers=headers)
    assert (response.status_code, response.headers["Retry-After"]) == (202, "1")
    assert response.headers["Location"] == f"/v1/tasks/{response.json()['id']}"
    task = service.wait(response.headers["Location"])
    solution = service.get(task["solution_url"]).json()
    assert (task["state"], task["error"], solution["status"]) == ("done", None, "optimal")

    again = service.post("/v1/solve", instance)
    assert (again.status_code, again.headers["X-Cache"], again.json()) == (200, "hit", solution)


def test_a_task_for_a_cached_instance_is_done_at_once(service):
    solution = service.post("/v1/solve", numbered(7001)).json()
    task = service.post("/v1/solve", numbered(7001), headers=ASYNC).json()
    assert (task["state"], task["solution_url"]) == ("done", f"/v1/solutions/{solution['id']}")


def test_cancelling_stops_a_running_task_and_frees_its_worker(service):
    running, queued = service.submit(unprovable(300)), service.submit(unprovable(301))
    service.wait(running, ["running"])
    assert service.get(queued).json()["state"] == "queued"
    assert [service.delete(task).json()["state"] for task in (queued, running)] == ["cancelled"] * 2
    later = service.submit(numbered(7002))
    assert service.wait(later)["state"] == "done"
    assert service.get(running).json()["solution_url"] is None
    assert service.delete(later).json()["state"] == "done"


@pytest.mark.parametrize("headers", [{}, ASYNC], ids=["at once", "task"])
def test_retries_with_an_idempotency_key_get_one_answer(service, headers):
    headers = {**headers, "Idempotency-Key": f"key {len(headers)}"}
    instance = numbered(7010 + len(headers))

    def attempt(_):
        return requests.post(f"{service.url}/v1/solve", json=instance, headers=headers, timeout=30).json()[
            "id"
        ]

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(attempt, range(8)))) == 1
    assert_problem(service.post("/v1/solve", numbered(1), headers=headers), 422, "Idempotency-Key")


@pytest.mark.parametrize("content_type", ["application/x-www-form-urlencoded", "text/plain", None])
def test_the_content_type_does_not_matter(service, content_type):
    response = service.post("/v1/solve", data=json.dumps(two_sites()), headers={"Content-Type": content_type})
    assert response.json()["makespan"] == 91


def test_gzip_and_chunked_bodies_are_read(service):
    packed = gzip.compress(json.dumps(two_sites()).encode())
    for data in (packed, iter([packed[:20], packed[20:]])):
        assert (
            service.post("/v1/solve", data=data, headers={"Content-Encoding": "gzip"}).json()["makespan"]
            == 91
        )


@pytest.mark.parametrize("headers", [{}, ASYNC], ids=["at once", "task"])
@pytest.mark.parametrize(
    ("body", "status", "detail", "pointer"),
    [
        ("", 400, "Not JSON", ""),
        ('{"jobs": [\n}', 400, "line 2", ""),
        ("[]", 422, "Expected an object", ""),
        ('{"jobs": [{"durations": [1, NaN]}]}', 422, "finite", "/jobs/0/durations/1"),
        (json.dumps(two_sites(depots="A")), 422, "Did you mean 'depot'", "/depots"),
        (
            json.dumps(two_sites(options={"algorithm": "soper"})),
            422,
            "without a network",
            "/options/algorithm",
        ),
        (json.dumps(two_sites(options={"time_limit": 601})), 413, "limit of 600", "/options/time_limit"),
    ],
)
def test_bad_input_is_refused_with_its_place(service, headers, body, status, detail, pointer):
    assert_problem(service.post("/v1/solve", data=body, headers=headers), status, detail, pointer)


@pytest.mark.parametrize("kind", ["tasks", "batches", "solutions"])
@pytest.mark.parametrize("id_", ["0" * 32, "nonsense", "0" * 32 + ":items"])
def test_an_unknown_id_is_a_404(service, kind, id_):
    assert_problem(service.get(f"/v1/{kind}/{id_}"), 404)


def test_a_wrong_method_says_what_is_allowed(service):
    response = service.get("/v1/solve")
    assert_problem(response, 405)
    assert "POST" in response.headers["Allow"]
