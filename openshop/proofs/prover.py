"""The one door into the proofs about a day."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import PROOF_TOLERANCE
from openshop.model.solution import Unassigned
from openshop.problem.day import Day, Plan
from openshop.proofs.day_bound import DayBound, rounded_up
from openshop.proofs.known import Known, Objective
from openshop.proofs.obstacles import obstacles
from openshop.proofs.reach import Reach, candidates

if TYPE_CHECKING:
    from openshop.proofs.day_model import Aim

__all__ = ["Known", "Prover"]

_EXACT_ARCS = 2_500
_EXACT_OPERATIONS = 100
_EXACT_CHOICES = 1_000  # without travel: operations, counted once for each route that might do them
_PROVED_AT_ONCE = 16  # operations, for which CP-SAT needs no help


class Prover:
    """What is proved about a day so far. One thread runs `prove`, and any other may read or `stop` it."""

    def __init__(self, day: Day) -> None:
        """Finds the obstacles and a quick bound. An open shop brings its own bound, by `raise_bound`."""
        self.day = day
        self.obstacles: dict[int, Unassigned] = obstacles(self._reach) if day.instance.rules else {}
        self.bound, self.bound_method = 0.0, "load"  # on the cost of a plan with every required job
        self.fewest_missing = day.missing(self.obstacles)  # no plan has a lower tuple
        self._least_cost: dict[tuple[int, ...], float] = {}  # of the plans that miss so many jobs
        self._clock: Clock | None = None
        if day.instance.rules:
            self.raise_bound(*self._terms.total())

    def raise_bound(self, bound: float, method: str) -> None:
        """An infinite bound says that no plan has every required job."""
        if bound == inf:
            self.fewest_missing = max(self.fewest_missing, (*[0] * (len(self.fewest_missing) - 1), 1))
        if bound > self.bound:
            self.bound, self.bound_method = bound, method

    @property
    def enough(self) -> float:
        """A plan with every required job is optimal if it costs no more than this."""
        if float(self.bound).is_integer() and self.day.whole:
            return self.bound
        return self.bound * (1 + PROOF_TOLERANCE)

    def settles(self, known: Objective) -> bool:
        """Whether it is proved that no plan is better. Reads only `missing` and `cost`."""
        if not any(known.missing):
            return known.cost <= self.enough
        least = self._least_cost.get(known.missing, 0.0)
        return known.missing == self.fewest_missing and known.cost <= least * (1 + PROOF_TOLERANCE)

    @cached_property
    def is_exact(self) -> bool:
        """Whether the day is small enough for CP-SAT."""
        day = self.day
        if len(day) > _EXACT_CHOICES or len(day.duties) > _EXACT_ARCS:
            return False
        counts = np.array(list(map(len, candidates(self._reach))))
        if len(np.unique(day.stop)) == 1 and not any(duty.breaks for duty in day.duties):
            return bool(counts.sum() <= _EXACT_CHOICES)
        return len(day) <= _EXACT_OPERATIONS and bool((counts**2).sum() <= _EXACT_ARCS)

    def prove(self, best: Callable[[], Known], offer: Callable[[Plan], None], clock: Clock) -> None:
        """Raises the bound until the best plan is settled, time is up, or more work is not worth it.

        `best` gives the search's best plan, which may lag. `offer` takes one that may be better.
        """
        self._clock = clock = clock.share(1)
        if not self.is_exact:
            self._tighten(best, clock)
            return
        if len(self.day) > _PROVED_AT_ONCE:
            self._tighten(best, clock.share(0.7))
        if (known := best()).missing > self.fewest_missing:
            fewest, plan = self._solve(known, "missing", clock.share(0.7))
            self.fewest_missing = max(self.fewest_missing, (round(fewest),))
            if any(self.fewest_missing):
                self.raise_bound(inf, "cp_sat")
            if plan:
                offer(plan)
        if not self.settles(known := best()):
            bound, plan = self._solve(known, "cost", clock)
            if plan:
                offer(plan)
            self._least_cost[known.missing] = rounded_up(self.day, bound)
            if not any(known.missing):
                self.raise_bound(rounded_up(self.day, bound), "cp_sat")

    def stop(self) -> None:
        """Makes a running `prove` return within a moment. So does the end of its clock."""
        if self._clock:
            self._clock.stop()

    def least_travel(self, known: Known, clock: Clock) -> Plan | None:
        """For an exact day: among the plans that are as good as `known`, the one of least travel."""
        return self._solve(known, "travel", clock)[1]

    def partial_bound(self, known: Known) -> float:
        """A bound on the cost of any plan that has just the required jobs that `known` has."""
        return self._least_cost.get(known.missing, 0.0)

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self.day)

    @cached_property
    def _terms(self) -> DayBound:
        return DayBound(self._reach, self.obstacles)

    def _tighten(self, best: Callable[[], Known], clock: Clock) -> None:
        known = best()
        if any(known.missing) or len(self.day.locations) < 2 or self.settles(known):
            return
        with clock.paused():  # slow to load
            from openshop.proofs.tighter import tighten

        def report(bound: float, method: str) -> bool:
            self.raise_bound(bound, method)
            return self.settles(best())

        tighten(self._reach, self._terms, known.plan, known.cost, clock, report)

    def _solve(self, known: Known, aim: "Aim", clock: Clock) -> tuple[float, Plan | None]:
        """CP-SAT takes its time limit up front, so this thread stays free to pass on a stop."""
        with clock.paused():  # slow to load
            from openshop.proofs.day_model import DayModel

        if clock.expired:
            return 0.0, None
        model = DayModel(self._reach, known, aim, 0 if any(known.missing) else self.bound)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(model.solve, clock)
            try:
                while not (wait([running], LOOK_SECONDS / 10).done or clock.expired):
                    pass
            finally:
                while not wait([running], 0.002).done:  # a stop that comes before the start is lost
                    model.stop()
        return running.result()
