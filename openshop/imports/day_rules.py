"""The rules of a working day, from the tables of jobs and crews and from the options."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.crews.shifts import Shifts
from openshop.imports.jobs.job_table import Entry, JobTable
from openshop.imports.options import ask
from openshop.imports.tables.calendar import Calendar, Source
from openshop.imports.tables.clock_times import Mark, Span
from openshop.imports.tables.headings import key_of
from openshop.imports.tables.numbers import Numbers, is_number, whole
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed, text_of
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id

Json = dict[str, Any]
_TIMES = ("window", "from", "until", "start_by", "due")
_USUAL_START = time(8)


def add_rules(
    document: Json, jobs: JobTable, crews: CrewTable | None, places: dict[str, Id], report: Report
) -> None:
    """`places` has the location of each name in the tables."""
    rules = _Rules(jobs, crews, report)
    if crews:
        document["skills"], document["machines"] = rules.skills, rules.machines(crews, places)
    pins: list[Json] = []
    for job, entry in zip(
        document["jobs"], (entry for entry in jobs.entries if entry.durations), strict=True
    ):
        job |= rules.of_job(entry)
        pins += ({"job": job["id"], **pin} for pin in rules.pins(entry))
    if pins:
        document["pins"] = pins
    if report.options.order:
        document["order"] = rules.order(report.options.order)
    if start := rules.start(document.get("machines", [])):
        if not jobs.time_unit:
            raise ask("time_unit", f"{jobs.table.name} does not say in what unit the durations are.")
        document["start_time"] = start
        if isinstance(rules.calendar.zone, ZoneInfo):
            document["time_zone"] = rules.calendar.zone.key
        for name in document.keys() & {"start_time", "machines", "jobs"}:
            document[name] = _written(document[name], rules.calendar)


def _written(value: Any, calendar: Calendar) -> Any:
    if isinstance(value, dict):
        return {name: _written(own, calendar) for name, own in value.items()}
    if isinstance(value, list):
        return [_written(own, calendar) for own in value]
    return calendar.written(value) if isinstance(value, datetime) else value


class _Rules:
    def __init__(self, jobs: JobTable, crews: CrewTable | None, report: Report) -> None:
        self.jobs, self.report = jobs, report
        self.skills = jobs.skills or [f"M{k}" for k in range(1, len(report.options.durations or []) + 1)]
        tables = [
            (jobs.table, jobs.columns("date", *_TIMES)),
            *([(crews.table, crews.columns("date", "shift"))] if crews else []),
        ]
        texts = (
            text_of(row.at(column.position))
            for table, columns in tables
            for column in columns
            for row in table.body
        )
        self.calendar = Calendar(report, texts)
        self._columns = {role: jobs.columns(role) for role in ("date", "penalty", "crew", *_TIMES)}
        self._has_rules = any(self._columns.values())
        self._numbers = Numbers(jobs.table, (), report.options, jobs.time_unit, "time_unit")
        self._counted = self._times_are_counted()
        self._crews: dict[str, Json] = {}
        self._days: list[date] = []  # on which a shift opens
        self._openings: list[datetime] = []

    def machines(self, crews: CrewTable, places: dict[str, Id]) -> list[Json]:
        shifts, by_key = (
            Shifts(crews, self.calendar, self.jobs.time_unit),
            {key_of(skill): skill for skill in self.skills},
        )
        machines = []
        for crew in crews.crews:
            namesake = by_key.get(key_of(crew.name))
            machine: Json = {
                "id": crew.name,
                "skills": [namesake] if crew.skills is None and namesake else crew.skills,
                "start_location": places.get(crew.home or ""),
                "end_location": places.get(crew.end or ""),
                "returns": None if crew.returns else False,
                "shifts": shifts.of(crew) or None,
            }
            machines.append({name: value for name, value in machine.items() if value is not None})
        self._crews = {key_of(machine["id"]): machine for machine in machines}
        openings = [
            shift["from"] for machine in machines for shift in machine.get("shifts", ()) if "from" in shift
        ]
        self._days = sorted({opens.astimezone(self.calendar.zone).date() for opens in openings})
        return machines

    def of_job(self, entry: Entry) -> Json:
        if not self._has_rules:
            return {}
        days: list[date | None] = [
            day for source in self._sources(entry, "date") for day in self.calendar.days(source)
        ]
        rules: Json = {}
        if windows := list(self._windows(entry, days)):
            rules["windows"] = windows
        for source in self._sources(entry, "due"):
            mark = None if self._is_count(source) else self.calendar.mark(source)
            day = (days or self._days or [None])[0]
            rules["due"] = (
                self.calendar.moment(mark, day, source, whole_day=True) if mark else self._count(source)
            )
        for source in self._sources(entry, "penalty"):
            rules["penalty"] = whole(
                self._numbers.number(source.row, source.column, source.row.at(source.column.position))
            )
        return rules

    def pins(self, entry: Entry) -> Iterator[Json]:
        needed = [skill for skill, length in enumerate(entry.durations) if length is not None]
        parts = [([skill], row) for skill, row in entry.parts] or [(needed, entry.row)]
        for skills, source in (
            (own, Source(self.jobs.table, row, column))
            for own, row in parts
            for column in self._columns["crew"]
        ):
            names = [source.text] if key_of(source.text) in self._crews else re.split("[,;+&/]", source.text)
            left = [self.skills[skill] for skill in skills]
            for name in filter(None, map(str.strip, names)):
                if not (machine := self._crews.get(key_of(name))):
                    hint = suggestion(name, (machine["id"] for machine in self._crews.values()))
                    raise source.fault(f"There is no crew {quote(name)}.{hint}")
                if not (own := [skill for skill in left if skill in machine.get("skills", left)]):
                    raise source.fault(f"{quote(name)} has no skill that this job still needs.")
                yield from ({"skill": skill, "machine": machine["id"]} for skill in own)
                left = [skill for skill in left if skill not in own]

    def order(self, names: list[str]) -> list[str]:
        by_key = {key_of(skill): skill for skill in self.skills}
        for name in (name for name in names if key_of(name) not in by_key):
            raise InvalidInput.at(
                "/order", f"There is no skill {quote(name)}. There are {listed(map(quote, self.skills))}."
            )
        return [by_key[key_of(name)] for name in names]

    def start(self, machines: list[Json]) -> datetime | None:
        """Time 0: as given, or when the first shift opens, or else in the morning."""
        calendar, given = self.calendar, self.report.options.date
        if not (calendar.moments or given):
            return None
        if not (zone := calendar.zone or (None if given else UTC)):
            raise ask("time_zone", "The date needs a zone, such as Europe/Berlin.")
        if isinstance(given, datetime):
            return given.replace(tzinfo=given.tzinfo or zone).astimezone(UTC)
        day = given or min(self._openings or calendar.moments).astimezone(zone).date()
        midnight = datetime.combine(day, time(), zone)
        opens = [shift.get("from") for machine in machines for shift in machine.get("shifts", [{}])]
        ahead = [moment for moment in opens if moment and (moment >= midnight or not given)]
        if ahead and all(opens):
            return min(ahead)
        morning = datetime.combine(day, _USUAL_START, zone).astimezone(UTC)
        start = min([morning, *ahead, *(moment for moment in self._openings if moment > midnight)])
        shown = f"{start.astimezone(zone):%Y-%m-%d %H:%M}"
        self.report.warn(
            f"Crews without a shift may leave from {shown}. For another time, give it with the date."
        )
        return start

    def _sources(self, entry: Entry, role: str, all_columns: bool = False) -> list[Source]:
        """Where a job has several rows, those that are filled in must agree."""
        found = []
        for column in self._columns[role]:
            sources = [Source(self.jobs.table, row, column) for _, row in entry.parts or [(0, entry.row)]]
            filled = [source for source in sources if source.text]
            for source in (source for source in filled if source.text != filled[0].text):
                raise source.fault(f"This job has {quote(filled[0].text)} in row {filled[0].row.number}.")
            found += (filled or sources * all_columns)[:1]
        return found

    def _windows(self, entry: Entry, days: list[date | None]) -> Iterator[Json]:
        """A clock time without a date holds on each day of the plan."""
        spans = [
            (span, source, "end_by")
            for source in self._sources(entry, "window")
            for span in self.calendar.spans(source)
        ]
        firsts = self._sources(entry, "from", all_columns=True)
        lasts = [
            (source, name)
            for role, name in (("until", "end_by"), ("start_by", "start_by"))
            for source in self._sources(entry, role, all_columns=True)
        ]
        if len(firsts) <= 1 < len(lasts):  # both limits of one window
            lasts = [pair for pair in lasts if pair[0].text] or lasts[:1]
            if lasts[1:]:
                raise lasts[1][0].fault("Give a window a latest start or a latest end, not both.")
        for k in range(max(len(firsts), len(lasts))):
            first, (last, name) = firsts[k] if firsts[k:] else None, lasts[k] if lasts[k:] else (None, "")
            ends = {end: source for end, source in (("from", first), (name, last)) if source and source.text}
            if ends and all(map(self._is_count, ends.values())):
                yield {end: self._count(source) for end, source in ends.items()}
            elif ends:
                marks = [self.calendar.mark(source) if source else None for source in (first, last)]
                spans.append((Span(*marks), next(iter(ends.values())), name))
        if days and not spans:
            spans = [(Span(Mark(), Mark()), self._sources(entry, "date")[0], "end_by")]
        for span, source, name in spans:
            dated = any(mark and (mark.day or mark.moment) for mark in span)
            each = [None] if dated else days or self._days or [None]
            if not dated and (days or len(each) > 1):
                span = Span(span.first or Mark(), span.last or Mark())
                name = name or "end_by"
            for day in each:
                opens, closes = self.calendar.ends(span, day, source)
                self._openings += (
                    [opens] if opens and span.first != Mark(span.first and span.first.day) else []
                )
                yield {
                    end: moment
                    for end, moment in (("from", opens), ("start_by" if opens == closes else name, closes))
                    if moment
                }

    def _times_are_counted(self) -> bool:
        """Plain numbers are hours of the day, unless a unit or their size says that they count from 0."""
        columns = [column for role in _TIMES for column in self._columns[role]]
        texts = (text_of(row.at(column.position)) for column in columns for row in self.jobs.table.body)
        plain = [text for text in texts if text.isdecimal() and len(text) < 16]
        if any(column.unit in ("minutes", "seconds") for column in columns):
            return True
        if counted := any(int(text) > 24 for text in plain) and not any(
            re.match(r"0\d{3}$", text) for text in plain
        ):
            self.report.warn(
                f"{self.jobs.table.name}: Plain numbers in {listed(columns)} count from the plan's start."
            )
        return counted

    def _is_count(self, source: Source) -> bool:
        return self._counted and is_number(source.text)

    def _count(self, source: Source) -> float | None:
        return self._numbers.time(source.row, source.column)
