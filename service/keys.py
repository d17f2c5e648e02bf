"""API keys and their owners. Only digests are kept, in memory and in Redis."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

SHORTEST_KEY = 16


class Key(NamedTuple):
    id: str
    owner: str


ANONYMOUS = Key("public", "public")  # everybody, where there are no keys


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Keys:
    by_id: dict[str, Key]
    owners: frozenset[str]

    def __bool__(self) -> bool:
        return bool(self.by_id)

    def find(self, id_: str) -> Key | None:
        """By its digest, so the time that this takes tells nothing about a key."""
        if not self.by_id:
            return ANONYMOUS if id_ == ANONYMOUS.id else None
        return self.by_id.get(id_)


def read_keys(entries: Iterable[str]) -> Keys:
    """Each entry is `key` or `owner:key`. Raises `ValueError`, which quotes no key.

    A bare key is the name of its own owner, so that `old:new` gives it a successor.
    """
    by_id: dict[str, Key] = {}
    owners = set()
    for entry in entries:
        if len(entry) < SHORTEST_KEY or not entry.isascii():
            raise ValueError(f"Each of OPENSHOP_API_KEYS must be {SHORTEST_KEY} or more ASCII characters.")
        keys = [Key(digest(entry), digest(entry))]  # a bare key may have a colon too
        name, _, text = (part.strip() for part in entry.rpartition(":"))
        if name and len(text) >= SHORTEST_KEY:
            keys.append(Key(digest(text), digest(name)))
        if any(by_id.setdefault(key.id, key) != key for key in keys):
            raise ValueError("OPENSHOP_API_KEYS gives one key to two owners.")
        owners.add(keys[-1].owner)
    return Keys(by_id, frozenset(owners))
