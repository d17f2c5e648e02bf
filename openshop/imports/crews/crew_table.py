"""A table with a row for each crew, or for each of its shifts: its name, skills, start and end."""

from dataclasses import dataclass
from typing import NamedTuple

from openshop.imports.crews.columns import find_crew_roles, skill_of
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.roles import END
from openshop.imports.tables.headings import key_of, means, parts_of
from openshop.imports.tables.numbers import Numbers
from openshop.imports.tables.points import Point, Points, numbers_in
from openshop.imports.tables.roles import Roles, cell_text, shown_rows
from openshop.imports.tables.source import Source, agreed
from openshop.imports.tables.table import Row, Table, listed, text_of
from openshop.imports.tables.totals import is_called_total
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion


class Home(NamedTuple):
    """Where a crew starts or ends."""

    name: str
    point: Point


class Crew(NamedTuple):
    name: str
    rows: list[Row]
    skills: list[str] | None  # of the jobs' skills; None: all
    start: Home | None
    end: Home | None
    returns: bool


@dataclass(frozen=True)
class CrewTable:
    found: Roles
    numbers: Numbers
    crews: list[Crew]

    @property
    def table(self) -> Table:
        return self.found.table

    def filled(self, crew: Crew, role: str) -> list[Source]:
        """The cells that hold for all of the crew's shifts."""
        sources = (agreed(self.table, crew.rows, column, "crew") for column in self.found.having(role))
        return [source for source in sources if source.text]


def read_crew_table(table: Table, jobs: JobTable, places: set[str]) -> CrewTable:
    """`places` are the names in the other tables, as `key_of` gives them."""
    report = jobs.found.report
    rows = [row for row in shown_rows(table, report) if not is_called_total(row)]
    rows = [row for row in rows if any(map(str.isalnum, "".join(map(text_of, row.cells))))]
    if not rows:
        raise InvalidInput.at(
            table.pointer, f"{table.name}: Expected a header, and below it a row for each crew."
        )
    found = Roles(table, rows, report)
    needs = {skill: jobs.needs.get(skill, [skill]) for skill in jobs.skills}
    find_crew_roles(found, {key_of(name) for names in needs.values() for name in names}, places)
    found.reading.units.update({column: column.unit for column in found.having("break")})
    numbers = numbers_in(found, jobs.time_unit, "capacity", "hourly_rate", "distance_rate", "pace")
    reader = _Reader(found, numbers, needs)
    crews: list[Crew] = []
    for name, own in _by_name(found).items():
        crews += reader.crews(name, own)
        limits.enforce(len(crews), limits.MACHINES_WITH_SKILLS, f"crews in {table.name}", table.pointer)
    return CrewTable(found, numbers, reader.with_skills_checked(crews, bool(jobs.needs)))


def _by_name(found: Roles) -> dict[str, list[Row]]:
    """A row without a name goes on with the crew above."""
    if not (column := found.one("crew")):
        return {f"Crew {number}": [row] for number, row in enumerate(found.rows, 1)}
    crews: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    name = None
    for row in found.rows:
        if not (name := cell_text(row, column) or name):
            raise found.table.misread(row, column, "The crew's name is missing.")
        crews.setdefault(spellings.setdefault(name.casefold(), name), []).append(row)
    repeated = [quote(name) for name, rows in crews.items() if rows[1:]]
    if repeated and not found.one("date", "shift", "from", "until", "skills"):
        found.doubt([column], f"read with one crew for all rows of {listed(repeated, 5)}")
    return crews


