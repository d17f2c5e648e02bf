"""Idempotency keys: a retry gets what the first attempt got."""

import hashlib
from typing import Any, NamedTuple

import msgspec

from worker.store.records import FORMAT, check_format, key


class KeyReused(Exception):
    """The idempotency key came before with another request."""


class Receipt(NamedTuple):
    kind: str  # task, batch or solution
    id: str


class Promise:
    def __init__(
        self, owner: str, idempotency_key: str, route: str, body: bytes, callback_url: str = ""
    ) -> None:
        self.key = key(owner, "idempotency", hashlib.sha256(idempotency_key.encode()).hexdigest())
        self._request = f"{route} {hashlib.sha256(body).hexdigest()}"
        if callback_url:
            self._request += f" {hashlib.sha256(callback_url.encode()).hexdigest()}"

    def receipt(self, redis: Any) -> Receipt | None:
        text = redis.get(self.key)
        if text is None:
            return None
        record = msgspec.json.decode(text)
        check_format(record["format"])
        if record["request"] != self._request:
            raise KeyReused("This Idempotency-Key was used before with another request.")
        return Receipt(record["kind"], record["id"])

    def record(self, redis: Any, receipt: Receipt, retention: int) -> None:
        """Does nothing where a rival attempt was quicker."""
        record = {"format": FORMAT, "request": self._request, **receipt._asdict()}
        redis.set(self.key, msgspec.json.encode(record), ex=retention, nx=True)
