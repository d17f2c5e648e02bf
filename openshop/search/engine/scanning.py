"""Finds the likeliest places for one unrouted operation, pricing each in constant time.

A route is asked once for its quote. A place on it is then priced by its travel, and only one that may still
beat the best so far is timed, and put to the other rules.
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.neighbours import neighbours_of
from openshop.search.engine.state import Engine, Quote
from openshop.search.parameters import HURRIED_PLACES, NEIGHBOURS_AT_MOST, NEIGHBOURS_SCANNED, SHORT_ROUTE
from openshop.search.rules import breaks, hooks, lateness, shipments, stability, staffing, windows
from openshop.search.state.containers import NONE, members
from openshop.search.state.plan import NEVER, Duty, Node, end_of, setup_between, start_of


@kernel
def _renew_quote(e: Engine, route: int) -> None:
    plan, node, quote = e.plan, e.scan.node, e.scan.quotes[route]
    own, duty = plan.routes[route], plan.duties[route]
    quote.scan, quote.price, quote.guide = e.scan.number, NEVER, 0.0
    quote.duration = staffing.duration_on(e.rules.staffing, plan, node, route)
    least_legs = 0.0 if e.weights.thorough else own.legs
    if own.work + least_legs + quote.duration > duty.room + e.timing.overrun or e.neighbourhood.frozen[route]:
        return
    if not own.steps:
        if (
            plan.totals.routes_used >= e.annealing.route_limit
            or e.scan.type_scanned[duty.crew_type] == e.scan.number
        ):
            return
        e.scan.type_scanned[duty.crew_type] = e.scan.number
    if not hooks.may_take(e.rules, plan, node, route):
        return
    price = hooks.assignment_price(e.rules, plan, node, route)
    if not own.steps:
        price += duty.activation - duty.idle
        quote.guide = (e.weights.activation - 1) * duty.activation
    quote.guide += e.guides.excess * hooks.assignment_excess(e.rules, plan, node, route)
    if e.guides.moved:
        quote.guide += e.guides.moved * stability.moves(e.rules.stability, plan, node, route)
    quote.price = price + quote.guide


@inlined
def _quote(e: Engine, route: int) -> Quote:
    if e.scan.quotes[route].scan != e.scan.number:
        _renew_quote(e, route)
    return e.scan.quotes[route]


@inlined
def _shortlist(
    e: Engine, score: float, guide: float, certain: float, path: float, job_previous: int, taken: int
) -> None:
    """Luck breaks ties, and passes over a few places, which SISR calls blinks."""
    scan, after = e.scan, e.scan.place.after
    luck = scan.salt * (after + 1 + 0.37 * taken + 0.61 * (job_previous + 1))
    luck -= int(luck)
    score += luck * (1e-9 * (abs(score) + e.neighbourhood.typical_leg * e.weights.travel) + 1e-200)
    if not scan.floor < score < scan.threshold or luck < e.weights.blink:
        return
    best, width = scan.candidates, e.parameters.candidates
    position = min(scan.count, width - 1)
    scan.count = position + 1
    while position > 0 and best[position - 1].score > score:
        best[position] = best[position - 1]
        position -= 1
    entry = best[position]
    entry.score, entry.guide, entry.certain, entry.path = score, guide, certain, path
    entry.after, entry.job_previous, entry.breaks = after, job_previous, taken
    if scan.count == width:
        scan.threshold = best[width - 1].score


@inlined
def makespan_price(e: Engine, path: float, makespan: float) -> float:
    return e.weights.makespan * max(0.0, path - max(e.weights.ceiling, makespan))


@inlined
def _time_onwards(e: Engine, taken: int) -> bool:
    """Fills in when the next node could start. False where that is too late."""
    place, plan = e.scan.place, e.plan
    before, end = plan.nodes[place.after], place.start + place.duration
    behind, credit = plan.nodes[before.next], 0.0
    place.next_ready, place.rest_in, place.rest_out = end + place.leg_out, 0.0, 0.0
    if e.rules.breaks.applies:
        pauses = e.rules.breaks.by_route[place.route]
        if before.next < plan.operations:
            place.next_ready = breaks.ready_after(pauses[taken : behind.breaks], end, place.leg_out)
            place.rest_out = breaks.length(pauses[taken : behind.breaks])
            # A break that is taken earlier than it was no longer delays the rest of the route.
            credit = breaks.length(
                pauses[behind.breaks : min(taken, plan.nodes[end_of(plan, place.route)].breaks)]
            )
        else:
            place.next_ready, due = breaks.finish_after(pauses[taken:], end, place.leg_out)
            place.rest_out = breaks.length(pauses[taken : taken + due])
        place.rest_in = breaks.length(pauses[before.breaks : taken]) - credit
    place.credit = credit
    return place.next_ready - credit <= behind.latest * (1 + e.rules.lags.noise) + e.timing.overrun


@inlined
def _overrun_added(e: Engine, ready: float, behind: Node) -> float:
    """An estimate, which takes the shift's end to be the deadline that the next node's slack comes from."""
    return (
        max(0.0, ready - behind.latest) - max(0.0, behind.start - behind.latest)
    ) / e.neighbourhood.typical_step


@inlined
def _price_timed(e: Engine, price: float, guide: float, job_previous: int, job_next: int, taken: int) -> None:
    scan, place, plan, weights = e.scan, e.scan.place, e.plan, e.weights
    own, behind = plan.nodes[scan.node], plan.nodes[plan.nodes[place.after].next]
    end = place.start + place.duration
    path = max(place.start + own.tail, place.next_ready - place.credit + behind.tail)
    push = max(0.0, place.next_ready - place.credit - behind.start)
    if job_next != NONE:
        waiting = plan.nodes[job_next]
        if end > waiting.latest * (1 + e.rules.lags.noise):
            return
        path, push = max(path, end + waiting.tail), push + max(0.0, end - waiting.start)
    extra = weights.push * push + weights.path * path
    if e.guides.deviation:
        extra += e.guides.deviation * stability.deviation(e.rules.stability, scan.node, place.start)
    score = price + extra + makespan_price(e, path, plan.totals.makespan)
    if score < scan.threshold:
        score += hooks.place_price(e.rules, plan, place, scan.threshold - score)
    if score < scan.threshold:
        outlook = hooks.outlook(e.rules, plan, place) + e.guides.excess * hooks.place_excess(
            e.rules, plan, place
        )
        if e.timing.overrun:
            outlook += e.guides.excess * _overrun_added(e, place.next_ready - place.credit, behind)
        _shortlist(
            e, score + outlook, guide + extra + outlook, price + extra + outlook, path, job_previous, taken
        )


@inlined
def _time_in_job(e: Engine, price: float, guide: float, taken: int, ready: float) -> bool:
    """Tries each position among the job's other operations. Returns whether it ran into the next break."""
    place, nodes, node = e.scan.place, e.plan.nodes, e.scan.node
    pauses = e.rules.breaks.by_route[place.route]
    job_previous = job_next = NONE
    if e.requests.disjunctive[node]:
        job_next = e.plan.first_at_job[e.requests.job_of[node]]
        while job_next != NONE and nodes[job_next].end <= ready:  # to go before these gains nothing
            job_previous, job_next = job_next, nodes[job_next].job_next
    while True:
        place.start = windows.first_start(e.rules.windows, node, place.duration, ready)
        if place.start >= NEVER or place.start > nodes[node].latest * (1 + e.rules.lags.noise):
            return False
        if taken < len(pauses) and place.start + place.duration > pauses[taken].start_by:
            return True
        if not _time_onwards(e, taken):
            return False
        _price_timed(e, price, guide, job_previous, job_next, taken)
        if job_next == NONE:
            return False
        path = place.next_ready - place.credit + nodes[nodes[place.after].next].tail
        if price + makespan_price(e, path, e.plan.totals.makespan) >= e.scan.threshold:
            return False
        job_previous, job_next = job_next, nodes[job_next].job_next
        ready = max(ready, nodes[job_previous].end)


