"""`network`, from JSON."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.model import limits
from openshop.model.errors import InvalidInput
from openshop.model.instance import SECONDS_PER, Bends, Coordinates, Graph, Matrix, Streets
from openshop.model.numeric import Floats
from openshop.model.rules import Rules

Columns = dict[str, Any]
Network = Graph | Matrix | Coordinates


def read_network(data: Columns, places: IdIndex, machines: int) -> Network:
    """Adds the locations that only the network names to `places`."""
    network = data["network"]
    if network["type"] == "graph":
        return _graph(network, places, machines)
    if network["type"] == "matrix":
        if "locations" not in data:
            places.extend(range(network["times"].shape[1]))
        return _matrix(network, len(places.ids), machines)
    if not places.ids:
        raise InvalidInput.at("/locations", f"A {network['type']} network needs locations with coordinates.")
    if network["type"] == "roads":
        limits.enforce(len(places.ids), limits.ENGINE_LOCATIONS, "locations on roads", "/locations")
        return Streets(np.empty((1, 0, 0)), network["profile"], network.get("known"))
    if network["type"] == "haversine":
        return Coordinates("haversine", network["speed_kmh"] * SECONDS_PER[data["time_unit"]] / 3600)
    return Coordinates(network["type"], network["speed"])


def under_rules(network: Network | None, data: Columns, rules: Rules) -> Network | None:
    """Refuses a price or a limit on distance without lengths, and settles whether roads take shortcuts."""
    if isinstance(network, Streets):
        return replace(network, shortcuts=data["network"].get("shortcuts", not rules.counts_distance))
    if rules.counts_distance and not isinstance(network, Coordinates):
        if network is None:
            remedy = "there is no network"
        elif network.distances is not None:
            return network
        elif isinstance(network, Graph):
            remedy = "the network has no lengths. Give each edge a `distance`"
        else:
            remedy = "the network has no lengths. Give it `distances` beside its `times`"
        raise InvalidInput.at(_counting_distance(rules), f"This counts distance, but {remedy}.")
    return network


def _counting_distance(rules: Rules) -> str:
    """The pointer of the first field that does."""
    for k, machine in enumerate(rules.machines):
        if machine.limits.max_distance < np.inf:
            return f"/machines/{k}/max_distance"
        if machine.costs and machine.costs.per_distance:
            return f"/machines/{k}/costs/per_distance"
    return "/objective/distance"


def _graph(network: Columns, places: IdIndex, machines: int) -> Graph:
    edges = network["edges"]
    ends = places.extend(list(chain.from_iterable(zip(edges["from"], edges["to"], strict=True))))
    times = edges["time"].by_machine(machines, "/network/edges/{}/time")
    tails, heads = ends[0::2].copy(), ends[1::2].copy()
    return Graph(tails, heads, times, network["directed"], _bends(edges), _edge_distances(edges))


def _bends(edges: Columns) -> Bends | None:
    if "shape" not in edges:
        return None
    rows, (points, lengths) = edges["shape"]
    counts = np.zeros(edges["count"], np.intp)
    counts[rows] = lengths
    return Bends(points, np.append(0, counts.cumsum()))


def _edge_distances(edges: Columns) -> Floats | None:
    if "distance" not in edges:
        return None
    rows, distances = edges["distance"]
    if len(distances) < edges["count"]:
        lacking = np.setdiff1d(np.arange(edges["count"]), rows)[0]
        detail = f"Missing: edge {rows[0]} has a `distance`, so every edge needs one."
        raise InvalidInput.at(f"/network/edges/{lacking}/distance", detail)
    return distances


def _matrix(network: Columns, locations: int, machines: int) -> Matrix:
    for name in ("times", "distances") if "distances" in network else ("times",):
        layers, size, _ = network[name].shape
        if layers not in (1, machines):
            detail = f"Expected one matrix, or one for each of the {machines} machines, not {layers}."
            raise InvalidInput.at(f"/network/{name}", detail)
        if size != locations:
            detail = f"The matrix has {size} rows, but there are {locations} locations."
            raise InvalidInput.at(f"/network/{name}", detail)
    times, distances = network["times"], network.get("distances")
    if distances is not None and (unmeasured := np.isfinite(times) & np.isinf(distances)).any():
        cell = np.unravel_index(unmeasured.argmax(), unmeasured.shape)[0 if len(distances) > 1 else 1 :]
        detail = "Expected a distance, since `times` has a way here."
        raise InvalidInput.at("/network/distances/" + "/".join(map(str, cell)), detail)
    return Matrix(times, distances=distances, shortcuts=network.get("shortcuts", distances is None))
