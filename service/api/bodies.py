"""Reads request bodies within the limit on their size, before and after gzip."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Request, g, request
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from openshop import LimitExceeded
from service.api.backend import backend
from service.settings import MEGABYTE
from worker.store.ledger import Full

LARGE_BYTES = MEGABYTE


def read_body() -> bytes:
    """A large body holds the process's slot for large requests until the request ends."""
    current: Request = request._get_current_object()  # type: ignore[attr-defined]
    limit = backend().settings.max_body_bytes
    if (current.content_length or 0) > limit:
        raise _too_large(limit)
    encoding = current.environ.get("HTTP_CONTENT_ENCODING", "identity").strip().lower()
    if encoding not in ("identity", "gzip"):
        raise UnsupportedMediaType("The only Content-Encoding that is read is gzip.")
    stream: Any = current.stream
    if encoding == "gzip":
        stream = gzip.GzipFile(fileobj=_Bounded(stream, limit))  # type: ignore[call-overload]

    parts, size = [], 0
    try:
        while part := stream.read(MEGABYTE // 4):
            parts.append(part)
            size += len(part)
            if size > limit:
                raise _too_large(limit)
            if size > LARGE_BYTES:
                hold_large_slot()
    except (OSError, EOFError, zlib.error) as error:
        cause = "is not valid gzip" if encoding == "gzip" else "broke off"
        raise BadRequest(f"The body {cause}.") from error
    return b"".join(parts)


def hold_large_slot() -> None:
    if "large_slot" not in g:
        if not backend().large.acquire():
            raise Full("The server is busy with other large requests.")
        g.large_slot = backend().large


def release_large_slot(_: BaseException | None) -> None:
    if slots := g.pop("large_slot", None):
        slots.release()


@contextmanager
def solving_slot() -> Iterator[None]:
    """For computing that cannot go to the queue."""
    slots = backend().solving
    if not slots.acquire():
        raise Full("The server is busy.")
    try:
        yield
    finally:
        slots.release()


def _too_large(limit: int) -> LimitExceeded:
    return LimitExceeded.at("", f"The body is larger than the limit of {limit // MEGABYTE} MiB.")


class _Bounded:
    """Compressed input can be endless and still unpack to nothing."""

    def __init__(self, stream: Any, limit: int) -> None:
        self._stream, self._limit, self._read = stream, limit, 0

    def read(self, size: int) -> bytes:
        part = self._stream.read(size)
        self._read += len(part)
        if self._read > self._limit:
            raise _too_large(self._limit)
        return part
