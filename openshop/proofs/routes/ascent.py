"""Column generation: looks for the duals that make the bound from routes high."""

from math import inf

import numpy as np

from openshop.model.numeric import Floats
from openshop.proofs.day_bound import by_job
from openshop.proofs.routes.bound import Aim, Certificate, Tallies
from openshop.proofs.routes.master import Master
from openshop.proofs.routes.pricing import Pricing
from openshop.proofs.scope import Scope

_SINGLE_ROUNDING = 2.0**-24
_SHORTER, _LONGER = 0.8, 1.4  # the stride, after a step that failed, and one that went well
_DEAREST = 1e6  # times all first duals: no dual goes higher

# In typical duals, less the price of their work.
_SHORTEST_STRIDE = 0.01
_FIRST_STRIDE = 0.25
_TELLING_STRIDE = 0.3
_LONGEST_STRIDE = 10
_NEW_ROUTE = 1e-5  # by which it must beat the known ones


class Ascent:
    """Each step tries the master's next duals, and makes them the `centre` if they are better."""

    def __init__(
        self, pricing: Pricing, scope: Scope, cutoff: float, duals: Floats, work_prices: Floats
    ) -> None:
        """`duals` are the first guess. They and `work_prices` are by operation."""
        self.day, self.pricing, self.scope = pricing.day, pricing, scope
        self._cutoff, self._work_prices = cutoff, work_prices
        self._first_unit = float(np.abs(duals - work_prices).mean() or cutoff / len(duals))
        self._dearest = min(cutoff, _DEAREST * len(duals) * self._first_unit)
        self.master = Master(self.day, pricing.counts, scope, self._dearest)
        self.centre = np.append(duals, np.zeros(self.master.rows - len(duals)))
        self._stride, self._fullness = _FIRST_STRIDE, self._direction_of_fullness()

    @property
    def value(self) -> float:
        """What the centre promises. The routes that are not yet known may make it less."""
        return self._value_of(self.centre)

    def aim_at(self, aim: Aim, tallies: Tallies) -> None:
        self.master.aim, self.master.tallies = aim, tallies
        self.pricing.aim_at(aim)
        self._stride = max(self._stride, _FIRST_STRIDE / 2)

    def step(self, over_all_arcs: bool) -> tuple[float, Certificate | None]:
        """Returns what more the master hoped to gain, and what the pricing has proved."""
        master, centre = self.master, self.centre
        unit = max(float(np.abs(centre[: len(self.day)] - self._work_prices).mean()), self._first_unit / 100)
        duals, move = master.propose(centre, self._stride * unit, self._fullness, min(1, self._stride) * unit)
        promised = self._value_of(duals) - self.value
        # A short stride promises little even where much is to be gained.
        hope = abs(promised) * max(1, _TELLING_STRIDE / self._stride) ** 0.5
        certificate = self.price(duals, over_all_arcs)
        gained = self._value_of(duals) - self.value
        if gained <= 0:
            self._stride = max(_SHORTER * self._stride, _SHORTEST_STRIDE)
            # No value depends on the duals of crew types and tallies, so they follow all but the move.
            centre[master.first_type :] = (duals - move * self._fullness)[master.first_type :]
        else:
            self.centre = duals
            if gained > promised / 2:
                self._stride = min(_LONGER * self._stride, _LONGEST_STRIDE)
        master.make_room(self.centre)
        return hope, certificate

    def price(self, duals: Floats, over_all_arcs: bool) -> Certificate | None:
        """Adds the routes that it finds to the master."""
        master, own, penalties = self.master, duals[: len(self.day)], self.master.penalties(duals)
        wanted = np.zeros(len(master.counts))
        if master.tallies.routes.fewest:  # even a route of a positive reduced cost may then be needed
            wanted = np.maximum(0, duals[master.type_rows]) + self._first_unit
        below = np.minimum(master.least(duals), wanted) - _NEW_ROUTE * self._first_unit
        found, least = self.pricing.price(own, master.cuts.sets(penalties), below, over_all_arcs)
        master.add(found, duals)
        if least is None or not over_all_arcs:
            return None
        rebate = penalties @ master.cuts.limits + self._rounding(np.abs(own).sum() + penalties.sum())
        return Certificate(master.aim, by_job(self.day, own), np.sort(least), float(rebate))

    def bar_cycles(self) -> bool:
        """Those of the routes that have weight. False where there is none that can be barred."""
        master = self.master
        if not self.pricing.bar_cycles(master.paths(master.in_use())):
            return False
        master.keep(~self.pricing.barred(master.paths(), master.crew_type))
        return True

    def forget_routes(self) -> None:
        """For a pricing that no longer allows them all."""
        self.master.keep(np.zeros(len(self.master.weights), bool))

    def _value_of(self, duals: Floats) -> float:
        """The Lagrangian of the known routes."""
        master, tallies = self.master, self.master.tallies
        routes = np.sort(np.repeat(np.minimum(master.least(duals), self._dearest), master.counts))
        jobs = np.minimum(by_job(self.day, duals[: len(self.day)]), self._dearest)
        total = tallies.least_for_jobs(jobs, self.scope) + tallies.routes.least_sum(routes)
        return float(total - master.penalties(duals) @ master.cuts.limits)

    def _rounding(self, duals: float) -> float:
        """The most that single precision can add to the reduced costs of one plan's routes together.

        A route's is a sum with two roundings for each step and break. Its terms come to no more than its
        duals, its cost and the aim's surcharge, and over a whole plan the last two are each below the cutoff.
        """
        roundings = max(2 * (own.most_steps + own.cells.phases) + 8 for own in self.pricing.subproblems)
        costs = 2 * self._cutoff if self._cutoff < inf else 0
        return _SINGLE_ROUNDING * roundings * (duals + costs) + 1e-30

    def _direction_of_fullness(self) -> Floats:
        """In which every dual rises by what its operation takes of a route. No full route minds that."""
        direction, pools = np.zeros(self.master.rows), np.zeros(len(self.day))
        for subproblem in self.pricing.subproblems:
            pool, resource = subproblem.pool, subproblem.resource
            direction[pool.operations] += pool.takes(resource)
            pools[pool.operations] += 1
            room = resource.capacity - sum(pause.duration for pause in subproblem.cells.breaks)
            direction[self.master.type_rows][[home.crew_type for home in pool.homes]] = -room
        direction[: len(self.day)] /= np.maximum(1, pools)
        return direction
