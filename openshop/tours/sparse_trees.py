"""The inner loops of the 1-tree ascent: choosing a few edges for each site, and climbing on them. Compiled.

Nothing here is a bound. It only finds good penalties, which `bounds.priced_one_tree` turns into one.
"""

from typing import NamedTuple

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.model.numeric import Floats, Ints

_MOMENTUM = 0.6
_TIE_BREAK = 1e-3  # of an edge's time: among equally good edges, the shorter wins
_UNSEEN, _IN_TREE = -1, -2
_INTS, _FLOATS = numba.intp[::1], numba.float64[::1]
_BLOCK = numba.types.Array(numba.float64, 2, "C", readonly=True)


class Climb(NamedTuple):
    """A graph and the state of an ascent on it. A site's edges are at `starts[site]:starts[site + 1]`."""

    starts: Ints
    others: Ints
    times: Floats
    penalties: Floats
    direction: Floats
    best_penalties: Floats
    best_value: Floats  # one entry
    # Prim's algorithm, with a binary heap of sites:
    degrees: Ints
    parents: Ints
    heap: Ints
    keys: Floats  # in the order of the heap
    places: Ints  # of each site in the heap, or _UNSEEN or _IN_TREE

    @classmethod
    def on(cls, tails: Ints, heads: Ints, times: Floats, penalties: Floats) -> "Climb":
        """The edges must connect the sites other than 0, and site 0 must have two."""
        size, ends = len(penalties), np.append(tails, heads)
        order = np.argsort(ends, kind="stable")
        return cls(
            starts=np.searchsorted(ends[order], np.arange(size + 1)),
            others=np.append(heads, tails)[order],
            times=np.append(times, times)[order],
            penalties=penalties.copy(),
            direction=np.zeros(size),
            best_penalties=penalties.copy(),
            best_value=np.full(1, -np.inf),
            degrees=np.empty(size, np.intp),
            parents=np.empty(size, np.intp),
            heap=np.empty(size, np.intp),
            keys=np.empty(size),
            places=np.empty(size, np.intp),
        )


@inlined
def _put(c: Climb, place: int, site: int, key: float) -> None:
    c.heap[place], c.keys[place], c.places[site] = site, key, place


@inlined
def _sift_up(c: Climb, place: int, site: int, key: float) -> None:
    while place > 0 and c.keys[(place - 1) >> 1] > key:
        above = (place - 1) >> 1
        _put(c, place, c.heap[above], c.keys[above])
        place = above
    _put(c, place, site, key)


@inlined
def _remove_top(c: Climb, count: int) -> None:
    """`count` sites stay in the heap."""
    place, below = 0, 1
    while below < count:
        below += c.keys[below + 1] < c.keys[below]
        if below == count or c.keys[below] >= c.keys[count]:
            break
        _put(c, place, c.heap[below], c.keys[below])
        place, below = below, 2 * below + 1
    _put(c, place, c.heap[count], c.keys[count])


@kernel
def _span(c: Climb) -> float:
    """The weight of the minimum tree on all sites but 0. Counts its edges into `degrees`."""
    weight, site, count = 0.0, 1, 0
    while True:
        c.places[site] = _IN_TREE
        for edge in range(c.starts[site], c.starts[site + 1]):
            other = c.others[edge]
            place = c.places[other]
            if place != _IN_TREE:
                key = c.times[edge] + c.penalties[site] + c.penalties[other]
                if place == _UNSEEN:
                    place, count = count, count + 1
                elif key >= c.keys[place]:
                    continue
                c.parents[other] = site
                _sift_up(c, place, other, key)
        if count == 0:
            return weight
        site, count = c.heap[0], count - 1
        weight += c.keys[0]
        c.degrees[site] += 1
        c.degrees[c.parents[site]] += 1
        _remove_top(c, count)


