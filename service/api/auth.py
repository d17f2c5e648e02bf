"""Who is calling. Each API key has an owner, who sees only its own work."""

from flask import g, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from service.api.backend import backend
from service.keys import ANONYMOUS, Key, digest
from worker.store.embeds import grant_of

EMBED_HEADER = "X-Embed-Token"


def current_key() -> Key:
    """Raises 401 where keys are set and the request has none of them."""
    key: Key | None = ANONYMOUS
    if keys := backend().settings.api_keys:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        offered = token.strip() if scheme.lower() == "bearer" else request.headers.get("X-API-Key", "")
        key = keys.find(digest(offered))
    if key is None:
        raise _unauthorized("Send a valid API key, as `Authorization: Bearer KEY` or `X-API-Key: KEY`.")
    g.owner = key.owner
    return key


def current_owner() -> str:
    return current_key().owner


def current_reader(solution: str | None = None) -> str:
    """The owner, for a route that an embed token opens too. A token opens only its own `solution`."""
    if (token := request.headers.get(EMBED_HEADER)) is None:
        return current_owner()
    grant = grant_of(backend().solutions.redis, token)
    if grant is None or solution not in (None, grant.solution):
        raise _unauthorized("This link has expired, or is not one to this plan.")
    require_issuer(grant.issuer, grant.owner)
    return grant.owner


def require_issuer(key_id: str, owner: str) -> None:
    """Lets a link act for `owner` while the key that made it is still one of that owner's."""
    if backend().settings.api_keys.find(key_id) != Key(key_id, owner):
        raise _unauthorized("This link has expired: the API key that made it was removed.")
    g.owner = owner


def caller() -> str:
    """The owner for whom the request has been let in."""
    return g.owner


def _unauthorized(detail: str) -> Unauthorized:
    return Unauthorized(detail, www_authenticate=WWWAuthenticate("bearer"))
