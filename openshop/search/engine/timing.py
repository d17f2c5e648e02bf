"""Earliest starts, which are best for every term of the cost. Only what a change reaches is timed again."""

from typing import Any

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import clear_queue, dequeue, enqueue, touch
from openshop.search.engine.state import NEVER, NONE, Engine


@inlined
def within_windows(e: Engine, operation: Any, time: float) -> float:
    """The first start from `time` on that windows and pins allow."""
    if time > operation.closes:
        return NEVER
    if operation.spans_end - operation.spans > 1:
        span = operation.spans
        while e.spans[span].closes < time:
            span += 1
        return max(time, e.spans[span].opens)
    return max(time, operation.opens)


@inlined
def after_breaks(e: Engine, free: float, leg: float, first: int, end: int) -> float:
    """When a machine is ready at its next stop, if it takes these breaks on the way."""
    ready = free + leg
    for k in range(first, end):
        pause = e.breaks[k]
        begins = max(free, pause.opens)
        if begins > pause.start_by:
            return NEVER
        free = begins + pause.duration
        ready = max(ready + pause.duration, free)
    return ready


@inlined
def home_at(e: Engine, route: Any, free: float, leg: float, first: int) -> float:
    """The finish, with those of the breaks from `first` on that fall due before it."""
    finish = free + leg
    for k in range(first, route.breaks_end):
        if finish > e.breaks[k].start_by:
            finish = after_breaks(e, free, leg, first, k + 1)
    return finish if finish <= route.until else NEVER


@inlined
def lateness(operation: Any, start: float) -> float:
    return max(0.0, start - operation.due)


@inlined
def set_start(e: Engine, node: int, start: float) -> None:
    own, operation, totals = e.nodes[node], e.operations[node], e.totals[0]
    late = lateness(operation, start)
    totals.lateness += late - lateness(operation, own.start)
    totals.max_lateness = max(totals.max_lateness, late)
    own.start, own.end = start, start + operation.duration


@inlined
def _earliest(e: Engine, node: int) -> tuple[float, int, bool]:
    """The node's start given its predecessors, the breaks before it, and whether it leapt ahead."""
    own, operation = e.nodes[node], e.operations[node]
    time, breaks = operation.opens, own.breaks
    if node >= e.rules[0].operations:
        if own.previous != NONE and own.previous < e.rules[0].operations:
            last = e.nodes[own.previous]
            time = home_at(e, e.routes[own.route], last.end, last.leg, last.breaks)
        return time, breaks, False
    if own.turn_previous != NONE:
        time = max(time, e.nodes[own.turn_previous].end)
    for k in range(operation.behind, operation.behind_end):
        other = e.nodes[e.edges[k].node].start
        # Going round a gap and back must not creep up by rounding.
        if other + e.edges[k].gap > time + e.rules[0].rounding * other:
            time = other + e.edges[k].gap
    if own.route == NONE:
        start = within_windows(e, operation, time)
        return start, breaks, start > time
    before = e.nodes[own.previous]
    breaks = max(breaks, before.breaks)
    time = max(time, after_breaks(e, before.end, before.leg, before.breaks, breaks))
    start = within_windows(e, operation, time)
    # A break moves in front of an operation that would overrun it, or, if eager, into a wait.
    while e.rules[0].has_breaks and breaks < e.routes[own.route].breaks_end and start < NEVER:
        rested = after_breaks(e, before.end, before.leg, before.breaks, breaks + 1)
        overruns = start + operation.duration > e.breaks[breaks].start_by
        if not (overruns or (e.cursor[0].eager and rested <= start)):
            break
        breaks, start = breaks + 1, within_windows(e, operation, max(start, rested))
    return start, breaks, start > time


@inlined
def _binds(e: Engine, time: float, node: int) -> bool:
    """Whether a predecessor that allows `time` may be what holds the node."""
    rules = e.rules[0]
    return rules.has_jumps != 0 or time >= e.nodes[node].start * (1 - 4 * rules.rounding)


@kernel
def propagate(e: Engine, newcomer: int, allowance: float) -> bool:
    """Times the queued nodes and all that they move. False where no timing exists.

    Only `newcomer` has new edges, so a circle of positive length shows as its rising twice. Also gives up
    once the weighted lateness has risen by more than `allowance`. Old values go to `saved`, for an undo.
    """
    rules, cursor, totals = e.rules[0], e.cursor[0], e.totals[0]
    give_up = rules.lateness * totals.lateness + rules.max_lateness * totals.max_lateness + allowance
    risen = False
    for _ in range(1000 + 50 * len(e.nodes)):  # a moved break can close a circle elsewhere
        if not cursor.heap:
            return True
        node = dequeue(e)
        own, operation = e.nodes[node], e.operations[node]
        start, breaks, leapt = _earliest(e, node)
        if start >= NEVER:
            break
        if abs(start - own.start) <= rules.rounding * start and breaks == own.breaks:
            continue
        if node == newcomer and start > own.start:
            if risen:
                break
            risen = True
        risen = risen and not leapt and breaks == own.breaks

        if not e.marks[node].saved:
            e.marks[node].saved = 1
            entry = e.saved[cursor.saved]
            entry.node, entry.start, entry.breaks = node, own.start, own.breaks
            cursor.saved += 1
        reach = max(start, own.start)
        own.breaks = breaks
        set_start(e, node, start)
        if node >= rules.operations:
            if own.previous < rules.operations:
                totals.makespan = max(totals.makespan, start)
            continue
        if rules.lateness * totals.lateness + rules.max_lateness * totals.max_lateness > give_up:
            break

        if own.route != NONE and _binds(e, reach + operation.duration + own.leg, own.next):
            enqueue(e, own.next, e.nodes[own.next].start)
        if own.turn_next != NONE and _binds(e, reach + operation.duration, own.turn_next):
            enqueue(e, own.turn_next, e.nodes[own.turn_next].start)
        for k in range(operation.ahead, operation.behind):
            other = e.edges[k].node
            if e.nodes[other].planned and _binds(e, reach * (1 + rules.rounding) + e.edges[k].gap, other):
                enqueue(e, other, e.nodes[other].start)
    clear_queue(e)
    return False


@inlined
def forget_saved(e: Engine, undo: bool) -> None:
    for k in range(e.cursor[0].saved):
        entry = e.saved[k]
        e.marks[entry.node].saved = 0
        if undo:
            own = e.nodes[entry.node]
            own.start, own.breaks = entry.start, entry.breaks
            own.end = entry.start + e.operations[entry.node].duration
    e.cursor[0].saved = 0


@kernel
def release_touched(e: Engine) -> None:
    """Queues the touched nodes, after edges were taken away.

    Nodes on a circle would hold each other up, so there all that the touched ones hold starts afresh.
    """
    rules, done = e.rules[0], 0
    while done < e.cursor[0].touched:
        node = e.touched[done]
        own, operation = e.nodes[node], e.operations[node]
        done += 1
        if not own.planned:
            continue
        enqueue(e, node, own.start)
        if rules.has_cycles and node < rules.operations:
            if own.route != NONE and _binds(e, own.end + own.leg, own.next):
                touch(e, own.next)
            if own.turn_next != NONE and _binds(e, own.end, own.turn_next):
                touch(e, own.turn_next)
            for k in range(operation.ahead, operation.behind):
                if _binds(e, own.start * (1 + rules.rounding) + e.edges[k].gap, e.edges[k].node):
                    touch(e, e.edges[k].node)
            set_start(e, node, operation.opens)
