"""Callbacks that are owed. The step that ends a task or a batch puts it here, in `lua/_outbox.lua`.

An entry stays until an attempt's result is recorded, so whatever dies in between, it is tried again.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import msgspec
from redis import Redis

from worker.store.records import PREFIX, key
from worker.store.scripts import script


class Callback(NamedTuple):
    url: str  # may hold a token, so it is never shown or logged
    receiver: str  # host:port


class Delivery(NamedTuple):
    state: str = "pending"  # or delivered, or failed
    attempts: int = 0
    last_attempt_at: str | None = None
    last_status: int | None = None
    last_error: str | None = None
    next_attempt_at: str | None = None


class Owed(NamedTuple):
    receiver: str
    owner: str
    kind: str
    work_id: str

    @property
    def work_key(self) -> str:
        return key(self.owner, self.kind, self.work_id)


class Outbox:
    def __init__(self, redis: Redis) -> None:
        self.redis = redis
        self._claim, self._record = script(redis, "outbox_claim"), script(redis, "outbox_record")

    def claim(self, lease_seconds: float, room: int, room_each: int, busy: Mapping[str, int]) -> list[Owed]:
        """What is due. `busy` counts the caller's attempts under way, by receiver."""
        claimed = self._claim([], [lease_seconds, room, room_each, msgspec.json.encode(dict(busy))])
        return [
            Owed(receiver.decode(), *work.decode().removeprefix(PREFIX).split(":"))
            for receiver, work in claimed
        ]

    def address(self, owed: Owed) -> tuple[str, int] | None:
        """The URL, and when the work ended. None: it is past its retention."""
        url, ended = self.redis.hmget(owed.work_key, ["callback_url", "ended_at"])
        return (msgspec.json.decode(url), int(ended)) if url and ended else None

    def record(self, owed: Owed, delivery: Delivery, pause: float | None) -> None:
        """Without a pause, no further attempt follows."""
        arguments: list[Any] = [owed.receiver, msgspec.json.encode(delivery._asdict())]
        self._record([owed.work_key], arguments if pause is None else [*arguments, pause])
