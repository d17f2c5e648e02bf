"""format-1.json is a Redis as the first release left it. Never edit it: every release must open it."""

import json
import zlib
from pathlib import Path

import pytest

from tests.samples import numbered
from tests.servers import RedisServer, Service, Workers
from tests.service.answers import assert_problem

pytestmark = pytest.mark.takes(15)
FIXTURE = json.loads(Path(__file__).with_name("format-1.json").read_text())
_WRITE = {"string": "SET", "hash": "HSET", "list": "RPUSH", "set": "SADD"}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    with (
        RedisServer(folder) as redis,
        Service(folder, redis.url, workers=0, api_keys=FIXTURE["api_key"]) as api,
    ):
        api.session.headers["X-API-Key"] = FIXTURE["api_key"]
        yield api


@pytest.fixture
def empty(shared):
    shared.redis.flushall()
    return shared


@pytest.fixture
def restored(empty):
    redis = empty.redis
    for key, record in FIXTURE["keys"].items():
        ((kind, values),) = record.items()
        redis.execute_command(_WRITE[kind], key, *(value.encode("latin-1") for value in values))
    return empty


def test_format_1_opens_whole_and_its_queue_runs(restored, tmp_path):
    for path, answer in FIXTURE["answers"].items():
        assert answer.items() <= restored.get(path).json().items()
    for name in ("gantt.svg", "map.svg", "routes.geojson", "schedule.csv"):
        assert "survey" in restored.get(f"{FIXTURE['solution']}/{name}").text
    retry = restored.post("/v1/batches", data=FIXTURE["retry"]["body"], headers={"Idempotency-Key": "retry"})
    assert retry.headers["Location"] == FIXTURE["retry"]["location"]

    task, batch = FIXTURE["queued"].values()
    with Workers(tmp_path, restored.redis_url):
        assert restored.get(restored.wait(task)["solution_url"]).json()["makespan"] == 3
        restored.wait(batch)
        assert [item["solution"]["makespan"] for item in restored.results(batch)] == [4, 5]


def test_a_record_of_a_later_format_is_not_misread(restored):
    (key,) = restored.redis.keys(f"*:solution:{FIXTURE['solution'].rpartition('/')[2]}")
    restored.redis.hset(key, "format", 2)
    assert_problem(restored.get(FIXTURE["solution"]), 503, "format 2")


def test_new_records_are_json_with_a_format_version(empty):
    empty.post("/v1/solve", numbered(1))
    empty.submit(numbered(2))
    redis = empty.redis
    (solution,), (task,) = (redis.keys(f"*:{kind}:{'?' * 32}") for kind in ("solution", "task"))
    for key in (solution, task):
        assert {name: json.loads(value) for name, value in redis.hgetall(key).items()}[b"format"] == 1
    (job,) = redis.keys("rq:job:*")
    assert json.loads(zlib.decompress(redis.hget(job, "data")))[0] == "worker.runner.run_current_chunk"
