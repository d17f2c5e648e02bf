"""JSON to `Instance`: resolves ids, and checks what involves more than one field."""

import gc
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from openshop.formats.bulk_fields import Ragged
from openshop.formats.details import limit_repeats, read_details
from openshop.formats.durations import read_durations
from openshop.formats.id_index import IdIndex, refuse_repeats
from openshop.formats.instance_schema import InstanceSchema
from openshop.formats.json_text import parse_json
from openshop.formats.network_reader import read_network, under_rules
from openshop.formats.oversize import refuse_oversize
from openshop.formats.rules_reader import has_rules, read_rules
from openshop.formats.strict import load_with
from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput
from openshop.model.instance import (
    Coordinates,
    Id,
    Instance,
    Options,
    Streets,
)
from openshop.model.numeric import Floats, Ints
from openshop.roads import with_times

Columns = dict[str, Any]
Source = Instance | Mapping[str, Any] | bytes | str

_SCHEMA = InstanceSchema()
_ON_GLOBE = ("haversine", "roads")


def load(source: Source) -> Instance:
    """Validate an instance given as JSON text or as the dict that it stands for.

    Raises `InvalidInput`, whose `errors` point at the faults. A roads network gets its times from the
    routing engine, which may raise `EngineUnavailable`.
    """
    return with_times(load_untimed(source))


def load_untimed(source: Source) -> Instance:
    """Asks no routing engine, so the instance may lack its times."""
    if isinstance(source, Instance):
        return source
    if isinstance(source, str):
        source = source.encode(errors="surrogatepass")
    # Parsed JSON has no cycles, and searching it for some would double the time that a large text takes.
    if collecting := gc.isenabled():
        gc.disable()
    try:
        if isinstance(source, bytes):
            refuse_oversize(source)
            return read_instance(parse_json(source))
        return read_instance(source)
    finally:
        if collecting:
            gc.enable()


def read_instance(document: Any) -> Instance:
    data = load_with(_SCHEMA, document)
    jobs, network = data["jobs"], data.get("network")
    if not (jobs["count"] or ("previous" in data and "machines" in data)):  # the last one may be cancelled
        raise InvalidInput.at("/jobs", "Expected at least one job.")
    if "time_unit" not in data and ("start_time" in data or (network and network["type"] in _ON_GLOBE)):
        reason = "start_time" if "start_time" in data else f"a {network['type']} network"
        raise InvalidInput.at("/time_unit", f"Required with {reason}: seconds, minutes or hours.")
    if "time_zone" in data and not ("start_time" in data and 1 < data["start_time"].year < 9999):
        raise InvalidInput.at("/time_zone", "A time zone needs a `start_time`, in the years 2 to 9998.")

    machines = data["machines"] if "machines" in data else {"count": _machine_count(data)}
    if not machines["count"]:
        raise InvalidInput.at("/machines", "Expected at least one machine.")
    if "skills" not in data:
        pointer = "/machines" if "machines" in data else "/jobs/0/durations"
        limits.enforce(machines["count"], limits.MACHINES, "machines without `skills`", pointer)
    machine_ids = _ids(machines, default_machine_ids(machines["count"]), "/machines/{}/id")
    skills = IdIndex(data.get("skills", machine_ids), "/skills/{}")
    durations = read_durations(jobs["durations"], skills, "skill" if "skills" in data else "machine")

    locations = data.get("locations", {"count": 0, "id": []})
    places = IdIndex(locations["id"], "/locations/{}/id")
    model = read_network(data, places, machines["count"]) if network else None
    # Without a single road or location, the jobs' own locations are all that there is.
    job_locations = _job_locations(jobs, places, required=bool(network), known=bool(network and places.ids))
    depots = _depots(data.get("depot"), places, known=bool(network))
    limits.enforce(len(places.ids), limits.LOCATIONS, "locations", "/network")

    instance = Instance(
        job_ids=_ids(jobs, range(jobs["count"]), "/jobs/{}/id"),
        durations=durations,
        job_locations=job_locations,
        machine_ids=machine_ids,
        travel_factors=_numbers(machines, "travel_factor", machines["count"], default=1),
        location_ids=places.ids,
        xy=_points(locations, "x", "y", len(places.ids)),
        latlon=_points(locations, "lat", "lon", len(places.ids)),
        network=model,
        depots=depots,
        name=data.get("name"),
        time_unit=data.get("time_unit"),
        start_time=data.get("start_time"),
        options=read_options(data.get("options", {}), places),
        time_zone=data.get("time_zone"),
        warnings=data.get("warnings", ()),
        job_details=read_details(jobs, "jobs"),
        machine_details=read_details(machines, "machines"),
    )
    limit_repeats(instance.job_details, durations)
    _require_coordinates(instance)
    if not has_rules(data):
        return instance
    rules = read_rules(data, instance, skills, places)
    # Without a network, the machines' homes may have added locations.
    xy, latlon = (_points(locations, *names, len(places.ids)) for names in (("x", "y"), ("lat", "lon")))
    return replace(instance, rules=rules, xy=xy, latlon=latlon, network=under_rules(model, data, rules))


