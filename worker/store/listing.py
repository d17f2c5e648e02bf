"""An owner's solutions, tasks or batches, newest first. `lua/_listing.lua` keeps the lists."""

from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any, NamedTuple

from redis import Redis

from worker.store.records import key
from worker.store.scripts import script

_STEP = 1000  # keys in one round trip


class Entry(NamedTuple):
    id: str
    moment: int  # in microseconds since 1970. No two of one list have the same

    @property
    def created_at(self) -> datetime:
        return datetime.fromtimestamp(self.moment // 10**6, UTC)


def newest_first(redis: Redis, owner: str, kind: str, before: int | None, retention: int) -> Iterator[Entry]:
    """Some may have expired."""
    _list_earlier_formats(redis, owner, retention)
    while True:
        newest: Any = "+inf" if before is None else f"({before}"
        found: Any = redis.execute_command(
            "ZRANGE", key(owner, f"{kind}-list"), newest, 0, "BYSCORE", "REV", "LIMIT", 0, _STEP, "WITHSCORES"
        )
        if not found:
            return
        for id_, moment in zip(found[::2], found[1::2], strict=True):
            before = int(float(moment))
            yield Entry(id_.decode(), before)


def _list_earlier_formats(redis: Redis, owner: str, retention: int) -> None:
    """Formats 1 and 2 kept no lists. Looking for their records takes a scan, so that is done rarely."""
    done = key(owner, "adopted")
    if redis.exists(done):
        return
    names = redis.scan_iter(key(owner, "*", "?" * 32), count=_STEP)
    records = (name for name in names if name.split(b":")[2] in (b"solution", b"task", b"batch"))
    while some := list(islice(records, _STEP)):
        script(redis, "list_adopt")(some, [retention])
    redis.set(done, 1, ex=retention)
