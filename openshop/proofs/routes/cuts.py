"""Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

Of any three operations, at most one route of a plan has two. So each route may be charged a penalty for
each two of them, if the bound gives that penalty back once. This raises the bound where the relaxation
has half of three routes, each with two of the three. A cut on one operation charges a path that comes back
to it, and gives nothing back.

A route is charged only if it stays in the cut's memory between the two, which keeps the pricing quick
(Pecin, Pessoa, Poggi and Uchoa 2017). To charge it less often is always sound.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from openshop.compiling import compiled
from openshop.model.numeric import Floats, Ints
from openshop.proofs.routes.records import CUT_SETS, CUTS, INTEGERS, PATHS, WORDS, CutSets, Paths, array_of

_LEAST_VIOLATION = 0.08
_CUTS_PER_OPERATION = 3  # in one round


class Cuts:
    def __init__(self, operations: int) -> None:
        self._members, self._memories = np.zeros((2, operations, CUTS), bool)
        self._numbers: dict[tuple[int, ...], int] = {}  # by their operations
        self.limits = np.zeros(CUTS)  # how often a plan may be charged for each
        self.are_in_use = np.zeros(CUTS, bool)
        self._packed = self._pack()

    def sets(self, penalties: Floats) -> CutSets:
        """A cut without a penalty is left out."""
        charged = np.packbits(penalties > 0, bitorder="little").view(np.uint64)
        return CutSets(self._packed[0] & charged, self._packed[1] & charged, penalties)

    def add(self, routes: list[Ints], weights: Floats, penalties: Floats, most: int) -> bool:
        """Those that the weighted routes break, in place of those without a penalty. False if none is."""
        for operations, number in list(self._numbers.items()):
            if not penalties[number]:
                del self._numbers[operations]
                self._members[:, number] = self._memories[:, number] = self.limits[number] = 0
        visits = np.array([np.bincount(route, minlength=len(self._members)) for route in routes])
        free, before = sorted(set(range(CUTS)) - set(self._numbers.values())), self._memories.sum()
        for operations in _violated(visits, weights, most):
            if operations not in self._numbers and free:
                self._numbers[operations] = free.pop(0)
            if operations in self._numbers:
                charged = np.flatnonzero(visits[:, operations].sum(axis=1) > 1).tolist()
                self._charge(operations, [routes[route] for route in charged])
        self.are_in_use[:], self._packed = self._members.any(axis=0), self._pack()
        return bool(self._memories.sum() > before)

    def charges(self, paths: Paths) -> tuple[Ints, Ints]:
        """How often each path is charged, and by which cuts, path by path."""
        counts, sets = np.zeros(len(paths.starts), np.intp), self.sets(np.ones(CUTS))
        if not self._numbers:
            return counts, counts[:0]
        numbers = np.empty(self._members.sum(axis=1)[paths.operations].sum() // 2, np.intp)
        _list_charges(paths, sets, counts, numbers)
        return counts, numbers[: counts.sum()]

    def _charge(self, operations: tuple[int, ...], routes: list[Ints]) -> None:
        """Gives the cut on these operations the memory that it needs to charge these routes in full."""
        number = self._numbers[operations]
        self._members[operations, number] = self._memories[operations, number] = True
        self.limits[number] = len(operations) // 2
        for route in routes:
            places = np.flatnonzero(self._members[route, number]).tolist()
            for first, second in zip(places[::2], places[1::2], strict=False):
                self._memories[route[first:second], number] = True

    def _pack(self) -> list[np.ndarray]:
        tables = self._members, self._memories
        return [np.packbits(table, axis=1, bitorder="little").view(np.uint64) for table in tables]


def _violated(visits: Ints, weights: Floats, most: int) -> list[tuple[int, ...]]:
    """Each cut's operations, the most violated first. `visits` are by route and operation."""
    returns = weights @ (visits // 2)
    found: list[tuple[float, tuple[int, ...]]]
    found = [(-returns[k], (k,)) for k in np.flatnonzero(returns > _LEAST_VIOLATION).tolist()]
    has = np.minimum(visits, 1.0)
    together = has.T @ (weights[:, None] * has)
    for first, own in enumerate(together):
        others = first + 1 + np.flatnonzero((own[first + 1 :] > 0.02) & (own[first + 1 :] < 0.98))
        routes = np.flatnonzero(has[:, first])
        with_first = has[np.ix_(routes, others)]
        all_three = with_first.T @ (weights[routes, None] * with_first)
        sums = np.triu(own[others, None] + own[others] + together[np.ix_(others, others)] - 2 * all_three, 1)
        seconds, thirds = np.nonzero(sums > 1 + _LEAST_VIOLATION)
        triples = zip([first] * len(seconds), others[seconds].tolist(), others[thirds].tolist(), strict=True)
        found += zip(1 - sums[seconds, thirds], triples, strict=True)
    cuts: list[tuple[int, ...]] = []
    uses = np.zeros(len(together))
    for _, operations in sorted(found)[: 50 * most]:
        if len(cuts) < most and uses[list(operations)].max() < _CUTS_PER_OPERATION:
            uses[list(operations)] += 1
            cuts.append(operations)
    return cuts


@compiled((PATHS, CUT_SETS, INTEGERS, array_of(np.intp)), lean=True, uses=("records.py",))
def _list_charges(paths: Any, cuts: Any, counts: Any, numbers: Any) -> None:
    listed = 0
    for path, start in enumerate(paths.starts):
        for word in range(WORDS):
            odd = np.uint64(0)
            for operation in paths.operations[start : start + paths.lengths[path]]:
                charged = odd & cuts.members[operation, word]
                odd = (odd & cuts.memories[operation, word]) ^ cuts.members[operation, word]
                while charged:
                    numbers[listed] = 64 * word + np.intp(trailing_zeros(charged))
                    listed, counts[path], charged = (
                        listed + 1,
                        counts[path] + 1,
                        charged & (charged - np.uint64(1)),
                    )
