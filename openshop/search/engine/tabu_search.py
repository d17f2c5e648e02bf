"""Tabu search on the critical path, for shops: plans whose cost is the longest path, and no more.

An operation moves within its route or its job, to an end of its block of the path, or from an end inwards:
the neighbourhood N7 (Zhang, Li, Guan and Rao 2007), with the estimates of Balas and Vazacopoulos 1998.
It may also move to another machine that can do it (Mastrolilli and Gambardella 2000).
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.editing import join, join_at_job, link, revise, unlink
from openshop.search.engine.state import Engine
from openshop.search.parameters import FURTHEST_SHIFT, TENURE, TENURE_SPREAD
from openshop.search.rules import lags, staffing
from openshop.search.state.containers import NONE, below
from openshop.search.state.plan import NEVER, drive_between, end_of, setup_between, start_of

_ROUTE, _JOB, _LAG = range(3)  # the kinds of arc by which one operation waits for another


@inlined
def _head_beside(e: Engine, node: int, chain: int) -> float:
    """The earliest start, going by all but the node's place in this chain."""
    nodes, own = e.plan.nodes, e.plan.nodes[node]
    time = own.release
    if chain == _JOB:
        time = max(time, nodes[own.previous].end + nodes[own.previous].leg)
    elif own.job_previous != NONE:
        time = max(time, nodes[own.job_previous].end)
    for arc in e.rules.lags.incoming[node]:
        time = max(time, nodes[arc.other].start + lags.between_starts(arc, nodes[arc.other], own))
    return time


@inlined
def _tail_beside(e: Engine, node: int, chain: int, duration: float) -> float:
    nodes, own = e.plan.nodes, e.plan.nodes[node]
    tail = duration
    if chain == _JOB:
        tail += own.leg + nodes[own.next].tail
    elif own.job_next != NONE:
        tail += nodes[own.job_next].tail
    for arc in e.rules.lags.outgoing[node]:
        if nodes[arc.other].planned:
            tail = max(tail, arc.lag + (duration if arc.from_end else 0.0) + nodes[arc.other].tail)
    return tail


@inlined
def _release(e: Engine, node: int, count: int) -> int:
    e.tabu.waiting_for[node] -= 1
    e.tabu.order[count] = node
    return count + (e.tabu.waiting_for[node] == 0)


@kernel
def time_afresh(e: Engine) -> bool:
    """Starts, tails and the makespan, by a topological sort. False on a cycle."""
    nodes, operations, order = e.plan.nodes, e.plan.operations, e.tabu.order
    count = planned = done = 0
    for node in range(operations):
        own = nodes[node]
        if own.planned:
            waits = (own.previous < operations) + (own.job_previous != NONE)
            for arc in e.rules.lags.incoming[node]:
                waits += nodes[arc.other].planned
            e.tabu.waiting_for[node], order[count] = waits, node
            count, planned = count + (waits == 0), planned + 1
    while done < count:
        node, done = order[done], done + 1
        own = nodes[node]
        own.start = max(_head_beside(e, node, _ROUTE), nodes[own.previous].end + nodes[own.previous].leg)
        own.end = own.start + own.duration
        if own.next < operations:
            count = _release(e, own.next, count)
        if own.job_next != NONE:
            count = _release(e, own.job_next, count)
        for arc in e.rules.lags.outgoing[node]:
            if nodes[arc.other].planned:
                count = _release(e, arc.other, count)
    for position in range(count - 1, -1, -1):
        own = nodes[order[position]]
        own.tail = max(
            _tail_beside(e, order[position], _ROUTE, own.duration),
            own.duration + own.leg + nodes[own.next].tail,
        )
    makespan = 0.0
    for route in range(len(e.plan.routes)):
        end = nodes[end_of(e.plan, route)]
        end.start = end.end = nodes[end.previous].end + nodes[end.previous].leg
        if end.previous < operations:
            makespan = max(makespan, end.start)
    e.plan.totals.makespan = makespan
    return count == planned


@inlined
def _leg(e: Engine, route: int, tail: int, head: int) -> float:
    """0 within a job, whose route is NONE."""
    if route == NONE or not e.neighbourhood.typical_leg:
        return 0.0
    one, other = e.plan.nodes[tail], e.plan.nodes[head]
    return drive_between(e.plan, e.plan.duties[route], one, other) + setup_between(one, other)


