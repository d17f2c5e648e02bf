import msgspec
from flask import Response
from flask_smorest import Blueprint

import openshop
from openshop.formats import parse_json
from openshop.replanning import UpdateSchema
from service.api import documenting as docs
from service.api.auth import current_owner
from service.api.bodies import read_update
from service.api.routes.solve import SOLVE_PARAMETERS, answer_with_a_plan, documents_a_plan
from service.api.stored import to_parse

blueprint = Blueprint("replan", __name__, description="Plan the rest of a day that is under way.")

_EXAMPLE = {"now": 60, "steps": [{"job": "pump", "skill": "survey", "end": 75}]}


@blueprint.post("/v1/solutions/<hex:id>/replan")
@blueprint.doc(
    operationId="replan",
    requestBody=docs.body({"application/json": {"schema": UpdateSchema, "example": _EXAMPLE}}),
    parameters=SOLVE_PARAMETERS,
)
@documents_a_plan(blueprint)
def replan(id: str) -> Response:
    """Replan a solution

    Send `now` and what has gone otherwise than planned. The answer is as from `/v1/solve`, and its
    `previous_id` is this solution's id.
    """
    owner, update = current_owner(), parse_json(read_update())
    instance, solution = to_parse(owner, id, "instance", "solution")
    return answer_with_a_plan(owner, msgspec.json.encode(openshop.replan(instance, solution, update)))
