"""A table with a row per job: an id, where it is, and a duration for each crew."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from marshmallow import ValidationError

from openshop.formats.instance_schema import LocationSchema
from openshop.imports.numbers import Numbers, is_blank, whole
from openshop.imports.options import ImportOptions, ask
from openshop.imports.table import Column, Row, Table, key_of, named_columns, text_of
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER

_LOCATION_FIELDS = LocationSchema().fields
_TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "итого"}
_NUMERIC = re.compile(r"[-+−=#'.,]*\d|[=#]|PT\d")
_ABOUT_TIME = re.compile("duration|time|service", re.IGNORECASE)


class Entry(NamedTuple):
    row: Row
    id: str | None
    location: str | None
    point: dict[str, float]  # lat and lon, x and y, both or neither
    durations: list[float | None]  # none at all for a place without a job, such as the yard


@dataclass(frozen=True)
class JobTable:
    table: Table
    entries: list[Entry]
    crews: list[str]  # empty where the durations are not from columns
    time_unit: str | None
    has_locations: bool

    @cached_property
    def one_row_per_location(self) -> bool:
        return len({entry.location for entry in self.entries}) == len(self.entries)


def read_job_table(table: Table, options: ImportOptions) -> JobTable:
    columns, rows = table.split()
    if not rows:
        raise InvalidInput.at(
            table.pointer, f"{table.name}: Expected a header, and below it a row for each job."
        )
    limits.enforce(len(rows), limits.JOBS, f"rows in {table.name}", table.pointer)
    roles = _roles(table, columns)
    crews = [] if options.durations else _crew_columns(table, columns, rows, options)
    units = {column.unit for column in crews}
    unit = options.time_unit or (units.pop() if len(units) == 1 else None)
    axes = [roles[role] for role in ("lat", "lon", "x", "y") if role in roles]
    cells = (row.at(column.position) for row in rows for column in axes + crews)
    numbers = Numbers(table, cells, options, unit, "time_unit")

    def text(row: Row, role: str) -> str | None:
        return text_of(row.at(roles[role].position)) or None if role in roles else None

    entries = []
    for row in rows:
        if key_of(text_of(next(cell for cell in row.cells if cell != ""))) in _TOTALS:
            raise table.fault(row, None, "This looks like a row of totals, not a job. Remove it.")
        durations = [numbers.time(row, column) for column in crews] or list(
            map(whole, options.durations or [])
        )
        point = _point(numbers, row, axes)
        if any(time is not None for time in durations):
            entries.append(Entry(row, text(row, "id"), text(row, "location"), point, list(durations)))
        elif point or len(row.cells) > 1 or not axes:  # a lone cell below the table is a footnote
            entries.append(Entry(row, text(row, "id"), text(row, "location"), point, []))
    return JobTable(table, entries, [column.name for column in crews], unit, "location" in roles)


def _roles(table: Table, columns: list[Column]) -> dict[str, Column]:
    roles: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: "id" not in key_of(column.name)):
        if column.role in roles and column.role in ("lat", "lon", "x", "y"):
            raise InvalidInput.at(table.pointer, f"{table.name}: Two columns are called {column.role}.")
        if column.role:
            roles.setdefault(column.role, column)
    for pair in ({"lat", "lon"}, {"x", "y"}):
        if len(absent := pair - roles.keys()) == 1:
            detail = (
                f"{table.name}: There is a column {(pair - absent).pop()}, but none called {absent.pop()}."
            )
            raise InvalidInput.at(table.pointer, detail)
    if not roles.keys() & {"id", "location", "lat", "x"}:
        found = ", ".join(quote(column.heading) for column in columns[:10])
        detail = f"Expected a header with id, location, lat and lon, or x and y. The widest row has {found}."
        raise InvalidInput.at(table.pointer, f"{table.name}: {detail}")
    return roles


def _crew_columns(
    table: Table, columns: list[Column], rows: list[Row], options: ImportOptions
) -> list[Column]:
    """Every column with numbers that is not known to be something else."""
    if options.duration_columns:
        return named_columns(table, columns, options.duration_columns, "duration_columns")
    crews = [
        column
        for column in columns
        if not column.role
        and (column.heading or column.position)  # pandas and R number the rows in a first, nameless column
        and any(_NUMERIC.match(text_of(row.at(column.position))) for row in rows)
    ]
    if not crews:
        raise ask("durations", f"{table.name} has no column of durations.")
    marked = {column.unit in SECONDS_PER or bool(_ABOUT_TIME.search(column.heading)) for column in crews}
    negative = any(text_of(row.at(column.position))[:2] == "-1" for row in rows[:1] for column in crews)
    odd = any(not column.heading or column.unit not in (None, *SECONDS_PER) for column in crews)
    if len(marked) > 1 or negative or odd or len(crews) > limits.MACHINES:
        names = ", ".join(quote(column.heading) for column in crews[:30])
        reason = f"{table.name}: Which of {names} are the crews' durations?"
        otherwise = ask("durations", "If none is, each job can take the same.")
        raise InvalidInput(*ask("duration_columns", reason).errors, *otherwise.errors)
    return crews


def _point(numbers: Numbers, row: Row, axes: list[Column]) -> dict[str, float]:
    """`axes` come in pairs."""
    point = {}
    for position, axis in enumerate(axes):
        cell = row.at(axis.position)
        if is_blank(cell) and is_blank(row.at(axes[position ^ 1].position)):
            continue
        value = numbers.degrees(row, axis) if axis.role in ("lat", "lon") else numbers.number(row, axis, cell)
        try:
            point[str(axis.role)] = whole(_LOCATION_FIELDS[str(axis.role)].deserialize(value))
        except ValidationError as error:
            raise numbers.table.fault(row, axis, " ".join(error.messages)) from None
    return point
