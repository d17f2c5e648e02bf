"""A table with a row per job, or per operation: an id, where it is, and how long each skill takes."""

from dataclasses import dataclass
from functools import cached_property

from openshop.imports.jobs.columns import job_columns
from openshop.imports.jobs.columns.places import DROPOFF_PLACE
from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.jobs.entries import Entry, by_job, numbered, with_dropoff, without_totals
from openshop.imports.roles import DROPOFF, WINDOW_ROLES
from openshop.imports.tables.clues import Clues
from openshop.imports.tables.depots import is_called_depot, is_flagged
from openshop.imports.tables.headings import UNIT_OF, key_of, words_of
from openshop.imports.tables.numbers import Numbers, whole
from openshop.imports.tables.points import Points, numbers_in
from openshop.imports.tables.report import Report
from openshop.imports.tables.roles import cell_text, shown_rows
from openshop.imports.tables.source import Source, agreed
from openshop.imports.tables.table import Column, Row, Table, listed, text_of
from openshop.imports.tables.totals import is_called_total
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER


@dataclass(frozen=True)
class JobTable:
    found: JobRoles
    numbers: Numbers
    entries: list[Entry]
    skills: list[str]  # empty where the option `durations` gives the work
    needs: dict[str, list[str]]  # of a skill that is several, such as "gas + electric": those
    time_unit: str | None

    @property
    def table(self) -> Table:
        return self.found.table

    @cached_property
    def jobs(self) -> list[Entry]:
        """The entries that are not merely places, in the order of the instance's jobs."""
        return [entry for entry in self.entries if entry.durations]

    @cached_property
    def one_row_per_location(self) -> bool:
        return len({entry.location for entry in self.entries}) == len(self.entries)

    def job_id(self, entry: Entry) -> str:
        if entry.id:
            return entry.id
        return entry.location if entry.location and self.one_row_per_location else f"row {entry.row.number}"

    def sources(self, entry: Entry, role: str) -> list[Source]:
        """One for each column with the role, though it be blank."""
        if entry.side == "dropoff" and role in WINDOW_ROLES:
            role = DROPOFF + role
        return [agreed(self.table, entry.rows, column, "job") for column in self.found.having(role)]

    def filled(self, entry: Entry, role: str) -> list[Source]:
        return [source for source in self.sources(entry, role) if source.text]


def read_job_table(table: Table, report: Report, clues: Clues) -> JobTable:
    limits.enforce(len(table.body), limits.JOBS, f"rows in {table.name}", table.pointer)
    if not (rows := shown_rows(table, report)):
        raise InvalidInput.at(
            table.pointer, f"{table.name}: Expected a header, and below it a row for each job."
        )
    called_total = {row.number for row in rows if is_called_total(row)}
    found = job_columns(table, [row for row in rows if row.number not in called_total] or rows, report, clues)
    work = _Work(found)
    found.reading.units.update({column: found.unit_of(column) or work.unit for column in found.durations})
    entries = without_totals(found, _entries(found, work, rows, called_total), called_total)
    skills, needs = [column.name for column in work.columns], dict[str, list[str]]()
    if skill := found.one("skill"):
        if not found.has_one_duration:
            detail = (
                f"With a skill in each row, in {skill}, expected one column of durations, not {len(skills)}."
            )
            raise InvalidInput.at("/columns", f"{table.name}: {detail}")
        entries, needs = by_job(found, entries, skill)
        skills = list(needs)
    elif found.one("work_start"):
        skills = ["work"]
    elif len(set(map(key_of, skills))) < len(skills):
        skills = [column.heading.text for column in work.columns]
    entries = numbered(found, entries)
    if found.one(*DROPOFF_PLACE):
        points = Points(work.numbers, found, DROPOFF)
        entries = [part for entry in entries for part in with_dropoff(found, entry, points)]
    return JobTable(found, work.numbers, entries, skills, needs, work.unit)


