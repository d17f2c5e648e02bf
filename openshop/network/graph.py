"""Travel on a graph: compiled Dijkstra from the sites only."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from openshop.model.numeric import Floats, Ints
from openshop.network.point_to_point import quickest_path
from openshop.network.travel import Travel

_ROW_ENTRIES = 4_000_000  # of Dijkstra's answer at a time
_DIJKSTRA_ARCS = 30_000_000  # sources × arcs, above which single legs are searched one by one


class Arcs:
    """The one-way roads of a graph, sorted, without loops, with the quickest of parallel ones."""

    def __init__(
        self,
        size: int,
        tails: Ints,
        heads: Ints,
        times: Floats,
        directed: bool,
        distances: Floats | None = None,
    ) -> None:
        edges = len(tails)
        if not directed:
            tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
            times = np.concatenate((times, times), axis=1)
        keys = tails * size + heads
        order = np.argsort(keys)
        order = order[(tails != heads)[order]]
        keys = keys[order]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        self.size, self.directed, self.keys = size, directed, keys[firsts]
        self.tails, self.heads = np.divmod(self.keys, size)
        times = times.take(order, axis=1)
        self.times = np.minimum.reduceat(times, firsts, axis=1)
        self.distances: Floats | None = None  # by layer, like the times
        if distances is not None:
            quickest = times == np.repeat(self.times, np.diff(firsts, append=len(keys)), axis=1)
            candidates = np.where(quickest, distances[order % edges], np.inf)
            self.distances = np.minimum.reduceat(candidates, firsts, axis=1)

    def times_of(self, tails: Ints, heads: Ints) -> Floats:
        """Every layer's time of these arcs; infinite where there is no such arc."""
        keys = tails * self.size + heads
        found = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[found] == keys, self.times.take(found, axis=1), np.inf)

    @cached_property
    def symmetric(self) -> bool:
        if not self.directed or not len(self.keys):
            return True
        return np.array_equal(self.times, self.times_of(self.heads, self.tails))

    def sparse(self, layer: int) -> csr_array:
        """Built from its parts, since scipy's conversions drop arcs of time 0."""
        starts = np.zeros(self.size + 1, np.int32)
        np.cumsum(np.bincount(self.tails, minlength=self.size), out=starts[1:])
        return csr_array((self.times[layer], self.heads.astype(np.int32), starts), (self.size, self.size))


class GraphTravel(Travel):
    def __init__(self, arcs: Arcs, layer: int) -> None:
        self.arcs, self.layer, self.symmetric = arcs, layer, arcs.symmetric
        # The times among the sites asked for so far, and each location's row in them.
        self._places = np.empty(0, np.intp)
        self._known = np.empty((0, 0))
        self._row = np.full(arcs.size, -1)

    @cached_property
    def forward(self) -> csr_array:
        return self.arcs.sparse(self.layer)

    @cached_property
    def backward(self) -> csr_array:
        return self.forward if self.symmetric else self.forward.T.tocsr()

    def among(self, sites: Ints) -> Floats:
        """Remembers its answers, so that a later call searches from the new sites only."""
        new = sites[self._row[sites] < 0]
        if new.size:
            old, places = len(self._places), np.append(self._places, new)
            known = np.empty((len(places), len(places)))
            known[:old, :old] = self._known
            known[old:] = self._dijkstra(self.forward, new, places)
            if self.symmetric:
                # Sums taken in opposite orders differ in their last digit.
                known[old:, old:] = np.minimum(known[old:, old:], known[old:, old:].T)
                known[:old, old:] = known[old:, :old].T
            elif old:
                known[:old, old:] = self._dijkstra(self.backward, new, self._places).T
            self._places, self._known, self._row[new] = places, known, np.arange(old, len(places))
        return self.between(sites, sites)

    def between(self, sources: Ints, targets: Ints) -> Floats:
        if self._knows(sources) and self._knows(targets):
            return self._known[np.ix_(self._row[sources], self._row[targets])]
        if len(targets) < len(sources):
            return self._dijkstra(self.backward, targets, sources).T
        return self._dijkstra(self.forward, sources, targets)

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        if self._knows(tails) and self._knows(heads):
            return self._known[self._row[tails], self._row[heads]]
        sources, source = np.unique(tails, return_inverse=True)
        targets, target = np.unique(heads, return_inverse=True)
        if min(len(sources), len(targets)) * max(len(self.arcs.keys), self.arcs.size) <= _DIJKSTRA_ARCS:
            return self.between(sources, targets)[source, target]
        return np.array([time for time, _ in self._searches(tails, heads)])

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        return [path for _, path in self._searches(tails, heads)]

    def components(self) -> Ints:
        return connected_components(self.forward, connection="strong")[1]

    def _knows(self, locations: Ints) -> bool:
        return bool((self._row[locations] >= 0).all())

    def _dijkstra(self, graph: csr_array, sources: Ints, targets: Ints) -> Floats:
        times = np.empty((len(sources), len(targets)))
        step = max(1, _ROW_ENTRIES // self.arcs.size)
        for first in range(0, len(sources), step):
            times[first : first + step] = dijkstra(graph, indices=sources[first : first + step])[:, targets]
        return times

    def _searches(self, tails: Ints, heads: Ints) -> list[tuple[float, list[int]]]:
        out, back = (
            (memoryview(graph.indptr), memoryview(graph.indices), memoryview(graph.data))
            for graph in (self.forward, self.backward)
        )
        return [quickest_path(out, back, *leg) for leg in zip(tails.tolist(), heads.tolist(), strict=True)]
