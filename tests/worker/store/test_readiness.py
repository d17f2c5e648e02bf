"""A Redis that answers but refuses: the service names the real cause."""

import re
from pathlib import Path

import pytest
from redis import RedisError

from tests.receiver import SETTINGS, Receiver
from tests.samples import numbered, unprovable
from tests.servers import ASYNC, RedisServer, Service, until
from tests.service.answers import assert_problem
from worker.store.connection import impatient
from worker.store.readiness import COMMANDS, live_worker_hosts, trouble

pytestmark = pytest.mark.takes(15)
MANUAL = (Path(__file__).parents[3] / "docs" / "operations.md").read_text()
RULES = re.search(r"ACL SETUSER openshop (.*?)```", MANUAL, re.DOTALL)[1].split()


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        running.client.execute_command("ACL", "SETUSER", "openshop", *RULES)
        yield running


@pytest.fixture(scope="module")
def confined(tmp_path_factory, redis):
    url = redis.url.replace("//", "//openshop:PASSWORD@") + "/1"
    with Service(tmp_path_factory.mktemp("confined"), url, **SETTINGS) as running:
        running.wait_for_workers(1)
        yield running


def test_the_documented_commands_are_those_that_are_checked_and_they_are_enough(confined, redis):
    assert {rule[1:].partition("|")[0] for rule in RULES if rule[0] == "+"} == {*COMMANDS, "select", "client"}
    redis.client.acl_log_reset()
    for _ in range(2):
        assert confined.post("/v1/solve", numbered(1), headers={"Idempotency-Key": "a"}).status_code == 200
    long = confined.submit(unprovable(60))
    confined.wait(long, ["running"])
    tasks = [confined.submit(numbered(k)) for k in (2, 3)]
    batch = confined.submit([numbered(4), {}], {"Idempotency-Key": "b"})
    assert confined.post(f"{confined.submit(unprovable(60, 1))}/stop").json()["state"] == "done"
    with Receiver() as receiver:
        called = confined.post("/v1/solve", numbered(1), params={"callback_url": receiver.url})
        until(lambda: confined.get(called.headers["Location"]).json()["callback"]["attempts"])
    confined.delete(long)
    assert [confined.wait(work)["state"] for work in (*tasks, batch)] == ["done"] * 3
    assert len(confined.results(batch)) == 2
    assert "openshop_workers 1" in confined.get("/metrics").text
    assert [entry["object"] for entry in redis.client.acl_log()] == []


@pytest.mark.parametrize(
    ("harm", "cure", "words"),
    [
        ("CONFIG SET min-replicas-to-write 1", "CONFIG SET min-replicas-to-write 0", "min-replicas-to-write"),
        ("ACL SETUSER openshop -info", "ACL SETUSER openshop +info", "does not allow INFO"),
        ("ACL SETUSER openshop -hset", "ACL SETUSER openshop +hset", "does not allow HSET"),
        ("ACL SETUSER openshop resetkeys ~openshop:*", "ACL SETUSER openshop ~rq:*", "rq:*"),
        ("REPLICAOF 127.0.0.1 {port}", "REPLICAOF NO ONE", "it is a replica"),
    ],
)
def test_readiness_and_submissions_name_what_redis_refuses(confined, redis, harm, cure, words):
    redis.client.execute_command(*harm.format(port=redis.url.rpartition(":")[2]).split())
    try:
        assert_problem(confined.get("/readyz"), 503, words)
        assert_problem(confined.post("/v1/solve", numbered(7), headers=ASYNC), 503, words)
        assert confined.post("/v1/solve", numbered(8)).status_code == 200
    finally:
        redis.client.execute_command(*cure.split())
    assert confined.get("/readyz").status_code == 200


def test_a_wrong_password_is_named(redis):
    with pytest.raises(RedisError) as caught:
        impatient(redis.url.replace("//", "//openshop:wrong@"), 1).ping()
    assert "password" in trouble(caught.value)


def test_counting_workers_leaves_the_timeout_alone(confined):
    confined.wait_for_workers(1)
    client = impatient(confined.redis_url, 1)
    assert live_worker_hosts(client)
    assert client.connection_pool.connection_kwargs["socket_timeout"] == 1
