"""Numbers and durations as people write them. Where two readings are possible, the user is asked."""

import re
import unicodedata
from collections.abc import Iterable

from openshop.imports.options import ImportOptions, ask
from openshop.imports.tables.headings import UNIT_OF, folded, means
from openshop.imports.tables.table import Amount, Cell, Column, Row, Table
from openshop.imports.tables.words import NOTHING, ROUGHLY
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

_BLANK = {"", *NOTHING.split()}
_LONGEST = 60
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?!\1)([.,]\d*)?")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+(e[+-]?\d+)?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_CLOCK_WITH_UNIT = re.compile(r"(\d+:[\d:.,]+)\s*([^\W\d]*)\.?")
_AMOUNT = re.compile(r"(\d[\d.,]*|[.,]\d+)\s*([^\W\d]+|['′]|$)\.?\s*(?:([^\W\d]+)\s+)?")
AMOUNT_WITH_UNIT = re.compile(r"[€$£₽]? ?(\d[\d.,]{0,30}) ?([€$£₽%]|[^\W\d]{1,10}[23]?)?(?:/[^\W\d]+)?")
_VULGAR = {"¼": ".25", "½": ".5", "¾": ".75"}
_TYPED_FRACTIONS = {"1/4": "¼", "1/2": "½", "3/4": "¾"}
_ROUGHLY = re.compile(rf"^(~|≈|({'|'.join(ROUGHLY.split())})\.?)\s*(?=\d)", re.IGNORECASE)
_SMALLER = {"hours": "minutes", "minutes": "seconds"}


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANK


def written_amounts(cell: str) -> list[tuple[str, str]]:
    """The numbers and units of 1h 30, 1 Std. 30 Min., 1½ h, 90' or PT1H30M. Empty for anything else."""
    if len(cell) > _LONGEST:
        return []
    text = re.sub(r"\b(1/4|1/2|3/4)(?!\d)", lambda found: _TYPED_FRACTIONS[found[0]], _ROUGHLY.sub("", cell))
    text = re.sub(r"(\d*)\s*([¼½¾])", lambda found: (found[1] or "0") + _VULGAR[found[2]], text)
    text, amounts = folded(text).removeprefix("pt"), list[tuple[str, str]]()
    while found := _AMOUNT.match(text):
        amount, name, link = found.groups()
        unit = "minutes" if name in ("m", "м", "'", "′") else UNIT_OF.get(name)
        if not name and amounts and re.fullmatch(r"[0-5]?\d", amount):
            unit = _SMALLER.get(amounts[-1][1])
        if unit not in SECONDS_PER or (link and not means(link, "and")):
            return []
        amounts.append((amount, unit))
        text = text[found.end() :]
    return [] if text else amounts


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    text = _plain(cell)
    return bool(_PLAIN.fullmatch(text.replace(",", ".")) or _GROUPED.fullmatch(text))


def is_time(cell: Cell) -> bool:
    """Whether it is written as a duration could be."""
    return is_number(cell) or bool(_CLOCK_WITH_UNIT.fullmatch(str(cell)) or written_amounts(str(cell)))


def _plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'") if len(cell) <= _LONGEST else ""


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
        text = _plain(cell)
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
            raise self.table.misread(
                row, column, f"Expected a number, not {quote(cell) if cell else 'an empty cell'}."
            )
        return float(text)

    def amount(self, row: Row, column: Column) -> float | None:
        """A number from 0, without the currency or the unit beside it; None for a blank."""
        cell = row.at(column.position)
        if is_blank(cell):
            return None
        found = AMOUNT_WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        value = self.number(row, column, found[1] if found else cell)
        if not 0 <= value <= limits.NUMBER:
            detail = f"Expected a number from 0 to {limits.NUMBER:.0e}, not {quote(cell)}."
            raise self.table.misread(row, column, detail)
        return whole(value)

    def time(self, row: Row, column: Column | int) -> float | None:
        """In the table's unit; None for a blank."""
        cell = row.at(column.position if isinstance(column, Column) else column)
        own = cell.unit if isinstance(cell, Amount) else column.unit if isinstance(column, Column) else None
        if isinstance(cell, str) and len(cell) < 15 and cell.isdecimal() and own in (None, self.unit):
            return int(cell)
        if is_blank(cell):
            return None
        seconds = self._seconds(row, column, cell, own) if isinstance(cell, str) else None
        value = self.number(row, column, cell) if seconds is None else seconds
        if not 0 <= value <= limits.NUMBER:
            raise self.table.misread(
                row, column, f"Expected a time from 0 to {limits.NUMBER:.0e}, not {quote(cell)}."
            )
        written = "seconds" if seconds is not None else own
        if written == "days":
            raise self.table.fault(row, column, "A day's work has no set length. Give it in hours.")
        if written not in SECONDS_PER or written == self.unit:
            return whole(value)
        if self.unit not in SECONDS_PER:
            raise ask(
                self._unit_option,
                f"{self.table.place(row, column)}: {quote(cell)} needs a unit to be put in.",
            )
        return converted(value, SECONDS_PER[written] / SECONDS_PER[self.unit])

    def _seconds(self, row: Row, column: Column | int, cell: str, own: str | None) -> float | None:
        """Of 1:30, 1:30:00, 1:30 h, or amounts with units. None for anything else."""
        if len(cell) > _LONGEST:
            return None
        marked = _CLOCK_WITH_UNIT.fullmatch(cell)
        named = UNIT_OF.get(folded(marked[2])) if marked else None
        if marked and (named in _SMALLER or not marked[2]) and (clock := _CLOCK.fullmatch(marked[1])):
            seconds = 60 * int(clock[1]) + int(clock[2])
            if clock[3]:
                return 60 * seconds + float(clock[3].replace(",", "."))
            reading = {"hours": "h:mm", "minutes": "m:ss"}.get(named or "")
            reading = reading or (column.heading.clock if isinstance(column, Column) else None)
            reading = reading or self.options.clock or ("h:mm" if (own or self.unit) == "hours" else None)
            if not reading:
                place = self.table.place(row, column)
                raise ask(
                    "clock", f"{place}: {quote(cell)} could be hours and minutes, or minutes and seconds."
                )
            return seconds * (60 if reading == "h:mm" else 1)
        if not (amounts := written_amounts(cell)):
            return None
        return sum(self.number(row, column, amount) * SECONDS_PER[unit] for amount, unit in amounts)


def _decimal_mark(text: str) -> str | None:
    """The one that this number shows beyond doubt, if any."""
    if len(text) > _LONGEST or _EITHER.fullmatch(text):
        return None
    if groups := _GROUPED.fullmatch(text):
        return groups[2][0] if groups[2] else {".": ",", ",": "."}.get(groups[1])
    return fraction[1] if (fraction := _FRACTION.fullmatch(text)) else None
