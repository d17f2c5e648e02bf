"""Inequalities that every tour obeys and a given fractional solution does not.

All have one form: the edges that cross the borders of some sets, counted once per border and in
either direction, add up to at least `least`. So they serve symmetric and one-way times alike.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from openshop.model.numeric import Bools, Floats, Ints

_VIOLATION = 1e-4
_WHOLE = 1 - 1e-6


class Cut(NamedTuple):
    sets: Bools  # (sets, sites)
    least: int


class Support(NamedTuple):
    """The edges that a solution uses, with both directions added up."""

    size: int
    tails: Ints
    heads: Ints
    values: Floats

    @classmethod
    def of(cls, size: int, tails: Ints, heads: Ints, values: Floats) -> "Support":
        used = (values > 1e-7) & (tails != heads)
        tails, heads = tails[used], heads[used]
        keys, edge = np.unique(
            np.minimum(tails, heads) * size + np.maximum(tails, heads), return_inverse=True
        )
        return cls(size, keys // size, keys % size, np.bincount(edge, values[used]).astype(float))

    def components(self, chosen: Bools) -> tuple[int, Ints]:
        starts = np.searchsorted(self.tails[chosen], np.arange(self.size + 1)).astype(np.int32)
        parts = (self.values[chosen], self.heads[chosen].astype(np.int32), starts)
        return connected_components(csr_array(parts, (self.size, self.size)), directed=False)


def subtour_cuts(support: Support) -> list[Cut]:
    """Sets that are entered and left less than once. Finds one wherever there is one."""
    shrinker = _Shrinker(support)
    shrinker.shrink_safely(list(range(support.size)))
    phases_left = 30  # once something is found
    while len(shrinker.edges) > 2 and phases_left:
        shrinker.shrink_safely([shrinker.stoer_wagner_phase()])
        phases_left -= bool(shrinker.found)
    cuts = {}
    for members in shrinker.found:
        inside = np.zeros((1, support.size), bool)
        inside[0, members] = True
        inside ^= inside[0, 0]
        cuts[inside.tobytes()] = Cut(inside, 2)
    return list(cuts.values())


class _Shrinker:
    """Merges vertices without losing the minimum cut, and notes each merged set that is a violation."""

    def __init__(self, support: Support) -> None:
        self.edges: dict[int, dict[int, float]] = {site: {} for site in range(support.size)}
        for tail, head, value in zip(*(column.tolist() for column in support[1:]), strict=True):
            self.edges[tail][head] = self.edges[head][tail] = value
        self.members = [[site] for site in range(support.size)]
        self.border = [2.0] * support.size
        self.found: list[list[int]] = []

    def merge(self, kept: int, gone: int) -> int:
        mine, theirs = self.edges[kept], self.edges.pop(gone)
        self.border[kept] += self.border[gone] - 2 * mine.pop(gone, 0)
        theirs.pop(kept, None)
        for other, value in theirs.items():
            del self.edges[other][gone]
            self.edges[other][kept] = mine[other] = mine.get(other, 0) + value
        self.members[kept] = self.members[kept] + self.members[gone]
        if self.border[kept] < 2 - _VIOLATION and len(self.edges) > 1:
            self.found.append(self.members[kept])
        return kept

    def shrink_safely(self, pending: list[int]) -> None:
        """Padberg and Rinaldi's test: an edge that carries half of an end's border need not be cut."""
        while pending:
            site = pending.pop()
            for other, value in self.edges.get(site, {}).items():
                if value >= _WHOLE and 2 * value >= min(self.border[site], self.border[other]) * _WHOLE:
                    pending.append(self.merge(site, other))
                    break

    def stoer_wagner_phase(self) -> int:
        """Adds the most tightly joined vertex in turn, notes a weak border, and merges the last two."""
        pull = dict.fromkeys(self.edges, 0.0)
        heap = [(0.0, site) for site in pull]
        order: list[int] = []
        border, weakest, prefix = 0.0, 2 - _VIOLATION, 0
        while pull:
            site = heappop(heap)[1]
            if site in pull:
                border += self.border[site] - 2 * pull.pop(site)
                order.append(site)
                if pull and border < weakest:
                    weakest, prefix = border, len(order)
                for other, value in self.edges[site].items():
                    if other in pull:
                        pull[other] += value
                        heappush(heap, (-pull[other], other))
        if prefix:
            self.found.append([member for site in order[:prefix] for member in self.members[site]])
        return self.merge(order[-2], order[-1])


def comb_cuts(support: Support) -> list[Cut]:
    """Blossoms, and combs that are blossoms once paths of whole edges are shrunk. A heuristic."""
    cuts = _blossoms(support, np.arange(support.size))
    count, labels = support.components(support.values >= _WHOLE)
    if 6 <= count < support.size:
        cuts += _blossoms(
            Support.of(count, labels[support.tails], labels[support.heads], support.values), labels
        )
    return cuts


def _blossoms(support: Support, labels: Ints) -> list[Cut]:
    """A handle with an odd number k of teeth is crossed, together with them, at least 3k + 1 times."""
    shrunk = support.size < len(labels)
    values = support.values
    doubt = np.minimum(values, np.abs(1 - values))
    handles = _handles(support, doubt)
    crossing = handles[:, support.tails] ^ handles[:, support.heads]
    heavy = values > 0.5
    # An even number of teeth is mended on the edge where that costs least.
    mending = np.where(crossing, np.abs(1 - 2 * values), np.inf)
    even = (crossing & heavy).sum(axis=1) % 2 == 0
    slack = (crossing * np.where(heavy, 1 - values, values)).sum(axis=1)
    slack += np.where(even, mending.min(axis=1, initial=np.inf), 0)

    cuts = []
    for handle in np.flatnonzero(slack < 0.99):
        teeth = crossing[handle] & heavy
        teeth[mending[handle].argmin()] ^= even[handle]
        ends = np.stack((support.tails[teeth], support.heads[teeth]))
        count = ends.shape[1]
        # Teeth that are single edges may touch; teeth that are larger sets must not.
        if count < 3 or (shrunk and len(set(ends.ravel().tolist())) < 2 * count):
            continue
        sets = np.zeros((count + 1, support.size), bool)
        sets[np.arange(count), ends] = True
        sets[count] = handles[handle]
        cuts.append(Cut(sets[:, labels], 3 * count + 1))
    return cuts


def _handles(support: Support, doubt: Floats) -> Bools:
    """The sets that arise as the fractional edges are joined, those nearest to one half first."""
    fractional = np.flatnonzero(doubt > 1e-6)
    fractional = fractional[np.argsort(-doubt[fractional], kind="stable")]
    group: dict[int, list[int]] = {}
    found = []
    for tail, head in zip(
        support.tails[fractional].tolist(), support.heads[fractional].tolist(), strict=True
    ):
        left, right = group.setdefault(tail, [tail]), group.setdefault(head, [head])
        if left is not right:
            joined = left + right
            group.update(dict.fromkeys(joined, joined))
            if len(joined) >= 3:
                found.append(joined)
    handles = np.zeros((len(found), support.size), bool)
    for row, members in zip(handles, found, strict=True):
        row[members] = True
    return handles
