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
from openshop.proofs.routes.records import CUTS, Columns

_TOLERANCE = 1e-3  # of the mean dual
_ROUNDS_PER_CUTS = 30  # for which there must be time
_CAREFUL_ROUNDS = 60
_MOST_CARE = 0.3
_PATIENCE = 60  # exact rounds that prove nothing new
_STALL = 3  # rounds
_QUICK_SHARE = 0.2  # of the time, at most; twice that where exact rounds are slow

# In mean duals.
_SHORTEST_STRIDE = 0.02
_FIRST_STRIDE = 0.3
_TELLING_STRIDE = 2
_LONGEST_STRIDE = 20
_EXACT_STRIDE = 5


class Generation:
    def __init__(
        self, bound: RouteBound, terms: DayBound, penalty: Floats, duals: Floats, clock: Clock, may_cut: bool
    ) -> None:
        """`penalty` is by job, and infinite for a required one. `duals` are the first guess, by operation."""
        self.bound, self.terms, day = bound, terms, bound.day
        self._may_cut, self._before_cuts = may_cut, -inf
        self.scope = terms.scope._replace(penalty=penalty)
        self.values = np.zeros(len(bound.horizons))  # by horizon: the best that is proved
        self._centre, self._stride = np.append(duals, np.zeros(CUTS)), _FIRST_STRIDE
        self._units = (np.abs(duals).mean() or 1) * np.array([0.1, 100])  # the range of the strides' unit
        self._aim, self._pricing = Aim(bound, terms, penalty), Pricing(bound, clock.left)

        # Each job has a column that leaves it out. For a required one, that keeps its duals within reason.
        counts, jobs = self._pricing.counts, np.unique(day.job)
        self._master = Master(len(day), np.append(counts, np.ones(len(jobs))))
        prices = np.minimum(penalty[jobs], bound.cutoff)
        self._add_columns(
            len(counts) + np.arange(len(jobs)), prices, day.first_of_job[jobs], np.arange(len(day))
        )

    @property
    def duals(self) -> Floats:
        """The best so far, by operation."""
        return self._centre[:-CUTS]

    def add_route(self, operations: list[int], cost: float) -> None:
        """A route of the first subproblem. Quick pricing alone seldom finds a long one that has every job."""
        self._add_columns(np.zeros(1, int), np.array([cost]), np.zeros(1, int), np.array(operations, int))

    def _add_columns(self, blocks: Ints, costs: Floats, starts: Ints, operations: Ints) -> None:
        size, finishes = np.array([len(blocks)]), np.full(len(blocks), -inf)
        found = Columns(size, blocks, costs, finishes, np.append(starts, len(operations)), operations)
        self._master.add(found, self._centre)

    def run(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        """Yields after each exact round, until the bound seems to be within `worthwhile` of its best."""
        with self._pricing.watched(clock):
            yield from self._rounds(clock, worthwhile)

    def _rounds(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        seconds, settled, fruitless = inf, False, 0  # `seconds`: of the last exact round
        while not clock.expired:
            # Where rounds are quick, smaller gains are worth them.
            care = np.clip(seconds * _CAREFUL_ROUNDS / (clock.left + 1e-9), _MOST_CARE, 1)
            enough, first = worthwhile() * min(care, self._aim.care), seconds == inf
            has_time_to_cut = seconds * _ROUNDS_PER_CUTS < clock.left
            if not (self._aim.choose(self.values, settled) or (has_time_to_cut and self._add_cuts(enough))):
                return
            self._pricing.aim_at(self._aim)
            self._master.surcharge = self._pricing.surcharge(self._master.block, self._master.finish)
            if first:
                self._search(clock.share(_QUICK_SHARE * (2 if self._pricing.is_slow else 1)), enough)
            began, promised, values = time.perf_counter(), self._master.value(self._centre), self.values
            self._stride = min(self._stride, _EXACT_STRIDE)
            if first or self._aim.goal < promised:
                hope, proved = inf, self._price(self._centre, clock, exact=True)
            else:
                hope, proved = self._step(clock, exact=True)
            if proved == -inf:
                if not self._pricing.relax():
                    return
                continue
            seconds = time.perf_counter() - began
            yield
            fruitless = 0 if (self.values > values + enough / 100).any() else fruitless + 1
            settled = (hope < enough and promised - proved < enough) or fruitless >= _PATIENCE
            if clock.left < seconds:
                return

    def _add_cuts(self, enough: float) -> bool:
        """False where the last ones have gained too little, or there are no more."""
        proved = self.bound.by_horizon(self.values, self.terms).min()
        have_paid, self._before_cuts = proved - self._before_cuts > enough, proved
        if not (self._may_cut and have_paid and self._master.add_cuts(self._centre)):
            return False
        self._aim.reopen(self.values)
        self._stride = max(self._stride, _TELLING_STRIDE)
        return True

    def _search(self, clock: Clock, enough: float) -> None:
        """Quick rounds, until they stop gaining."""
        hopes = [inf] * _STALL
        while (
            sum(hopes[-_STALL:]) > enough
            and not clock.expired
            and self._master.value(self._centre) <= self._aim.goal
        ):
            hopes.append(self._step(clock, exact=False)[0])

    def _step(self, clock: Clock, exact: bool) -> tuple[float, float]:
        """Tries the master's next duals, and keeps them if they are better.

        Returns what more the master hoped to gain, and the Lagrangian of these duals.
        """
        master, unit = self._master, float(np.clip(np.abs(self.duals).mean(), *self._units))
        duals = master.propose(self._centre, self._stride * unit, _TOLERANCE * unit * min(1, self._stride))
        promised = master.value(duals) - master.value(self._centre)
        # A short stride promises little even where much is to be gained.
        hope = abs(promised) * max(1, _TELLING_STRIDE / self._stride) ** 0.5
        value = self._price(duals, clock, exact)
        gained = master.value(duals) - master.value(self._centre)
        if gained <= 0:
            self._stride = max(0.8 * self._stride, _SHORTEST_STRIDE)
        else:
            self._centre = duals
            if gained > 0.5 * promised:
                self._stride = min(1.4 * self._stride, _LONGEST_STRIDE)
        return hope, value

    def _price(self, duals: Floats, clock: Clock, exact: bool) -> float:
        """Adds the routes that it finds to the master. Returns the Lagrangian, or -inf where it has none."""
        master, pricing = self._master, self._pricing
        known = master.least(duals)
        found, least = pricing.price(duals, master.triples, known[: len(pricing.counts)], exact, clock)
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
