"""The changes that a plan can undergo: an operation on or off a route, a job in or out of the plan."""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import clear_touched, enqueue, head_of, touch
from openshop.search.engine.slack import update_slack
from openshop.search.engine.state import NEVER, NEW, NONE, Engine
from openshop.search.engine.timing import forget_saved, lateness, propagate, release_touched, set_start


@inlined
def join(e: Engine, tail: int, head: int) -> None:
    """Makes two nodes neighbours on a route. A route without steps does not travel."""
    one, other = e.nodes[tail], e.nodes[head]
    route = e.routes[one.route]
    one.next, other.previous = head, tail
    idle = min(tail, head) >= e.rules[0].operations
    one.leg = 0.0 if idle else route.factor * e.times[route.layer, one.stop, other.stop]


@inlined
def join_turns(e: Engine, job: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        e.progress[job].first_turn = later
    else:
        e.nodes[earlier].turn_next = later
    if later != NONE:
        e.nodes[later].turn_previous = earlier


@inlined
def _unlink(e: Engine, node: int) -> None:
    own, job = e.nodes[node], e.operations[node].job
    join(e, own.previous, own.next)
    if e.jobs[job].takes_turns:
        join_turns(e, job, own.turn_previous, own.turn_next)
    own.route = own.previous = own.next = own.turn_previous = own.turn_next = NONE
    e.progress[job].floating += 1


@inlined
def touch_around(e: Engine, node: int) -> None:
    own = e.nodes[node]
    for other in (own.previous, own.next, own.turn_previous, own.turn_next):
        touch(e, other)
    touch(e, node)


@kernel
def attach(e: Engine, node: int, after: int, turn: int, breaks: int, allowance: float) -> bool:
    """Puts a floating operation behind `after` on its route, and behind `turn` at its job, as a trial.

    `keep` or `take_back` must follow, the latter always where this returns False.
    """
    own, job, following = e.nodes[node], e.operations[node].job, e.nodes[after].next
    own.route, own.breaks = e.nodes[after].route, breaks
    join(e, after, node)
    join(e, node, following)
    e.progress[job].floating -= 1
    if e.jobs[job].takes_turns:
        later = e.progress[job].first_turn if turn == NONE else e.nodes[turn].turn_next
        join_turns(e, job, turn, node)
        join_turns(e, job, node, later)
        if later != NONE:
            enqueue(e, later, e.nodes[later].start)
    enqueue(e, following, e.nodes[following].start)
    enqueue(e, node, -1.0)
    feasible = propagate(e, node, allowance)
    e.totals[0].makespan = max(e.totals[0].makespan, e.nodes[head_of(e, own.route) + 1].start)
    return feasible


@kernel
def keep(e: Engine, node: int) -> None:
    touch_around(e, node)
    for k in range(e.cursor[0].saved * e.rules[0].has_breaks):
        if e.saved[k].breaks != e.nodes[e.saved[k].node].breaks:
            touch_around(e, e.saved[k].node)
    forget_saved(e, False)
    update_slack(e, False)
    clear_touched(e)


@inlined
def peaks(e: Engine) -> tuple[float, float, float]:
    """What `take_back` needs."""
    return e.totals[0].makespan, e.totals[0].lateness, e.totals[0].max_lateness


@kernel
def take_back(e: Engine, node: int, before: tuple[float, float, float]) -> None:
    forget_saved(e, True)
    if e.nodes[node].route != NONE:
        _unlink(e, node)
    e.totals[0].makespan, e.totals[0].lateness, e.totals[0].max_lateness = before


@kernel
def detach(e: Engine, node: int) -> None:
    """Lets an operation float. `retime` must follow."""
    touch_around(e, node)
    _unlink(e, node)


@kernel
def drop_job(e: Engine, job: int) -> None:
    """`retime` must follow."""
    for node in range(e.jobs[job].operations, e.jobs[job].operations_end):
        own, operation = e.nodes[node], e.operations[node]
        if own.route != NONE:
            detach(e, node)
        for k in range(operation.ahead, operation.behind_end):
            touch(e, e.edges[k].node)
        own.planned = 0
        set_start(e, node, -NEVER)
    e.progress[job].planned = 0


@kernel
def retime(e: Engine, thorough: bool) -> bool:
    """After edges were taken away. Unless `thorough`, slack on circles may stay too small for now."""
    rules, totals = e.rules[0], e.totals[0]
    release_touched(e)
    feasible = propagate(e, NONE, NEVER)
    forget_saved(e, False)
    if feasible:
        update_slack(e, thorough and rules.has_cycles != 0)
    clear_touched(e)
    totals.makespan, totals.max_lateness = rules.sunk_makespan, rules.sunk_lateness
    for end in range(rules.operations + 1, len(e.nodes), 2):
        if e.nodes[end].previous < rules.operations:
            totals.makespan = max(totals.makespan, e.nodes[end].start)
    for node in range(rules.operations if rules.max_lateness else 0):
        totals.max_lateness = max(totals.max_lateness, lateness(e.operations[node], e.nodes[node].start))
    return feasible


@kernel
def admit_job(e: Engine, job: int) -> bool:
    """Brings a job's operations into the plan, floating. Where False, the job must be dropped."""
    first, end = e.jobs[job].operations, e.jobs[job].operations_end
    e.progress[job].planned, e.progress[job].floating, e.jobs[job].spent = 1, end - first, 0.0
    for node in range(first, end):
        before = peaks(e)
        e.nodes[node].planned, e.nodes[node].latest, e.nodes[node].tail = 1, NEVER, -NEVER
        enqueue(e, node, -1.0)
        if not propagate(e, node, NEVER):
            take_back(e, node, before)
            return False
        forget_saved(e, False)
    for node in range(first, end):
        touch(e, node)
    update_slack(e, False)
    clear_touched(e)
    return True


@kernel
def tally(e: Engine) -> None:
    """Works the totals out afresh, once nothing floats."""
    rules, totals = e.rules[0], e.totals[0]
    makespan, worst, penalties = rules.sunk_makespan, rules.sunk_lateness, rules.sunk_cost
    travel = late = busy = price = 0.0
    for node in range(rules.operations):
        if e.nodes[node].planned:
            own = lateness(e.operations[node], e.nodes[node].start)
            travel, late, worst = travel + e.nodes[node].leg, late + own, max(worst, own)
            if rules.changes:
                penalties += price_of_change(e, node, e.nodes[node].route)
    for head in range(rules.operations, len(e.nodes), 2):
        route = e.routes[e.nodes[head].route]
        travel += route.lead if e.nodes[head].next < rules.operations else route.idle
        if e.nodes[head].next < rules.operations:
            finish = e.nodes[head + 1].start
            travel += e.nodes[head].leg
            makespan, busy = max(makespan, finish), busy + finish - e.nodes[head].start
    totals.missing = 0
    for job in range(len(e.jobs)):
        if e.progress[job].planned:
            continue
        if e.jobs[job].penalty < NEVER:
            penalties += e.jobs[job].penalty
        else:
            totals.missing += 1
            price += 1 + e.jobs[job].absences
    totals.makespan, totals.travel, totals.lateness, totals.max_lateness = makespan, travel, late, worst
    totals.busy, totals.price = busy, price
    totals.cost = weighted(e, makespan, travel, late, worst) + penalties


@inlined
def price_of_change(e: Engine, node: int, route: int) -> float:
    earlier = e.operations[node].earlier_machine
    return e.rules[0].changes * (earlier != NEW) * (earlier != e.routes[route].machine)


@inlined
def weighted(e: Engine, makespan: float, travel: float, late: float, worst: float) -> float:
    rules = e.rules[0]
    return (
        rules.makespan * makespan + rules.travel * travel + rules.lateness * late + rules.max_lateness * worst
    )
