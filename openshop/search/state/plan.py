"""A plan while it is being searched.

The nodes are the day's operations, and then a start and an end for each route. A route is a doubly linked
list of nodes. So are the operations of a disjunctive job, whose order the search decides. With the lags of
orders and links, that is a disjunctive graph, and its longest paths are the earliest starts.

An operation is in one of three states. It is *routed*; or *unrouted*, which lasts only while a move runs,
and its lags and windows still hold, so that others leave it room; or *left out*, with its whole request.
"""

from openshop.kernels import inlined
from openshop.search.state import native  # noqa: F401 (numba must know the records before it compiles)
from openshop.search.state.records import Long, Matrix, Record, Table

NEVER = 1e200  # later than any time and dearer than any cost, yet safe to weight and to sum


class Node(Record):
    start: float  # the earliest; −NEVER while it is left out
    end: float
    leg: float  # the time to the next node: the drive, and the setup there
    latest: float  # the last start that breaks no later deadline. It only guides insertion
    next: int
    previous: int
    route: int  # NONE unless it is routed
    stop: int
    breaks: int  # how many of its route's breaks come before it
    job_next: int  # its neighbours in a disjunctive job
    job_previous: int
    planned: bool  # whether it is routed or unrouted
    linked: bool  # whether it has lags, or belongs to a disjunctive job
    many_windows: bool

    duration: float  # on its route's machine; while it is unrouted, the least on any
    longest: float  # the same, but the greatest while it is unrouted
    release: float  # it starts no earlier: its first window opens then, or it is held back
    deadline: float  # the last start that its own windows allow
    tail: float  # the longest path from its start to the end of the day
    drive: float  # the travel time to the next node
    distance: float  # to the next node; 0 where distance plays no part
    setup: float  # on coming here from another stop


class Duty(Record):
    """The fixed facts of a route: one shift of one machine."""

    machine: int
    crew_type: int  # empty routes of one type are interchangeable
    first_row: int  # of its layer in `Travel`'s matrices
    factor: float  # on travel times
    opens: float
    until: float
    room: float  # its work and legs cannot take longer: the shift, less the breaks that would then be due
    per_travel: float  # the weighted price of a unit of travel time
    per_distance: float
    activation: float  # the cost of having any work
    idle: float  # the cost of having none
    idle_finish: float  # when it is then over, if it has begun
    lead_travel: float  # travel that counts only with work
    idle_travel: float  # travel that counts only without


class Route(Record):
    steps: int
    revision: Long  # changes with the sequence of steps, so that rules can tell when a cache is stale
    measured: Long  # the revision for which the next three were summed
    travel: float
    distance: float
    legs: float  # travel and setups
    work: float
    duration: float  # from departure to finish, where that has a price or a limit
    # As they stand in the totals:
    used: bool
    cost: float
    wages: float  # the part of `cost` that depends on its times
    finish: float
    occupied: float
    excess: float
    driven: float  # `travel`, with the duty's lead or idle travel


class Totals(Record):
    additive_cost: float  # all of the cost but the makespan and the lateness
    penalties: float  # a part of that
    makespan: float
    lateness: float
    max_lateness: float
    peak_fell: bool  # the makespan or the greatest lateness may be lower than it says
    missing: int  # required jobs that are left out
    routes_used: int
    depot: int  # a stop, where the depot is a choice
    # These break ties, or guide the search:
    travel: float
    finishes: float  # the sum over the routes that are used
    busy: float  # the same, each from its shift's opening
    occupied: float  # work and legs
    excess: float  # beyond capacities and durations, in typical operations
    excessive: int  # routes. A plan with any is no answer
    moved: int  # operations on another machine than in the previous plan
    deviation: float  # of starts from those in the previous plan


class Travel(Record):
    """Each matrix has a row for each layer and stop, and a column for each stop."""

    counts_distance: bool
    times_from: Matrix[float]
    times_to: Matrix[float]  # transposed, so that both directions are read along a row
    distances_from: Matrix[float]
    distances_to: Matrix[float]


class PlanState(Record):
    operations: int  # how many of the nodes are operations
    revisions: Long  # the last that was given to a route
    nodes: Table[Node]
    routes: Table[Route]
    first_at_job: Table[int]  # by job: the head of its list, if it is disjunctive
    missing: Table[int]  # by rank of priority
    totals: Totals
    duties: Table[Duty]  # by route
    travel: Travel


class Place(Record):
    """A place at which an operation might be inserted, as the rules are asked about it."""

    node: int
    route: int
    after: int  # the node that it would follow
    duration: float
    leg_in: float
    leg_out: float
    extra_travel: float
    extra_distance: float
    rest_in: float  # the breaks on the way in
    rest_out: float
    credit: float  # the length of the breaks that it brings forward from later on the route
    start: float
    route_duration: float  # an estimate, where that has a price or a limit
    next_ready: float  # when the next node could start, or the route finish


@inlined
def start_of(plan: PlanState, route: int) -> int:
    return plan.operations + 2 * route


@inlined
def end_of(plan: PlanState, route: int) -> int:
    return plan.operations + 2 * route + 1


@inlined
def first_on(plan: PlanState, route: int) -> int:
    """The route's first operation, or else its end. Walk on by `next` while below `plan.operations`."""
    return plan.nodes[start_of(plan, route)].next


@inlined
def drive_between(plan: PlanState, duty: Duty, one: Node, other: Node) -> float:
    return duty.factor * plan.travel.times_from[duty.first_row + one.stop][other.stop]


@inlined
def distance_between(plan: PlanState, duty: Duty, one: Node, other: Node) -> float:
    if not plan.travel.counts_distance:
        return 0.0
    return plan.travel.distances_from[duty.first_row + one.stop][other.stop]


@inlined
def setup_between(one: Node, other: Node) -> float:
    return other.setup if one.stop != other.stop else 0.0
