"""Stored solutions, and the cache that finds them by fingerprint.

A solution belongs to the cache, and goes when the cache's budget is spent, until a task, a batch or
an idempotency key refers to it. From then on it is kept for the whole retention.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from redis import Redis
from redis.exceptions import NoScriptError

from worker.store.records import CACHE_BYTES, Terms, check_format, key
from worker.store.scripts import script


class Stored(NamedTuple):
    id: str
    text: bytes


class Solutions:
    def __init__(self, redis: Redis) -> None:
        self.redis = redis
        self._get, self._put, self._claim = (
            script(redis, f"cache_{name}") for name in ("get", "put", "claim")
        )

    def cached(self, owner: str, fingerprint: str) -> Stored | None:
        index, prefix = key(owner, "cache", fingerprint), key(owner, "solution")
        try:  # calling the script object takes a quarter longer, which shows in cache hits
            found: Any = self.redis.evalsha(self._get.sha, 1, index, prefix)
        except NoScriptError:
            found = self._get([index], [prefix])
        return Stored(found[0].decode(), found[1]) if found else None

    def add(
        self,
        owner: str,
        fingerprints: Sequence[str],
        solution: Stored,
        instance: bytes,
        terms: Terms,
        kept: bool = False,
    ) -> None:
        """One that is `kept` is out of the cache's reach from the start."""
        keys = [key(owner, "solution", solution.id), *(key(owner, "cache", name) for name in fingerprints)]
        self._put(keys, [solution.id, solution.text, instance, *terms, int(kept)])

    def alias(self, owner: str, fingerprint: str, id_: str, terms: Terms) -> None:
        self._put([key(owner, "solution", id_), key(owner, "cache", fingerprint)], [id_, "", "", *terms])

    def claim(self, owner: str, fingerprints: Sequence[str], terms: Terms) -> list[str | None]:
        """The id of each cached solution, which is kept from now on."""
        keys = [key(owner, "cache", name) for name in fingerprints]
        return [id_ and id_.decode() for id_ in self._claim(keys, [key(owner, "solution"), terms.retention])]

    def keep(self, owner: str, id_: str, seconds: int) -> bool:
        """For at least so long, and out of the cache's reach. False: there is no such solution."""
        return bool(script(self.redis, "solution_keep")([key(owner, "solution", id_)], [seconds]))

    def delete(self, owner: str, id_: str) -> bool:
        """With its instance and its shapes. False: there is no such solution."""
        return bool(script(self.redis, "solution_delete")([key(owner, "solution", id_)]))

    def read(self, owner: str, id_: str, *parts: str) -> list[bytes] | None:
        """`parts` are among "solution", "instance" and "shapes", which may be None."""
        found: Any = self.redis.hmget(key(owner, "solution", id_), ["format", *parts])
        if found[0] is None:
            return None
        check_format(found[0])
        return found[1:]

    def keep_shapes(self, owner: str, id_: str, shapes: bytes) -> bytes:
        """Returns the shapes that were stored first."""
        return script(self.redis, "shapes_keep")([key(owner, "solution", id_)], [shapes])

    def cache_bytes(self) -> int:
        return int(self.redis.get(CACHE_BYTES) or 0)
