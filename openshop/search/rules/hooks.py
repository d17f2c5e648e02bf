"""The questions that the engine asks of the rules, from the cheapest to the most exact.

Windows, breaks and lags decide the times, so the engine's timing uses them directly. Every other rule enters
the search here alone.
"""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.rules import (
    balance,
    breaks,
    groups,
    lags,
    lateness,
    limits,
    loads,
    shipments,
    stability,
    staffing,
    wages,
    windows,
)
from openshop.search.rules.postponing import Postponing
from openshop.search.state.containers import NONE
from openshop.search.state.plan import NEVER, Place, PlanState
from openshop.search.state.records import Record


class RuleTables(Record):
    windows: windows.Windows
    breaks: breaks.Breaks
    lags: lags.Lags
    lateness: lateness.Lateness
    staffing: staffing.Staffing
    groups: groups.Groups
    balance: balance.Balance
    limits: limits.Limits
    loads: loads.Loads
    wages: wages.Wages
    stability: stability.Stability


def prepare(day: Day) -> RuleTables:
    """Some tables are caches, so each thread needs its own."""
    timing = {
        "windows": windows.prepare(day),
        "breaks": breaks.prepare(day),
        "lags": lags.prepare(day),
        "lateness": lateness.prepare(day),
    }
    return RuleTables(
        **timing,
        staffing=staffing.prepare(day),
        groups=groups.prepare(day),
        balance=balance.prepare(day),
        limits=limits.prepare(day),
        loads=loads.prepare(day),
        wages=wages.prepare(day, Postponing(**timing, starts=np.zeros(len(day) + 2 * len(day.duties)))),
        stability=stability.prepare(day),
    )


@inlined
def may_take(rules: RuleTables, plan: PlanState, node: int, route: int) -> bool:
    """False where no place on the route can take the unrouted operation."""
    if not staffing.may_take(rules.staffing, plan, node, route):
        return False
    if rules.limits.applies and not limits.may_take(rules.limits, plan, route):
        return False
    if rules.loads.applies and not loads.may_take(rules.loads, plan, node, route):
        return False
    return not rules.loads.by_place or shipments.may_take(rules.loads, rules.staffing, plan, node, route)


@inlined
def assignment_price(rules: RuleTables, plan: PlanState, node: int, route: int) -> float:
    """Exactly what it costs to give an unrouted operation to the route, wherever it goes; or NEVER."""
    price = 0.0
    if rules.staffing.priced:
        price += staffing.assignment_price(rules.staffing, plan, node, route)
    if rules.groups.applies:
        price += groups.assignment_price(rules.groups, plan, node, route)
    if rules.balance.weight:
        duration = staffing.duration_on(rules.staffing, plan, node, route)
        price += balance.assignment_price(rules.balance, plan, route, duration)
    return price


@inlined
def place_price(rules: RuleTables, plan: PlanState, place: Place, enough: float) -> float:
    """An estimate of what the place costs beyond its travel, or NEVER. It may stop counting at `enough`."""
    if rules.limits.applies and not limits.allows(rules.limits, plan, place):
        return NEVER
    if rules.loads.by_place and not loads.allows(rules.loads, place):
        return NEVER
    price = 0.0
    if rules.wages.applies:
        price += wages.place_price(rules.wages, plan, place)
    if rules.lateness.applies:
        price += lateness.place_price(rules.lateness, plan, place, enough - price)
    return price


@inlined
def outlook(rules: RuleTables, plan: PlanState, place: Place) -> float:
    """An estimate of what the place will add to the insertions that must follow it, or NEVER."""
    return shipments.outlook(rules.loads, plan, place) if rules.loads.by_place else 0.0


@inlined
def route_price(rules: RuleTables, plan: PlanState, route: int) -> float:
    """Exactly what a timed route with steps costs beyond its travel; NEVER where it breaks a rule."""
    if rules.limits.applies and not limits.holds(rules.limits, plan, route):
        return NEVER
    if rules.loads.by_place and not (
        loads.holds(rules.loads, plan, route) and shipments.holds(rules.loads, plan, route)
    ):
        return NEVER
    return wages.route_price(rules.wages, plan, route) if rules.wages.applies else 0.0


@inlined
def book_start(rules: RuleTables, plan: PlanState, node: int, start: float) -> None:
    """Keeps the totals, just before an operation's start changes."""
    if rules.lateness.applies:
        lateness.book_start(rules.lateness, plan, node, start)
    if rules.stability.applies:
        stability.book_start(rules.stability, plan, node, start)


@inlined
def book_assignment(rules: RuleTables, plan: PlanState, node: int, route: int, sign: int) -> None:
    """Keeps the totals, just before an operation joins a route (+1) or just after it has left (−1)."""
    plan.totals.additive_cost += sign * assignment_price(rules, plan, node, route)
    if rules.stability.applies:
        plan.totals.moved += sign * stability.moves(rules.stability, plan, node, route)


@kernel
def recount(rules: RuleTables, plan: PlanState) -> float:
    """Sums afresh what the two hooks above keep, and returns the price of all assignments."""
    lateness.recount(rules.lateness, plan)
    if rules.stability.applies:
        stability.recount(rules.stability, plan)
    price = groups.total_price(rules.groups, plan)
    if rules.staffing.priced:
        price += staffing.total_price(rules.staffing, plan)
    if rules.balance.weight:
        price += balance.total_price(rules.balance, plan)
    return price


# Where routes are nearly full, the search gets further if they may be a little too full for a while.


def can_be_relaxed(rules: RuleTables) -> bool:
    has_capacities = (
        rules.loads.applies and not rules.loads.by_place and (np.asarray(rules.loads.capacity) < NEVER).any()
    )
    return bool(has_capacities or (rules.wages.contracts["max_duration"] < NEVER).any())


@inlined
def relax(rules: RuleTables, tolerance: float) -> None:
    """Allows this multiple of capacities and of durations."""
    rules.loads.tolerance, rules.wages.tolerance = 1.0 if rules.loads.by_place else tolerance, tolerance


@inlined
def route_excess(rules: RuleTables, plan: PlanState, route: int) -> float:
    """How far a route that has just been priced exceeds them, in typical operations."""
    excess = (
        loads.excess(rules.loads, plan, route, NONE)
        if rules.loads.applies and not rules.loads.by_place
        else 0.0
    )
    return excess + wages.excess(rules.wages, route, plan.routes[route].duration)


@inlined
def assignment_excess(rules: RuleTables, plan: PlanState, node: int, route: int) -> float:
    if rules.loads.tolerance == 1 or not rules.loads.applies:
        return 0.0
    return loads.excess(rules.loads, plan, route, node) - loads.excess(rules.loads, plan, route, NONE)


@inlined
def place_excess(rules: RuleTables, plan: PlanState, place: Place) -> float:
    """After `place_price`."""
    if rules.wages.tolerance == 1 or not rules.wages.applies:
        return 0.0
    route = plan.routes[place.route]
    before = wages.excess(rules.wages, place.route, route.duration) if route.used else 0.0
    return wages.excess(rules.wages, place.route, place.route_duration) - before
