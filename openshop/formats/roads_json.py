"""A roads network in JSON, with the times that it has been given."""

import re
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields, post_load

from openshop.formats.bulk_fields import Matrices
from openshop.formats.fields import Choice, ColumnError, Flag, Number, Text, about, plain_column
from openshop.formats.strict import Strict
from openshop.model.errors import quote
from openshop.model.instance import Instance, RoadTimes, Streets
from openshop.model.numeric import Floats


class Points(fields.Field):
    """A list of [lat, lon]."""

    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.degrees = Number(-180, 180)
        pair = {"type": "array", "items": dict(self.degrees.metadata), "minItems": 2, "maxItems": 2}
        self.metadata = about(description, type="array", items=pair)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Floats:
        try:
            return self.column([value])[0]
        except ColumnError:
            raise ValidationError("Expected a list of [lat, lon], in degrees.") from None

    def column(self, values: list[Any]) -> tuple[Floats, list[int]]:
        """All the points, and how many each list has."""
        lists = plain_column(values, {list})[0]
        pairs = plain_column(list(chain.from_iterable(lists)), {list})[0]
        if set(map(len, pairs)) - {2}:
            raise ColumnError
        points = self.degrees.column(list(chain.from_iterable(pairs))).reshape(-1, 2)
        if (np.abs(points[:, 0]) > 90).any():
            raise ColumnError
        return points, list(map(len, lists))


class _Profile(Text):
    """It becomes part of the engine's URL."""

    _PATTERN = "[A-Za-z][A-Za-z_-]{0,31}"

    def __init__(self, description: str) -> None:
        super().__init__(load_default="car", metadata=about(description, pattern=f"^{self._PATTERN}$"))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not re.fullmatch(self._PATTERN, super()._deserialize(value)):
            raise ValidationError(f"Expected a name such as car, bicycle or foot, not {quote(value)}.")
        return value


class RoadTimesSchema(Strict):
    profile = _Profile("They count only for a network with this profile.")
    points = Points("Each one's [lat, lon].", required=True)
    seconds = Matrices(required=True, metadata=about("From each point to each. null: no way."))
    kilometres = Matrices(
        metadata=about("The lengths of the same ways. Without them, the engine is asked if distance counts.")
    )

    @post_load
    def _as_times(self, data: dict[str, Any], **_: Any) -> RoadTimes:
        size = len(data["points"])
        for name in ("seconds", "kilometres"):
            if name in data and data[name].shape != (1, size, size):
                raise ValidationError(f"Expected one matrix, with a row for each of the {size} points.", name)
        seconds, kilometres = data["seconds"][0], data["kilometres"][0] if "kilometres" in data else None
        if kilometres is not None and (np.isfinite(seconds) & np.isinf(kilometres)).any():
            raise ValidationError("Expected a distance wherever `seconds` has a way.", "kilometres")
        return RoadTimes(data["profile"], data["points"], seconds, kilometres)


class RoadsSchema(Strict):
    type = Choice(("roads",), required=True)
    profile = _Profile("The routing engine's profile, such as car, bicycle or foot.")
    shortcuts = Flag(
        metadata=about(
            "false: each leg takes the engine's time, even where a way round by other locations is quicker. "
            "Default: true, unless distance has a price or a limit."
        )
    )
    known = fields.Nested(
        RoadTimesSchema,
        metadata=about("Times that the engine is not asked for. A stored instance has all of its own here."),
    )


def times_json(known: RoadTimes) -> dict[str, Any]:
    document = {"profile": known.profile, "points": known.points.tolist(), "seconds": _rows(known.seconds)}
    return document if known.kilometres is None else document | {"kilometres": _rows(known.kilometres)}


def _rows(matrix: Floats) -> list[list[float | None]]:
    rows = matrix.tolist()
    for row, column in np.argwhere(np.isinf(matrix)).tolist():
        rows[row][column] = None
    return rows


def keeping_times(document: Mapping[str, Any], instance: Instance) -> dict[str, Any]:
    """The JSON that `instance` was loaded from, such that loading it again asks no engine."""
    if isinstance(network := instance.network, Streets) and network.known:
        return {**document, "network": {**document["network"], "known": times_json(network.known)}}
    return dict(document)
