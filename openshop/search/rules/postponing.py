"""How late a step can start at no cost. Paid time, and a route's departure, depend on it."""

from openshop.kernels import inlined
from openshop.search.rules import breaks, lags, windows
from openshop.search.rules.breaks import Breaks
from openshop.search.rules.lags import Lags
from openshop.search.rules.lateness import Lateness
from openshop.search.rules.windows import Windows
from openshop.search.state.containers import NONE
from openshop.search.state.plan import PlanState
from openshop.search.state.records import Record, Table


class Postponing(Record):
    windows: Windows
    breaks: Breaks
    lags: Lags
    lateness: Lateness
    starts: Table[float]  # scratch, by node: how late it starts once it is postponed


@inlined
def _start_of(postponing: Postponing, plan: PlanState, node: int, only_route: int) -> float:
    own = plan.nodes[node]
    return postponing.starts[node] if only_route in (NONE, own.route) else own.start


@inlined
def own_limit(postponing: Postponing, plan: PlanState, node: int, limit: float, only_route: int) -> float:
    """The last start up to `limit` that is no later for its `due`, and keeps its windows and its lags.

    Where `only_route` is not NONE, the steps of all other routes stay where they are.
    """
    own = plan.nodes[node]
    if postponing.lateness.applies:
        limit = min(limit, postponing.lateness.due[node])
    if own.linked:
        if own.job_next != NONE:
            limit = min(limit, _start_of(postponing, plan, own.job_next, only_route) - own.duration)
        for arc in postponing.lags.outgoing[node]:
            other = plan.nodes[arc.other]
            if other.planned:
                start = _start_of(postponing, plan, arc.other, only_route)
                limit = min(limit, start - lags.between_starts(arc, own, other))
    return max(own.start, windows.last_exact_start(postponing.windows, node, own.duration, limit))


@inlined
def last_start(postponing: Postponing, plan: PlanState, node: int, only_route: int) -> float:
    """The same, and in time for the postponed start of the next node on its route."""
    own, leniency = plan.nodes[node], postponing.windows.leniency
    pauses, behind = postponing.breaks.by_route[own.route], plan.nodes[own.next]
    ready = postponing.starts[own.next]
    if own.next >= plan.operations and behind.breaks < len(pauses):  # no further break may fall due
        ready = min(ready, pauses[behind.breaks].start_by / leniency)
    free = breaks.last_free(pauses[own.breaks : behind.breaks], ready, own.leg, leniency)
    return own_limit(postponing, plan, node, free - own.duration, only_route)
