"""The RQ queue. Each job is a chunk: a range of one task's or batch's items.

Owners take turns. Each has a line of its own, with stopped tasks first, then tasks, then batches. RQ's
queue holds the first chunk of each line. Of these, the owner with fewest running chunks goes first, and
then the one whose turn has been due longest. After a turn of d seconds, the next is due d seconds later,
so that long solves get no more of the workers' time than short ones.

A chunk is always in its owner's line, in RQ's list of dequeued jobs, or under a lease, and it moves between
them atomically. So whatever dies, some worker finds the chunk again. RQ's own recovery is not used:
it takes minutes, and a worker that dies with its lock stalls it.
"""

import secrets
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from redis import Redis
from rq import Queue
from rq.job import Job
from rq.serializers import JSONSerializer

from openshop.model import limits
from worker.store.records import LEASES, QUEUE_NAME, key
from worker.store.scripts import script

LEASE_SECONDS = 10  # unless set otherwise
_TIMEOUT_SECONDS = limits.TIME_LIMIT + 1200  # the rest is for shortest paths and Christofides
_POSTPONED_SECONDS = 3
_CHUNK_ITEMS = 250
_CHUNK_BYTES = 1 << 20
_ENOUGH_CHUNKS = 16  # to keep the workers busy


class Chunk(NamedTuple):
    owner: str
    kind: str  # task or batch
    work_id: str
    start: int
    stop: int
    suspect: bool = False  # whether a process died on it

    @classmethod
    def of(cls, job_id: str) -> "Chunk":
        owner, kind, work_id, start, stop, suspect, _ = job_id.split("-")
        return cls(owner, kind, work_id, int(start), int(stop), suspect == "1")

    @property
    def work_key(self) -> str:
        return key(self.owner, self.kind, self.work_id)

    @property
    def postponed_key(self) -> str:
        return f"{self.work_key}:postponed:{self.start}"


def divide(items: Sequence[bytes]) -> Iterator[tuple[int, int]]:
    """Ranges that are long enough to pay for a fork, and short enough to share out."""
    longest = min(_CHUNK_ITEMS, len(items) // _ENOUGH_CHUNKS + 1)
    start = size = 0
    for index, item in enumerate(items):
        if index > start and (index - start == longest or size + len(item) > _CHUNK_BYTES):
            yield start, index
            start, size = index, 0
        size += len(item)
    yield start, len(items)


class Chunks:
    def __init__(self, redis: Redis) -> None:
        self.redis = redis
        self.queue = Queue(QUEUE_NAME, connection=redis, serializer=JSONSerializer)
        self._unfinished, self._lease, self._abandoned = (
            script(redis, f"chunk_{name}") for name in ("unfinished", "lease", "abandoned")
        )
        self._arrange, self._position = script(redis, "queue_arrange"), script(redis, "queue_position")

    def enqueue(self, chunks: Sequence[Chunk], retention: int, transaction: Any) -> None:
        for chunk in chunks:
            job = self.queue.create_job(
                "worker.runner.run_current_chunk",
                job_id="-".join(map(str, (*chunk[:5], int(chunk.suspect), secrets.token_hex(4)))),
                timeout=_TIMEOUT_SECONDS,
                ttl=retention,
                result_ttl=0,
            )
            self.queue.enqueue_job(job, pipeline=transaction)
        transaction.expire(self.queue.redis_queues_keys, retention)
        transaction.eval(self._arrange.script, 0)

    def position(self, work_key: str) -> int | None:
        """Of a task among all that wait, from 1. None: it does not wait."""
        return self._position([work_key])

    def hurry(self, chunk: Chunk) -> None:
        """Moves a task that has been stopped ahead of everything."""
        if retention := self.redis.hget(chunk.work_key, "retention"):
            transaction = self.redis.pipeline()
            transaction.multi()
            self.enqueue([chunk], int(retention), transaction)
            transaction.execute()

    def is_held(self, chunk: Chunk) -> bool:
        """Whether any of its work is with a worker that does not count as dead."""
        held: Any = self.redis.zrangebyscore(LEASES, f"({self.redis.time()[0]}", "+inf")
        return any(Chunk.of(job_id.decode()).work_key == chunk.work_key for job_id in held)

    def take(self, job_id: str, seconds: int) -> None:
        """Leases a chunk that RQ has handed out, and offers its owner's next one to the other workers."""
        self._lease([], [job_id, seconds, 0])
        self._arrange()

    def renew(self, job_id: str, seconds: int) -> bool:
        """Says whether the lease was still held."""
        return bool(self._lease([], [job_id, seconds, 1]))

    def unfinished(self, chunk: Chunk) -> list[int]:
        return self._unfinished([chunk.work_key], [chunk.start, chunk.stop])

    def postpone(self, chunk: Chunk) -> None:
        """What it has left is to stay out of the queue for a while, so that other work goes on."""
        self.redis.set(chunk.postponed_key, 1, ex=_TIMEOUT_SECONDS)

    def release(self, job_id: str, died: bool, seconds: float) -> None:
        """After a turn of so many seconds. A postponed chunk keeps a lease, until `recover` finds it."""
        if not died and self.redis.exists(Chunk.of(job_id).postponed_key):
            self.renew(job_id, _POSTPONED_SECONDS)
        else:
            self.settle(job_id, died)
        self._arrange([], [Chunk.of(job_id).owner, seconds])

    def settle(self, job_id: str, died: bool) -> None:
        """Ends a lease, and queues again whatever the chunk has left."""
        chunk = Chunk.of(job_id)
        left = self.unfinished(chunk)
        retention = self.redis.hget(chunk.work_key, "retention")
        transaction = self.redis.pipeline()
        transaction.multi()
        if left and retention and self.redis.zscore(LEASES, job_id) is not None:
            # Slow items end up in ever smaller chunks, and so on all workers.
            waiting = self.redis.zcard(key(chunk.owner, "waiting"))
            half = len(left) // 2 if waiting < _ENOUGH_CHUNKS else 0
            parts = [part for part in (left[:half], left[half:]) if part]
            rest = [chunk._replace(start=part[0], stop=part[-1] + 1, suspect=died) for part in parts]
            self.enqueue(rest, int(retention), transaction)
        transaction.zrem(LEASES, job_id)
        transaction.lrem(self.queue.intermediate_queue_key, 0, job_id)
        transaction.delete(Job.key_for(job_id), chunk.postponed_key)
        transaction.execute()

    def recover(self, lease_seconds: int) -> list[str]:
        """Queues again the chunks of workers that have gone silent, which it returns, and postponed ones."""
        abandoned = []
        for job_id in map(bytes.decode, self._abandoned([], [lease_seconds])):
            if died := not self.redis.exists(Chunk.of(job_id).postponed_key):
                abandoned.append(job_id)
            self.settle(job_id, died)
        return abandoned
