"""Latest starts and tails, by which a place is priced in constant time (Savelsbergh 1992).

They only guide. Whether a plan holds is settled by its earliest starts.
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.state import Engine
from openshop.search.engine.timing import step_limit, touch
from openshop.search.rules import breaks, lags, windows
from openshop.search.state.containers import NONE, add, clear, drain, members, pop, push
from openshop.search.state.plan import NEVER, Node


@inlined
def _to_next(e: Engine, own: Node) -> float:
    """The least time from its start to that of the next node on its route."""
    time = own.duration + own.leg
    if e.rules.breaks.applies:
        time += breaks.length(e.rules.breaks.by_route[own.route][own.breaks : e.plan.nodes[own.next].breaks])
    return time


@inlined
def _slack(e: Engine, node: int) -> tuple[float, float]:
    nodes, own = e.plan.nodes, e.plan.nodes[node]
    latest, tail = own.deadline, own.duration
    if own.route != NONE:
        time = _to_next(e, own)
        latest, tail = min(latest, nodes[own.next].latest - time), time + nodes[own.next].tail
    if own.linked:
        if own.job_next != NONE:
            latest = min(latest, nodes[own.job_next].latest - own.duration)
            tail = max(tail, own.duration + nodes[own.job_next].tail)
        for arc in e.rules.lags.outgoing[node]:
            other = nodes[arc.other]
            if other.planned:
                lag = lags.between_starts(arc, own, other)
                latest, tail = min(latest, other.latest - lag), max(tail, lag + other.tail)
    if own.many_windows:
        latest = max(own.start, windows.last_start(e.rules.windows, node, own.duration, latest))
    return latest, tail if e.makespan_weight else 0.0


@inlined
def _is_timed(e: Engine, node: int) -> bool:
    return 0 <= node < e.plan.operations and e.plan.nodes[node].planned


@inlined
def _queue(e: Engine, node: int) -> None:
    if _is_timed(e, node):
        push(e.timing.queue, node, -e.plan.nodes[node].start)


@kernel
def update_slack(e: Engine, first: int) -> None:
    """Backwards from `first`, unless that is NONE, and from the touched nodes, which it then forgets."""
    if e.timing.needs_slack and not e.weights.hurried:
        for node in members(e.timing.touched):
            _queue(e, node)
        _propagate_back(e, first)
    clear(e.timing.touched)


@inlined
def _propagate_back(e: Engine, node: int) -> None:
    nodes, queue, noise, is_new = e.plan.nodes, e.timing.queue, e.rules.lags.noise, node != NONE
    for _ in range(step_limit(e)):
        if node == NONE:
            if not queue.size:
                return
            node = pop(queue)
            if nodes[node].route != NONE:
                add(e.since_accepted.routes, nodes[node].route)
        own = nodes[node]
        latest, tail = _slack(e, node)
        tolerance = noise * (own.start + tail)
        same = (
            abs(latest - own.latest) <= tolerance + noise * abs(latest) and abs(tail - own.tail) <= tolerance
        )
        if same and not is_new:
            node = NONE
            continue
        own.latest, own.tail, is_new = latest, tail, False
        if own.linked:
            _queue(e, own.job_previous)
            for arc in e.rules.lags.incoming[node]:
                _queue(e, arc.other)
        node = own.previous if 0 <= own.previous < e.plan.operations else NONE
        if node != NONE and queue.size and queue.entries[0].key < -nodes[node].start:
            _queue(e, node)
            node = NONE
    drain(queue)


@inlined
def _touch_if_held(e: Engine, node: int, lag: float, successor: Node) -> None:
    if _is_timed(e, node):
        own, tolerance = e.plan.nodes[node], 1e-9 * (successor.start + successor.tail)
        by_deadline = successor.latest < NEVER / 4 and own.latest >= successor.latest - lag - tolerance
        by_tail = e.makespan_weight > 0 and own.tail <= lag + successor.tail + tolerance
        if by_deadline or by_tail or own.many_windows:
            touch(e, node)


@kernel
def reset_slack(e: Engine) -> None:
    """On a cycle, nodes would hold each other's slack down. So all that touched ones hold starts afresh."""
    nodes, touched, done = e.plan.nodes, e.timing.touched, 0
    while done < touched.size:
        node = touched.items[done]
        done += 1
        if _is_timed(e, node):
            own = nodes[node]
            if own.route != NONE:
                _touch_if_held(e, own.previous, _to_next(e, nodes[own.previous]), own)
            if own.job_previous != NONE:
                _touch_if_held(e, own.job_previous, nodes[own.job_previous].duration, own)
            for arc in e.rules.lags.incoming[node]:
                _touch_if_held(e, arc.other, lags.between_starts(arc, nodes[arc.other], own), own)
            own.latest, own.tail = NEVER, 0.0
