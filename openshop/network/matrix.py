"""Travel by a matrix, which need not obey the triangle inequality."""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from openshop.model.numeric import Floats, Ints, steps_per_unit
from openshop.network.graph import Arcs, GraphTravel
from openshop.network.travel import Travel

_COMPILED_SIZE = 400  # below this, loading numba takes longer than it saves


class MatrixTravel(Travel):
    """Each leg takes the quickest way, through other locations if need be."""

    def __init__(self, direct: Floats) -> None:
        self.direct = direct
        self.symmetric = np.array_equal(direct, direct.T)

    @cached_property
    def quickest(self) -> Floats:
        return closure(self.direct)

    def between(self, sources: Ints, targets: Ints) -> Floats:
        return self.quickest[np.ix_(sources, targets)]

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        return self.quickest[tails, heads]

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        paths: list[list[int]] = [[] for _ in tails]
        detours = np.flatnonzero(self.direct[tails, heads] > self.quickest[tails, heads] * (1 + 1e-13))
        if detours.size:
            longest = self.quickest[tails[detours], heads[detours]].max() * (1 + 1e-13)
            ends = np.nonzero(self.direct <= longest)
            roads = GraphTravel(Arcs(len(self.direct), ends[0], ends[1], self.direct[ends][None], True), 0)
            for leg, path in zip(detours, roads.paths(tails[detours], heads[detours]), strict=True):
                paths[leg] = path
        return paths

    def components(self) -> Ints:
        roads = np.isfinite(self.direct)
        if roads[0].all() and roads[:, 0].all():
            return np.zeros(len(roads), np.intp)
        return connected_components(roads, connection="strong")[1]


class DirectTravel(Travel):
    """Each leg takes what the matrix gives, even where a way round is less."""

    def __init__(self, direct: Floats) -> None:
        self.direct, self._ways_round = direct, MatrixTravel(direct)
        self.symmetric = self._ways_round.symmetric

    @property
    def with_shortcuts(self) -> Travel:
        return self._ways_round

    def between(self, sources: Ints, targets: Ints) -> Floats:
        return self.direct[np.ix_(sources, targets)]

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        return self.direct[tails, heads]

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        return [[] for _ in tails]

    def components(self) -> Ints:
        return self._ways_round.components()


def closure(direct: Floats) -> Floats:
    """All quickest times, by Floyd–Warshall in the narrowest type that holds them exactly."""
    # Any two locations are joined through location 0, so longer entries, such as "no road", never count.
    ceiling = np.floor(_hub_round_trip(direct)) + 2
    steps = steps_per_unit(np.minimum(direct, ceiling)) if ceiling < 2**30 else None
    if steps is None or ceiling * steps >= 2**30:
        return _floyd_warshall(direct.copy())
    narrow = np.int16 if ceiling * steps < 2**14 else np.int32
    return _floyd_warshall(np.rint(np.minimum(direct, ceiling) * steps).astype(narrow)) / steps


def _hub_round_trip(direct: Floats) -> float:
    """The longest way to location 0 plus the longest from it, after a few rounds of relaxing."""
    out, back = direct[0], direct[:, 0]
    for _ in range(3):
        out, back = (out[:, None] + direct).min(axis=0), (direct + back).min(axis=1)
    return float(out.max() + back.max())


def _floyd_warshall(times: np.ndarray) -> np.ndarray:
    if len(times) >= _COMPILED_SIZE:
        from openshop.network.floyd_warshall import close_in_place

        return close_in_place(times)
    for pivot, row in enumerate(times):
        np.minimum(times, times[:, pivot, None] + row, out=times)
    return times
