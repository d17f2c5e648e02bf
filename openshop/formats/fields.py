"""Strict marshmallow fields that can also check a whole column at once.

`Table` loads a long list column by column. Only where that fails does marshmallow look at single
rows, to word the errors. Each field's `column` must therefore accept what its `_deserialize` does.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any, ClassVar

import numpy as np
from marshmallow import EXCLUDE, Schema, ValidationError, fields, missing, pre_load

from openshop import limits
from openshop.errors import Fault, InvalidInput, LimitExceeded, quote, suggestion
from openshop.numeric import Floats

MAX_ERRORS = 20
_NUMBERS = {int, float}
_LARGEST_ID = 10**30


class PastLimit(str):
    """A message that makes the error a 413."""


class ColumnError(Exception):
    """Some value in a column is bad."""


def describe(value: object) -> str:
    """A value as its sender wrote it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the text {quote(value)}"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return quote(value)


def _plain(value: Any) -> Any:
    """Library callers pass tuples and numpy values where JSON has lists and numbers."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _types(values: Any) -> set[type]:
    return set(map(type, values))


def _as_list(value: Any, what: str) -> list[Any]:
    value = _plain(value)
    if not isinstance(value, list):
        raise ValidationError(f"Expected {what}, not {describe(value)}.")
    return value


def _plain_column(values: list[Any], allowed: set[type]) -> tuple[list[Any], set[type]]:
    types = _types(values)
    if not types <= allowed:
        values = list(map(_plain, values))
        types = _types(values)
        if not types <= allowed:
            raise ColumnError
    return values, types


def _each(field: fields.Field, values: list[Any]) -> list[Any]:
    loaded, errors = [], {}
    for position, value in enumerate(values):
        try:
            loaded.append(field.deserialize(value))
        except ValidationError as error:
            errors[position] = error.messages
            if len(errors) == MAX_ERRORS:
                break
    if errors:
        raise ValidationError(errors)
    return loaded


class Strict(Schema):
    """Refuses unknown fields, and names the nearest known one."""

    # What other tools call our fields.
    synonyms: ClassVar[dict[str, str]] = {}

    @pre_load
    def _refuse_unknown(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValidationError(f"Expected an object, not {describe(data)}.")
        known = self.load_fields
        unknown = [] if self.unknown == EXCLUDE else [name for name in data if name not in known]
        if unknown:
            raise ValidationError({str(name): [self._unknown(name)] for name in unknown[:MAX_ERRORS]})
        return data

    def _unknown(self, name: str) -> str:
        known = self.load_fields
        hint = suggestion(self.synonyms.get(name, name), known) or f" Known here: {', '.join(known)}."
        return f"Unknown field {quote(name)}.{hint}"


class Number(fields.Field):
    """A finite JSON number: never `true`, never `"12"`."""

    def __init__(self, low: float = 0, high: float | None = None, hint: str = "", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.low, self.hint, self.high_is_limit = low, hint, not hint
        self.high = limits.NUMBER if high is None else high
        kind = ["number", "null"] if self.allow_none else "number"
        self.metadata = {"type": kind, "minimum": low, "maximum": self.high, **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        value = _plain(value)
        if type(value) not in _NUMBERS:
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
        values, types = _plain_column(values, _NUMBERS | {type(None)} if self.allow_none else _NUMBERS)
        try:
            numbers = np.array(values, dtype=float)
        except OverflowError:
            raise ColumnError from None
        nulls = values.count(None) if type(None) in types else 0
        if np.count_nonzero((numbers >= self.low) & (numbers <= self.high)) + nulls != len(values):
            raise ColumnError
        return numbers


class Text(fields.Field):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.metadata = {"type": "string", "maxLength": limits.ID_LENGTH, **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, str):
            raise ValidationError(f"Expected text, not {describe(value)}.")
        if len(value) > limits.ID_LENGTH:
            raise ValidationError([PastLimit(f"Longer than the limit of {limits.ID_LENGTH} characters.")])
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
        value = _plain(value)
        if type(value) is int and abs(value) < _LARGEST_ID:
            return value
        if type(value) is not str:
            raise ValidationError(f"Expected text or an integer of up to 30 digits, not {describe(value)}.")
        return super()._deserialize(value)

    def column(self, values: list[Any]) -> list[Any]:
        values, types = _plain_column(values, {str, int, type(None)} if self.allow_none else {str, int})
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
        value = _plain(value)
        if not isinstance(value, list):
            return self.single.deserialize(value)
        if not value:
            raise ValidationError("Expected at least one location.")
        try:
            return self.item.column(value)
        except ColumnError:
            return _each(self.item, value)


class PerMachine(fields.Field):
    """One number per machine or, with `or_one`, a single number for all of them."""

    def __init__(self, number: Number, or_one: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.number, self.or_one = number, or_one
        many = {"type": "array", "items": dict(number.metadata), "minItems": 1, "maxItems": limits.MACHINES}
        self.metadata = {**({"anyOf": [dict(number.metadata), many]} if or_one else many), **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if self.or_one and not isinstance(_plain(value), list):
            return self.number.deserialize(value)
        value = _as_list(value, "a list with one number per machine")
        if not value:
            raise ValidationError("Expected one number per machine, not an empty list.")
        if len(value) > limits.MACHINES:
            raise ValidationError([PastLimit(f"{len(value):,} machines: the limit is {limits.MACHINES}.")])
        return _each(self.number, value)

    def column(self, values: list[Any]) -> "Ragged":
        values, types = _plain_column(values, _NUMBERS | {list} if self.or_one else {list})
        if list not in types:
            return Ragged(self.number.column(values), np.zeros(len(values), np.intp))
        if types == {list}:
            lengths = np.fromiter(map(len, values), np.intp, len(values))
        else:
            lengths = np.array([len(value) if type(value) is list else 0 for value in values])
            values = [value if type(value) is list else [value] for value in values]
        if not all(values) or lengths.max() > limits.MACHINES:
            raise ColumnError
        return Ragged(self.number.column(list(chain.from_iterable(values))), lengths)


class Ragged:
    """A `PerMachine` column before the number of machines is known. Length 0: a single number."""

    def __init__(self, numbers: Floats, lengths: np.ndarray) -> None:
        self.numbers, self.lengths = numbers, lengths

    def by_machine(self, machines: int, pointer: str) -> Floats:
        """A row per machine, or one row where all are alike. `pointer` has a `{}` for the item."""
        listed = self.lengths > 0
        if not listed.any():
            return self.numbers[None]
        wrong = np.flatnonzero(listed & (self.lengths != machines))[:MAX_ERRORS]
        if wrong.size:
            detail = f"Expected {machines} numbers, one per machine, not {{}}."
            raise InvalidInput(*(Fault(pointer.format(k), detail.format(self.lengths[k])) for k in wrong))
        numbers = self.numbers
        if not listed.all():
            copies = np.repeat(np.where(listed, 1, machines), np.maximum(self.lengths, 1))
            numbers = np.repeat(numbers, copies)
        return np.ascontiguousarray(numbers.reshape(-1, machines).T)


class Table(fields.Nested):
    """A long list of objects, loaded as a dict of columns.

    A field that only some rows have is `(rows, column)`; one that no row has is absent.
    """

    def __init__(self, schema: type[Schema], limit: int, what: str, **kwargs: Any) -> None:
        super().__init__(schema, many=True, **kwargs)
        self.limit, self.what = limit, what

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> dict[str, Any]:
        rows = _as_list(value, f"a list of {self.what}")
        if len(rows) > self.limit:
            raise ValidationError([PastLimit(f"{len(rows):,} {self.what}: the limit is {self.limit:,}.")])
        try:
            return self._columns(rows)
        except ColumnError:
            errors = dict(islice(self._errors(rows, 0), MAX_ERRORS))
            raise ValidationError(errors or "Expected a list of plain JSON objects.") from None

    def _columns(self, rows: list[Any]) -> dict[str, Any]:
        if not all(issubclass(kind, Mapping) for kind in _types(rows)):
            raise ColumnError
        columns: dict[str, Any] = {"count": len(rows)}
        names = set(chain.from_iterable(rows))
        if not names <= self.schema.load_fields.keys() and self.schema.unknown != EXCLUDE:
            raise ColumnError
        field: Any
        for name, field in self.schema.load_fields.items():
            if field.required:
                try:
                    columns[name] = field.column([row[name] for row in rows])
                except KeyError:
                    raise ColumnError from None
            elif name in names:
                values = [row.get(name, missing) for row in rows]
                having: Any = slice(None)
                if type(missing) in _types(values):
                    having = [k for k, value in enumerate(values) if value is not missing]
                    values = [values[k] for k in having]
                columns[name] = (having, field.column(values))
        return columns

    def _errors(self, rows: list[Any], offset: int) -> Iterator[tuple[int, Any]]:
        """Finds the bad rows by halving, so that one among a million is named quickly."""
        try:
            self._columns(rows)
        except ColumnError:
            if len(rows) > 1:
                half = len(rows) // 2
                yield from self._errors(rows[:half], offset)
                yield from self._errors(rows[half:], offset + half)
            elif errors := self.schema.validate(rows[0], many=False):
                yield offset, errors


class Matrices(fields.Field):
    """A square matrix or a list of them, loaded as a 3-D array that is infinite for null."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.number = Number(allow_none=True)
        matrix = {"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"]}}}
        self.metadata = {"anyOf": [matrix, {"type": "array", "items": matrix}], **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Floats:
        value = _as_list(value, "a square matrix")
        first = _plain(value[0]) if value else None
        if not (isinstance(first, list) and first and isinstance(_plain(first[0]), list)):
            return self._matrix(value, len(value))[None]
        layers = []
        for machine, matrix in enumerate(value):
            try:
                layers.append(self._matrix(_as_list(matrix, "a square matrix"), len(first)))
            except ValidationError as error:
                raise ValidationError({machine: error.messages}) from None
        return np.stack(layers)

    def _matrix(self, rows: list[Any], size: int) -> Floats:
        if size > limits.MATRIX_LOCATIONS:
            raise ValidationError([PastLimit(f"{size:,} rows: the limit is {limits.MATRIX_LOCATIONS:,}.")])
        if not rows or len(rows) != size:
            raise ValidationError(f"Expected {size or 'one or more'} rows, not {len(rows)}.")
        matrix = np.empty((size, size))
        errors: dict[Any, Any] = {}
        for k, row in enumerate(rows):
            try:
                matrix[k] = self._row(_as_list(row, "a row of times"), k, size)
            except ValidationError as error:
                errors[k] = error.messages
                if len(errors) == MAX_ERRORS:
                    break
        if errors:
            raise ValidationError(errors)
        matrix[np.isnan(matrix)] = np.inf
        return matrix

    def _row(self, row: list[Any], position: int, size: int) -> Floats:
        if len(row) != size:
            raise ValidationError(f"The matrix must be square: expected {size} times, not {len(row)}.")
        diagonal = _plain(row[position])
        if diagonal is None or type(diagonal) in _NUMBERS:
            row = [*row[:position], 0, *row[position + 1 :]]
        try:
            return self.number.column(row)
        except ColumnError:
            return np.array(_each(self.number, row), dtype=float)


def load_with(schema: Schema, data: Any) -> dict[str, Any]:
    """Load, turning marshmallow's tree of messages into faults with pointers."""
    try:
        return schema.load(data)
    except ValidationError as error:
        faults = list(islice(_faults(error.messages, ""), MAX_ERRORS))
        past_limit = any(isinstance(fault.detail, PastLimit) for fault in faults)
        kind = LimitExceeded if past_limit else InvalidInput
        raise kind(*(Fault(pointer, "".join(detail)) for pointer, detail in faults)) from None


def _faults(messages: Any, pointer: str) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for key, below in messages.items():
            token = str(key)[: limits.ID_LENGTH].replace("~", "~0").replace("/", "~1")
            token = token.encode(errors="backslashreplace").decode()
            yield from _faults(below, pointer if key == "_schema" else f"{pointer}/{token}")
    elif isinstance(messages, list):
        for message in messages:
            yield from _faults(message, pointer)
    else:
        yield Fault(pointer, messages)
