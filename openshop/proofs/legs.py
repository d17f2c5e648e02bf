"""The legs that a route may drive between the required operations."""

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.proofs.reach import Reach


def possible_legs(reach: Reach, machine: int, operations: Ints) -> Floats:
    """The machine's times from each to each; infinite where windows or links rule out that order.

    No detour is quicker than the direct way, so this holds with any other work between the two.
    """
    day, stops = reach.day, reach.day.stop[operations]
    legs = day.between(machine, stops[:, None], stops)
    ways = day.duration[operations, None] + legs
    legs[reach.earliest[operations, None] + ways > reach.latest[operations] * (1 + 1e-11)] = np.inf
    place = dict(zip(operations.tolist(), range(len(operations)), strict=True))
    for gap in day.start_lags:
        if gap.first in place and gap.then in place:
            first, then = place[gap.first], place[gap.then]
            if gap.least + ways[then, first] > 1e-11 * reach.earliest[gap.then]:
                legs[then, first] = np.inf
            if ways[first, then] > gap.most + 1e-11 * (gap.most + reach.earliest[gap.then]):
                legs[first, then] = np.inf
    np.fill_diagonal(legs, np.inf)
    return legs