class _Work:
    """The durations in each row, all in one unit."""

    def __init__(self, found: JobRoles) -> None:
        self.columns = [
            column._replace(heading=column.heading._replace(unit=found.unit_of(column)))
            for column in found.durations
        ]
        self._booked, self._row_units = found.one("work_start"), _row_units(found)
        if self._booked and (self.columns or found.options.durations):
            detail = f"The work lasts from {self._booked} to its end, so it takes no other durations."
            raise InvalidInput.at(
                "/columns", f"{found.table.name}: {detail} Use from and until for a window."
            )
        self._same = [*map(whole, found.options.durations or [])]
        units = {str(column.unit) for column in self.columns}
        if self._row_units:
            units = units - {"None"} | set(self._row_units.values())
        own = next((unit for unit in SECONDS_PER if unit in units <= SECONDS_PER.keys()), None)
        self.unit = found.options.time_unit or ("minutes" if self._booked else own)
        self.numbers = numbers_in(found, self.unit, "duration", "delivery", "pickup")

    def of(self, row: Row) -> list[float | None]:
        if self._booked:  # its length is known once its times are read
            return [0 if cell_text(row, self._booked) else None]
        unit = self._row_units.get(row.number)
        columns = [column._replace(group_unit=unit) for column in self.columns] if unit else self.columns
        return [self.numbers.time(row, column) for column in columns] or [*self._same]


def _entries(found: JobRoles, work: _Work, rows: list[Row], called_total: set[int]) -> list[Entry]:
    points = Points(work.numbers, found)
    name, location, flag = found.one("id"), found.one("location"), found.one("depot")
    entries = []
    for row in rows:
        try:
            durations, point = work.of(row), points.of(row)
        except InvalidInput:
            if row.number in called_total:  # formulas without a result, or a sum of coordinates
                continue
            raise
        entry = Entry(row, _text(row, name), _text(row, location), point, durations)
        if flag and is_flagged(found, row):
            entry = entry._replace(durations=[], is_depot=True)
        elif all(time is None for time in durations):
            entry = entry._replace(durations=[])
        if entry.durations or point or len(row.cells) > 1 or not points.columns:  # a lone cell is a footnote
            entries.append(entry)
    return _with_yards(found, entries)


def _with_yards(found: JobRoles, entries: list[Entry]) -> list[Entry]:
    """A depot's row often has a duration of 0, or gets the one that the option gives to all."""
    if found.one("work_start", "depot"):
        return entries
    if found.options.durations and entries:
        _doubt_first_row(found, entries)
    idle = [
        entry
        for entry in entries
        if entry.durations and (found.options.durations or not any(entry.durations))
    ]
    yards = [entry for entry in idle if is_called_depot(entry.place)]
    is_sure = not found.options.durations
    if not yards and idle == entries[:1] and entries[2:] and len(found.durations) == 1 and idle[0].point:
        yards, is_sure = idle, False
    if yards and not is_sure:
        names = listed((quote(entry.place) for entry in yards), 10)
        cure = "If that is wrong, flag the depots in a column with the role depot."
        found.report.warn(
            f"{found.table.name}: These were taken for depots, and not for jobs: {names}. {cure}"
        )
    rows = {entry.row.number for entry in yards}
    return [
        entry._replace(durations=[], is_depot=True) if entry.row.number in rows else entry
        for entry in entries
    ]


def _doubt_first_row(found: JobRoles, entries: list[Entry]) -> None:
    """Lists of stops often begin with the depot, and say so only in passing."""

    def mentions_depot(entry: Entry) -> bool:
        texts = (text_of(cell) for cell in entry.row.cells)
        return any(is_called_depot(word) for text in texts for word in words_of(text[:200]))

    first = entries[0]
    if (
        mentions_depot(first)
        and not is_called_depot(first.place)
        and not any(map(mentions_depot, entries[1:50]))
    ):
        cure = "If it is one, flag it in a column with the role depot."
        found.report.warn(
            f"{found.table.place(first.row)} sounds like a depot, but was taken for a job. {cure}"
        )


def _text(row: Row, column: Column | None) -> str | None:
    return text_of(row.at(column.position)) or None if column else None


def _row_units(found: JobRoles) -> dict[int, str]:
    """By the row's number."""
    units, column = {}, found.one("unit")
    for row in found.rows if column else ():
        if text := cell_text(row, column):
            if (unit := UNIT_OF.get(key_of(text), "")) not in SECONDS_PER:
                raise found.table.fault(row, column, f"Expected a unit such as min or h, not {quote(text)}.")
            units[row.number] = unit
    return units
