"""API keys and their owners. Only digests are kept, in memory and in Redis."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

SHORTEST_KEY = 16


class Key(NamedTuple):
    id: str
    owner: str


ANONYMOUS = Key("public", "public")  # everybody, where there are no keys


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


class Keys:
    def __init__(self, entries: Iterable[str]) -> None:
        """Each entry is `key` or `owner:key`. Raises `ValueError`, which quotes no key.

        A bare key is the name of its own owner, so that `old:new` gives it a successor.
        """
        self._by_id: dict[str, Key] = {}
        self.owners: set[str] = set()
        for entry in entries:
            if len(entry) < SHORTEST_KEY or not entry.isascii():
                raise ValueError(
                    f"Each of OPENSHOP_API_KEYS must be {SHORTEST_KEY} or more ASCII characters."
                )
            # Before there were owners, a key could have a colon. Such a key still opens its own work.
            owner = self._add(entry, owner=entry)
            name, _, key = (part.strip() for part in entry.rpartition(":"))
            if name and len(key) >= SHORTEST_KEY:
                owner = self._add(key, owner=name)
            self.owners.add(owner)

    def __bool__(self) -> bool:
        return bool(self._by_id)

    def find(self, id_: str) -> Key | None:
        """By its digest, so the time that this takes tells nothing about a key."""
        if not self._by_id:
            return ANONYMOUS if id_ == ANONYMOUS.id else None
        return self._by_id.get(id_)

    def _add(self, text: str, owner: str) -> str:
        key = Key(digest(text), digest(owner))
        if self._by_id.setdefault(key.id, key) != key:
            raise ValueError("OPENSHOP_API_KEYS gives one key to two owners.")
        return key.owner
