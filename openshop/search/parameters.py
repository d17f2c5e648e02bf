"""Every number that tunes the search. Days differ in them only by their structure: see `for_day`.

A `…_CHANCE` is a probability for each iteration, unless it says otherwise.
"""

from typing import NamedTuple

from openshop.search.state.records import Record

# The time limit. Each share is of what is left by then.
BOOKING_SHARE = 0.1  # in a replan, for trying every place for each job that is left out
WARM_UP_SHARE = 0.03  # for a first round, whose plan the proofs start from
PROOF_SHARE = 0.45  # of the second core at most, unless the day is small enough for CP-SAT
LARGE_PROOF_SHARE = 0.6  # on a large day, whose bound is still rising fast by then
LARGE_DAY = 600  # operations
FLEET_SHARE = 0.65  # for emptying routes, where opening one costs more than driving it
TRAVEL_SHARE = 0.2  # for less travel at the same cost, where travel has no price
REPLAN_SHARE = 0.15  # for fewer changes at the same cost
TIES_SHARE = 0.015  # for other ties
EPOCH_SECONDS = 0.02  # between two looks at the clock and the proofs
SMALL_EPOCH_SECONDS = 0.004  # on a small day, which may be proved at any moment
SMALL_DAY = 100  # operations

# Rounds of annealing. Their lengths are in iterations for each operation.
WARM_UP_ROUND = 30
ROUND_GROWTH = 6
LAST_ROUND = 20  # a round runs only where so many times its length is left; else one round takes all
LONGEST_ROUND = 20_000
SPLIT_BELOW = 1500  # a day with so few iterations to spend is split between the cores
SPLIT_ROUTES = 12  # the fewest that are worth splitting
SPLIT_SHARE = 0.3  # of the operations, the fewest in a half
CATCH_UP = (
    0.4,
    0.55,
    0.7,
    0.85,
)  # shares of a round, at which one searcher takes over the other's better plan

# The temperature follows the share of losses that is accepted.
TEMPERATURE_GAIN = 0.03  # by which it falls with each accepted loss
FIRST_LOSSES = 20  # the least of so many is the first temperature
STEERING_BATCH = 16  # iterations between two changes of that share, and of the guides
TIES_ACCEPTANCE = 0.1, 0.003  # first and last
REPLAN_ACCEPTANCE = 0.003, 0.001
TURNS_ACCEPTANCE = 0.1, 0.1
SQUEEZE_ACCEPTANCE = 0.1, 0.002

# Guides: terms of the energy that are no part of the cost.
BESIDE_LATENESS = 0.02  # the weight of travel, where only lateness has one: short routes leave room
SHARE_OF_COST = 0.01  # likewise where neither has one: all travel weighs this share of the cost
MOVE_LENGTHS = 100  # in a replan, a change of machine weighs as much as a delay by so many steps
EARLINESS = 1e-3  # and an earlier start so much less than a later one, since it can mostly be held back
ROOM_GUIDE = 0.4  # on a full day, the weight of time used, as a share of what a left-out job would earn in it
ROOM_FADES = 0.85  # the share of a round by which that has gone
DETOUR_LEGS = 4  # a job whose penalty pays for no longer a detour is left out for its price, not for room
PENALTY_BOOST = 2.0  # where jobs are left out for their price, penalties first weigh so much more
BOOST_FADES = 0.5
MOST_EXCESS = 1.5  # a route may reach this multiple of its capacity or duration, at a price
EXCESSIVE_SHARE = 0.6  # that price is steered so that such a route exists for this share of the time
EXCESS_GAIN = 0.005
EXCESS_RANGE = 1000  # the factor by which that price may rise or fall
ROOM_COST = 0.01  # while a few jobs are missing, the weight of the cost beside that of travel
ROOM_DELAY = 0.3  # and in an insertion, that of the delay that it causes
ABSENCE = 0.001  # what each iteration adds to the weight of a required request that is missing
TURNS_SHARE = 0.4  # of a round: so long do missing requests take turns
SQUEEZE_SHARE = 0.45  # and so long they are squeezed in, with shifts that may overrun
FEW_MISSING = 0.03  # of the requests. With more, taking turns only swaps short jobs for long ones

