"""Numbers and durations as people write them. Where two readings are possible, the user is asked."""

import re
import unicodedata
from collections.abc import Iterable

from openshop.imports.options import ImportOptions, ask
from openshop.imports.table import UNIT_OF, Cell, Column, Row, Table, text_of
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

_BLANK = {"", "-", "--", "–", "—", "n/a", "na", "null", "none", "nan", "skip"}
_LONGEST = 60
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?!\1)([.,]\d*)?")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+(e[+-]?\d+)?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_AMOUNT = re.compile(r"([\d.,]+)\s*([a-z]+)\.?\s*")
_DEGREES = re.compile(r"""([\d.,]+)\s*°?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:["″”]|'')\s*)?""")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANK


def whole(value: float) -> float:
    """An integer where it is one, so that it is written as one."""
    return int(value) if abs(value) < 2**53 and value == int(value) else value


def converted(value: float, factor: float) -> float:
    """Without the noise that makes 1.1 hours 66.00000000000001 minutes."""
    exact = value * factor
    short = float(f"{exact:.10g}")
    return whole(short if abs(short - exact) <= 1e-15 * exact else exact)


class Numbers:
    def __init__(
        self, table: Table, cells: Iterable[Cell], options: ImportOptions, unit: str | None, unit_option: str
    ) -> None:
        """`cells` are the table's numbers, which may show its decimal mark.

        `unit` is that of its times, and `unit_option` the option to ask for where one is needed.
        """
        self.table, self.options, self.unit, self._unit_option = table, options, unit, unit_option
        self._mark = {"point": ".", "comma": ","}.get(options.decimal or "")
        if not self._mark:
            shown = {
                _decimal_mark(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit()
            } - {None}
            self._mark = shown.pop() if len(shown) == 1 else None

    def number(self, row: Row, column: Column | int, cell: Cell, grouped: bool = True) -> float:
        if not isinstance(cell, str):
            return cell
        text = (
            unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'") if len(cell) <= _LONGEST else ""
        )
        if grouped and _EITHER.fullmatch(text):
            mark = self._mark or ("." if self.table.decimal_point and "." in text else None)
            if not mark:
                place = self.table.place(row, column)
                raise ask(
                    "decimal", f"{place}: {quote(cell)} could be {text[:-4] + text[-3:]} or a fraction."
                )
            text = text if mark in text else text[:-4] + text[-3:]
        elif grouped and (groups := _GROUPED.fullmatch(text)):
            text = text.replace(groups[1], "")
        if not _PLAIN.fullmatch(text := text.replace(",", ".")):
            raise self.table.fault(
                row, column, f"Expected a number, not {quote(cell) if cell else 'an empty cell'}."
            )
        return float(text)

    def degrees(self, row: Row, column: Column) -> float:
        """Decimal, or with minutes, seconds and the hemisphere's letter."""
        cell = row.at(column.position)
        text = text_of(cell).upper()
        sides = "NS" if column.role == "lat" else "EW"
        parts = (
            _DEGREES.fullmatch(text.strip(sides + " ").removeprefix("-")) if len(text) <= _LONGEST else None
        )
        if not parts or not isinstance(cell, str):
            return self.number(row, column, cell, grouped=False)
        amounts = [self.number(row, column, part or "0", grouped=False) for part in parts.groups()]
        sign = -1 if sides[1] in text or "-" in text else 1
        return sign * (amounts[0] + amounts[1] / 60 + amounts[2] / 3600)

    def time(self, row: Row, column: Column | int) -> float | None:
        """In the table's unit; None for a blank."""
        own = column.unit if isinstance(column, Column) else None
        cell = row.at(column.position if isinstance(column, Column) else column)
        if isinstance(cell, str) and len(cell) < 15 and cell.isdecimal() and own in (None, self.unit):
            return int(cell)
        if is_blank(cell):
            return None
        seconds = self._seconds(row, column, cell, own) if isinstance(cell, str) else None
        value = self.number(row, column, cell) if seconds is None else seconds
        if not 0 <= value <= limits.NUMBER:
            raise self.table.fault(
                row, column, f"Expected a time from 0 to {limits.NUMBER:.0e}, not {quote(cell)}."
            )
        written = "seconds" if seconds is not None else own
        if written not in SECONDS_PER or written == self.unit:
            return whole(value)
        if self.unit not in SECONDS_PER:
            raise ask(
                self._unit_option,
                f"{self.table.place(row, column)}: {quote(cell)} needs a unit to be put in.",
            )
        return converted(value, SECONDS_PER[written] / SECONDS_PER[self.unit])

    def _seconds(self, row: Row, column: Column | int, cell: str, own: str | None) -> float | None:
        """Of 1:30, 1:30:00, 1h 30m, 90 min or PT1H30M. None for anything else."""
        if len(cell) > _LONGEST:
            return None
        if clock := _CLOCK.fullmatch(cell):
            seconds = 60 * int(clock[1]) + int(clock[2])
            if clock[3]:
                return 60 * seconds + float(clock[3].replace(",", "."))
            reading = self.options.clock or ("h:mm" if (own or self.unit) == "hours" else None)
            if not reading:
                place = self.table.place(row, column)
                raise ask(
                    "clock", f"{place}: {quote(cell)} could be hours and minutes, or minutes and seconds."
                )
            return seconds * (60 if reading == "h:mm" else 1)
        text = cell.lower().removeprefix("pt")
        amounts = [
            (amount, "minutes" if name == "m" else UNIT_OF.get(name))
            for amount, name in _AMOUNT.findall(text)
        ]
        if not amounts or _AMOUNT.sub("", text) or any(unit not in SECONDS_PER for _, unit in amounts):
            return None
        return sum(self.number(row, column, amount) * SECONDS_PER[str(unit)] for amount, unit in amounts)


def _decimal_mark(text: str) -> str | None:
    """The one that this number shows beyond doubt, if any."""
    if len(text) > _LONGEST or _EITHER.fullmatch(text):
        return None
    if groups := _GROUPED.fullmatch(text):
        return groups[2][0] if groups[2] else {".": ",", ",": "."}.get(groups[1])
    return fraction[1] if (fraction := _FRACTION.fullmatch(text)) else None
