"""What makes a plan good: the option `aim`, and the jobs' priorities."""

from typing import Any

from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.crews.terms import RATES
from openshop.imports.jobs.columns.terms import NORMAL, level_in, number_in
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.options import ImportOptions, ask
from openshop.imports.tables.numbers import converted
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER

Json = dict[str, Any]
_WEIGHTS: dict[str, Json] = {
    "finish": {"makespan": 1, "expenses": 0},
    "travel": {"makespan": 0, "travel": 1, "expenses": 0},
    "distance": {"makespan": 0, "distance": 1, "expenses": 0},
    "cost": {"makespan": 0, "expenses": 1},
    "balance": {"makespan": 0, "travel": 1, "imbalance": 2, "expenses": 0},
    "punctuality": {"makespan": 1, "lateness": 100, "expenses": 0},
}
_PREFERENCE = 30  # minutes, or units of cost where the aim is no time


def set_aim(document: Json, aim: str | None) -> None:
    """Only the aim `cost` counts the crews' prices."""
    is_priced = any("costs" in machine for machine in document.get("machines", ()))
    if aim == "cost" and not is_priced:
        raise InvalidInput.at(
            "/aim", "The lowest cost needs prices. Give the crews a column such as Hourly rate."
        )
    if aim == "finish" and not (is_priced or "objective" in document):
        return  # an open shop stays one
    if aim:
        document["objective"] = dict(_WEIGHTS[aim])


def aim_of_tables(crews: CrewTable | None, options: ImportOptions) -> str | None:
    """A roster often has wages for another purpose, so they steer the plan only on request."""
    rates = crews.found.having(*RATES) if crews else []
    if crews and rates and not options.aim:
        what = "read as prices, which count only where the aim is the lowest cost"
        crews.found.doubt(rates, what, "For that, give the option aim as cost.")
        return "finish"
    return options.aim


def preference(options: ImportOptions, unit: str | None) -> float:
    if options.preference or options.aim in ("cost", "distance") or not unit:
        return converted(options.preference or _PREFERENCE, 1)
    return converted(_PREFERENCE, 60 / SECONDS_PER[unit])


def add_priorities(document: Json, jobs: JobTable, may_leave_out: bool) -> None:
    """Where every job is sure to fit, a priority is only a detail, so an open shop stays one."""
    found = jobs.found
    if not (columns := found.having("priority", "rank")):
        return
    if columns[1:]:
        raise ask("columns", f"{jobs.table.name}: Which of {columns[0]} and {columns[1]} is the priority?")
    column, role = columns[0], found.roles[columns[0]]
    if not may_leave_out:
        return
    are_words = None not in map(level_in, found.values[column].texts)
    levels: list[int | None] = []
    for entry in jobs.jobs:
        source = jobs.sources(entry, role)[0]
        level = (level_in if are_words else number_in)(source.text)
        if source.text and level is None:
            expected = (
                "a word such as High, Normal or Low" if are_words else "a whole number, as in the other rows"
            )
            raise source.misread(f"Expected {expected}, not {quote(source.text)}.")
        levels.append(NORMAL if are_words and level is None else level)
    if role == "rank" and not are_words:
        last = max((level for level in levels if level is not None), default=0)
        levels = [None if level is None else last + 1 - level for level in levels]
        found.doubt_guess(
            [column], "read so that 1 is the most urgent", "If it is the least, give it the role priority."
        )
    elif not (are_words or found.values[column].flags):
        found.doubt_guess(
            [column], "read so that the highest is the most urgent", "If 1 is, give it the role rank."
        )
    for job, level in zip(document["jobs"], levels, strict=True):
        if level and "penalty" not in job:
            job["priority"] = level
