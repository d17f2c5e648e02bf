"""After a 202, work ends and is counted once, whichever processes are killed."""

import pytest

from tests.receiver import SETTINGS, Receiver
from tests.samples import numbered, scattered, unprovable
from tests.servers import Service, Workers, cpu_seconds, is_running, until
from worker.store.chunks import Chunks
from worker.store.records import LEASES

pytestmark = pytest.mark.takes(90)
LEASE_SECONDS = 3


def slow_batch(seed):
    """Quick items, with one that takes a second after every 19."""
    return [unprovable(1, seed + k) if k % 20 == 19 else numbered(seed + k) for k in range(60)]


def assert_whole(service, batch, seed):
    progress = service.wait(batch)
    assert (progress["state"], progress["done"], progress["failed"]) == ("done", 60, 0)
    makespans = [item["solution"]["makespan"] for item in service.results(batch)]
    assert all(makespan == seed + k + 1 for k, makespan in enumerate(makespans) if k % 20 != 19)


def busy_horse(program):
    """One that has been at work for a while, so on a slow item."""
    return next((horse for horse in program.horses() if cpu_seconds(horse) > 0.15), None)


@pytest.fixture(scope="module")
def victim(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("victim"), lease_seconds=LEASE_SECONDS, **SETTINGS) as running:
        yield running


def test_a_lease_is_as_short_as_the_setting_says(victim):
    task, redis = victim.submit(unprovable(300)), victim.redis
    try:
        victim.wait(task, ["running"])
        ((_, ends),) = redis.zrange(LEASES, 0, -1, withscores=True)
        now, _ = redis.time()
    finally:
        victim.delete(task)
        until(lambda: not victim.horses())
    assert ends <= now + LEASE_SECONDS


@pytest.mark.parametrize(
    ("seed", "target"),
    [
        pytest.param(100, lambda service, horse: horse, id="work horse"),
        pytest.param(200, lambda service, horse: horse.parent(), id="worker"),
        pytest.param(
            300, lambda service, _: service.children("gunicorn")[0].children()[0], id="gunicorn worker"
        ),
        pytest.param(400, lambda service, _: service.children("gunicorn")[0], id="gunicorn"),
        pytest.param(500, lambda service, _: service.children("valkey")[0], id="Redis"),
    ],
)
def test_a_batch_survives_a_kill(victim, seed, target):
    batch = victim.submit(slow_batch(seed))
    target(victim, until(lambda: busy_horse(victim))).kill()
    assert_whole(victim, batch, seed)


def test_work_survives_a_kill_of_everything_just_after_the_202(victim):
    batch = victim.submit(slow_batch(600))
    until(lambda: busy_horse(victim))
    task = victim.submit(numbered(9000))
    victim.kill_all()
    victim.start()
    assert victim.wait(task)["state"] == "done"
    assert_whole(victim, batch, 600)


def test_a_callback_is_tried_again_under_its_id_after_a_kill_of_everything(victim):
    with Receiver(500) as receiver:
        answer = victim.post("/v1/solve", numbered(9001), params={"callback_url": receiver.url})

        def callback():
            return victim.get(answer.headers["Location"]).json()["callback"]

        until(lambda: callback()["last_status"] == 500)
        victim.kill_all()
        victim.start()
        until(lambda: callback()["state"] == "delivered")
    first, second = receiver.calls
    assert first.headers["webhook-id"] == second.headers["webhook-id"] == callback()["id"]
    assert second.at - first.at > 4
    assert second.message["data"]["callback"]["attempts"] == 1


def test_a_stop_outlives_the_process_that_was_to_heed_it(victim):
    task = victim.submit(scattered(1500, longest=0, time_limit=300))
    horse = until(lambda: busy_horse(victim))
    horse.suspend()
    try:
        assert victim.post(f"{task}/stop").json()["state"] == "running"
    finally:
        horse.kill()
    assert victim.get(victim.wait(task, seconds=20)["solution_url"]).json()["stopped"]


def test_an_instance_that_always_kills_its_worker_fails_alone(victim):
    batch = victim.submit([unprovable(300) if k == 41 else numbered(k) for k in range(160)])
    killed = set()

    def ended():
        if horse := busy_horse(victim):
            horse.kill()
            killed.add(horse.pid)
        return victim.get(batch).json()["state"] == "done"

    until(ended)
    (failed,) = (item for item in victim.results(batch) if item["state"] != "done")
    assert (failed["index"], failed["state"]) == (41, "failed")
    assert "died on this instance 4 times" in failed["error"]["detail"]
    assert len(killed) <= 6


def test_a_chunk_that_was_dequeued_and_never_begun_is_found(tmp_path, redis_server):
    """With the default lease, under which work is promised to go on within 30 s."""
    with Service(tmp_path, redis_server.url, workers=0) as api:
        task = api.submit(numbered(1))
        queue = Chunks(redis_server.client).queue
        assert redis_server.client.lmove(queue.key, queue.intermediate_queue_key)
        with Workers(tmp_path, redis_server.url):
            api.wait_for_workers(1)
            assert api.wait(task, seconds=30)["state"] == "done"


def test_a_worker_that_wakes_after_its_lease_counts_nothing_twice(tmp_path):
    with Service(tmp_path, workers=2, lease_seconds=LEASE_SECONDS) as service:
        batch = service.submit(slow_batch(700))
        horse = until(lambda: busy_horse(service))
        frozen = [horse.parent(), horse]
        for process in frozen:
            process.suspend()
        try:
            assert_whole(service, batch, 700)
            results = service.results(batch)
        finally:
            horse.resume()
            try:
                until(lambda: not is_running(horse))  # its worker would stop it before it reports
            finally:
                frozen[0].resume()
        until(lambda: not service.horses())
        assert_whole(service, batch, 700)
        assert service.results(batch) == results