@inlined
def _trace(e: Engine) -> int:
    """Writes one critical path, each node with the kind of arc to the next. Returns its length."""
    nodes, operations, path = e.plan.nodes, e.plan.operations, e.tabu.path
    makespan, node, ties, count, kind = e.plan.totals.makespan, NONE, 0, 0, _LAG
    for route in range(len(e.plan.routes)):
        end = nodes[end_of(e.plan, route)]
        if end.previous < operations and end.start >= makespan * (1 - 1e-12):
            ties += 1
            node = end.previous if not below(e.random, ties) else node
    while node != NONE:
        path[count].node, path[count].arc = node, kind
        own, arcs = nodes[node], e.rules.lags.incoming[node]
        count, node, ties, held = count + 1, NONE, 0, own.start - makespan * 1e-12
        if own.previous < operations and nodes[own.previous].end + nodes[own.previous].leg >= held:
            node, kind, ties = own.previous, _ROUTE, 1
        if own.job_previous != NONE and nodes[own.job_previous].end >= held:
            ties += 1
            if not below(e.random, ties):
                node, kind = own.job_previous, _JOB
        for arc in arcs:
            if nodes[arc.other].start + lags.between_starts(arc, nodes[arc.other], own) >= held:
                ties += 1
                if not below(e.random, ties):
                    node, kind = arc.other, _LAG
    for position in range(count // 2):
        one, other = path[position], path[count - 1 - position]
        one.node, one.arc, other.node, other.arc = other.node, other.arc, one.node, one.arc
    return count


@inlined
def _may_lead_to(e: Engine, node: int, later: int) -> bool:
    """False only where there is surely no path from the one to the other."""
    if not (0 <= node < e.plan.operations and 0 <= later < e.plan.operations):
        return False
    one, other = e.plan.nodes[node], e.plan.nodes[later]
    return node == later or (one.planned and one.tail > other.tail and one.start < other.start)


@inlined
def _may_cycle_behind(e: Engine, chain: int, node: int, target: int) -> bool:
    own = e.plan.nodes[node]
    found = _may_lead_to(e, own.next if chain == _JOB else own.job_next, target)
    for arc in e.rules.lags.outgoing[node]:
        found |= _may_lead_to(e, arc.other, target)
    return found


@inlined
def _may_cycle_before(e: Engine, chain: int, node: int, target: int) -> bool:
    own = e.plan.nodes[node]
    found = _may_lead_to(e, target, own.previous if chain == _JOB else own.job_previous)
    for arc in e.rules.lags.incoming[node]:
        found |= _may_lead_to(e, target, arc.other)
    return found


@inlined
def _around(e: Engine, chain: int, first: int, last: int) -> tuple[int, int]:
    one, other = e.plan.nodes[first], e.plan.nodes[last]
    return (one.previous, other.next) if chain == _ROUTE else (one.job_previous, other.job_next)


@inlined
def _after_shift(e: Engine, source: int, target: int, position: int) -> int:
    """The node at this position of the path, once the one at `source` has gone to `target`."""
    if position == target:
        return e.tabu.path[source].node
    return e.tabu.path[position + 1 if source < target else position - 1].node


@inlined
def _estimate_shift(e: Engine, chain: int, source: int, target: int) -> float:
    """The longest path through the operations that change places."""
    nodes, path, low, high = e.plan.nodes, e.tabu.path, min(source, target), max(source, target)
    route = nodes[path[low].node].route if chain == _ROUTE else NONE
    before, after = _around(e, chain, path[low].node, path[high].node)
    free = nodes[before].end if before != NONE else 0.0
    for position in range(low, high + 1):
        node = _after_shift(e, source, target, position)
        path[position].start = max(_head_beside(e, node, chain), free + _leg(e, route, before, node))
        before, free = node, path[position].start + nodes[node].duration
    tail, longest = nodes[after].tail if after != NONE else 0.0, 0.0
    for position in range(high, low - 1, -1):
        node = _after_shift(e, source, target, position)
        tail += nodes[node].duration + _leg(e, route, node, after)
        after, tail = node, max(tail, _tail_beside(e, node, chain, nodes[node].duration))
        longest = max(longest, path[position].start + tail)
    return longest


@inlined
def _slot(e: Engine, first: int, then: int) -> int:
    """Of the move that puts `first` before `then`, or on the route whose start `then` is."""
    return (first * 40503 + then * 7) & (len(e.tabu.tabu_until) - 1)


@inlined
def _is_tabu(e: Engine, first: int, then: int) -> bool:
    return e.tabu.tabu_until[_slot(e, first, then)] > e.tabu.step


@inlined
def _shift_is_tabu(e: Engine, source: int, target: int) -> bool:
    path, found = e.tabu.path, False
    for position in range(source + 1, target + 1):
        found |= _is_tabu(e, path[position].node, path[source].node)
    for position in range(target, source):
        found |= _is_tabu(e, path[source].node, path[position].node)
    return found


@inlined
def _consider(e: Engine, score: float, is_tabu: bool, chain: int, source: int, target: int) -> None:
    """A move that is tabu still counts if it promises a new best, and else only as a last resort."""
    move = e.tabu.move
    if is_tabu and score >= e.spare_plan.totals.makespan:
        score = NEVER / 2
    move.ties = 1 if score < move.score else move.ties + (score == move.score)
    if score <= move.score and not below(e.random, move.ties):
        move.score, move.chain, move.source, move.target = score, chain, source, target


@kernel
def _consider_shifts(e: Engine, first: int, last: int) -> None:
    """Within one block of the path."""
    path, chain = e.tabu.path, e.tabu.path[first].arc
    for source in range(first, last + 1):
        at_end = source in (first, last)
        target = max(first, source - FURTHEST_SHIFT) if at_end else first
        while target <= min(last, source + FURTHEST_SHIFT):
            node, other = path[source].node, path[target].node
            if target > source:
                is_safe = not _may_cycle_behind(e, chain, node, other)
            else:  # a swap of neighbours counts once
                is_safe = -FURTHEST_SHIFT <= target - source < -1 and not _may_cycle_before(
                    e, chain, node, other
                )
            if is_safe:
                score = _estimate_shift(e, chain, source, target)
                _consider(e, score, _shift_is_tabu(e, source, target), chain, source, target)
            target = target + 1 if at_end or target == last else last


@kernel
def _consider_reassignments(e: Engine, source: int) -> None:
    """The move's target is then the node that it would follow."""
    plan, node = e.plan, e.tabu.path[source].node
    nodes, head = plan.nodes, _head_beside(e, node, _ROUTE)
    for route in range(len(plan.routes)):
        duration = staffing.duration_on(e.rules.staffing, plan, node, route)
        if duration >= NEVER or route == nodes[node].route:
            continue
        tail, after = _tail_beside(e, node, _ROUTE, duration), start_of(plan, route)
        best, least = NONE, NEVER
        while after != end_of(plan, route) and not _may_cycle_behind(e, _ROUTE, node, after):
            following = nodes[after].next
            start = max(head, nodes[after].end + _leg(e, route, after, node))
            score = start + max(tail, duration + _leg(e, route, node, following) + nodes[following].tail)
            if score < least and not _may_cycle_before(e, _ROUTE, node, following):
                best, least = after, score
            after = following
        if best != NONE:
            _consider(e, least, _is_tabu(e, node, start_of(plan, route)), _LAG, source, best)


@inlined
def _shift(e: Engine, chain: int, source: int, target: int, until: int) -> None:
    path, node = e.tabu.path, e.tabu.path[source].node
    low, high = min(source, target), max(source, target)
    for position in range(source + 1, target + 1):
        e.tabu.tabu_until[_slot(e, node, path[position].node)] = until
    for position in range(target, source):
        e.tabu.tabu_until[_slot(e, path[position].node, node)] = until
    before, after = _around(e, chain, path[low].node, path[high].node)
    revise(e.plan, e.plan.nodes[node].route)
    for position in range(low, high + 2):
        following = after if position > high else _after_shift(e, source, target, position)
        if chain == _ROUTE:
            join(e.plan, before, following)
        else:
            join_at_job(e.plan, e.requests.job_of[node], before, following)
        before = following


@inlined
def _reassign(e: Engine, node: int, after: int, until: int) -> None:
    own = e.plan.nodes[node]
    e.tabu.tabu_until[_slot(e, node, start_of(e.plan, own.route))] = until
    job_previous = own.job_previous
    unlink(e, node)
    link(e, node, after, job_previous, 0)


@kernel
def tabu_step(e: Engine) -> bool:
    """Makes the best move. It keeps starts, tails and the makespan, but no other total. False if stuck."""
    path, move, count, first = e.tabu.path, e.tabu.move, _trace(e), 0
    e.tabu.step += 1
    move.score, move.ties = NEVER, 0
    while first < count - 1:
        last = first + 1
        while path[last].arc == path[first].arc != _LAG:
            last += 1
        if path[first].arc != _LAG:
            _consider_shifts(e, first, last)
        first = last
    if e.tabu.reassigns:
        for source in range(count):
            _consider_reassignments(e, source)
    if move.score >= NEVER:
        return False
    until = e.tabu.step + TENURE + below(e.random, TENURE_SPREAD + (count if e.tabu.reassigns else 0))
    if move.chain == _LAG:
        _reassign(e, path[move.source].node, move.target, until)
    else:
        _shift(e, move.chain, move.source, move.target, until)
    return time_afresh(e)
