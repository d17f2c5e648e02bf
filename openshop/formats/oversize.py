"""Refuses an instance with too long a list before parsing it, which would take seconds and gigabytes."""

import re
from contextlib import suppress
from typing import Any

import msgspec

from openshop.formats.bulk_fields import Table
from openshop.formats.fields import Items
from openshop.formats.instance_schema import GraphSchema, InstanceSchema
from openshop.formats.rules_reader import DAY_FIELDS, RULE_FIELDS, enforce_day_size
from openshop.model import limits

_WORTH_A_LOOK_BYTES = 1 << 20
_LISTS = {name: field for name, field in InstanceSchema().fields.items() if isinstance(field, Table | Items)}
_PLAIN_DURATIONS = re.compile(rb'"durations"\s*:\s*\[[^]"]*]')
_EDGES: Any = GraphSchema().fields["edges"]


def refuse_oversize(text: bytes, as_day: bool = False) -> None:
    """Raises `LimitExceeded`. Whatever else is wrong with the text is left for the reader to name.

    `as_day` is for an update, whose jobs join a working day.
    """
    if len(text) < _WORTH_A_LOOK_BYTES:
        return
    with suppress(msgspec.DecodeError, RecursionError, UnicodeError):
        parts = _parts(text, [*_LISTS, *DAY_FIELDS, "network"])
        for name, field in _LISTS.items():
            _enforce_length(parts.get(name, b""), field, f"/{name}")
        jobs = parts.get("jobs", b"")
        most_jobs = jobs.count(b"{")
        if most_jobs > limits.DAY_OPERATIONS and (as_day or _has_rules(parts)):
            enforce_day_size(len(_rows(jobs, [])))
        width = found[0].count(b",") + 1 if (found := _PLAIN_DURATIONS.search(jobs)) else 0
        if width * most_jobs > limits.OPERATIONS:
            limits.enforce(
                width * len(_rows(jobs, [])), limits.OPERATIONS, "operations (jobs × machines)", "/jobs"
            )
        _enforce_network_size(_parts(parts.get("network", b"{}"), ["edges", "times"]))


def _enforce_network_size(network: dict[str, bytes]) -> None:
    _enforce_length(network.get("edges", b""), _EDGES, "/network/edges")
    times = network.get("times", b"")
    columns = times.count(b",", 0, times.find(b"]")) + 1
    limits.enforce(columns, limits.MATRIX_LOCATIONS, "locations of a matrix", "/network/times")


def _shape(names: list[str]) -> Any:
    """An object of which only these fields are found, as unparsed text."""
    return msgspec.defstruct("Shape", [(name, msgspec.Raw, None) for name in dict.fromkeys(names)], gc=False)


def _parts(text: bytes, names: list[str]) -> dict[str, bytes]:
    found = msgspec.structs.asdict(msgspec.json.decode(text, type=_shape(names)))
    return {name: bytes(part) for name, part in found.items() if part is not None}


def _rows(table: bytes, names: list[str]) -> list[Any]:
    if table.count(b"{") > limits.JSON_CONTAINERS:  # which `parse_json` refuses more cheaply
        return []
    return msgspec.json.decode(table, type=list[_shape(names)])  # type: ignore[misc]


def _enforce_length(table: bytes, field: Any, pointer: str) -> None:
    if table.count(b"{") > field.limit:
        limits.enforce(len(_rows(table, [])), field.limit, field.what, pointer)


def _has_rules(parts: dict[str, bytes]) -> bool:
    if any(name in parts for name in DAY_FIELDS):
        return True
    for table, fields in RULE_FIELDS.items():
        text = parts.get(table, b"")
        for name in fields:
            # The word alone proves nothing: it may be a name among the `details`.
            if f'"{name}"'.encode() in text and any(getattr(row, name) for row in _rows(text, [name])):
                return True
    return False
