"""Tasks and batches: what was accepted, and how each item ended. A task is work with one item.

Beside the work's own hash are `:items` (the instances that have not ended), `:results` and `:tries`.
"""

import secrets
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import msgspec
from redis import Redis, WatchError

from openshop import Best
from worker.problems import Problem, problem
from worker.store.chunks import Chunk, Chunks, divide
from worker.store.idempotency import Promise, Receipt
from worker.store.outbox import Callback, Delivery, Outbox
from worker.store.records import BACKLOG, FORMAT, OPEN_WORK, Terms, check_format, key
from worker.store.scripts import script

# Of Redis's memory limit. The cache takes up to a fifth; the rest is slack for estimates that were low.
_MEMORY_SHARE = 0.7
_PAGE_BYTES = 8 << 20
_FIELDS_PER_COMMAND = 1000


class Full(Exception):
    """There is no room to accept more work."""


class Progress(NamedTuple):
    id: str
    state: str
    total: int
    done: int
    failed: int
    cancelled: int
    created_at: str
    best: dict[str, Any] | None
    delivery: Delivery | None  # None: no callback was asked for


class Item(NamedTuple):
    index: int  # type: ignore[assignment]
    state: str
    solution_id: str | None = None
    solution: bytes | None = None
    error: Problem | None = None


class Outcome(NamedTuple):
    """How an item ended. A solution that came from the cache has only its id."""

    index: int  # type: ignore[assignment]
    solution_id: str | None = None
    solution: bytes = b""
    fingerprint: str = ""  # without one, the solution stays out of the cache
    error: Problem | None = None
    best: Best | None = None  # of a task


class Submission(NamedTuple):
    owner: str
    kind: str
    items: Sequence[bytes]
    result_bytes: int  # in all; an estimate will do
    promise: Promise | None = None
    answer: str | None = None  # the id of a task's solution, where that is known already
    callback: Callback | None = None


