"""Finds sets of sites that a fractional tour enters less than once, or little more. Compiled.

A set's border is the sum of the edges that leave it, and is at least 2 in a tour. The search merges
sites into ever larger groups, and notes each group with a small border.
"""

from typing import NamedTuple

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import kernel
from openshop.model.numeric import Bools, Floats, Ints
from openshop.tours.cuts import Cut, Support

_VIOLATED = 2 - 1e-4
_WHOLE = 1 - 1e-6
_PHASES = 30  # once something is found; more on a large graph
_NEARLY_TIGHT = 3.3
_NONE = -1
_GROUP = np.dtype(
    [(name, np.int32) for name in ("parent", "first", "last", "next_site", "last_site", "size", "slot")]
    + [(name, np.float64) for name in ("border", "pull")],
    align=True,
)
_END = np.dtype([("other", np.int32), ("next", np.int32), ("value", np.float64)], align=True)


class Graph(NamedTuple):
    """A group is stored at the number of its first site. Its edges and its sites are linked lists."""

    groups: np.ndarray
    ends: np.ndarray
    queue: Ints
    frontier: Ints
    found: Bools  # a row for each set
    filled: Ints  # how many of those rows


def subtour_cuts(support: Support) -> list[Cut]:
    """Sets that are entered and left less than once. Finds one wherever there is one."""
    return [Cut(inside[None], 2) for inside in _sets(support, support.size, tight=False)]


def tight_sets(support: Support) -> Bools:
    """Some of the sets that are entered little more than once. The order of the edges breaks ties."""
    return _sets(support, 5 * support.size, tight=True)


def _sets(support: Support, most: int, tight: bool) -> Bools:
    """A set and its complement have the same border, so only the smaller of them is listed."""
    graph = _graph(support.size, len(support.tails), most)
    _search(graph, *support[1:], tight)
    sets = graph.found[: graph.filled[0]]
    sets ^= (2 * np.count_nonzero(sets, axis=1) > support.size)[:, None]
    return sets[list({row.tobytes(): k for k, row in enumerate(np.packbits(sets, axis=1))}.values())]


def _graph(size: int, edges: int, most: int) -> Graph:
    lists = np.empty(size, np.intp), np.empty(size, np.intp)
    found = np.zeros((most, size), bool)
    return Graph(np.empty(size, _GROUP), np.empty(2 * edges, _END), *lists, found, np.zeros(1, np.intp))


@kernel
def _link(g: Graph, end: int, site: int, other: int, value: float) -> None:
    group, own = g.groups[site], g.ends[end]
    own.other, own.next, own.value = other, group.first, value
    group.first = end
    group.border += value
    if group.last == _NONE:
        group.last = end


@kernel
def _root(g: Graph, site: int) -> int:
    while g.groups[site].parent != site:
        g.groups[site].parent = g.groups[g.groups[site].parent].parent
        site = g.groups[site].parent
    return site


@kernel
def _tidy(g: Graph, site: int) -> None:
    """Leaves the group one edge to each neighbouring group."""
    group = g.groups[site]
    end, group.first, group.last, group.border = group.first, _NONE, _NONE, 0.0
    while end != _NONE:
        other, following, value = _root(g, g.ends[end].other), g.ends[end].next, g.ends[end].value
        if other != site and g.groups[other].slot == _NONE:
            g.groups[other].slot = end
            _link(g, end, site, other, value)
        elif other != site:
            g.ends[g.groups[other].slot].value += value
            group.border += value
        end = following
    end = group.first
    while end != _NONE:
        g.groups[g.ends[end].other].slot, end = _NONE, g.ends[end].next


@kernel
def _note(g: Graph, site: int, is_new: bool) -> None:
    """Adds the group's sites to a new set, or to the last."""
    g.filled[0] += is_new
    while site != _NONE:
        g.found[g.filled[0] - 1, site], site = True, g.groups[site].next_site


@kernel
def _has_room(g: Graph, size: int) -> bool:
    return g.filled[0] < len(g.found) and size < len(g.groups) - 1


@kernel
def _merge(g: Graph, site: int, other: int, below: float) -> None:
    kept, gone = g.groups[site], g.groups[other]
    gone.parent, g.groups[kept.last_site].next_site, kept.last_site = site, other, gone.last_site
    kept.size += gone.size
    if gone.first != _NONE:
        g.ends[gone.last].next, kept.first = kept.first, gone.first
    _tidy(g, site)
    if kept.border < below and _has_room(g, kept.size):
        _note(g, site, True)


