"""Whatever is past a limit is refused by a server that has too little memory to parse it."""

import gzip
import json
import resource
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
import requests

import openshop
from tests.samples import numbered, ring, scattered, unprovable
from tests.servers import Service, is_running, until
from tests.service.answers import assert_problem

pytestmark = pytest.mark.takes(40)
BODY_MB = 80
SPARE_BYTES = 1200 << 20


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("strict"), max_body_mb=BODY_MB, workers=0, queue_limit=3) as running:
        (running.api,) = running.children("gunicorn")[0].children()
        yield running


@pytest.fixture
def capped(strict):
    """Only for a test's length: threads' stacks, and what each has freed but keeps, count too."""
    soft, hard = strict.api.rlimit(resource.RLIMIT_DATA)
    strict.api.rlimit(resource.RLIMIT_DATA, (strict.api.memory_info().data + SPARE_BYTES, hard))
    yield strict
    strict.api.rlimit(resource.RLIMIT_DATA, (soft, hard))


def repeated(item, count):
    return b"[" + b",".join([item] * count) + b"]"


def on_graph(edges):
    return b'{"jobs":[{"location":0,"durations":[1]}],"network":{"type":"graph","edges":%s}}' % edges


@pytest.mark.parametrize(
    ("body", "words"),
    [
        pytest.param(lambda: b"[" * 5_000_000, "levels of nested JSON", id="nesting"),
        pytest.param(lambda: repeated(b"[]", 25_000_000), "JSON lists and objects", id="containers"),
        pytest.param(lambda: repeated(b"0", 35_000_000), "JSON values", id="values"),
        pytest.param(lambda: b'{"jobs":%s}' % repeated(b'{"durations":[1]}', 1_000_001), "jobs", id="jobs"),
        pytest.param(lambda: b'{"jobs":[{"durations":%s}]}' % repeated(b"1", 21), "machines", id="machines"),
        pytest.param(
            lambda: on_graph(repeated(b'{"from":0,"to":1,"time":1}', 3_000_001)), "edges", id="edges"
        ),
        pytest.param(lambda: json.dumps(scattered(20_001)), "20,001 locations", id="sites"),
        pytest.param(lambda: json.dumps(numbered(10**16)), "1e+15", id="number"),
        pytest.param(lambda: b'{"jobs":%s}' % (b"9" * 5_000_000), "1e+15", id="digits"),
    ],
)
def test_past_a_limit_is_a_413(capped, body, words):
    assert_problem(capped.post("/v1/solve", data=body()), 413, words)
    assert capped.post("/v1/solve", numbered(1)).status_code == 200


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/batches", "/v1/verify", "/v1/import"])
def test_a_body_is_limited_before_and_after_gzip(capped, route):
    bomb = gzip.compress(b" " * (1 << 24)) * 200
    words = f"{BODY_MB} MiB"
    assert_problem(capped.post(route, data=bomb, headers={"Content-Encoding": "gzip"}), 413, words)
    assert_problem(capped.post(route, data=b" " * ((BODY_MB << 20) + 1)), 413, words)
    assert_problem(capped.post(route, data=b"{}", headers={"Content-Encoding": "gzip"}), 400, "gzip")
    assert_problem(capped.post(route, data=b"{}", headers={"Content-Encoding": "br"}), 415)


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/verify"])
def test_a_day_of_too_many_jobs_is_refused_without_being_parsed(strict, route):
    body = b'{"jobs":%s}' % repeated(b'{"durations":[5,5],"windows":[{"from":1}]}', 990_000)
    if route == "/v1/verify":
        body = b'{"instance":%s,"solution":{}}' % body
    soft, hard = strict.api.rlimit(resource.RLIMIT_DATA)
    strict.api.rlimit(resource.RLIMIT_DATA, (strict.api.memory_info().data + (400 << 20), hard))
    try:
        assert_problem(strict.post(route, data=body), 413, "990,000 jobs")
    finally:
        strict.api.rlimit(resource.RLIMIT_DATA, (soft, hard))


def test_a_long_check_runs_apart_and_ends_when_its_caller_leaves(strict):
    instance = ring(3500)
    plan = {"depot": 0, "routes": [{"steps": [{"job": 0, "start": 0}]}]}
    body = json.dumps({"instance": instance, "solution": plan}).encode()
    with socket.create_connection(("127.0.0.1", int(strict.url.rpartition(":")[2]))) as caller:
        caller.sendall(
            b"POST /v1/verify HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
        )
        (child,) = until(strict.api.children)
        until(lambda: "one_call" in " ".join(child.cmdline()))
        child.suspend()  # so it can only be killed
    until(lambda: not is_running(child), 20)
    assert strict.post("/v1/verify", data=body).json() == openshop.verify(instance, plan).to_dict()
    assert_problem(strict.post("/v1/verify", {"instance": instance, "solution": {}}), 422, "/solution/routes")


def test_solves_beyond_the_slots_join_the_queue_until_that_is_full(strict):
    def solve(seed):
        return requests.post(f"{strict.url}/v1/solve", json=unprovable(2, seed), timeout=60)

    with ThreadPoolExecutor(24) as pool:
        pending = [pool.submit(solve, seed) for seed in range(24)]
        next(as_completed(pending))  # a solve that found no slot
        assert strict.get("/healthz").status_code == 200
        assert not all(future.done() for future in pending)
    by_status = {future.result().status_code: future.result() for future in pending}
    assert by_status.keys() == {200, 202, 503}
    assert_problem(by_status[503], 503, "queue is full")
    assert_problem(strict.get("/readyz"), 503, "queue is full")
    assert_problem(strict.post("/v1/batches", {"instances": [numbered(1)]}), 503, "queue is full")
