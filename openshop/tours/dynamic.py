"""The exact tour of a few sites, by Bellman, Held and Karp's dynamic programme."""

from functools import cache

import numpy as np

from openshop.model.numeric import Floats, Ints

MAX_SITES = 12


def dynamic_tour(matrix: Floats) -> Ints:
    """An optimal order, on symmetric or asymmetric times. O(n² 2ⁿ)."""
    free = len(matrix) - 1  # the last site is where the tour starts
    into = matrix[:free, :free].T
    shortest = np.full((1 << free, free), np.inf)  # by the set visited, and the site that ends it
    shortest[1 << np.arange(free), np.arange(free)] = matrix[free, :free]
    for visited, last in _stages(free):
        shortest[visited, last] = (shortest[visited ^ (1 << last)] + into[last]).min(axis=1)

    order, remaining = [free], (1 << free) - 1
    while remaining:
        order.append(int((shortest[remaining] + matrix[:free, order[-1]]).argmin()))
        remaining ^= 1 << order[-1]
    return np.array(order[::-1])


@cache
def _stages(count: int) -> list[tuple[Ints, Ints]]:
    """Every pair of a set and one of its members, by the size of the set, from 2 up."""
    sets, members = np.nonzero(np.arange(1 << count)[:, None] >> np.arange(count) & 1)
    sizes = np.bitwise_count(sets)
    return [(sets[sizes == size], members[sizes == size]) for size in range(2, count + 1)]
