"""The bounds that take time, tried in turn where the day's structure lets them gain something."""

from collections.abc import Callable

import numpy as np

from openshop.model.clock import Clock
from openshop.problem.day import Day, Plan
from openshop.proofs.day_bound import DayBound, filled_by, rounded_up
from openshop.proofs.ends import bound_by_ends
from openshop.proofs.giant_tour import bound_travel
from openshop.proofs.reach import Reach
from openshop.proofs.routes import RouteBound
from openshop.tours.highs import apart_from_caller

_ROUTED_OPERATIONS = 400
_ROUTED_LEGS = 20_000_000
Report = Callable[[float, str], bool]  # takes a bound and its method, and says whether that will do


def tighten(reach: Reach, terms: DayBound, plan: Plan, cost: float, clock: Clock, report: Report) -> None:
    """`plan` has every required job, and costs `cost`."""
    apart_from_caller(lambda: _tighten(reach, terms, plan, cost, clock, report), clock)


def _tighten(reach: Reach, terms: DayBound, plan: Plan, cost: float, clock: Clock, report: Report) -> None:
    day, weights = reach.day, reach.day.weights
    required = day.required[day.job]
    if not required.any():
        return
    dedicated = (reach.able[required].sum(axis=1) == 1).all()
    timed = (reach.latest[required] < np.inf).any() or (
        weights.lateness and (day.due[required] < np.inf).any()
    )
    routed = timed and not day.depots.size and (len(day.duties) == 1 or not dedicated or not weights.makespan)

    def of_makespan(bound: float) -> bool:
        terms.makespan = max(terms.makespan, (bound, "first_and_last"))
        return report(*terms.total())

    def of_travel(bound: float) -> bool:
        terms.travel = max(terms.travel, (bound, "giant_tour"))
        timeless = sum(duty.lead + duty.idle for duty in day.duties)
        busy = filled_by(day, day.duties, max(0.0, bound - timeless) + day.duration[required].sum(), 0)
        terms.makespan = max(terms.makespan, (busy if busy < np.inf else 0, "giant_tour"))
        return report(*terms.total())

    def of_routes(bound: float) -> bool:
        rest = weights.max_lateness * terms.max_lateness + terms.penalties + terms.settled
        return report(min(rounded_up(day, max(0.0, bound) + rest), cost), "routes")

    if weights.makespan:
        bound_by_ends(reach, plan, clock.share(0.15 if routed else 1 if dedicated else 0.4), of_makespan)
    if (weights.travel or (weights.makespan and not dedicated)) and not report(*terms.total()):
        bound_travel(reach, plan, clock.share(0.4 if routed else 1), of_travel)
    if routed and not (clock.expired or report(*terms.total())) and _affordable(day, int(required.sum())):
        RouteBound(reach, plan, cost).tighten(clock, of_routes)


def _affordable(day: Day, operations: int) -> bool:
    return operations <= _ROUTED_OPERATIONS and len(day.duties) * operations**2 <= _ROUTED_LEGS
