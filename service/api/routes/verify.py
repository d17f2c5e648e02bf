from contextlib import suppress
from typing import Any

import msgspec
from flask import Response
from flask_smorest import Blueprint
from marshmallow import fields

import openshop
from openshop.formats import Strict, load_untimed, load_with, parse_json, refuse_oversize
from service.api import documenting as docs
from service.api.apart import bounded
from service.api.auth import current_owner
from service.api.bodies import read_body
from service.api.errors import json_response
from service.api.examples import VERIFY_EXAMPLE
from service.api.roads import timed_now
from service.api.schemas import VerdictSchema, VerifyRequestSchema

blueprint = Blueprint("verify", __name__, description="Check anybody's plan.")

_ENVELOPE = Strict.from_dict({name: fields.Dict(required=True) for name in ("instance", "solution")})()


@blueprint.post("/v1/verify")
@blueprint.doc(
    operationId="verify",
    requestBody=docs.body({"application/json": {"schema": VerifyRequestSchema, "example": VERIFY_EXAMPLE}}),
)
@blueprint.response(200, VerdictSchema)
@docs.problems(blueprint, *docs.BAD_BODY)
def verify() -> Response:
    """Check a plan

    A plan needs only its routes' steps with their starts, and any breaks. One that breaks the rules gets
    a 200 that lists every violation.
    """
    owner, document = current_owner(), _read_envelope()
    try:
        instance = timed_now(owner, load_untimed(document["instance"]))
    except openshop.InvalidInput as error:
        raise error.below("/instance") from None
    return json_response(bounded(openshop.verify, instance, document["solution"]).to_dict())


class _Unparsed(msgspec.Struct):
    instance: msgspec.Raw


def _read_envelope() -> dict[str, Any]:
    text = read_body()
    try:
        with suppress(msgspec.DecodeError, RecursionError, UnicodeError):  # which `parse_json` words better
            refuse_oversize(bytes(msgspec.json.decode(text, type=_Unparsed).instance))
    except openshop.InvalidInput as error:
        raise error.below("/instance") from None
    return load_with(_ENVELOPE, parse_json(text))
