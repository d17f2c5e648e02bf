"""From the rows of a table to its jobs: totals go, a job's operations are joined, a shipment becomes two."""

from collections import Counter
from typing import NamedTuple

from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.roles import DROPOFF, WINDOW_ROLES
from openshop.imports.tables.headings import key_of, parts_of
from openshop.imports.tables.points import Point, Points
from openshop.imports.tables.roles import cell_text
from openshop.imports.tables.table import Column, Row, listed
from openshop.imports.tables.totals import total_rows
from openshop.model import limits
from openshop.model.errors import quote

_ANY_SKILL = "any"


class Entry(NamedTuple):
    row: Row
    id: str | None
    location: str | None
    point: Point
    durations: list[float | None]  # none at all for a place without a job, such as the yard
    parts: tuple[tuple[int, Row], ...] = ()  # where each operation has a row: its skill and that row
    is_depot: bool = False
    side: str | None = None  # "pickup" or "dropoff", where its row has both

    @property
    def place(self) -> str:
        """The name of its location where no travel file names it."""
        return self.location or self.id or f"row {self.row.number}"

    @property
    def rows(self) -> list[Row]:
        return [row for _, row in self.parts] or [self.row]

    @property
    def skills(self) -> list[int]:
        return [skill for skill, time in enumerate(self.durations) if time is not None]


def without_totals(found: JobRoles, entries: list[Entry], called: set[int]) -> list[Entry]:
    """A row with coordinates is a job, even at a firm called Total."""
    table, warn, timed = found.table, found.report.warn, bool(found.durations)
    rows, times = [entry.row for entry in entries], [entry.durations for entry in entries]
    names = [entry.id or entry.location for entry in entries]
    placed = [bool(entry.point) or _is_known(found, entry) for entry in entries]
    totals = total_rows(rows, list(times), names, placed) if timed else {}
    last = max(totals, default=0)
    below = [entry.row.number for entry in entries[last + 1 :] if entry.durations and not entry.point]
    if last and (below := [number for number in below if number not in called]):
        warn(f"{table.name}: These rows are below the total, but were taken for jobs: {listed(below, 10)}.")
    kept = []
    for position, entry in enumerate(entries):
        if position in totals:
            if not totals[position]:
                warn(f"{table.place(entry.row)} was left out, since it is the sum of the other rows.")
        elif entry.row.number not in called or placed[position]:
            kept.append(entry)
        elif entry.durations and timed:
            warn(f"{table.place(entry.row)} was left out as a total, though it is not the others' sum.")
    return kept


def _is_known(found: JobRoles, entry: Entry) -> bool:
    return bool(found.clues.places) and key_of(entry.place) in found.clues.places


def by_job(found: JobRoles, entries: list[Entry], column: Column) -> tuple[list[Entry], dict[str, list[str]]]:
    """Joins the rows of each job. Also gives the skills, each with all that a crew needs for it.

    A row without a name or a place goes on with the job above.
    """
    skills = _Skills(found, column)
    may_come_twice = _may_come_twice(found)
    jobs: list[dict[int | None, Entry]] = []  # each by the skill's position; None for a row without work
    latest: dict[object, dict[int | None, Entry]] = {}
    key: object = None
    for entry in entries:
        key = entry.id or entry.location or tuple(entry.point.values()) or key
        skill, job = skills.position(entry) if entry.durations else None, latest.get(key)
        clash = job and _clash(found, job, entry, skill)
        if clash and not may_come_twice:
            raise found.table.fault(entry.row, None, clash)
        if job is None or clash or found.one("work_start"):
            jobs.append(job := {})
            latest[key] = job
        job[skill] = entry
    return [_joined(job, len(skills.needs)) for job in jobs], skills.needs


