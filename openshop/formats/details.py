"""The caller's own texts on jobs and machines, which answers repeat and planning ignores."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from openshop.formats.fields import ColumnError, Text, about
from openshop.formats.strict import PastLimit, describe
from openshop.model import limits
from openshop.model.instance import Details
from openshop.model.numeric import Floats

_NAME, _TEXT = Text(), Text(limits.DETAILS_LENGTH)


class DetailsField(fields.Field):
    """An object of texts."""

    def __init__(self, description: str) -> None:
        super().__init__(metadata=about(description, type="object", additionalProperties={"type": "string"}))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Details:
        if not isinstance(value, Mapping):
            raise ValidationError(f"Expected an object of texts, not {describe(value)}.")
        if len(value) > limits.DETAIL_NAMES:
            raise ValidationError([PastLimit(f"{len(value):,} details: the limit is {limits.DETAIL_NAMES}.")])
        for name, text in value.items():
            try:
                _NAME.deserialize(name)
                if text is None:
                    raise ValidationError("Expected text, not null.")
                _TEXT.deserialize(text)
            except ValidationError as error:
                raise ValidationError({name: error.messages}) from None
        if (length := _length(value)) > limits.DETAILS_LENGTH:
            detail = f"{length:,} characters of details: the limit is {limits.DETAILS_LENGTH:,}."
            raise ValidationError([PastLimit(detail)])
        return dict(value)

    def column(self, values: list[Any]) -> list[Details]:
        try:
            return list(map(self._deserialize, values))
        except ValidationError:
            raise ColumnError from None


def read_details(table: Mapping[str, Any], what: str) -> dict[int, Details]:
    """By position, for the rows of `jobs` or `machines` that have any."""
    rows, given = table.get("details", ([], []))
    positions = range(table["count"]) if isinstance(rows, slice) else rows
    # Each name is a column of the spreadsheets.
    names = set(chain.from_iterable(given))
    limits.enforce(len(names), limits.DETAIL_NAMES, f"different names in the details of {what}", f"/{what}")
    return {position: details for position, details in zip(positions, given, strict=True) if details}


def limit_repeats(job_details: Mapping[int, Details], durations: Floats) -> None:
    """Every step repeats its job's details, so a small instance could otherwise ask for a vast answer."""
    if job_details:
        steps = np.count_nonzero(~np.isnan(durations[:, list(job_details)]), axis=0)
        repeated = int(steps @ np.array([_length(details) for details in job_details.values()]))
        what = "characters of details, counted for each operation"
        limits.enforce(repeated, limits.REPEATED_DETAILS, what, "/jobs")


def _length(details: Mapping[str, str]) -> int:
    return sum(map(len, details)) + sum(map(len, details.values()))
