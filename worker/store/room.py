"""Whether there is room for more: in the queue, in Redis's memory, on its disk, and in the owner's share."""

from typing import Any, NamedTuple

from redis import Redis

from openshop import LimitExceeded
from worker.store.disk import Disk
from worker.store.records import BACKLOG, Full, key

CACHE_SHARE = 0.2  # of Redis's memory limit, at most
_MEMORY_SHARE = 0.7  # for all, the cache included. The rest is slack for estimates that were low
_MEGABYTE = 1 << 20


class Backlog(NamedTuple):
    items: int  # that are accepted and have not ended
    bytes: int  # set aside for them


class Room:
    def __init__(self, redis: Redis, disk: Disk, queue_limit: int, owner_share: float) -> None:
        self.redis, self._disk = redis, disk
        self._queue_limit, self._owner_share = queue_limit, owner_share

    def admit(self, owner: str, size: int, items: int = 0) -> None:
        """Raises `Full` unless `size` more bytes and `items` more instances fit.

        Raises `LimitExceeded` where they are more than the owner's whole share, since no retry would help.
        """
        memory: Any = self.redis.info("memory")
        if self._owner_share < 1:
            self._check_queue_share(owner, items)
            if memory["maxmemory"]:
                self._check_memory_share(owner, size, memory["maxmemory"])
        self._check_whole(memory, size, items)

    def check_ready(self) -> None:
        """Raises `Full` where not even the smallest task would be accepted."""
        self._check_whole(self.redis.info("memory"), size=0, items=1)

    def backlog(self, owner: str | None = None) -> Backlog:
        """One owner's, or everybody's."""
        fields = [f"{name}:{owner}" if owner else name for name in Backlog._fields]
        return Backlog(*(int(value or 0) for value in self.redis.hmget(BACKLOG, fields)))

    def kept_bytes(self, owner: str) -> int:
        """Of the owner's ended work and kept solutions, as `lua/_usage.lua` counts them."""
        by_expiry: Any = self.redis.hgetall(key(owner, "usage"))
        now, _ = self.redis.time()
        return sum(int(size) for expiry, size in by_expiry.items() if float(expiry) > now)

    def _check_whole(self, memory: Any, size: int, items: int) -> None:
        backlog = self.backlog()
        if items and backlog.items + items > self._queue_limit:
            raise Full(f"The queue is full: {backlog.items:,} instances are waiting.")
        needed = memory["used_memory"] + backlog.bytes + size
        if memory["maxmemory"] and needed > _MEMORY_SHARE * memory["maxmemory"]:
            raise Full("Redis has no room for more work and its results.")
        self._disk.require_space(backlog.bytes + size)

    def _check_queue_share(self, owner: str, items: int) -> None:
        share = max(1, int(self._queue_limit * self._owner_share))
        if items > share:
            raise LimitExceeded.at("", f"More instances than your share of the queue, which is {share:,}.")
        if items and (waiting := self.backlog(owner).items) + items > share:
            raise Full(f"Your share of the queue is full: {waiting:,} of {share:,} instances are waiting.")

    def _check_memory_share(self, owner: str, size: int, memory_limit: int) -> None:
        share = (_MEMORY_SHARE - CACHE_SHARE) * memory_limit * self._owner_share
        stated = f"{share / _MEGABYTE:,.1f} MiB"
        if size > share:
            detail = f"This work and its results need more than your share of Redis, which is {stated}."
            raise LimitExceeded.at("", detail)
        if self.kept_bytes(owner) + self.backlog(owner).bytes + size > share:
            raise Full(
                f"Your share of Redis, {stated}, is full. Delete solutions, or wait until some expire."
            )
