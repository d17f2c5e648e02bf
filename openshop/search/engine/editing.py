"""The changes that a plan can undergo: an operation on or off a route, and a request in or out."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.journal import mark_request, mark_stale
from openshop.search.engine.pricing import book_absence, confirm_prices, reprice_stale
from openshop.search.engine.slack import reset_slack, update_slack
from openshop.search.engine.state import Engine
from openshop.search.engine.timing import mark_predecessors_stale, propagate, queue_touched, set_start, touch
from openshop.search.rules import hooks, stability, staffing, windows
from openshop.search.state.containers import NONE, clear, members
from openshop.search.state.plan import NEVER, PlanState, distance_between, drive_between, setup_between
from openshop.search.state.records import assign

# Lists.


@inlined
def join(plan: PlanState, tail: int, head: int) -> None:
    """Makes two nodes neighbours on a route. A route without steps does not travel."""
    one, other = plan.nodes[tail], plan.nodes[head]
    one.next, other.previous = head, tail
    if min(tail, head) >= plan.operations:
        one.drive = one.distance = one.leg = 0.0
    else:
        duty = plan.duties[one.route]
        one.drive, one.distance = (
            drive_between(plan, duty, one, other),
            distance_between(plan, duty, one, other),
        )
        one.leg = one.drive + setup_between(one, other)


@inlined
def join_at_job(plan: PlanState, job: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        plan.first_at_job[job] = later
    else:
        plan.nodes[earlier].job_next = later
    if later != NONE:
        plan.nodes[later].job_previous = earlier


@inlined
def revise(plan: PlanState, route: int) -> None:
    plan.revisions += 1
    plan.routes[route].revision = plan.revisions


@inlined
def first_opening(e: Engine, node: int) -> float:
    own = e.rules.windows.by_operation[node]
    return own[0].opens if len(own) else 0.0


@inlined
def _set_duration(e: Engine, node: int, duration: float, longest: float) -> None:
    own = e.plan.nodes[node]
    if duration != own.duration:
        own.deadline = windows.last_start(e.rules.windows, node, duration, NEVER)
    own.duration, own.longest, own.end = duration, longest, own.start + duration


@kernel
def link(e: Engine, node: int, after: int, job_previous: int, breaks: int) -> None:
    """Puts an unrouted operation behind `after` on its route, and behind `job_previous` in its job."""
    plan, own = e.plan, e.plan.nodes[node]
    route, following = plan.nodes[after].route, plan.nodes[after].next
    mark_stale(e, route)
    hooks.book_assignment(e.rules, plan, node, route, 1)
    duration = staffing.duration_on(e.rules.staffing, plan, node, route)
    _set_duration(e, node, duration, duration)
    own.route, own.breaks = route, breaks
    join(plan, after, node)
    join(plan, node, following)
    plan.routes[route].steps += 1
    plan.routes[route].work += duration
    revise(plan, route)
    if e.requests.disjunctive[node]:
        job = e.requests.job_of[node]
        job_next = plan.first_at_job[job] if job_previous == NONE else plan.nodes[job_previous].job_next
        join_at_job(plan, job, job_previous, node)
        join_at_job(plan, job, node, job_next)


@kernel
def unlink(e: Engine, node: int) -> None:
    plan, own = e.plan, e.plan.nodes[node]
    route = own.route
    mark_stale(e, route)
    join(plan, own.previous, own.next)
    plan.routes[route].steps -= 1
    plan.routes[route].work -= own.duration
    revise(plan, route)
    if e.requests.disjunctive[node]:
        join_at_job(plan, e.requests.job_of[node], own.job_previous, own.job_next)
    own.route = own.previous = own.next = own.job_previous = own.job_next = NONE
    own.breaks, own.release = 0, first_opening(e, node)
    _set_duration(e, node, e.rules.staffing.shortest[node], e.rules.staffing.longest[node])
    hooks.book_assignment(e.rules, plan, node, route, -1)


# Trials. `keep` or `take_back` must follow each, and the latter always where it has failed.


@inlined
def _begin_trial(e: Engine) -> None:
    assign(e.undo.totals, e.plan.totals)


@kernel
def attach(e: Engine, node: int, after: int, job_previous: int, breaks: int, allowance: float) -> bool:
    """Tries `link`. It fails where a rule is broken, or the lateness costs more than `allowance`."""
    _begin_trial(e)
    link(e, node, after, job_previous, breaks)
    return propagate(e, node, allowance) and reprice_stale(e)


@inlined
def keep(e: Engine, node: int) -> None:
    clear(e.undo.nodes)
    confirm_prices(e)
    update_slack(e, node)


@kernel
def take_back(e: Engine, node: int) -> None:
    plan = e.plan
    for moved in members(e.undo.nodes):
        own = plan.nodes[moved]
        own.start, own.breaks = e.undo.starts[moved], e.undo.breaks[moved]
        own.end = own.start + own.duration
    if plan.nodes[node].route != NONE:
        unlink(e, node)
    for route in members(e.timing.stale):
        plan.routes[route] = e.undo.routes[route]
    assign(plan.totals, e.undo.totals)
    clear(e.undo.nodes)
    clear(e.timing.touched)
    confirm_prices(e)


# Removals. `retime` must follow them, before any trial.


@inlined
def _touch_linked(e: Engine, node: int) -> None:
    own = e.plan.nodes[node]
    touch(e, node)
    touch(e, own.job_previous)
    touch(e, own.job_next)
    if e.rules.wages.applies:
        mark_predecessors_stale(e, node)


@inlined
def _touch_arcs(e: Engine, node: int) -> None:
    for arc in e.rules.lags.outgoing[node]:
        touch(e, arc.other)
    for arc in e.rules.lags.incoming[node]:
        touch(e, arc.other)


@inlined
def _set_free(e: Engine, node: int) -> None:
    """Times an unrouted operation that waits for nothing."""
    own = e.plan.nodes[node]
    set_start(e, node, own.release)
    own.latest, own.tail = own.deadline, own.duration if e.makespan_weight else 0.0


@kernel
def detach(e: Engine, node: int) -> None:
    """Takes an operation off its route."""
    own = e.plan.nodes[node]
    mark_request(e, node)
    touch(e, own.previous)
    touch(e, own.next)
    if own.linked:
        _touch_linked(e, node)
        if e.rules.staffing.shortest[node] != e.rules.staffing.longest[node]:
            _touch_arcs(e, node)
    unlink(e, node)
    if not own.linked:
        _set_free(e, node)


@kernel
def drop_request(e: Engine, request: int) -> None:
    for node in e.requests.operations[request]:
        own = e.plan.nodes[node]
        mark_request(e, node)
        if own.route != NONE:
            detach(e, node)
        if own.linked:
            _touch_linked(e, node)
            _touch_arcs(e, node)
        own.planned = False
        set_start(e, node, -NEVER)
        if e.rules.stability.applies:
            stability.book_presence(e.rules.stability, e.plan, node, -1)
    book_absence(e, request, 1)


@kernel
def retime(e: Engine) -> bool:
    """False where the plan no longer holds, as without the triangle inequality: then roll it back."""
    queue_touched(e)
    if not (propagate(e, NONE, NEVER) and reprice_stale(e)):
        return False
    confirm_prices(e)
    if e.rules.lags.cyclic and e.timing.needs_slack and not e.weights.hurried:
        reset_slack(e)
    update_slack(e, NONE)
    return True


# Admissions.


@inlined
def book_admission(e: Engine, request: int) -> None:
    book_absence(e, request, -1)
    for node in e.requests.operations[request]:
        mark_request(e, node)
        if e.rules.stability.applies:
            stability.book_presence(e.rules.stability, e.plan, node, 1)


@kernel
def admit_request(e: Engine, request: int) -> bool:
    """Brings its operations into the plan, unrouted. Where that fails, the request must be dropped."""
    book_admission(e, request)
    for node in e.requests.operations[request]:
        own = e.plan.nodes[node]
        own.planned = True
        if not own.linked:
            _set_free(e, node)
            continue
        _begin_trial(e)
        own.latest, own.tail = NEVER, 0.0
        if not (propagate(e, node, NEVER) and reprice_stale(e)):
            take_back(e, node)
            return False
        keep(e, node)
    return True
