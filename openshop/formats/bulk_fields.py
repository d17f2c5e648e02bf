"""Fields for long lists, which are checked a column at a time.

Only where that fails does marshmallow look at single rows, to word the errors.
"""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any

import numpy as np
from marshmallow import EXCLUDE, Schema, ValidationError, fields, missing

from openshop.formats.fields import (
    NUMBER_TYPES,
    ColumnError,
    Number,
    as_list,
    load_each,
    plain,
    plain_column,
    types_of,
)
from openshop.formats.strict import PastLimit
from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput
from openshop.model.numeric import Floats


class PerMachine(fields.Field):
    """One number per machine or, with `or_one`, a single number for all of them."""

    def __init__(self, number: Number, or_one: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.number, self.or_one = number, or_one
        many = {
            "type": "array",
            "items": dict(number.metadata),
            "minItems": 1,
            "maxItems": limits.MACHINES_WITH_SKILLS,
        }
        self.metadata = {**({"anyOf": [dict(number.metadata), many]} if or_one else many), **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if self.or_one and not isinstance(plain(value), list):
            return self.number.deserialize(value)
        value = as_list(value, "a list with one number per machine")
        if not value:
            raise ValidationError("Expected one number per machine, not an empty list.")
        if len(value) > limits.MACHINES_WITH_SKILLS:
            limit = f"{limits.MACHINES}, or {limits.MACHINES_WITH_SKILLS} with skills"
            raise ValidationError([PastLimit(f"{len(value):,} machines: the limit is {limit}.")])
        return load_each(self.number.deserialize, value)

    def column(self, values: list[Any]) -> "Ragged":
        values, types = plain_column(values, NUMBER_TYPES | {list} if self.or_one else {list})
        if list not in types:
            return Ragged(self.number.column(values), np.zeros(len(values), np.intp))
        if types == {list}:
            lengths = np.fromiter(map(len, values), np.intp, len(values))
        else:
            lengths = np.array([len(value) if type(value) is list else 0 for value in values])
            values = [value if type(value) is list else [value] for value in values]
        if not all(values) or lengths.max() > limits.MACHINES_WITH_SKILLS:
            raise ColumnError
        return Ragged(self.number.column(list(chain.from_iterable(values))), lengths)


class Ragged:
    """A `PerMachine` column before the number of machines is known. Length 0: a single number."""

    def __init__(self, numbers: Floats, lengths: np.ndarray) -> None:
        self.numbers, self.lengths = numbers, lengths

    def by_machine(self, machines: int, pointer: str, what: str = "machine") -> Floats:
        """A row per machine, or one row where all are alike. `pointer` has a `{}` for the item."""
        listed = self.lengths > 0
        if not listed.any():
            return self.numbers[None]
        wrong = np.flatnonzero(listed & (self.lengths != machines))[:MAX_ERRORS]
        if wrong.size:
            detail = f"Expected {machines} numbers, one per {what}, not {{}}."
            raise InvalidInput(*(Fault(pointer.format(k), detail.format(self.lengths[k])) for k in wrong))
        numbers = self.numbers
        if not listed.all():
            copies = np.repeat(np.where(listed, 1, machines), np.maximum(self.lengths, 1))
            numbers = np.repeat(numbers, copies)
        return np.ascontiguousarray(numbers.reshape(-1, machines).T)


class Table(fields.Nested):
    """A long list of objects, loaded as a dict of columns.

    A field that only some rows have is `(rows, column)`; one that no row has is absent. A field that
    cannot check a column is left as it came, for the reader to load once it knows that the list is short.
    """

    def __init__(self, schema: type[Schema], limit: int, what: str, **kwargs: Any) -> None:
        super().__init__(schema, many=True, **kwargs)
        self.limit, self.what = limit, what

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> dict[str, Any]:
        rows = as_list(value, f"a list of {self.what}")
        if len(rows) > self.limit:
            raise ValidationError([PastLimit(f"{len(rows):,} {self.what}: the limit is {self.limit:,}.")])
        try:
            return self._columns(rows)
        except ColumnError:
            errors = dict(islice(self._errors(rows, 0), MAX_ERRORS))
            raise ValidationError(errors or "Expected a list of plain JSON objects.") from None

    def _columns(self, rows: list[Any]) -> dict[str, Any]:
        if not all(issubclass(kind, Mapping) for kind in types_of(rows)):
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
                if type(missing) in types_of(values):
                    having = [k for k, value in enumerate(values) if value is not missing]
                    values = [values[k] for k in having]
                columns[name] = (having, field.column(values) if hasattr(field, "column") else values)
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
        value = as_list(value, "a square matrix")
        first = plain(value[0]) if value else None
        if not (isinstance(first, list) and first and isinstance(plain(first[0]), list)):
            return self._matrix(value, len(value))[None]
        layers = []
        for machine, matrix in enumerate(value):
            try:
                layers.append(self._matrix(as_list(matrix, "a square matrix"), len(first)))
            except ValidationError as error:
                raise ValidationError({machine: error.messages}) from None
        return np.stack(layers)

    def _matrix(self, rows: list[Any], size: int) -> Floats:
        if size > limits.MATRIX_LOCATIONS:
            raise ValidationError([PastLimit(f"{size:,} rows: the limit is {limits.MATRIX_LOCATIONS:,}.")])
        if not rows or len(rows) != size:
            raise ValidationError(f"Expected {size or 'one or more'} rows, not {len(rows)}.")
        matrix = np.empty((size, size))

        def fill(k: int) -> None:
            matrix[k] = self._row(as_list(rows[k], "a row of numbers"), k, size)

        load_each(fill, range(size))
        matrix[np.isnan(matrix)] = np.inf
        return matrix

    def _row(self, row: list[Any], position: int, size: int) -> Floats:
        if len(row) != size:
            raise ValidationError(f"The matrix must be square: expected {size} numbers, not {len(row)}.")
        diagonal = plain(row[position])
        if diagonal is None or type(diagonal) in NUMBER_TYPES:
            row = [*row[:position], 0, *row[position + 1 :]]
        try:
            return self.number.column(row)
        except ColumnError:
            return np.array(load_each(self.number.deserialize, row), dtype=float)
