"""Where things are in Redis, and the version of what is stored there.

A record is a hash whose `format` field gives the version and whose other fields are JSON. Keys hold
their owner, so that one owner cannot so much as name another's work.
"""

from typing import Any, NamedTuple

FORMAT = 3  # docs/architecture.md says what each format added

PREFIX = "openshop:"
CACHE_OWNERS = PREFIX + "cache:owners"  # sorted set: owner by the bytes that it has in the cache
CACHE_BYTES = PREFIX + "cache:total"
OPEN_WORK = PREFIX + "open"  # set of the keys of unfinished work
BACKLOG = PREFIX + "backlog"  # hash: unfinished `items` and the `bytes` that they will take, also by owner
LEASES = PREFIX + "leases"  # sorted set: chunk id by the moment at which its worker counts as dead
TURNS = PREFIX + "turns"  # sorted set: owner by the moment from which its next turn is due
QUEUE_NAME = "openshop"
QUEUE = f"rq:queue:{QUEUE_NAME}"  # RQ's list of chunk ids
DEQUEUED = f"{QUEUE}:intermediate"  # RQ's list of those that a worker has taken and not yet begun
OUTBOX = PREFIX + "outbox:"  # + a receiver. Sorted set: the key of ended work by when its callback is due
RECEIVERS = PREFIX + "receivers"  # set of those that have an outbox
EMBEDS = PREFIX + "embed:"  # + the hash of a token. Hash: the fields of a `Grant`
LINKS = PREFIX + "link:"  # + the hash of a token. Hash: the `owner` and the `day` that it opens


class Terms(NamedTuple):
    """How long results are kept, and the cache's budget. Work carries them to whichever worker runs it."""

    retention: int
    cache_bytes: int


class Full(Exception):
    """There is no room to accept more work."""


class NewerFormat(Exception):
    """A later release stored the record."""


def check_format(version: Any) -> None:
    if int(version) > FORMAT:
        raise NewerFormat(f"The record has format {int(version)}; this release reads up to {FORMAT}.")


def key(owner: str, kind: str, name: str = "") -> str:
    return f"{PREFIX}{owner}:{kind}:{name}"
