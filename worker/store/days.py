"""Days in Redis. Each is one record, which changes in a transaction together with all that it keeps alive."""

import hashlib
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec
from redis import Redis

from openshop.exports import read_timetable
from worker.store.day_record import Day, Link, seconds_until
from worker.store.ledger import Ledger
from worker.store.listing import Entry
from worker.store.records import FORMAT, LINKS, check_format, key
from worker.store.scripts import script
from worker.store.solutions import Solutions

_LIST = "day-list"  # names by the microsecond at which their current plans were published
_RECORD_BYTES = 300  # for a key and its expiry

Edit = Callable[[Day | None], Day | None]


class LinkTarget(NamedTuple):
    owner: str
    day: str


def token_hash(token: str) -> str:
    """Redis has only the hashes of tokens."""
    return hashlib.sha256(token.encode()).hexdigest()


class Days:
    def __init__(self, redis: Redis) -> None:
        self.redis, self.ledger, self.solutions = redis, Ledger(redis), Solutions(redis)
        self._keep, self._delete = script(redis, "day_keep"), script(redis, "day_delete")

    def read(self, owner: str, name: str) -> Day | None:
        """A replan that has ended on a worker is published first, so that no reader finds it missing."""
        day, retention = self._load(self.redis, owner, name)
        if day and day.replan and self._settle(owner, day):
            return self.change(owner, name, retention, lambda settled: settled)
        return day

    def change(
        self, owner: str, name: str, retention: int, edit: Edit, also: Callable[[Any], None] | None = None
    ) -> Day | None:
        """Stores what `edit` returns, or deletes the day for None. `also` adds to the same transaction.

        `edit` runs again if another change comes in between, so it must change nothing but the day.
        """

        def attempt(transaction: Any) -> Day | None:
            day, _ = self._load(transaction, owner, name)
            links, current = (list(day.links), day.history[-1]) if day else ([], None)
            if day and day.replan:
                self._settle(owner, day)
            day = edit(day)
            transaction.multi()
            for link in links:
                if not day or link not in day.links:
                    transaction.delete(LINKS + link.token_hash)
            if day:
                if day.history[-1] is not current:
                    transaction.zadd(key(owner, _LIST), {name: time.time_ns() // 1000})
                self._write(transaction, owner, day, retention)
            else:
                self._delete([key(owner, "day", name), key(owner, _LIST)], [name], transaction)
            if also:
                also(transaction)
            return day

        run: Any = self.redis.transaction  # whose types know nothing of `value_from_callable`
        return run(attempt, key(owner, "day", name), value_from_callable=True)

    def listed(self, owner: str, entry: Entry) -> Day | None:
        """The day behind an entry of the owner's list, which loses the entry if the day has expired."""
        if not (day := self.read(owner, entry.id)):
            # By its moment, since the name may have been published anew meanwhile.
            self.redis.zremrangebyscore(key(owner, _LIST), entry.moment, entry.moment)
        return day

    def target_of(self, token: str) -> LinkTarget | None:
        found: Any = self.redis.hmget(LINKS + token_hash(token), ["format", *LinkTarget._fields])
        if found[0] is None:
            return None
        check_format(found[0])
        return LinkTarget(*map(msgspec.json.decode, found[1:]))

    def publish_task(self, owner: str, task_id: str) -> None:
        """If this task was a day's replan. Nobody may read the day before the task's result expires."""
        name: Any = self.redis.get(key(owner, "day-of-task", task_id))
        if name:
            self.read(owner, name.decode())

    def _load(self, redis: Any, owner: str, name: str) -> tuple[Day | None, int]:
        version, text, retention = redis.hmget(key(owner, "day", name), ["format", "day", "retention"])
        if version is None:
            return None, 0
        check_format(version)
        return msgspec.json.decode(text, type=Day), int(retention)

    def _settle(self, owner: str, day: Day) -> bool:
        """Whether the day's replan has ended. If so, it is published or, if it has no plan, forgotten."""
        assert day.replan and day.replan.task_id
        progress = self.ledger.progress(owner, "task", day.replan.task_id)
        item = progress and self.ledger.task_item(owner, progress)
        if item and item.state in ("queued", "running"):
            return False
        solution_id = item and item.solution_id
        if solution_id and (found := self.solutions.read(owner, solution_id, "solution")):
            day.publish_replan(solution_id, read_timetable(found[0]), day.replan)
        day.replan = None
        return True

    def _write(self, transaction: Any, owner: str, day: Day, retention: int) -> None:
        seconds = seconds_until(day.plan_ends) + retention
        name, text = key(owner, "day", day.name), msgspec.json.encode(day)
        transaction.hset(name, mapping={"format": FORMAT, "day": text, "retention": retention})
        plans = [key(owner, "solution", edition.solution_id) for edition in day.history]
        size = len(text) + _RECORD_BYTES * (1 + len(day.links))
        self._keep([name, key(owner, _LIST), *plans], [seconds, size], transaction)
        for link in day.links:
            _write_link(transaction, link, LinkTarget(owner, day.name), seconds)
        if day.replan and day.replan.task_id:
            transaction.set(key(owner, "day-of-task", day.replan.task_id), day.name, ex=seconds)


def _write_link(transaction: Any, link: Link, target: LinkTarget, seconds: int) -> None:
    fields = {name: msgspec.json.encode(value) for name, value in target._asdict().items()}
    transaction.hset(LINKS + link.token_hash, mapping={"format": FORMAT, **fields})
    transaction.expire(LINKS + link.token_hash, seconds)
