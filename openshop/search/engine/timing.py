"""Earliest starts, by label correcting. Only what a change reaches is timed again."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.journal import mark_stale
from openshop.search.engine.state import Engine
from openshop.search.rules import breaks, hooks, lags, lateness, windows
from openshop.search.state.containers import NONE, add, drain, pop, push
from openshop.search.state.plan import NEVER, Node


@inlined
def touch(e: Engine, node: int) -> None:
    if node != NONE:
        add(e.timing.touched, node)


@inlined
def set_start(e: Engine, node: int, start: float) -> None:
    if node < e.plan.operations:
        hooks.book_start(e.rules, e.plan, node, start)
    own = e.plan.nodes[node]
    own.start, own.end = start, start + own.duration


@inlined
def step_limit(e: Engine) -> int:
    """A propagation that takes longer is going round a cycle of positive length."""
    return 1000 + 50 * len(e.plan.nodes)


@inlined
def _within_windows(e: Engine, node: int, time: float) -> float:
    own = e.plan.nodes[node]
    if own.many_windows:
        return windows.first_start(e.rules.windows, node, own.duration, time)
    return time if time <= own.deadline else NEVER


@inlined
def _finish(e: Engine, own: Node) -> tuple[float, int]:
    """Of a route, with the number of its breaks."""
    last = e.plan.nodes[own.previous]
    if own.previous >= e.plan.operations:
        return last.end, 0
    finish, due = breaks.finish_after(e.rules.breaks.by_route[own.route][last.breaks :], last.end, last.leg)
    return finish if finish <= own.deadline + e.timing.overrun else NEVER, last.breaks + due


@inlined
def _around_breaks(e: Engine, node: int, time: float) -> tuple[float, int]:
    """A break moves in front of a step that would end too late for it, or that has a wait to use."""
    own = e.plan.nodes[node]
    before, pauses = e.plan.nodes[own.previous], e.rules.breaks.by_route[own.route]
    taken = max(own.breaks, before.breaks)
    start = _within_windows(
        e, node, max(time, breaks.ready_after(pauses[before.breaks : taken], before.end, before.leg))
    )
    while taken < len(pauses) and start < NEVER:
        pause = pauses[taken]
        rested = breaks.ready_after(pauses[before.breaks : taken + 1], before.end, before.leg)
        uses_a_wait = e.timing.eagerness >= 0 and rested <= start + e.timing.eagerness * pause.duration
        if not (uses_a_wait or start + own.duration > pause.start_by):
            break
        taken, start = taken + 1, _within_windows(e, node, max(start, rested))
    return start, taken


@inlined
def _earliest(e: Engine, node: int) -> tuple[float, int]:
    """The node's start, given its predecessors, and the number of breaks before it."""
    own = e.plan.nodes[node]
    if node >= e.plan.operations:
        return _finish(e, own)
    time = lags.earliest(e.rules.lags, e.plan, node, own.release) if own.linked else own.release
    if own.route != NONE:
        if e.rules.breaks.applies:
            return _around_breaks(e, node, time)
        before = e.plan.nodes[own.previous]
        time = max(time, before.end + before.leg)
    return _within_windows(e, node, time), 0


@inlined
def _may_hold(e: Engine, time: float, node: int) -> bool:
    """Whether a predecessor that allows `time` may be what decides the node's start."""
    own = e.plan.nodes[node]
    return own.many_windows or time >= own.start * (1 - 4 * e.rules.lags.noise)


@inlined
def _queue_linked(e: Engine, node: int, start: float) -> None:
    """Queues what waits for the node, given the later of its old and its new start."""
    nodes, own = e.plan.nodes, e.plan.nodes[node]
    if own.job_next != NONE and _may_hold(e, start + own.duration, own.job_next):
        push(e.timing.queue, own.job_next, nodes[own.job_next].start)
    for arc in e.rules.lags.outgoing[node]:
        other = nodes[arc.other]
        allowed = start * (1 + e.rules.lags.noise) + lags.between_starts(arc, own, other)
        if other.planned and _may_hold(e, allowed, arc.other):
            push(e.timing.queue, arc.other, other.start)
    if e.rules.wages.applies:
        mark_predecessors_stale(e, node)


