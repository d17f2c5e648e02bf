"""Tasks and batches: what was accepted, and how each item ended. A task is work with one item.

Beside the work's own hash are `:items` (the instances that have not ended), `:results`, `:tries` and
`:interrupted`.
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
from worker.store.records import FORMAT, Terms, check_format, key
from worker.store.room import Room
from worker.store.scripts import script

_PAGE_BYTES = 8 << 20
_FIELDS_PER_COMMAND = 1000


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


class Interrupted(NamedTuple):
    """An item whose search a shutdown has ended."""

    instance: bytes
    solution: bytes
    best: Best


class _SavedSearch(msgspec.Struct):
    solution: msgspec.Raw
    best: dict[str, Any]


class Submission(NamedTuple):
    owner: str
    kind: str
    items: Sequence[bytes]
    result_bytes: int  # in all; an estimate will do
    promise: Promise | None = None
    answer: str | None = None  # the id of a task's solution, where that is known already
    callback: Callback | None = None

    @property
    def text_bytes(self) -> int:
        return sum(map(len, self.items))


class Ledger:
    def __init__(self, redis: Redis) -> None:
        self.redis, self.chunks, self.outbox = redis, Chunks(redis), Outbox(redis)
        self._stop, self._show_best = script(redis, "work_stop"), script(redis, "work_best")
        self._accept = script(redis, "work_accept")
        self._begin, self._finish, self._cancel, self._results, self._keep_alive = (
            script(redis, f"work_{name}") for name in ("begin", "finish", "cancel", "results", "keep_alive")
        )

    def submit(self, work: Submission, terms: Terms, room: Room) -> Receipt:
        """Accepts all of the work or none. A retry gets the receipt of the first attempt."""
        receipt = Receipt(work.kind, secrets.token_hex(16))
        with self.redis.pipeline() as transaction:
            if work.promise:
                transaction.watch(work.promise.key)
                if earlier := work.promise.receipt(transaction):
                    return earlier
            if work.kind == "batch":  # two that come at once must not both be given the same room
                transaction.watch(key(work.owner, "batch-list"))
            if work.answer:
                room.admit(work.owner, size=0)
            else:
                room.admit(work.owner, work.text_bytes + work.result_bytes, len(work.items))
            transaction.multi()
            if work.promise:
                work.promise.record(transaction, receipt, terms.retention)
            self._write(transaction, work, receipt.id, terms)
            try:
                transaction.execute()
            except WatchError:
                return self.submit(work, terms, room)
        return receipt

    def _write(self, transaction: Any, work: Submission, id_: str, terms: Terms) -> None:
        name, count = key(work.owner, work.kind, id_), len(work.items)
        created = msgspec.json.encode(datetime.now(UTC).replace(microsecond=0))
        header = {"format": FORMAT, "total": count, "created_at": created}
        sizes = {"item_bytes": work.result_bytes // count, "text_bytes": work.text_bytes // count}
        transaction.hset(name, mapping=header | sizes | terms._asdict())
        if work.callback:
            url, receiver = map(msgspec.json.encode, work.callback)
            transaction.hset(name, mapping={"callback_url": url, "receiver": receiver})
        if work.answer:
            transaction.hset(name, "done", 1)
            transaction.hset(f"{name}:results", 0, _result(Outcome(0, work.answer)))
        else:
            for first in range(0, count, _FIELDS_PER_COMMAND):
                some = dict(enumerate(work.items[first : first + _FIELDS_PER_COMMAND], first))
                transaction.hset(f"{name}:items", mapping=some)
        transaction.eval(self._accept.script, 1, name)
        if not work.answer:
            chunks = [Chunk(work.owner, work.kind, id_, *span) for span in divide(work.items)]
            self.chunks.enqueue(chunks, terms.retention, transaction)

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
                item = Item(
                    index, "failed", error=problem(410, "The solution was deleted, or is past its retention.")
                )
            items.append(item)
        return items

    def cancel(self, owner: str, kind: str, id_: str) -> None:
        """Items that have ended keep their results. Workers notice within a second."""
        self._cancel([key(owner, kind, id_)])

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

    def save_search(self, chunk: Chunk, index: int, solution: bytes, best: Best) -> None:
        saved = msgspec.json.encode({"solution": msgspec.Raw(solution), "best": best._asdict()})
        script(self.redis, "work_interrupt")([chunk.work_key], [index, saved])
        if chunk.kind == "task":
            self.show_best(chunk, best)

    def interrupted(self, chunk: Chunk, index: int) -> Interrupted | None:
        text = self.redis.hget(f"{chunk.work_key}:interrupted", str(index))
        if not (text and (instance := self.texts(chunk, [index]).get(index))):
            return None
        saved = msgspec.json.decode(text, type=_SavedSearch)
        return Interrupted(instance, bytes(saved.solution), Best(**saved.best))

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
        self._keep_alive()


def _result(outcome: Outcome) -> bytes:
    if outcome.error:
        return msgspec.json.encode({"state": "failed", "error": outcome.error})
    return msgspec.json.encode({"state": "done", "solution_id": outcome.solution_id})


def _figures(best: Best | None) -> bytes:
    return msgspec.json.encode(best and best._asdict())


def _item(index: int, result: Any) -> Item:
    return Item(index, **msgspec.json.decode(result))
