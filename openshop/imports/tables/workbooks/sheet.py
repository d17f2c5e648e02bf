"""What the three kinds of workbook have in common."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache

from openshop.imports.tables.headings import UNIT_OF, words_of
from openshop.imports.tables.table import Amount, Cell, Table, filled_rows
from openshop.imports.upload import Upload
from openshop.model import limits

LONGEST_DAYS = 366  # of a duration: a larger number is a date, however it is shown


class Budget:
    """A small file can claim a vast number of cells."""

    def __init__(self, upload: Upload) -> None:
        self.upload, self.cells = upload, 0

    def spend(self, cells: int) -> None:
        self.cells += cells
        limits.enforce(self.cells, limits.TABLE_CELLS, f"cells in {self.upload.name}", self.upload.pointer)


class Sheet:
    """Rows count from 1, and positions across from 0."""

    def __init__(self, title: str, budget: Budget) -> None:
        self.title, self.budget = title, budget
        self.rows: dict[int, list[Cell]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merged: list[tuple[int, int, int, int]] = []  # row, position, height, width

    def table(self) -> Table:
        # A cell merged downwards holds for each of its rows.
        for top, left, height, _ in self.merged:
            self.budget.spend(max(1, height))
            for number in range(top + 1, top + height) if len(self.rows.get(top, ())) > left else ():
                if row := self.rows.get(number):
                    row += [""] * (left + 1 - len(row))
                    row[left] = self.rows[top][left]
        rows, margin = filled_rows(self.rows.items())
        return Table(
            f"{self.budget.upload.name}, sheet {self.title}",
            self.budget.upload.pointer,
            rows,
            decimal_point=False,
            sheet=self.title,
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=frozenset(position - margin for position in self.hidden_columns),
            widths={(top, left - margin): width for top, left, _, width in self.merged if width > 1},
        )


def number_cell(value: float, shown_with: str) -> Cell:
    """`shown_with` is the text that the cell's format adds, which may be a unit."""
    if not abs(value) < 2**53:
        return str(value)
    if not (unit := _unit_in(shown_with)):
        return float(value)
    amount = Amount(value)
    amount.unit = unit
    return amount


def span_cell(span: timedelta) -> str:
    """A duration or a time of day, as h:mm:ss."""
    minutes, seconds = divmod(round(abs(span.total_seconds()), 3), 60)
    sign = "-" if span < timedelta() else ""
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")


def moment_cell(moment: datetime, shows_time: bool) -> str:
    """Midnight is a time where the cell shows it. Else the cell is a whole day."""
    moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
    if moment.time() != time():
        return str(moment)
    return f"{moment.date()} 00:00" if shows_time else str(moment.date())


@lru_cache(1024)
def literal_text(number_format: str) -> str:
    """What one of Excel's formats shows beside a positive number."""
    found = re.findall(r'"([^"]*)"|\\(.)|([^\x00-\x7f])|(;.*)', number_format)
    return "".join("".join(parts[:3]) for parts in found)


@lru_cache(1024)
def shows_time(number_format: str) -> bool:
    return bool(re.search(r"[hs]|\[m", _codes(number_format)))


@lru_cache(1024)
def shows_only_time(number_format: str) -> bool:
    return shows_time(number_format) and not re.search("[dy]", _codes(number_format))


def _codes(number_format: str) -> str:
    return re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|am/pm', "", number_format.lower())


@lru_cache(1024)
def _unit_in(text: str) -> str | None:
    units = {UNIT_OF.get(word) for word in words_of(text)} - {None}
    return units.pop() if len(units) == 1 and "/" not in text else None
