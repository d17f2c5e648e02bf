"""Finds each row of the job table among the locations of the travel file."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from openshop.imports.job_table import Entry, JobTable
from openshop.imports.roads import Roads
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id
from openshop.model.numeric import Floats
from openshop.network.coordinates import EARTH_RADIUS_KM

Location = dict[str, Any]
_SNAP_KM = 1


def place_of(entry: Entry) -> str:
    """The name of a row's location where no travel file names it."""
    return entry.location or entry.id or f"row {entry.row.number}"


def own_locations(jobs: JobTable) -> list[Location]:
    """The table's places, each once. A later row at one place may leave out its coordinates."""
    found: dict[str, Entry] = {}
    for entry in jobs.entries:
        earlier = found.setdefault(name := place_of(entry), entry)
        if not earlier.point:
            found[name] = entry
        elif entry.point and entry.point != earlier.point:
            raise jobs.table.fault(
                entry.row, None, f"{quote(name)} is somewhere else in row {earlier.row.number}."
            )
    return [{"id": name, **entry.point} for name, entry in found.items()]


def match(jobs: JobTable, roads: Roads) -> tuple[list[Location], list[Id]]:
    """The instance's locations, and the one for each entry."""
    ids = {str(location["id"]).casefold(): location["id"] for location in roads.locations}
    ids |= {str(location["id"]): location["id"] for location in roads.locations}
    found = [ids.get(name, ids.get(name.casefold())) for name in map(place_of, jobs.entries)]
    own = own_locations(jobs)
    if not roads.labelled and not (jobs.has_locations and None not in found):
        return _in_order(jobs, roads, own), list(map(place_of, jobs.entries))
    if not jobs.has_locations and roads.network["type"] == "graph" and (nearest := _snapped(jobs, roads)):
        return roads.locations, nearest

    for entry, id_ in zip(jobs.entries, found, strict=True):
        if id_ is None:
            name = place_of(entry)
            hint = suggestion(name, ids.values())
            raise jobs.table.fault(entry.row, None, f"{roads.name} has no location {quote(name)}.{hint}")
    points = {id_: entry.point for entry, id_ in zip(jobs.entries, found, strict=True) if entry.point}
    locations = [
        {"id": location["id"], **points.get(location["id"], {}), **location} for location in roads.locations
    ]
    return locations, [id_ for id_ in found if id_ is not None]


def connected_ids(roads: Roads) -> set[Id]:
    """The largest set of locations with a way from each to each. A street graph's rim has dead ends."""
    if roads.network["type"] != "graph":
        return {location["id"] for location in roads.locations}
    graph = (nx.DiGraph if roads.network["directed"] else nx.Graph)()
    graph.add_nodes_from(location["id"] for location in roads.locations)
    graph.add_edges_from((edge["from"], edge["to"]) for edge in roads.network["edges"])
    parts = nx.strongly_connected_components(graph) if graph.is_directed() else nx.connected_components(graph)
    return max(parts, key=len, default=set())


def _in_order(jobs: JobTable, roads: Roads, own: list[Location]) -> list[Location]:
    if len(own) != len(roads.locations):
        raise InvalidInput.at(
            jobs.table.pointer,
            f"{roads.name} has {len(roads.locations)} locations without names, and {jobs.table.name} has "
            f"{len(own)}. List them all in the same order, or add a column location with positions from 0.",
        )
    # The engine's own coordinates show whether the order is the same.
    if all("lat" in location for location in (*own, *roads.locations)):
        ours, theirs = _on_globe(own), _on_globe(roads.locations)
        apart, (closest, nearest) = np.linalg.norm(ours - theirs, axis=1), KDTree(theirs).query(ours)
        for position in np.flatnonzero(apart > 2 * closest + _SNAP_KM / 10):
            entry = next(entry for entry in jobs.entries if place_of(entry) == own[position]["id"])
            detail = f"This is place {position + 1}, but nearest to {nearest[position] + 1} in {roads.name}."
            raise jobs.table.fault(entry.row, None, f"{detail} List them in the same order.")
    return [theirs | ours for ours, theirs in zip(own, roads.locations, strict=True)]


def _snapped(jobs: JobTable, roads: Roads) -> list[Id] | None:
    """The nearest usable junction for each entry, where both sides have lat and lon."""
    connected = connected_ids(roads)
    junctions = [
        place for place in roads.locations if place["id"] in connected and {"lat", "lon"} <= place.keys()
    ]
    if not junctions or not all("lat" in entry.point for entry in jobs.entries):
        return None
    apart, nearest = KDTree(_on_globe(junctions)).query(_on_globe([entry.point for entry in jobs.entries]))
    for position in np.flatnonzero(apart > _SNAP_KM):
        detail = f"This is {apart[position]:,.1f} km from the nearest junction of {roads.name}."
        raise jobs.table.fault(
            jobs.entries[position].row, None, f"{detail} Are latitude and longitude swapped?"
        )
    return [junctions[k]["id"] for k in nearest]


def _on_globe(locations: list[Location]) -> Floats:
    lat, lon = np.radians(np.array([(location["lat"], location["lon"]) for location in locations], float)).T
    return EARTH_RADIUS_KM * np.column_stack(
        (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    )