# Ruin: slack induction by string removals (SISR).
MEAN_REMOVED = 10  # operations
LONGEST_STRING = 10
LONGEST_KEPT = 8  # operations that stay in the middle of a split string
DRAWS = 30  # for an operation or a route of some kind, before the move does without
MISSING_CHANCE = 0.4  # that the seed is a required operation that is missing
CRITICAL_CHANCE = 0.3  # that it is on the critical path
IN_THE_WAY_CHANCE = 0.3  # that a seed which is left out ruins any route that could do it, however far
DECLINE_CHANCE = 0.2  # that an optional seed is left out on purpose
GROUP_CHANCE = 0.3  # that a string takes the groups of one of its operations with it
LARGEST_GROUP = 30  # a larger one is taken that much more seldom
LOOSEN_CHANCE = 0.7  # that ruined routes place their breaks afresh
DEPOT_CHANCE = 0.1
FOCUS_OPERATIONS = (
    300  # on a larger day, seeds stay in one area for a while, which keeps it in the CPU's cache
)
FOCUS_ITERATIONS = 200
ROTATION_SHARE = 0.15  # of the moves that reorder
EXCHANGE_SHARE = 0.25
USUAL_STRETCH = 25  # steps. A longer one is reordered that much more seldom

# On a full day, long strings seldom fit back in. So most moves take a few short ones, and try little else.
PACKING_CHANCE = 0.85
PACKING_REMOVED = 7  # in place of MEAN_REMOVED
PACKING_STRING = 0.25  # of the usual longest string, but 2 at least
PACKING_RETRIED = 1  # in place of RETRIED
PACKING_RESTRAINT = 0.25  # the factor on the chances to decline a job and to reorder a route

# Recreate.
NEIGHBOURS = 100  # the length of an operation's list
WAIT_WEIGHT = 0.2  # in how near two operations are: of the wait between their windows
NEIGHBOURS_SCANNED = 18
NEIGHBOURS_AT_MOST = 60  # while no place has been found
SHORT_ROUTE = 12  # steps. A scan nearby takes in all of a ruined route that is no longer
SPARE_CHANCE = 0.3  # that it takes in some empty routes too
SPARE_ROUTES = 16  # that are looked at for empty ones
HURRIED_PLACES = 4  # at the end of each route, once time is up
MAX_CANDIDATES = 6
SCANS = 2  # for one insertion, each with new candidates
THOROUGH_SCANS = 50
THOROUGH_CHANCE = 0.05  # where the scan is not nearby
LOOK_AHEAD = 50  # steps, for the lateness that an insertion causes
FULL_SCAN_CHANCE = 0.15  # that a missing operation is sought a place everywhere, if none is nearby
FULL_SCAN_OPERATIONS = 500  # so is one that was planned; on a larger day, that much more seldom
RETRIED = 6  # the mean number of left-out requests that are tried again
RANK_CHANCE = 0.9  # that priorities go in first, and optional requests last
TOGETHER_CHANCE = 0.8  # that a request's operations go in one after the other
BARGAIN_CHANCE = 0.35  # that an optional request may go in at a loss, as far jobs may pay only together
DISCOUNT_CHANCE = 0.2  # that opening a route seems cheaper than it is
PUSH_WEIGHT = (
    0.3  # beside the makespan, a place is priced by a random share of this times the delay it causes
)

# Tabu search.
TENURE = 4  # the fewest steps for which a move may not be undone
TENURE_SPREAD = 6
FURTHEST_SHIFT = 12  # places that an operation moves
TABU_SLOTS = 2**15

