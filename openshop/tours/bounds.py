"""Lower bounds on a tour's length that need no linear programme."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from openshop.model.numeric import EPSILON, Floats, Ints
from openshop.tours.costs import Costs

_COMPILED_SITES = 100


def farthest_site_bound(costs: Costs) -> float:
    """Every tour contains the way between any two sites and back."""
    if costs.matrix is not None and not costs.symmetric:
        return float((costs.matrix[0] + costs.matrix[:, 0]).max())
    return 2 * float(costs.rows([int(costs.rows([0]).argmax())]).max())


def assignment_bound(costs: Costs) -> float:
    """A tour gives each site a successor, so it is no shorter than the cheapest such assignment."""
    matrix = costs.rows(slice(None)).copy()
    np.fill_diagonal(matrix, np.inf)
    total = float(matrix[linear_sum_assignment(matrix)].sum())
    return total * (1 - 8 * costs.size * EPSILON)


def spanning_tree(costs: Costs, sites: Ints, penalties: Floats) -> tuple[Ints, Ints]:
    """Prim's minimum tree on all edges, each dearer by the penalties of its ends. O(n²), O(n) memory.

    Returns the parents, and the sites that hang on them. The site that joined the tree last comes first.
    """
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


def priced_one_tree(costs: Costs, penalties: Floats) -> tuple[float, tuple[Ints, Ints]]:
    """Held and Karp's bound on symmetric times, which holds for any penalties; and the 1-tree's edges.

    A 1-tree is a spanning tree on all sites but site 0, followed here by two edges at site 0. Every tour is
    one. Make each edge dearer by the penalties of its ends: every tour then gains twice their sum, since
    it has two edges at each site. So no tour is shorter than the cheapest 1-tree less that amount.
    """
    others = np.arange(1, costs.size)
    tails, heads = spanning_tree(costs, others, penalties)
    two = others[np.argpartition(costs.times_to(0, others) + penalties[1:], 1)[:2]]
    tails, heads = np.append(tails, [0, 0]), np.append(heads, two)
    degrees = np.bincount(np.concatenate((tails, heads)), minlength=costs.size)
    length = costs.pairs(tails, heads).sum()
    rounding = 64 * EPSILON * (length + costs.size * np.abs(penalties).max())
    return float(length + (penalties * (degrees - 2)).sum() - rounding), (tails, heads)
