"""A crew's breaks: 12:00-12:30, 30 min 11:30-13:30, or a length beside the times between which it lies."""

import re
from datetime import datetime, timedelta
from typing import Any

from openshop.imports.options import ask
from openshop.imports.tables.calendar import Calendar, Moment
from openshop.imports.tables.numbers import Numbers, converted, is_number, is_time, written_amounts
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import Row
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

Json = dict[str, Any]
Length = Any  # a timedelta, or a number where the moments are numbers
_LENGTH_AND_WINDOW = re.compile(r"(\d+\s*[^\W\d]+\.?)[\s,;(]+(\d.*?)\)?")
_LONGEST_HOURS = 4


class Breaks:
    def __init__(self, found: Roles, calendar: Calendar) -> None:
        self.found, self.calendar = found, calendar
        self._numbers = Numbers(found.table, (), found.options, "seconds", "time_unit")

    def of(self, row: Row, shift: Json) -> list[Json]:
        """Columns that each have a whole break are several breaks. Others describe one together."""
        sources = self._filled(row, "break")
        lengths = [source for source in sources if _is_length(source.text)]
        bounds = [next(iter(self._filled(row, role)), None) for role in ("break_from", "break_by")]
        if lengths[1:]:
            raise lengths[1].misread("Give each further break its time, as in 15 min 10:00-11:00.")
        if not (sources or any(bounds)) or (lengths and not self.length(lengths[0], shift)):
            return []
        if lengths or any(bounds):
            return [self._break(sources, bounds, shift)]
        parts = [source.with_text(part.strip()) for source in sources for part in _parts(source.text)]
        return sorted(
            (self._break([part], bounds, shift) for part in parts), key=lambda pause: pause["start_by"]
        )

    def length(self, source: Source, shift: Json) -> Length:
        cell, column = source.row.at(source.column.position), source.column
        unit = column.unit
        if is_number(cell) and not (unit or hasattr(cell, "unit")):
            unit = "hours" if self.found.values[column].typical <= _LONGEST_HOURS else "minutes"
            self.found.doubt([column], f"read in {unit}", "If that is wrong, put the unit in its heading.")
        column = column._replace(heading=column.heading._replace(unit=unit, clock="h:mm"))
        seconds = self._numbers.time(source.row, column) or 0
        if seconds > 86_400:
            raise source.misread(f"{quote(source.text)} is longer than a day.")
        return timedelta(seconds=seconds) if _is_on_the_clock(shift) else self._in_unit(seconds, source)

    def within(self, source: Source, shift: Json) -> tuple[Moment, Moment]:
        """On the shift's day or, in a night shift, on the next."""
        spans, calendar, opens = self.calendar.spans(source), self.calendar, shift.get("from")
        if spans[1:]:
            raise source.fault(f"Expected one break, not {quote(source.text)}.")
        if any(mark and (mark.elapsed is None) != _is_on_the_clock(shift) for mark in spans[0]):
            raise source.fault(
                "Write this as the shift is written: both in clock times, or both in plain numbers."
            )
        begins = shift["from" if "from" in shift else "until"]
        day = begins.astimezone(calendar.zone).date() if _is_on_the_clock(shift) else None
        ends = calendar.ends(spans[0], day, source)
        if day and opens and (ends[1] or ends[0]) < opens:
            ends = calendar.ends(spans[0], day + timedelta(1), source)
        if "until" in shift and next(end for end in ends if end is not None) > shift["until"]:
            raise source.fault(f"{quote(source.text)} is outside the shift.")
        return ends

    def _filled(self, row: Row, role: str) -> list[Source]:
        sources = (Source(self.found.table, row, column) for column in self.found.having(role))
        return [source for source in sources if source.text]

    def _break(self, sources: list[Source], bounds: list[Source | None], shift: Json) -> Json:
        length, opens, closes = None, None, None
        for source in sources:
            both = _LENGTH_AND_WINDOW.fullmatch(source.text)
            if both and written_amounts(both[1]):
                length = self.length(source.with_text(both[1]), shift)
                opens, closes = self.within(source.with_text(both[2]), shift)
            elif _is_length(source.text):
                length = self.length(source, shift)
            else:
                opens, closes = self.within(source, shift)
        opens = self.within(bounds[0], shift)[0] if bounds[0] else opens
        closes = self.within(bounds[1], shift)[0] if bounds[1] else closes
        source = next(source for source in (*sources, *bounds) if source)
        if length is None:
            if opens is None or closes is None or closes <= opens:
                raise source.fault(
                    "How long is the break? Write it as 12:00-12:30, or as 30 min 12:00-13:30."
                )
            length = closes - opens
        if closes not in (None, opens) and not (bounds[1] and bounds[1].column.heading.end == "start_by"):
            closes -= length
        if opens is None and closes is None:
            opens, closes = self._middle(shift, source)
        if opens is not None and closes is not None and closes < opens:
            raise source.fault("The break is longer than the time for it.")
        duration = self._in_unit(length.total_seconds(), source) if _is_on_the_clock(shift) else length
        pause = {"duration": duration, "from": opens, "start_by": opens if closes is None else closes}
        return {name: value for name, value in pause.items() if value is not None}

    def _in_unit(self, seconds: float, source: Source) -> float:
        if not self.calendar.unit:
            raise ask("time_unit", f"{source}: This needs the unit of the durations.")
        return converted(seconds, 1 / SECONDS_PER[self.calendar.unit])

    def _middle(self, shift: Json, source: Source) -> tuple[Moment, Moment]:
        if not {"from", "until"} <= shift.keys():
            raise source.fault("When is the break? Write it as 30 min 12:00-13:30.")
        self.found.report.warn(
            f"{source.table.name}: A break without a time starts in the middle third of its shift."
        )
        third = (shift["until"] - shift["from"]) / 3
        if isinstance(third, timedelta):
            third -= third % timedelta(minutes=1)
        return shift["from"] + third, shift["until"] - third


def _is_on_the_clock(shift: Json) -> bool:
    return isinstance(shift.get("from", shift.get("until")), datetime)


def _is_length(text: str) -> bool:
    """As 30 and 0:45 are, and 12:00 is not."""
    return is_time(text) and not re.match(r"([6-9]|\d\d):", text.removeprefix("0"))


def _parts(text: str) -> list[str]:
    """Of "10:00-10:15; 12:00-12:30". The semicolon in "30 min; 12-13" only parts a length from its time."""
    parts = text.split(";")
    return [text] if any(_is_length(part.strip()) for part in parts) else list(filter(str.strip, parts))
