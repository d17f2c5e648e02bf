"""Copies between the three plans. Only the routes and requests that have changed are copied."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.state import Changes, Engine
from openshop.search.state.containers import NONE, add, clear, discard, drain, members
from openshop.search.state.plan import PlanState, start_of
from openshop.search.state.records import assign


@inlined
def is_planned(e: Engine, plan: PlanState, request: int) -> bool:
    return plan.nodes[e.requests.operations[request][0]].planned


@inlined
def mark_stale(e: Engine, route: int) -> None:
    """Must come before any change to the route's steps or starts."""
    if add(e.timing.stale, route):
        e.undo.routes[route] = e.plan.routes[route]
        add(e.since_accepted.routes, route)


@inlined
def mark_request(e: Engine, node: int) -> None:
    add(e.since_accepted.requests, e.requests.request_of[node])


@kernel
def mark_everything(changes: Changes) -> None:
    for indices in (changes.routes, changes.requests):
        for index in range(len(indices.items)):
            add(indices, index)


@kernel
def copy_changes(e: Engine, source: PlanState, target: PlanState, changes: Changes) -> None:
    for route in members(changes.routes):
        target.routes[route] = source.routes[route]
        node = start_of(source, route)
        while node != NONE:
            target.nodes[node] = source.nodes[node]
            node = source.nodes[node].next
    for request in members(changes.requests):
        for node in e.requests.operations[request]:
            target.nodes[node] = source.nodes[node]
            if e.requests.disjunctive[node]:
                job = e.requests.job_of[node]
                target.first_at_job[job] = source.first_at_job[job]
        for rank in e.requests.counted_in[request]:
            target.missing[rank] = source.missing[rank]
    assign(target.totals, source.totals)


@kernel
def copy_whole(source: PlanState, target: PlanState) -> None:
    for node in range(len(source.nodes)):
        target.nodes[node] = source.nodes[node]
    for route in range(len(source.routes)):
        target.routes[route] = source.routes[route]
    for job in range(len(source.first_at_job)):
        target.first_at_job[job] = source.first_at_job[job]
    for rank in range(len(source.missing)):
        target.missing[rank] = source.missing[rank]
    assign(target.totals, source.totals)


@inlined
def _forget(changes: Changes) -> None:
    clear(changes.routes)
    clear(changes.requests)


@kernel
def roll_back(e: Engine) -> None:
    """The plan becomes the accepted one again, however far a move had got."""
    copy_changes(e, e.accepted, e.plan, e.since_accepted)
    _forget(e.since_accepted)
    clear(e.timing.touched)
    clear(e.timing.stale)
    drain(e.pending.queue)


@kernel
def commit(e: Engine) -> None:
    """The plan becomes the accepted one. Nothing may be unrouted."""
    copy_changes(e, e.plan, e.accepted, e.since_accepted)
    for route in members(e.since_accepted.routes):
        add(e.since_incumbent.routes, route)
    for request in members(e.since_accepted.requests):
        add(e.since_incumbent.requests, request)
        own = e.requests.rows[request]
        left_out = e.missing if own.required else e.declined
        if is_planned(e, e.plan, request) or own.excluded:
            discard(left_out, request)
        else:
            add(left_out, request)
    _forget(e.since_accepted)


@inlined
def keep_as_incumbent(e: Engine) -> None:
    """The accepted plan."""
    copy_changes(e, e.accepted, e.incumbent, e.since_incumbent)
    _forget(e.since_incumbent)
    e.annealing.improvements += 1
