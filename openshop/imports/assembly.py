"""Joins the jobs, the crews, the places and the travel times into one valid instance."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import msgspec
import numpy as np

from openshop.imports.checks import check, check_in_tables, check_made
from openshop.imports.crews.crew_table import CrewTable, read_crew_table
from openshop.imports.crews.terms import top_speed
from openshop.imports.day.aims import set_aim
from openshop.imports.day.rules import add_rules
from openshop.imports.files import Parts
from openshop.imports.jobs.job_table import JobTable, read_job_table
from openshop.imports.options import KILOMETRES_PER, ImportOptions, ask, read_import_options
from openshop.imports.place_table import PlaceTable, read_place_table
from openshop.imports.places import Places
from openshop.imports.tables.clues import gather_clues
from openshop.imports.tables.details import fit_details
from openshop.imports.tables.headings import key_of
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.report import Report
from openshop.imports.tables.saved_reading import (
    MARK,
    UNSAVED_OPTIONS,
    VERSION,
    SavedReading,
    read_saved_reading,
)
from openshop.imports.tables.table import Table, listed
from openshop.imports.travel.edge_tables import read_edge_table, road_ends
from openshop.imports.travel.matching import connected_ids
from openshop.imports.travel.network import add_distances, network_of, travel_fields
from openshop.imports.travel.roads import Roads
from openshop.imports.upload import Upload
from openshop.model.errors import Fault, InvalidInput

Document = dict[str, Any]
_MOST_FILES = 4
_OPTIONS_OF_OTHER_SOLVERS = ("aim", "rounding", "time_unit", "speed_kmh", "profile", "encoding", "explain")


class Imported(NamedTuple):
    instance: Document
    columns: list[dict[str, Any]]  # each table's, with the role and the unit that it was read in
    reading: Document  # to be saved, and given as a further file on another day


class UnreadTables(InvalidInput):
    """With `explain=tables`, since a table's wrong kind or a column's wrong role may be the cause."""

    tables: list[dict[str, Any]]


def import_files(files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> Document:
    """The JSON of an instance or, with `explain`, of all that was `Imported`. Raises `InvalidInput`."""
    if given.get("explain") != "tables":
        imported = read_files(files, given)
        return imported._asdict() if given.get("explain") == "true" else imported.instance
    task = _Import(files, given)
    try:
        return {**task.run()._asdict(), "tables": task.report.previews()}
    except InvalidInput as error:
        if type(error) is not InvalidInput:  # past a limit, or not JSON
            raise
        unread = UnreadTables(*error.errors)
        unread.tables = task.report.previews()
        raise unread from None


def imported_json(document: Document) -> bytes:
    """Of what the import gives, or of any part of it. A computed matrix has arrays for its rows."""
    return msgspec.json.encode(document, enc_hook=np.ndarray.tolist)


def read_files(files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> Imported:
    """`files` are names and contents."""
    return _Import(files, given).run()


class _Import:
    def __init__(self, files: Sequence[tuple[str, bytes]], given: Mapping[str, str | None]) -> None:
        uploads = [Upload(name, content, f"/files/{k}") for k, (name, content) in enumerate(files)]
        readings = [(upload, read_saved_reading(upload)) for upload in uploads]
        self.uploads = [upload for upload, reading in readings if not reading]
        saved, *others = [reading for _, reading in readings if reading] or [SavedReading({}, [])]
        if others:
            raise InvalidInput.at("/files", "Expected one saved reading at most.")
        self.given = saved.options | {name: text for name, text in given.items() if text}
        self.options = read_import_options(self.given)
        self.report = Report(self.options, saved)

    def run(self) -> Imported:
        if not 1 <= len(self.uploads) <= _MOST_FILES:
            expected = "one to four files, for the jobs, the crews, the places and the travel times"
            raise InvalidInput.at("/files", f"Expected {expected}, not {len(self.uploads)}.")
        parts = Parts(self.uploads, self.report)
        document = (
            self._from_tables(parts)
            if parts.instance is None
            else self._whole(parts.instance, parts.converted)
        )
        options = {name: text for name, text in self.given.items() if name not in UNSAVED_OPTIONS}
        reading = {MARK: VERSION, "options": options, "tables": self.report.saved_tables()}
        return Imported(document, self.report.columns(), reading)

    def _whole(self, instance: Document, converted: Upload | None) -> Document:
        options = self.options
        document = instance | {
            name: getattr(options, name) for name in ("depot", "order") if getattr(options, name)
        }
        if not converted:
            check(document)
            if options.aim:  # which relies on valid machines, and may need a depot
                set_aim(document, options.aim)
                check(document)
            return document
        set_aim(document, options.aim)
        if idle := [name for name in self.given if name not in _OPTIONS_OF_OTHER_SOLVERS]:
            self.report.warn(
                f"These options had no effect, since {converted.name} is a whole problem: {listed(idle)}."
            )
        try:
            check_made(self._with_warnings(document))
        except InvalidInput as error:
            faults = (Fault(converted.pointer, f"{converted.name}: {fault.detail}") for fault in error.errors)
            raise type(error)(*faults) from None
        return document

    def _from_tables(self, parts: Parts) -> Document:
        report, tables, roads = self.report, parts.tables, parts.roads
        jobs, crews, sites = _read_tables(tables, roads, report) if "jobs" in tables else (None, None, None)
        counts_distance = self.options.aim == "distance" or bool(
            crews and crews.found.one("distance_rate", "max_distance")
        )
        if "travel" in tables:
            roads = read_edge_table(tables["travel"], report, counts_distance)
        report.choices.refuse_unheeded()
        if roads:  # so that matching may rely on its ids and coordinates
            check_in_tables({"jobs": [{"durations": [0]}], "locations": roads.locations}, None, None, roads)
        if jobs:
            document = _with_jobs(jobs, crews, sites, roads, counts_distance)
        elif roads:
            document = _without_jobs(roads, self.options)
        else:
            raise ask("kinds", "Every table is left out. Which has the jobs?")
        _warn_of_idle_options(document, roads, jobs, report)
        check_in_tables(self._with_warnings(document), jobs, crews, roads)
        return document

    def _with_warnings(self, document: Document) -> Document:
        if self.report.warnings:
            document["warnings"] = self.report.warnings
        return document


def _read_tables(
    tables: dict[str, Table], roads: Roads | None, report: Report
) -> tuple[JobTable, CrewTable | None, PlaceTable | None]:
    """Each with the names in the others, by which a column shows what it refers to."""
    places = [location["id"] for location in roads.locations] if roads and roads.labelled else []
    sites = None
    if "places" in tables:
        sites = read_place_table(
            tables["places"], report, [tables[kind] for kind in tables.keys() & {"jobs", "crews"}]
        )
        places += (site.name for site in sites.sites)
    if "travel" in tables:
        places += road_ends(tables["travel"], report)
    clues = gather_clues(tables.get("crews"), places)
    jobs = read_job_table(tables["jobs"], report, clues)
    if "crews" not in tables:
        return jobs, None, sites
    names = (name for entry in jobs.entries for name in (entry.id, entry.place) if name)
    return jobs, read_crew_table(tables["crews"], jobs, {*clues.places, *map(key_of, names)}), sites


def _with_jobs(
    jobs: JobTable,
    crews: CrewTable | None,
    sites: PlaceTable | None,
    roads: Roads | None,
    counts_distance: bool,
) -> Document:
    options = jobs.found.options
    places = Places(jobs, crews, sites, roads)
    speed_kmh = options.speed_kmh or (top_speed(crews) if crews else None)
    travel, ids = travel_fields(jobs, places.all, roads, speed_kmh)
    homes = ids | {alias: ids[name] for alias, name in places.aliases.items() if name in ids}
    rows = [
        {
            "id": jobs.job_id(entry),
            **({"location": ids[places.of(entry)]} if ids else {}),
            "durations": entry.durations,
        }
        for entry in jobs.jobs
    ]
    if not rows:
        raise ask(
            "columns", f"{jobs.table.name}: No row has a duration, so none is a job. Which column has them?"
        )
    head = {"time_unit": jobs.time_unit, "machines": [{"id": skill} for skill in jobs.skills]}
    document = {**{name: value for name, value in head.items() if value}, "jobs": rows, **travel}
    if counts_distance:
        add_distances(document, roads, crews.found if crews else None, options)
    places.add_setups(document, ids)
    by_speed = _is_by_speed(document, roads, options)
    add_rules(document, jobs, crews, homes, speed_kmh if by_speed else None)
    places.add_details(document)
    fit_details(rows, "jobs", jobs.found.report.warn)
    places.add_depot(document, homes)
    return document


def _without_jobs(roads: Roads, options: ImportOptions) -> Document:
    durations = options.durations or ([0.0, 0.0] if roads.abstract else None)
    if not durations:
        raise ask(
            "durations", f"{roads.name} has travel times only. Add a table of jobs, or have a job everywhere."
        )
    reachable, times = connected_ids(roads), list(map(whole, durations))
    ids = [location["id"] for location in roads.locations if location["id"] in reachable]
    document = {
        **({"time_unit": options.time_unit} if options.time_unit else {}),
        "jobs": [{"id": id_, "location": id_, "durations": times} for id_ in ids],
        "locations": roads.locations,
        "network": network_of(roads, options.time_unit, options),
        **{name: getattr(options, name) for name in ("depot", "order") if getattr(options, name)},
    }
    set_aim(document, options.aim)
    return document


def _is_by_speed(document: Document, roads: Roads | None, options: ImportOptions) -> bool:
    by_length = roads is not None and (roads.unit or options.travel_unit) in KILOMETRES_PER
    return by_length or document.get("network", {}).get("type") == "haversine"


def _warn_of_idle_options(
    document: Document, roads: Roads | None, jobs: JobTable | None, report: Report
) -> None:
    """An option without effect shows that the files were not read as the user thinks."""
    options, kind = report.options, document.get("network", {}).get("type")
    idle = {
        "speed_kmh": not _is_by_speed(document, roads, options),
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
    if options.preference and not (jobs and jobs.found.one("prefers")):
        report.warn("The option preference had no effect: no column has the role prefers.")
