"""What happens when Redis is down or full, and how long things stay in it."""

import pytest

from tests.samples import numbered, ring, two_sites, unprovable
from tests.servers import ASYNC, RedisServer, Service, until
from tests.service.answers import assert_problem

pytestmark = pytest.mark.takes(70)


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis"), *RedisServer.DURABLE) as running:
        yield running


@pytest.fixture(scope="module")
def shared(tmp_path_factory, redis):
    with Service(tmp_path_factory.mktemp("shared"), redis.url) as running:
        yield running


@pytest.fixture
def exposed(shared, redis):
    """A service whose Redis a test may harm. That is mended afterwards."""
    shared.wait_for_workers(1)
    yield shared
    if redis.process.poll() is not None:
        redis.start()
    redis.process.resume()
    redis.client.config_set("maxmemory", 0, "maxmemory-policy", "noeviction")


def test_without_redis_small_solves_are_answered_and_submissions_refused(exposed, redis):
    running = exposed.submit(unprovable(2))
    exposed.wait(running, ["running"])
    redis.kill_all()
    for _ in range(2):
        response = exposed.post("/v1/solve", two_sites())
        assert (response.json()["makespan"], response.headers["X-Cache"]) == (91, "miss")
    assert_problem(exposed.post("/v1/solve", two_sites(), headers=ASYNC), 503, "Redis")
    assert_problem(exposed.post("/v1/batches", {"instances": [two_sites()]}), 503, "Redis")
    assert_problem(exposed.get("/readyz"), 503, "Redis is not reachable")
    assert exposed.get("/healthz").status_code == 200
    assert "openshop_redis_up 0" in exposed.get("/metrics").text

    redis.start()
    assert exposed.wait(running)["state"] == "done"
    assert exposed.wait(exposed.submit(two_sites()))["state"] == "done"


def test_a_redis_that_hangs_does_not_hold_up_small_solves(exposed, redis):
    redis.process.suspend()
    assert exposed.post("/v1/solve", two_sites(name="hangs"), timeout=10).json()["makespan"] == 91


def test_a_full_redis_refuses_new_work_and_finishes_what_it_took(tmp_path):
    with Service(tmp_path, redis_mb=8) as service:
        accepted = []
        for first in range(0, 20_000, 500):
            response = service.post("/v1/batches", {"instances": [numbered(first + k) for k in range(500)]})
            if response.status_code != 202:
                break
            accepted.append(response.headers["Location"])
        assert_problem(response, 503, "no room")
        assert accepted
        assert {service.wait(batch)["done"] for batch in accepted} == {500}


def test_accepted_work_goes_on_when_redis_is_filled_by_others(exposed, redis):
    batch = exposed.submit([unprovable(0.5, seed) for seed in range(4)])
    exposed.wait(batch, ["running"])
    redis.client.config_set("maxmemory", 100_000)
    assert_problem(exposed.get("/readyz"), 503, "out of memory")
    assert_problem(exposed.post("/v1/solve", two_sites(name="filled"), headers=ASYNC), 503)
    assert exposed.post("/v1/solve", two_sites(name="filled")).status_code == 200
    until(lambda: exposed.get(batch).json()["done"])
    redis.client.config_set("maxmemory", 0)
    assert exposed.wait(batch)["done"] == 4


def test_readiness_warns_of_a_redis_that_evicts(exposed, redis):
    redis.client.config_set("maxmemory", "1gb", "maxmemory-policy", "allkeys-lru")
    assert_problem(exposed.get("/readyz"), 503, "noeviction")


def test_the_cache_keeps_to_its_budget_and_pushes_out_no_tasks_result(tmp_path):
    with Service(tmp_path, cache_mb=1) as service:
        loose, shared = (service.post("/v1/solve", numbered(k)).json()["id"] for k in (1, 2))
        kept = [service.wait(service.submit(numbered(k)))["solution_url"] for k in (2, 3)]
        before = service.redis.info("memory")["used_memory"]
        for size in range(500, 540):
            service.post("/v1/solve", ring(size))
        assert service.redis.info("memory")["used_memory"] - before < 2 << 20
        assert_problem(service.get(f"/v1/solutions/{loose}"), 404)
        assert shared in kept[0]
        assert [service.get(url).json()["makespan"] for url in kept] == [3, 4]


@pytest.mark.parametrize("retention", [10])
def test_no_key_outlives_the_retention_but_unfinished_work_waits(tmp_path, redis_server, retention):
    with Service(tmp_path, redis_server.url, retention_seconds=retention) as service:
        service.wait_for_workers(1)  # only a worker keeps waiting work alive
        service.post("/v1/solve", numbered(1), headers={"Idempotency-Key": "a"})
        done = service.submit([numbered(2), {}], {"Idempotency-Key": "b"})
        service.wait(done)
        long = service.submit(unprovable(300))
        waiting, cancelled = service.submit(numbered(3)), service.submit([numbered(4)])
        service.delete(cancelled)
        service.wait(long, ["running"])
        for horse in until(service.horses):
            horse.suspend()  # it only has to occupy the worker

        until(lambda: service.get(cancelled).status_code == 404)
        for horse in service.horses():
            horse.resume()
        assert_problem(service.get(done), 404)
        service.delete(long)
        assert service.wait(waiting)["state"] == "done"
        until(lambda: not service.horses())
    redis = redis_server.client
    lives = {key: redis.ttl(key) for key in redis.scan_iter()}
    # RQ's entries about workers hold no user's data, and may stay for a minute or so.
    assert {
        key: ttl for key, ttl in lives.items() if ttl == -1 or ttl > (90 if b"rq:" in key else retention)
    } == {}
