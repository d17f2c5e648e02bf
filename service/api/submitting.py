"""What solves and batches share when they hand work to the queue."""

from typing import Any

from flask import Response, request
from werkzeug.exceptions import BadRequest, NotFound

from openshop import InvalidInput
from service.api.backend import backend
from service.api.paging import page_of
from service.api.views import work_view
from service.receivers import Refused, listed_target
from worker.store.idempotency import Promise
from worker.store.ledger import Progress
from worker.store.listing import Entry
from worker.store.outbox import Callback

_KEY_LENGTH = 256


def promise_of(owner: str, body: bytes) -> Promise | None:
    key = request.environ.get("HTTP_IDEMPOTENCY_KEY")
    if not key:
        return None
    if len(key) > _KEY_LENGTH:
        raise BadRequest(f"The Idempotency-Key is longer than {_KEY_LENGTH} characters.")
    return Promise(owner, key, request.path, body, request.args.get("callback_url", ""))


def requested_callback() -> Callback | None:
    # Parsing an empty query would show in the time of a cache hit.
    if not (request.environ.get("QUERY_STRING") and (urls := request.args.getlist("callback_url"))):
        return None
    try:
        if urls[1:]:
            raise Refused("may be given only once.")
        return Callback(urls[0], listed_target(urls[0], backend().settings.webhook_hosts).receiver)
    except Refused as error:
        raise InvalidInput.at("", f"The query's `callback_url` {error}") from None


def accepted_headers(location: str) -> dict[str, str]:
    return {"Location": location, "Retry-After": "1"}


def list_work(owner: str, kind: str) -> Response:
    ledger = backend().ledger

    def summary(entry: Entry) -> dict[str, Any] | None:
        progress = ledger.progress(owner, kind, entry.id)
        return progress and work_view(ledger, owner, kind, progress)

    return page_of(owner, kind, summary)


def progress_of(owner: str, kind: str, id_: str) -> Progress:
    if progress := backend().ledger.progress(owner, kind, id_):
        return progress
    raise NotFound(f"There is no such {kind}. It may be past its retention.")
