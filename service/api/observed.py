"""WSGI middleware that gives each request an id, a log line, its count in the metrics and safe headers."""

import logging
import os
import re
import time
from collections.abc import Callable, Iterable
from typing import Any

from service.api.metrics import count_request

_REQUEST_ID = re.compile(r"[A-Za-z0-9._:-]{1,128}")
_NEVER_CACHED = ("/v1/", "/healthz", "/readyz", "/metrics")  # a shared cache knows nothing of our keys

log = logging.getLogger("service.requests")


class Observed:
    def __init__(self, app: Callable[..., Iterable[bytes]]) -> None:
        self.app = app

    def __call__(self, environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        began = time.perf_counter()
        request_id = environ.get("HTTP_X_REQUEST_ID", "")
        if not _REQUEST_ID.fullmatch(request_id):
            request_id = os.urandom(12).hex()
        environ["openshop.request_id"] = request_id

        def respond(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            seconds, method, code = time.perf_counter() - began, environ["REQUEST_METHOD"], status[:3]
            rule = getattr(environ.get("werkzeug.request"), "url_rule", None)
            named = dict(headers)
            count_request(method, rule.rule if rule else "none", code, seconds, named.get("X-Cache"))
            fields = {
                "request_id": request_id,
                "method": method,
                "path": environ.get("PATH_INFO", "")[:200],
                "status": int(code),
                "ms": round(1000 * seconds, 1),
            }
            if "Location" in named:
                fields["location"] = named["Location"]
            log.info("request", extra={"fields": fields})
            extra = [("X-Request-Id", request_id), ("X-Content-Type-Options", "nosniff")]
            if environ.get("PATH_INFO", "").startswith(_NEVER_CACHED):
                extra.append(("Cache-Control", "no-store"))
            return start_response(status, headers + extra, *error)

        return self.app(environ, respond)
