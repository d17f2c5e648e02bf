"""Optimal tours of cycles, trees and cacti, in linear time (Theorem 2, Corollary 3.3).

A cactus is a graph in which each edge is on at most one cycle, here called a ring.

A ring lists its top vertex, which is the one nearest the root, then the others in turn. A bridge
is a ring of two. Each ring is toured on its own: all the way round or, where that is quicker, all
but one stretch there and back. Both visit its vertices in the same cyclic order, so one order is
optimal for every machine.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from openshop.model.numeric import Floats, Ints
from openshop.network.graph import Arcs


class Rings(NamedTuple):
    """All rings end to end. Each vertex but the root is listed in one ring, and a top in none."""

    members: Ints
    ring_of: Ints  # per member
    tops: Ints  # per ring
    outward: Ints  # the vertices that the root reaches, each after its ring's top


class CactusTour(NamedTuple):
    order: Ints
    legs: Floats  # (layers, sites)
    shape: str  # cycle, tree or cactus


def cactus_tour(arcs: Arcs, sites: Ints) -> CactusTour | None:
    """The optimal tour for every layer of times, or None where the network is no cactus."""
    rings = find_rings(arcs, int(sites[0]))
    if rings is None:
        return None
    sizes = np.bincount(rings.ring_of)
    shape = "tree" if sizes.max() == 1 else "cycle" if len(sizes) == 1 else "cactus"
    if not arcs.symmetric:
        rings = _turned_the_quicker_way(arcs, rings)

    is_site = np.zeros(arcs.size, bool)
    is_site[sites] = True
    below = _needed_below(rings, is_site)
    needed = below[rings.members] > 0
    stops, ring_of = rings.members[needed], rings.ring_of[needed]
    rank = _visiting_ranks(rings, stops, ring_of, below)

    # Each stretch is driven just before a stop or, the last of its ring, after all that hangs off one.
    times, closing = _stretch_times(arcs, rings, needed)
    lasts = stops[np.flatnonzero(np.diff(ring_of, append=-1))]
    before = np.empty(len(closing), np.intp)
    before[~closing], before[closing] = rank[stops], rank[lasts] + below[lasts]
    order = sites[np.argsort(rank[sites])]
    leg_of = np.searchsorted(rank[order], before) % len(sites)
    return CactusTour(order, np.array([np.bincount(leg_of, layer, len(sites)) for layer in times]), shape)


_found: WeakKeyDictionary[Arcs, dict[int, Rings | None]] = WeakKeyDictionary()


def find_rings(arcs: Arcs, root: int) -> Rings | None:
    """The rings that `root` reaches, or None for no cactus. Cached, since several stages ask for them."""
    by_root = _found.setdefault(arcs, {})
    if root not in by_root:
        by_root[root] = _rings(arcs, root)
    return by_root[root]


def _rings(arcs: Arcs, root: int) -> Rings | None:
    """Each edge outside a spanning tree closes a ring; in a cactus, no two rings share an edge."""
    size = arcs.size
    tails, heads = arcs.tails, arcs.heads
    if not arcs.symmetric:
        keys = np.union1d(arcs.keys, heads * size + tails)
        tails, heads = np.divmod(keys, size)
    starts = np.searchsorted(tails, np.arange(size + 1)).astype(np.int32)
    graph = csr_array((np.ones(len(heads)), heads.astype(np.int32), starts), (size, size))
    outward, parents = breadth_first_order(graph, root)
    found = np.full(size, -1)
    found[outward] = np.arange(len(outward))
    closing = (tails < heads) & (found[tails] >= 0) & (parents[tails] != heads) & (parents[heads] != tails)
    if 2 * np.count_nonzero(closing) >= len(outward) or len(outward) == 1:
        return None

    # In the order of discovery, a parent's number is below its child's.
    parent = [0, *found[parents[outward[1:]]].tolist()]
    on_cycles, lengths, tops = [], [], []
    for left, right in zip(found[tails[closing]].tolist(), found[heads[closing]].tolist(), strict=True):
        down, up = [], []
        while left != right:
            if left > right:
                down.append(left)
                left = parent[left]
            else:
                up.append(right)
                right = parent[right]
        on_cycles += down[::-1] + up
        lengths.append(len(down) + len(up))
        tops.append(left)
        if len(on_cycles) >= len(outward):
            return None
    members = outward[np.array(on_cycles, np.intp)]
    uses = np.bincount(members, minlength=size)
    if uses.max() > 1:
        return None
    bridges = outward[1:][uses[outward[1:]] == 0]
    sizes = np.array([*lengths, *[1] * len(bridges)])
    return Rings(
        np.concatenate((members, bridges)).astype(np.intp),
        np.repeat(np.arange(len(sizes)), sizes),
        np.concatenate((outward[np.array(tops, np.intp)], parents[bridges])).astype(np.intp),
        outward,
    )


def _ring_arcs(rings: Rings) -> tuple[Ints, Ints, Ints]:
    """Tails and heads all round each ring, and where each ring's arcs begin."""
    count = len(rings.tops)
    into_members = np.arange(len(rings.members)) + rings.ring_of
    firsts = into_members[np.searchsorted(rings.ring_of, np.arange(count))]
    heads = np.repeat(rings.tops, np.bincount(rings.ring_of) + 1)
    tails = heads.copy()
    heads[into_members] = tails[into_members + 1] = rings.members
    return tails, heads, firsts


