"""The bounds that take time, tried in turn where the day's structure lets them gain something."""

from collections.abc import Callable
from functools import partial
from math import inf
from types import ModuleType

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats
from openshop.proofs import ends, giant_tour
from openshop.proofs.day_bound import DayBound, by_job
from openshop.proofs.giant_tour import Tariff
from openshop.proofs.known import Known
from openshop.proofs.routes import bound as routes
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.generation import Generation
from openshop.proofs.routes.subproblems import Subproblems
from openshop.proofs.scope import Scope
from openshop.proofs.workload import filled_by, working_spans
from openshop.tours.highs import apart_from_caller

Report = Callable[[float, str], bool]  # takes a bound and its method, and says whether that will do

_LONG_ROUTE = 25  # steps. A tour's cuts then say more than ng-routes do, and sooner
_POOLED_ARCS = 50_000  # with more, crews first share their homes
_SECONDS_PER_ARC = 3e-6  # that it takes to get a good bound from routes
_WORTHWHILE = 0.05  # of the gap that is left: a smaller gain is not worth the search's second core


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
        if any(self._best().missing) and self.terms.total()[0] < inf:
            self._refute(clock.share(0.5))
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
        long = len(known.plan.steps) > _LONG_ROUTE * len({step.duty for step in known.plan.steps})
        # In a shop, each machine's work is settled, and routes know nothing of what holds machines up.
        shop = (
            bool(day.weights.makespan) and dedicated and required.all() and (len(day.duties) > 1 or not timed)
        )
        routed = not shop and (timed or not long or not required.all())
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
        """Returns whether routes have given a bound."""
        if not (self._holds(routes) and known.cost) or self._report(*self.terms.total()):
            return False
        subproblems = Subproblems(self.terms, known.cost, with_prices=True, clock=clock)
        if not subproblems.network:
            return False
        duals, pooled = _first_duals(terms, known), subproblems.pooled()
        affordable = subproblems.arcs * _SECONDS_PER_ARC < clock.left
        if subproblems.arcs > max(_POOLED_ARCS, 2 * pooled.arcs):
            duals = self._generate(pooled, terms, known, duals, clock.share(0.3 if affordable else 1), rough=affordable)
            if not affordable:
                return True
        self._generate(subproblems, terms, known, duals, clock, rough=False)
        return any(bound.certificates for bound in self._route_bounds)

    def _generate(self, subproblems: Subproblems, terms: DayBound, known: Known, duals: Floats, clock: Clock, rough: bool) -> Floats:
        """Returns the best duals. `rough` ones are only to start from."""
        bound = RouteBound(subproblems, known.cost)
        self._route_bounds.append(bound)
        generation, cost = Generation(bound, terms, terms.scope.penalty, duals, clock), known.cost

        def worthwhile() -> float:
            gap = np.clip(cost - bound.total(generation.values, terms), 1e-6 * cost, 0.15 * cost)
            return float(gap) * _WORTHWHILE * (4 if rough else 1)

        for _ in generation.run(clock, worthwhile):
            latest = self._best()
            cost = min(cost, latest.cost)
            if terms is self.terms:
                if self._report(bound.total(generation.values, terms), "routes"):
                    break
            elif not any(latest.missing):
                self._report(bound.bound(self.terms), "routes")
                break
        return generation.centre

    def _refute(self, clock: Clock) -> None:
        """Looks for duals by which no routes can hold all required jobs: a certificate as in Farkas's lemma.

        They come from the day on which routes are free, and leaving a required job out costs its work.
        """
        day, terms = self.day, self.terms
        if not self._holds(routes):
            return
        subproblems = Subproblems(terms, inf, with_prices=False, clock=clock)
        if not subproblems.network:
            return
        work = _work(terms) * terms.required
        penalty = by_job(day, work)
        generation = Generation(RouteBound(subproblems.pooled(), inf), terms, penalty, work / 2, clock)
        for _ in generation.run(clock, lambda: 0.05 * work.mean() if any(self._best().missing) else inf):
            if generation.values.min() > 1e-6 * work.sum():
                self._report(inf, "routes")
                return
            if not any(self._best().missing):
                return


def _work(terms: DayBound) -> Floats:
    """By operation: about what it takes of a route. Never 0."""
    day = terms.day
    work = day.duration + np.where(terms.ways_in < inf, terms.ways_in, 0)
    amounts = (day.goods.delivery + day.goods.pickup).sum(axis=1)
    work = work / (work.mean() or 1) + amounts / (amounts.mean() or 1)
    return work + 0.1


def _first_duals(terms: DayBound, known: Known) -> Floats:
    """Each operation's least price, and a share of what else the known plan costs."""
    day, work = terms.day, _work(terms)
    prices = np.where(terms.ways_in < inf, terms.least_prices, 0)
    rest = max(0.0, known.cost - terms.total()[0]) * 0.6 + 0.02 * known.cost
    penalty = (terms.scope.penalty / np.maximum(1, np.diff(day.first_of_job)))[day.job]
    return np.minimum(prices + rest * work / work.sum(), penalty)
