"""The OpenAPI spec, generated from the schemas."""

import json
from typing import Any

from flask import Flask
from flask_smorest import Api

from openshop import __version__
from openshop.formats import NetworkField, Table
from service.api.auth import EMBED_HEADER
from service.api.documenting import BY_KEY
from service.api.spec_for_clients import fit_for_clients


class SpecApi(Api):
    DEFAULT_ERROR_RESPONSE_NAME = None

    def _register_error_handlers(self) -> None:
        """service.api.errors has the one handler."""

    def _register_responses(self) -> None:
        """Nor are flask-smorest's error shapes ours."""


def create_api(app: Flask) -> Api:
    app.config.update(API_TITLE="openshop", API_VERSION=__version__, OPENAPI_VERSION="3.1.0")
    info = {
        "description": "Plans the working day of crews on a road network: who does what, and when, under "
        "skills, order, time windows, shifts and breaks. Each complete plan has a proved lower bound on its "
        "cost.",
        "license": {"name": "MIT", "identifier": "MIT"},
    }
    api = SpecApi(app, spec_kwargs={"info": info, "security": BY_KEY})
    api.spec.components.security_scheme("bearer", {"type": "http", "scheme": "bearer"})
    api.spec.components.security_scheme("apiKey", {"type": "apiKey", "in": "header", "name": "X-API-Key"})
    api.spec.components.security_scheme("embed", {"type": "apiKey", "in": "header", "name": EMBED_HEADER})
    api.ma_plugin.converter.add_attribute_function(_own_fields)
    return api


def _own_fields(converter: Any, field: Any, **_: Any) -> dict[str, Any]:
    if isinstance(field, NetworkField):
        schemas = dict.fromkeys(map(type, field.schemas.values()))
        return {"oneOf": [*map(converter.resolve_nested_schema, schemas), {"type": "null"}]}
    if isinstance(field, Table):
        return {"maxItems": field.limit}
    return {"type": field.metadata["type"]} if "type" in field.metadata else {}


def spec_document(app: Flask) -> dict[str, Any]:
    spec = app.extensions["flask-smorest"]["apis"][""]["ext_obj"].spec.to_dict()
    return json.loads(json.dumps(fit_for_clients(json.loads(json.dumps(spec)))))  # no part is shared