def default_machine_ids(count: int) -> list[Id]:
    return [f"M{number}" for number in range(1, count + 1)]


def read_options(options: Columns, places: IdIndex) -> Options:
    tour = options.get("tour")
    if not isinstance(tour, list):
        return Options(**options)
    if len(tour) > 1 and str(tour[0]) == str(tour[-1]):
        tour = tour[:-1]
    IdIndex(tour, "/options/tour/{}")
    return Options(**{**options, "tour": "given", "given_tour": places.find(tour, "/options/tour/{}")})


def _machine_count(data: Columns) -> int:
    """Without `machines`, there is one for each of the first job's durations."""
    durations = data["jobs"]["durations"]
    count = int(durations.lengths[0]) if isinstance(durations, Ragged) else len(durations[0])
    if "skills" in data and count != len(data["skills"]):
        raise InvalidInput.at("/machines", "Missing: list the machines, and the skills that each has.")
    return count


def _ids(table: Columns, defaults: Sequence[Id], pointer: str) -> Sequence[Id]:
    if "id" not in table:
        return defaults
    rows, ids = table["id"]
    if len(ids) < len(defaults):
        given = dict(zip(rows, ids, strict=True))
        ids = [given.get(row, default) for row, default in enumerate(defaults)]
    if len(set(map(str, ids))) < len(ids):
        refuse_repeats(ids, pointer)
    return ids


def _numbers(table: Columns, name: str, count: int, default: float = np.nan) -> Floats:
    numbers = np.full(count, default, float)
    if name in table:
        rows, values = table[name]
        numbers[: table["count"]][rows] = values
    return numbers


def _points(locations: Columns, first: str, second: str, count: int) -> Floats | None:
    if first not in locations and second not in locations:
        return None
    points = np.column_stack([_numbers(locations, name, count) for name in (first, second)])
    absent = np.isnan(points)
    for row in np.flatnonzero(absent[:, 0] != absent[:, 1])[:1]:
        name = first if absent[row, 0] else second
        raise InvalidInput.at(f"/locations/{row}/{name}", f"Missing: {first} and {second} go together.")
    return points


def _job_locations(jobs: Columns, places: IdIndex, required: bool, known: bool) -> Ints:
    rows, ids = jobs.get("location", ([], []))
    found = np.full(jobs["count"], -1, np.intp)
    if required and len(ids) < len(found):
        found[rows] = 0
        detail = "Missing: every job needs a location where there is a network."
        raise InvalidInput(
            *(Fault(f"/jobs/{k}/location", detail) for k in np.flatnonzero(found < 0)[:MAX_ERRORS])
        )
    found[rows] = places.find(ids, "/jobs/{}/location") if known else places.extend(ids)
    return found


def _depots(depot: Any, places: IdIndex, known: bool) -> Ints | None:
    if depot is None:
        return None
    ids, pointer = (depot, "/depot/{}") if isinstance(depot, list) else ([depot], "/depot")
    return np.unique(places.find(ids, pointer) if known else places.extend(ids))


def _require_coordinates(instance: Instance) -> None:
    if not isinstance(instance.network, Coordinates | Streets):
        return
    metric = instance.network.metric if isinstance(instance.network, Coordinates) else "roads"
    points, names = (instance.latlon, "lat and lon") if metric in _ON_GLOBE else (instance.xy, "x and y")
    lacking = [0] if points is None else np.flatnonzero(np.isnan(points[:, 0]))[:MAX_ERRORS].tolist()
    if lacking:
        raise InvalidInput(*(Fault(f"/locations/{k}", f"A {metric} network needs {names}.") for k in lacking))
