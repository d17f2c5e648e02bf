"""One tour for two machines that each have their own travel times (unrelated times, or Rtt).

A′ needs both machines on the same tour (Theorem 3). This looks for the tour on which the later of the two
is home soonest.
"""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints, reaches, rotate
from openshop.network.travel import Travel
from openshop.tours import dynamic
from openshop.tours.costs import Costs

MAX_SITES = 2_000
_ENUMERATED_SITES = 8
_BLENDS = 7


def common_tour(
    travel: Travel,
    sites: Ints,
    times: Floats,
    loads: Floats,
    starts: list[Ints],
    enough: float,
    clock: Clock,
    report: Callable[[float], None] = lambda _: None,
) -> Ints:
    """An order of positions in `sites` that is no worse than any of `starts`.

    `times` is (2, sites, sites), with the machines' factors. A blend of the two guides the search,
    but is never a bound: the machines are free to take different tours. `report` gets the later
    machine's finish on the best order so far. The search stops once that is down to `enough`.
    """

    def finishes(order: Ints) -> Floats:
        return loads + times[:, rotate(order, -1), order].sum(axis=-1)

    def worst(order: Ints) -> float:
        return float(finishes(order).max())

    if len(sites) <= _ENUMERATED_SITES:
        orders = np.array([(0, *rest) for rest in permutations(range(1, len(sites)))])
        lengths = times[:, rotate(orders, -1), orders].sum(axis=-1)
        return orders[(loads[:, None] + lengths).max(axis=0).argmin()]

    found = [*starts, *(order[::-1] for order in starts)]
    low, high = 0.0, 1.0
    for blends_left in range(_BLENDS, 0, -1):
        report(least := min(map(worst, found)))
        if clock.expired or reaches(least, enough):
            break
        weight = (low + high) / 2
        blend = weight * times[0] + (1 - weight) * times[1]
        if len(sites) <= dynamic.MAX_SITES:
            found.append(dynamic.dynamic_tour(blend))
        else:
            from openshop.tours.search import TourSearch  # slow to load

            search = TourSearch(Costs(travel, sites, blend))
            search.run(min(4 * search.burst_seconds, clock.left / (blends_left + 1)))
            found.append(search.order)
        first, second = finishes(found[-1])
        low, high = (weight, high) if first > second else (low, weight)

    improved = []
    for order in sorted(found, key=worst)[:3]:
        while not clock.expired and not reaches(worst(order), enough):
            moved = _best_move(times, finishes(order), order)
            if reaches(worst(order), worst(moved)):
                break
            order = moved
            report(worst(order))
        improved.append(order)
    return min(improved, key=worst)


def _best_move(times: Floats, finishes: Floats, order: Ints) -> Ints:
    """The best order that reverses one stretch or moves one site."""
    size = len(order)
    ordered = times[:, order[:, None], order]
    here = np.arange(size)
    after, before = rotate(here, 1), rotate(here, -1)
    onward = ordered[:, here, after]
    rest = finishes[:, None, None] - onward[:, None, :]

    # Reversing i+1..j: `turned` is what driving each prefix backwards adds.
    turned = np.cumsum(ordered[:, after, here] - onward, axis=1)
    reversing = rest + ordered + ordered[:, after[:, None], after] - onward[:, :, None]
    reversing = (reversing + turned[:, None, before] - turned[:, :, None]).max(axis=0)
    reversing[np.tril_indices(size, 1)] = np.inf

    # Moving i to between j and j+1.
    closing = ordered[:, before, after] - onward - onward[:, before]
    moving = (rest + closing[:, :, None] + ordered.transpose(0, 2, 1) + ordered[:, :, after]).max(axis=0)
    moving[here, here] = moving[here, before] = np.inf

    if reversing.min() <= moving.min():
        i, j = divmod(int(reversing.argmin()), size)
        return np.concatenate((order[: i + 1], order[j:i:-1], order[j + 1 :]))
    i, j = divmod(int(moving.argmin()), size)
    return np.insert(np.delete(order, i), j + (j < i), order[i])
