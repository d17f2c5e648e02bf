"""The one place where an exception becomes an answer."""

import logging
from typing import Any

import msgspec
from flask import Response, request
from redis import RedisError
from werkzeug.exceptions import HTTPException

from openshop import EngineUnavailable, InvalidInput
from openshop.imports import UnreadTables
from worker.problems import Problem, input_problem, problem
from worker.store.idempotency import KeyReused
from worker.store.readiness import trouble
from worker.store.records import Full, NewerFormat

RETRY_SECONDS = 2

log = logging.getLogger(__name__)


def json_response(document: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """`document` may be JSON text already."""
    text = document if isinstance(document, bytes) else msgspec.json.encode(document)
    return Response(text, status, headers, content_type="application/json")


def problem_response(document: Problem) -> Response:
    response = json_response(document, document["status"])
    response.content_type = "application/problem+json"
    if document["status"] == 503:
        response.headers["Retry-After"] = str(RETRY_SECONDS)
    return response


def handle(error: Exception) -> Response:
    response = problem_response(_problem(error))
    if isinstance(error, HTTPException):
        response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response


def _problem(error: Exception) -> Problem:
    request_id = request.environ.get("openshop.request_id")
    fields = {"fields": {"request_id": request_id}}
    match error:
        case UnreadTables():
            return {**input_problem(error), "tables": error.tables}
        case InvalidInput():
            return input_problem(error)
        case HTTPException(code=int(code)):
            return problem(code, error.description or error.name)
        case KeyReused():
            return problem(422, str(error))
        case Full() | NewerFormat():
            return problem(503, str(error))
        case EngineUnavailable():
            log.warning("%s", error, extra=fields)
            return problem(503, str(error))
        case RedisError():
            log.warning("Redis failed: %s", str(error)[-300:], extra=fields)
            return problem(503, trouble(error))
        case MemoryError():
            return problem(503, "The server has no memory for this request just now.")
    log.error("A request failed", exc_info=error, extra=fields)
    return problem(500, f"The server failed. Its log has the details under {request_id}.")
