"""Finds each place of the tables among the locations of the travel file."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from openshop.imports.tables.headings import place_key
from openshop.imports.tables.points import Point
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Row, Table, listed
from openshop.imports.travel.engines import SNAP_WARNING_KM
from openshop.imports.travel.roads import Roads
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id
from openshop.model.numeric import Floats
from openshop.network.coordinates import on_globe

Location = dict[str, Any]
_SNAP_KM = 1


class Place(NamedTuple):
    name: str
    point: Point
    table: Table
    row: Row
    has_job: bool

    @property
    def location(self) -> Location:
        return {"id": self.name, **self.point}

    def fault(self, detail: str) -> InvalidInput:
        return self.table.fault(self.row, None, detail)


def distinct(places: list[Place]) -> list[Place]:
    """Each name once. A later row at one place may leave out its coordinates."""
    found: dict[str, Place] = {}
    for place in places:
        earlier = found.setdefault(place.name, place)
        if earlier.point and place.point and place.point != earlier.point:
            where = "" if earlier.table is place.table else f"{earlier.table.name}, "
            raise place.fault(f"{quote(place.name)} is somewhere else in {where}row {earlier.row.number}.")
        if earlier is not place:
            found[place.name] = (earlier if earlier.point else place)._replace(
                has_job=earlier.has_job or place.has_job
            )
    return list(found.values())


def match(places: list[Place], roads: Roads, by_name: bool, report: Report) -> tuple[Roads, dict[str, Id]]:
    """The roads with all that the tables add to them, and the location of each name.

    `by_name` says that the table has a column for the locations.
    """
    exact = {str(location["id"]): location["id"] for location in roads.locations}
    alike = (
        exact
        if all(place.name in exact for place in places)
        else {place_key(name): id_ for name, id_ in exact.items()}
    )
    found = {place.name: exact.get(place.name, alike.get(place_key(place.name))) for place in places}
    named = by_name and None not in found.values()
    if not (roads.labelled or named):
        return roads.at(_in_order(places, roads, report)), {place.name: place.name for place in places}
    if not named and roads.network["type"] == "graph" and (snapped := _snapped(places, roads, exact)):
        return snapped

    for place in places:
        if found[place.name] is None:
            hint = suggestion(place.name, exact.values())
            raise place.fault(f"{roads.name} has no location {quote(place.name)}.{hint}")
    points = {found[place.name]: place.point for place in places if place.point}
    locations = [
        {"id": location["id"], **points.get(location["id"], {}), **location} for location in roads.locations
    ]
    return roads.at(locations), {name: id_ for name, id_ in found.items() if id_ is not None}


def connected_ids(roads: Roads) -> set[Id]:
    """The largest set of locations with a way from each to each. A street graph's rim has dead ends."""
    if roads.network["type"] != "graph":
        return {location["id"] for location in roads.locations}
    graph = (nx.DiGraph if roads.network["directed"] else nx.Graph)()
    graph.add_nodes_from(location["id"] for location in roads.locations)
    graph.add_edges_from((edge["from"], edge["to"]) for edge in roads.network["edges"])
    parts = nx.strongly_connected_components(graph) if graph.is_directed() else nx.connected_components(graph)
    return max(parts, key=len, default=set())


def _in_order(places: list[Place], roads: Roads, report: Report) -> list[Location]:
    if len(places) != len(roads.locations):
        table = places[0].table
        raise InvalidInput.at(
            table.pointer,
            f"{roads.name} has {len(roads.locations)} locations without names, and {table.name} has "
            f"{len(places)}. List them in the same order, or add a column location with positions from 0.",
        )
    places = _by_address(places, roads)
    # The engine's own coordinates show whether the order is the same.
    if all("lat" in location for location in (*(place.point for place in places), *roads.locations)):
        ours, theirs = _on_globe([place.point for place in places]), _on_globe(roads.locations)
        apart, (closest, nearest) = np.linalg.norm(ours - theirs, axis=1), KDTree(theirs).query(ours)
        for position in np.flatnonzero(apart > 2 * closest + _SNAP_KM / 10):
            detail = f"This is place {position + 1}, but nearest to {nearest[position] + 1} in {roads.name}."
            raise places[position].fault(f"{detail} List them in the same order.")
        if far := [
            f"{quote(places[k].name)} by {apart[k]:,.1f} km" for k in np.flatnonzero(apart >= SNAP_WARNING_KM)
        ]:
            report.warn(f"{roads.name} has times for points that are off the table's: {listed(far, 5)}.")
    return [theirs | ours.location for ours, theirs in zip(places, roads.locations, strict=True)]


def _by_address(places: list[Place], roads: Roads) -> list[Place]:
    """Addresses that begin with the table's names show the order, where they can."""
    by_key = {place_key(place.name): place for place in places}
    found = [
        by_key.get(place_key(address)) or by_key.get(place_key(address.partition(",")[0]))
        for address in roads.addresses
    ]
    known = [place for place in found if place]
    if len({place.name for place in known}) == len(places):
        return known
    for position, (theirs, ours) in enumerate(zip(found, places, strict=False), 1):
        if theirs and theirs is not ours and found.count(theirs) == 1:
            raise theirs.fault(f"This is place {position} in {roads.name}. List them in the same order.")
    return places


def _snapped(places: list[Place], roads: Roads, ids: dict[str, Id]) -> tuple[Roads, dict[str, Id]] | None:
    """Each at the nearest usable junction, where both sides have lat and lon."""
    connected = connected_ids(roads)
    junctions = [
        place for place in roads.locations if place["id"] in connected and {"lat", "lon"} <= place.keys()
    ]
    found = {place.name: ids[place.name] for place in places if not place.point and place.name in ids}
    places = [place for place in places if place.name not in found]
    if not (junctions and places and all("lat" in place.point for place in places)):
        return None
    apart, nearest = KDTree(_on_globe(junctions)).query(_on_globe([place.point for place in places]))
    for position in np.flatnonzero(apart > _SNAP_KM):
        detail = f"This is {apart[position]:,.1f} km from the nearest junction of {roads.name}."
        raise places[position].fault(f"{detail} Are latitude and longitude swapped?")
    locations, edges = list(roads.locations), list(roads.network["edges"])
    for place, k in zip(places, nearest, strict=True):
        junction = found[place.name] = junctions[k]["id"]
        # A yard keeps its name, so that it can be named as the depot: it hangs on its junction.
        if not place.has_job and place.name not in ids:
            found[place.name] = place.name
            locations.append({**junctions[k], "id": place.name})
            time = [0] * len(edges[0]["time"]) if edges and isinstance(edges[0]["time"], list) else 0
            ways = [(place.name, junction), (junction, place.name)][: 1 + roads.network["directed"]]
            edges += ({"from": tail, "to": head, "time": time} for tail, head in ways)
    return roads.at(locations, edges=edges), found


def _on_globe(locations: list[Location]) -> Floats:
    return on_globe(np.array([(location["lat"], location["lon"]) for location in locations], float))
