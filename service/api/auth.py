"""API keys. Each key is an owner, and sees only its own work."""

import hashlib
import hmac

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from service.api.backend import backend
from worker.store.embeds import grant_of

ANONYMOUS = "public"
EMBED_HEADER = "X-Embed-Token"


def current_owner() -> str:
    """Raises 401 where keys are set and the request has none of them."""
    keys = backend().settings.api_keys
    if not keys:
        return ANONYMOUS
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    offered = _digest(token.strip() if scheme.lower() == "bearer" else request.headers.get("X-API-Key", ""))
    # Digests have one length, and every key is compared, so the time taken tells nothing.
    if not sum(hmac.compare_digest(offered, _digest(key)) for key in keys):
        detail = "Send a valid API key, as `Authorization: Bearer KEY` or `X-API-Key: KEY`."
        raise Unauthorized(detail, www_authenticate=WWWAuthenticate("bearer"))
    return offered[:24]


def current_reader(solution: str | None = None) -> str:
    """The owner, for a route that an embed token opens too. A token opens only its own `solution`."""
    if (token := request.headers.get(EMBED_HEADER)) is None:
        return current_owner()
    grant = grant_of(backend().solutions.redis, token)
    if grant is None or solution not in (None, grant.solution):
        detail = "This link has expired, or is not one to this plan."
        raise Unauthorized(detail, www_authenticate=WWWAuthenticate("bearer"))
    return grant.owner


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
