"""When each job may be done: its dates, windows and due time."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import zip_longest
from typing import Any

from openshop.imports.jobs.entries import Entry
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.roles import DROPOFF, WINDOW_ROLES
from openshop.imports.tables.calendar import FAR_DAYS, Calendar, Moment
from openshop.imports.tables.clock_times import Mark, Span
from openshop.imports.tables.numbers import converted
from openshop.imports.tables.source import Source
from openshop.model import limits
from openshop.model.instance import SECONDS_PER

Json = dict[str, Any]
Ends = tuple[Moment, Moment]  # None for an open end
TIME_ROLES = (
    "date",
    "due",
    "work_start",
    "work_end",
    *WINDOW_ROLES,
    *(DROPOFF + role for role in WINDOW_ROLES),
)


class Windows:
    def __init__(self, jobs: JobTable, calendar: Calendar) -> None:
        self.jobs, self.calendar = jobs, calendar
        self.earliest_opening: datetime | None = None  # of a window that names its hour
        self._columns = jobs.found.having(*TIME_ROLES)
        self._hours: dict[date, Ends] = {}  # from the first shift that opens on a day to the end of the last
        self._known: dict[tuple[object, ...], Json] = {}

    def job_days(self) -> list[date]:
        """The days that the jobs name, from the plan's first. Empty where they name none."""
        days: set[date] = set()
        for entry in {self._key(entry): entry for entry in self.jobs.jobs if self._columns}.values():
            days.update(self._days(entry))
            for (first, last), *_ in self._spans(entry):
                if named := [mark.own_day for mark in (first, last) if mark and mark.own_day]:
                    length = min((named[-1] - named[0]).days, FAR_DAYS)
                    days.update(named[0] + timedelta(k) for k in range(length + 1) if named[0].year < 9000)
        if not days:
            return []
        start = self.calendar.first_day or min(days)
        return sorted({start} | {day for day in days if 0 <= (day - start).days < FAR_DAYS})

    def follow(self, shifts: Sequence[Json]) -> None:
        """A window without a date holds on each day on which one of these opens."""
        for shift in (shift for shift in shifts if isinstance(shift.get("from"), datetime)):
            day = shift["from"].astimezone(self.calendar.zone).date()
            ends = [*self._hours.get(day, ()), *(shift[end] for end in ("from", "until") if end in shift)]
            self._hours[day] = min(ends), max(ends)
        self._hours = dict(sorted(self._hours.items()))

    def of(self, entry: Entry) -> Json:
        """Jobs with the same times share one list of windows, since a roster of weeks repeats each daily."""
        if not self._columns:
            return {}
        if (key := self._key(entry)) not in self._known:
            self._known[key] = self._rules(entry)
        return self._known[key]

    def booked_length(self, entry: Entry) -> float:
        """From `work_start` to `work_end`."""
        span, source, _ = self._booked(entry)[0]
        opens, closes = self.calendar.ends(span, next(iter(self._days(entry) or self._hours), None), source)
        if opens is None or closes is None:
            raise source.misread("The work needs both its start and its end.")
        if not isinstance(opens, datetime):
            return converted(closes - opens, 1)
        return converted((closes - opens).total_seconds(), 1 / SECONDS_PER[str(self.jobs.time_unit)])

    def _key(self, entry: Entry) -> tuple[object, ...]:
        return entry.side, *(row.at(column.position) for row in entry.rows for column in self._columns)

    def _days(self, entry: Entry) -> list[date]:
        return [day for source in self.jobs.filled(entry, "date") for day in self.calendar.days(source)]

    def _rules(self, entry: Entry) -> Json:
        days, spans, rules = self._days(entry), self._spans(entry), dict[str, Any]()
        if days and not spans:
            spans = [(Span(Mark(), Mark()), self.jobs.filled(entry, "date")[0], "end_by")]
        windows = [
            window for span, source, name in spans for window in self._windows(span, source, name, days)
        ]
        if windows:
            what = f"windows in {self.jobs.table.place(entry.row)}, over all of its days"
            limits.enforce(
                len(windows), limits.WINDOWS, what, f"{self.jobs.table.pointer}/rows/{entry.row.number}"
            )
            rules["windows"] = windows
        for source in self.jobs.filled(entry, "due"):
            mark, day = self.calendar.mark(source), next(iter(days or self._hours), None)
            is_daily = mark and mark.seconds is not None and not mark.own_day
            ends = (
                self._on(Span(None, mark), day, source)
                if is_daily
                else [self.calendar.ends(Span(None, mark), day, source)]
            )
            rules["due"] = self.calendar.written(ends[0][1])
        return rules

    def _booked(self, entry: Entry) -> list[tuple[Span, Source, str]]:
        firsts, lasts = (self.jobs.filled(entry, role) for role in ("work_start", "work_end"))
        if firsts and lasts:
            return [(Span(self.calendar.mark(firsts[0]), self.calendar.mark(lasts[0])), firsts[0], "end_by")]
        spans = [(span, source, "end_by") for source in firsts for span in self.calendar.spans(source)]
        if spans[1:] or any(span.first == span.last for span, *_ in spans):
            raise firsts[0].misread("The work needs one start and one end.")
        return spans

    def _spans(self, entry: Entry) -> list[tuple[Span, Source, str]]:
        """Each with its cell, and with what its end limits: `end_by` or `start_by`."""
        jobs, calendar = self.jobs, self.calendar
        spans = [
            (span, source, "end_by")
            for source in jobs.filled(entry, "window")
            for span in calendar.spans(source)
        ]
        firsts = jobs.sources(entry, "from")
        lasts = [(source, "end_by") for source in jobs.sources(entry, "until")]
        lasts += ((source, "start_by") for source in jobs.sources(entry, "start_by"))
        lasts.sort(key=lambda pair: pair[0].column.position)
        if len(firsts) <= 1 < len(lasts):  # both limits of one window
            lasts = [pair for pair in lasts if pair[0].text] or lasts[:1]
            if lasts[1:]:
                raise lasts[1][0].misread("Give a window a latest start or a latest end, not both.")
        for first, closing in zip_longest(firsts, lasts):
            last, name = closing or (None, "end_by")
            if filled := [source for source in (first, last) if source and source.text]:
                spans.append(
                    (Span(*(calendar.mark(one) if one else None for one in (first, last))), filled[0], name)
                )
        return spans + self._booked(entry)

    def _windows(self, span: Span, source: Source, name: str, days: list[date]) -> Iterator[Json]:
        if any(mark and mark.elapsed is not None for mark in span) and days:
            cure = "Give the option plain_times as since_midnight."
            raise source.fault(f"This counts from the plan's start, but the job has a date. {cure}")
        if any(mark and (mark.own_day or mark.elapsed is not None) for mark in span):
            found = [self.calendar.ends(span, None, source)]
        elif days or len(self._hours) > 1:
            found = [ends for day in days or self._hours for ends in self._closed(span, day, source)]
        else:
            found = self._on(span, next(iter(self._hours), None), source)
        if span.first and isinstance(opens := found[0][0], datetime) and span.first != Mark(span.first.day):
            self.earliest_opening = min(self.earliest_opening or opens, opens)
        for opens, closes in dict.fromkeys(found):
            ends = {"from": opens, "start_by" if opens == closes else name: closes}
            yield {end: self.calendar.written(moment) for end, moment in ends.items() if moment is not None}

    def _closed(self, span: Span, day: date, source: Source) -> list[Ends]:
        """Among several days, an open end reaches only as far as its day, or as its night shift."""
        found = self._on(span, day, source)
        if span.first and span.last:
            return found
        begins, ends = self.calendar.ends(Span(Mark(), Mark()), day, source)
        if self._is_overnight(day, source):
            begins, ends = self._hours[day]
        return [(opens or min(begins, closes), closes or max(ends, opens)) for opens, closes in found]

    def _is_overnight(self, day: date | None, source: Source) -> bool:
        return day in self._hours and self._hours[day][1] > self.calendar.moment(
            Mark(), day, source, whole_day=True
        )

    def _on(self, span: Span, day: date | None, source: Source) -> list[Ends]:
        """In a night shift, the small hours are those of the next day."""
        today = self.calendar.ends(span, day, source)
        if not (day and self._is_overnight(day, source)):
            return [today]
        begins, ends = self._hours[day]
        tomorrow = self.calendar.ends(span, day + timedelta(1), source)
        if span == Span(Mark(), Mark()):
            return [(today[0], ends)]
        if not span.first:
            return [today if today[1] > begins else tomorrow]
        if not span.last:
            return [tomorrow if today[0] < begins and tomorrow[0] < ends else today]
        return [own for own in (today, tomorrow) if own[0] < ends and own[1] > begins] or [today]
