"""Joins the jobs, the crews and the travel times into one valid instance."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from openshop.formats.instance_reader import load_untimed
from openshop.formats.rules_reader import has_rules_in
from openshop.imports.crews.crew_table import CrewTable, read_crew_table
from openshop.imports.day_rules import add_rules
from openshop.imports.files import Parts
from openshop.imports.jobs.job_table import JobTable, read_job_table
from openshop.imports.options import KILOMETRES_PER, ImportOptions, ask, read_import_options
from openshop.imports.tables.headings import read_heading
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.points import Point
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed
from openshop.imports.travel.matching import Place, connected_ids, distinct
from openshop.imports.travel.network import network_of, travel_fields
from openshop.imports.travel.roads import Roads, place_key
from openshop.imports.upload import Upload
from openshop.model.errors import Fault, InvalidInput, quote
from openshop.problem.day_checks import prepare_day
from openshop.problem.shop import prepare

Document = dict[str, Any]
_POINTER = re.compile(r"/(jobs|machines)/(\d+)[/\w]*")


class Reading(NamedTuple):
    instance: Document
    columns: list[dict[str, Any]]  # each table's, with the role and the unit that it was read in


class UnreadTables(InvalidInput):
    """With `explain=tables`, since a column's wrong role may be the cause."""

    tables: list[dict[str, Any]]


