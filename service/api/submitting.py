"""What solves and batches share when they hand work to the queue."""

from flask import request
from werkzeug.exceptions import BadRequest, NotFound

from service.api.backend import backend
from worker.store.idempotency import Promise
from worker.store.ledger import Progress

_KEY_LENGTH = 256


def promise_of(owner: str, body: bytes) -> Promise | None:
    key = request.environ.get("HTTP_IDEMPOTENCY_KEY")
    if not key:
        return None
    if len(key) > _KEY_LENGTH:
        raise BadRequest(f"The Idempotency-Key is longer than {_KEY_LENGTH} characters.")
    return Promise(owner, key, request.path, body)


def accepted_headers(location: str) -> dict[str, str]:
    return {"Location": location, "Retry-After": "1"}


def progress_of(owner: str, kind: str, id_: str) -> Progress:
    if progress := backend().ledger.progress(owner, kind, id_):
        return progress
    raise NotFound(f"There is no such {kind}. It may be past its retention.")
