"""The bounds that take time, tried in turn where the day's structure lets them gain something."""

from collections.abc import Callable
from functools import partial
from math import inf
from types import ModuleType

import numpy as np

from openshop.model.clock import Clock
from openshop.proofs import ends, giant_tour
from openshop.proofs.day_bound import DayBound
from openshop.proofs.giant_tour import Tariff
from openshop.proofs.known import Known
from openshop.proofs.routes import bound as routes
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.stages import refutes, rising_bounds
from openshop.proofs.scope import Scope
from openshop.proofs.workload import filled_by, working_spans
from openshop.tours.highs import apart_from_caller

Report = Callable[[float, str], bool]  # takes a bound and its method, and says whether that will do

_LONG_ROUTE = 25  # steps. A tour's cuts then say more than ng-routes do, and sooner


class Tightening:
    def __init__(
        self,
        terms: DayBound,
        holds: Callable[[ModuleType], bool],
        best: Callable[[], Known],
        report: Report,
        route_bounds: list[RouteBound],
    ) -> None:
        """`terms` are of the plans with every required job. Bounds from routes go to `route_bounds`."""
        self.terms, self.reach, self.day = terms, terms.reach, terms.day
        self._holds, self._best, self._report, self._route_bounds = holds, best, report, route_bounds

    def run(self, clock: Clock) -> None:
        is_open = self._is_incomplete() and self._holds(routes) and self.terms.total()[0] < inf
        if is_open and refutes(self.terms, self._is_incomplete, clock.share(0.5)):
            self._report(inf, "routes")
        known = self._best()
        if any(known.missing):
            impossible = np.flatnonzero(~self.terms.scope.possible).tolist()
            self._by_routes(DayBound(self.reach, Scope.like(self.day, impossible, known.plan)), known, clock)
            if any((known := self._best()).missing):
                return
        self._bound_complete(known, clock)

    def _bound_complete(self, known: Known, clock: Clock) -> None:
        day, reach, required = self.day, self.reach, self.terms.required
        travels = required.any() and len(day.locations) > 1
        dedicated = (reach.able[required].sum(axis=1) == 1).all()
        timed = (day.due < inf).any() or any(spans and spans[-1][1] < inf for spans in day.spans)
        long = known.steps_per_route > _LONG_ROUTE
        # In a shop, each machine's work is settled, and routes know nothing of what holds machines up.
        shop = (
            bool(day.weights.makespan) and dedicated and required.all() and (len(day.duties) > 1 or not timed)
        )
        # A tour knows nothing of the limits that keep several routes apart.
        limited = known.steps_per_route < len(known.plan.steps) and reach.duties.are_limited
        routed = not shop and (timed or limited or not long or not required.all())
        if travels and day.weights.makespan:
            self._by_ends(known, clock.share(1 if shop else 0.15))
        if routed and not long and self._by_routes(self.terms, known, clock):
            return
        if travels:
            self._by_giant_tour(known, clock.share(0.3 if routed and long else 1), for_makespan=not dedicated)
        if routed and long:
            self._by_routes(self.terms, known, clock)

    def _by_ends(self, known: Known, clock: Clock) -> None:
        terms = self.terms

        def report(bound: float) -> bool:
            terms.makespan = max(terms.makespan, (bound, "first_and_last"))
            return self._report(*terms.total())

        if self._holds(ends):
            apart_from_caller(
                lambda: ends.bound_by_ends(self.reach, terms.required, known.plan, clock, report), clock
            )

    def _by_giant_tour(self, known: Known, clock: Clock, for_makespan: bool) -> None:
        day, reach, terms = self.day, self.reach, self.terms

        def report_price(bound: float) -> bool:
            terms.driving = max(terms.driving, (bound, "giant_tour"))
            return self._report(*terms.total())

        def report_travel(bound: float) -> bool:
            spans = working_spans(reach, reach.employable)
            busy = filled_by(*spans, bound + day.duration[terms.required].sum())
            terms.makespan = max(terms.makespan, (busy, "giant_tour"))
            return self._report(*terms.total())

        prices, aims = Tariff.of_prices(day), []
        if np.any(prices.rates):
            aims.append((prices, report_price))
        if day.weights.makespan and for_makespan:
            aims.append((Tariff.of_travel(day), report_travel))
        for done, (tariff, report) in enumerate(aims):
            if self._holds(giant_tour) and not self._report(*terms.total()):
                share = clock.share(1 / (len(aims) - done))
                work = partial(
                    giant_tour.bound_driving, reach, terms.required, tariff, known.plan, share, report
                )
                apart_from_caller(work, share)

    def _by_routes(self, terms: DayBound, known: Known, clock: Clock) -> bool:
        """Returns whether routes have given a bound. It is reported only if `terms` are of complete plans."""
        if not (self._holds(routes) and known.cost) or self._report(*self.terms.total()):
            return False
        bound, reported = None, 0.0
        for bound in rising_bounds(self.terms, terms, known, clock):
            if bound not in self._route_bounds:
                self._route_bounds.append(bound)
            if bound.proved > reported and self._report(reported := bound.proved, "routes"):
                break
            if terms is not self.terms and not self._is_incomplete():
                break
        return bound is not None

    def _is_incomplete(self) -> bool:
        return any(self._best().missing)
