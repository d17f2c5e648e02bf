"""Rows of cells from a CSV file or a sheet, and the header among them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from openshop.imports.tables.headings import UNIT_OF, Heading, key_of, read_heading
from openshop.imports.tables.words import NOTHING
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER

Cell = str | float
_HEADER_ROWS = 30  # searched for the header
_IN_HEADERS = (
    "id",
    "title",
    "customer",
    "location",
    "site",
    "x",
    "y",
    "point",
    "tail",
    "head",
    "crew",
    "shift",
)
_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class Amount(float):
    """A number whose cell's format gives it a unit."""

    unit: str


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: Sequence[Cell]

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


class Column(NamedTuple):
    position: int
    heading: Heading
    group_unit: str | None = None  # from a heading above its own
    group_is_sure: bool = True  # false where that heading may not reach so far

    @property
    def unit(self) -> str | None:
        return self.heading.unit or self.group_unit

    @property
    def name(self) -> str:
        return self.heading.name or f"column {self.position + 1}"

    @property
    def key(self) -> str:
        """What the user calls it in an option."""
        return self.heading.text or f"#{self.position + 1}"

    def __str__(self) -> str:
        return quote(self.heading.text) if self.heading.text else str(self.position + 1)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    pointer: str
    rows: list[Row]  # those that are not empty
    decimal_point: bool  # whether the format leaves no doubt that 1.234 is a little more than 1
    sheet: str | None = None
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    widths: Mapping[tuple[int, int], int] = field(
        default_factory=dict
    )  # of merged cells, by row and position

    def place(self, row: Row, column: Column | int | None = None) -> str:
        across = column + 1 if isinstance(column, int) else column
        return f"{self.name}, row {row.number}" + ("" if across is None else f", column {across}")

    def fault(self, row: Row, column: Column | int | None, detail: str) -> InvalidInput:
        return InvalidInput.at(f"{self.pointer}/rows/{row.number}", f"{self.place(row, column)}: {detail}")

    def misread(self, row: Row, column: Column | int, detail: str) -> InvalidInput:
        """A fault in a cell, whose cause may be the role of its column."""
        if isinstance(column, Column):
            detail += f" If the column is something else, say so in the option columns: ignore={column.key}."
        return self.fault(row, column, detail)

    @property
    def file(self) -> str:
        return self.name.removesuffix(f", sheet {self.sheet}")

    @property
    def title(self) -> str:
        """The sheet's, or the file's name without its folder and ending."""
        return self.sheet or re.sub(r".*[/\\]|\.\w+$", "", self.name)

    @cached_property
    def header(self) -> Row:
        """What is above it is a title, or headings for groups of columns."""
        return max(self.rows[:_HEADER_ROWS], key=_likeness)

    @property
    def has_header(self) -> bool:
        return _likeness(self.header)[0] > 0

    @cached_property
    def columns(self) -> list[Column]:
        upper, lower = self._heading_rows
        columns, group, reach = [], None, 0
        for position in range(max(len(lower.cells), len(upper.cells) if upper is self.header else 0)):
            above, own = (read_heading(text_of(row.at(position))) for row in (upper, lower))
            if above.text:
                group = "hours" if above.text in ("h", "ч") else above.unit
                group = group if group in SECONDS_PER else None
                reach = position + self.widths.get((upper.number, position), 0)
            if reach and position == reach and self._is_merged(upper, position - 1) and not above.text:
                group = None
            if upper is self.header and own.text.lower() in NOTHING.split():
                columns.append(Column(position, above))
            elif upper is self.header and (unit := UNIT_OF.get(key_of(own.text))):
                name = above if above.text else own
                columns.append(Column(position, name._replace(unit=unit)))
            elif own.text:
                sure = position < reach or (bool(above.text) and position > 0)
                columns.append(Column(position, own, group, sure))
            else:
                columns.append(Column(position, above if len(upper.cells) > 1 else own))
        return columns

    @cached_property
    def below_header(self) -> list[Row]:
        last = max(row.number for row in self._heading_rows)
        return [row for row in self.rows if row.number > last and row.cells != self.header.cells]

    @cached_property
    def body(self) -> list[Row]:
        """Raises `InvalidInput` where a row is wider than the header."""
        for row in self.below_header:
            if len(row.cells) > len(self.columns):
                counts = f"{len(row.cells)} cells, but the header has {len(self.columns)}."
                hint = (
                    "Give each column a heading."
                    if self.sheet
                    else "Does a cell with a comma lack its quotes?"
                )
                raise self.fault(row, None, f"{counts} {hint}")
        return self.below_header

    @cached_property
    def _heading_rows(self) -> tuple[Row, Row]:
        """The header with the row of units or names below it, or else with the row above it."""
        at = self.rows.index(self.header)
        if self.rows[at + 2 :] and _continues(self.header, self.rows[at + 1]):
            return self.header, self.rows[at + 1]
        return self.rows[at - 1] if at else Row(0, []), self.header

    def _is_merged(self, row: Row, position: int) -> bool:
        spans = ((left, width) for (number, left), width in self.widths.items() if number == row.number)
        return any(left <= position < left + width for left, width in spans)


