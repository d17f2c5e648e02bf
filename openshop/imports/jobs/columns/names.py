"""The columns that name the jobs, and that say whose work a row is."""

import re
from collections import Counter

from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.options import ask
from openshop.imports.tables.table import Column, listed, starts_as_number
from openshop.model import limits

_CODE = re.compile(r"[^\W\d]{0,6}[-#/ ]?\d[\d/-]*")


def likely_names(found: JobRoles) -> list[Column]:
    """The columns that might name the jobs, the likeliest first."""

    def rank(column: Column) -> tuple[int, bool]:
        heading, text = column.heading, found.values[column].timed < 0.5
        other = text and not (
            found.values[column].temporal
            or found.values[column].flags
            or heading.has("crew", "skill", "skills", "phone", "postcode")
        )
        tests = (
            heading.is_("id"),
            text and heading.has("title") and not heading.has("number", "note", "crew", "address"),
            text and heading.has("customer") and not heading.has("phone", "note", "address", "postcode"),
            text and heading.has("site"),
            heading.is_("title") or (heading.has("number") and not heading.has("phone", "postcode")),
            other and not heading.has("note"),
            other,
            True,
        )
        return tests.index(True), "id" not in "".join(heading.words)

    ranks = {column: rank(column) for column in found.free() if not found.is_timed(column)}
    return sorted((column for column in ranks if ranks[column][0] < 7), key=ranks.__getitem__)


def find_skills(found: JobRoles) -> None:
    """A column that says whose work a row is."""
    single = found.has_one_duration

    def called(concept: str) -> list[Column]:
        exact = [column for column in found.free() if column.heading.is_(concept)]
        return exact or [
            column
            for column in found.free()
            if column.heading.has(concept)
            and found.values[column].timed < 0.5
            and not column.heading.has("phone", "note", "preferred", "allowed", "forbidden")
        ]

    if single:
        found.claim("skill", called("skill") + called("skills"))
        found.claim("skill", [column for column in found.free() if found.names(column, found.clues.skills)])
        if not (found.one("skill") or called("crew")):
            _find_skills_in_tasks(found)
    if found.clues.crews:
        pinned = [
            column
            for column in called("crew")
            if column.heading.is_("crew") or found.names(column, found.clues.crews)
        ]
        found.claim("crew", pinned)
        if not found.one("crew"):
            found.leave_out(called("crew"), "it does not name the crews of their table")
    elif single and not found.one("skill"):
        found.claim("skill", called("crew"))
        if (column := found.one("skill")) and found.values[column].typical > 10:
            found.doubt([column], "taken for crews' numbers")
    else:
        found.leave_out(called("crew")[:1], "to hold jobs to crews, add a table of the crews")


def _find_skills_in_tasks(found: JobRoles) -> None:
    """The same few tasks at each customer or site are skills, not jobs."""
    columns = [
        column for column in found.table.columns if found.roles.get(column, "id") in ("id", "location")
    ]
    repeated = [column for column in columns if not found.differ(column)]
    places = [
        column for column in repeated if column.heading.is_("customer", "site", "location", "title", "id")
    ]
    for task in (column for column in repeated if column.heading.is_("task") and column not in found.given):
        if any(place != task and found.differ(place, task) for place in places):
            found.roles[task] = "skill"
            return


def find_names(found: JobRoles, by_rank: list[Column]) -> None:
    free = [column for column in by_rank if found.roles.get(column, "id") == "id"]
    keys = [column for column in (found.one("id"), found.one("location"), *free) if column]
    if len(found.durations) == 1 and not found.one("skill") and keys and _are_operations(found, keys[0]):
        _find_skills_by_values(found, keys[0])
        free = [column for column in free if column != found.one("skill")]
    skill, first = found.one("skill"), found.one("id")
    if skill and first and first not in found.given and found.values[first].counting:
        for column in keys[1:]:
            if column != skill and _joins_rows(found, column, skill):
                found.leave_out([first], f"it counts the rows, and those with the same {column} are one job")
                free = [] if column == found.one("location") else [column]
                break
    location = found.one("location")
    if not (location and found.differ(location, skill)):
        if free and not found.differ(free[0]):
            found.claim(
                "id", [column for column in free if _is_job_number(found, column) and found.differ(column)]
            )
        found.claim("id", [column for column in free if found.differ(column, skill) and _may_name(column)])
        if not location:  # a customer who comes twice
            found.claim("id", [column for column in free if column.heading.has("customer", "title")])
        found.claim("id", [column for column in free if found.differ(column, skill)])
    if not any(map(found.one, ("location", "lat", "x", "point"))):
        found.claim("location", [column for column in found.free() if column.heading.is_("site")])
    if not any(map(found.one, ("id", "location", "lat", "x", "point"))):
        found.claim("id", free)  # so that the repeated name is told
    known = any(map(found.one, ("id", "location", "lat", "x", "point")))
    if not known or (
        not found.table.has_header
        and any(map(starts_as_number, found.table.header.cells))
        and not found.given
    ):
        detail = "Expected a header with id, location, lat and lon, or x and y. The widest row has"
        raise ask("columns", f"{found.table.name}: {detail} {listed(found.table.columns, 10)}.")


def _may_name(column: Column) -> bool:
    return not column.heading.has("note", "address")


def _is_job_number(found: JobRoles, column: Column) -> bool:
    """By its heading, or as a first column of codes such as A-101."""
    heading, values = column.heading, found.values[column]
    are_codes = (
        not (column.position or values.timed or values.temporal) and values.share(_CODE.fullmatch) == 1
    )
    is_named = heading.has("title", "paper", "jobs") and (
        heading.has("number") or heading.is_("title", "paper")
    )
    return is_named or are_codes


def _joins_rows(found: JobRoles, name: Column, skill: Column) -> bool:
    """Whether rows with the same `name` are the operations of one job, and not visits to one customer."""
    return (
        not found.differ(name)
        and found.differ(name, skill)
        and not _is_job_number(found, found.one("id") or name)
    )


def _are_operations(found: JobRoles, name: Column) -> bool:
    """A name that comes twice on different dates, or beside a job's number, is a customer who does."""
    numbered = any(_is_job_number(found, column) and found.differ(column) for column in found.free())
    timed = any(found.differ(name, column) for column in found.having("date", "window", "from", "stop_type"))
    return not (found.differ(name) or numbered or timed)


def _find_skills_by_values(found: JobRoles, name: Column) -> None:
    for column in found.free():
        kinds = Counter(found.values[column].texts)
        few = 1 < len(kinds) <= min(limits.MACHINES, len(found.values[column].texts) - 1)
        describes = found.values[column].timed >= 0.5 or column.heading.has("address", "phone", "customer")
        if column != name and few and not describes and found.differ(name, column):
            found.roles[column] = "skill"
            found.doubt([column], "taken for the crews")
            return
