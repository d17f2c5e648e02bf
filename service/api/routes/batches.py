import math
from collections.abc import Iterator
from typing import Any

import msgspec
from flask import Response, request
from flask_smorest import Blueprint

from openshop.formats import split_batch
from service.api import documenting as docs
from service.api import paging
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.bodies import read_body
from service.api.errors import json_response
from service.api.examples import BATCH_EXAMPLE
from service.api.queries import query_number
from service.api.schemas import BatchListSchema, BatchRequestSchema, BatchSchema, ItemSchema, ResultsSchema
from service.api.submitting import accepted_headers, list_work, progress_of, promise_of, requested_callback
from service.api.views import work_view
from worker.store.estimates import batch_bytes, road_bytes
from worker.store.ledger import Item, Ledger, Progress, Submission

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches", description="Many instances at once.")

JSON_LINES = ("application/x-ndjson", "application/jsonl", "application/jsonlines", "application/x-jsonlines")
_STREAMED_ITEMS = 1000  # in one round trip to Redis


@blueprint.post("")
@blueprint.doc(
    operationId="submitBatch",
    requestBody=docs.body(
        {
            "application/json": {"schema": BatchRequestSchema, "example": BATCH_EXAMPLE},
            "application/octet-stream": {"schema": docs.FILE},
        }
    ),
    parameters=[docs.IDEMPOTENCY_KEY, docs.CALLBACK_URL],
)
@blueprint.response(202, BatchSchema, headers=docs.ACCEPTED_HEADERS)
@docs.problems(blueprint, *docs.BAD_BODY, 404)
def submit_batch() -> Response:
    """Submit a batch

    Up to 100,000 instances. A bad one fails alone, in the results. The body may also be JSON Lines, with an
    instance on each line, as `application/x-ndjson` or `application/octet-stream`.
    """
    owner, text, service = current_owner(), read_body(), backend()
    promise, callback = promise_of(owner, text), requested_callback()
    receipt = promise and promise.receipt(service.ledger.redis)
    if not receipt:
        lines = {"application/json": False, **dict.fromkeys(JSON_LINES, True)}.get(request.mimetype)
        items = split_batch(text, lines)
        work = Submission(
            owner,
            "batch",
            items,
            batch_bytes(text, len(items)) + road_bytes(items),
            promise,
            callback=callback,
        )
        receipt = service.ledger.submit(work, service.terms, service.room)
    return json_response(_batch(owner, receipt.id), 202, accepted_headers(f"/v1/batches/{receipt.id}"))


@blueprint.get("")
@blueprint.doc(operationId="listBatches", parameters=paging.PARAMETERS)
@blueprint.response(200, BatchListSchema)
@docs.problems(blueprint, 422)
def list_batches() -> Response:
    """List your batches, newest first"""
    return list_work(current_owner(), "batch")


@blueprint.get("/<hex:id>")
@blueprint.doc(operationId="getBatch")
@blueprint.response(200, BatchSchema)
@docs.problems(blueprint, 404)
def get_batch(id: str) -> Response:
    """See how a batch stands

    `state` is `done` once every item has ended, failed ones included.
    """
    return json_response(_batch(current_owner(), id))


@blueprint.delete("/<hex:id>")
@blueprint.doc(operationId="cancelBatch")
@blueprint.response(200, BatchSchema)
@docs.problems(blueprint, 404)
def cancel_batch(id: str) -> Response:
    """Cancel a batch

    Items that have ended keep their results.
    """
    owner = current_owner()
    backend().ledger.cancel(owner, "batch", id)
    return json_response(_batch(owner, id))


@blueprint.get("/<hex:id>/results")
@blueprint.doc(
    operationId="getBatchResults",
    parameters=[
        docs.parameter("query", "offset", "The first index.", type="integer", minimum=0, default=0),
        paging.LIMIT,
    ],
)
@blueprint.response(200, ResultsSchema)
@blueprint.alt_response(200, schema=ItemSchema, content_type=JSON_LINES[0], success=True)
@docs.problems(blueprint, 404, 422)
def get_results(id: str) -> Response:
    """Read a batch's results

    In input order, a page at a time. With `Accept: application/x-ndjson`, all of them in one stream.
    An item that has not ended is `queued`.
    """
    owner, ledger = current_owner(), backend().ledger
    progress = progress_of(owner, "batch", id)
    offset = min(query_number("offset", 0, 0, math.inf, int), progress.total)
    limit = paging.page_limit()
    wanted = request.accept_mimetypes.best_match(("application/json", *JSON_LINES))
    if wanted in JSON_LINES:
        return Response(_lines(ledger, owner, progress, offset), content_type=wanted)
    items = ledger.batch_items(owner, progress, offset, limit)
    end = offset + len(items)
    following = f"/v1/batches/{id}/results?offset={end}&limit={limit}" if end < progress.total else None
    return json_response({"items": list(map(_item, items)), "next": following})


def _batch(owner: str, id_: str) -> dict[str, Any]:
    return work_view(backend().ledger, owner, "batch", progress_of(owner, "batch", id_))


def _item(item: Item) -> dict[str, Any]:
    row: dict[str, Any] = {"index": item.index, "state": item.state}
    if item.solution:
        row["solution"] = msgspec.Raw(item.solution)
    if item.error:
        row["error"] = item.error
    return row


def _lines(ledger: Ledger, owner: str, progress: Progress, offset: int) -> Iterator[bytes]:
    while items := ledger.batch_items(owner, progress, offset, _STREAMED_ITEMS):
        yield msgspec.json.Encoder().encode_lines(list(map(_item, items)))
        offset += len(items)
