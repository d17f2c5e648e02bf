"""Finding the day that a request names, for its owner or for the holder of one of its links."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec
from flask import request
from werkzeug.exceptions import NotFound, PreconditionFailed

from service.api.auth import EMBED_HEADER, current_owner, day_link
from service.api.backend import backend
from service.api.stored import to_parse
from worker.store.day_record import Day, Link


class Visit(NamedTuple):
    owner: str
    day: Day
    link: Link | None  # None: the request came with the owner's key


def no_such_day() -> NotFound:
    return NotFound("There is no such day. It may be past its retention.")


def day_of(owner: str, name: str) -> Day:
    if day := backend().days.read(owner, name):
        return day
    raise no_such_day()


def visit(name: str) -> Visit:
    """For a route that the token of one of this day's links opens too."""
    if (token := request.headers.get(EMBED_HEADER)) is not None:
        return Visit(*day_link(token, name))
    return Visit(owner := current_owner(), day_of(owner, name), None)


def change_day(
    owner: str, name: str, edit: Callable[[Day], None], also: Callable[[Any], None] | None = None
) -> Day:
    """`edit` changes the day in place. It runs again if another request changes the day meanwhile."""

    def edited(day: Day | None) -> Day:
        if not day:
            raise no_such_day()
        edit(day)
        return day

    day = backend().days.change(owner, name, backend().settings.retention_seconds, edited, also)
    assert day
    return day


def current_plan(owner: str, day: Day, *parts: str) -> list[bytes]:
    try:
        return to_parse(owner, day.solution_id, *parts)
    except NotFound:
        raise NotFound("The day's plan was deleted. Publish another one.") from None


def day_view(day: Day) -> dict[str, Any]:
    return {
        "name": day.name,
        "solution_id": day.solution_id,
        "history": day.history,
        "reports": day.reports,
        "applied_reports": day.applied_reports,
        "task_id": day.replan and day.replan.task_id,
    }


def tag_of(document: Any) -> str:
    return hashlib.sha256(msgspec.json.encode(document)).hexdigest()[:32]


def require_preconditions(day: Day | None) -> None:
    """Raises 412 where `If-Match` or `If-None-Match` does not hold."""
    tag = day and tag_of(day_view(day))
    # A proxy that compresses an answer makes its tag weak. The tag still names the same state.
    if "If-Match" in request.headers and not (tag and request.if_match.contains_weak(tag)):
        raise PreconditionFailed("The day has changed since you read it. Read it again.")
    if tag and request.if_none_match.contains_weak(tag):
        raise PreconditionFailed("There is a day of this name already.")
