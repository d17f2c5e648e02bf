"""Which horizon the duals are sought for, where the makespan counts. No bound rests on this choice."""

from math import inf

from openshop.model.numeric import Floats
from openshop.proofs.day_bound import DayBound
from openshop.proofs.routes.bound import RouteBound


class Aim:
    """Routes must be over by the horizon `hard`, and pay `per_excess` for the time after the horizon `soft`.

    Where the cost is the makespan alone, `soft` is the last horizon that is ruled out. The least
    mean excess over it is then a step of Newton's method. Otherwise `hard` bisects the horizons that hold
    the bound down.
    """

    def __init__(self, bound: RouteBound, terms: DayBound, penalty: Floats) -> None:
        assert bound.subproblems.network
        self._bound, self._terms = bound, terms
        self.soft = self.hard = len(bound.horizons) - 1
        self.goal = inf  # a value for `hard` at which other horizons hold the bound down
        self._by_newton = bool(self.hard and bound.routes_are_free and not penalty[penalty < inf].any())
        self.per_excess = (
            self._by_newton * bound.weight / bound.subproblems.network.subproblems["count"].sum()
        )
        # A step of Newton's method gains more than its value, most of all at the latest start of a break.
        self.care = 0.1 if self._by_newton else 1.0
        self._settled: list[int] = []

    def reopen(self, values: Floats) -> None:
        """Returns to the horizon that holds the bound down, since cuts may now raise it."""
        if not self._by_newton:
            self.hard, self.goal = int(self._bound.by_horizon(values, self._terms).argmin()), inf
            self._settled.remove(self.hard)

    def choose(self, values: Floats, settled: bool) -> bool:
        """`settled` says that the last aim has no more to give. False where no other has."""
        totals = self._bound.by_horizon(values, self._terms)
        lowest = int(totals.argmin())
        if self._by_newton:
            before, self.soft = self.soft, max(0, lowest - 1)
            return not (settled and self.soft == before)
        if settled:
            self._settled.append(self.hard)
        above = min((horizon for horizon in self._settled if horizon >= lowest), default=None)
        if above is None:
            self.hard = len(totals) - 1
        elif above == lowest:
            return False
        elif settled or not lowest <= self.hard < above:
            self.hard = (lowest + above) // 2
        beyond = totals[self.hard + 1 :].min(initial=inf)
        self.goal = 1.02 * beyond - (totals - values)[min(lowest, self.hard)] if beyond < inf else inf
        return True
