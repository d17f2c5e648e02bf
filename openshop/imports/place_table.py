"""A table of places or depots, which the jobs and the crews refer to by name."""

from typing import NamedTuple

from openshop.imports.options import ask
from openshop.imports.tables.depots import find_depot_flag, is_called_depot, is_flagged
from openshop.imports.tables.headings import read_heading
from openshop.imports.tables.points import Point, Points, find_axes, numbers_in
from openshop.imports.tables.report import Report
from openshop.imports.tables.roles import Roles, shown_rows
from openshop.imports.tables.table import Row, Table, text_of


class Site(NamedTuple):
    name: str
    point: Point
    row: Row
    is_depot: bool


class PlaceTable(NamedTuple):
    found: Roles
    sites: list[Site]


def read_place_table(table: Table, report: Report, others: list[Table]) -> PlaceTable:
    """The places' names are in the column that the `others` refer to."""
    found = Roles(table, shown_rows(table, report), report)
    find_axes(found, table.columns)
    find_depot_flag(found)
    timed = [column for column in found.free() if found.values[column].timed >= 0.5]
    found.claim("setup", [column for column in timed if column.heading.has("setup", "preparation")])
    names = [
        column
        for column in found.free()
        if found.differ(column)
        and not found.values[column].temporal
        and (column not in timed or column.heading.has("id", "number", "location", "depot", "customer"))
    ]
    referred = {text_of(cell) for other in others for row in other.below_header[:200] for cell in row.cells}
    names.sort(key=lambda column: not found.values[column].share(referred.__contains__))
    found.claim("id", names)
    if not found.one("id") and len(found.rows) > 1:
        raise ask("columns", f"{table.name}: Which column has each place's name, as id?")
    found.settle()
    points = Points(numbers_in(found, None), found)
    titles = (read_heading(table.title), *(column.heading for column in found.having("id")))
    are_depots = len(found.rows) == 1 or any(
        title.has("depot") or "depots" in title.words for title in titles
    )
    sites = []
    for row in found.rows:
        name = found.text(row, "id") or ("Depot" if len(found.rows) == 1 else f"Place in row {row.number}")
        is_depot = is_flagged(found, row) if found.one("depot") else are_depots or is_called_depot(name)
        sites.append(Site(name, points.of(row), row, is_depot))
    return PlaceTable(found, sites)
