"""Each format-N.json is a Redis as a release left it. Never edit them: every release must open them."""

import json
import zlib
from pathlib import Path

import pytest

from tests.samples import numbered
from tests.servers import RedisServer, Service, Workers
from tests.service.answers import assert_problem
from worker.store.records import FORMAT

pytestmark = pytest.mark.takes(20)
DUMPS = {
    int(path.stem.removeprefix("format-")): json.loads(path.read_text())
    for path in Path(__file__).parent.glob("format-*.json")
}
_WRITE = {"string": "SET", "hash": "HSET", "list": "RPUSH", "set": "SADD", "zset": "ZADD"}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    keys = ",".join(dump["api_key"] for dump in DUMPS.values())
    with RedisServer(folder) as redis, Service(folder, redis.url, workers=0, api_keys=keys) as api:
        yield api


@pytest.fixture
def dump():
    return DUMPS[1]


@pytest.fixture
def empty(dump, shared):
    shared.session.headers["X-API-Key"] = dump["api_key"]
    shared.redis.flushall()
    return shared


@pytest.fixture
def restored(dump, empty):
    redis = empty.redis
    for key, record in dump["keys"].items():
        ((kind, values),) = record.items()
        redis.execute_command(_WRITE[kind], key, *(value.encode("latin-1") for value in values))
    return empty


def test_format_1_opens_whole_and_its_queue_runs(dump, restored, tmp_path):
    for path, answer in dump["answers"].items():
        assert answer.items() <= restored.get(path).json().items()
    for name in ("gantt.svg", "map.svg", "routes.geojson", "schedule.csv"):
        assert "survey" in restored.get(f"{dump['solution']}/{name}").text
    retry = restored.post("/v1/batches", data=dump["retry"]["body"], headers={"Idempotency-Key": "retry"})
    assert retry.headers["Location"] == dump["retry"]["location"]

    task, batch = dump["queued"].values()
    with Workers(tmp_path, restored.redis_url):
        assert restored.get(restored.wait(task)["solution_url"]).json()["makespan"] == 3
        restored.wait(batch)
        assert [item["solution"]["makespan"] for item in restored.results(batch)] == [4, 5]


@pytest.mark.parametrize("dump", [DUMPS[2]], ids=["day"])
def test_format_2_opens_whole_and_its_queue_runs(dump, restored, tmp_path):
    for path, answer in dump["answers"].items():
        assert answer.items() <= restored.get(path).json().items()
    for name in ("gantt.svg", "map.svg", "routes.geojson", "schedule.csv"):
        assert "gate" in restored.get(f"{dump['solution']}/{name}").text
    retry = restored.post("/v1/batches", data=dump["retry"]["body"], headers={"Idempotency-Key": "retry"})
    assert retry.headers["Location"] == dump["retry"]["location"]
    with Workers(tmp_path, restored.redis_url):
        assert restored.get(restored.wait(dump["queued"]["task"])["solution_url"]).json()["cost"] == 334


@pytest.mark.parametrize("dump", [DUMPS[3]], ids=["published day"])
def test_format_3_opens_whole_and_its_day_goes_on(dump, restored, tmp_path):
    for path, answer in dump["answers"].items():
        assert answer.items() <= restored.get(path).json().items()
    for name in ("gantt.svg", "map.svg", "routes.geojson", "schedule.csv"):
        assert "gate" in restored.get(f"{dump['solution']}/{name}").text
    crew = restored.get(f"{dump['day']}/crew", headers={"X-API-Key": None, "X-Embed-Token": dump["token"]})
    assert "gate" in crew.text
    with Workers(tmp_path, restored.redis_url):
        assert (
            restored.get(restored.wait(dump["queued"]["task"])["solution_url"]).json()["status"] == "optimal"
        )
        replanned = restored.post(f"{dump['day']}/replan", {"now": 60})
    assert replanned.json()["routes"][0]["steps"][0]["end"] == 45  # the report that was waiting


@pytest.mark.parametrize("dump", [DUMPS[1], DUMPS[2]], ids=["1", "2"])
def test_what_earlier_formats_stored_is_listed_and_can_be_deleted(dump, restored):
    for kind, route in (("solution", "solutions"), ("task", "tasks"), ("batch", "batches")):
        stored = {parts[3] for key in dump["keys"] if (parts := key.split(":"))[2:-1] == [kind]}
        assert stored == {item["id"] for item in restored.get(f"/v1/{route}").json()["items"]} != set()
    assert restored.delete(dump["solution"]).status_code == 204
    assert_problem(restored.get(dump["solution"]), 404)


def test_a_record_of_a_later_format_is_not_misread(dump, restored):
    (key,) = restored.redis.keys(f"*:solution:{dump['solution'].rpartition('/')[2]}")
    restored.redis.hset(key, "format", FORMAT + 1)
    assert_problem(restored.get(dump["solution"]), 503, f"format {FORMAT + 1}")


def test_new_records_are_json_with_a_format_version(empty):
    empty.post("/v1/solve", numbered(1))
    empty.submit(numbered(2))
    redis = empty.redis
    (solution,), (task,) = (redis.keys(f"*:{kind}:{'?' * 32}") for kind in ("solution", "task"))
    for key in (solution, task):
        assert {name: json.loads(value) for name, value in redis.hgetall(key).items()}[b"format"] == FORMAT
    (job,) = redis.keys("rq:job:*")
    assert json.loads(zlib.decompress(redis.hget(job, "data")))[0] == "worker.runner.run_current_chunk"
