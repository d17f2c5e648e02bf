"""Puts the crews and the jobs' rules into the instance."""

from datetime import UTC, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from openshop.formats.instance_reader import default_machine_ids
from openshop.formats.rules_reader import has_rules_in
from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.crews.shifts import Shifts
from openshop.imports.crews.terms import Terms
from openshop.imports.day.aims import add_priorities, aim_of_tables, preference, set_aim
from openshop.imports.day.goods import add_goods
from openshop.imports.day.staffing import add_staffing, doubt_shared_texts
from openshop.imports.day.windows import TIME_ROLES, Windows
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.options import ask
from openshop.imports.tables.calendar import Calendar
from openshop.imports.tables.details import details_of, fit_details
from openshop.imports.tables.headings import key_of
from openshop.imports.tables.roles import cell_text
from openshop.imports.tables.table import Column, listed
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id

Json = dict[str, Any]
_USUAL_START = time(8)


def add_rules(
    document: Json, jobs: JobTable, crews: CrewTable | None, places: dict[str, Id], speed_kmh: float | None
) -> None:
    """`places` has the location of each name that the crews give. The travel times are at `speed_kmh`."""
    options = jobs.found.options
    skills = jobs.skills or list(map(str, default_machine_ids(len(options.durations or []))))
    calendar = Calendar([jobs.found, *([crews.found] if crews else [])], jobs.time_unit)
    windows = Windows(jobs, calendar)
    if crews:
        shifts = Shifts(crews, calendar, windows.job_days())
        document["skills"] = skills
        document["machines"] = _machines(crews, places, shifts, Terms(crews, speed_kmh))
        windows.follow([shift for machine in document["machines"] for shift in machine.get("shifts", ())])
        _doubt_overtime_rates(document["machines"], crews)
        doubt_shared_texts(jobs, crews)
    _add_job_rules(document, jobs, windows)
    unlimited = add_goods(document, jobs, crews, skills)
    add_staffing(document, jobs, crews, skills, preference(options, jobs.time_unit))
    if options.order:
        document["order"] = _order(options.order, skills)
    set_aim(document, aim_of_tables(crews, options))
    add_priorities(document, jobs, has_rules_in(document))
    _add_job_details(document, jobs, unlimited)
    if start := _start(document.get("machines", []), calendar, windows.earliest_opening):
        if not jobs.time_unit:
            raise ask("time_unit", f"{jobs.table.name} does not say in what unit the durations are.")
        document["start_time"] = calendar.written(start)
        if isinstance(calendar.zone, ZoneInfo):
            document["time_zone"] = calendar.zone.key
    if crews:
        document["machines"] = _written(document["machines"], calendar)


def _machines(crews: CrewTable, places: dict[str, Id], shifts: Shifts, terms: Terms) -> list[Json]:
    machines, details = [], crews.found.having("detail")
    for crew in crews.crews:
        machine = {
            "id": crew.name,
            "skills": crew.skills,
            "start_location": places.get(crew.start.name) if crew.start else None,
            "end_location": places.get(crew.end.name) if crew.end else None,
            "returns": None if crew.returns else False,
            "shifts": shifts.of(crew),
            **terms.of(crew),
            "details": details_of(crew.rows, details) or None,
        }
        machines.append({name: value for name, value in machine.items() if value is not None})
    fit_details(machines, "crews", crews.found.report.warn)
    return machines


def _doubt_overtime_rates(machines: list[Json], crews: CrewTable) -> None:
    if not any("overtime_from" in shift for machine in machines for shift in machine.get("shifts", ())):
        cure = "Say when it begins in a column Overtime from, or how much is allowed in Max overtime (min)."
        unused = crews.found.having("overtime_rate", "overtime_from", "max_overtime")
        crews.found.doubt(unused, "not needed, since no shift has room for overtime", cure)


def _add_job_rules(document: Json, jobs: JobTable, windows: Windows) -> None:
    found = jobs.found
    if not (columns := found.having(*TIME_ROLES, "penalty")):
        return
    is_booked = bool(found.one("work_start"))
    if not is_booked:
        found.leave_out(found.having("work_end"), "no column is the work_start")
    for job, entry in zip(document["jobs"], jobs.jobs, strict=True):
        job |= windows.of(entry)
        if is_booked:
            job["durations"] = [
                None if own is None else windows.booked_length(entry) for own in entry.durations
            ]
        for source in jobs.filled(entry, "penalty") if entry.side != "pickup" else ():
            job["penalty"] = jobs.numbers.amount(source.row, source.column)
        if entry.side == "pickup" and jobs.filled(entry, "penalty"):
            job["penalty"] = 0  # the drop-off bears it, and both are left out together
    times = [column for column in columns if found.roles[column] not in ("penalty", "date")]
    places = [entry for entry in jobs.entries if not entry.durations]
    if timed := [
        quote(entry.place) for entry in places if any(cell_text(entry.row, column) for column in times)
    ]:
        found.report.warn(
            f"{jobs.table.name}: The hours of {listed(timed, 10)} were left out, "
            "since only jobs have windows. "
            "Give the crews shifts instead."
        )


def _add_job_details(document: Json, jobs: JobTable, amounts: list[Column]) -> None:
    is_ranked = any("priority" in job for job in document["jobs"])
    columns = sorted(amounts + jobs.found.having("detail", *(() if is_ranked else ("priority", "rank"))))
    for job, entry in zip(document["jobs"], jobs.jobs, strict=True) if columns else ():
        if details := details_of(entry.rows, columns):
            job["details"] = details


def _order(names: list[str], skills: list[str]) -> list[str]:
    by_key = {key_of(skill): skill for skill in skills}
    for name in (name for name in names if key_of(name) not in by_key):
        raise InvalidInput.at(
            "/order", f"There is no skill {quote(name)}. There are {listed(map(quote, skills))}."
        )
    return [by_key[key_of(name)] for name in names]


def _start(machines: list[Json], calendar: Calendar, earliest_opening: datetime | None) -> datetime | None:
    """Time 0: as given, or when the first shift opens, or else in the morning."""
    given, earliest = calendar.options.date, calendar.earliest
    if not (earliest or given):
        return None
    if not (zone := calendar.zone or (None if given else UTC)):
        raise ask("time_zone", "The date needs a zone, such as Europe/Berlin.")
    if isinstance(given, datetime):
        return given.replace(tzinfo=given.tzinfo or zone).astimezone(UTC)
    day = given or (earliest_opening or earliest or datetime.min).astimezone(zone).date()
    midnight = datetime.combine(day, time(), zone)
    opens = [shift.get("from") for machine in machines for shift in machine.get("shifts", [{}])]
    moments = [moment for moment in opens if isinstance(moment, datetime)]
    ahead = [moment for moment in moments if moment >= midnight or not given]
    if ahead and len(moments) == len(opens):
        return min(ahead)
    morning = datetime.combine(day, _USUAL_START, zone).astimezone(UTC)
    start = min(
        [morning, *ahead, *([earliest_opening] if earliest_opening and earliest_opening > midnight else [])]
    )
    shown = f"{start.astimezone(zone):%Y-%m-%d %H:%M}"
    calendar.report.warn(
        f"Crews without a shift may leave from {shown}. For another time, give it with the date."
    )
    return start


def _written(value: Any, calendar: Calendar) -> Any:
    if isinstance(value, dict):
        return {name: _written(own, calendar) for name, own in value.items()}
    if isinstance(value, list):
        return [_written(own, calendar) for own in value]
    return calendar.written(value) if isinstance(value, datetime) else value
