"""Travel on a graph: compiled Dijkstra from the sites only."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from openshop.model.numeric import Floats, Ints
from openshop.network.travel import Travel

if TYPE_CHECKING:
    from openshop.network.point_to_point import PathFinder, Way

TIE = 1e-13  # relative: two times that differ by the rounding of their sums alone
_SMALL_GRAPH_ARCS = 5_000
_LANDMARKS, _LEGS_FOR_LANDMARKS = 8, 500
_SAMPLE = 32  # legs, for an estimate
_ROW_ENTRIES = 4_000_000  # of Dijkstra's answer at a time
_DIJKSTRA_ARCS = 10_000_000  # sources × arcs, above which single legs are searched one by one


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
        if self._are_many(sources) and self._are_many(targets):
            return np.array([way.time for way in self.ways(tails, heads)])
        return self.between(sources, targets)[source, target]

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        sources = np.unique(tails)
        if not self.suits_trees(sources):
            return [way.via.tolist() for way in self.ways(tails, heads)]
        paths: list[list[int]] = [[] for _ in tails]
        for source in sources.tolist():
            came_from = self.tree(source)[1]
            for leg in np.flatnonzero(tails == source).tolist():
                place = came_from.item(heads[leg])
                while place >= 0 and place != source:
                    paths[leg].append(place)
                    place = came_from.item(place)
                paths[leg].reverse()
        return paths

    def effort(self, tails: Ints, heads: Ints) -> float:
        if not self._are_many(np.unique(tails)):
            return 0
        sample = np.random.default_rng(0).integers(len(tails), size=_SAMPLE)
        ways = self._finder.ways(tails[sample], heads[sample], self._landmarks_for(len(tails)))
        return len(tails) * sum(way.scanned for way in ways) / _SAMPLE

    def suits_trees(self, sources: Ints) -> bool:
        """Whether a `tree` for each is quicker than `ways`, also when one route after another asks."""
        return len(self.arcs.keys) <= _SMALL_GRAPH_ARCS and not self._are_many(sources)

    def tree(self, source: int) -> tuple[Floats, Ints]:
        """Each location's time from the source, and the location before it on the way."""
        return dijkstra(self.forward, indices=source, return_predecessors=True)

    def ways(self, tails: Ints, heads: Ints) -> Iterator["Way"]:
        return self._finder.ways(tails, heads, self._landmarks_for(len(tails)))

    def components(self) -> Ints:
        return connected_components(self.forward, connection="strong")[1]

    def _are_many(self, sources: Ints) -> bool:
        """Whether searching leg by leg beats searching the whole graph from each of them."""
        return len(sources) * max(len(self.arcs.keys), self.arcs.size) > _DIJKSTRA_ARCS

    @cached_property
    def _finder(self) -> "PathFinder":
        from openshop.network.point_to_point import PathFinder  # which loads numba

        arcs, costs = self.arcs, np.zeros((len(self.arcs.keys), 2))
        costs[:, 0] = arcs.times[self.layer]
        if arcs.distances is not None:
            costs[:, 1] = arcs.distances[self.layer]
        return PathFinder(arcs.size, arcs.tails, arcs.heads, costs, 0.0 if arcs.distances is None else TIE)

    def _landmarks_for(self, legs: int) -> Floats:
        """On a tree, or close to one, there is no choice of ways for them to guide."""
        if legs >= _LEGS_FOR_LANDMARKS and len(self.arcs.keys) > 2.2 * self.arcs.size:
            return self._landmarks
        return np.empty((self.arcs.size, 0))

    @cached_property
    def _landmarks(self) -> Floats:
        """Each location's time from a few that lie far apart, with one-way roads taken either way."""
        times, mark = np.empty((self.arcs.size, _LANDMARKS)), int(np.diff(self.forward.indptr).argmax())
        for count in range(_LANDMARKS):
            times[:, count] = np.nan_to_num(dijkstra(self.forward, directed=False, indices=mark), posinf=0)
            mark = int(times[:, : count + 1].min(axis=1).argmax())
        return times

    def _knows(self, locations: Ints) -> bool:
        return bool((self._row[locations] >= 0).all())

    def _dijkstra(self, graph: csr_array, sources: Ints, targets: Ints) -> Floats:
        times = np.empty((len(sources), len(targets)))
        step = max(1, _ROW_ENTRIES // self.arcs.size)
        for first in range(0, len(sources), step):
            times[first : first + step] = dijkstra(graph, indices=sources[first : first + step])[:, targets]
        return times
