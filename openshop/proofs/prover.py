"""The one door into the proofs about a day."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from math import inf
from operator import le
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import PROOF_TOLERANCE
from openshop.model.solution import Unassigned
from openshop.problem.day import Day, Plan
from openshop.proofs import day_bound, obstacles, reach
from openshop.proofs.day_bound import DayBound, rounded_up
from openshop.proofs.declarations import rules_in_use
from openshop.proofs.known import Known, Objective
from openshop.proofs.reach import Reach
from openshop.proofs.scope import Scope

if TYPE_CHECKING:
    from openshop.proofs.day_model import Aim
    from openshop.proofs.routes.bound import RouteBound

__all__ = ["Known", "Prover"]

_EXACT_ARCS = 2_500
_EXACT_OPERATIONS = 100
_EXACT_CHOICES = 1_000  # without travel: operations, counted once for each route that might do them
_PROVED_AT_ONCE = 16  # operations, for which CP-SAT needs no help


class Prover:
    """What is proved about a day so far. One thread runs `prove`, and any other may read or `stop` it."""

    def __init__(self, day: Day) -> None:
        """Finds the obstacles and a quick bound. An open shop brings its own bound, by `raise_bound`."""
        self.day, self._rules = day, rules_in_use(day)
        self.obstacles: dict[int, Unassigned] = {}  # the jobs that no plan can hold
        self.shortfall: str | None = None  # why the other required jobs cannot all be done, if that is known
        self.bound, self.bound_method = 0.0, "load"  # on the cost of a plan with every required job
        self._least_cost: dict[tuple[int, ...], float] = {}  # of the plans that miss so many jobs
        self._route_bounds: list[RouteBound] = []
        self._clock: Clock | None = None
        if day.instance.rules and self._holds(obstacles):
            self.obstacles = obstacles.obstacles(self._reach)
        self.fewest_missing = day.missing(self.obstacles)  # no plan has a lower tuple
        if day.instance.rules and self._holds(day_bound):
            self.raise_bound(*self._terms.total())
            self.shortfall = self._terms.shortfall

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
        counts = np.array([len(self._reach.candidates(number)) for number in range(len(day.duties))])
        goods = day.goods
        swaps_goods = goods.shipments or (goods.delivery.any() and goods.pickup.any())
        if len(np.unique(day.stop)) == 1 and not (swaps_goods or any(duty.breaks for duty in day.duties)):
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
        known = self._fit_most(best(), offer, clock.share(0.7))
        if (latest := best()).missing <= known.missing:
            known = latest
        if self.settles(known):
            return
        bound, plan = self._solve(known, "cost", clock)
        if plan:
            offer(plan)
        bound = rounded_up(self.day, bound)
        self._least_cost[known.missing] = max(bound, self._least_cost.get(known.missing, 0.0))
        if not any(known.missing):
            self.raise_bound(bound, "cp_sat")

    def stop(self) -> None:
        """Makes a running `prove` return within a moment. So does the end of its clock."""
        if self._clock:
            self._clock.stop()

    def least_travel(self, known: Known, clock: Clock) -> Plan | None:
        """For an exact day: among the plans that are as good as `known`, the one of least travel."""
        return self._solve(known, "travel", clock)[1]

    def partial_bound(self, known: Known) -> float:
        """A bound on the cost of any plan that has just the required jobs that `known` has."""
        bounds = [
            bound for missing, bound in self._least_cost.items() if all(map(le, known.missing, missing))
        ]
        if self._holds(day_bound):
            terms = DayBound(self._reach, Scope.like(self.day, self.obstacles, known.plan))
            bounds += [terms.total()[0], *(routes.bound(terms) for routes in self._route_bounds)]
        return max(bounds, default=0.0)

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self.day)

    @cached_property
    def _terms(self) -> DayBound:
        return DayBound(self._reach, Scope.complete(self.day, self.obstacles))

    def _holds(self, proof: ModuleType) -> bool:
        """Every proof rests on `Reach`."""
        return self._rules <= proof.HOLDS_UNDER & reach.HOLDS_UNDER

    def _tighten(self, best: Callable[[], Known], clock: Clock) -> None:
        if clock.expired or not (len(self.day) and self._holds(day_bound)) or self.settles(best()):
            return
        with clock.paused():  # slow to load
            from openshop.proofs.tighter import Tightening

        def report(bound: float, method: str) -> bool:
            self.raise_bound(bound, method)
            return self.settles(best())

        Tightening(self._terms, self._holds, best, report, self._route_bounds).run(clock)

    def _fit_most(self, known: Known, offer: Callable[[Plan], None], clock: Clock) -> Known:
        """Proves the fewest jobs left out, rank by rank. Returns the plan that leaves out the fewest."""
        for rank in range(len(known.missing)):
            if known.missing[rank] > self.fewest_missing[rank]:
                fewest, plan = self._solve(known, rank, clock)
                proved = (*known.missing[:rank], round(fewest), *[0] * (len(known.missing) - rank - 1))
                self.fewest_missing = max(self.fewest_missing, proved)
                if any(proved):
                    self.raise_bound(inf, "cp_sat")
                if plan and (missing := self._missing(plan)) < known.missing:
                    known = Known(plan, missing, inf)
                    offer(plan)
            if known.missing[rank] > self.fewest_missing[rank]:
                break
        return known

    def _missing(self, plan: Plan) -> tuple[int, ...]:
        job = self.day.job
        return self.day.missing(np.setdiff1d(job, job[[step.operation for step in plan.steps]]).tolist())

    def _solve(self, known: Known, aim: "Aim", clock: Clock) -> tuple[float, Plan | None]:
        """CP-SAT takes its time limit up front, so this thread stays free to pass on a stop."""
        with clock.paused():  # slow to load
            from openshop.proofs import day_model

        if clock.expired or not self._holds(day_model):
            return 0.0, None
        model = day_model.DayModel(self._reach, known, aim, 0 if any(known.missing) else self.bound)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(model.solve, clock)
            try:
                while not (wait([running], LOOK_SECONDS / 10).done or clock.expired):
                    pass
            finally:
                while not wait([running], 0.002).done:  # a stop that comes before the start is lost
                    model.stop()
        return running.result()
