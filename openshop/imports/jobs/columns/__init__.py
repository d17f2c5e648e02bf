"""What each column of a table of jobs is, by its heading and by its values."""

from openshop.imports.jobs.columns.durations import find_durations, find_units, warn_of_the_rest
from openshop.imports.jobs.columns.names import find_names, find_skills, likely_names
from openshop.imports.jobs.columns.roles import Roles
from openshop.imports.jobs.columns.rules import find_rules
from openshop.imports.tables.points import find_axes
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Row, Table


def job_columns(table: Table, rows: list[Row], report: Report, with_crews: bool) -> Roles:
    """The surest roles are settled first."""
    found = Roles(table, rows, report)
    find_axes(table, found.values, found.roles, report)
    found.claim("location", [column for column in found.free() if column.heading.is_("location")])
    find_units(found)
    find_rules(found, with_crews)
    names = likely_names(found)
    found.claim("id", [column for column in names if column.heading.is_("id")])
    if not (report.options.durations or found.named):
        find_durations(found)
    find_skills(found, with_crews)
    find_names(found, names)
    warn_of_the_rest(found)
    return found
