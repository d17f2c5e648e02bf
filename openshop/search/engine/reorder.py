"""Moves that keep a long stretch of a route together, which removing a few operations cannot reach.

Each takes its stretches off, and puts them back in their new places. What no longer fits stays unrouted.
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.editing import attach, detach, retime, take_back
from openshop.search.engine.neighbours import drive_from
from openshop.search.engine.pricing import confirm_prices
from openshop.search.engine.ruin import nearest
from openshop.search.engine.slack import update_slack
from openshop.search.engine.state import Engine
from openshop.search.engine.timing import touch
from openshop.search.parameters import DRAWS, EXCHANGE_SHARE, ROTATION_SHARE, USUAL_STRETCH
from openshop.search.rules import hooks
from openshop.search.state.containers import NONE, add, below, chance, clear, uniform
from openshop.search.state.plan import NEVER, end_of, first_on, start_of


@inlined
def _list_after(e: Engine, node: int, last: int, count: int) -> int:
    """Adds the operations behind `node`, up to `last` or the route's end, to the stretch."""
    while node != last and e.plan.nodes[node].next < e.plan.operations:
        node = e.plan.nodes[node].next
        e.pending.stretch[count] = node
        count += 1
    return count


@kernel
def try_behind(e: Engine, node: int, after: int, taken: int) -> bool:
    """Routes the operation just there, if it fits. Its slack is left to a later `update_slack`."""
    plan, route = e.plan, e.plan.nodes[after].route
    if (
        not hooks.may_take(e.rules, plan, node, route)
        or hooks.assignment_price(e.rules, plan, node, route) >= NEVER
    ):
        return False
    job_previous = NONE
    if e.requests.disjunctive[node]:
        ready = max(plan.nodes[node].start, plan.nodes[node].release, plan.nodes[after].end)
        job_next = plan.first_at_job[e.requests.job_of[node]]
        while job_next != NONE and plan.nodes[job_next].start <= ready:
            job_previous, job_next = job_next, plan.nodes[job_next].job_next
    if not attach(e, node, after, job_previous, taken, NEVER):
        take_back(e, node)
        return False
    clear(e.undo.nodes)
    confirm_prices(e)
    update_slack(e, NONE)  # around breaks that have moved
    return True


@kernel
def _move_stretches(e: Engine, one: int, other: int, middle: int, count: int, backwards: bool) -> bool:
    """The stretch from `middle` on goes behind `one`, and the part before `middle` behind `other`."""
    stretch, nodes = e.pending.stretch[:count], e.plan.nodes
    if count * uniform(e.random) > USUAL_STRETCH:
        return True
    add(e.neighbourhood.ruined, nodes[one].route)
    add(e.neighbourhood.ruined, nodes[other].route)
    for node in stretch:
        detach(e, node)
    if not retime(e):
        return False
    for after, part in ((one, stretch[middle:]), (other, stretch[:middle])):
        for position in range(len(part)):
            node = part[len(part) - 1 - position if backwards else position]
            if try_behind(e, node, after, 0):
                after = node
    for node in stretch:
        touch(e, node)
        touch(e, nodes[node].previous)
        touch(e, nodes[node].job_previous)
    update_slack(e, NONE)
    return True


@inlined
def _two_opt(e: Engine, seed: int, time: float) -> tuple[int, int, int, int, bool]:
    """Joins two operations near the seed: two routes swap their tails, or one reverses a stretch."""
    nodes, timed = e.plan.nodes, e.timing.needs_slack
    one = nearest(e, seed, time, uniform(e.random) if timed else 0.0, False, NONE)
    other = (
        NONE if one == NONE else nearest(e, one, nodes[one].end, uniform(e.random) ** 3 * timed, False, one)
    )
    if other == NONE:
        return NONE, NONE, 0, 0, False
    if nodes[one].route != nodes[other].route:
        other = nodes[other].previous
        middle = _list_after(e, one, NONE, 0)
        return one, other, middle, _list_after(e, other, NONE, middle), False
    if _list_after(e, one, other, 0) == 0 or e.pending.stretch[_list_after(e, one, other, 0) - 1] != other:
        one, other = other, one
    if chance(e.random, 0.5):
        one, other = nodes[one].previous, nodes[other].previous
    return one, one, 0, _list_after(e, one, other, 0), True


@inlined
def _rotation(e: Engine, route: int) -> tuple[int, int, int, int, bool]:
    """The route joins its round of stops elsewhere, where that is cheap, and either way round."""
    plan, start = e.plan, start_of(e.plan, route)
    node = cut = first_on(plan, route)
    least = NEVER
    while node < plan.operations:
        following = plan.nodes[node].next
        ways = drive_from(e, node, plan.nodes[end_of(plan, route)]) + drive_from(
            e, start, plan.nodes[following]
        )
        price = (ways + e.neighbourhood.typical_leg) * uniform(e.random)
        if price < least:
            cut, least = node, price
        node = following
    return start, start, 0, _list_after(e, start, cut, _list_after(e, cut, NONE, 0)), chance(e.random, 0.5)


@inlined
def _exchange(e: Engine, route: int) -> tuple[int, int, int, int, bool]:
    """Two routes of different crew types exchange all of their work. One of them may have none."""
    plan = e.plan
    for _ in range(DRAWS):
        other = below(e.random, len(plan.routes))
        if plan.duties[other].crew_type != plan.duties[route].crew_type and not e.neighbourhood.frozen[other]:
            middle = _list_after(e, start_of(plan, route), NONE, 0)
            count = _list_after(e, start_of(plan, other), NONE, middle)
            return start_of(plan, route), start_of(plan, other), middle, count, False
    return NONE, NONE, 0, 0, False


@kernel
def reorder(e: Engine, seed: int, time: float) -> bool:
    """One of the moves above, near the seed. False where the plan no longer holds."""
    luck, near = uniform(e.random), nearest(e, seed, time, 0.0, False, NONE)
    if near == NONE:
        return True
    route = e.plan.nodes[near].route
    one, other, middle, count, backwards = NONE, NONE, 0, 0, False
    if luck < ROTATION_SHARE:
        one, other, middle, count, backwards = _rotation(e, route)
    elif luck < ROTATION_SHARE + EXCHANGE_SHARE:
        one, other, middle, count, backwards = _exchange(e, route)
    if one == NONE:
        one, other, middle, count, backwards = _two_opt(e, seed, time)
    return one == NONE or _move_stretches(e, one, other, middle, count, backwards)
