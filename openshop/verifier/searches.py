"""Looks up the legs of a plan, within one limit on the effort for all of them."""

import numpy as np

from openshop.model import limits
from openshop.model.instance import Instance
from openshop.model.numeric import Floats, Ints
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel


class Searches:
    def __init__(self, instance: Instance) -> None:
        self.travels, self._effort = travel_by_machine(instance), 0.0

    def legs(self, travel: Travel, tails: Ints, heads: Ints) -> tuple[Floats, Floats]:
        """Their times before the machine's factor, and their lengths where the network has any."""
        self._effort += travel.effort(tails, heads)
        what = "edges to search for the ways between these steps"
        limits.enforce(self._effort, limits.VERIFIED_ARCS, what, "/routes")
        times = travel.legs(tails, heads)
        return times, travel.distances.legs(tails, heads) if travel.distances else np.empty(0)
