"""Tabu search along the critical path, for shops: plans whose cost is the longest path through their waits.

An operation moves within its route, or within the turns at its job, to an end of its block of the path,
or from an end inwards (Zhang, Li, Guan and Rao 2007). Moves are priced as by Balas and Vazacopoulos 1998.
"""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import below
from openshop.search.engine.editing import join, join_turns
from openshop.search.engine.state import NEVER, NONE, Engine

_ROUTE, _TURNS, _GAP = range(3)  # what makes one operation wait for another
_TENURE = 4  # the fewest steps for which a move may not be undone
_FURTHEST = 12  # places that an operation moves


@kernel
def time_afresh(e: Engine) -> bool:
    """Starts, tails and the makespan, in linear time. False on a circle."""
    operations, order, count, planned = e.rules[0].operations, e.touched, 0, 0
    for node in range(operations):
        own, operation = e.nodes[node], e.operations[node]
        if own.planned:
            waits = (own.previous < operations) + (own.turn_previous != NONE)
            for k in range(operation.behind, operation.behind_end):
                waits += e.nodes[e.edges[k].node].planned
            e.stretch[node], order[count] = waits, node
            count, planned = count + (waits == 0), planned + 1
    done = 0
    while done < count:
        node, done = order[done], done + 1
        own, operation = e.nodes[node], e.operations[node]
        before = e.nodes[own.previous]
        own.start = max(_head_beside(e, node, _ROUTE), before.end + before.leg)
        own.end = own.start + operation.duration
        if own.next < operations:
            count = _release(e, own.next, count)
        if own.turn_next != NONE:
            count = _release(e, own.turn_next, count)
        for k in range(operation.ahead, operation.behind):
            if e.nodes[e.edges[k].node].planned:
                count = _release(e, e.edges[k].node, count)
    makespan = 0.0
    for k in range(count - 1, -1, -1):
        own = e.nodes[order[k]]
        after, way = e.nodes[own.next], e.operations[order[k]].duration + own.leg
        own.tail = max(_tail_beside(e, order[k], _ROUTE), way + after.tail)
        if own.next >= operations:
            after.start = after.end = own.end + own.leg
            makespan = max(makespan, after.start)
    e.totals[0].makespan = makespan
    return count == planned


@inlined
def _release(e: Engine, node: int, count: int) -> int:
    e.stretch[node] -= 1
    e.touched[count] = node
    return count + (e.stretch[node] == 0)


@inlined
def _head_beside(e: Engine, node: int, chain: int) -> float:
    """The earliest start, going by all but the node's place in this chain."""
    own, operation = e.nodes[node], e.operations[node]
    time = operation.opens
    if chain == _TURNS:
        time = max(time, e.nodes[own.previous].end + e.nodes[own.previous].leg)
    elif own.turn_previous != NONE:
        time = max(time, e.nodes[own.turn_previous].end)
    for k in range(operation.behind, operation.behind_end):
        time = max(time, e.nodes[e.edges[k].node].start + e.edges[k].gap)
    return time


@inlined
def _tail_beside(e: Engine, node: int, chain: int) -> float:
    own, operation = e.nodes[node], e.operations[node]
    tail = operation.duration
    if chain == _TURNS:
        tail += own.leg + e.nodes[own.next].tail
    elif own.turn_next != NONE:
        tail += e.nodes[own.turn_next].tail
    for k in range(operation.ahead, operation.behind):
        if e.nodes[e.edges[k].node].planned:
            tail = max(tail, e.edges[k].gap + e.nodes[e.edges[k].node].tail)
    return tail


@inlined
def _leg(e: Engine, chain: int, tail: int, head: int) -> float:
    if chain == _TURNS or not e.rules[0].typical_leg:
        return 0.0
    route = e.routes[e.nodes[tail].route]
    return route.factor * e.times[route.layer, e.nodes[tail].stop, e.nodes[head].stop]