@inlined
def _time_place(e: Engine, price: float, guide: float) -> None:
    """Tries each number of breaks before the operation."""
    place, plan = e.scan.place, e.plan
    before, pauses = plan.nodes[place.after], e.rules.breaks.by_route[place.route]
    for taken in range(before.breaks, len(pauses) + 1):
        ready = breaks.ready_after(pauses[before.breaks : taken], before.end, place.leg_in)
        needs_a_break = _time_in_job(e, price, guide, taken, max(ready, plan.nodes[place.node].start))
        if not needs_a_break and before.next < plan.operations and taken >= plan.nodes[before.next].breaks:
            break


@inlined
def _detour(e: Engine, duty: Duty, before: Node) -> tuple[float, float, float]:
    """The drives to the operation and on from it, and the distance that they add."""
    plan = e.plan
    row, behind, distance = duty.first_row + plan.nodes[e.scan.node].stop, plan.nodes[before.next], 0.0
    if plan.travel.counts_distance:
        distance = plan.travel.distances_to[row][before.stop] + plan.travel.distances_from[row][behind.stop]
        distance -= before.distance
    drive_in, drive_out = plan.travel.times_to[row][before.stop], plan.travel.times_from[row][behind.stop]
    return duty.factor * drive_in, duty.factor * drive_out, distance