@kernel
def _shrink_safely(g: Graph, site: int, below: float) -> None:
    """Padberg and Rinaldi's test: an edge that carries half of an end's border need not be cut."""
    _tidy(g, site)
    end = g.groups[site].first
    while end != _NONE:
        other, value = g.ends[end].other, g.ends[end].value
        if value >= _WHOLE and 2 * value >= min(g.groups[site].border, g.groups[other].border) * _WHOLE:
            _merge(g, site, other, below)
            end = g.groups[site].first
        else:
            end = g.ends[end].next


@kernel
def _phase(g: Graph, start: int) -> None:
    """One phase of Stoer and Wagner's minimum cut.

    It grows a set by the group most tightly joined to it, notes the set where its border is least and
    below 2, and merges the last two groups.
    """
    border, weakest, prefix, inside, added, waiting = 0.0, _VIOLATED, 0, 0, 0, 1
    g.frontier[0] = start
    while waiting:
        best = waiting - 1
        for k in range(waiting - 1):
            if g.groups[g.frontier[k]].pull > g.groups[g.frontier[best]].pull:
                best = k
        site, waiting = g.frontier[best], waiting - 1
        g.frontier[best], g.queue[added], added = g.frontier[waiting], site, added + 1
        _tidy(g, site)
        group = g.groups[site]
        border, inside, group.pull = border + group.border - 2 * group.pull, inside + group.size, -np.inf
        if border < weakest and _has_room(g, inside):
            weakest, prefix = border, added
        end = group.first
        while end != _NONE:
            other = g.groups[g.ends[end].other]
            if other.pull == 0:
                g.frontier[waiting], waiting = g.ends[end].other, waiting + 1
            other.pull += g.ends[end].value
            end = g.ends[end].next
    for k in range(added):
        g.groups[g.queue[k]].pull = 0
        if k < prefix:
            _note(g, g.queue[k], k == 0)
    if added > 1:
        _merge(g, g.queue[added - 2], g.queue[added - 1], _VIOLATED)
        _shrink_safely(g, g.queue[added - 2], _VIOLATED)


@kernel
def _merge_tightest(g: Graph, tails: Ints) -> bool:
    """Merges the two groups whose union has the least border. Notes it, alone and with each neighbour."""
    least, site, other = np.inf, _NONE, _NONE
    for edge in range(len(tails)):
        one = _root(g, tails[edge])
        if g.groups[one].pull == 0:  # not looked at yet
            g.groups[one].pull = 1
            _tidy(g, one)
            end = g.groups[one].first
            while end != _NONE:
                union = g.groups[one].border + g.groups[g.ends[end].other].border - 2 * g.ends[end].value
                if union < least - 1e-9:
                    least, site, other = union, one, g.ends[end].other
                end = g.ends[end].next
    for one in range(len(g.groups)):
        g.groups[one].pull = 0
    if site == _NONE:
        return False
    _merge(g, site, other, 0.0)
    group = g.groups[site]
    if group.border < _NEARLY_TIGHT and group.size > 2 and _has_room(g, group.size):
        _note(g, site, True)
    end = group.first
    while end != _NONE:
        near = g.groups[g.ends[end].other]
        if group.border + near.border - 2 * g.ends[end].value < _NEARLY_TIGHT and _has_room(
            g, group.size + near.size
        ):
            _note(g, site, True)
            _note(g, g.ends[end].other, False)
        end = g.ends[end].next
    return True


_INTS, _FLOATS = numba.intp[::1], numba.float64[::1]


@compiled((numba.typeof(_graph(1, 1, 1)), _INTS, _INTS, _FLOATS, numba.boolean), lean=True)
def _search(g: Graph, tails: Ints, heads: Ints, values: Floats, tight: bool) -> None:
    for site in range(len(g.groups)):
        group = g.groups[site]
        group.parent = group.last_site = site
        group.first = group.last = group.next_site = group.slot = _NONE
        group.size, group.border, group.pull = 1, 0.0, 0.0
    for edge in range(len(tails)):
        _link(g, 2 * edge, tails[edge], heads[edge], values[edge])
        _link(g, 2 * edge + 1, heads[edge], tails[edge], values[edge])
    if tight:
        while _merge_tightest(g, tails):
            pass
        return
    for site in range(len(g.groups)):
        if g.groups[site].parent == site:
            _shrink_safely(g, site, _VIOLATED)
    spare = _PHASES + len(g.groups) // 8
    for site in range(len(g.groups)):  # a phase stays within its component
        while spare and g.groups[_root(g, site)].first != _NONE:
            _phase(g, _root(g, site))
            spare -= g.filled[0] > 0
