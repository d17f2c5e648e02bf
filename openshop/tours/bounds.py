"""Bounds on a tour's length that need no linear programme. Each holds over all edges."""

import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from openshop.model.clock import Clock
from openshop.model.numeric import EPSILON, Floats, Ints
from openshop.tours.candidates import near_edges
from openshop.tours.costs import Costs

_COMPILED_SITES = 100
_LEAST_CLIMB_SECONDS = 0.015  # on few sites, a compiled pricing is quicker than one step of the ascent


def farthest_site_bound(costs: Costs) -> float:
    """Every tour contains the way between any two sites and back."""
    if costs.matrix is not None and not costs.symmetric:
        return float((costs.matrix[0] + costs.matrix[:, 0]).max())
    return 2 * float(costs.rows([int(costs.rows([0]).argmax())]).max())


def assignment_bound(costs: Costs) -> float:
    """Every site is left once and entered once."""
    matrix = costs.rows(slice(None)).copy()
    np.fill_diagonal(matrix, np.inf)
    total = float(matrix[linear_sum_assignment(matrix)].sum())
    return total * (1 - 8 * costs.size * EPSILON)


def spanning_tree(costs: Costs, sites: Ints, penalties: Floats) -> tuple[Ints, Ints]:
    """Prim's minimum tree on all edges, each dearer by the penalties of its ends. O(n²), O(n) memory."""
    outside, charges = sites[1:].copy(), penalties[sites[1:]]
    nearest, link = np.full(len(outside), np.inf), np.zeros(len(outside), np.intp)
    added = int(sites[0])
    if costs.matrix is not None and len(sites) > _COMPILED_SITES:
        from openshop.tours.prim import grow  # slow to load

        grow(costs.matrix, penalties, added, outside, link, nearest)
        return link, outside
    for last in range(len(outside) - 1, -1, -1):
        live = slice(last + 1)
        times = costs.times_to(added, outside[live]) + charges[live]
        times += penalties[added]
        np.putmask(link[live], times < nearest[live], added)
        best = np.minimum(nearest[live], times, out=nearest[live]).argmin()
        added = int(outside[best])
        # The chosen site moves behind the live ones, and its link with it.
        outside[best], outside[last] = outside[last], added
        link[best], link[last] = link[last], link[best]
        nearest[best], charges[best] = nearest[last], charges[last]
    return link, outside


def one_tree_bound(
    costs: Costs, order: Ints, clock: Clock, report: Callable[[float], object] = bool
) -> float:
    """Held and Karp's ascent on symmetric times: it climbs on near edges, and is priced on all.

    `report` hears of the bounds on the way.
    """
    size = costs.size
    penalties = np.zeros(size)
    began = time.perf_counter()
    best, tree = priced_one_tree(costs, penalties)
    pricing = time.perf_counter() - began
    if clock.left < 4 * pricing:
        return best
    tails, heads = near_edges(costs, order)
    keys = tails * size + heads
    step = 0.02 * best / size
    for _ in range(8):
        report(best)
        if clock.left < 2 * pricing:
            break
        keys = np.union1d(keys, np.minimum(*tree) * size + np.maximum(*tree))
        climbing = Clock(min(clock.left - 1.2 * pricing, max(6 * pricing, _LEAST_CLIMB_SECONDS)), clock)
        penalties = _ascend(costs, keys, penalties, step, climbing)
        bound, tree = priced_one_tree(costs, penalties)
        best, step = max(best, bound), step * 0.6
    return best


def priced_one_tree(costs: Costs, penalties: Floats) -> tuple[float, tuple[Ints, Ints]]:
    """A tree on all sites but the first, and the first's two cheapest edges."""
    others = np.arange(1, costs.size)
    tails, heads = spanning_tree(costs, others, penalties)
    two = others[np.argpartition(costs.times_to(0, others) + penalties[1:], 1)[:2]]
    tails, heads = np.append(tails, [0, 0]), np.append(heads, two)
    degrees = np.bincount(np.concatenate((tails, heads)), minlength=costs.size)
    length = costs.pairs(tails, heads).sum()
    rounding = 64 * EPSILON * (length + costs.size * np.abs(penalties).max())
    return float(length + (penalties * (degrees - 2)).sum() - rounding), (tails, heads)


def _ascend(costs: Costs, keys: Ints, penalties: Floats, step: float, clock: Clock) -> Floats:
    size = costs.size
    tails, heads = np.divmod(keys, size)
    times = costs.pairs(tails, heads)
    first = np.count_nonzero(tails == 0)
    starts = np.searchsorted(tails[first:], np.arange(size + 1)).astype(np.int32)
    columns = heads[first:].astype(np.int32)
    direction, seconds = np.zeros(size), clock.left
    while not clock.expired:
        weights = times + penalties[tails] + penalties[heads]
        weights += step - weights.min()  # scipy takes a weight of 0 for no edge
        tree = minimum_spanning_tree(csr_array((weights[first:], columns, starts), (size, size)))
        degrees = np.bincount(tree.indices, minlength=size) + np.diff(tree.indptr)
        degrees[heads[np.argpartition(weights[:first], 1)[:2]]] += 1
        degrees[0] = 2
        direction = 0.6 * direction + 0.4 * (degrees - 2)
        penalties = penalties + step * (0.1 + 3 * clock.left / seconds) * direction
    return penalties
