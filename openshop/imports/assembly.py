"""Joins the jobs and the travel times into one valid instance, in one unit."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from openshop.formats.instance_reader import load
from openshop.imports.files import read_file
from openshop.imports.job_table import Entry, JobTable
from openshop.imports.matching import connected_ids, match, own_locations, place_of
from openshop.imports.numbers import whole
from openshop.imports.options import KILOMETRES_PER, ImportOptions, ask, read_import_options
from openshop.imports.roads import Roads
from openshop.imports.upload import Upload
from openshop.model.errors import Fault, InvalidInput
from openshop.model.instance import SECONDS_PER, Id
from openshop.network.day_checks import prepare_day
from openshop.network.shop import prepare

Document = dict[str, Any]
_JOB_POINTER = re.compile(r"/jobs/(\d+)[/\w]*")


def import_files(files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> Document:
    """The JSON of an instance, from files' names and contents. Raises `InvalidInput`."""
    options = read_import_options(given)
    if not 1 <= len(files) <= 2:
        raise InvalidInput.at(
            "/files", f"Expected one file, or the jobs and the travel times, not {len(files)}."
        )
    uploads = [Upload(name, content, f"/files/{k}") for k, (name, content) in enumerate(files)]
    parts = [part for upload in uploads for part in read_file(upload, options)]
    if len(parts) == 1 and isinstance(parts[0], dict):
        _check(parts[0])
        return parts[0]
    tables = [part for part in parts if isinstance(part, JobTable)]
    networks = [part for part in parts if isinstance(part, Roads)]
    if len(tables) > 1 or len(networks) > 1 or len(tables + networks) < len(parts):
        kinds = {JobTable: "a table of jobs", Roads: "travel times", dict: "an instance"}
        found = " and ".join(kinds[type(part)] for part in parts[:5])
        raise InvalidInput.at(
            "/files", f"Expected one table of jobs and one set of travel times, not {found}."
        )

    jobs, roads = tables[0] if tables else None, networks[0] if networks else None
    if roads:
        _check_alone(roads)
    document = _with_jobs(jobs, roads, options) if jobs else _without_jobs(networks[0], options)
    try:
        _check(document)
    except InvalidInput as error:
        raise type(error)(*(_in_the_files(fault, jobs, roads) for fault in error.errors)) from None
    return document


def _check(document: Document) -> None:
    instance = load(document)
    (prepare_day if instance.rules else prepare)(instance)


def _check_alone(roads: Roads) -> None:
    """So that matching may rely on its ids and coordinates."""
    try:
        load({"jobs": [{"durations": [0]}], "locations": roads.locations})
    except InvalidInput as error:
        raise type(error)(*(_in_the_files(fault, None, roads) for fault in error.errors)) from None


def _with_jobs(jobs: JobTable, roads: Roads | None, options: ImportOptions) -> Document:
    places: Sequence[Id | None]
    if roads:
        locations, places = match(jobs, roads)
        travel = {"locations": locations, "network": _network(roads, jobs.time_unit, options)}
    elif any(entry.point for entry in jobs.entries):
        places, travel = list(map(place_of, jobs.entries)), _by_coordinates(jobs, options)
    elif jobs.has_locations:
        detail = f"{jobs.table.name} has locations, but no coordinates. Add a file with the travel times."
        raise InvalidInput.at("/files", detail)
    else:
        places, travel = [None] * len(jobs.entries), {}
    rows = [
        {
            "id": _job_id(jobs, entry),
            **({} if place is None else {"location": place}),
            "durations": entry.durations,
        }
        for entry, place in zip(jobs.entries, places, strict=True)
        if entry.durations
    ]
    head = {"time_unit": jobs.time_unit, "machines": [{"id": crew} for crew in jobs.crews]}
    return {**{name: value for name, value in head.items() if value}, "jobs": rows, **travel}


def _job_id(jobs: JobTable, entry: Entry) -> str:
    if entry.id:
        return entry.id
    return entry.location if entry.location and jobs.one_row_per_location else f"row {entry.row.number}"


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
        "network": _network(roads, options.time_unit, options),
    }


def _by_coordinates(jobs: JobTable, options: ImportOptions) -> Document:
    name, locations = jobs.table.name, own_locations(jobs)
    axes = ("lat", "lon") if any("lat" in location for location in locations) else ("x", "y")
    lacking = {location["id"] for location in locations if axes[0] not in location}
    for entry in jobs.entries:
        if place_of(entry) in lacking:
            raise jobs.table.fault(entry.row, None, f"{axes[0]} and {axes[1]} are missing.")
    if axes[0] == "x":
        if not options.speed:
            raise ask("speed", f"{name}: How far in x and y does a crew get in one unit of time?")
        return {"locations": locations, "network": {"type": "euclidean", "speed": whole(options.speed)}}
    questions = (
        [] if jobs.time_unit else [ask("time_unit", f"{name} does not say in what unit the durations are.")]
    )
    if not options.speed_kmh:
        questions.append(ask("speed_kmh", f"{name}: How fast do the crews go, as the crow flies?"))
    _raise_all(questions)
    return {
        "locations": locations,
        "network": {"type": "haversine", "speed_kmh": whole(options.speed_kmh or 0)},
    }


def _network(roads: Roads, time_unit: str | None, options: ImportOptions) -> Document:
    """With its times in the unit of the durations."""
    unit = roads.unit or options.travel_unit
    if roads.abstract and not unit:
        return roads.network
    questions = [] if time_unit else [ask("time_unit", "Nothing says in what unit the durations are.")]
    if not unit:
        questions.append(ask("travel_unit", f"{roads.name} does not say in what unit its numbers are."))
    if unit in KILOMETRES_PER and not options.speed_kmh:
        questions.append(ask("speed_kmh", f"{roads.name} has distances. How fast do the crews go?"))
    _raise_all(questions)
    assert unit and time_unit
    seconds = SECONDS_PER.get(unit) or KILOMETRES_PER[unit] * 3600 / (options.speed_kmh or 1)
    return roads.scaled_network(seconds / SECONDS_PER[time_unit])


def _raise_all(questions: list[InvalidInput]) -> None:
    if questions:
        raise InvalidInput(*(question.errors[0] for question in questions))


def _in_the_files(fault: Fault, jobs: JobTable | None, roads: Roads | None) -> Fault:
    """The user has never seen the instance that the fault points into."""
    if jobs and (found := _JOB_POINTER.fullmatch(fault.pointer)):
        rows = [entry.row for entry in jobs.entries if entry.durations]
        detail = _JOB_POINTER.sub(
            lambda other: f"row {rows[min(int(other[1]), len(rows) - 1)].number}", fault.detail
        )
        return jobs.table.fault(rows[int(found[1])], None, detail).errors[0]
    if roads and not fault.pointer.startswith(("/jobs", "/machines")):
        return Fault("/files", f"{roads.name}, at {fault}")
    return Fault("/files", f"{jobs.table.name}: {fault.detail}" if jobs else fault.detail)
