"""The orders in which a route may do two operations."""

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.proofs.reach import Reach


def possible_legs(reach: Reach, operations: Ints, times: Floats) -> Floats:
    """The least `times` from each to each; infinite where windows, links or shipments rule out that order."""
    day, legs = reach.day, times.copy()
    ways = day.duration[operations, None] + legs
    legs[reach.earliest[operations, None] + ways > reach.latest[operations] * (1 + 1e-11)] = np.inf
    place = dict(zip(operations.tolist(), range(len(operations)), strict=True))
    for lag in day.start_lags:
        if lag.first in place and lag.then in place:
            first, then = place[lag.first], place[lag.then]
            if lag.least + ways[then, first] > 1e-11 * reach.earliest[lag.then]:
                legs[then, first] = np.inf
            if ways[first, then] > lag.most + 1e-11 * (lag.most + reach.earliest[lag.then]):
                legs[first, then] = np.inf
    for source, target, _ in day.goods.shipments:
        if source in place and target in place:
            legs[place[target], place[source]] = np.inf
    np.fill_diagonal(legs, np.inf)
    return legs
