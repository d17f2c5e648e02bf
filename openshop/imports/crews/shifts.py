"""The crews' hours and breaks, as the shifts of an instance."""

import re
from datetime import date, datetime, timedelta
from typing import Any

from openshop.imports.crews.crew_table import Crew, CrewTable
from openshop.imports.options import ask
from openshop.imports.tables.calendar import Calendar, Source
from openshop.imports.tables.clock_times import Span
from openshop.imports.tables.numbers import Numbers, converted, is_number, is_time, written_amounts
from openshop.imports.tables.table import Row
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

Json = dict[str, Any]
_LENGTH_AND_WINDOW = re.compile(r"(\d+\s*[^\W\d]+\.?)[\s,;(]+(\d.*?)\)?")


class Shifts:
    """Times stay moments in UTC here."""

    def __init__(self, crews: CrewTable, calendar: Calendar, time_unit: str | None) -> None:
        self.crews, self.calendar, self._unit = crews, calendar, time_unit
        self.numbers = Numbers(crews.table, (), calendar.options, "seconds", "time_unit")

    def of(self, crew: Crew) -> list[Json]:
        """Empty where the table gives it no hours."""
        shifts = [shift for row in crew.rows for shift in self._in_row(row)]
        return sorted(shifts, key=lambda shift: shift["from"].timestamp() if "from" in shift else 0)

    def _sources(self, row: Row, role: str) -> list[Source]:
        sources = (Source(self.crews.table, row, column) for column in self.crews.columns(role))
        return [source for source in sources if source.text]

    def _in_row(self, row: Row) -> list[Json]:
        calendar, dated = self.calendar, self._sources(row, "date")
        hours = [(span, source) for source in self._sources(row, "shift") for span in calendar.spans(source)]
        first, last = self._sources(row, "from"), self._sources(row, "until")
        if first or last:
            marks = [calendar.mark(own[0]) if own else None for own in (first, last)]
            hours.append((Span(*marks), (first + last)[0]))
        for span, source in hours:
            if span.first == span.last and span.first and span.first.seconds is not None:
                raise source.fault(f"Expected a shift such as 08:00-16:30, not {quote(source.text)}.")
        if not hours and (dated or self._sources(row, "break")):
            raise (dated + self._sources(row, "break"))[0].fault(
                "A date or a break needs the hours of its shift."
            )
        days: list[date | None] = [day for source in dated for day in calendar.days(source)]
        shifts = []
        for day in days or [None]:
            own = [
                {
                    name: end
                    for name, end in zip(("from", "until"), calendar.ends(span, day, source), strict=True)
                    if end
                }
                for span, source in hours
            ]
            if own and (pause := self._break(row, own[0])):
                within = [shift for shift in own if shift.get("from", pause["start_by"]) <= pause["start_by"]]
                (within or own)[-1]["breaks"] = [pause]  # type: ignore[assignment]
            shifts += own
        return shifts

    def _break(self, row: Row, shift: Json) -> Json | None:
        sources = self._sources(row, "break")
        bounds = [
            own[0] if (own := self._sources(row, role)) else None for role in ("break_from", "break_by")
        ]
        if not (sources or any(bounds)):
            return None
        length, opens, closes = None, None, None
        for source in sources:
            both = _LENGTH_AND_WINDOW.fullmatch(source.text)
            if both and written_amounts(both[1]):
                length = self._length(_with_text(source, both[1]))
                opens, closes = self._within(_with_text(source, both[2]), shift)
            elif is_time(source.text) and not re.match(r"([6-9]|\d\d):", source.text.removeprefix("0")):
                length = self._length(source)
            else:
                opens, closes = self._within(source, shift)
        opens = self._within(bounds[0], shift)[0] if bounds[0] else opens
        closes = self._within(bounds[1], shift)[0] if bounds[1] else closes
        source = next(source for source in (*sources, *bounds) if source)
        if length is None:
            if not (opens and closes and closes > opens):
                raise source.fault(
                    "How long is the break? Write it as 12:00-12:30, or as 30 min 12:00-13:30."
                )
            length = closes - opens
        if closes and closes != opens and not (bounds[1] and bounds[1].column.heading.has("start_by")):
            closes -= length
        if not (opens or closes):
            opens, closes = self._middle(shift, source)
        if opens and closes and closes < opens:
            raise source.fault("The break is longer than the time for it.")
        if not self._unit:
            raise ask("time_unit", f"{source}: A break needs the unit of the durations.")
        pause = {
            "duration": converted(length.total_seconds(), 1 / SECONDS_PER[self._unit]),
            "from": opens,
            "start_by": closes or opens,
        }
        return {name: value for name, value in pause.items() if value is not None}

    def _length(self, source: Source) -> timedelta:
        cell = source.row.at(source.column.position)
        if is_number(cell) and not (source.column.unit or hasattr(cell, "unit")):
            raise source.fault(f"Say what {quote(source.text)} is in, as in 30 min.")
        column = source.column._replace(heading=source.column.heading._replace(clock="h:mm"))
        seconds = self.numbers.time(source.row, column) or 0
        if seconds > 86_400:
            raise source.fault(f"{quote(source.text)} is longer than a day.")
        return timedelta(seconds=seconds)

    def _within(self, source: Source, shift: Json) -> tuple[datetime | None, datetime | None]:
        """On the shift's day or, in a night shift, on the next."""
        spans, calendar, opens = self.calendar.spans(source), self.calendar, shift.get("from")
        if spans[1:]:
            raise source.fault(f"Expected one break, not {quote(source.text)}.")
        day = (opens or shift["until"]).astimezone(calendar.zone).date()
        ends = calendar.ends(spans[0], day, source)
        if opens and (ends[1] or ends[0]) < opens:
            ends = calendar.ends(spans[0], day + timedelta(1), source)
        if "until" in shift and (ends[0] or ends[1]) > shift["until"]:
            raise source.fault(f"{quote(source.text)} is outside the shift.")
        return ends

    def _middle(self, shift: Json, source: Source) -> tuple[datetime, datetime]:
        if not {"from", "until"} <= shift.keys():
            raise source.fault("When is the break? Write it as 30 min 12:00-13:30.")
        self.calendar.report.warn(
            f"{source.table.name}: A break without a time starts in the middle third of its shift."
        )
        third = timedelta(minutes=(shift["until"] - shift["from"]).total_seconds() // 180)
        return shift["from"] + third, shift["until"] - third


def _with_text(source: Source, text: str) -> Source:
    return source._replace(row=source.row._replace(cells=[text] * (source.column.position + 1)))
