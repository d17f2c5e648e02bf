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
from openshop.proofs.routes.aim import Aim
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
_TOLERANCE = 1e-3  # of the mean dual
_STALL = 3  # quick rounds
_EXACT_COST = 10  # in quick rounds, until it is known
_PATIENCE = 4  # the longest that quick rounds go on, in exact ones

# In mean duals.
_FIRST_STRIDE = 0.2
_TELLING_STRIDE = 2
_STRIDE_AFTER_EXACT = 2
_LONGEST_STRIDE = 20


class Generation:
    def __init__(self, bound: RouteBound, terms: DayBound, penalty: Floats, duals: Floats) -> None:
        """`penalty` is by job, and infinite for a required one. `duals` are the first guess, by operation."""
        assert bound.subproblems.network
        self.bound, self.terms, self.network, day = bound, terms, bound.subproblems.network, bound.day
        self.scope = terms.scope._replace(penalty=penalty)
        rows = self.network.subproblems.copy()  # each round sets its own `until`
        self.network = self.network._replace(subproblems=rows)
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
        self._centre, self._stride = duals, _FIRST_STRIDE
        self._least_unit = float(np.abs(duals).mean()) / 10
        self._aim = Aim(bound, terms, penalty)
        self._untils = rows["until"].copy()

    def run(self, clock: Clock, worthwhile: Callable[[], float]) -> Iterator[None]:
        """Yields after each exact round, until the bound seems to be within `worthwhile` of its best."""
        exact_seconds, settled = 0.0, False
        while self._aim.choose(self.values, settled) and clock.left > exact_seconds:
            self._surcharge()
            enough = worthwhile()
            stalled = self._search(clock, enough, exact_seconds)
            began, promised = time.perf_counter(), self._master.value(self._centre)
            while not self._price(self._centre, clock, self._aim.to_prove(promised), exact=True):
                if clock.expired or not self._requests["ng_size"].all():
                    return
                self._requests["ng_size"] //= 2
            exact_seconds = time.perf_counter() - began
            yield
            lost = promised - self._master.value(self._centre)
            settled = stalled and lost < enough
            if not settled:
                self._stride = min(self._stride, _STRIDE_AFTER_EXACT)

    def _search(self, clock: Clock, enough: float, exact_seconds: float) -> bool:
        """Quick rounds, until an exact one is due. Returns whether they have stopped gaining."""
        began, gains = time.perf_counter(), []
        while not clock.expired:
            gains.append(self._step(clock))
            spent = time.perf_counter() - began
            expected = exact_seconds or _EXACT_COST * spent / len(gains)
            if len(gains) >= _STALL and sum(gains[-_STALL:]) < enough:
                return True
            if clock.left < 1.5 * expected or spent > _PATIENCE * expected:
                break
            if self._master.value(self._centre) > self._aim.goal:
                break
        return False

    def _surcharge(self) -> None:
        """Makes the routes dearer that finish later than the aim allows."""
        master, aim, requests = self._master, self._aim, self._requests
        requests["soft_until"], requests["per_excess"] = self._horizons[:, aim.soft], aim.per_excess
        soft, hard = (self._horizons[:, k].take(master.block, mode="clip") for k in (aim.soft, aim.hard))
        master.surcharge = aim.per_excess * np.maximum(0, master.finish - soft)
        master.surcharge[master.finish > hard] = 1e9 * self._least_unit

    def _step(self, clock: Clock) -> float:
        """Tries the master's next duals, and keeps them if they are better. Returns what more may be gained."""
        master, unit = self._master, max(self._least_unit, float(np.abs(self._centre).mean()))
        duals = master.propose(self._centre, self._stride * unit, _TOLERANCE * unit, _SWEEPS)
        promised = master.value(duals) - master.value(self._centre)
        self._price(duals, clock, self._aim.hard, exact=False)
        gained = master.value(duals) - master.value(self._centre)
        if gained > 0:
            self._centre = duals
        if gained <= 0:
            self._stride *= 0.8
        elif gained > 0.5 * promised:
            self._stride = min(1.4 * self._stride, _LONGEST_STRIDE)
        # A short stride promises little even where much is to be gained.
        return abs(promised) * max(1, _TELLING_STRIDE / self._stride) ** 0.5

    def _price(self, duals: Floats, clock: Clock, horizon: int, exact: bool) -> bool:
        """Adds the routes that it finds, up to that horizon, to the master. False where it could not finish."""
        requests, found, finished = self._requests, self._found, True
        requests["threshold"] = self._master.least(duals)[: len(requests)]
        requests["arcs"], requests["spent"], found.size[0] = 0 if exact else _QUICK_ARCS, 0, 0
        self.network.subproblems["until"] = np.clip(
            self._horizons[:, horizon], self.network.subproblems["opens"], self._untils
        )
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
                    break
        self._master.add(found, duals)
        self._surcharge()
        if exact and finished:
            least[:, horizon + 1 :] = -inf
            certificate = self.bound.add(duals, np.minimum.accumulate(least, axis=1))
            self.values = np.maximum(self.values, self.bound.values(certificate, self.scope))
        return finished
