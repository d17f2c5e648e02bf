"""The cheapest way to add one request while all other work keeps its route and its order.

Unlike a scan, this trusts no estimate: it tries every place, with each break of that route on every leg.
Where the request has several operations, that is done for each of them, and the others follow by insertion.
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.construction import be_careful
from openshop.search.engine.editing import admit_request, attach, keep, retime, take_back
from openshop.search.engine.insertion import insert
from openshop.search.engine.journal import copy_whole, mark_stale, roll_back
from openshop.search.engine.pricing import cost_of
from openshop.search.engine.state import Engine
from openshop.search.engine.timing import touch
from openshop.search.rules import hooks, staffing
from openshop.search.state.containers import NONE
from openshop.search.state.native import now
from openshop.search.state.plan import NEVER, end_of, first_on, start_of


@inlined
def _move_break(e: Engine, route: int, number: int, leg: int) -> None:
    """Puts one break on one of the route's legs, and the other breaks where they must then be."""
    plan, node, position = e.plan, first_on(e.plan, route), 0
    mark_stale(e, route)
    while node < plan.operations:
        own = plan.nodes[node]
        own.breaks = min(own.breaks, number) if position < leg else max(own.breaks, number + 1)
        touch(e, node)
        node, position = own.next, position + 1
    touch(e, node)


@kernel
def _set_up(e: Engine, node: int, route: int, layout: int) -> bool:
    """From the accepted plan: layout 0 leaves the breaks, and each other moves one of them to one leg."""
    roll_back(e)
    legs = e.plan.routes[route].steps + 1
    if layout:
        _move_break(e, route, (layout - 1) // legs, (layout - 1) % legs)
    if not (retime(e) and admit_request(e, e.requests.request_of[node])):
        return False
    return (
        hooks.may_take(e.rules, e.plan, node, route)
        and hooks.assignment_price(e.rules, e.plan, node, route) < NEVER
    )


@kernel
def _complete(e: Engine, request: int, least: float) -> float:
    """Inserts the request's unrouted operations, and keeps the plan if it costs less than `least`."""
    for node in e.requests.operations[request]:
        if e.plan.nodes[node].route == NONE and insert(e, node, False, NEVER) >= NEVER:
            return least
    if cost_of(e, e.plan.totals) >= least:
        return least
    copy_whole(e.plan, e.spare_plan)
    return cost_of(e, e.plan.totals)


@inlined
def _try_layout(e: Engine, node: int, route: int, layout: int, least: float) -> float:
    plan, own, after = e.plan, e.plan.nodes[node], start_of(e.plan, route)
    pauses, holds = len(e.rules.breaks.by_route[route]), _set_up(e, node, route, layout)
    while holds and after != end_of(plan, route) and plan.nodes[after].end <= own.deadline:
        for taken in range(plan.nodes[after].breaks, pauses + 1):
            fits = attach(e, node, after, NONE, taken, NEVER)
            if fits and cost_of(e, plan.totals) < least - 1e-12 * abs(least):
                keep(e, node)
                least = _complete(e, e.requests.request_of[node], least)
                _set_up(e, node, route, layout)
            else:
                take_back(e, node)
        after = plan.nodes[after].next
    return least


@kernel
def cheapest_insertion(e: Engine, request: int, deadline: float) -> float:
    """The cost of the cheapest such plan, which is left in `spare_plan`; NEVER where there is none.

    A plain insertion comes first, and is all that there is time for once the deadline has passed.
    """
    be_careful(e, 0.0)
    e.timing.eagerness, e.weights.travel, e.weights.path, e.weights.push = -1.0, 0.0, 0.0, 0.0
    least = _complete(e, request, NEVER) if admit_request(e, request) else NEVER
    for node in e.requests.operations[request]:
        for route in range(len(e.plan.routes)):
            own, duty, pauses = e.accepted.routes[route], e.plan.duties[route], e.rules.breaks.by_route[route]
            duration = staffing.duration_on(e.rules.staffing, e.plan, node, route)
            is_open = (
                duty.opens <= e.accepted.nodes[node].deadline and e.accepted.nodes[node].release <= duty.until
            )
            if is_open and own.work + duration <= duty.room and now() < deadline:
                for layout in range(1 + len(pauses) * (own.steps + 1)):
                    least = _try_layout(e, node, route, layout, least)
    roll_back(e)
    return least
