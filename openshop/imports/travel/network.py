"""An instance's locations and network, with times in the unit of the durations."""

from typing import Any

from openshop.imports.jobs.job_table import JobTable
from openshop.imports.options import KILOMETRES_PER, ImportOptions, ask
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed
from openshop.imports.travel.matching import Place, match
from openshop.imports.travel.roads import Roads
from openshop.model.errors import InvalidInput
from openshop.model.instance import SECONDS_PER, Id
from openshop.roads.engines import has_engine

Document = dict[str, Any]


def travel_fields(
    jobs: JobTable, places: list[Place], roads: Roads | None, report: Report
) -> tuple[Document, dict[str, Id]]:
    """With the location of each place. Both are empty where there is no travel."""
    name = jobs.table.name
    if roads:
        roads, ids = match(places, roads, bool(jobs.columns("location")), report)
        return {
            "locations": roads.locations,
            "network": network_of(roads, jobs.time_unit, report.options),
        }, ids
    if any(place.point for place in places):
        return _by_coordinates(jobs, places, report.options), {place.name: place.name for place in places}
    if empty := jobs.columns("lat", "lon", "x", "y", "point"):
        detail = (
            f"The coordinates in {listed(empty)} are empty in every row. Fill them in, or add travel times."
        )
        raise InvalidInput.at(jobs.table.pointer, f"{name}: {detail}")
    # A column such as "Baustelle" may only describe the job.
    if any(
        column.heading.is_("location") or not column.heading.is_("site")
        for column in jobs.columns("location")
    ):
        raise InvalidInput.at(
            "/files", f"{name} has locations, but no coordinates. Add a file with the travel times."
        )
    if named := [
        column
        for column in jobs.table.columns
        if column.heading.has("address", "postcode", "point") and column not in jobs.columns("duration")
    ]:
        report.warn(
            f"{name} has {listed(named)}, but no coordinates or travel times. So the plan has no travel."
        )
    return {}, {}


def _by_coordinates(jobs: JobTable, places: list[Place], options: ImportOptions) -> Document:
    name, locations = jobs.table.name, [place.location for place in places]
    axes = ("lat", "lon") if any("lat" in location for location in locations) else ("x", "y")
    for place in places:
        if axes[0] not in place.point:
            hint = (
                "" if place.table is jobs.table else f" {jobs.table.name} has no place {place.name[:60]!r}."
            )
            raise place.fault(f"{axes[0]} and {axes[1]} are missing.{hint}")
    if axes[0] == "x":
        if not options.speed:
            raise ask("speed", f"{name}: How far in x and y does a crew get in one unit of time?")
        return {"locations": locations, "network": {"type": "euclidean", "speed": whole(options.speed)}}
    questions = (
        [] if jobs.time_unit else [ask("time_unit", f"{name} does not say in what unit the durations are.")]
    )
    if not (options.speed_kmh or options.profile or has_engine()):
        reason = "No routing engine is set. How fast do the crews go, as the crow flies?"
        questions.append(ask("speed_kmh", f"{name}: {reason}"))
    _raise_all(questions)
    if not options.speed_kmh:
        profile = {"profile": options.profile} if options.profile else {}
        return {"locations": locations, "network": {"type": "roads", **profile}}
    return {
        "locations": locations,
        "network": {"type": "haversine", "speed_kmh": whole(options.speed_kmh or 0)},
    }


def network_of(roads: Roads, time_unit: str | None, options: ImportOptions) -> Document:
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
