"""The search's constants. Days differ in them only by their structure: see `tables.temper_of`."""

from typing import NamedTuple


class Temper(NamedTuple):
    # Annealing. Heat is relative to the typical loss of a move.
    first_heat: float = 2
    last_heat: float = 0.05
    busy_guide: float = 0.1  # beside the makespan: the weight of a route's mean length in time
    travel_guide: float = 0.1  # and that of its mean travel

    # Ruin. Each `…_chance` is per iteration.
    removed: float = 10  # operations, on average
    longest_string: float = 10
    longest_gap: float = 8  # operations that stay within a string
    critical_chance: float = 0.3  # that it starts at an operation which holds up the makespan
    timeless_chance: float = 0.2  # that strings are related by place alone
    whole_jobs_chance: float = 0.9
    spread_chance: float = 0.8  # that each string is from another route
    reorder_chance: float = 0.15
    rotate_chance: float = 0.2  # of those that reorder

    # Recreate. Beside the makespan, a place is priced by random shares of these.
    together_chance: float = 0.8  # that a job's operations go in one after the other
    blink: float = 0.01  # the share of places that are passed over
    thrift_decades: float = 1.5  # travel weighs from 1 down to so many powers of ten less
    path_weight: float = 0.01  # the longest path through it
    push_weight: float = 0.3  # how far it delays what follows

    # The walk along the critical path.
    walk_chance: float = 0
    walk_patience: float = 0  # steps without a gain, per operation
