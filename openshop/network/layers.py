"""From an instance's network to its sets of travel times."""

import numpy as np

from openshop.model.instance import Coordinates, Graph, Instance, Matrix, Streets
from openshop.model.numeric import Floats
from openshop.network.coordinates import CoordinateTravel
from openshop.network.graph import Arcs, GraphTravel
from openshop.network.matrix import DirectTravel, MatrixTravel, closure
from openshop.network.measured_graph import MeasuredGraphTravel
from openshop.network.travel import Travel


def travel_by_machine(instance: Instance) -> list[Travel]:
    """Each machine's times before its factor. Machines with equal times and lengths share one object."""
    network, size = instance.network, len(instance.location_ids)
    machines = len(instance.machine_ids)
    if network is None:
        return [CoordinateTravel(np.zeros((max(1, size), 2)), "manhattan", 1)] * machines
    if isinstance(network, Coordinates):
        points = instance.latlon if network.metric == "haversine" else instance.xy
        assert points is not None
        travel = CoordinateTravel(points, network.metric, network.speed)
        travel.distances = CoordinateTravel(points, network.metric, 1)
        return [travel] * machines
    if isinstance(network, Graph):
        return _on_graph(network, size, machines)
    return _on_matrix(network, size, machines)


def _on_graph(graph: Graph, size: int, machines: int) -> list[Travel]:
    arcs = Arcs(size, graph.tails, graph.heads, graph.times, graph.directed, graph.distances)
    kind = GraphTravel if graph.distances is None else MeasuredGraphTravel
    own = _layer_by_machine(graph.times, machines)
    layers: dict[int, Travel] = {layer: kind(arcs, layer) for layer in set(own)}
    return [layers[layer] for layer in own]


def _on_matrix(matrix: Matrix, size: int, machines: int) -> list[Travel]:
    if matrix.shortcuts and matrix.distances is None and (graph := _as_graph(matrix)):
        return _on_graph(graph, size, machines)
    kind = MatrixTravel if matrix.shortcuts else DirectTravel
    of_times = _layer_by_machine(matrix.times, machines)
    of_lengths = [0] * machines if matrix.distances is None else _layer_by_machine(matrix.distances, machines)
    own = list(zip(of_times, of_lengths, strict=True))
    layers: dict[tuple[int, int], Travel] = {pair: kind(matrix.times[pair[0]]) for pair in set(own)}
    if matrix.distances is not None:
        lengths = {layer: _lengths(matrix, matrix.distances[layer]) for layer in set(of_lengths)}
        for (_, layer), travel in layers.items():
            travel.distances = lengths[layer]
    return [layers[pair] for pair in own]


def _lengths(matrix: Matrix, direct: Floats) -> Travel:
    if not matrix.shortcuts:
        return DirectTravel(direct)
    if not isinstance(matrix, Streets):
        return MatrixTravel(direct)
    # A crew drives the engine's quickest way, and not the shorter and slower one past other stops.
    missing = np.isinf(direct)
    return DirectTravel(np.where(missing, closure(direct), direct) if missing.any() else direct)


def _layer_by_machine(tables: Floats, machines: int) -> list[int]:
    """The first table that equals each machine's own."""
    firsts = [
        next(k for k in range(own + 1) if k == own or np.array_equal(tables[k], tables[own]))
        for own in range(len(tables))
    ]
    return [firsts[machine % len(firsts)] for machine in range(machines)]


def _as_graph(matrix: Matrix) -> Graph | None:
    """A matrix that is mostly null is better off as a graph, which may turn out to be a cactus."""
    roads = np.isfinite(matrix.times)
    size = roads.shape[1]
    if np.count_nonzero(roads[0]) > max(4 * size, size * size // 50) or (roads != roads[0]).any():
        return None
    tails, heads = np.nonzero(roads[0])
    return Graph(tails, heads, matrix.times[:, tails, heads], directed=True)
