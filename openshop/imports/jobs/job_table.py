"""A table with a row per job, or per operation: an id, where it is, and how long each skill takes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from openshop.imports.jobs.columns import job_columns
from openshop.imports.tables.headings import UNIT_OF, key_of
from openshop.imports.tables.numbers import Numbers, is_blank, whole
from openshop.imports.tables.points import AXES, Point, Points
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Row, Table, listed, text_of
from openshop.imports.tables.totals import is_called_total, total_rows
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER


class Entry(NamedTuple):
    row: Row
    id: str | None
    location: str | None
    point: Point
    durations: list[float | None]  # none at all for a place without a job, such as the yard
    parts: tuple[tuple[int, Row], ...] = ()  # where each operation has a row: its skill and that row

    @property
    def place(self) -> str:
        """The name of its location where no travel file names it."""
        return self.location or self.id or f"row {self.row.number}"


@dataclass(frozen=True)
class JobTable:
    table: Table
    entries: list[Entry]
    skills: list[str]  # empty where the durations are not from columns
    time_unit: str | None
    roles: dict[Column, str]

    def columns(self, *roles: str) -> list[Column]:
        return [column for column in self.table.columns if self.roles.get(column) in roles]

    @cached_property
    def one_row_per_location(self) -> bool:
        return len({entry.location for entry in self.entries}) == len(self.entries)

    def job_id(self, entry: Entry) -> str:
        if entry.id:
            return entry.id
        return entry.location if entry.location and self.one_row_per_location else f"row {entry.row.number}"


def read_job_table(table: Table, report: Report, with_crews: bool) -> JobTable:
    rows = _shown_rows(table, report)
    called_total = {row.number for row in rows if is_called_total(row)}
    found = job_columns(
        table, [row for row in rows if row.number not in called_total] or rows, report, with_crews
    )
    options, roles = report.options, found.roles
    timed = [
        column._replace(heading=column.heading._replace(unit=found.unit_of(column)))
        for column in found.durations
    ]
    units = {str(column.unit) for column in timed}
    row_units = _row_units(table, [row for row in rows if row.number not in called_total], found.one("unit"))
    if row_units:
        units = units - {"None"} | set(row_units.values())
    unit = options.time_unit or next(
        (unit for unit in SECONDS_PER if unit in units <= SECONDS_PER.keys()), None
    )
    numeric = [column for column, role in roles.items() if role in (*AXES, "duration")]
    cells = (row.at(column.position) for row in rows for column in numeric)
    numbers = Numbers(table, cells, options, unit, "time_unit")
    points = Points(numbers, roles, rows, report)
    name, location = found.one("id"), found.one("location")

    entries = []
    for row in rows:
        try:
            durations = [
                numbers.time(row, _in_unit(column, row_units.get(row.number))) for column in timed
            ] or [*map(whole, options.durations or [])]
            point, has_work = points.of(row), any(time is not None for time in durations)
        except InvalidInput:
            if row.number in called_total:  # formulas without a result, or a sum of coordinates
                continue
            raise
        if has_work or point or len(row.cells) > 1 or not points.columns:  # a lone cell below is a footnote
            entries.append(
                Entry(row, _text(row, name), _text(row, location), point, [*durations] if has_work else [])
            )
    entries = _without_totals(table, entries, called_total, bool(timed), report)
    skills = [column.name for column in timed]
    if skill := found.one("skill"):
        if len(timed) != 1:
            detail = f"With a skill in each row, expected one column of durations, not {len(timed)}."
            raise InvalidInput.at(table.pointer, f"{table.name}: {detail}")
        entries, skills = _by_job(table, entries, skill)
    elif len(set(map(key_of, skills))) < len(skills):
        skills = [column.heading.text for column in timed]
    report.note(table, roles, {column: found.unit_of(column) or unit for column in found.durations})
    return JobTable(table, entries, skills, unit, roles)


def _text(row: Row, column: Column | None) -> str | None:
    return text_of(row.at(column.position)) or None if column else None


def _row_units(table: Table, rows: list[Row], column: Column | None) -> dict[int, str]:
    """By the row's number."""
    units = {}
    for row in rows:
        if (text := _text(row, column)) and not is_blank(text):
            if (unit := UNIT_OF.get(key_of(text), "")) not in SECONDS_PER:
                raise table.fault(row, column, f"Expected a unit such as min or h, not {quote(text)}.")
            units[row.number] = unit
    return units


