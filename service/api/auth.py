"""Who is calling. Each API key has an owner, who sees only its own work."""

from flask import g, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from service.api.backend import backend
from service.keys import ANONYMOUS, Key, digest
from worker.store.day_record import Day, Link
from worker.store.days import token_hash
from worker.store.embeds import grant_of

EMBED_HEADER = "X-Embed-Token"
_NO_LINK = "This link has expired or was revoked, or is not one to this plan."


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
    """The owner, for a route that a token opens too.

    An embed token opens only its own `solution`, and a link to a whole day only that day's current one.
    """
    if (token := request.headers.get(EMBED_HEADER)) is None:
        return current_owner()
    if grant := grant_of(backend().solutions.redis, token):
        if solution in (None, grant.solution):
            require_issuer(grant.issuer, grant.owner)
            return grant.owner
    else:
        owner, day, link = day_link(token)
        if link.machine is None and solution in (None, day.solution_id):
            return owner
    raise _unauthorized(_NO_LINK)


def day_link(token: str, name: str | None = None) -> tuple[str, Day, Link]:
    """The owner, the day and the link behind a token. Raises 401 unless it is one to the day `name`."""
    days, hashed = backend().days, token_hash(token)
    if (target := days.target_of(token)) and name in (None, target.day) and (day := days.read(*target)):
        for link in day.links:
            if link.token_hash == hashed:
                require_issuer(link.issuer, target.owner)
                return target.owner, day, link
    raise _unauthorized(_NO_LINK)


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
