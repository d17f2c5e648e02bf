"""Column generation: looks for the duals that make the bound from routes high, in little time.

Most rounds price quickly, on a few arcs, and only improve the duals. Each exact round proves a bound.
"""

import time
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats
from openshop.proofs.day_bound import DayBound
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.labels import price
from openshop.proofs.routes.master import Master
from openshop.proofs.routes.records import NG_SIZE, REQUEST, Columns, columns, workspace

_LABELS = 1_500_000
_COMPLETION_ENTRIES = 400_000
_WORK_PER_SECOND = 1e8  # in arcs. Pricing a crew type cannot be interrupted
_LONGEST_PRICING = 0.4  # seconds, of one crew type
_QUICK_ARCS = 8
_COLUMNS_PER_ROW = 0.5  # in one round
_SWEEPS = 64
_FIRST_STRIDE = 0.2  # of the mean dual


class Generation:
    def __init__(self, bound: RouteBound, terms: DayBound, penalty: Floats, duals: Floats) -> None:
        """`penalty` is by job, and infinite for a required one. `duals` are the first guess, by operation."""
        assert bound.subproblems.network
        self.bound, self.terms, self.network, day = bound, terms, bound.subproblems.network, bound.day
        self.scope = terms.scope._replace(penalty=penalty)
        rows = self.network.subproblems
        nodes = int((rows["last"] - rows["first"]).max())
        self._space = workspace(len(day), nodes, _LABELS, min(1024, _COMPLETION_ENTRIES // nodes))
        self._requests = np.zeros(len(rows), REQUEST)
        self._requests["ng_size"], self._requests["soft_until"] = NG_SIZE, inf
        self._most = max(3, round(_COLUMNS_PER_ROW * len(day) / len(rows)))
        self._found = columns(self._most * len(rows), 100 * self._most * len(rows) + 4 * len(day))
        # By subproblem: the horizons on its own clock.
        horizons = bound.horizons * (1 + 1e-11)
        self._horizons = np.array(
            [own.most(horizons) if own else horizons + inf for own in bound.subproblems.clocks]
        )
        self.values = np.zeros(len(horizons))  # by horizon: the best that is proved

        optional = np.flatnonzero((penalty < inf) & (np.diff(day.first_of_job) > 0))
        self._master = Master(len(day), np.append(rows["count"], np.ones(len(optional))))
        skipped = np.flatnonzero(penalty[day.job] < inf)
        blocks, starts = (
            len(rows) + np.arange(len(optional)),
            np.searchsorted(day.job[skipped], [*optional, inf]),
        )
        finishes = np.full(len(optional), -inf)
        self._master.add(
            Columns(np.array([len(optional)]), blocks, penalty[optional], finishes, starts, skipped), duals
        )
        self._centre, self._unit = duals, float(np.abs(duals).mean())
        self._stride = _FIRST_STRIDE * self._unit
        self._per_excess = bound.weight / rows["count"].sum()

    def run(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        """Yields after each exact round, until the bound seems to be within `worthwhile` of its best."""
        exact_seconds, stalls = 0.0, 0
        self._focus()
        self._price(self._centre, clock, exact=False)
        while not clock.expired:
            began, count, gains = time.perf_counter(), 0, [inf] * 4
            while not clock.expired:
                gains.append(self._step(clock, exact=False))
                count, spent = count + 1, time.perf_counter() - began
                expected = exact_seconds or 8 * spent / count
                if sum(gains[-4:]) < worthwhile() or clock.left < 2 * expected or spent > 4 * expected:
                    break
            began, before = time.perf_counter(), self._proved()
            promised = self._master.value(self._centre)
            if not self._price(self._centre, clock, exact=True):
                if not self._requests["ng_size"].all():
                    return
                continue
            exact_seconds = time.perf_counter() - began
            yield
            lost = promised - self._master.value(self._centre)
            stalls = stalls + 1 if max(lost, sum(gains[-4:]), self._proved() - before) < worthwhile() else 0
            if stalls >= 2 or clock.left < exact_seconds:
                return
            self._focus()

    def _proved(self) -> float:
        return float(self.bound.by_horizon(self.values, self.terms).min())

    def _focus(self) -> None:
        """Aims the duals at the horizon that holds the bound down."""
        if len(self.values) > 1:
            lowest = int(self.bound.by_horizon(self.values, self.terms).argmin())
            self._requests["soft_until"] = self._horizons[:, max(0, lowest - 1)]
            self._requests["per_excess"] = self._per_excess
            self._surcharge()

    def _surcharge(self) -> None:
        master = self._master
        if len(self.values) > 1:
            soft_until = self._requests["soft_until"].take(master.block, mode="clip")
            master.surcharge = self._per_excess * np.maximum(0, master.finish - soft_until)

    def _step(self, clock: Clock, exact: bool) -> float:
        """Tries the master's next duals, and keeps them if they are better. Returns what it promised."""
        master = self._master
        duals = master.propose(self._centre, self._stride, 1e-3 * self._unit, _SWEEPS)
        promised = master.value(duals) - master.value(self._centre)
        self._price(duals, clock, exact)
        gained = master.value(duals) - master.value(self._centre)
        if gained > 0:
            self._centre = duals
        if promised > 0 and gained > 0.5 * promised:
            self._stride *= 1.4
        elif gained <= 0:
            self._stride *= 0.8
        return abs(promised)

    def _price(self, duals: Floats, clock: Clock, exact: bool) -> bool:
        """Adds the routes that it finds to the master. False where it could not finish."""
        requests, found, finished = self._requests, self._found, True
        requests["threshold"] = self._master.least(duals)[: len(requests)]
        requests["arcs"], requests["spent"], found.size[0] = 0 if exact else _QUICK_ARCS, 0, 0
        least = np.repeat(requests["threshold"][:, None], len(self.values), axis=1)
        for number, (horizons, own) in enumerate(zip(self._horizons, least, strict=True)):
            if not (seconds := min(clock.left, _LONGEST_PRICING)):
                return False
            requests["budget"][number] = seconds * _WORK_PER_SECOND
            if not price(
                self.network, number, self._space, duals, requests, horizons, own, self._most, found
            ):
                finished = False
                if exact:
                    requests["ng_size"] //= 2
                    break
        self._master.add(found, duals)
        self._surcharge()
        if exact and finished:
            certificate = self.bound.add(duals, np.minimum.accumulate(least, axis=1))
            self.values = np.maximum(self.values, self.bound.values(certificate, self.scope))
        return finished
