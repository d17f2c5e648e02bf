"""What each column of a table of jobs is, by its heading and by its values."""

from openshop.imports.jobs.columns.durations import doubt_durations, find_durations, find_units
from openshop.imports.jobs.columns.names import find_names, find_skills, likely_names
from openshop.imports.jobs.columns.places import doubt_unplaced_ends, find_dropoff_rules, find_places
from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.jobs.columns.terms import doubt_closed_jobs, find_shipments, find_terms
from openshop.imports.jobs.columns.times import find_times
from openshop.imports.tables.clues import Clues
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Row, Table


def job_columns(table: Table, rows: list[Row], report: Report, clues: Clues) -> JobRoles:
    """The surest roles are settled first."""
    found = JobRoles(table, rows, report, clues)
    find_places(found)
    find_units(found)
    find_times(found)
    find_terms(found)
    find_dropoff_rules(found)
    find_shipments(found)
    names = likely_names(found)
    found.claim("id", [column for column in names if column.heading.is_("id")])
    if not (report.options.durations or found.named or found.one("work_start")):
        find_durations(found)
    find_skills(found)
    find_names(found, names)
    doubt_durations(found)
    doubt_closed_jobs(found)
    doubt_unplaced_ends(found)
    found.settle()
    return found
