"""Takes strings of related operations off their routes: SISR (Christiaens and Vanden Berghe 2020)."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.editing import detach, first_opening, join, revise
from openshop.search.engine.journal import mark_stale
from openshop.search.engine.neighbours import drive_from, neighbours_of
from openshop.search.engine.state import Engine
from openshop.search.engine.timing import touch
from openshop.search.parameters import (
    CRITICAL_CHANCE,
    DRAWS,
    FOCUS_ITERATIONS,
    FOCUS_OPERATIONS,
    GROUP_CHANCE,
    IN_THE_WAY_CHANCE,
    LARGEST_GROUP,
    LONGEST_KEPT,
    LONGEST_STRING,
    MEAN_REMOVED,
    MISSING_CHANCE,
    PACKING_REMOVED,
    PACKING_STRING,
)
from openshop.search.rules import stability, staffing
from openshop.search.state.containers import NONE, add, below, chance, contains, members, uniform
from openshop.search.state.plan import NEVER, end_of, first_on, start_of

_STRIDE = 7919  # a prime, to visit operations in a scattered order


@inlined
def _is_own(e: Engine, node: int) -> bool:
    request = e.requests.request_of[node]
    return not (e.neighbourhood.foreign[request] or e.requests.rows[request].excluded)


@inlined
def _any_operation(e: Engine) -> int:
    area, operations = e.neighbourhood, e.plan.operations
    is_large = operations > FOCUS_OPERATIONS and area.typical_leg > 0
    renew = not is_large or chance(e.random, 1 / FOCUS_ITERATIONS) or not _is_own(e, area.focus)
    for _ in range(DRAWS):
        if renew:
            node = area.focus = below(e.random, operations)
        else:
            near = neighbours_of(e, area.focus)
            node = near[below(e.random, len(near))]
        if _is_own(e, node):
            return node
    return NONE


@inlined
def _is_troubled(e: Engine, node: int) -> bool:
    """Whether it is on the critical path, or, while ties are broken, has moved from its earlier machine."""
    own = e.plan.nodes[node]
    if own.route == NONE or not _is_own(e, node):
        return False
    if e.guides.moved:
        return stability.moves(e.rules.stability, e.plan, node, own.route)
    return own.start + own.tail >= e.plan.totals.makespan * (1 - 1e-9)


@kernel
def pick_seed(e: Engine) -> int:
    """An operation to work around, or NONE. Often it is missing, or holds up the makespan."""
    if e.missing.size and chance(e.random, MISSING_CHANCE):
        one, other = (
            e.missing.items[below(e.random, e.missing.size)],
            e.missing.items[below(e.random, e.missing.size)],
        )
        operations = e.requests.operations[
            one if e.requests.rows[one].rank <= e.requests.rows[other].rank else other
        ]
        node = operations[below(e.random, len(operations))]
        if _is_own(e, node):
            return node
    seed = _any_operation(e)
    is_sought = e.plan.totals.moved > 0 if e.guides.moved else e.makespan_weight * e.guides.cost > 0
    if seed != NONE and is_sought and chance(e.random, CRITICAL_CHANCE):
        for step in range(e.plan.operations):
            node = (seed + step * _STRIDE) % e.plan.operations
            if _is_troubled(e, node):
                return node
    return seed


@inlined
def time_of(e: Engine, node: int) -> float:
    """When it starts, or, if it is left out, when it might."""
    own = e.plan.nodes[node]
    if own.planned:
        return own.start
    return own.release + uniform(e.random) * max(0.0, min(own.deadline, e.plan.totals.makespan) - own.release)


@inlined
def _may_follow(e: Engine, node: int, leader: int) -> bool:
    """Whether it could become the leader's new neighbour. Some are passed over, for variety."""
    own = e.plan.nodes[node]
    if leader in (node, own.next, own.previous) or chance(e.random, 0.4):
        return False
    return staffing.may_take(e.rules.staffing, e.plan, node, e.plan.nodes[leader].route)


@kernel
def nearest(e: Engine, seed: int, time: float, haste: float, spread: bool, leader: int) -> int:
    """The routed operation nearest the seed, where a unit of time apart counts as `haste` units of travel.

    With `spread`, it is on a route that is not ruined yet. Unless `leader` is NONE, it may follow that one.
    """
    area, best, least = e.neighbourhood, NONE, NEVER
    for node in neighbours_of(e, seed) if e.weights.nearby or not haste else area.everyone:
        own = e.plan.nodes[node]
        if own.route == NONE or area.frozen[own.route] or (spread and contains(area.ruined, own.route)):
            continue
        distance = drive_from(e, seed, own) + haste * abs(own.start - time)
        if distance > least or (leader != NONE and not _may_follow(e, node, leader)):
            continue
        if not haste:
            return node
        if distance < least or chance(e.random, 0.5):
            best, least = node, distance
    return best