class Ledger:
    def __init__(self, redis: Redis) -> None:
        self.redis, self.chunks, self.outbox = redis, Chunks(redis), Outbox(redis)
        self._stop, self._show_best = script(redis, "work_stop"), script(redis, "work_best")
        self._begin, self._finish, self._cancel, self._results, self._keep_alive = (
            script(redis, f"work_{name}") for name in ("begin", "finish", "cancel", "results", "keep_alive")
        )

    def submit(self, work: Submission, terms: Terms, queue_limit: int) -> Receipt:
        """Accepts all of the work or none. A retry gets the receipt of the first attempt."""
        receipt = Receipt(work.kind, secrets.token_hex(16))
        item_bytes = work.result_bytes // len(work.items)
        if not work.answer:
            self._admit(work.items, item_bytes, queue_limit)
        with self.redis.pipeline() as transaction:
            if work.promise:
                transaction.watch(work.promise.key)
                if earlier := work.promise.receipt(transaction):
                    return earlier
            transaction.multi()
            if work.promise:
                work.promise.record(transaction, receipt, terms.retention)
            self._write(transaction, work, receipt.id, item_bytes, terms)
            try:
                transaction.execute()
            except WatchError:
                return self.submit(work, terms, queue_limit)
        return receipt

    def _admit(self, items: Sequence[bytes], item_bytes: int, queue_limit: int) -> None:
        waiting, reserved = self.backlog()
        if waiting + len(items) > queue_limit:
            raise Full(f"The queue is full: {waiting:,} instances are waiting.")
        memory: Any = self.redis.info("memory")
        needed = memory["used_memory"] + reserved + sum(map(len, items)) + item_bytes * len(items)
        if memory["maxmemory"] and needed > _MEMORY_SHARE * memory["maxmemory"]:
            raise Full("Redis has no room for this work and its results.")

    def _write(self, transaction: Any, work: Submission, id_: str, item_bytes: int, terms: Terms) -> None:
        name, count = key(work.owner, work.kind, id_), len(work.items)
        created = msgspec.json.encode(datetime.now(UTC).replace(microsecond=0))
        header = {"format": FORMAT, "total": count, "created_at": created, "item_bytes": item_bytes}
        transaction.hset(name, mapping=header | terms._asdict())
        if work.callback:
            url, receiver = map(msgspec.json.encode, work.callback)
            transaction.hset(name, mapping={"callback_url": url, "receiver": receiver})
            if work.answer:
                self.outbox.announce(name, transaction)
        if work.answer:
            transaction.hset(name, "done", 1)
            transaction.hset(f"{name}:results", 0, _result(Outcome(0, work.answer)))
        else:
            for first in range(0, count, _FIELDS_PER_COMMAND):
                some = dict(enumerate(work.items[first : first + _FIELDS_PER_COMMAND], first))
                transaction.hset(f"{name}:items", mapping=some)
            transaction.sadd(OPEN_WORK, name)
            transaction.hincrby(BACKLOG, "items", count)
            transaction.hincrby(BACKLOG, "bytes", count * item_bytes)
            chunks = [Chunk(work.owner, work.kind, id_, *span) for span in divide(work.items)]
            self.chunks.enqueue(chunks, terms.retention, transaction)
        for written in (name, f"{name}:items", f"{name}:results", OPEN_WORK, BACKLOG):
            transaction.expire(written, terms.retention)

    def backlog(self) -> tuple[int, int]:
        """The unfinished items, and the bytes set aside for their results."""
        items, size = (int(value or 0) for value in self.redis.hmget(BACKLOG, ["items", "bytes"]))
        return items, size

    def progress(self, owner: str, kind: str, id_: str) -> Progress | None:
        fields: Any = self.redis.hgetall(key(owner, kind, id_))
        if not fields:
            return None
        check_format(fields[b"format"])
        header = {name.decode(): msgspec.json.decode(value) for name, value in fields.items()}
        counts = [header.get(name, 0) for name in ("done", "failed", "cancelled")]
        if sum(counts) < header["total"]:
            state = "running" if header.get("started") else "queued"
        else:
            state = "cancelled" if header.get("cancelled") else "done"
        delivery = Delivery(**header.get("delivery", {})) if "receiver" in header else None
        rest = header["created_at"], header.get("best"), delivery
        return Progress._make((id_, state, header["total"], *counts, *rest))

    def task_item(self, owner: str, progress: Progress) -> Item:
        """Without the solution's text, which may be large."""
        if not (progress.done or progress.failed):  # a result that came since would not match `best`
            return Item(0, progress.state)
        result = self.redis.hget(key(owner, "task", progress.id) + ":results", "0")
        return _item(0, result) if result else Item(0, progress.state)

    def batch_items(self, owner: str, progress: Progress, start: int, limit: int) -> list[Item]:
        """From `start` on, in input order; fewer than `limit` where the solutions are large."""
        span = [start, min(start + limit, progress.total), _PAGE_BYTES]
        page = self._results([key(owner, "batch", progress.id)], [key(owner, "solution"), *span])
        items = []
        for index, (result, version, solution) in enumerate(page, start):
            item = Item(index, "cancelled" if progress.cancelled else "queued")
            if result:
                item = _item(index, result)._replace(solution=solution)
            if solution:
                check_format(version)
            elif item.solution_id:
                item = Item(index, "failed", error=problem(410, "The solution is past its retention."))
            items.append(item)
        return items

    def cancel(self, owner: str, kind: str, id_: str) -> None:
        """Items that have ended keep their results. Workers notice within a second."""
        self._cancel([key(owner, kind, id_)], [key(owner, "solution")])

    def stop(self, chunk: Chunk) -> bool:
        """Asks whoever solves the task, now or later, for its plan at once. Says whether that is news."""
        return bool(self._stop([chunk.work_key]))

    def is_stopped(self, chunk: Chunk) -> bool:
        return bool(self.redis.hexists(chunk.work_key, "stop"))

    def show_best(self, chunk: Chunk, best: Best) -> None:
        self._show_best([chunk.work_key], [_figures(best)])

    def is_open(self, chunk: Chunk) -> bool:
        return bool(self.redis.exists(f"{chunk.work_key}:items"))

    def begin(self, chunk: Chunk, counted: int | None = None) -> tuple[Terms, int] | None:
        """The work's terms, and how often the `counted` item has now been tried. None: the work has ended."""
        answer = self._begin([chunk.work_key], [] if counted is None else [counted])
        if answer is None:
            return None
        check_format(answer[0])
        return Terms(int(answer[1]), int(answer[2])), answer[3]

    def forgive(self, chunk: Chunk) -> None:
        """A try that an orderly shutdown cut short is not the instance's fault."""
        self.redis.hdel(f"{chunk.work_key}:tries", *map(str, range(chunk.start, chunk.stop)))

    def texts(self, chunk: Chunk, indexes: list[int]) -> dict[int, bytes]:
        found: Any = self.redis.hmget(f"{chunk.work_key}:items", list(map(str, indexes)))
        return {index: text for index, text in zip(indexes, found, strict=True) if text is not None}

    def finish(self, chunk: Chunk, outcomes: Sequence[Outcome]) -> None:
        arguments: list[Any] = [key(chunk.owner, "solution")]
        for outcome in outcomes:
            index = outcome.fingerprint and key(chunk.owner, "cache", outcome.fingerprint)
            best = _figures(outcome.best) if chunk.kind == "task" else b""
            arguments += (outcome.index, _result(outcome), outcome.solution, index, best)
        self._finish([chunk.work_key], arguments)

    def keep_alive(self) -> None:
        queue = self.chunks.queue
        self._keep_alive([queue.key, queue.intermediate_queue_key], [])


def _result(outcome: Outcome) -> bytes:
    if outcome.error:
        return msgspec.json.encode({"state": "failed", "error": outcome.error})
    return msgspec.json.encode({"state": "done", "solution_id": outcome.solution_id})


def _figures(best: Best | None) -> bytes:
    return msgspec.json.encode(best and best._asdict())


def _item(index: int, result: Any) -> Item:
    return Item(index, **msgspec.json.decode(result))
