"""Inserts what is unrouted, and some of what is left out, one by one."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.acceptance import note_loss, weight_if_missing
from openshop.search.engine.editing import admit_request, drop_request, retime
from openshop.search.engine.insertion import insert
from openshop.search.engine.journal import is_planned
from openshop.search.engine.neighbours import drive_from, neighbours_of
from openshop.search.engine.pricing import energy
from openshop.search.engine.state import Engine
from openshop.search.parameters import (
    FULL_SCAN_CHANCE,
    FULL_SCAN_OPERATIONS,
    PACKING_RETRIED,
    RANK_CHANCE,
    RETRIED,
    TOGETHER_CHANCE,
)
from openshop.search.state.containers import (
    NONE,
    IndexSet,
    add,
    below,
    chance,
    contains,
    members,
    pop,
    push,
    uniform,
)
from openshop.search.state.plan import NEVER, start_of

# The orders of insertion.
_AT_RANDOM, _BY_TIME, _FAR_FIRST, _NEAR_FIRST, _URGENT_FIRST, _LARGE_FIRST, _VALUABLE_FIRST = range(7)
_ORDERS = (
    *[_AT_RANDOM] * 5,
    *[_LARGE_FIRST] * 3,
    *[_BY_TIME, _FAR_FIRST] * 2,
    _NEAR_FIRST,
    _URGENT_FIRST,
    _VALUABLE_FIRST,
)
_LATE = 1e18


@inlined
def _key(e: Engine, node: int, order: int) -> float:
    """Within ±1; the least goes in first."""
    own, luck = e.plan.nodes[node], uniform(e.random)
    closes = min(own.deadline, e.rules.lateness.due[node], _LATE)
    if order == _BY_TIME:
        key = own.release + closes
    elif order == _URGENT_FIRST:
        key = closes - own.release
    elif order == _LARGE_FIRST:
        key = -e.requests.rows[e.requests.request_of[node]].bulk
    elif order == _VALUABLE_FIRST:
        key = -e.requests.rows[e.requests.request_of[node]].penalty / (
            own.duration + e.neighbourhood.typical_leg + 1e-9
        )
    elif order == _NEAR_FIRST:
        key = drive_from(e, start_of(e.plan, 0), own)
    elif order == _FAR_FIRST:
        key = -drive_from(e, start_of(e.plan, 0), own) - own.duration
    else:
        key = 0.0
    if key == 0 or abs(key) >= _LATE / 2:
        return luck
    key *= 1 + 1e-6 * luck
    return key / (abs(key) + 1e6)


@kernel
def _retry(e: Engine, request: int) -> bool:
    """Makes a request that is left out part of this iteration. Returns whether it is new to it."""
    if (
        e.requests.rows[request].excluded
        or e.neighbourhood.foreign[request]
        or is_planned(e, e.plan, request)
    ):
        return False
    return add(e.since_accepted.requests, request)


@inlined
def _retry_some(e: Engine, left_out: IndexSet, count: int) -> None:
    for draw in range(min(count, left_out.size)):
        _retry(e, left_out.items[draw if left_out.size <= count else below(e.random, left_out.size)])


@inlined
def _choose_retries(e: Engine, seed: int) -> None:
    """Those near the seed are the likeliest."""
    count = 1 + int(2 * (PACKING_RETRIED if e.weights.packs else RETRIED) * uniform(e.random))
    _retry(e, e.requests.request_of[seed])
    _retry_some(e, e.missing, count)
    _retry_some(e, e.declined, count if e.declined.size <= count else 1)
    if e.missing.size > count or e.declined.size > count:
        for neighbour in neighbours_of(e, seed):
            if not e.plan.nodes[neighbour].planned and chance(e.random, 0.7):
                count -= _retry(e, e.requests.request_of[neighbour])
                if not count:
                    break
    chosen, done = e.since_accepted.requests, 0
    while e.requests.has_needs and done < chosen.size:
        for needed in e.requests.needs[chosen.items[done]]:
            _retry(e, needed)
        done += 1


@kernel
def list_pending(e: Engine, seed: int) -> None:
    """The operations that are unrouted, and some requests that are left out."""
    pending, order = e.pending, _ORDERS[below(e.random, len(_ORDERS))]
    pending.together, pending.prospect = chance(e.random, TOGETHER_CHANCE), 0.0
    by_rank = chance(e.random, RANK_CHANCE)
    if e.missing.size or e.declined.size:
        _choose_retries(e, seed)
    pending.spare_shortfall = 0.0
    for request in members(e.since_accepted.requests):
        own, planned = e.requests.rows[request], is_planned(e, e.plan, request)
        if contains(pending.refused, request):
            continue
        tier = 4.0 * own.rank if by_rank else 0.0
        if not planned:
            pending.prospect += own.penalty
            pending.spare_shortfall += weight_if_missing(e, request)
            if request == e.requests.request_of[seed]:
                tier -= 2
        pending.spent[request] = 0.0
        for node in e.requests.operations[request]:
            if e.plan.nodes[node].route == NONE:
                push(pending.queue, node, tier + _key(e, node, order))
                if pending.together or own.has_shipments or not planned:
                    break


@inlined
def _worth(e: Engine, request: int) -> float:
    """What its further operations may add to the cost."""
    own = e.requests.rows[request]
    if own.required or own.needed:
        return NEVER
    return own.penalty * e.weights.penalty_scale - e.pending.spent[request]


@kernel
def _insert_operation(e: Engine, node: int) -> bool:
    request, weights = e.requests.request_of[node], e.weights
    worth = _worth(e, request)
    # A score is the added cost but for small guides, unless the makespan counts or a route's price is hidden.
    limit = worth * (1 + 1e-6) + 1e-6 if not e.makespan_weight and e.guides.cost else NEVER
    added = insert(e, node, weights.nearby, min(limit, NEVER))
    if added >= NEVER and weights.nearby and worth >= NEVER:
        was_planned = e.accepted.nodes[node].planned
        if chance(e.random, FULL_SCAN_OPERATIONS / e.plan.operations if was_planned else FULL_SCAN_CHANCE):
            added = insert(e, node, False, NEVER)
    e.pending.spent[request] += added
    return added < NEVER and added <= worth


@inlined
def _append_request(e: Engine, request: int) -> bool:
    """Behind all else. There its greatest lags can hold its operations back without moving any others."""
    if not admit_request(e, request):
        return False
    nodes, hurried, fits = e.plan.nodes, e.weights.hurried, True
    e.pending.spent[request] = 0.0
    for _ in e.requests.operations[request]:
        first = NONE
        for node in e.requests.operations[request]:
            if nodes[node].route == NONE and (first == NONE or nodes[node].start < nodes[first].start):
                first = node
        e.weights.at_ends = True
        fits = fits and _insert_operation(e, first)
        e.weights.at_ends = hurried
    return fits


@kernel
def insert_request(e: Engine, node: int, whole: bool) -> bool:
    """The operation, or all of its request. Where that fails, the request is dropped.

    False where the plan then no longer holds.
    """
    request = e.requests.request_of[node]
    operations, fits = e.requests.operations[request], True
    if not e.plan.nodes[node].planned:
        fits, whole = admit_request(e, request), True
    admitted, offset = fits, 0
    if e.requests.rows[request].has_shipments:
        whole = True
    elif whole and len(operations) > 1:
        offset = below(e.random, len(operations))
    for position in range(len(operations) if whole else 1):
        if whole:
            node = operations[(position + offset) % len(operations)]
        if fits and e.plan.nodes[node].route == NONE:
            fits = _insert_operation(e, node)
    if fits:
        return True

    if admitted and len(operations) > 1 and e.rules.lags.cyclic and e.pending.spent[request] >= NEVER:
        drop_request(e, request)
        if not retime(e):
            return False
        if _append_request(e, request):
            return True
    add(e.pending.refused, request)
    drop_request(e, request)
    return retime(e)


@kernel
def drop_orphans(e: Engine) -> bool:
    """The requests that need one which is left out. False where the plan then no longer holds."""
    changed, dropped = e.since_accepted.requests, e.requests.has_needs
    while dropped:
        dropped = False
        for request in members(changed):
            if is_planned(e, e.plan, request):
                for needed in e.requests.needs[request]:
                    if is_planned(e, e.plan, request) and not is_planned(e, e.plan, needed):
                        drop_request(e, request)
                        dropped = True
            else:
                for orphan in e.requests.needed_by[request]:
                    if is_planned(e, e.plan, orphan):
                        drop_request(e, orphan)
                        dropped = True
    return not e.requests.has_needs or retime(e)


@kernel
def recreate(e: Engine) -> bool:
    """False where the plan does not hold, or is sure to be rejected. It must then be rolled back."""
    pending = e.pending
    while pending.queue.size:
        node = pop(pending.queue)
        request = e.requests.request_of[node]
        if contains(pending.refused, request) or e.plan.nodes[node].route != NONE:
            continue
        if not e.plan.nodes[node].planned:
            pending.prospect -= e.requests.rows[request].penalty
        if not insert_request(e, node, pending.together):
            return False
        if contains(pending.refused, request) and e.requests.ranks == 1:
            pending.spare_shortfall -= weight_if_missing(e, request)
            if pending.spare_shortfall < -1e-6 and e.plan.totals.missing > e.incumbent.totals.missing:
                return False
        if e.annealing.cutoff < NEVER:
            is_worse = (
                energy(e) - (e.guides.cost + e.guides.penalties) * pending.prospect > e.annealing.cutoff
            )
            if e.plan.totals.missing > e.accepted.totals.missing:
                return False
            if is_worse:
                note_loss(e, NEVER, False)
                return False
    pending.prospect = 0.0
    return drop_orphans(e)
