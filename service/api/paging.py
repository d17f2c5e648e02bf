"""Lists of the caller's own records, as `{items, next}`."""

import math
import time
from collections.abc import Callable
from typing import Any

from flask import Response, request

from service.api import documenting as docs
from service.api.backend import backend
from service.api.errors import json_response
from service.api.queries import query_number
from worker.store.listing import Entry, newest_first

_PAGE, _LONGEST_PAGE = 100, 1000
_PAGE_SECONDS = 2  # a page of very large solutions ends early

LIMIT = docs.parameter(
    "query",
    "limit",
    f"Items on a page, at most; up to {_LONGEST_PAGE}.",
    type="integer",
    minimum=1,
    default=_PAGE,
)
PARAMETERS = [
    LIMIT,
    docs.parameter("query", "before", "Where to go on, as in `next`.", type="integer", minimum=0),
]


def page_limit() -> int:
    return min(query_number("limit", _PAGE, 1, math.inf, int), _LONGEST_PAGE)


def page_of(owner: str, kind: str, summary: Callable[[Entry], Any]) -> Response:
    """`summary` gives None for a record that has expired."""
    service, limit = backend(), page_limit()
    before = query_number("before", 0, 0, math.inf, int) if "before" in request.args else None
    items: list[Any] = []
    deadline = time.monotonic() + _PAGE_SECONDS
    for entry in newest_first(service.ledger.redis, owner, kind, before, service.settings.retention_seconds):
        if (item := summary(entry)) is None:
            continue
        if len(items) == limit or (items and time.monotonic() > deadline):
            return json_response({"items": items, "next": f"{request.path}?before={before}&limit={limit}"})
        items.append(item)
        before = entry.moment
    return json_response({"items": items, "next": None})
