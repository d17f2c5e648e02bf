from datetime import UTC, datetime, timedelta

from flask import Response
from flask_smorest import Blueprint

from openshop.exports import read_timetable
from service.api import documenting as docs
from service.api.auth import current_key, current_reader
from service.api.backend import backend
from service.api.errors import json_response
from service.api.queries import query_number
from service.api.schemas import EmbedSchema, TilesSchema
from service.api.stored import no_such_solution, to_parse
from worker.store.day_record import end_of, seconds_until
from worker.store.embeds import Grant, new_token

blueprint = Blueprint("embed", __name__, description="Show a plan elsewhere.")

_DAY = 24 * 3600


@blueprint.post("/v1/solutions/<hex:id>/embed")
@blueprint.doc(
    operationId="embed",
    parameters=[
        docs.parameter(
            "query",
            "expires_in",
            "Seconds from now, up to the retention past the plan's end. Default: until a day past its end.",
            type="integer",
            minimum=1,
        )
    ],
)
@blueprint.response(201, EmbedSchema)
@docs.problems(blueprint, 404, 422)
def embed(id: str) -> Response:
    """Make a read-only link

    It opens this solution's timeline, map and itineraries without an API key, until it expires or the key
    that made it is removed. Pages from the origins in OPENSHOP_EMBED_ORIGINS may frame it.
    """
    key, retention = current_key(), backend().settings.retention_seconds
    ahead = seconds_until(end_of(read_timetable(to_parse(key.owner, id, "solution")[0])))
    seconds = query_number("expires_in", ahead + min(_DAY, retention), 1, ahead + retention, kind=int)
    expires = datetime.now(UTC) + timedelta(seconds=seconds)
    backend().room.admit(key.owner, size=0)
    if not (token := new_token(backend().solutions.redis, Grant(key.owner, id, key.id), seconds)):
        raise no_such_solution()
    # Browsers send a fragment to nobody, so the token stays out of logs and referrers.
    link = {"url": f"/embed#/{id}/{token}", "token": token, "expires_at": f"{expires:%Y-%m-%dT%H:%M:%SZ}"}
    return json_response(link, 201)


@blueprint.get("/v1/tiles")
@blueprint.doc(operationId="getTiles", security=docs.BY_KEY_OR_TOKEN)
@blueprint.response(200, TilesSchema)
@docs.problems(blueprint)
def tiles() -> Response:
    """See where a map's streets come from"""
    current_reader()
    own = backend().settings.tiles
    return json_response({"url": own and own.url, "attribution": own and own.attribution})
