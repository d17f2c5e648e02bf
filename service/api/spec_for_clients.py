"""What the spec needs beyond the schemas, so that a client generated from it is typed and complete."""

import json
from typing import Any

Json = dict[str, Any]

_UNTYPED = {"type": "object", "additionalProperties": {}}


def fit_for_clients(spec: Json) -> Json:
    schemas = spec["components"]["schemas"]
    instance = schemas["Instance"]["properties"]
    parts = instance | {"crews": instance["machines"], "job": instance["jobs"]["items"]}
    for rows, whole in (("jobs", "Job"), ("crews", "Machine")):
        schemas[f"{whole}Change"] = _change_to(schemas[whole])
        schemas["Amend"]["properties"][rows]["items"] = {"$ref": f"#/components/schemas/{whole}Change"}
    for schema in schemas.values():
        for name, field in schema.get("properties", {}).items():
            if _is_untyped(field) and name in parts:
                _give_type(field, parts[name])
    _describe_defaults(schemas)
    return spec


def _change_to(whole: Json) -> Json:
    """Its `id`, and any of its other fields. null removes one."""
    fields = {
        name: {"anyOf": [_without(field, "description", "default"), {"type": "null"}]}
        for name, field in whole["properties"].items()
    }
    id_ = _without(whole["properties"]["id"], "description")
    return whole | {"properties": fields | {"id": id_}, "required": ["id"]}


def _without(field: Json, *names: str) -> Json:
    return {name: value for name, value in field.items() if name not in names}


def _is_untyped(field: Json) -> bool:
    return _UNTYPED.items() <= field.get("items", field).items()


def _give_type(field: Json, part: Json) -> None:
    """An update passes parts of an instance on unread, so its own schema does not know their shape."""
    if "items" in field:
        field["items"] = part["items"]
    else:
        del field["type"], field["additionalProperties"]
        field.update(_without(part, "description"))


def _describe_defaults(schemas: Json) -> None:
    """One generator makes a field with a `default` required, and another always sends it.

    That would change what is asked: `"priority": 0` turns an open shop into a working day.
    """
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            if "default" in field:
                default = f"Default: {json.dumps(field.pop('default'))}."
                field["description"] = f"{field.get('description', '')} {default}".lstrip()
