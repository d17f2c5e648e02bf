"""The routes and their stops as RFC 7946 GeoJSON."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import msgspec

from openshop.exports.streets import Shapes, street_lines
from openshop.exports.svg import colour
from openshop.exports.timetable import Timetable
from openshop.exports.totals import totals_of
from openshop.exports.tracks import tracks_of
from openshop.model.errors import InvalidInput
from openshop.model.instance import Instance

Position = list[float]

_ROUTE_FIELDS = (
    *("machine", "finish", "work", "travel", "wait"),
    *("shift", "departure", "start_location", "end_location", "breaks"),
)


def routes_geojson(instance: Instance, table: Timetable, shapes: Shapes | None = None) -> bytes:
    """A line for each route, then a point for each place. Raises `InvalidInput` without `lat` and `lon`."""
    tracks = tracks_of(instance, table)
    if not tracks or instance.latlon is None or not tracks.placed_by(instance.latlon):
        raise InvalidInput.at("/locations", "GeoJSON needs a network, and lat and lon for every stop.")
    points = instance.latlon[:, ::-1]
    features, visits = [], defaultdict(list)
    for (route, machine, _), line in zip(tracks.driven, street_lines(instance, tracks, shapes), strict=True):
        totals = {name: getattr(route, name) for name in (*_ROUTE_FIELDS, *table.extra_totals)}
        totals |= _present(route, "load", "details")
        geometry = _line(line[:, ::-1].tolist())
        features.append(_feature(geometry, kind="route", **totals, stroke=colour(machine)))
        for number, step in enumerate(route.steps, 1):
            visit = {
                "machine": route.machine,
                "step": number,
                "job": step.job,
                "start": step.start,
                "end": step.end,
                "skill": route.machine if step.skill is None else step.skill,
                "shift": route.shift,
                "late": step.late or 0,
            }
            extras = _present(step, "start_at", "end_at", "setup", "load", "details")
            visits[str(step.location)].append(visit | extras)
    kinds = dict.fromkeys(tracks.homes, "home") | {tracks.depot: "depot"}
    for site in tracks.sites.tolist():
        id_, point = instance.location_ids[site], {"type": "Point", "coordinates": points[site].tolist()}
        own = {"location": id_, "visits": visits[str(id_)]}
        left_out = {"unassigned": tracks.left_out[site]} if site in tracks.left_out else {}
        features.append(_feature(point, kind=kinds.get(site, "site"), **own, **left_out))
    totals = totals_of(table, table.driven)
    return msgspec.json.encode({"type": "FeatureCollection", "features": features, "totals": totals})


def _present(holder: object, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(holder, name)) is not None}


def _feature(geometry: dict[str, Any] | None, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(positions: list[Position]) -> dict[str, Any] | None:
    """Cut at the antimeridian, as the RFC asks. None for a machine that stays where it is."""
    if len(positions) < 2:
        return None
    parts = [positions[:1]]
    for (lon, lat), there in pairwise(positions):
        if abs(there[0] - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            crossing = lat + (there[1] - lat) * (edge - lon) / (there[0] + 2 * edge - lon or 1)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append(there)
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
