"""Several owners on one Redis: their turns, their shares, and the cache. The tests play the workers."""

import secrets

import pytest

from openshop import LimitExceeded
from tests.servers import RedisServer
from worker.problems import problem
from worker.store.chunks import Chunk
from worker.store.disk import Disk
from worker.store.ledger import Ledger, Outcome, Submission
from worker.store.records import DEQUEUED, QUEUE, Full, Terms, key
from worker.store.room import Room
from worker.store.solutions import Solutions, Stored

TERMS = Terms(retention=1000, cache_bytes=100_000)
MEGABYTE = 1 << 20


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis"), "--maxmemory", "40mb") as running:
        yield running


class Store:
    def __init__(self, redis):
        self.redis, self.ledger, self.solutions = redis, Ledger(redis), Solutions(redis)
        self.room = Room(redis, Disk(redis), queue_limit=100, owner_share=0.5)

    def submit(self, owner, items=1, size=2):
        work = Submission(owner, "task" if items == 1 else "batch", [b" " * size] * items, 0)
        return self.ledger.submit(work, TERMS, self.room).id

    def take(self):
        job_id = self.redis.lmove(QUEUE, DEQUEUED).decode()
        self.ledger.chunks.take(job_id, 60)
        return job_id

    def finish(self, job_id, seconds=1, **outcome):
        chunk = Chunk.of(job_id)
        outcome = outcome or {"solution_id": secrets.token_hex(16), "solution": b"{}"}
        self.ledger.finish(chunk, [Outcome(index, **outcome) for index in range(chunk.start, chunk.stop)])
        self.ledger.chunks.release(job_id, died=False, seconds=seconds)
        return chunk

    def position(self, owner, task):
        return self.ledger.chunks.position(key(owner, "task", task))

    def cache(self, owner, size):
        id_ = secrets.token_hex(16)
        self.solutions.add(owner, [id_], Stored(id_, b" " * size), b"{}", TERMS)
        return id_


@pytest.fixture
def store(server):
    server.client.flushall()
    return Store(server.client)


def test_a_newcomer_waits_only_for_the_item_that_is_running(store):
    for _ in range(40):
        store.submit("big")
    running = store.take()
    task = store.submit("new")
    assert store.position("new", task) == 1
    store.finish(running, seconds=60)
    assert Chunk.of(store.take()).work_id == task


def test_workers_are_shared_out_between_owners(store):
    for owner in "aaaabbbbcccc":
        store.submit(owner)
    assert "".join(Chunk.of(store.take()).owner for _ in range(12)) == "abc" * 4


def test_owners_who_keep_coming_back_do_not_starve_one_who_waits(store):
    store.submit("patient"), store.submit("patient")
    served = []
    for owner in "abab":
        store.submit(owner)
        served.append(store.finish(store.take(), seconds=0).owner)
    assert served[:3] == ["patient", "a", "patient"]


def test_long_solves_get_no_more_time_than_short_ones(store):
    for _ in range(5):
        store.submit("long"), store.submit("short")
    turns = [store.finish(job := store.take(), seconds=60 * ("long" in job)).owner for _ in range(6)]
    assert turns == ["long"] + ["short"] * 5


def test_an_owners_tasks_go_ahead_of_its_batches_and_a_stopped_one_ahead_of_all(store):
    other, batch = store.submit("b"), store.submit("a", items=2)
    first, second, stopped = (store.submit("a") for _ in range(3))
    chunk = Chunk("a", "task", stopped, 0, 1)
    store.ledger.stop(chunk)
    store.ledger.chunks.hurry(chunk)
    assert [Chunk.of(store.take()).work_id for _ in range(6)] == [stopped, other, first, second, batch, batch]
    assert not store.redis.llen(QUEUE)


def test_positions_are_the_order_in_which_tasks_start(store):
    tasks = [(owner, store.submit(owner)) for owner in "aaaabbca"]
    store.ledger.cancel("a", "task", tasks.pop(1)[1])
    by_position = {store.position(*task): task[1] for task in tasks}
    assert by_position == {position: Chunk.of(store.take()).work_id for position in range(1, 8)}
    assert store.position(*tasks[0]) is None


def test_a_cancelled_batch_costs_its_owner_no_turns(store):
    store.ledger.cancel("a", "batch", store.submit("a", items=30))
    later = store.submit("a", items=2)
    assert Chunk.of(store.take()).work_id == later


def test_an_owner_cannot_fill_the_queue_for_another(store):
    with pytest.raises(LimitExceeded, match="share of the queue, which is 50"):
        store.submit("a", items=51)
    store.submit("a", items=50)
    with pytest.raises(Full, match="Your share of the queue"):
        store.submit("a")
    store.room.check_ready()
    store.submit("b", items=50)
    with pytest.raises(Full, match="The queue is full"):
        store.room.check_ready()
    store.finish(store.take())
    store.submit("a")


def test_results_count_against_an_owners_share_until_they_are_deleted(store):
    id_ = secrets.token_hex(16)
    store.submit("a", size=6 * MEGABYTE)
    for step in (lambda: None, lambda: store.finish(store.take(), solution_id=id_, solution=b"{}")):
        step()
        with pytest.raises(Full, match=r"Your share of Redis, 10\.0 MiB"):
            store.submit("a", size=6 * MEGABYTE)
    store.submit("b", size=6 * MEGABYTE)
    assert store.solutions.keep("a", id_, 50_000) and store.solutions.delete("a", id_)
    assert store.room.kept_bytes("a") < 2000
    store.submit("a", size=6 * MEGABYTE)


def test_failures_count_too(store):
    store.submit("a")
    store.finish(store.take(), error=problem(422, "x" * 5000))
    assert store.room.kept_bytes("a") > 5000


def test_the_cache_drops_the_entries_of_whoever_has_most(store):
    modest, greedy = store.cache("a", 10_000), [store.cache("b", 10_000) for _ in range(30)]
    assert store.solutions.cached("a", modest) and store.solutions.cached("b", greedy[-1])
    assert not store.solutions.read("b", greedy[0], "solution")
    assert store.solutions.cache_bytes() <= TERMS.cache_bytes
    assert store.redis.zcard(key("b", "solution-list")) < 10


def test_nothing_shortens_the_time_for_which_a_solution_is_kept(store):
    id_ = store.cache("a", 10)
    assert store.solutions.keep("a", id_, 50_000) and not store.solutions.keep("a", "0" * 32, 50_000)
    assert store.solutions.claim("a", [id_], TERMS) == [id_]
    for name in (key("a", "solution", id_), key("a", "solution-list"), key("a", "usage")):
        assert store.redis.ttl(name) > 49_000


def test_a_list_sheds_the_records_that_have_expired(store):
    for _ in range(200):
        store.redis.delete(key("a", "solution", store.cache("a", 10)))
    assert store.redis.zcard(key("a", "solution-list")) < 5
