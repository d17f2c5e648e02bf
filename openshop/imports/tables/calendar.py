"""Turns the clock times in tables into moments, by the options' date and time zone."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

from openshop.imports.options import ask, ask_all
from openshop.imports.roles import DROPOFF, WINDOW_ROLES
from openshop.imports.tables.clock_times import (
    DAY,
    AmbiguousDate,
    Mark,
    Span,
    date_order_in,
    read_spans,
    weekdays_in,
)
from openshop.imports.tables.numbers import converted
from openshop.imports.tables.plain_times import counts_in, find_countings
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import text_of
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

Moment = Any  # a datetime in UTC, or a number where times count from the plan's start
FAR_DAYS = 120
_EARLY = 5 * 3600
_TIME_ROLES = (
    *(*WINDOW_ROLES, *(DROPOFF + role for role in WINDOW_ROLES), "work_start", "work_end", "due"),
    *("shift", "break_from", "break_by"),
)
_DATED_MIDNIGHT = re.compile(r"(?<=\d)[ T]00:00:00$")


class Calendar:
    """Its moments are in UTC, where they compare and subtract rightly across a change of the clocks."""

    def __init__(self, tables: Sequence[Roles], unit: str | None) -> None:
        self.report, self.options, self.unit = tables[0].report, tables[0].options, unit
        timed = {found: found.having(*_TIME_ROLES) for found in tables}
        # One cell may show how all dates are written.
        texts = (
            text_of(row.at(column.position))
            for found, columns in timed.items()
            for column in (*columns, *found.having("date"))
            for row in (found.table.header, *found.rows)
        )
        self.date_order = self.options.date_order or date_order_in(texts)
        given = self.options.date
        self.first_day = given.date() if isinstance(given, datetime) else given
        self.zone: tzinfo | None = self.options.time_zone or getattr(given, "tzinfo", None)
        self._countings = find_countings(timed, unit)
        # Programs write midnight beside a date without a time. Among other times, it is midnight indeed.
        self._with_true_midnights = {
            found.table
            for found, columns in timed.items()
            if any(found.values[column].dates and not found.values[column].only_days for column in columns)
        }
        self._spans: dict[str, list[Span]] = {}
        self._moments: dict[tuple[object, ...], datetime] = {}
        self._texts: dict[datetime, str] = {}
        self._warned: set[str] = set()

    @property
    def earliest(self) -> datetime | None:
        """Of the moments that were read so far."""
        return min(self._moments.values(), default=None)

    def spans(self, source: Source) -> list[Span]:
        if not (text := source.text):
            return []
        if source.table in self._countings and (counts := counts_in(text)):
            return [Span(self._counted(first, source), self._counted(last, source)) for first, last in counts]
        if source.table not in self._with_true_midnights:
            text = _DATED_MIDNIGHT.sub("", text)
        return self._clock_spans(text, source)

    def mark(self, source: Source) -> Mark | None:
        spans = self.spans(source)
        if spans[1:] or (spans and None not in spans[0] and spans[0].first != spans[0].last):
            raise source.misread(f"Expected one time, not {quote(source.text)}.")
        return spans[0].first or spans[0].last if spans else None

    def days(self, source: Source, among: Sequence[date] = ()) -> list[date]:
        """Of a list or a range of dates. Weekdays are looked for `among` these, or in the first week."""
        if weekdays := weekdays_in(source.text):
            return [day for day in among or self.first_week(source) if day.weekday() in weekdays]
        days: list[date] = []
        for span in self._clock_spans(source.text, source):
            first, last = (mark and mark.own_day for mark in span)
            if not (first and last and 0 <= (last - first).days < FAR_DAYS):
                raise source.misread(f"Expected a date or a range of dates, not {quote(source.text)}.")
            days += (first + timedelta(k) for k in range((last - first).days + 1))
        return days

    def first_week(self, source: Source) -> list[date]:
        if not self.first_day:
            raise ask("date", f"{source} goes by weekdays. On which day does the plan begin?")
        return [self.first_day + timedelta(k) for k in range(7)]

    def ends(self, span: Span, day: date | None, source: Source) -> tuple[Moment, Moment]:
        """A date alone is the whole day. An end before the start is on the next day. An open end is None."""
        first, last = span
        if len({mark.elapsed is None for mark in span if mark}) > 1:
            raise source.fault("One end is a plain number, and the other a clock time. Write both alike.")
        day = (first and first.day) or (last and last.day) or day
        opens: Moment = first and self.moment(first, day, source)
        closes: Moment = last and self.moment(last, day, source, whole_day=True)
        if first and last and closes < opens and last.seconds is not None and not last.day:
            closes = self.moment(last._replace(seconds=last.seconds + DAY), day, source)
        if first and last and closes < opens:
            raise source.misread("This ends before it begins.")
        if first and first.casual and 0 < (first.seconds or 0) < _EARLY:
            self.warn_once(
                "early", f"{source}: {quote(source.text)} was read as in the night, not the afternoon."
            )
        return opens, closes

    def moment(self, mark: Mark, day: date | None, source: Source, whole_day: bool = False) -> Moment:
        if mark.elapsed is not None:
            return mark.elapsed
        day, seconds = (
            mark.day or day or self.first_day,
            DAY * whole_day if mark.seconds is None else mark.seconds,
        )
        key = (mark.moment,) if mark.moment else (day, seconds)
        if key not in self._moments:
            self._moments[key] = self._new_moment(mark, day, seconds, source)
        return self._moments[key]

    def written(self, moment: Moment) -> str | float:
        """As an instance has it."""
        if not isinstance(moment, datetime):
            return converted(moment, 1)
        if moment not in self._texts:
            self._texts[moment] = moment.astimezone(self.zone or UTC).isoformat()
        return self._texts[moment]

    def warn_once(self, kind: str, sentence: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            self.report.warn(sentence)

    def _clock_spans(self, text: str, source: Source) -> list[Span]:
        try:
            if text not in self._spans:
                self._spans[text] = read_spans(text, self.date_order)
        except AmbiguousDate:
            raise ask(
                "date_order", f"{source}: {quote(text)} could have the day or the month first."
            ) from None
        except ValueError:
            expected = "times such as 09:00, 9-12 or 2027-03-01 09:00"
            raise source.misread(f"Expected {expected}, not {quote(text)}.") from None
        return self._spans[text]

    def _counted(self, number: float, source: Source) -> Mark:
        counting = self._countings[source.table]
        unit = source.column.unit if source.column.unit in SECONDS_PER else counting.unit
        if not self.unit and (unit or counting.since_midnight):
            raise ask("time_unit", f"{source}: {quote(source.text)} needs the unit of the durations.")
        if not counting.since_midnight:
            factor = SECONDS_PER[unit] / SECONDS_PER[self.unit] if unit and self.unit else 1
            return Mark(elapsed=converted(number, factor))
        if (seconds := round(number * SECONDS_PER[str(unit)])) > FAR_DAYS * DAY:
            raise source.misread(f"{quote(source.text)} {unit} after midnight is months away.")
        return Mark(seconds=seconds)

    def _new_moment(self, mark: Mark, day: date | None, seconds: int, source: Source) -> datetime:
        if not (mark.moment or (day and self.zone)):
            reason = f"{source} has clock times."
            questions = [] if day else [ask("date", f"{reason} For which day?")]
            if not self.zone:
                questions.append(ask("time_zone", f"{reason} In which zone, such as Europe/Berlin?"))
            raise ask_all(questions)
        if not 1900 <= (mark.moment or day or date.min).year < 9000:
            raise source.misread(f"{quote(source.text)} is not in this age.")
        local = mark.moment or datetime.combine(day or date.min, time(), self.zone) + timedelta(
            seconds=seconds
        )
        moment = local.astimezone(UTC)
        if mark.seconds is not None and local.utcoffset() != local.replace(fold=1).utcoffset():
            if moment.astimezone(self.zone).hour != local.hour:
                raise source.fault(
                    f"There is no {local:%H:%M} on {local:%Y-%m-%d}: the clocks skip that hour."
                )
            self.warn_once(
                "twice", f"{source}: {local:%H:%M} comes twice on {local:%Y-%m-%d}. The first was taken."
            )
        if self.first_day and not -1 <= (local.date() - self.first_day).days <= FAR_DAYS:
            self.warn_once(
                "far", f"{source}: {local:%Y-%m-%d} is far from the plan's date. Did 9-12 become a date?"
            )
        return moment
