"""Column generation: looks for the duals that make the bound from routes high, in little time.

The first rounds price quickly, on a few arcs, and only improve the duals. Each exact round proves a bound.
"""

import time
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.proofs.day_bound import DayBound
from openshop.proofs.routes.aim import Aim
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.master import Master
from openshop.proofs.routes.pricing import Pricing
from openshop.proofs.routes.records import Columns

_SWEEPS = 64
_TOLERANCE = 1e-3  # of the mean dual
_STALL = 3  # rounds
_QUICK_SHARE = 0.2  # of the time, at most; twice that where exact rounds are slow

# In mean duals.
_FIRST_STRIDE = 0.3
_TELLING_STRIDE = 2
_LONGEST_STRIDE = 20
_EXACT_STRIDE = 5


class Generation:
    def __init__(
        self, bound: RouteBound, terms: DayBound, penalty: Floats, duals: Floats, clock: Clock
    ) -> None:
        """`penalty` is by job, and infinite for a required one. `duals` are the first guess, by operation."""
        self.bound, self.terms, day = bound, terms, bound.day
        self.scope = terms.scope._replace(penalty=penalty)
        self.values = np.zeros(len(bound.horizons))  # by horizon: the best that is proved
        self.centre, self._stride = duals, _FIRST_STRIDE
        self._units = (np.abs(duals).mean() or 1) * np.array([0.1, 100])  # the range of the strides' unit
        self._aim, self._pricing = Aim(bound, terms, penalty), Pricing(bound, clock.left)

        # Each job has a column that leaves it out. For a required one, that keeps its duals within reason.
        counts, jobs = self._pricing.counts, np.unique(day.job)
        self._master = Master(len(day), np.append(counts, np.ones(len(jobs))))
        prices = np.minimum(penalty[jobs], bound.cutoff)
        self._add_columns(
            len(counts) + np.arange(len(jobs)), prices, day.first_of_job[jobs], np.arange(len(day))
        )

    def add_route(self, operations: list[int], cost: float) -> None:
        """A route of the first subproblem. Quick pricing alone seldom finds a long one that has every job."""
        self._add_columns(np.zeros(1, int), np.array([cost]), np.zeros(1, int), np.array(operations, int))

    def _add_columns(self, blocks: Ints, costs: Floats, starts: Ints, operations: Ints) -> None:
        size, finishes = np.array([len(blocks)]), np.full(len(blocks), -inf)
        found = Columns(size, blocks, costs, finishes, np.append(starts, len(operations)), operations)
        self._master.add(found, self.centre)

    def run(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        """Yields after each exact round, until the bound seems to be within `worthwhile` of its best."""
        with self._pricing.watched(clock):
            yield from self._rounds(clock, worthwhile)

    def _rounds(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        seconds, settled = inf, False
        while self._aim.choose(self.values, settled) and not clock.expired:
            enough, first = worthwhile() * self._aim.care, seconds == inf
            self._pricing.aim_at(self._aim)
            self._master.surcharge = self._pricing.surcharge(self._master.block, self._master.finish)
            if first:
                self._search(clock.share(_QUICK_SHARE * (2 if self._pricing.is_slow else 1)), enough)
            began, before = time.perf_counter(), self._master.value(self.centre)
            self._stride = min(self._stride, _EXACT_STRIDE)
            if first or self._aim.goal < before:
                hope, proved = inf, self._price(self.centre, clock, exact=True)
            else:
                hope, proved = self._step(clock, exact=True)
            if proved == -inf:
                if not self._pricing.relax():
                    return
                continue
            seconds = time.perf_counter() - began
            yield
            settled = hope < enough and before - proved < enough
            if clock.left < seconds:
                return

    def _search(self, clock: Clock, enough: float) -> None:
        """Quick rounds, until they stop gaining."""
        hopes = [inf] * _STALL
        while (
            sum(hopes[-_STALL:]) > enough
            and not clock.expired
            and self._master.value(self.centre) <= self._aim.goal
        ):
            hopes.append(self._step(clock, exact=False)[0])

    def _step(self, clock: Clock, exact: bool) -> tuple[float, float]:
        """Tries the master's next duals, and keeps them if they are better.

        Returns what more the master hoped to gain, and the Lagrangian of these duals.
        """
        master, unit = self._master, float(np.clip(np.abs(self.centre).mean(), *self._units))
        duals = master.propose(self.centre, self._stride * unit, _TOLERANCE * unit, _SWEEPS)
        promised = master.value(duals) - master.value(self.centre)
        # A short stride promises little even where much is to be gained.
        hope = abs(promised) * max(1, _TELLING_STRIDE / self._stride) ** 0.5
        value = self._price(duals, clock, exact)
        gained = master.value(duals) - master.value(self.centre)
        if gained <= 0:
            self._stride *= 0.8
        else:
            self.centre = duals
            if gained > 0.5 * promised:
                self._stride = min(1.4 * self._stride, _LONGEST_STRIDE)
        return hope, value

    def _price(self, duals: Floats, clock: Clock, exact: bool) -> float:
        """Adds the routes that it finds to the master. Returns the Lagrangian, or -inf where it has none."""
        master, pricing = self._master, self._pricing
        known = master.least(duals)
        found, least = pricing.price(duals, known[: len(pricing.counts)], exact, clock)
        master.add(found, duals)
        master.surcharge = pricing.surcharge(master.block, master.finish)
        if not exact or least.min() == -inf:
            return -inf
        values = self.bound.values(
            certificate := self.bound.certify(duals, pricing.by_horizon(least)), self.scope
        )
        if (values > self.values).any():
            self.bound.certificates.append(certificate)
            self.values = np.maximum(self.values, values)
        return float(duals.sum() + pricing.counts @ least + known[len(least) :].sum())
