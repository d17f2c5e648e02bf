"""Everything that one thread's search works on."""

from openshop.search.engine.requests import Requests
from openshop.search.parameters import Parameters
from openshop.search.rules.hooks import RuleTables
from openshop.search.state.containers import Heap, IndexSet, Random
from openshop.search.state.plan import Place, PlanState, Route, Totals
from openshop.search.state.records import Long, Matrix, Record, Table


class Changes(Record):
    """Where two copies of the plan may differ."""

    routes: IndexSet
    requests: IndexSet


class Timing(Record):
    """Scratch for the propagation of starts and of slack."""

    needs_slack: bool  # whether there are deadlines, or the makespan has a weight
    overrun: float  # the time by which a route may end after its shift just now
    eagerness: float  # a break may delay a step by this share of its length, to use a wait; negative: never
    may_loosen: bool  # whether there are breaks, or steps may be held back
    queue: Heap  # of nodes
    touched: IndexSet  # the nodes whose arcs have changed
    stale: IndexSet  # the routes that must be priced again


class Undo(Record):
    """What the running trial has overwritten."""

    nodes: IndexSet
    starts: Table[float]  # by node
    breaks: Table[int]
    routes: Table[Route]  # of those that are stale
    totals: Totals


class Quote(Record):
    """What a route offers the operation that is being scanned for, wherever it goes."""

    scan: Long  # the scan for which it holds
    price: float  # NEVER where the route cannot take it
    guide: float  # the part of the price that is no real cost
    duration: float


class Candidate(Record):
    score: float  # an estimate of what it adds to the cost, and the guides
    guide: float  # the part that a trial does not measure
    certain: float  # the part that a trial cannot find any lower
    path: float  # the longest path through it
    after: int
    job_previous: int
    breaks: int


class Scan(Record):
    """The search for one operation's best places."""

    number: Long
    node: int
    floor: float  # only scores above this count; those below have been tried
    threshold: float  # the score that a further place must beat
    salt: float  # makes each place's luck the same in every scan of one insertion
    count: int
    candidates: Table[Candidate]  # the first `count`, best first
    place: Place
    quotes: Table[Quote]  # by route
    place_scanned: Table[Long]  # by node: the last scan of the place behind it
    type_scanned: Table[Long]  # by crew type: the last scan of an empty route


class InsertionWeights(Record):
    """How this iteration chooses places. They are drawn afresh each time."""

    travel: float  # on top of its real price
    makespan: float
    path: float
    push: float
    ceiling: float  # a makespan up to this is free
    activation: float  # the share of an empty route's activation cost that counts
    penalty_scale: float  # an optional request may add this multiple of its penalty
    blink: float
    nearby: bool  # it scans only beside neighbours, at first
    thorough: bool  # it presumes no triangle inequality, and tries many more places
    packs: bool  # it moves little, as suits a full day
    at_ends: bool  # it scans only the ends of routes
    hurried: bool  # time is up: slack is not kept


class Guides(Record):
    """The weights of the energy, which is what annealing minimises."""

    # 1; little while room is sought; 0 while ties are broken, when the cost may not exceed the incumbent's
    cost: float
    travel: float
    busy: float
    finishes: float
    occupied: float
    excess: float  # 0: none is allowed
    penalties: float  # on top of their weight in the cost
    moved: float
    deviation: float
    overrun: float  # with an excess, the time by which a route may end after its shift
    first_excess: float
    first_occupied: float  # these two fade from this in the course of a round
    first_penalties: float
    packing: float  # the chance that a move packs
    delay: float  # for insertion alone: how far a place delays what follows


class Annealing(Record):
    # The running round cools from `first` to `last` in so many seconds or iterations, whichever ends first.
    first_acceptance: float
    last_acceptance: float
    began: float
    seconds: float
    iterations: float
    done: Long
    temperature: float
    energy: float  # of the accepted plan
    recent_energy: float  # its moving average
    acceptance: float  # the share of losses that should be accepted now
    losses: Long  # moves that made the plan worse
    cutoff: float  # an iteration is given up once its energy is sure to be above this
    absence: float  # what an iteration adds to the weight of a missing request; 0: they all weigh the same
    absences: Table[float]  # by request
    shortfall: Table[float]  # scratch, by rank
    most_missing: int  # in an accepted plan
    route_limit: int  # no empty route is opened once so many are used
    improvements: Long  # how often the incumbent was replaced


class Pending(Record):
    """What the running iteration has yet to insert."""

    queue: Heap  # of operations
    together: bool  # each stands for its whole request
    prospect: float  # the penalties of those that are left out
    spare_shortfall: float  # how much more may go missing before the move is sure to be rejected
    refused: IndexSet  # the requests that will not go in this time
    spent: Table[float]  # by request: what its operations have added so far
    stretch: Table[int]  # scratch: operations that move together


class Neighbourhood(Record):
    typical_leg: float  # from a stop to a near one; 0 only where there is no travel
    typical_step: float  # that, and the mean duration
    lists: Matrix[int]  # by operation: itself, and then the nearest. Each row is filled on its first use
    everyone: Table[int]  # all operations
    focus: int  # the operation near which seeds are drawn
    ruined: IndexSet  # of routes
    spare: IndexSet  # some empty routes, for a scan nearby
    frozen: Table[bool]  # by route: another thread is working on it
    foreign: Table[bool]  # by request: likewise


class PathEntry(Record):
    start: float
    node: int
    arc: int  # which kind of arc leads to the next entry


class TabuMove(Record):
    score: float
    ties: int  # how many moves have had this score
    chain: int  # the kind of arc along which it shifts; for a move to another machine, a lag
    source: int  # a position on the path
    target: int


class TabuSearch(Record):
    reassigns: bool  # whether some operation has a choice of machines
    move: TabuMove  # the best so far in this step
    step: Long
    patience: int  # steps that it may yet take without a gain; 0 while it is not running
    path: Table[PathEntry]
    tabu_until: Table[Long]  # by the hash of a move
    order: Table[int]  # scratch for a topological sort
    waiting_for: Table[int]


class GivenStep(Record):
    start: float  # as planned
    release: float  # it is held back until then
    node: int
    route: int
    breaks: int


class Given(Record):
    """Lists that Python hands to compiled code."""

    steps: Table[GivenStep]
    numbers: Table[int]  # of requests or of nodes


class Engine(Record):
    plan: PlanState  # the one that moves change
    accepted: PlanState  # the one that a rejected move goes back to
    incumbent: PlanState  # the best so far
    spare_plan: PlanState  # the best of a tabu search, or of a booking
    since_accepted: Changes
    since_incumbent: Changes  # between `accepted` and `incumbent`
    missing: IndexSet  # the required requests that `accepted` leaves out, unless they are excluded
    declined: IndexSet  # the optional ones
    excluded: IndexSet  # the requests that are proved impossible

    makespan_weight: float
    sunk_cost: float
    depots: Table[int]  # the stops to choose from, if any
    requests: Requests
    rules: RuleTables

    parameters: Parameters
    random: Random
    guides: Guides
    weights: InsertionWeights
    annealing: Annealing
    neighbourhood: Neighbourhood
    pending: Pending
    timing: Timing
    undo: Undo
    scan: Scan
    tabu: TabuSearch
