"""Reads request bodies whole, and within the limit on their size before and after gzip."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Request, g, request
from gunicorn.http.errors import ParseException
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from openshop import LimitExceeded
from openshop.formats import refuse_oversize
from service.api.auth import caller
from service.api.backend import backend
from service.settings import MEGABYTE
from worker.store.records import Full

LARGE_BYTES = MEGABYTE
_PART_BYTES = MEGABYTE // 4


def read_body() -> bytes:
    """A large body holds the process's slot for large requests until the request ends."""
    current: Request = request._get_current_object()  # type: ignore[attr-defined]
    limit = backend().settings.max_body_bytes
    stream: Any = _AsSent(current, limit)
    encoding = current.environ.get("HTTP_CONTENT_ENCODING", "").strip().lower()
    if encoding in ("gzip", "x-gzip"):
        stream = gzip.GzipFile(fileobj=stream)
    elif encoding not in ("", "identity"):
        raise _UnknownEncoding("The only Content-Encoding that is read is gzip.")

    body = io.BytesIO()  # which gives up its bytes without a copy
    try:
        while part := stream.read(_PART_BYTES):
            body.write(part)
            if body.tell() > limit:
                raise _too_large(limit)
            if body.tell() > LARGE_BYTES:
                hold_large_slot()
    except (OSError, EOFError, zlib.error) as error:
        raise BadRequest("The body is not valid gzip.") from error
    return body.getvalue()


def read_update() -> bytes:
    """A body whose jobs are to join a working day."""
    text = read_body()
    refuse_oversize(text, as_day=True)
    return text


def discard_unused_body() -> None:
    """A request that broke off is not acted on, even where its body has no meaning."""
    current: Request = request._get_current_object()  # type: ignore[attr-defined]
    if current.method not in ("POST", "PUT") or current.endpoint == "tasks.stop_task":
        stream = _AsSent(current, backend().settings.max_body_bytes)
        while stream.read(_PART_BYTES):
            pass


def hold_large_slot() -> None:
    if "large_slot" not in g:
        if not backend().large.acquire(caller()):
            raise Full("The server is busy with other large requests.")
        g.large_slot = backend().large


def release_large_slot(_: BaseException | None) -> None:
    if slots := g.pop("large_slot", None):
        slots.release(caller())


@contextmanager
def solving_slot() -> Iterator[None]:
    """For computing that cannot go to the queue."""
    slots = backend().solving
    if not slots.acquire(caller()):
        raise Full("The server is busy.")
    try:
        yield
    finally:
        slots.release(caller())


def _too_large(limit: int) -> LimitExceeded:
    return LimitExceeded.at("", f"The body is larger than the limit of {limit // MEGABYTE} MiB.")


class _UnknownEncoding(UnsupportedMediaType):
    def get_headers(self, *arguments: Any, **keywords: Any) -> list[tuple[str, str]]:
        return [*super().get_headers(*arguments, **keywords), ("Accept-Encoding", "gzip")]


class _AsSent:
    """The body before gzip, which can be endless and still unpack to nothing.

    gunicorn ends a body that was cut off as if it were whole, so its length is checked here.
    """

    def __init__(self, current: Request, limit: int) -> None:
        self._stream, self._promised = current.stream, current.content_length or 0
        self._limit, self._read = limit, 0
        if self._promised > limit:
            raise _too_large(limit)

    def read(self, size: int) -> bytes:
        try:
            part = self._stream.read(size)
        except (OSError, ParseException) as error:
            raise BadRequest("The body broke off, or its chunks are malformed.") from error
        self._read += len(part)
        if self._read > self._limit:
            raise _too_large(self._limit)
        if size and not part and self._read < self._promised:
            raise BadRequest(f"The body broke off after {self._read:,} of its {self._promised:,} bytes.")
        return part