class _Reader:
    def __init__(self, found: Roles, numbers: Numbers, needs: dict[str, list[str]]) -> None:
        self.found, self.numbers, self.needs = found, numbers, needs
        self.starts, self.ends = Points(numbers, found), Points(numbers, found, END)
        self.needed = {key_of(name): name for names in needs.values() for name in names}
        self.unneeded: dict[str, None] = {}

    def crews(self, name: str, rows: list[Row]) -> list[Crew]:
        """Several, where a column says how many there are of this kind."""
        start = self._home(rows, "start", self.starts, f"Start of {name}")
        end = self._home(rows, "end", self.ends, f"End of {name}")
        said_end, said_return = self._source(rows, "end"), self._source(rows, "returns")
        returns = not (
            said_end and means(key_of(text_of(said_end.row.at(said_end.column.position))), "nowhere")
        )
        if said_return and said_return.text:
            returns = returns and said_return.flag
        if end and start and not (said_end and said_end.text) and end.point == start.point:
            end = None
        crew = Crew(name, rows, self._skills(name, rows), start, end if returns else None, returns)
        source = self._source(rows, "count")
        count = self.numbers.amount(source.row, source.column) if source else None
        if source is None or count in (None, 1):
            return [crew]
        if not isinstance(count, int) or count > limits.MACHINES_WITH_SKILLS:
            raise source.misread(
                f"Expected up to {limits.MACHINES_WITH_SKILLS} crews, not {quote(source.text)}."
            )
        return [crew._replace(name=f"{name} {number}") for number in range(1, count + 1)]

    def with_skills_checked(self, crews: list[Crew], jobs_name_skills: bool) -> list[Crew]:
        columns = self.found.having("skills", "has_skill")
        if len(self.needs) <= 1 and not jobs_name_skills and not any(crew.skills for crew in crews):
            if any(crew.skills is not None for crew in crews):
                cure = "If they do, give their column the role skill."
                self.found.doubt(columns, "not heeded, since the jobs ask for no skill", cure)
            return [crew._replace(skills=None) for crew in crews]
        table, warn = self.found.table, self.found.report.warn
        if self.unneeded:
            hints = (suggestion(name, self.needed.values()) for name in list(self.unneeded)[:50])
            warn(
                f"{table.name}: No job needs "
                f"{listed(map(quote, self.unneeded), 10)}.{next(filter(None, hints), '')}"
            )
        if jobs_name_skills and all(crew.skills is None for crew in crews) and not columns:
            warn(f"{table.name} has no column of skills, so each crew can do all work.")
        if all(crew.skills is not None for crew in crews):
            offered = {skill for crew in crews for skill in crew.skills or ()}
            if lacking := [quote(skill) for skill in self.needs if skill not in offered]:
                warn(f"{table.name}: No crew can do {listed(lacking, 10)}, so that work is left out.")
        return crews

    def _source(self, rows: list[Row], role: str) -> Source | None:
        column = self.found.one(role)
        return agreed(self.found.table, rows, column, "crew") if column else None

    def _home(self, rows: list[Row], role: str, points: Points, unnamed: str) -> Home | None:
        for column in points.columns.values():
            agreed(self.found.table, rows, column, "crew")
        point = next(filter(None, map(points.of, rows)), {})
        name = source.text if (source := self._source(rows, role)) else ""
        return Home(name or unnamed[: limits.ID_LENGTH], point) if name or point else None

    def _skills(self, name: str, rows: list[Row]) -> list[str] | None:
        """A crew that lists none has all, unless it is called as one is."""
        marks, listed_by_row = self.found.having("has_skill"), [self._listed(row) for row in rows]
        filled = [(row, own) for row, own in zip(rows, listed_by_row, strict=True) if own]
        if self.found.one("date", "shift", "from"):
            for row, _ in (pair for pair in filled if pair[1] != filled[0][1]):
                if any(
                    self.found.text(row, role) != self.found.text(rows[0], role)
                    for role in ("date", "shift", "from")
                ):
                    detail = f"Row {filled[0][0].number} gives {quote(name)} other skills."
                    raise self.found.table.fault(row, None, detail)
        has = set().union(*listed_by_row)
        if not (has or marks):
            if key_of(name) not in self.needed:
                return None
            has = {key_of(name)}
        return [skill for skill, names in self.needs.items() if {*map(key_of, names)} <= has]

    def _listed(self, row: Row) -> set[str]:
        table = self.found.table
        names = [
            skill_of(column, self.needed.keys()) or column.name
            for column in self.found.having("has_skill")
            if Source(table, row, column).flag
        ]
        for text in filter(None, (cell_text(row, column) for column in self.found.having("skills"))):
            for name in [text] if key_of(text) in self.needed else parts_of(text):
                words = [word for word in name.split() if not means(key_of(word), "and")]
                is_several = key_of(name) not in self.needed and {*map(key_of, words)} <= self.needed.keys()
                names += words if is_several else [name]
        self.unneeded |= dict.fromkeys(name for name in names if key_of(name) not in self.needed)
        return set(map(key_of, names))
