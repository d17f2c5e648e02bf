"""Travel on a graph whose edges have lengths. A leg takes the shortest of its quickest ways."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from openshop.model.numeric import Floats, Ints
from openshop.network.graph import Arcs, GraphTravel
from openshop.network.travel import Travel

_TIE = 1e-13  # relative: two times that differ by the rounding of their sums alone


class MeasuredGraphTravel(GraphTravel):
    distances: "WayLengths"

    def __init__(self, arcs: Arcs, layer: int) -> None:
        super().__init__(arcs, layer)
        self.distances = WayLengths(self)

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        return self.distances.paths(tails, heads)


class WayLengths(Travel):
    """The quickest way may be a long one, so these need not obey the triangle inequality."""

    def __init__(self, times: GraphTravel) -> None:
        assert times.arcs.distances is not None
        self._times, self._lengths = times, times.arcs.distances[times.layer]
        self.symmetric = not times.arcs.directed

    @cached_property
    def with_shortcuts(self) -> Travel:
        arcs = self._times.arcs
        return GraphTravel(Arcs(arcs.size, arcs.tails, arcs.heads, self._lengths[None], directed=True), 0)

    def between(self, sources: Ints, targets: Ints) -> Floats:
        lengths = np.empty((len(sources), len(targets)))
        for rows, reached, _ in self._searches(sources):
            lengths[rows] = reached[targets]
        return lengths

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        lengths = np.empty(len(tails))
        for legs, reached, _ in self._searches(tails):
            lengths[legs] = reached[heads[legs]]
        return lengths

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        paths: list[list[int]] = [[] for _ in tails]
        for legs, _, came_from in self._searches(tails):
            for leg in legs.tolist():
                place = came_from.item(heads[leg])
                while place >= 0 and place != tails[leg]:
                    paths[leg].append(place)
                    place = came_from.item(place)
                paths[leg].reverse()
        return paths

    def components(self) -> Ints:
        return self._times.components()

    def _searches(self, sources: Ints) -> Iterator[tuple[Ints, Floats, Ints]]:
        """For each distinct source: its positions, and every location's distance and predecessor."""
        arcs, roads = self._times.arcs, self._times.forward
        for source in np.unique(sources).tolist():
            times = dijkstra(roads, indices=source)
            on_quickest_way = times[arcs.tails] + roads.data <= times[arcs.heads] * (1 + _TIE)
            lengths = np.where(on_quickest_way, self._lengths, np.inf)
            ways = csr_array((lengths, roads.indices, roads.indptr), roads.shape)
            reached, came_from = dijkstra(ways, indices=source, return_predecessors=True)
            yield np.flatnonzero(sources == source), reached, came_from
