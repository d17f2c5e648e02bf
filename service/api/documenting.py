"""Pieces of the spec that several routes share."""

from collections.abc import Callable
from typing import Any

from flask_smorest import Blueprint

from service.api.schemas import ProblemSchema

_PROBLEMS = {
    400: "The body broke off, is not JSON, or is not gzip as it says.",
    401: "The service has API keys, and the request has none of them; or an embed token has expired.",
    403: "The link does not allow this.",
    404: "Unknown, somebody else's, or past its retention.",
    409: "Another replan of the day is running, or was quicker.",
    412: "The day is not as `If-Match` or `If-None-Match` demands.",
    413: "Past a stated limit.",
    415: "A Content-Encoding other than gzip.",
    422: "Not valid: `errors` says where and why.",
    503: "Redis or the routing engine fails, or the service is busy. Try again after `Retry-After` seconds.",
}
BAD_BODY = (400, 413, 415, 422)
FILE = {"type": "string", "format": "binary"}
BY_KEY: list[dict[str, list[str]]] = [{}, {"bearer": []}, {"apiKey": []}]
BY_KEY_OR_TOKEN = [*BY_KEY, {"embed": []}]


def header(description: str, kind: str = "string") -> dict[str, Any]:
    return {"description": description, "schema": {"type": kind}}


def parameter(place: str, name: str, description: str, **schema: Any) -> dict[str, Any]:
    return {"in": place, "name": name, "description": description, "schema": {"type": "string", **schema}}


def body(content: dict[str, Any]) -> dict[str, Any]:
    return {"required": True, "content": content}


ACCEPTED_HEADERS = {
    "Location": header("Where to poll."),
    "Retry-After": header("Seconds to wait.", "integer"),
}
IDEMPOTENCY_KEY = parameter(
    "header", "Idempotency-Key", "A retry with this key gets the same answer; another request with it, a 422."
)
IF_NONE_MATCH = parameter("header", "If-None-Match", "The last ETag. If nothing has changed since, a 304.")
CALLBACK_URL = parameter(
    "query",
    "callback_url",
    "Where to POST `{type, timestamp, data}` once the task or batch has ended, signed by the Standard "
    "Webhooks specification. Its host must be in OPENSHOP_WEBHOOK_HOSTS.",
)


def problems(blueprint: Blueprint, *statuses: int, keyed: bool = True) -> Callable[[Any], Any]:
    def decorate(view: Any) -> Any:
        for status in sorted({*statuses, 503, *([401] if keyed else [])}):
            shape = {"schema": ProblemSchema, "content_type": "application/problem+json"}
            wrapped = blueprint.alt_response(status, description=_PROBLEMS[status], **shape)(view)
            view._apidoc = wrapped._apidoc  # the wrapper adds nothing else, and would cost each request
        return view

    return decorate