@inlined
def _is_promising(e: Engine, route: int, after: int) -> bool:
    """False for nearly every place. It has no branches, since the processor could not predict them."""
    scan, plan, lax = e.scan, e.plan, 1 + e.rules.lags.noise
    own, before, quote, duty = (
        plan.nodes[scan.node],
        plan.nodes[after],
        scan.quotes[route],
        plan.duties[route],
    )
    drive_in, drive_out, extra_distance = _detour(e, duty, before)
    arrival, price = before.end + drive_in, quote.price * (quote.scan == scan.number)
    price += (duty.per_travel + e.weights.travel) * (drive_in + drive_out - before.drive)
    price += duty.per_distance * extra_distance + lateness.own_price(
        e.rules.lateness, plan, scan.node, arrival
    )
    next_ready = max(arrival, own.start) + own.duration + drive_out
    return (
        (price < scan.threshold)
        & (arrival <= own.latest * lax)
        & (next_ready <= plan.nodes[before.next].latest * lax + e.timing.overrun)
    )


@kernel
def _scan_place(e: Engine, route: int, after: int) -> None:
    scan, plan, place, quote = e.scan, e.plan, e.scan.place, _quote(e, route)
    if quote.price >= NEVER or scan.place_scanned[after] == scan.number:
        return
    scan.place_scanned[after] = scan.number
    own, before, duty = plan.nodes[scan.node], plan.nodes[after], plan.duties[route]
    drive_in, drive_out, place.extra_distance = _detour(e, duty, before)
    place.route, place.after, place.duration = route, after, quote.duration
    place.leg_in = drive_in + setup_between(before, own)
    place.leg_out = drive_out + setup_between(own, plan.nodes[before.next])
    place.extra_travel = drive_in + drive_out - before.drive
    guide = e.weights.travel * place.extra_travel
    price = (
        quote.price + duty.per_travel * place.extra_travel + duty.per_distance * place.extra_distance + guide
    )
    if price < scan.threshold:
        _time_place(e, price, quote.guide + guide)


@kernel
def _scan_stretch(e: Engine, route: int, after: int, end: int) -> None:
    """The places behind `after` and the nodes that follow it, up to `end`."""
    nodes = e.plan.nodes
    latest = nodes[e.scan.node].latest * (1 + e.rules.lags.noise)
    while after != end and nodes[after].end <= latest:
        if _is_promising(e, route, after):
            _scan_place(e, route, after)
        after = nodes[after].next


@inlined
def _scan_route(e: Engine, route: int) -> None:
    if _quote(e, route).price >= NEVER:
        return
    after, end = start_of(e.plan, route), end_of(e.plan, route)
    if e.weights.at_ends:
        after = end
        for _ in range(min(e.plan.routes[route].steps + 1, HURRIED_PLACES if e.weights.hurried else 1)):
            after = e.plan.nodes[after].previous
    _scan_stretch(e, route, after, end)


@inlined
def _scan_nearby(e: Engine) -> None:
    """Granular search (Toth and Vigo 2003): beside neighbours, on ruined routes and on some empty ones."""
    scan, plan = e.scan, e.plan
    for route in members(e.neighbourhood.ruined):
        if plan.routes[route].steps <= SHORT_ROUTE:
            _scan_route(e, route)
        elif _quote(e, route).price < NEVER:
            start, end = start_of(plan, route), end_of(plan, route)
            _scan_stretch(e, route, start, plan.nodes[start].next)
            _scan_stretch(e, route, plan.nodes[end].previous, end)
    neighbours, enough = neighbours_of(e, scan.node), NEIGHBOURS_SCANNED
    for position in range(1, len(neighbours)):
        if position > enough and (scan.count or position > NEIGHBOURS_AT_MOST):
            break
        neighbour = plan.nodes[neighbours[position]]
        if neighbour.route != NONE:
            if _is_promising(e, neighbour.route, neighbour.previous):
                _scan_place(e, neighbour.route, neighbour.previous)
            if _is_promising(e, neighbour.route, neighbours[position]):
                _scan_place(e, neighbour.route, neighbours[position])
    for route in members(e.neighbourhood.spare):
        if not plan.routes[route].steps:
            _scan_route(e, route)


@kernel
def find_places(e: Engine, node: int, nearby: bool, floor: float, limit: float) -> None:
    """Fills the scan's candidates with the places of least score between `floor` and `limit`."""
    scan = e.scan
    scan.number += 1
    scan.node = scan.place.node = node
    scan.floor, scan.threshold, scan.count = floor, limit, 0
    first, end = 0, len(e.plan.routes)
    if e.rules.loads.by_place:
        route = shipments.required_route(e.rules.loads, e.plan, node)
        if route != NONE:
            first, end, nearby = route, route + 1, False
    if nearby and not e.weights.at_ends:
        _scan_nearby(e)
    else:
        for route in range(first, end):
            _scan_route(e, route)
