"""Every constant that tunes the search. Days differ in them only by their structure: see `for_day`."""

from typing import NamedTuple

from openshop.search.state.records import Record


class Parameters(Record):
    """A `…_chance` is a probability for each iteration."""

    # Simulated annealing. A temperature is a multiple of the typical loss of a move.
    first_temperature: float
    last_temperature: float
    # The makespan is flat under most moves, so these guide the search. Each is a share of its weight.
    busy_guide: float  # a route's mean length in time
    travel_guide: float  # a route's mean travel
    overrun_guide: float  # the time by which routes finish after a target
    target_margin: float  # how far that target lies below the best makespan, relative to it

    # Ruin: slack induction by string removals (SISR).
    mean_removed: float  # operations
    longest_string: float
    longest_kept: float  # operations that stay in the middle of a split string
    critical_chance: float  # that it starts at an operation on the critical path
    timeless_chance: float  # that strings are related by place alone
    whole_request_chance: float
    spread_chance: float  # that each string is from another route
    reorder_chance: float  # 2-opt, 2-opt*, rotation, or an exchange of routes
    rotation_share: float  # of those
    exchange_share: float
    decline_chance: float  # that an optional seed is left out on purpose

    # Recreate.
    nearby_chance: float  # that only the places beside an operation's neighbours are scanned
    neighbours_scanned: int
    retried: float  # the mean number of requests that were left out, and are tried again
    together_chance: float  # that a request's operations go in one after the other
    bargain_chance: float  # that an optional request may go in at a loss
    blink: float  # the share of places that are passed over
    candidates: int  # the places that a scan keeps for a trial
    delay_weight: float  # of how far a place delays what follows, beside its travel
    # Beside the makespan, a place is priced by random shares of these.
    travel_decades: float  # travel weighs from 1 down to so many powers of ten less
    path_weight: float  # the longest path through it
    push_weight: float  # how far it delays what follows

    # Tabu search on the critical path.
    tabu_chance: float
    tabu_patience: float  # steps without a gain, for each operation


MAX_CANDIDATES = 6
NEIGHBOURS = 100  # the length of an operation's list
SCANS = 2  # for one insertion, each with new candidates
THOROUGH_SCANS = 50
FOCUS_ITERATIONS = 64  # on a large day, seeds stay in one area for so long, which keeps it in the CPU's cache
FOCUS_OPERATIONS = 300
ABSENCE = 0.01  # what each iteration adds to the weight of a required request that is left out
TIE = 1e-12  # relative: sums that differ by less are equal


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
    timed = day.by_makespan or day.by_lateness
    parameters = Parameters(
        first_temperature=2,
        last_temperature=0.05,
        busy_guide=0.1,
        travel_guide=0.1,
        target_margin=0.01,
        mean_removed=10,
        longest_string=10,
        longest_kept=8,
        critical_chance=0.3,
        timeless_chance=0.2 if timed else 0.7,
        whole_request_chance=0.9 if day.operations <= 2 * day.requests else 0.2,
        spread_chance=0.8,
        reorder_chance=0.15 if day.has_travel else 0,
        rotation_share=0.15,
        exchange_share=0.2,
        decline_chance=0.2,
        nearby_chance=0
        if day.operations <= 60 or not day.has_travel
        else 0.7
        if timed
        else 1 - 10 / day.operations,
        neighbours_scanned=20,
        retried=6,
        together_chance=0.8,
        bargain_chance=0.35,
        blink=max(0.01, 0.4 / max(4, day.operations)),
        candidates=1 if day.estimates_are_exact else MAX_CANDIDATES if timed or day.linked_share else 3,
        delay_weight=1e-6,
        travel_decades=1.5,
        path_weight=0.01 if day.has_travel else 0.1,
        push_weight=0.3,
    )
    if day.by_makespan and day.linked_share > 0.5:
        _for_waiting_crews(parameters, day)
    return parameters


def _for_waiting_crews(parameters: Parameters, day: Structure) -> None:
    """Where crews wait for each other, any move is felt everywhere, and a melted plan is slow to settle."""
    parameters.nearby_chance = 0
    if day.has_travel:
        parameters.first_temperature, parameters.last_temperature = 0.05, 0.025
        parameters.spread_chance, parameters.timeless_chance = 0.4, 0.05
        parameters.busy_guide, parameters.travel_guide, parameters.travel_decades = 0.5, 1.5, 0.7
        return
    parameters.first_temperature, parameters.last_temperature = 0.3, 0.03
    if day.is_shop and day.has_disjunctive_jobs:
        parameters.tabu_chance, parameters.tabu_patience = 0.03, 0.2
    elif day.is_shop:  # the critical path says most where only the order on each machine is open
        parameters.tabu_chance, parameters.tabu_patience = 1, 15
