"""Where things are in Redis, and the version of what is stored there.

A record is a hash whose `format` field gives the version and whose other fields are JSON. Keys hold
their owner, so that one API key cannot so much as name another's work.
"""

from typing import Any, NamedTuple

FORMAT = 2  # since 1, instances may have rules, and solutions a route for each shift and no bound

PREFIX = "openshop:"
CACHE_ENTRIES = PREFIX + "cache:entries"  # list, oldest first
CACHE_BYTES = PREFIX + "cache:bytes"
OPEN_WORK = PREFIX + "open"  # set of the keys of unfinished work
BACKLOG = PREFIX + "backlog"  # hash: unfinished `items`, and the `bytes` that their results will take
LEASES = PREFIX + "leases"  # sorted set: chunk id by the moment at which its worker counts as dead
LAST_TASK = PREFIX + "last-task"  # the chunk id of the task that was queued last
OUTBOX = PREFIX + "outbox:"  # + a receiver. Sorted set: the key of ended work by when its callback is due
RECEIVERS = PREFIX + "receivers"  # set of those that have an outbox
EMBEDS = PREFIX + "embed:"  # + the hash of a token. Hash: the `owner` and the `solution` that it opens


class Terms(NamedTuple):
    """How long results are kept, and the cache's budget. Work carries them to whichever worker runs it."""

    retention: int
    cache_bytes: int


class NewerFormat(Exception):
    """A later release stored the record."""


def check_format(version: Any) -> None:
    if int(version) > FORMAT:
        raise NewerFormat(f"The record has format {int(version)}; this release reads up to {FORMAT}.")


def key(owner: str, kind: str, name: str = "") -> str:
    return f"{PREFIX}{owner}:{kind}:{name}"
