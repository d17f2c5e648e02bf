import json

import pytest

from tests.samples import numbered, unprovable
from tests.servers import until
from tests.service.answers import assert_problem


def test_results_come_in_input_order_by_pages_and_as_a_stream(service):
    response = service.post("/v1/batches", {"instances": [numbered(k) for k in range(700)]})
    assert (response.status_code, response.json()["total"]) == (202, 700)
    batch = response.headers["Location"]
    progress = service.wait(batch)
    assert (progress["state"], progress["done"], progress["failed"]) == ("done", 700, 0)

    items, following = [], f"{batch}/results?limit=300"
    while following:
        page = service.get(following).json()
        items, following = items + page["items"], page["next"]
    assert [(item["index"], item["solution"]["makespan"]) for item in items] == [
        (k, k + 1) for k in range(700)
    ]
    assert service.results(batch) == items


def test_a_bad_line_fails_alone(service):
    lines = [
        json.dumps(numbered(1)),
        "{oops",
        "",
        '{"jobs": [{"durations": [1, -2]}]}',
        json.dumps(numbered(2)),
    ]
    response = service.post(
        "/v1/batches", data="\r\n".join(lines), headers={"Content-Type": "application/jsonl"}
    )
    progress = service.wait(response.headers["Location"])
    items = service.results(response.headers["Location"])
    assert (progress["state"], progress["done"], progress["failed"]) == ("done", 2, 2)
    assert [item["state"] for item in items] == ["done", "failed", "failed", "done"]
    assert items[1]["error"]["status"] == 400
    assert items[2]["error"]["errors"][0]["pointer"] == "/jobs/0/durations/1"


def test_a_bad_instance_in_a_json_list_fails_alone(service):
    body = '{"instances": [7, {"jobs": [{"durations": [NaN, 1]}]}, {"jobs": [{"durations": [2, 1]}]}]}'
    batch = service.post("/v1/batches", data=body).headers["Location"]
    service.wait(batch)
    assert [item["state"] for item in service.results(batch)] == ["failed", "failed", "done"]


def test_items_use_and_fill_the_cache(service):
    before = service.post("/v1/solve", numbered(8001)).json()
    batch = service.submit([numbered(8001), numbered(8002)])
    service.wait(batch)
    first, second = (item["solution"] for item in service.results(batch))
    after = service.post("/v1/solve", numbered(8002))
    assert (first, after.json(), after.headers["X-Cache"]) == (before, second, "hit")


def test_a_task_overtakes_a_batch_and_cancelling_keeps_what_has_ended(service):
    batch = service.submit([unprovable(0.3, seed) for seed in range(100)])
    until(lambda: service.get(batch).json()["done"])
    assert service.wait(service.submit(numbered(8003)))["state"] == "done"
    assert service.get(batch).json()["state"] == "running"

    cancelled = service.delete(batch).json()
    assert (cancelled["state"], cancelled["done"] + cancelled["cancelled"]) == ("cancelled", 100)
    service.wait(service.submit(numbered(8004)))
    assert service.get(batch).json() == cancelled
    states = [item["state"] for item in service.results(batch)]
    assert (states.count("done"), states.count("cancelled")) == (cancelled["done"], cancelled["cancelled"])


def test_a_retry_with_an_idempotency_key_gets_the_same_batch(service):
    key = {"Idempotency-Key": "batch key"}
    assert service.submit([numbered(1)], key) == service.submit([numbered(1)], key)
    assert_problem(
        service.post("/v1/batches", {"instances": [numbered(2)]}, headers=key), 422, "Idempotency-Key"
    )


@pytest.mark.parametrize(
    ("body", "status", "detail"),
    [
        ({"instances": []}, 422, "at least one"),
        ([numbered(1)], 422, '{"instances"'),
        ({"instances": [numbered(1)], "name": "x"}, 422, "Unknown field 'name'"),
        ({"instances": [0] * 100_001}, 413, "100,000"),
    ],
)
def test_a_bad_batch_is_refused(service, body, status, detail):
    assert_problem(service.post("/v1/batches", body), status, detail)


@pytest.mark.parametrize("query", ["limit=0", "offset=-1", "limit=many"])
def test_a_bad_page_is_refused(service, query):
    assert_problem(service.get(f"{service.submit([numbered(1)])}/results?{query}"), 422, "whole number")
