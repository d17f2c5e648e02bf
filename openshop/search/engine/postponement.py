"""How late every step of a plan can start at no cost, if all routes are postponed together."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.state import Engine
from openshop.search.rules.postponing import last_start
from openshop.search.state.containers import NONE
from openshop.search.state.plan import NEVER, end_of
from openshop.search.state.records import Table

_SWEEPS = 200


@inlined
def _last_finish(e: Engine, route: int) -> float:
    """The latest that costs no more, and breaks no rule."""
    end, contract = e.plan.nodes[end_of(e.plan, route)], e.rules.wages.contracts[route]
    last = end.deadline / e.rules.windows.leniency
    if e.makespan_weight:
        last = min(last, e.plan.totals.makespan)
    if contract.per_overtime:
        last = min(last, contract.overtime_from)
    return end.start if contract.counts_duration else max(end.start, last)


@kernel
def postpone(e: Engine, latest_first: Table[int], keeps_finishes: bool) -> bool:
    """Fills the rule's `starts`, by sweeps over the routed operations. False where they do not settle.

    Where routes keep their finishes, a step of the previous plan keeps its start too, unless time is paid.
    """
    plan, postponing = e.plan, e.rules.wages.postponing
    for route in range(len(plan.routes)):
        end = end_of(plan, route)
        postponing.starts[end] = plan.nodes[end].start if keeps_finishes else _last_finish(e, route)
    for node in range(plan.operations):
        own = plan.nodes[node]
        postponing.starts[node] = NEVER / 2
        if keeps_finishes and own.route != NONE and e.rules.stability.earlier_start[node] >= 0:  # noqa: SIM102
            if not e.rules.wages.contracts[own.route].counts_duration:
                postponing.starts[node] = own.start
    for _ in range(_SWEEPS):
        settled = True
        for node in latest_first:
            start = last_start(postponing, plan, node, NONE)
            if start < postponing.starts[node] * (1 - e.rules.lags.noise):
                postponing.starts[node], settled = start, False
        if settled:
            return True
    return False
