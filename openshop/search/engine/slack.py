"""Latest starts and tails, with which an insertion is priced in constant time.

They only guide: whether a plan holds is settled by its earliest starts.
"""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import clear_queue, dequeue, enqueue
from openshop.search.engine.state import NEVER, NONE, Engine


@inlined
def _slack(e: Engine, node: int) -> tuple[float, float]:
    own, operation = e.nodes[node], e.operations[node]
    latest, tail = operation.closes, operation.duration
    if own.route != NONE:
        after, way = e.nodes[own.next], operation.duration + own.leg
        for k in range(own.breaks, after.breaks):
            way += e.breaks[k].duration
        latest, tail = min(latest, after.latest - way), way + after.tail
    if own.turn_next != NONE:
        after = e.nodes[own.turn_next]
        latest, tail = (
            min(latest, after.latest - operation.duration),
            max(tail, operation.duration + after.tail),
        )
    for k in range(operation.ahead, operation.behind):
        after, gap = e.nodes[e.edges[k].node], e.edges[k].gap
        if after.planned:
            latest, tail = min(latest, after.latest - gap), max(tail, gap + after.tail)
    if operation.spans_end - operation.spans > 1:
        span = operation.spans_end - 1
        while span > operation.spans and e.spans[span].opens > latest:
            span -= 1
        latest = min(latest, e.spans[span].closes)
    return latest, tail if e.rules[0].makespan else 0.0


@inlined
def _wake(e: Engine, node: int) -> None:
    if 0 <= node < e.rules[0].operations and e.nodes[node].planned:
        enqueue(e, node, -e.nodes[node].start)


@kernel
def update_slack(e: Engine, afresh: bool) -> None:
    """From the touched nodes backwards, or `afresh` for all."""
    rules = e.rules[0]
    if e.cursor[0].hurried or not (rules.has_deadlines or rules.makespan):
        return
    for k in range(rules.operations if afresh else e.cursor[0].touched):
        if afresh:
            e.nodes[k].latest, e.nodes[k].tail = NEVER, 0.0
        _wake(e, k if afresh else e.touched[k])
    for _ in range(1000 + 50 * len(e.nodes)):
        if not e.cursor[0].heap:
            break
        node = dequeue(e)
        own, operation = e.nodes[node], e.operations[node]
        latest, tail = _slack(e, node)
        noise = rules.rounding * (own.start + tail)
        if abs(latest - own.latest) > noise + rules.rounding * abs(latest) or abs(tail - own.tail) > noise:
            own.latest, own.tail = latest, tail
            _wake(e, own.previous)
            _wake(e, own.turn_previous)
            for k in range(operation.behind, operation.behind_end):
                _wake(e, e.edges[k].node)
    clear_queue(e)
