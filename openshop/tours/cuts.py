"""Inequalities that every tour obeys and a given fractional solution does not.

All have one form: the edges that cross the borders of some sets, counted once per border and in
either direction, add up to at least `least`. So they serve symmetric and one-way times alike.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from openshop.model.numeric import Bools, Floats, Ints

_WHOLE = 1 - 1e-6
_ENOUGH_COMBS = 100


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


def comb_cuts(support: Support) -> list[Cut]:
    """Violated combs, by a heuristic: it looks for blossoms while it merges the ends of whole edges.

    A blossom is a comb whose teeth are single edges. Once sites are merged, an edge stands for a tooth
    of many sites, such as a whole street. Merging a part at a time shows teeth of every size.
    """
    labels = np.arange(support.size)
    cuts = _blossoms(support, labels)
    while len(cuts) < _ENOUGH_COMBS and (whole := support.values >= _WHOLE).any():
        whole[np.flatnonzero(whole)[2::3]] = False  # these wait for a later turn
        count, merged = support.components(whole)
        if count < 6:  # too few for three teeth
            break
        labels = merged[labels]
        support = Support.of(count, merged[support.tails], merged[support.heads], support.values)
        cuts += _blossoms(support, labels)
    return cuts


def _blossoms(support: Support, labels: Ints) -> list[Cut]:
    """Violated combs whose teeth are edges of `support`. `labels` gives each site's vertex in it.

    A comb is a set, its handle, with an odd number k of teeth: sets that are partly in the handle and
    partly outside. Every tour crosses the borders of all these sets at least 3k + 1 times in total.
    """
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
