"""Mends a tour on symmetric times: opens it at some legs, and solves the small tour through the pieces.

Where sites form towns, a site's neighbours are all in its own town, so a search over neighbours seldom
changes the order of the towns. Cut at its longest legs, the tour has only a few pieces in each town.
"""

import math
from collections.abc import Iterator

import fast_tsp
import numpy as np

from openshop.model.numeric import Ints
from openshop.tours.costs import Costs

SOLVED_EXACTLY = 20  # fast-tsp turns to a slow exact method up to this size
_TOLL = 32_000  # on every leg but those that stand for a piece; fast-tsp takes 16 bits
_TOWN_SITES, _TOWN_SHARE = 300, 0.25  # of the tour, in its √n longest legs
_WINDOW = 120  # legs
_SECONDS_PER_END = 3e-5


def has_towns(costs: Costs, order: Ints) -> bool:
    legs = np.sort(costs.legs(order))
    return costs.size >= _TOWN_SITES and legs[-math.isqrt(costs.size) :].sum() > _TOWN_SHARE * legs.sum()


def mended(costs: Costs, order: Ints) -> Iterator[Ints]:
    """Yields a tour every few milliseconds. It reorders the towns, then each stretch, and does both twice."""
    root = math.isqrt(costs.size)
    for _ in range(2):
        for count in (root, 2 * root, root // 2):
            yield (
                order := _rejoined(
                    costs, order, np.sort(np.argsort(-costs.legs(order))[: max(SOLVED_EXACTLY + 1, count)])
                )
            )
        for _ in range(0, costs.size, stride := 2 * _WINDOW // 3):
            yield (order := _rejoined(costs, np.roll(order, -stride), np.arange(_WINDOW)))


def _rejoined(costs: Costs, order: Ints, opens: Ints) -> Ints:
    """`opens` are the positions at which pieces begin. The last piece keeps its direction, and its place."""
    order, opens = np.roll(order, -opens[0]), opens - opens[0]
    closes = np.append(opens[1:], len(order)) - 1
    ends = np.union1d(opens, closes)
    times = costs.pairs(*(np.ravel(side) for side in np.meshgrid(order[ends], order[ends]))).reshape(
        len(ends), -1
    )
    table = (times * (_TOLL / (times.max() or 1)) + _TOLL + 0.5).astype(np.uint16)
    firsts, lasts = np.searchsorted(ends, opens), np.searchsorted(ends, closes)
    table[firsts, lasts] = table[lasts, firsts] = 0
    np.fill_diagonal(table, 0)
    found = np.array(fast_tsp.find_tour(np.maximum(table, table.T), _SECONDS_PER_END * len(ends)))
    places = np.argsort(found)
    if (places[lasts[-1]] - places[firsts[-1]]) % len(ends) > 1:
        found = found[::-1]
    places = np.argsort(np.roll(found, -1 - int(np.flatnonzero(found == lasts[-1])[0])))
    pieces = np.split(order, opens[1:])
    joined = np.concatenate(
        [pieces[k][:: 1 if places[firsts[k]] <= places[lasts[k]] else -1] for k in np.argsort(places[firsts])]
    )
    return joined if costs.length(joined) < costs.length(order) else order
