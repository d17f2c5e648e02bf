"""Rows of cells from a CSV file or a sheet, and what a column's name says."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

from openshop.model.errors import InvalidInput, quote

Cell = str | float
_HEADER_ROWS = 30  # searched for the header
_ROLES = {
    "id": "id job jobid jobname task taskid name no nr number ref reference order orderid",
    "location": "location locationid site siteid node nodeid place stop stopid",
    "lat": "lat latitude latdeg",
    "lon": "lon lng long longitude londeg",
    "x": "x easting",
    "y": "y northing",
    "from": "from fromid fromlocation fromlocationi fromnode source sourceid origin originid startvid",
    "to": "to toid tolocation tolocationj tonode target targetid destination destinationid endvid",
    "other": "address street city town zip zipcode postcode postalcode phone telephone email customer "
    "client contact note notes comment comments description remark remarks priority status type category "
    "date total sum",
}
_ROLE_OF = {name: role for role, names in _ROLES.items() for name in names.split()}
_UNITS = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "metres": "meter meters metre metres",
    "kilometres": "km kilometers kilometres",
    "miles": "mi miles",
}
UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names.split()}
_UNIT_SUFFIX = re.compile(r"(.*?)(?:[\s_]?[(\[]\s*(\w+)\.?\s*[)\]]|(?:[\s_]in)?[\s_](\w{2,}))", re.DOTALL)


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: Sequence[Cell]

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


class Column(NamedTuple):
    position: int
    heading: str
    name: str  # the heading without its unit
    unit: str | None
    role: str | None  # a key of `_ROLES`


@dataclass(frozen=True)
class Table:
    name: str
    pointer: str
    rows: list[Row]  # those that are not empty
    decimal_point: bool  # whether the format leaves no doubt that 1.234 is a little more than 1
    sheet: str | None = None

    def place(self, row: Row, column: Column | int | None = None) -> str:
        across = quote(column.heading) if isinstance(column, Column) else column is not None and column + 1
        return f"{self.name}, row {row.number}" + (f", column {across}" if across else "")

    def fault(self, row: Row, column: Column | int | None, detail: str) -> InvalidInput:
        return InvalidInput.at(f"{self.pointer}/rows/{row.number}", f"{self.place(row, column)}: {detail}")

    @property
    def has_header(self) -> bool:
        return any(_likeness(row)[0] for row in self.rows[:_HEADER_ROWS])

    def header(self) -> tuple[Row, list[Column]]:
        """What is above the header is a title."""
        header = max(self.rows[:_HEADER_ROWS], key=_likeness)
        return header, _columns(header)

    def split(self) -> tuple[list[Column], list[Row]]:
        """The columns, and the rows below their header."""
        header, columns = self.header()
        body = [row for row in self.rows if row.number > header.number and row.cells != header.cells]
        if body and any(units := _units_row(body[0])):
            columns = [
                column._replace(unit=unit or column.unit)
                for column, unit in zip(columns, chain(units, repeat(None)), strict=False)
            ]
            body = body[1:]
        for row in body:
            if len(row.cells) > len(columns):
                hint = "Does a cell with a comma lack its quotes?"
                raise self.fault(
                    row, None, f"{len(row.cells)} cells, but the header has {len(columns)}. {hint}"
                )
        return columns, body


def filled_rows(rows: Iterable[tuple[int, list[Cell]]]) -> list[Row]:
    """Without empty rows, empty cells at the end of a row, and empty columns on the left."""
    kept = []
    for number, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
    margin = min((next(k for k, cell in enumerate(row.cells) if cell != "") for row in kept), default=0)
    return [Row(row.number, row.cells[margin:]) for row in kept] if margin else kept


def trimmed(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text.strip("\u200b\ufeff").strip())


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def key_of(name: str) -> str:
    """What is left of a name without its case, spacing and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def named_columns(table: Table, columns: list[Column], names: list[str], option: str) -> list[Column]:
    known = {key_of(name): column for column in columns for name in (column.name, column.heading)}
    for name in names:
        if key_of(name) not in known:
            headings = ", ".join(quote(column.heading) for column in columns[:30])
            raise InvalidInput.at(
                f"/{option}", f"{table.name} has no column {quote(name)}. It has {headings}."
            )
    return [known[key_of(name)] for name in names]


def _units_row(row: Row) -> list[str | None]:
    """The unit in each cell of a row that holds no numbers, as some tables have below the header."""
    texts = list(map(text_of, row.cells))
    return [] if re.search(r"\d", "".join(texts)) else [UNIT_OF.get(key_of(text)) for text in texts]


def _likeness(row: Row) -> tuple[int, int]:
    """To a header: its known names, then its width."""
    filled = sum(cell != "" for cell in row.cells)
    return len({column.role for column in _columns(row)} - {None, "other"}) * (filled > 1), filled


def _columns(header: Row) -> list[Column]:
    columns = []
    for position, cell in enumerate(header.cells):
        heading = unicodedata.normalize("NFKC", text_of(cell)[:300]).lstrip("%# ")
        suffix = _UNIT_SUFFIX.fullmatch(heading)
        unit = UNIT_OF.get((suffix[2] or suffix[3]).lower()) if suffix else None
        name = suffix[1].strip() if suffix and unit and suffix[1].strip() else heading
        role = _ROLE_OF.get(key_of(heading)) or _ROLE_OF.get(key_of(re.split(r"[(\[]", heading)[0]))
        columns.append(Column(position, heading, name, unit, role))
    return columns
