"""Turns the clock times in tables into moments, by the options' date and time zone."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from openshop.imports.options import ask
from openshop.imports.tables.clock_times import DAY, AmbiguousDate, Mark, Span, date_order_in, read_spans
from openshop.imports.tables.numbers import is_blank
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Row, Table, text_of
from openshop.model.errors import InvalidInput, quote

_FAR_DAYS = 120
_EARLY = 5 * 3600


class Source(NamedTuple):
    table: Table
    row: Row
    column: Column

    @property
    def text(self) -> str:
        cell = self.row.at(self.column.position)
        return "" if is_blank(cell) else text_of(cell)

    def fault(self, detail: str) -> InvalidInput:
        return self.table.fault(self.row, self.column, detail)

    def __str__(self) -> str:
        return self.table.place(self.row, self.column)


class Calendar:
    """Its moments are in UTC, where they compare and subtract rightly across a change of the clocks."""

    def __init__(self, report: Report, texts: Iterable[str]) -> None:
        """`texts` are all cells with times, of which one may show how dates are written."""
        self.report, self.options = report, report.options
        self.date_order = self.options.date_order or date_order_in(iter(texts))
        given = self.options.date
        self.first_day = given.date() if isinstance(given, datetime) else given
        self.zone: tzinfo | None = self.options.time_zone or getattr(given, "tzinfo", None)
        self.moments: list[datetime] = []
        self._warned: set[str] = set()

    def spans(self, source: Source) -> list[Span]:
        if not source.text:
            return []
        try:
            # A workbook's date comes with its midnight.
            return read_spans(source.text.removesuffix(" 00:00:00"), self.date_order)
        except AmbiguousDate:
            raise ask(
                "date_order", f"{source}: {quote(source.text)} could have the day or the month first."
            ) from None
        except ValueError:
            expected = "times such as 09:00, 9-12 or 2027-03-01 09:00"
            raise source.fault(f"Expected {expected}, not {quote(source.text)}.") from None

    def mark(self, source: Source) -> Mark | None:
        spans = self.spans(source)
        if spans[1:] or (spans and None not in spans[0] and spans[0].first != spans[0].last):
            raise source.fault(f"Expected one time, not {quote(source.text)}.")
        return spans[0].first or spans[0].last if spans else None

    def days(self, source: Source) -> list[date]:
        """Of a list or a range of dates."""
        days: list[date] = []
        for first, last in self.spans(source):
            if not (
                first and last and first.day and last.day and 0 <= (last.day - first.day).days < _FAR_DAYS
            ):
                raise source.fault(f"Expected a date or a range of dates, not {quote(source.text)}.")
            days += (first.day + timedelta(k) for k in range((last.day - first.day).days + 1))
        return days

    def ends(self, span: Span, day: date | None, source: Source) -> tuple[datetime | None, datetime | None]:
        """A date alone is the whole day. An end before the start is on the next day."""
        first, last = span
        day = (first and first.day) or (last and last.day) or day
        opens = first and self.moment(first, day, source)
        closes = last and self.moment(last, day, source, whole_day=True)
        if opens and closes and last and closes < opens and not (last.day or last.moment):
            closes = self.moment(last._replace(seconds=(last.seconds or 0) + DAY), day, source)
        if first and first.casual and 0 < (first.seconds or 0) < _EARLY:
            self._warn(
                "early", f"{source}: {quote(source.text)} was read as in the night, not the afternoon."
            )
        return opens, closes

    def moment(self, mark: Mark, day: date | None, source: Source, whole_day: bool = False) -> datetime:
        day = mark.day or day or self.first_day
        if not (mark.moment or (day and self.zone)):
            reason = f"{source} has clock times."
            questions = [ask("date", f"{reason} For which day?")] * (not day)
            questions += [ask("time_zone", f"{reason} In which zone, such as Europe/Berlin?")] * (
                not self.zone
            )
            raise InvalidInput(*(question.errors[0] for question in questions))
        if not 1900 <= (mark.moment or day or date.min).year < 9000:
            raise source.fault(f"{quote(source.text)} is not in this age.")
        seconds = DAY * whole_day if mark.seconds is None else mark.seconds
        local = mark.moment or datetime.combine(day or date.min, time(), self.zone) + timedelta(
            seconds=seconds
        )
        moment = local.astimezone(UTC)
        if mark.seconds is not None and local.utcoffset() != local.replace(fold=1).utcoffset():
            if moment.astimezone(self.zone).hour != local.hour:
                raise source.fault(
                    f"There is no {local:%H:%M} on {local:%Y-%m-%d}: the clocks skip that hour."
                )
            self._warn(
                "twice", f"{source}: {local:%H:%M} comes twice on {local:%Y-%m-%d}. The first was taken."
            )
        if self.first_day and not -1 <= (local.date() - self.first_day).days <= _FAR_DAYS:
            self._warn(
                "far", f"{source}: {local:%Y-%m-%d} is far from the plan's date. Did 9-12 become a date?"
            )
        self.moments.append(moment)
        return moment

    def written(self, moment: datetime) -> str:
        return moment.astimezone(self.zone or UTC).isoformat()

    def _warn(self, kind: str, sentence: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            self.report.warn(sentence)