def import_files(files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> Document:
    """The JSON of an instance or, with `explain`, of its `Reading`. Raises `InvalidInput`."""
    if given.get("explain") != "tables":
        reading = read_files(files, given)
        return reading._asdict() if given.get("explain") == "true" else reading.instance
    parts = Parts(Report(read_import_options(given)))
    try:
        return {**_read(files, parts)._asdict(), "tables": parts.previews()}
    except InvalidInput as error:
        if type(error) is not InvalidInput:  # past a limit, or not JSON
            raise
        unread = UnreadTables(*error.errors)
        unread.tables = parts.previews()
        raise unread from None


def read_files(files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> Reading:
    """`files` are names and contents."""
    return _read(files, Parts(Report(read_import_options(given))))


def _read(files: Sequence[tuple[str, bytes]], parts: Parts) -> Reading:
    report, options = parts.report, parts.options
    if not 1 <= len(files) <= 3:
        detail = (
            f"Expected up to three files, for the jobs, the crews and the travel times, not {len(files)}."
        )
        raise InvalidInput.at("/files", detail)
    for k, (name, content) in enumerate(files):
        parts.read(Upload(name, content, f"/files/{k}"))
    _refuse_odd_parts(parts)
    if parts.instances:
        document = parts.instances[0] | {
            name: getattr(options, name) for name in ("depot", "order") if getattr(options, name)
        }
        _check(document)
        return Reading(document, [])

    roads = parts.roads[0] if parts.roads else None
    jobs = read_job_table(parts.jobs[0], report, bool(parts.crews)) if parts.jobs else None
    crews = read_crew_table(parts.crews[0], jobs.skills, report) if jobs and parts.crews else None
    report.refuse_unheeded(parts.tables)
    if roads:  # so that matching may rely on its ids and coordinates
        _check_in_files({"jobs": [{"durations": [0]}], "locations": roads.locations}, None, None, roads)
    document = _with_jobs(jobs, crews, roads, report) if jobs else _without_jobs(parts.roads[0], options)
    _warn_of_idle_options(document, roads, report)
    if report.warnings:
        document["warnings"] = report.warnings
    _check_in_files(document, jobs, crews, roads)
    return Reading(document, report.columns)


def _refuse_odd_parts(parts: Parts) -> None:
    kinds: dict[str, list[Any]] = {
        "a table of jobs": parts.jobs,
        "a table of crews": parts.crews,
        "travel times": parts.roads,
        "an instance": parts.instances,
    }
    found = [kind for kind, own in kinds.items() for _ in own]
    if (
        len(set(found)) < len(found)
        or (parts.instances and found[1:])
        or not (parts.jobs or found[-1:] == found[:1] != ["a table of crews"])
    ):
        expected = "one table of jobs, one set of travel times, and perhaps a table of crews"
        names = f" The crews are in {parts.crews[0].name}." if parts.crews else ""
        raise InvalidInput.at("/files", f"Expected {expected}, not {' and '.join(found[:5])}.{names}")


def _with_jobs(jobs: JobTable, crews: CrewTable | None, roads: Roads | None, report: Report) -> Document:
    places, aliases = _places(jobs, crews, report.options.depot)
    travel, ids = travel_fields(jobs, places, roads, report)
    ids |= {alias: ids[name] for alias, name in aliases.items() if name in ids}
    rows = [
        {
            "id": jobs.job_id(entry),
            **({"location": ids[entry.place]} if ids else {}),
            "durations": entry.durations,
        }
        for entry in jobs.entries
        if entry.durations
    ]
    head = {"time_unit": jobs.time_unit, "machines": [{"id": skill} for skill in jobs.skills]}
    document = {**{name: value for name, value in head.items() if value}, "jobs": rows, **travel}
    add_rules(document, jobs, crews, ids, report)

    named = set(aliases.values())
    idle = [place for place in places if not place.has_job and place.table is jobs.table]
    yards = [place for place in idle if read_heading(place.name).has("depot")]
    if len(idle) > 1 and (odd := [place for place in idle if place not in yards and place.name not in named]):
        names = listed((quote(place.name) for place in odd), 10)
        report.warn(f"{jobs.table.name}: These have no duration, so they are places and not jobs: {names}.")
    homeless = not crews or not all(crew.home for crew in crews.crews)
    if depot := report.options.depot:
        document["depot"] = ids.get(depot, depot)
    elif ids and homeless and has_rules_in(document):
        if len(yards or idle) != 1:
            raise ask("depot", f"{jobs.table.name}: Where do the crews start?")
        document["depot"] = ids[(yards or idle)[0].name]
    return document


def _places(jobs: JobTable, crews: CrewTable | None, depot: str | None) -> tuple[list[Place], dict[str, str]]:
    """Also the place meant by each start, end and depot, which may be spelt otherwise or be a row's id."""
    places = [
        Place(entry.place, entry.point, jobs.table, entry.row, bool(entry.durations))
        for entry in jobs.entries
    ]
    aliases: dict[str, str] = {}
    if crews or depot:
        known = {name: entry.place for entry in jobs.entries for name in (entry.id, entry.place) if name}
        known = (
            {place_key(name): place for name, place in known.items()}
            | known
            | {place.name: place.name for place in places}
        )

        def meant(name: str) -> str:
            return aliases.setdefault(name, known.get(name) or known.setdefault(place_key(name), name))

        for crew in crews.crews if crews else ():
            for name, point in ((crew.home, crew.point), (crew.end, Point())):
                if name and crews:
                    places.append(Place(meant(name), point, crews.table, crew.rows[0], False))
        if depot:
            meant(depot)
    return distinct(places), aliases


def _without_jobs(roads: Roads, options: ImportOptions) -> Document:
    durations = options.durations or ([0.0, 0.0] if roads.abstract else None)
    if not durations:
        raise ask(
            "durations", f"{roads.name} has travel times only. Add a table of jobs, or have a job everywhere."
        )
    reachable, times = connected_ids(roads), list(map(whole, durations))
    ids = [location["id"] for location in roads.locations if location["id"] in reachable]
    return {
        **({"time_unit": options.time_unit} if options.time_unit else {}),
        "jobs": [{"id": id_, "location": id_, "durations": times} for id_ in ids],
        "locations": roads.locations,
        "network": network_of(roads, options.time_unit, options),
        **{name: getattr(options, name) for name in ("depot", "order") if getattr(options, name)},
    }


def _warn_of_idle_options(document: Document, roads: Roads | None, report: Report) -> None:
    """An option without effect shows that the files were not read as the user thinks."""
    options, kind = report.options, document.get("network", {}).get("type")
    by_length = roads is not None and (roads.unit or options.travel_unit) in KILOMETRES_PER
    idle = {
        "speed_kmh": not (kind == "haversine" or by_length),
        "profile": kind != "roads",
        "speed": kind != "euclidean" or roads is not None,
        **dict.fromkeys(("travel_unit", "time_attribute", "directed"), roads is None),
    }
    for name in (name for name, unused in idle.items() if unused and getattr(options, name)):
        why = "no coordinates or travel times were found, so the plan has no travel"
        if kind:
            why = (
                f"the travel times are from {roads.name}" if roads else "travel is by the table's coordinates"
            )
        report.warn(f"The option {name} had no effect: {why}.")


def _check(document: Document) -> None:
    """Road times are left to the solve, so that an import does not wait for the engine."""
    if not (instance := load_untimed(document)).lacks_times:
        (prepare_day if instance.rules else prepare)(instance)


def _check_in_files(
    document: Document, jobs: JobTable | None, crews: CrewTable | None, roads: Roads | None
) -> None:
    """The user has never seen the instance that its faults point into."""
    try:
        _check(document)
    except InvalidInput as error:
        raise type(error)(*(_in_the_files(fault, jobs, crews, roads) for fault in error.errors)) from None


def _in_the_files(fault: Fault, jobs: JobTable | None, crews: CrewTable | None, roads: Roads | None) -> Fault:
    found = _POINTER.fullmatch(fault.pointer)
    if found and (source := jobs if found[1] == "jobs" else crews):
        if isinstance(source, JobTable):
            rows = [entry.row for entry in source.entries if entry.durations]
        else:
            rows = [crew.rows[0] for crew in source.crews]
        detail = _POINTER.sub(
            lambda other: f"row {rows[min(int(other[2]), len(rows) - 1)].number}", fault.detail
        )
        return source.table.fault(rows[int(found[2])], None, detail).errors[0]
    if fault.pointer == "/network/profile":
        return Fault("/profile", fault.detail)
    if fault.pointer.startswith(("/depot", "/order")):
        return Fault(fault.pointer[:6], fault.detail)
    if roads and fault.pointer.startswith(("/network", "/locations")):
        return Fault("/files", f"{roads.name}, at {fault}")
    return Fault("/files", f"{jobs.table.name}: {fault.detail}" if jobs else fault.detail)
