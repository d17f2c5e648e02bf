"""Lines that follow the streets: a routing engine's shapes, or the bends of a graph's edges."""

import math
from itertools import pairwise

import numpy as np

from openshop.exports.timetable import Timetable
from openshop.exports.tracks import Tracks, tracks_of
from openshop.model.instance import Graph, Instance, Streets
from openshop.model.numeric import Floats, Ints
from openshop.roads import polyline
from openshop.roads.shapes import Shapes, fetch_shapes


def street_shapes(instance: Instance, table: Timetable, deadline: float = math.inf) -> Shapes | None:
    """What the map and the GeoJSON need of the engine. None where the network is not roads."""
    network, latlon = instance.network, instance.latlon
    if not isinstance(network, Streets) or latlon is None:
        return None
    tracks = tracks_of(instance, table)
    routes = [latlon[track.line] for track in tracks.driven] if tracks else []
    return fetch_shapes(network.profile, routes, deadline)


def street_lines(instance: Instance, tracks: Tracks, shapes: Shapes | None) -> list[Floats]:
    """The latitudes and longitudes along each track, of an instance that has them for every stop."""
    graph, latlon = instance.network, instance.latlon
    assert latlon is not None
    lines = [latlon[track.line] for track in tracks.driven]
    if shapes is not None:
        return [
            _without_repeats(np.vstack(list(map(polyline.decode, shape)))) if shape else line
            for line, shape in zip(lines, shapes, strict=True)
        ]
    if isinstance(graph, Graph) and graph.bends is not None:
        ids = instance.machine_ids
        layers = [ids.index(track.route.machine) % len(graph.times) for track in tracks.driven]
        ways = {layer: _quickest_edges(graph, layer, tracks.places()) for layer in set(layers)}
        lines = [
            _bent(graph, ways[layer], latlon, track.line)
            for layer, track in zip(layers, tracks.driven, strict=True)
        ]
    return [line[~np.isnan(line[:, 0])] for line in lines]


def _quickest_edges(graph: Graph, layer: int, places: Ints) -> dict[tuple[int, int], tuple[int, int]]:
    """For each way between two of the places: its edge, and 1 if that is driven forwards, else -1."""
    edges = np.flatnonzero(np.isin(graph.tails, places) & np.isin(graph.heads, places))
    ways = {}
    for edge in edges[np.argsort(-graph.times[layer, edges])].tolist():  # the quickest is written last
        tail, head = int(graph.tails[edge]), int(graph.heads[edge])
        ways[tail, head] = (edge, 1)
        if not graph.directed:
            ways[head, tail] = (edge, -1)
    return ways


def _bent(graph: Graph, ways: dict[tuple[int, int], tuple[int, int]], latlon: Floats, line: Ints) -> Floats:
    assert graph.bends is not None
    parts = [latlon[line[:1]]]
    for tail, head in pairwise(line.tolist()):
        if way := ways.get((tail, head)):
            parts.append(graph.bends.of(way[0])[:: way[1]])
        parts.append(latlon[[head]])
    return np.vstack(parts)


def _without_repeats(line: Floats) -> Floats:
    return line[np.append(True, np.diff(line, axis=0).any(axis=1))]
