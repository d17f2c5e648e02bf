from flask import Response
from flask_smorest import Blueprint
from werkzeug.exceptions import NotFound

from service import documenting as docs
from service.auth import current_owner
from service.backend import backend
from service.errors import json_response
from service.schemas import SolutionSchema

blueprint = Blueprint("solutions", __name__, url_prefix="/v1/solutions", description="Stored schedules.")


@blueprint.get("/<hex:id>")
@blueprint.doc(operationId="getSolution")
@blueprint.response(200, SolutionSchema)
@docs.problems(blueprint, 404)
def get_solution(id: str) -> Response:
    """Read a solution"""
    return json_response(_stored(id, "solution")[0])


def _stored(id_: str, *parts: str) -> list[bytes]:
    if found := backend().solutions.read(current_owner(), id_, *parts):
        return found
    raise NotFound("There is no such solution. It may be past its retention.")
