"""Travel on a graph whose edges have lengths. A leg takes the shortest of its quickest ways."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from openshop.model.numeric import Floats, Ints
from openshop.network.graph import TIE, Arcs, GraphTravel
from openshop.network.travel import Travel


class MeasuredGraphTravel(GraphTravel):
    def __init__(self, arcs: Arcs, layer: int) -> None:
        assert arcs.distances is not None
        super().__init__(arcs, layer)
        self.arc_lengths = arcs.distances[layer]
        self.distances = WayLengths(self)

    def tree(self, source: int) -> tuple[Floats, Ints]:
        """The lengths in place of the times."""
        arcs, roads = self.arcs, self.forward
        times = dijkstra(roads, indices=source)
        on_quickest_way = times[arcs.tails] + roads.data <= times[arcs.heads] * (1 + TIE)
        lengths = np.where(on_quickest_way, self.arc_lengths, np.inf)
        ways = csr_array((lengths, roads.indices, roads.indptr), roads.shape)
        return dijkstra(ways, indices=source, return_predecessors=True)


class WayLengths(Travel):
    """The quickest way may be a long one, so these need not obey the triangle inequality."""

    def __init__(self, times: MeasuredGraphTravel) -> None:
        self._times, self.symmetric = times, not times.arcs.directed

    @cached_property
    def with_shortcuts(self) -> Travel:
        arcs, lengths = self._times.arcs, self._times.arc_lengths[None]
        return GraphTravel(Arcs(arcs.size, arcs.tails, arcs.heads, lengths, directed=True), 0)

    def between(self, sources: Ints, targets: Ints) -> Floats:
        lengths = np.empty((len(sources), len(targets)))
        for row, source in zip(lengths, sources.tolist(), strict=True):
            row[:] = self._times.tree(source)[0][targets]
        return lengths

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        sources, source = np.unique(tails, return_inverse=True)
        if not self._times.suits_trees(sources):
            return np.array([way.length for way in self._times.ways(tails, heads)])
        return self.between(sources, heads)[source, np.arange(len(heads))]

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        return self._times.paths(tails, heads)

    def components(self) -> Ints:
        return self._times.components()
