"""Times a first schedule, in which each machine's order of jobs is set."""

import numpy as np

from openshop.compiling import compiled
from openshop.model.numeric import Floats, Ints

_MEAN_WEIGHT = 0.1  # the mean finish tells equal makespans apart


@compiled("f8(i8[:,::1], i8[::1], f8[:,::1], f8[:,::1], f8[:,::1], f8[::1])")
def dispatch(
    orders: Ints, counts: Ints, legs: Floats, work: Floats, starts: Floats, finishes: Floats
) -> float:
    """Without a conflict: whoever can start first goes next. Returns the cost.

    `finishes` comes in without waiting and leaves with it. `starts` follows `orders`.
    """
    machines, free = len(counts), np.zeros(work.shape[1])
    step = np.zeros(machines, np.int64)
    ready = legs[:, 0].copy()
    for _ in range(counts.sum()):
        chosen, soonest = 0, np.inf
        for machine in range(machines):
            if step[machine] < counts[machine]:
                job = orders[machine, step[machine]]
                turn = max(ready[machine], free[job])
                if turn < soonest:
                    chosen, soonest = machine, turn
        job = orders[chosen, step[chosen]]
        start = max(ready[chosen], free[job])
        finishes[chosen] += start - ready[chosen]
        starts[chosen, step[chosen]] = start
        free[job] = start + work[chosen, job]
        step[chosen] += 1
        ready[chosen] = free[job] + legs[chosen, step[chosen]]
    return finishes.max() + _MEAN_WEIGHT * finishes.mean()
