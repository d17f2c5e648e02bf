"""The plan's totals, which are kept by difference, and the order among plans."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.journal import is_planned
from openshop.search.engine.state import Engine
from openshop.search.parameters import TIE
from openshop.search.rules import hooks, lateness
from openshop.search.state.containers import clear, members
from openshop.search.state.plan import NEVER, PlanState, Totals, end_of, start_of


@inlined
def cost_of(e: Engine, totals: Totals) -> float:
    return (
        totals.additive_cost + e.makespan_weight * totals.makespan + lateness.cost(e.rules.lateness, totals)
    )


@inlined
def energy(e: Engine) -> float:
    """The cost, and a little of what guides the search where the cost is flat."""
    totals, guides = e.plan.totals, e.guides
    return (
        guides.cost * cost_of(e, totals)
        + guides.travel * totals.travel
        + guides.busy * totals.busy
        + guides.finishes * totals.finishes
        + guides.occupied * totals.occupied
        + guides.excess * totals.excess
        + guides.penalties * totals.penalties
        + guides.moved * totals.moved
        + guides.deviation * totals.deviation
    )


@inlined
def _book(e: Engine, number: int, sign: int) -> None:
    route, totals = e.plan.routes[number], e.plan.totals
    totals.additive_cost += sign * route.cost
    totals.travel += sign * route.driven
    totals.excess += sign * route.excess
    totals.excessive += sign * (route.excess > 0)
    totals.occupied += sign * route.occupied
    if route.used:
        totals.routes_used += sign
        totals.finishes += sign * route.finish
        totals.busy += sign * (route.finish - e.plan.duties[number].opens)


@inlined
def _measure(plan: PlanState, number: int) -> None:
    travel = distance = legs = work = 0.0
    node, end = start_of(plan, number), end_of(plan, number)
    while node != end:
        own = plan.nodes[node]
        travel, distance = travel + own.drive, distance + own.distance
        legs, work, node = legs + own.leg, work + own.duration, own.next
    route = plan.routes[number]
    route.travel, route.distance, route.legs, route.work = travel, distance, legs, work
    route.measured = route.revision


@inlined
def _reprice(e: Engine, number: int) -> bool:
    plan = e.plan
    route, duty, totals = plan.routes[number], plan.duties[number], plan.totals
    if route.measured != route.revision:
        _measure(plan, number)
    wages = hooks.route_price(e.rules, plan, number) if route.steps else 0.0
    if wages >= NEVER:
        return False
    finish = plan.nodes[end_of(plan, number)].start if route.steps else duty.idle_finish
    if e.makespan_weight and finish < route.finish and route.finish >= totals.makespan:
        totals.peak_fell = True
    totals.makespan = max(totals.makespan, finish)

    _book(e, number, -1)
    route.used, route.wages, route.finish = route.steps > 0, wages, finish
    route.occupied = route.work + route.legs
    route.excess = 0.0
    if e.guides.excess and route.used:
        overrun = max(0.0, finish - duty.until) / e.neighbourhood.typical_step
        route.excess = overrun + hooks.route_excess(e.rules, plan, number)
    if route.used:
        route.cost = (
            duty.activation + duty.per_travel * route.travel + duty.per_distance * route.distance + wages
        )
        route.driven = route.travel + duty.lead_travel
    else:
        route.cost, route.driven = duty.idle, duty.idle_travel
    _book(e, number, 1)
    return True


@inlined
def _find_makespan(e: Engine) -> None:
    makespan = 0.0
    for route in e.plan.routes:
        makespan = max(makespan, route.finish)
    e.plan.totals.makespan, e.plan.totals.peak_fell = makespan, False


@kernel
def reprice_stale(e: Engine) -> bool:
    """After the starts have been propagated. False where a route breaks a rule."""
    for route in members(e.timing.stale):
        if not _reprice(e, route):
            return False
    if e.plan.totals.peak_fell:
        _find_makespan(e)
        lateness.recount(e.rules.lateness, e.plan)
    return True


@inlined
def confirm_prices(e: Engine) -> None:
    clear(e.timing.stale)


@inlined
def book_absence(e: Engine, request: int, sign: int) -> None:
    """As a request is left out (+1), or admitted (−1)."""
    totals = e.plan.totals
    totals.additive_cost += sign * e.requests.rows[request].penalty
    totals.penalties += sign * e.requests.rows[request].penalty
    for rank in e.requests.counted_in[request]:
        e.plan.missing[rank] += sign
        totals.missing += sign


@kernel
def recount(e: Engine) -> None:
    """Sums the totals afresh, which removes the rounding of their differences. The plan must be committed."""
    plan, totals = e.plan, e.plan.totals
    totals.additive_cost = e.sunk_cost + hooks.recount(e.rules, plan)
    totals.penalties = totals.excess = totals.occupied = totals.travel = totals.finishes = totals.busy = 0.0
    totals.routes_used = totals.excessive = totals.missing = 0
    for route in range(len(plan.routes)):
        _book(e, route, 1)
    _find_makespan(e)
    for rank in range(len(plan.missing)):
        plan.missing[rank] = 0
    for left_out in (e.missing, e.declined, e.excluded):
        for request in members(left_out):
            if not is_planned(e, plan, request):
                book_absence(e, request, 1)


@inlined
def _differ(one: float, other: float) -> bool:
    return abs(one - other) > TIE * (abs(one) + abs(other))


@kernel
def is_better(e: Engine, plan: PlanState, other: PlanState) -> bool:
    """Fewer jobs missing by priority, then a lower cost, then the tie-breaks of `Totals`."""
    own, its = plan.totals, other.totals
    if own.excessive:
        return False
    if own.missing or its.missing:
        for rank in range(len(plan.missing)):
            if plan.missing[rank] != other.missing[rank]:
                return plan.missing[rank] < other.missing[rank]
    if _differ(cost_of(e, own), cost_of(e, its)):
        return cost_of(e, own) < cost_of(e, its)
    if own.moved != its.moved:
        return own.moved < its.moved
    if abs(own.deviation - its.deviation) > TIE * own.finishes:
        return own.deviation < its.deviation
    if _differ(own.travel, its.travel):
        return own.travel < its.travel
    return _differ(own.finishes, its.finishes) and own.finishes < its.finishes