def filled_rows(rows: Iterable[tuple[int, list[Cell]]]) -> tuple[list[Row], int]:
    """Without empty rows, empty cells at the end of a row, and so many empty columns on the left."""
    kept = []
    for number, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
    margin = min((next(k for k, cell in enumerate(row.cells) if cell != "") for row in kept), default=0)
    return [Row(row.number, row.cells[margin:]) for row in kept] if margin else kept, margin


def trimmed(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text.strip("\u200b\ufeff").strip())


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def starts_as_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER.match(cell))


def listed(things: Iterable[object], most: int = 30) -> str:
    names = list(map(str, things))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def named_columns(table: Table, columns: list[Column], names: list[str], option: str) -> list[Column]:
    for name in names:
        if not find_column(columns, name):
            detail = f"{table.name} has no column {quote(name)}. It has {listed(columns)}."
            raise InvalidInput.at(f"/{option}", detail)
    return [column for name in names if (column := find_column(columns, name))]


def find_column(columns: list[Column], name: str) -> Column | None:
    """By its heading, with or without the unit, or as #3 by its position."""
    key = key_of(name)
    found = [column for column in columns if name in (column.heading.text, f"#{column.position + 1}")]
    found += (column for column in columns if key and key == key_of(column.heading.text))
    found += (column for column in columns if key and key == key_of(column.heading.name))
    return found[0] if found else None


def _continues(header: Row, row: Row) -> bool:
    """A row without numbers that has units, or names below the header's gaps."""
    texts = list(map(text_of, row.cells))
    if any(map(starts_as_number, row.cells)):
        return False
    if all(not text or text.lower() in NOTHING.split() for text in texts):
        return True
    if any(UNIT_OF.get(key_of(text)) in SECONDS_PER and (k or len(text) > 1) for k, text in enumerate(texts)):
        return True
    above = (
        read_heading(text_of(header.at(k)))
        for k, text in enumerate(texts)
        if text and text.lower() not in NOTHING.split()
    )
    return texts[0] in ("", header.at(0)) and any(not heading.text or heading.unit for heading in above)


def _likeness(row: Row) -> tuple[int, int]:
    """To a header: its known words, then its width."""
    filled = [cell for cell in row.cells[:300] if cell != ""]
    headings = [read_heading(str(cell)) for cell in filled if not starts_as_number(cell)]
    headings += [heading.without("id") for heading in headings if heading.words[-1:] == ("id",)]
    known = {concept for concept in _IN_HEADERS for heading in headings if heading.is_(concept)}
    known |= {axis for axis in ("latitude", "longitude") for heading in headings if heading.has(axis)}
    timed = any(heading.unit in SECONDS_PER and not heading.only_unit for heading in headings)
    for pair in ({"x", "y"}, {"tail", "head"}):  # one alone may be a place called A or X
        known -= set() if pair <= known else pair
    wordy = len(filled) > 1 and (
        not any(map(starts_as_number, filled)) or "id" in known or len(known) + timed > 1
    )
    corner = wordy and row.cells[0] == "" and len(filled) == len(row.cells) - 1  # above the names
    return (min(len(known), len(headings)) + timed) * wordy, len(filled) + corner