@kernel
def mark_predecessors_stale(e: Engine, node: int) -> None:
    """A step's start decides how far those that it waits for can be postponed, and so their paid time."""
    nodes = e.plan.nodes
    if nodes[node].job_previous != NONE:
        mark_stale(e, nodes[nodes[node].job_previous].route)
    for arc in e.rules.lags.incoming[node]:
        if nodes[arc.other].route != NONE:
            mark_stale(e, nodes[arc.other].route)


@kernel
def propagate(e: Engine, newcomer: int, allowance: float) -> bool:
    """Times the queued nodes, or else `newcomer`, and all that they move. False where no timing exists.

    With a newcomer this is a trial, and old starts are saved. Only it has new arcs, so a cycle of positive
    length shows as its rising twice. Also gives up once the lateness has cost more than `allowance`.
    """
    plan, queue, noise = e.plan, e.timing.queue, e.rules.lags.noise
    give_up = lateness.cost(e.rules.lateness, plan.totals) + allowance
    node, is_new, has_risen, stale_route = newcomer, newcomer != NONE, False, NONE
    for _ in range(step_limit(e)):
        if node == NONE:
            if not queue.size:
                return True
            node = pop(queue)
        own = plan.nodes[node]
        start, taken = _earliest(e, node)
        if start >= NEVER:
            break
        if abs(start - own.start) <= noise * start and taken == own.breaks and not is_new:
            node = NONE
            continue

        if node == newcomer and start > own.start:
            if has_risen:
                break
            has_risen = True
        if own.many_windows or taken != own.breaks:  # a leap may be followed by a rise that is no cycle
            has_risen = False
        if newcomer != NONE and add(e.undo.nodes, node):
            e.undo.starts[node], e.undo.breaks[node] = own.start, own.breaks
        if own.route not in (stale_route, NONE):
            stale_route = own.route
            mark_stale(e, stale_route)
        if taken != own.breaks:
            own.breaks = taken
            touch(e, node)
            touch(e, own.previous)
        later = max(start, own.start)
        set_start(e, node, start)
        if e.rules.lateness.applies and lateness.cost(e.rules.lateness, plan.totals) > give_up:
            break

        if own.linked:
            _queue_linked(e, node, later)
        node = own.next
        if node != NONE and queue.size and queue.entries[0].key < plan.nodes[node].start:
            if is_new or e.rules.breaks.applies or _may_hold(e, later + own.duration + own.leg, node):
                push(queue, node, plan.nodes[node].start)
            node = NONE
        is_new = False
    drain(queue)
    return False


@kernel
def queue_touched(e: Engine) -> None:
    """After arcs were taken away.

    Nodes on a cycle would hold each other up, so where there are cycles, all that they hold starts afresh.
    """
    plan, touched, done = e.plan, e.timing.touched, 0
    while done < touched.size:
        node = touched.items[done]
        own = plan.nodes[node]
        done += 1
        if not own.planned or (node >= plan.operations and own.previous == NONE):
            continue
        push(e.timing.queue, node, own.start)
        if e.rules.lags.cyclic and node < plan.operations:
            _touch_held(e, node)
            if own.route != NONE:
                mark_stale(e, own.route)
            if own.linked and e.rules.wages.applies:
                mark_predecessors_stale(e, node)
            set_start(e, node, own.release)


@inlined
def _touch_held(e: Engine, node: int) -> None:
    nodes, own = e.plan.nodes, e.plan.nodes[node]
    if own.route != NONE and (
        nodes[own.next].breaks != own.breaks or _may_hold(e, own.end + own.leg, own.next)
    ):
        touch(e, own.next)
    if own.job_next != NONE and _may_hold(e, own.end, own.job_next):
        touch(e, own.job_next)
    for arc in e.rules.lags.outgoing[node]:
        allowed = own.start * (1 + e.rules.lags.noise) + lags.between_starts(arc, own, nodes[arc.other])
        if _may_hold(e, allowed, arc.other):
            touch(e, arc.other)
