"""The outbox and its courier, with the pauses skipped."""

import pytest

from service.settings import read_settings
from service.webhooks.courier import PAUSES, Courier
from tests.receiver import SECRET, Receiver
from tests.servers import RedisServer
from worker.problems import problem
from worker.store.chunks import Chunk
from worker.store.disk import Disk
from worker.store.ledger import Ledger, Outcome, Submission
from worker.store.outbox import Callback
from worker.store.records import OUTBOX, Terms
from worker.store.room import Room


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running.client


@pytest.fixture
def ledger(redis):
    redis.flushall()
    return Ledger(redis)


def courier(ledger, hosts="127.0.0.1"):
    return Courier(
        ledger, read_settings({"OPENSHOP_WEBHOOK_HOSTS": hosts, "OPENSHOP_WEBHOOK_SECRET": SECRET})
    )


def failed_task(ledger, url, receiver="one"):
    work = Submission("public", "task", [b"{}"], 1, callback=Callback(url, receiver))
    room = Room(ledger.redis, Disk(ledger.redis), queue_limit=100, owner_share=1)
    chunk = Chunk("public", "task", ledger.submit(work, Terms(100, 100), room).id, 0, 1)
    ledger.finish(chunk, [Outcome(0, error=problem(500, "No."))])
    return chunk


def due(ledger, lease=60):
    return ledger.outbox.claim(lease, 10, 2, {})


def delivery(ledger, chunk):
    return ledger.progress(*chunk[:3]).delivery


def test_attempts_have_growing_pauses_one_id_and_an_end(ledger, redis):
    with Receiver(*[503] * 20) as receiver:
        task, pauses = failed_task(ledger, receiver.url), []
        while owed := due(ledger):
            before = redis.time()[0]
            courier(ledger).attempt(*owed)
            if following := redis.zscore(OUTBOX + "one", task.work_key):
                pauses.append((following - redis.time()[0] - 1, following - before))
                assert all(redis.ttl(key) > 0 for key in redis.keys("openshop:*"))
                redis.zadd(OUTBOX + "one", {task.work_key: 0})
    for (least, most), stated in zip(pauses, PAUSES, strict=True):
        assert least <= 1.1 * stated
        assert most >= 0.9 * stated
    assert delivery(ledger, task)[:2] == ("failed", 10)
    sent = {
        (call.headers["webhook-id"], call.message["type"], call.message["timestamp"])
        for call in receiver.calls
    }
    assert [kind for _, kind, _ in sent] == ["task.failed"]


@pytest.mark.parametrize(("status", "state"), [(200, "delivered"), (410, "failed"), (302, "pending")])
def test_the_answer_decides_whether_to_go_on(ledger, status, state):
    with Receiver(status) as receiver:
        task = failed_task(ledger, receiver.url)
        courier(ledger).attempt(*due(ledger))
    found = delivery(ledger, task)
    assert (found.state, found.last_status, bool(found.next_attempt_at)) == (
        state,
        status,
        state == "pending",
    )


def test_a_host_that_is_no_longer_listed_is_not_called(ledger):
    with Receiver() as receiver:
        task = failed_task(ledger, receiver.url)
        courier(ledger, "app.example").attempt(*due(ledger))
    assert receiver.calls == []
    assert "OPENSHOP_WEBHOOK_HOSTS" in delivery(ledger, task).last_error


def test_an_attempt_that_never_reports_is_made_again_and_cannot_undo_that(ledger):
    with Receiver(204, 500) as receiver:
        task = failed_task(ledger, receiver.url)
        (lost,), (again,) = due(ledger, lease=0), due(ledger)
        assert due(ledger) == []
        courier(ledger).attempt(again)
        courier(ledger).attempt(lost)
    assert delivery(ledger, task)[:2] == ("delivered", 1)


def test_one_receivers_backlog_hides_nothing_of_anothers(ledger, redis):
    tasks = [failed_task(ledger, "unused", name) for name in ["slow"] * 20 + ["quick", "expired"]]
    redis.delete(tasks[-1].work_key)
    assert [owed.receiver for owed in ledger.outbox.claim(60, 10, 2, {"slow": 2})] == ["quick"]
    assert not redis.exists(OUTBOX + "expired")


@pytest.mark.parametrize(("asked", "pause"), [("600", 600), ("1", PAUSES[0]), ("soon", PAUSES[0])])
def test_a_receiver_can_ask_for_a_longer_pause(ledger, redis, asked, pause):
    busy = f"HTTP/1.1 429 Too Many Requests\r\nRetry-After: {asked}\r\n\r\n".encode()
    with Receiver(lambda handler: handler.wfile.write(busy)) as receiver:
        task = failed_task(ledger, receiver.url)
        began, _ = redis.time()
        courier(ledger).attempt(*due(ledger))
    assert 0.9 * pause <= redis.zscore(OUTBOX + "one", task.work_key) - began <= 1.1 * pause + 5
