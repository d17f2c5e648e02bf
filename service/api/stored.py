"""A stored solution's parts, for the routes below it."""

from werkzeug.exceptions import NotFound

from service.api.backend import backend
from service.api.bodies import LARGE_BYTES, hold_large_slot


def no_such_solution() -> NotFound:
    return NotFound("There is no such solution. It may have been deleted, or be past its retention.")


def stored(owner: str, id_: str, *parts: str) -> list[bytes]:
    if found := backend().solutions.read(owner, id_, *parts):
        return found
    raise no_such_solution()


def to_parse(owner: str, id_: str, *parts: str) -> list[bytes]:
    """Parsing a large text takes the slot for large requests; passing it on does not."""
    found = stored(owner, id_, *parts)
    if sum(map(len, found)) > LARGE_BYTES:
        hold_large_slot()
    return found
