"""Strict marshmallow fields for single values. A `column` must accept what its `_deserialize` does."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timezone
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import numpy as np
from marshmallow import ValidationError, fields

from openshop.formats.strict import PastLimit, describe
from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, quote, suggestion
from openshop.model.numeric import Floats

NUMBER_TYPES = {int, float}
_LARGEST_ID = 10**30


class ColumnError(Exception):
    """Some value in a column is bad."""


def plain(value: Any) -> Any:
    """Library callers pass tuples and numpy values where JSON has lists and numbers."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def types_of(values: Any) -> set[type]:
    return set(map(type, values))


def plain_column(values: list[Any], allowed: set[type]) -> tuple[list[Any], set[type]]:
    types = types_of(values)
    if not types <= allowed:
        values = list(map(plain, values))
        types = types_of(values)
        if not types <= allowed:
            raise ColumnError
    return values, types


def load_each(load: Callable[[Any], Any], values: Iterable[Any]) -> list[Any]:
    """Goes on after a bad value, so that one error names several by their positions."""
    loaded, errors = [], {}
    for position, value in enumerate(values):
        try:
            loaded.append(load(value))
        except ValidationError as error:
            errors[position] = error.messages
            if len(errors) == MAX_ERRORS:
                break
    if errors:
        raise ValidationError(errors)
    return loaded


def load_by_name(load: Callable[[Any], Any], values: Mapping[Any, Any]) -> dict[Any, Any]:
    """As `load_each`, for the values of an object."""
    names = list(values)
    try:
        return dict(zip(names, load_each(load, values.values()), strict=True))
    except ValidationError as error:
        raise ValidationError({names[k]: why for k, why in error.messages_dict.items()}) from None  # type: ignore[call-overload]


def about(description: str, **keywords: Any) -> dict[str, Any]:
    return {"description": description, **keywords}


