from typing import Any

from flask import Response
from flask_smorest import Blueprint

import openshop
from openshop.formats import SlotsRequestSchema, SlotsSchema, load_untimed, load_with, parse_json
from openshop.model.instance import Streets
from service.api import documenting as docs
from service.api.apart import bounded
from service.api.auth import current_owner
from service.api.bodies import read_update
from service.api.errors import json_response
from service.api.roads import engine_turn
from service.api.stored import to_parse

blueprint = Blueprint("booking", __name__, description="Tell a caller when a crew can come.")

_EXAMPLE = {
    "job": {"id": "leak", "location": "A", "durations": {"repair": 30}},
    "windows": [{"from": 0, "start_by": 120}, {"from": 120, "start_by": 240}],
}


@blueprint.post("/v1/solutions/<hex:id>/slots")
@blueprint.doc(
    operationId="slots",
    requestBody=docs.body({"application/json": {"schema": SlotsRequestSchema, "example": _EXAMPLE}}),
)
@blueprint.response(200, SlotsSchema)
@docs.problems(blueprint, *docs.BAD_BODY, 404)
def slots(id: str) -> Response:
    """Find the windows in which a new job fits

    Every other job keeps its route and its order there. This changes nothing: to book a slot, replan with
    the job and that window.
    """
    owner, request = current_owner(), parse_json(read_update())
    load_with(SlotsRequestSchema(), request)
    instance, solution = to_parse(owner, id, "instance", "solution")
    day = _day_of(instance, solution, request)
    if isinstance(day.network, Streets):  # the new job's times come from the routing engine
        with engine_turn():
            return json_response(openshop.slots(instance, solution, request))
    return json_response(bounded(_find_slots, day, instance, solution, request))


def _day_of(instance: bytes, solution: bytes, request: dict[str, Any]) -> openshop.Instance:
    """With the network that the slots are found on, which says how much work that is."""
    day = load_untimed(instance)
    if "network" not in request:
        return day
    update = {name: part for name, part in request.items() if name not in ("job", "windows")}
    if update.get("now") is None:
        update["now"] = day.rules.progress.now if day.rules else 0
    return load_untimed(openshop.replan(instance, solution, update))


def _find_slots(_: openshop.Instance, instance: bytes, solution: bytes, request: dict[str, Any]) -> Any:
    return openshop.slots(instance, solution, request)