@inlined
def _in_the_way(e: Engine, seed: int, time: float) -> int:
    """On some route that could do the seed, the operation that is nearest in time; or NONE."""
    plan = e.plan
    for _ in range(DRAWS):
        route = below(e.random, len(plan.routes))
        duty, node = plan.duties[route], first_on(plan, route)
        is_open = duty.opens <= plan.nodes[seed].deadline and plan.nodes[seed].release <= duty.until
        is_able = staffing.may_take(e.rules.staffing, plan, seed, route) and not e.neighbourhood.frozen[route]
        if node < plan.operations and is_open and is_able:
            while plan.nodes[node].end < time and plan.nodes[node].next < plan.operations:
                node = plan.nodes[node].next
            return node
    return NONE


@kernel
def remove(e: Engine, node: int, whole_request: bool) -> None:
    """A shipment's ends always go together."""
    request = e.requests.request_of[node]
    whole_request = whole_request or e.requests.rows[request].has_shipments
    for other in e.requests.operations[request]:
        route = e.plan.nodes[other].route
        if route != NONE and (whole_request or other == node):
            add(e.neighbourhood.ruined, route)
            detach(e, other)


@inlined
def _remove_groups(e: Engine, node: int, whole_requests: bool) -> None:
    """A group can change its machine only when all of its work there is unrouted."""
    groups = e.rules.groups
    for group in groups.groups_of[node]:
        if len(groups.operations[group]) * uniform(e.random) <= LARGEST_GROUP:
            for other in groups.operations[group]:
                remove(e, other, whole_requests)


@kernel
def _remove_string(e: Engine, node: int, length: int, whole_requests: bool) -> None:
    """A string through the node. Half of them are split: some operations in the middle stay."""
    plan, kept, origin = e.plan, 0, node
    steps = plan.routes[plan.nodes[node].route].steps
    length = min(length, steps)
    if 1 < length < steps and chance(e.random, 0.5):
        kept = min(steps - length, 1 + int(uniform(e.random) ** 2 * LONGEST_KEPT))
    first, last, span = node, node, 1
    backwards = below(e.random, length + kept)
    while span < length + kept:
        at_end = plan.nodes[last].next >= plan.operations
        if at_end or (span <= backwards and plan.nodes[first].previous < plan.operations):
            first = plan.nodes[first].previous
        else:
            last = plan.nodes[last].next
        span += 1

    string, kept_from = e.pending.stretch[:span], 1 + below(e.random, length - 1)
    for position in range(span):
        string[position], first = first, plan.nodes[first].next
    for position in range(span):
        if not kept_from <= position < kept_from + kept:
            remove(e, string[position], whole_requests)
    if e.rules.groups.applies and chance(e.random, GROUP_CHANCE):
        _remove_groups(e, origin, whole_requests)


@kernel
def ruin(e: Engine, seed: int, time: float) -> None:
    parameters, operations, used = e.parameters, e.plan.operations, e.plan.totals.routes_used
    routed = max(1, operations - e.declined.size - e.missing.size)
    longest, removed = min(LONGEST_STRING, routed / max(1, used)), MEAN_REMOVED
    if e.weights.packs:
        longest, removed = max(2.0, PACKING_STRING * longest), PACKING_REMOVED
    strings = 1 + int(uniform(e.random) * max(2.0, 4 * min(removed, operations / 2) / (1 + longest) - 1))
    haste = 1.0
    if e.neighbourhood.typical_leg:
        haste = 0.0 if chance(e.random, parameters.timeless_chance) else 10 ** (-2 * uniform(e.random))
    whole_requests = chance(e.random, parameters.whole_request_chance)
    if whole_requests:
        longest = max(1.0, longest * len(e.requests.rows) / operations)
    spread = used >= strings and chance(e.random, parameters.spread_chance)
    for string in range(strings):
        node = NONE
        if string == 0 and not e.plan.nodes[seed].planned and chance(e.random, IN_THE_WAY_CHANCE):
            node = _in_the_way(e, seed, time)
        if node == NONE:
            node = nearest(e, seed, time, haste, spread, NONE)
        if node == NONE:
            break
        _remove_string(e, node, 1 + int(uniform(e.random) * longest), whole_requests)


@kernel
def loosen(e: Engine, route: int) -> None:
    """Each break goes back to being as late as it can, and no step is held back any more."""
    plan, node = e.plan, first_on(e.plan, route)
    while node < plan.operations:
        own, opens = plan.nodes[node], first_opening(e, node)
        if own.breaks or own.release != opens:
            mark_stale(e, route)
            own.breaks, own.release = 0, opens
            touch(e, own.previous)
            touch(e, node)
            touch(e, own.next)
        node = own.next


@inlined
def loosen_ruined(e: Engine) -> None:
    for route in members(e.neighbourhood.ruined):
        loosen(e, route)


@kernel
def move_depot(e: Engine, stop: int) -> None:
    plan = e.plan
    plan.totals.depot = stop
    for route in range(len(plan.routes)):
        mark_stale(e, route)
        revise(plan, route)
        start, end = start_of(plan, route), end_of(plan, route)
        plan.nodes[start].stop = plan.nodes[end].stop = stop
        for tail in (start, plan.nodes[end].previous):
            join(plan, tail, plan.nodes[tail].next)
            touch(e, tail)
            touch(e, plan.nodes[tail].next)
