"""A table with a row for each crew, or for each of its shifts: skills, start and end, hours and break."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from openshop.imports.options import CREW_ROLES
from openshop.imports.tables.headings import key_of, means, read_heading
from openshop.imports.tables.numbers import Numbers, is_blank
from openshop.imports.tables.points import AXES, Point, Points, find_axes
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Row, Table, listed, text_of
from openshop.imports.tables.totals import is_called_total
from openshop.imports.tables.values import Values
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import SECONDS_PER


class Crew(NamedTuple):
    name: str
    rows: list[Row]
    skills: list[str] | None  # None: all
    start: str | None
    end: str | None
    point: Point  # of its start
    returns: bool

    @property
    def home(self) -> str | None:
        return self.start or (f"Start of {self.name}"[: limits.ID_LENGTH] if self.point else None)


@dataclass(frozen=True)
class CrewTable:
    table: Table
    crews: list[Crew]
    roles: dict[Column, str]

    def columns(self, *roles: str) -> list[Column]:
        return [column for column in self.table.columns if self.roles.get(column) in roles]


def is_crew_table(table: Table, report: Report) -> bool:
    """It names crews and says something of them, but has no work to be done."""
    headings = [column.heading for column in table.columns if not column.heading.has("break")]
    given = set(report.given_roles(table, ("skills", "shift", "break", "start")).values()) - {"ignore"}
    titled = read_heading(table.sheet or "").has("crews", "crew")
    if any(heading.unit in SECONDS_PER and not heading.has("shift", "from", "until") for heading in headings):
        return False
    rows = [row for row in table.rows if row.number > table.header.number]
    work = any(
        Values(column, rows).timed >= 0.5
        and not Values(column, rows).times_of_day
        and not _has_a_role(column)
        for column in table.columns
    )
    of_jobs = any(
        heading.is_("title", "customer")
        and not means("".join(heading.words), "id")
        and heading.words[0] not in ("nom", "nombre", "nome", "naam", "имя")
        for heading in headings
    )
    if given or (titled and not work):
        return True
    if work or of_jobs or any(heading.words[:1] in (("job",), ("task",)) for heading in headings):
        return False
    named = any(heading.is_("crew", "crews") for heading in headings)
    return named or any(heading.is_("skills", "shift") for heading in headings)


def _has_a_role(column: Column) -> bool:
    concepts = ("break", "shift", "from", "until", "latitude", "longitude", "x", "y", "east", "north", "home")
    return column.heading.has(
        *concepts, "phone", "postcode", "number", "destination", "date"
    ) or column.heading.is_("crew", "id")


def read_crew_table(table: Table, skills: list[str], report: Report) -> CrewTable:
    rows = [row for row in table.body if row.number not in table.hidden_rows and not is_called_total(row)]
    rows = [row for row in rows if any(map(str.isalnum, "".join(map(text_of, row.cells))))]
    if hidden := [row.number for row in table.body if row.number in table.hidden_rows]:
        report.warn(
            f"{table.name}: Rows that are hidden or filtered out were left out: {listed(hidden, 10)}."
        )
    roles = _roles(table, rows, skills, report)
    by_role = {role: column for column, role in reversed(roles.items())}
    cells = (row.at(column.position) for row in rows for column, role in roles.items() if role in AXES)
    points = Points(Numbers(table, cells, report.options, None, "time_unit"), roles, rows, report)

    def text(row: Row, role: str) -> str | None:
        cell = row.at(by_role[role].position) if role in by_role else ""
        return None if is_blank(cell) else text_of(cell)

    crews: dict[str, Crew] = {}
    name = None
    for row in rows:
        if not (name := text(row, "crew") or name):
            raise table.fault(row, by_role["crew"], "The crew's name is missing.")
        end = text(row, "end")
        said = key_of(text_of(row.at(by_role["end"].position))) if "end" in by_role else ""
        returns = not means(said, "nowhere")
        own = _skills(table, row, roles, skills, report)
        crew = Crew(name, [row], own, text(row, "start"), end if returns else None, points.of(row), returns)
        if (earlier := crews.setdefault(name.casefold(), crew)) is not crew:
            if any(new and new != old for new, old in zip(crew[2:6], earlier[2:6], strict=True)):
                detail = f"Row {earlier.rows[0].number} gives {quote(name)} other skills, or other places."
                raise table.fault(row, None, detail)
            earlier.rows.append(row)
    if not crews:
        raise InvalidInput.at(
            table.pointer, f"{table.name}: Expected a header, and below it a row for each crew."
        )
    report.note(table, roles, {column: column.unit for column, role in roles.items() if role == "break"})
    return CrewTable(table, list(crews.values()), roles)


def _roles(table: Table, rows: list[Row], skills: list[str], report: Report) -> dict[Column, str]:
    roles, keys = report.given_roles(table, CREW_ROLES), set(map(key_of, skills))
    values = {column: Values(column, rows) for column in table.columns}
    find_axes(table, values, roles, report)
    for column, own in values.items():
        if column in roles or not any(row.at(column.position) != "" for row in rows):
            continue
        if (
            key_of(column.name) in keys
            and own.share(lambda text: means(key_of(text), "yes", "no") or text in "✓✔") == 1
        ):
            roles[column] = "skill"
        elif (role := _role_of(column, own, "from" in roles.values())) and (
            role not in roles.values() or role == "break"
        ):
            roles[column] = role
    names = [column for column in table.columns if column not in roles and values[column]]
    names.sort(
        key=lambda column: (not column.heading.is_("crew", "crews"), not column.heading.has("title", "id"))
    )
    if "crew" not in roles.values():
        if not names:
            raise InvalidInput.at(table.pointer, f"{table.name}: Expected a column with each crew's name.")
        roles[names.pop(0)] = "crew"
    plain = ("note", "phone", "number", "title", "crew", "postcode")
    if unknown := [column for column in names if not column.heading.has(*plain)]:
        report.warn(f"{table.name}: These columns were not understood, and left out: {listed(unknown)}.")
    return roles


def _is_hour(text: str) -> bool:
    """Such as 8, 8h, 16h30 or 7.30."""
    return bool(re.fullmatch(r"([01]?\d|2[0-4])( ?[hu]|[hu.][0-5]\d)?", text))


def _role_of(column: Column, values: Values, after_start: bool) -> str | None:
    heading = column.heading
    timed = values.temporal or values.share(_is_hour) == 1
    if heading.has("break"):
        bounded = timed and not values.spans and heading.unit not in SECONDS_PER
        return (
            "break_by"
            if bounded and heading.has("until", "start_by")
            else "break_from"
            if bounded and heading.has("from")
            else "break"
        )
    if heading.has("skills", "skill"):
        return "skills"
    if heading.is_("date") or (heading.has("date") and values.dates):
        return "date"
    if heading.is_("leaving") and values.clocks:
        return "until" if after_start else "from"
    if timed and not heading.has("home", "destination", "location", "site", "number"):
        if values.spans:
            return "shift" if heading.has("shift", "window", "duration") or heading.only_unit else None
        return "from" if heading.has("from") else "until" if heading.has("until") else None
    if heading.has("destination") or (heading.has("until") and len(heading.words[-1]) > 1):
        return "end"
    return "start" if heading.has("home", "from", "location", "site") else None


def _skills(
    table: Table, row: Row, roles: dict[Column, str], known: list[str], report: Report
) -> list[str] | None:
    by_key = {key_of(skill): skill for skill in known}
    marks = [column for column, role in roles.items() if role == "skill"]
    names = [
        column.name
        for column in marks
        if not is_blank(cell := row.at(column.position)) and not means(key_of(text_of(cell)), "no")
    ]
    for column in (column for column, role in roles.items() if role == "skills"):
        text = "" if is_blank(cell := row.at(column.position)) else text_of(cell)
        parts = [text] if key_of(text) in by_key else re.split(r"[,;|/+&\n]", text)
        for name in filter(None, map(str.strip, parts)):
            words = [word for word in name.split() if not means(key_of(word), "and")]
            if key_of(name) in by_key or not all(key_of(word) in by_key for word in words):
                words = [name]
            for word in (word for word in words if key_of(word) not in by_key):
                report.warn(
                    f"{table.place(row, column)}: No job needs {quote(word)}.{suggestion(word, known)}"
                )
            names += words
    if not (names or marks):
        return None
    return list(dict.fromkeys(by_key[key] for key in map(key_of, names) if key in by_key))