@kernel
def _join_first_site(c: Climb) -> float:
    """The weight of site 0's two cheapest edges. Counts them into `degrees`."""
    weight, taken = 0.0, 0
    for _ in range(2):
        least, nearest = np.inf, 0
        for edge in range(c.starts[1]):
            key = c.times[edge] + c.penalties[0] + c.penalties[c.others[edge]]
            if key < least and c.others[edge] != taken:
                least, nearest = key, c.others[edge]
        weight, taken = weight + least, nearest
        c.degrees[0] += 1
        c.degrees[nearest] += 1
    return weight


_TRIANGLE = Climb.on(np.array([0, 0, 1]), np.array([1, 2, 2]), np.ones(3), np.zeros(3))


@compiled((numba.typeof(_TRIANGLE), numba.float64, numba.intp), lean=True)
def take_steps(c: Climb, length: float, count: int) -> None:
    """Each step makes the sites with over two edges in the 1-tree dearer, and its leaves cheaper."""
    size = len(c.penalties)
    for _ in range(count):
        value = 0.0
        for site in range(size):
            c.degrees[site], c.places[site] = 0, _UNSEEN
            value -= 2 * c.penalties[site]
        c.places[0] = _IN_TREE
        value += _span(c) + _join_first_site(c)
        if value > c.best_value[0]:
            c.best_value[0] = value
            for site in range(size):
                c.best_penalties[site] = c.penalties[site]
        for site in range(size):
            excess = min(c.degrees[site] - 2, 3)
            c.direction[site] = _MOMENTUM * c.direction[site] + (1 - _MOMENTUM) * excess
            c.penalties[site] += length * c.direction[site]


class Tree(NamedTuple):
    """A spanning tree on all sites but 0, hung from site 1."""

    downward: Ints  # the sites below site 1, each after its parent
    parents: Ints
    weights: Floats  # of each site's edge to its parent, with the penalties
    penalties: Floats


_NO_TREE = Tree(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), np.empty(0))


@compiled((numba.typeof(_NO_TREE), _BLOCK, numba.intp, numba.intp[:, ::1], _FLOATS, _FLOATS), lean=True)
def alpha_nearest(
    tree: Tree, block: Floats, first: int, nearest: Ints, heaviest: Floats, alphas: Floats
) -> None:
    """Fills `nearest` for the sites from `first` on, whose times are the rows of `block`.

    An edge's alpha is how much heavier the tree gets if it must have that edge (Helsgaun 2000): the
    edge's weight, less that of the heaviest edge on the tree's path between its ends. Unlike the shortest
    edges, those of least alpha include the likely roads between towns. `heaviest` and `alphas` are
    work space.
    """
    last = nearest.shape[1] - 1
    for site in range(first, first + len(block)):
        # Site 0 is on no path, so it gets its cheapest edges.
        for other in range(len(heaviest)):
            heaviest[other] = np.nan if site > 0 else 0.0
        below, heaviest[site] = site, -np.inf
        while below > 1:
            heaviest[tree.parents[below]] = max(heaviest[below], tree.weights[below])
            below = tree.parents[below]
        for other in tree.downward:
            if np.isnan(heaviest[other]):
                heaviest[other] = max(heaviest[tree.parents[other]], tree.weights[other])
        for rank in range(last + 1):
            alphas[rank] = np.inf
        times, own = block[site - first], nearest[site]
        for other in range(1, len(times)):
            alpha = times[other] * (1 + _TIE_BREAK) + tree.penalties[other] - heaviest[other]
            if alpha < alphas[last]:
                rank = last
                while rank > 0 and alphas[rank - 1] > alpha:
                    alphas[rank], own[rank] = alphas[rank - 1], own[rank - 1]
                    rank -= 1
                alphas[rank], own[rank] = alpha, other


@compiled((_BLOCK, _INTS, _INTS, numba.float64[:, ::1]), lean=True)
def least_between(block: Floats, row_groups: Ints, groups: Ints, least: Floats) -> None:
    """Lowers `least[a, b]` to the block's least time from a site of group a to one of group b."""
    for row in range(len(block)):
        own = least[row_groups[row]]
        for site in range(len(groups)):
            if block[row, site] < own[groups[site]]:
                own[groups[site]] = block[row, site]
