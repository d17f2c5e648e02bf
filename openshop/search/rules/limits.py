"""Limits on a route's steps, travel and distance. The limit on its duration is in `wages.py`."""

from math import inf

import numpy as np

from openshop.kernels import inlined
from openshop.problem.day import ROUNDING, Day
from openshop.search.state.plan import Place, PlanState
from openshop.search.state.records import Record, Table


class Allowance(Record):
    """What a route's limits leave, after what it has done already."""

    steps: float
    travel: float
    distance: float


class Limits(Record):
    applies: bool
    by_route: Table[Allowance]


def prepare(day: Day) -> Limits:
    rows = []
    for duty in day.duties:
        limits, done = day.rules.machines[duty.machine].limits, duty.done
        travel = day.lenient(limits.max_travel) - done.travel - duty.lead
        distance = limits.max_distance * (1 + ROUNDING) - done.distance - duty.lead_distance
        rows.append((limits.max_steps - done.steps, travel, distance))
    return Limits(applies=any(min(row) < inf for row in rows), by_route=np.array(rows, Allowance.dtype))


@inlined
def may_take(limits: Limits, plan: PlanState, route: int) -> bool:
    return plan.routes[route].steps < limits.by_route[route].steps


@inlined
def allows(limits: Limits, plan: PlanState, place: Place) -> bool:
    route, allowed = plan.routes[place.route], limits.by_route[place.route]
    return (
        route.travel + place.extra_travel <= allowed.travel
        and route.distance + place.extra_distance <= allowed.distance
    )


@inlined
def holds(limits: Limits, plan: PlanState, route: int) -> bool:
    own, allowed = plan.routes[route], limits.by_route[route]
    return own.travel <= allowed.travel and own.distance <= allowed.distance