class _Skills:
    def __init__(self, found: JobRoles, column: Column) -> None:
        self.found, self.column = found, column
        self.needs: dict[str, list[str]] = {}
        self._positions: dict[frozenset[str], int] = {}

    def position(self, entry: Entry) -> int:
        """Several skills in one cell are one operation, for a crew that has them all."""
        table, text = self.found.table, cell_text(entry.row, self.column) or ""
        is_one = text and (key_of(text) in self.found.clues.skills or not self.found.clues.crews)
        names = [text] if is_one else parts_of(text)
        if not (names or self.found.clues.crews):
            raise table.misread(entry.row, self.column, "Whose work is this? The cell is empty.")
        key = frozenset(name.casefold() for name in names)
        if key not in self._positions:
            self._positions[key] = len(self.needs)
            name = (" + ".join(names) or _ANY_SKILL)[: limits.ID_LENGTH - 10]
            self.needs[f"{name} ({len(self.needs)})" if name in self.needs else name] = names
            limits.enforce(len(self.needs), limits.SKILLS, f"skills in {table.name}", table.pointer)
            if is_one and not self.found.clues.crews and any(mark in text for mark in ",;|"):
                what = f"read with {quote(text)} as one crew"
                self.found.doubt([self.column], what, "Add a table of crews to say who has which skills.")
        return self._positions[key]


def _clash(found: JobRoles, job: dict[int | None, Entry], entry: Entry, skill: int | None) -> str | None:
    """Why the row cannot be one more operation of the job, if it cannot."""
    for other in job.values():
        moved = entry.point and other.point and entry.point != other.point
        if moved or (entry.location and other.location and entry.location != other.location):
            return f"This job is somewhere else in row {other.row.number}."
        for column in found.having("date", "stop_type", *WINDOW_ROLES):
            own, theirs = cell_text(entry.row, column), cell_text(other.row, column)
            if own and theirs and own != theirs:
                return f"This job has {quote(theirs)} as its {column} in row {other.row.number}."
    if skill is not None and skill in job:
        return f"This job has {quote(found.text(entry.row, 'skill'))} in row {job[skill].row.number} too."
    return None


def _joined(job: dict[int | None, Entry], skill_count: int) -> Entry:
    entries = list(job.values())
    parts = tuple((skill, entry.row) for skill, entry in job.items() if skill is not None)
    return entries[0]._replace(
        point=next((entry.point for entry in entries if entry.point), {}),
        location=next((entry.location for entry in entries if entry.location), None),
        durations=[job[k].durations[0] if k in job else None for k in range(skill_count)] if parts else [],
        parts=parts,
    )


def _may_come_twice(found: JobRoles) -> bool:
    """A customer may, but a job's own id may not."""
    name = found.one("id") or found.one("location")
    is_id = name and (
        name.heading.is_("jobs", "number") or (name.heading.has("jobs") and name.heading.has("number"))
    )
    return not is_id or bool(found.one("date", "stop_type", "work_start"))


def numbered(found: JobRoles, entries: list[Entry]) -> list[Entry]:
    """The second job of one name becomes "name (2)"."""
    names = Counter(entry.id for entry in entries if entry.id and entry.durations)
    repeated = [name for name, count in names.items() if count > 1]
    if not (repeated and _may_come_twice(found)):
        return entries
    seen, first_points, renamed = Counter[str](), dict[str, Point](), []
    for entry in entries:
        if entry.id and entry.durations and names[entry.id] > 1:
            seen[entry.id] += 1
            is_there = first_points.setdefault(entry.id, entry.point) == entry.point or not entry.point
            if seen[entry.id] > 1:
                location = entry.location or (entry.id if is_there else None)
                entry = entry._replace(id=f"{entry.id} ({seen[entry.id]})", location=location)
        renamed.append(entry)
    found.report.warn(
        f"{found.table.name}: These come in several rows, and each row was taken for a job of its own: "
        f"{listed(map(quote, repeated), 10)}. To keep their visits with one crew, "
        "give a column the role group."
    )
    return renamed


def with_dropoff(found: JobRoles, entry: Entry, points: Points) -> list[Entry]:
    """A row with a second place is two jobs: the goods are picked up at one, and dropped off at the other."""
    point, location = points.of(entry.row), found.text(entry.row, DROPOFF + "location")
    if not (entry.durations and (point or location)):
        return [entry]
    durations, column = entry.durations, found.one(DROPOFF + "duration")
    if column and (time := points.numbers.time(entry.row, column)) is not None:
        durations = [None if own is None else time for own in durations]
    name = entry.id or f"row {entry.row.number}"
    dropoff = entry._replace(id=f"{name} drop-off", location=location, point=point, durations=durations)
    pickup = entry._replace(id=f"{name} pickup", side="pickup")
    if not (entry.point or entry.location):  # it is loaded at the depot
        return [dropoff._replace(id=name, side="dropoff")]
    return [pickup, dropoff._replace(side="dropoff")]
