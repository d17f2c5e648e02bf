"""The crews' hours, overtime and days off, as the shifts of an instance."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import zip_longest
from typing import Any

from openshop.imports.crews.breaks import Breaks
from openshop.imports.crews.columns import is_dated, says_available, says_off, weekday_of
from openshop.imports.crews.crew_table import Crew, CrewTable
from openshop.imports.tables.calendar import Calendar, Moment
from openshop.imports.tables.clock_times import Span
from openshop.imports.tables.headings import key_of, means
from openshop.imports.tables.numbers import is_number
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import Column, Row
from openshop.imports.tables.values import flag_in
from openshop.model import limits
from openshop.model.errors import quote

Json = dict[str, Any]
_HOURS = ("shift", "from", "until")
_LONGEST_OVERTIME = 12  # in hours: a larger number is an hour of the day


class Shifts:
    """Their times stay moments here."""

    def __init__(self, crews: CrewTable, calendar: Calendar, job_days: Sequence[date]) -> None:
        """Hours without a date hold on each of the `job_days`."""
        self.found, self.calendar, self._job_days = crews.found, calendar, job_days
        self._breaks = Breaks(crews.found, calendar)
        # In a roster with columns for each day, those of one day go together.
        self._by_day: dict[object, list[Column]] = {}
        for column in self.found.having(*_HOURS):
            day = weekday_of(column) if not is_dated(column) else tuple(self._days_of(column))
            self._by_day.setdefault(day, []).append(column)

    def of(self, crew: Crew) -> list[Json] | None:
        """None where the table gives it no hours, and empty where it is off."""
        rows = [self._in_row(row) for row in crew.rows]
        if all(shifts is None for shifts in rows):
            return None
        shifts: list[Json] = []
        for shift in (shift for own in rows for shift in own or ()):
            if shift not in shifts:  # a crew may have a row for each skill
                shifts.append(shift)
            limits.enforce(
                len(shifts), limits.SHIFTS, f"shifts of {quote(crew.name)}", self.found.table.pointer
            )
        if len({type(end) in (int, float) for shift in shifts for end in _ends(shift)}) > 1:
            detail = "Some of these shifts are in plain numbers, and others in clock times. Write all alike."
            raise self.found.table.fault(crew.rows[0], None, detail)
        return sorted(shifts, key=lambda shift: _ends(shift)[0])

    def _sources(self, row: Row, columns: list[Column]) -> list[Source]:
        return [Source(self.found.table, row, column) for column in columns]

    def _filled(self, row: Row, role: str) -> list[Source]:
        return [source for source in self._sources(row, self.found.having(role)) if source.text]

    def _in_row(self, row: Row) -> list[Json] | None:
        marks = self._sources(row, self.found.having("available"))
        daily = [mark for mark in marks if is_dated(mark.column) or weekday_of(mark.column) is not None]
        if any(self._is_off(mark) for mark in marks if mark not in daily):
            return []
        dated = daily + self._filled(row, "date")
        if dated + self._filled(row, "days_off") and not self._by_day:
            raise (dated + self._filled(row, "days_off"))[0].misread("A date needs the hours of its shift.")
        shifts, has_hours = [], False
        for key, columns in self._by_day.items():
            if hours := list(self._hours(self._sources(row, columns))):
                has_hours = True
                for day in self._days(row, daily, None if key is None else columns[0], hours):
                    shifts += self._on(day, row, hours)
        is_rostered = dated or self._by_day.keys() - {None} or self.found.one("date")
        says_so = any(says_off(source.text) for role in _HOURS for source in self._filled(row, role))
        if has_hours or is_rostered or says_so:
            return [shift for shift in shifts if not self._is_on_a_day_off(row, shift)]
        for role in ("break", "overtime_from", "max_overtime", "days_off"):
            for source in self._filled(row, role):
                raise source.misread("This needs the hours of its shift.")
        return None

    def _is_off(self, mark: Source) -> bool:
        """A blank is the opposite of what the other rows say."""
        if not mark.text:
            return self.found.values[mark.column].share(flag_in) == 1
        if says_off(mark.text) or flag_in(mark.text) is not None:
            return not flag_in(mark.text)
        if not says_available(mark.text):
            self.found.doubt(
                [mark.column], f"read so that {quote(mark.text)} is off", "If it is not, write yes."
            )
        return not says_available(mark.text)

    def _is_on_a_day_off(self, row: Row, shift: Json) -> bool:
        for source in self._filled(row, "days_off"):
            if not isinstance(begins := _ends(shift)[0], datetime):
                raise source.misread("A day off needs shifts in clock times.")
            day = begins.astimezone(self.calendar.zone).date()
            if day in self.calendar.days(source, [day]):
                return True
        return False

    def _hours(self, sources: list[Source]) -> Iterator[tuple[Span, Source]]:
        def having(role: str) -> list[Source]:
            return [source for source in sources if self.found.roles[source.column] == role]

        def is_worked(source: Source | None) -> bool:
            return bool(source and source.text and not says_off(source.text))

        hours = [
            (span, source)
            for source in filter(is_worked, having("shift"))
            for span in self.calendar.spans(source)
        ]
        for pair in zip_longest(having("from"), having("until")):
            if filled := list(filter(is_worked, pair)):
                marks = [self.calendar.mark(source) if source in filled else None for source in pair]
                hours.append((Span(*marks), filled[0]))
        for span, source in hours:
            if span.first == span.last and span.first and span.first.seconds is not None:
                raise source.misread(
                    f"Expected a shift such as 08:00-16:30, or off, not {quote(source.text)}."
                )
            yield span, source

    def _days(
        self, row: Row, marks: list[Source], column: Column | None, hours: list[tuple[Span, Source]]
    ) -> Sequence[date | None]:
        """Those that the row's dates, its `marks` for each day and its `column`'s heading agree on."""
        named = [set(self.calendar.days(source, self._job_days)) for source in self._filled(row, "date")]
        if column:
            named.append(set(self._days_of(column)))
        if marks:
            named.append(
                {
                    day
                    for mark in marks
                    if mark.text and not self._is_off(mark)
                    for day in self._days_of(mark.column)
                }
            )
        if named:
            return sorted(set.intersection(*named))
        if any(mark and (mark.own_day or mark.elapsed is not None) for span, _ in hours for mark in span):
            return [None]
        if self._job_days[1:]:
            self.calendar.warn_once(
                "undated",
                f"{self.found.table.name}: Hours without a date were taken to hold on each of the "
                f"{len(self._job_days)} days from {self._job_days[0]} to {self._job_days[-1]} that the jobs "
                "name.",
            )
        return self._job_days or [None]

    def _days_of(self, column: Column) -> list[date]:
        """Those that its heading names."""
        heading = Source(self.found.table, self.found.table.header, column)
        if is_dated(column):
            words = [
                word for word in column.heading.text.split() if not means(key_of(word), *_HOURS, "duration")
            ]
            return self.calendar.days(heading.with_text(" ".join(words)))
        if (weekday := weekday_of(column)) is None:
            return []
        return [
            day for day in self._job_days or self.calendar.first_week(heading) if day.weekday() == weekday
        ]

    def _on(self, day: date | None, row: Row, hours: list[tuple[Span, Source]]) -> list[Json]:
        shifts: list[Json] = []
        for span, source in hours:
            ends = zip(("from", "until"), self.calendar.ends(span, day, source), strict=True)
            shifts.append({name: end for name, end in ends if end is not None})
        whole_day = {
            name: shift[name] for name, shift in (("from", shifts[0]), ("until", shifts[-1])) if name in shift
        }
        for pause in self._breaks.of(row, whole_day):
            within = [shift for shift in shifts if shift.get("from", pause["start_by"]) <= pause["start_by"]]
            (within or shifts)[-1].setdefault("breaks", []).append(pause)
        self._add_overtime(row, whole_day, shifts[-1])
        return shifts

    def _add_overtime(self, row: Row, day: Json, shift: Json) -> None:
        """`overtime_from` lies within the hours, and `max_overtime` goes beyond them."""
        for source in self._filled(row, "overtime_from"):
            shift["overtime_from"] = self._moment(source, day, "from")
        for source in self._filled(row, "max_overtime"):
            latest = self._moment(source, day, "until")
            if "until" in shift:
                shift.setdefault("overtime_from", shift["until"])
            shift["until"] = latest
        if "until" in shift and shift.get("overtime_from", shift["until"]) >= shift["until"]:
            shift.pop("overtime_from", None)

    def _moment(self, source: Source, day: Json, base: str) -> Moment:
        """A time of day, or a length that counts from the `base` of the day."""
        cell = source.row.at(source.column.position)
        is_length = source.column.unit or not self.found.values[source.column].times_of_day
        if is_number(cell) and not source.column.unit:
            is_length = self.found.values[source.column].typical <= _LONGEST_OVERTIME
            source = source.with_text(f"{source.text} h") if is_length else source
            self.found.doubt(
                [source.column],
                "read as hours" if is_length else "read as times",
                "If that is wrong, put the unit in its heading.",
            )
        if not is_length:
            return self._breaks.within(source, {"from": _ends(day)[0]})[0]
        if base not in day:
            raise source.misread(
                f"This counts from the shift's {'start' if base == 'from' else 'end'}, which is missing."
            )
        return day[base] + self._breaks.length(source, day)


def _ends(shift: Json) -> list[Moment]:
    return [shift[name] for name in ("from", "until") if name in shift]
