"""RFC 9457 problem documents: the API's errors, and the reason that a task or a batch item failed."""

from http import HTTPStatus
from typing import Any

from openshop.model.errors import InvalidInput, LimitExceeded, NotJson

Problem = dict[str, Any]
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}  # older Pythons have older names


def problem(status: int, detail: str) -> Problem:
    title = _TITLES.get(status) or HTTPStatus(status).phrase
    return {"type": "about:blank", "title": title, "status": status, "detail": detail}


def input_problem(error: InvalidInput) -> Problem:
    status = 400 if isinstance(error, NotJson) else 413 if isinstance(error, LimitExceeded) else 422
    return {**problem(status, str(error)), "errors": [fault._asdict() for fault in error.errors]}
