"""From an instance's network to its sets of travel times."""

import numpy as np

from openshop.model.instance import Coordinates, Graph, Instance, Matrix
from openshop.network.coordinates import CoordinateTravel
from openshop.network.graph import Arcs, GraphTravel
from openshop.network.matrix import MatrixTravel
from openshop.network.travel import Travel


def travel_by_machine(instance: Instance) -> list[Travel]:
    """Each machine's times before its factor. Machines with equal times share one object."""
    network, size = instance.network, len(instance.location_ids)
    machines = len(instance.machine_ids)
    if network is None:
        return [CoordinateTravel(np.zeros((max(1, size), 2)), "manhattan", 1)] * machines
    if isinstance(network, Coordinates):
        points = instance.latlon if network.metric == "haversine" else instance.xy
        assert points is not None
        return [CoordinateTravel(points, network.metric, network.speed)] * machines

    times = network.times
    twins = [
        next(k for k in range(own + 1) if k == own or np.array_equal(times[k], times[own]))
        for own in range(len(times))
    ]
    if isinstance(network, Matrix):
        network = _as_graph(network) or network
    layers: dict[int, Travel]
    if isinstance(network, Graph):
        arcs = Arcs(size, network.tails, network.heads, network.times, network.directed)
        layers = {layer: GraphTravel(arcs, layer) for layer in set(twins)}
    else:
        layers = {layer: MatrixTravel(times[layer]) for layer in set(twins)}
    return [layers[twins[machine % len(twins)]] for machine in range(machines)]


def _as_graph(matrix: Matrix) -> Graph | None:
    """A matrix that is mostly null is better off as a graph, which may turn out to be a cactus."""
    roads = np.isfinite(matrix.times)
    size = roads.shape[1]
    if np.count_nonzero(roads[0]) > max(4 * size, size * size // 50) or (roads != roads[0]).any():
        return None
    tails, heads = np.nonzero(roads[0])
    return Graph(tails, heads, matrix.times[:, tails, heads], directed=True)