class Number(fields.Field):
    """A finite JSON number: never `true`, never `"12"`."""

    def __init__(self, low: float = 0, high: float | None = None, hint: str = "", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.low, self.hint = low, hint
        self.high = limits.NUMBER if high is None else high
        kind = ["number", "null"] if self.allow_none else "number"
        self.metadata = {"type": kind, "minimum": low, "maximum": self.high, **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        value = plain(value)
        if type(value) not in NUMBER_TYPES:
            raise ValidationError(f"Expected a number, not {describe(value)}.")
        if isinstance(value, float) and not math.isfinite(value):
            raise ValidationError(f"Expected a finite number, not {value}.")
        if self.low <= value <= self.high:
            return float(value)
        if self.hint:
            raise ValidationError(f"{quote(value)} is not between {self.low} and {self.high}. {self.hint}")
        if value > self.high:
            raise ValidationError([PastLimit(f"{quote(value)} is above the limit of {self.high:g}.")])
        raise ValidationError(f"Must be at least {self.low:g}, not {quote(value)}.")

    def column(self, values: list[Any]) -> Floats:
        """NaN stands for null."""
        values, types = plain_column(values, NUMBER_TYPES | {type(None)} if self.allow_none else NUMBER_TYPES)
        try:
            numbers = np.array(values, dtype=float)
        except OverflowError:
            raise ColumnError from None
        nulls = values.count(None) if type(None) in types else 0
        if np.count_nonzero((numbers >= self.low) & (numbers <= self.high)) + nulls != len(values):
            raise ColumnError
        return numbers


class Text(fields.Field):
    def __init__(self, longest: int = limits.ID_LENGTH, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.longest = longest
        self.metadata = {"type": "string", "maxLength": longest, **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, str):
            raise ValidationError(f"Expected text, not {describe(value)}.")
        if len(value) > self.longest:
            raise ValidationError([PastLimit(f"Longer than the limit of {self.longest} characters.")])
        try:
            value.encode()
        except UnicodeError:
            raise ValidationError("Not valid Unicode text.") from None
        return value


class Identifier(Text):
    """A string or an integer."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.metadata = {**self.metadata, "type": ["string", "integer"] + ["null"] * self.allow_none}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        value = plain(value)
        if type(value) is int and abs(value) < _LARGEST_ID:
            return value
        if type(value) is not str:
            raise ValidationError(f"Expected text or an integer of up to 30 digits, not {describe(value)}.")
        return super()._deserialize(value)

    def column(self, values: list[Any]) -> list[Any]:
        values, types = plain_column(values, {str, int, type(None)} if self.allow_none else {str, int})
        texts = values if types == {str} else [value for value in values if type(value) is str]
        numbers = [value for value in values if type(value) is int] if int in types else []
        if max(map(len, texts), default=0) > limits.ID_LENGTH:
            raise ColumnError
        if max(map(abs, numbers), default=0) >= _LARGEST_ID:
            raise ColumnError
        try:
            "".join(texts).encode()
        except UnicodeError:
            raise ColumnError from None
        return values


class Moment(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> datetime:
        try:
            moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
        except (TypeError, ValueError):
            moment = None
        if moment is None or (offset := moment.utcoffset()) is None:
            expected = "an ISO 8601 moment with an offset, such as 2027-03-01T08:00:00+01:00"
            raise ValidationError(f"Expected {expected}, not {describe(value)}.")
        # In a zone with summer time, Python would add and subtract by the clock on the wall.
        return moment.replace(tzinfo=timezone(offset))


class Zone(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if (name := super()._deserialize(value)) not in _zones():
            hint = suggestion(name, _zones())
            raise ValidationError(f"Expected a time zone such as Europe/Berlin, not {quote(name)}.{hint}")
        return name


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime", "Factory"}


class Time(fields.Field):
    """A number, or a moment that the reader counts from `start_time`. null is as good as absent."""

    def __init__(self, description: str) -> None:
        super().__init__(allow_none=True)
        self.number, self.moment = Number(), Moment()
        kinds = [dict(self.number.metadata), {"type": "string", "format": "date-time"}, {"type": "null"}]
        self.metadata = about(description, anyOf=kinds)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return (self.moment if isinstance(value, str | datetime) else self.number).deserialize(value)


class Whole(Number):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.metadata = {**self.metadata, "type": "integer"}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        if not super()._deserialize(value).is_integer():
            raise ValidationError(f"Expected a whole number, not {describe(value)}.")
        return int(value)


class Flag(fields.Boolean):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(f"Expected true or false, not {describe(value)}.")
        return value


class Choice(Text):
    def __init__(self, choices: tuple[str, ...], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.choices = choices
        self.metadata = {key: value for key, value in self.metadata.items() if key != "maxLength"}
        self.metadata["enum"] = list(choices)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            hint = suggestion(value, self.choices) if isinstance(value, str) else ""
            raise ValidationError(f"Expected one of {', '.join(self.choices)}, not {describe(value)}.{hint}")
        return value


class OneOrList(fields.Field):
    """A single value, or a list of ids."""

    def __init__(self, single: fields.Field, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.single, self.item = single, Identifier()
        many = {"type": "array", "items": dict(self.item.metadata), "minItems": 1}
        self.metadata = {"anyOf": [dict(single.metadata), many], **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        value = plain(value)
        if not isinstance(value, list):
            return self.single.deserialize(value)
        if not value:
            raise ValidationError("Expected at least one location.")
        try:
            return self.item.column(value)
        except ColumnError:
            return load_each(self.item.deserialize, value)


def as_list(value: Any, what: str) -> list[Any]:
    value = plain(value)
    if not isinstance(value, list):
        raise ValidationError(f"Expected {what}, not {describe(value)}.")
    return value


class Items(fields.List):
    """A list with a stated limit."""

    def __init__(self, item: Any, limit: int, what: str, description: str, **kwargs: Any) -> None:
        super().__init__(item, metadata=about(description, maxItems=limit), **kwargs)
        self.limit, self.what = limit, what

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        items = as_list(value, f"a list of {self.what}")
        if len(items) > self.limit:
            raise ValidationError([PastLimit(f"{len(items):,} {self.what}: the limit is {self.limit:,}.")])
        if isinstance(self.inner, Identifier):
            with suppress(ColumnError):
                return self.inner.column(items)
        return load_each(self.inner.deserialize, items)
