"""First plans: one that is given, and the greedy insertion of what is left out."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.annealing import draw_weights
from openshop.search.engine.editing import admit_request, book_admission, drop_request, link, retime
from openshop.search.engine.journal import is_planned, mark_everything
from openshop.search.engine.recreate import drop_orphans, insert_request
from openshop.search.engine.reorder import try_behind
from openshop.search.engine.ruin import move_depot
from openshop.search.engine.slack import reset_slack, update_slack
from openshop.search.engine.state import Engine, GivenStep
from openshop.search.engine.timing import set_start, touch
from openshop.search.rules import hooks
from openshop.search.state.containers import NONE, add, clear, contains
from openshop.search.state.plan import NEVER, end_of
from openshop.search.state.records import Table


@inlined
def be_careful(e: Engine, ceiling: float) -> None:
    draw_weights(e, ceiling)
    weights = e.weights
    weights.activation, weights.penalty_scale, weights.blink = 1.0, 1.0, 0.0
    weights.nearby, weights.thorough = False, True
    hooks.relax(e.rules, 1.0)
    e.timing.overrun = 0.0
    e.timing.eagerness, e.annealing.cutoff = 0.0, NEVER
    clear(e.pending.refused)


@inlined
def _last_on(e: Engine, route: int) -> int:
    return e.plan.nodes[end_of(e.plan, route)].previous


@kernel
def renew_slack(e: Engine) -> None:
    for node in range(e.plan.operations):
        touch(e, node)
    reset_slack(e)
    update_slack(e, NONE)


@inlined
def _link_all(e: Engine, steps: Table[GivenStep]) -> bool:
    """A route may hold though its first steps alone do not, so all are linked before any is timed."""
    plan = e.plan
    for step in steps:
        node, request = step.node, e.requests.request_of[step.node]
        if not is_planned(e, plan, request):
            book_admission(e, request)
            for other in e.requests.operations[request]:
                plan.nodes[other].planned = True
                set_start(e, other, plan.nodes[other].release)
                touch(e, other)
        fits = hooks.may_take(e.rules, plan, node, step.route)
        if not fits or hooks.assignment_price(e.rules, plan, node, step.route) >= NEVER:
            return False
        job_previous = plan.first_at_job[e.requests.job_of[node]]
        while job_previous != NONE and plan.nodes[job_previous].job_next != NONE:
            job_previous = plan.nodes[job_previous].job_next
        link(e, node, _last_on(e, step.route), job_previous, step.breaks)
        plan.nodes[node].release = max(plan.nodes[node].release, step.release)
        set_start(e, node, max(step.start, 0.0))  # the propagation then meets the steps in order of time
        touch(e, end_of(plan, step.route))
    return retime(e)


@inlined
def _link_what_fits(e: Engine, steps: Table[GivenStep]) -> bool:
    for step in steps:
        node, request = step.node, e.requests.request_of[step.node]
        if contains(e.pending.refused, request):
            continue
        if is_planned(e, e.plan, request) or admit_request(e, request):
            after = _last_on(e, step.route)
            try_behind(e, node, after, e.plan.nodes[after].breaks)
        else:
            drop_request(e, request)
            add(e.pending.refused, request)
            if not retime(e):
                return False
    return True


@kernel
def follow(e: Engine, steps: Table[GivenStep], depot: int, exactly: bool) -> bool:
    """Builds these steps, which are in order of time, into an empty plan. False where that fails.

    Unless `exactly`, a step that does not fit is passed over. Either way, a request is then completed by
    insertion or dropped.
    """
    mark_everything(e.since_accepted)
    be_careful(e, 0.0)
    e.timing.eagerness = -1.0 if exactly else 0.0
    if depot != NONE:
        move_depot(e, depot)
    if not (_link_all(e, steps) if exactly else retime(e) and _link_what_fits(e, steps)):
        return False
    renew_slack(e)
    for node in range(e.plan.operations):
        own = e.plan.nodes[node]
        if own.planned and own.route == NONE:
            e.pending.spent[e.requests.request_of[node]] = 0.0
            if not insert_request(e, node, True):
                return False
    return drop_orphans(e)


@kernel
def insert_left_out(e: Engine, requests: Table[int], ceiling: float) -> bool:
    """Each in turn at its best place, if it is worth that. False where the plan no longer holds."""
    be_careful(e, ceiling)
    e.weights.penalty_scale = 1e6 if e.guides.penalties else 1.0
    for request in requests:
        is_ready = not (is_planned(e, e.plan, request) or e.requests.rows[request].excluded)
        for needed in e.requests.needs[request]:
            is_ready = is_ready and is_planned(e, e.plan, needed)
        e.pending.spent[request] = 0.0
        if is_ready and not insert_request(e, e.requests.operations[request][0], True):
            return False
    return True
