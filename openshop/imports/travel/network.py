"""An instance's locations and network, with times in the unit of the durations."""

from dataclasses import replace
from typing import Any

from openshop.imports.jobs.job_table import JobTable
from openshop.imports.options import KILOMETRES_PER, ImportOptions, ask, ask_all
from openshop.imports.roles import POINT_ROLES
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import listed
from openshop.imports.travel.matching import Place, match
from openshop.imports.travel.roads import Roads
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER, Id
from openshop.roads.engines import has_engine

Document = dict[str, Any]


def travel_fields(
    jobs: JobTable, places: list[Place], roads: Roads | None, speed_kmh: float | None
) -> tuple[Document, dict[str, Id]]:
    """With the location of each place. Both are empty where there is no travel."""
    name, report = jobs.table.name, jobs.found.report
    options = replace(report.options, speed_kmh=speed_kmh)
    if roads:
        roads, ids = match(places, roads, bool(jobs.found.having("location")), report)
        return {
            "locations": roads.locations,
            "network": network_of(roads, jobs.time_unit, options),
        }, ids
    if any(place.point for place in places):
        return _by_coordinates(jobs, places, options), {place.name: place.name for place in places}
    if empty := jobs.found.having(*POINT_ROLES):
        detail = (
            f"The coordinates in {listed(empty)} are empty in every row. Fill them in, or add travel times."
        )
        raise InvalidInput.at(jobs.table.pointer, f"{name}: {detail}")
    # A column such as "Baustelle" may only describe the job.
    column = jobs.found.one("location")
    if column and (column.heading.is_("location") or not column.heading.is_("site")):
        cure = f"Add a file with the travel times or the places, or give columns as detail={column.key}."
        raise InvalidInput.at("/files", f"{name} has locations, but no coordinates. {cure}")
    if named := [
        column
        for column in jobs.found.having("detail")
        if column.heading.has("address", "postcode", "point") or column.heading.is_("location", "site")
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
            is_named = place.table is not jobs.table or not jobs.found.one(*POINT_ROLES)
            hint = f" No table has the coordinates of {quote(place.name)}." if is_named else ""
            raise place.fault(f"{axes[0]} and {axes[1]} are missing.{hint}")
    if axes[0] == "x":
        if not options.speed:
            raise ask("speed", f"{name}: How far in x and y does a crew get in one unit of time?")
        return {"locations": locations, "network": {"type": "euclidean", "speed": whole(options.speed)}}
    return {"locations": locations, "network": globe_network(name, options, jobs.time_unit)}


def globe_network(name: str, options: ImportOptions, time_unit: str | None) -> Document:
    """For the file `name`, which has lat and lon: as the crow flies, or else by road."""
    questions = (
        [] if time_unit else [ask("time_unit", f"{name} does not say in what unit the durations are.")]
    )
    if not (options.speed_kmh or options.profile or has_engine()):
        reason = "No routing engine is set. How fast do the crews go, as the crow flies?"
        questions.append(ask("speed_kmh", f"{name}: {reason}"))
    if questions:
        raise ask_all(questions)
    if options.speed_kmh:
        return {"type": "haversine", "speed_kmh": whole(options.speed_kmh)}
    return {"type": "roads", **({"profile": options.profile} if options.profile else {})}


def add_distances(
    document: Document, roads: Roads | None, crews: Roles | None, options: ImportOptions
) -> None:
    """In kilometres, for a price or a limit. Coordinates, roads and a table of roads have theirs."""
    network = document.get("network", {})
    if (network and not roads) or "distance" in next(iter(network.get("edges", ())), ()):
        return
    if roads and (unit := roads.unit or options.travel_unit) in KILOMETRES_PER:
        lengths = roads.scaled_network(KILOMETRES_PER[unit])
        if "times" in network:
            document["network"] = network | {"distances": lengths["times"], "shortcuts": True}
            return
        if len(lengths["edges"]) == len(network["edges"]):
            pairs = zip(network["edges"], lengths["edges"], strict=True)
            document["network"] = network | {
                "edges": [edge | {"distance": own["time"]} for edge, own in pairs]
            }
            return
    if crews:
        crews.leave_out(
            crews.having("distance_rate", "max_distance"), "the travel times come without lengths", cure=""
        )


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
    if questions:
        raise ask_all(questions)
    assert unit and time_unit
    seconds = SECONDS_PER.get(unit) or KILOMETRES_PER[unit] * 3600 / (options.speed_kmh or 1)
    return roads.scaled_network(seconds / SECONDS_PER[time_unit])