def _turned_the_quicker_way(arcs: Arcs, rings: Rings) -> Rings:
    tails, heads, firsts = _ring_arcs(rings)
    forward = np.add.reduceat(arcs.times_of(tails, heads)[0], firsts)
    backward = np.add.reduceat(arcs.times_of(heads, tails)[0], firsts)
    position = np.arange(len(rings.members))
    turned = np.where((backward < forward)[rings.ring_of], -position, position)
    return rings._replace(members=rings.members[np.lexsort((turned, rings.ring_of))])


def _tops_by_discovery(rings: Rings, size: int) -> list[int]:
    found = np.empty(size, np.intp)
    found[rings.outward] = np.arange(len(rings.outward))
    tops = np.zeros(len(rings.outward), np.intp)
    tops[found[rings.members]] = found[rings.tops[rings.ring_of]]
    return tops.tolist()


def _needed_below(rings: Rings, is_site: np.ndarray) -> Ints:
    """For each vertex, how many must be passed among itself and all that hangs off it."""
    tops = _tops_by_discovery(rings, len(is_site))
    own = is_site[rings.outward].tolist()
    count = [0] * len(own)
    for vertex in range(len(own) - 1, 0, -1):
        if count[vertex] or own[vertex]:
            count[vertex] += 1
            count[tops[vertex]] += count[vertex]
    below = np.zeros(len(is_site), np.intp)
    below[rings.outward] = count
    return below


def _visiting_ranks(rings: Rings, stops: Ints, ring_of: Ints, below: Ints) -> Ints:
    """When each stop is first reached: what hangs off a vertex comes before the rest of its ring."""
    by_top = np.argsort(rings.tops[ring_of], kind="stable")
    stops, tops = stops[by_top], rings.tops[ring_of[by_top]]
    earlier = np.cumsum(below[stops]) - below[stops]
    after_top = np.zeros(len(below), np.intp)
    after_top[stops] = 1 + earlier - earlier[np.searchsorted(tops, tops)]
    ranks = after_top[rings.outward].tolist()
    for vertex, top in enumerate(_tops_by_discovery(rings, len(below))):
        ranks[vertex] += ranks[top]
    after_top[rings.outward] = ranks
    return after_top


def _stretch_times(arcs: Arcs, rings: Rings, needed: np.ndarray) -> tuple[Floats, np.ndarray]:
    """Per layer, the quickest time from stop to stop round each needed ring; and which close a ring."""
    tails, heads, firsts = _ring_arcs(rings)
    opens = np.zeros(len(tails), bool)
    opens[firsts] = True
    begins = opens.copy()
    begins[(np.arange(len(needed)) + rings.ring_of + 1)[needed]] = True
    starts = np.flatnonzero(begins)
    forward = np.add.reduceat(arcs.times_of(tails, heads), starts, axis=1)
    backward = forward if arcs.symmetric else np.add.reduceat(arcs.times_of(heads, tails), starts, axis=1)
    opening = opens[starts]
    closing = np.append(opening[1:], True)
    ring_starts, ring = np.flatnonzero(opening), np.cumsum(opening) - 1

    times = forward.copy()
    for layer, (there, back) in enumerate(zip(forward, backward, strict=True)):
        both = there + back
        longest = np.flatnonzero(both == np.maximum.reduceat(both, ring_starts)[ring])
        longest = longest[np.searchsorted(longest, ring_starts)]
        # Summed without the longest, since subtracting a huge "no road" would wipe out the digits.
        others = back.copy()
        others[longest] = 0
        times[layer, longest] = np.minimum(there[longest], np.add.reduceat(others, ring_starts))
    used = ~(opening & closing)
    return times[:, used], closing[used]