# Tolerances, all relative. That of deadlines is `problem.day.ROUNDING`.
NOISE = 1e-14  # a start that moves by less has not moved
TIE = 1e-12  # sums that differ by less are equal
SLIGHT_LOSS = 1e-7  # a smaller one says nothing about the temperature


class Parameters(Record):
    """Those that depend on the day."""

    # Of the moves that make a plan worse, the share that is accepted as a round begins and ends.
    first_acceptance: float
    last_acceptance: float
    linger: float  # above 1, more of a round is spent at its hot end

    # The makespan is flat under most moves, so these guide the search. Each is a share of its weight.
    busy_guide: float  # a route's mean length in time
    travel_guide: float  # a route's mean travel
    travel_decades: float  # in an insertion, travel weighs from 1 down to so many powers of ten less
    path_weight: float  # and the longest path through the place up to so much

    timeless_chance: float  # that strings are related by place alone
    whole_request_chance: float  # that an operation takes its request's others with it
    spread_chance: float  # that each string is from another route
    reorder_chance: float  # 2-opt, 2-opt*, a rotation, or an exchange of routes
    nearby_chance: float  # that only the places beside an operation's neighbours are scanned
    blink: float  # the share of places that are passed over
    candidates: int  # the places that a scan keeps for a trial

    tabu_chance: float
    tabu_patience: float  # steps without a gain, for each operation


class Structure(NamedTuple):
    """What the parameters may depend on."""

    operations: int
    requests: int
    has_travel: bool
    by_makespan: bool  # the makespan weighs more than travel does
    by_lateness: bool
    linked_share: float  # of the operations, those that may have to wait for others
    estimates_are_exact: bool  # a scan's price of a place needs no trial
    is_shop: bool  # the cost is the longest path through the disjunctive graph, and no more
    has_disjunctive_jobs: bool


def for_day(day: Structure) -> Parameters:
    parameters = Parameters(
        first_acceptance=0.25,
        last_acceptance=0.012,
        linger=1.3,
        busy_guide=0.1,
        travel_guide=0.1,
        travel_decades=1.5,
        path_weight=0.01 if day.has_travel else 0.1,
        timeless_chance=0.95,
        whole_request_chance=0.9 if day.operations <= 2 * day.requests else 0.2,
        spread_chance=0.8,
        reorder_chance=0.2 if day.has_travel else 0,
        nearby_chance=1 - 10 / day.operations,
        blink=max(0.01, 0.4 / max(4, day.operations)),
        candidates=1
        if day.estimates_are_exact
        else MAX_CANDIDATES
        if day.linked_share or day.by_lateness
        else 2,
    )
    if day.estimates_are_exact:
        parameters.candidates = 1
    if day.by_lateness:
        parameters.timeless_chance, parameters.nearby_chance = 0.7, min(0.9, parameters.nearby_chance)
    if day.by_makespan:
        parameters.first_acceptance, parameters.last_acceptance, parameters.linger = 0.15, 0.008, 1
        parameters.timeless_chance, parameters.nearby_chance = 0.4, 0.8
    if day.operations <= 60 or not day.has_travel:
        parameters.nearby_chance = 0
    if day.by_makespan and day.linked_share > 0.5:
        _for_waiting_crews(parameters, day)
    return parameters


def _for_waiting_crews(parameters: Parameters, day: Structure) -> None:
    """Where crews wait for each other, any move is felt everywhere, and a melted plan is slow to settle."""
    parameters.nearby_chance, parameters.first_acceptance, parameters.last_acceptance = 0, 0.08, 0.01
    if day.has_travel:
        parameters.spread_chance, parameters.timeless_chance = 0.4, 0.05
        parameters.busy_guide, parameters.travel_guide, parameters.travel_decades = 0.5, 1.5, 0.7
    elif day.is_shop and day.has_disjunctive_jobs:
        parameters.tabu_chance, parameters.tabu_patience = 0.03, 0.2
    elif day.is_shop:  # the critical path says most where only the order on each machine is open
        parameters.tabu_chance, parameters.tabu_patience = 1, 15