@kernel
def _trace(e: Engine) -> int:
    """Writes one critical path to `path`, each node with what links it to the next. Returns its length."""
    operations, near = e.rules[0].operations, e.totals[0].makespan * 1e-12
    node, ties, count = NONE, 0, 0
    for end in range(operations + 1, len(e.nodes), 2):
        last = e.nodes[end].previous
        if last < operations and e.nodes[end].start >= e.totals[0].makespan - near:
            ties += 1
            node = last if not below(e, ties) else node
    link = _GAP
    while node != NONE:
        e.path[count].node, e.path[count].link = node, link
        own, operation = e.nodes[node], e.operations[node]
        count, node, ties, held = count + 1, NONE, 0, own.start - near
        if own.previous < operations and e.nodes[own.previous].end + e.nodes[own.previous].leg >= held:
            node, link, ties = own.previous, _ROUTE, 1
        if own.turn_previous != NONE and e.nodes[own.turn_previous].end >= held:
            ties += 1
            if not below(e, ties):
                node, link = own.turn_previous, _TURNS
        for k in range(operation.behind, operation.behind_end):
            if e.nodes[e.edges[k].node].start + e.edges[k].gap >= held:
                ties += 1
                if not below(e, ties):
                    node, link = e.edges[k].node, _GAP
    for k in range(count // 2):
        one, other = e.path[k], e.path[count - 1 - k]
        one.node, one.link, other.node, other.link = other.node, other.link, one.node, one.link
    return count


@inlined
def _may_lead_to(e: Engine, node: int, later: int) -> bool:
    one, other = e.nodes[node], e.nodes[later]
    return node == later or (one.planned != 0 and one.tail > other.tail and one.start < other.start)


@inlined
def _may_deadlock(e: Engine, chain: int, node: int, target: int, forward: bool) -> bool:
    own, operation = e.nodes[node], e.operations[node]
    if forward:
        beside = own.next if chain == _TURNS else own.turn_next
        found = 0 <= beside < e.rules[0].operations and _may_lead_to(e, beside, target)
        for k in range(operation.ahead, operation.behind):
            found |= _may_lead_to(e, e.edges[k].node, target)
    else:
        beside = own.previous if chain == _TURNS else own.turn_previous
        found = 0 <= beside < e.rules[0].operations and _may_lead_to(e, target, beside)
        for k in range(operation.behind, operation.behind_end):
            found |= _may_lead_to(e, target, e.edges[k].node)
    return found


@inlined
def _neighbours(e: Engine, chain: int, first: int, last: int) -> tuple[int, int]:
    one, other = e.nodes[first], e.nodes[last]
    return (one.previous, other.next) if chain == _ROUTE else (one.turn_previous, other.turn_next)


@inlined
def _after_move(e: Engine, source: int, target: int, place: int) -> int:
    """The node at this place of the path, once the one at `source` has gone to `target`."""
    return e.path[source if place == target else place + 1 if source < target else place - 1].node


@kernel
def _estimate(e: Engine, chain: int, source: int, target: int) -> float:
    """The longest path through the operations that change places."""
    low, high = min(source, target), max(source, target)
    before, after = _neighbours(e, chain, e.path[low].node, e.path[high].node)
    free = e.nodes[before].end if before != NONE else 0.0
    for place in range(low, high + 1):
        node = _after_move(e, source, target, place)
        e.path[place].start = max(_head_beside(e, node, chain), free + _leg(e, chain, before, node))
        before, free = node, e.path[place].start + e.operations[node].duration
    tail, longest = e.nodes[after].tail if after != NONE else 0.0, 0.0
    for place in range(high, low - 1, -1):
        node = _after_move(e, source, target, place)
        tail += e.operations[node].duration + _leg(e, chain, node, after)
        after, tail = node, max(tail, _tail_beside(e, node, chain))
        longest = max(longest, e.path[place].start + tail)
    return longest


@inlined
def _slot(e: Engine, first: int, then: int) -> int:
    """Where `tabu` says until which step `first` may not go before `then`."""
    return (first * 40503 + then * 7) & (len(e.tabu) - 1)


@inlined
def _is_tabu(e: Engine, source: int, target: int) -> bool:
    node, found = e.path[source].node, False
    for place in range(source + 1, target + 1):
        found |= e.tabu[_slot(e, e.path[place].node, node)] > e.cursor[0].steps
    for place in range(target, source):
        found |= e.tabu[_slot(e, node, e.path[place].node)] > e.cursor[0].steps
    return found


@kernel
def _move(e: Engine, chain: int, source: int, target: int) -> None:
    low, high, node = min(source, target), max(source, target), e.path[source].node
    until = e.cursor[0].steps + _TENURE + below(e, 6)
    for place in range(source + 1, target + 1):
        e.tabu[_slot(e, node, e.path[place].node)] = until
    for place in range(target, source):
        e.tabu[_slot(e, e.path[place].node, node)] = until
    before, after = _neighbours(e, chain, e.path[low].node, e.path[high].node)
    for place in range(low, high + 2):
        following = after if place > high else _after_move(e, source, target, place)
        if chain == _ROUTE:
            join(e, before, following)
        else:
            join_turns(e, e.operations[node].job, before, following)
        before = following


@kernel
def step(e: Engine, record: float) -> bool:
    """Makes the best move that is not tabu, or that promises to beat `record`. False where there is none."""
    count, first = _trace(e), 0
    best, least, ties = (NONE, NONE, NONE), NEVER, 0
    e.cursor[0].steps += 1
    while first < count - 1:
        chain, last = e.path[first].link, first + 1
        while e.path[last].link == chain != _GAP:
            last += 1
        for source in range(first, first if chain == _GAP else last + 1):
            at_end = not first < source < last
            target = max(first, source - _FURTHEST) if at_end else first
            while target <= min(last, source + _FURTHEST):
                # A swap of neighbours counts once.
                if -_FURTHEST <= target - source < -1 or target > source:
                    node, other = e.path[source].node, e.path[target].node
                    if not _may_deadlock(e, chain, node, other, source < target):
                        score = _estimate(e, chain, source, target)
                        if score >= record and _is_tabu(e, source, target):
                            score = NEVER / 2
                        ties = 1 if score < least else ties + (score == least)
                        if score <= least and not below(e, ties):
                            best, least = (chain + 0, source, target), score
                target = target + 1 if at_end or target == last else last
        first = last
    if best[0] == NONE:
        return False
    _move(e, best[0], best[1], best[2])
    return time_afresh(e)