def _in_unit(column: Column, unit: str | None) -> Column:
    """With the unit that a row gives, unless the column has its own."""
    return column._replace(group_unit=unit) if unit else column


def _shown_rows(table: Table, report: Report) -> list[Row]:
    limits.enforce(len(table.body), limits.JOBS, f"rows in {table.name}", table.pointer)
    if hidden := [row.number for row in table.body if row.number in table.hidden_rows]:
        report.warn(
            f"{table.name}: Rows that are hidden or filtered out were left out: {listed(hidden, 10)}."
        )
    rows = [row for row in table.body if row.number not in table.hidden_rows]
    if not rows:
        raise InvalidInput.at(
            table.pointer, f"{table.name}: Expected a header, and below it a row for each job."
        )
    return rows


def _without_totals(
    table: Table, entries: list[Entry], called: set[int], timed: bool, report: Report
) -> list[Entry]:
    """A row with coordinates is a job, even at a firm called Total."""
    rows, times = [entry.row for entry in entries], [entry.durations for entry in entries]
    names = [entry.id or entry.location for entry in entries]
    totals = total_rows(rows, list(times), names, [bool(entry.point) for entry in entries]) if timed else {}
    last = max(totals, default=0)
    below = [entry.row.number for entry in entries[last + 1 :] if entry.durations and not entry.point]
    if last and (below := [number for number in below if number not in called]):
        report.warn(
            f"{table.name}: These rows are below the total, but were taken for jobs: {listed(below, 10)}."
        )
    kept = []
    for position, entry in enumerate(entries):
        if position in totals:
            if not totals[position]:
                report.warn(f"{table.place(entry.row)} was left out, since it is the sum of the other rows.")
        elif entry.row.number not in called or entry.point:
            kept.append(entry)
        elif entry.durations and timed:
            report.warn(
                f"{table.place(entry.row)} was left out as a total, though it is not the others' sum."
            )
    return kept


def _by_job(table: Table, entries: list[Entry], column: Column) -> tuple[list[Entry], list[str]]:
    """Joins the rows of each job. A row without a name or a place goes on with the job above."""
    skills: dict[str, tuple[int, str]] = {}
    jobs: dict[object, list[Entry]] = {}
    key: object = None
    for entry in entries:
        key = entry.id or entry.location or tuple(entry.point.values()) or key
        jobs.setdefault(key, []).append(entry)
        if entry.durations:
            if not (skill := _text(entry.row, column)):
                raise table.fault(entry.row, column, "Whose work is this? The cell is empty.")
            skills.setdefault(skill.casefold(), (len(skills), skill))
            limits.enforce(len(skills), limits.SKILLS, f"skills in {table.name}", table.pointer)

    joined = []
    for first, *rest in jobs.values():
        durations: list[float | None] = [None] * len(skills)
        parts: dict[int, Row] = {}
        for entry in (first, *rest):
            moved = entry.point and first.point and entry.point != first.point
            if moved or (entry.location and first.location and entry.location != first.location):
                raise table.fault(entry.row, None, f"This job is somewhere else in row {first.row.number}.")
            first = first._replace(
                point=first.point or entry.point, location=first.location or entry.location
            )
            if entry.durations:
                position, skill = skills[str(_text(entry.row, column)).casefold()]
                if position in parts:
                    detail = f"This job has {quote(skill)} in row {parts[position].number} too."
                    raise table.fault(entry.row, column, detail)
                durations[position], parts[position] = entry.durations[0], entry.row
        joined.append(first._replace(durations=durations if parts else [], parts=tuple(parts.items())))
    return joined, [skill for _, skill in skills.values()]
