"""The compiled inner loops of the general scheduler: dispatching, and annealing over it.

They share a file because numba's cache does not notice a change in a function's callees.
"""

import numpy as np

from openshop.model.compiling import compiled
from openshop.model.numeric import Floats, Ints

_MEAN_WEIGHT = 0.1  # the mean finish guides the search where the makespan is flat


@compiled("f8(i8[:,::1], i8[::1], f8[:,::1], f8[:,::1], f8[:,::1], f8, f8[:,::1], f8[::1], f8[::1])")
def dispatch(
    orders: Ints,
    counts: Ints,
    legs: Floats,
    work: Floats,
    patience: Floats,
    give_up: float,
    starts: Floats,
    finishes: Floats,
    free: Floats,
) -> float:
    """Times the machines' orders without a conflict: whoever can start first goes next.

    `patience` makes an operation let others pass that could start up to so much later. `finishes`
    comes in without waiting and leaves with it. `starts` follows `orders`; `free` is scratch, per job.
    Returns the cost, or infinity as soon as that must exceed `give_up`.
    """
    machines = len(counts)
    free[:] = 0
    step = np.zeros(machines, np.int64)
    ready = legs[:, 0].copy()
    latest, total = finishes.max(), finishes.sum()
    for _ in range(counts.sum()):
        if latest + _MEAN_WEIGHT * total / machines > give_up:
            return np.inf
        chosen, soonest = 0, np.inf
        for machine in range(machines):
            if step[machine] < counts[machine]:
                job = orders[machine, step[machine]]
                turn = max(ready[machine], free[job]) + patience[machine, job]
                if turn < soonest:
                    chosen, soonest = machine, turn
        job = orders[chosen, step[chosen]]
        start = max(ready[chosen], free[job])
        finishes[chosen] += start - ready[chosen]
        latest, total = max(latest, finishes[chosen]), total + start - ready[chosen]
        starts[chosen, step[chosen]] = start
        free[job] = start + work[chosen, job]
        step[chosen] += 1
        ready[chosen] = free[job] + legs[chosen, step[chosen]]
    return latest + _MEAN_WEIGHT * total / machines


@compiled("f8(i8[::1], i8, i8, f8[:,::1], f8, i8[::1], f8[::1])")
def _fill_legs(
    order: Ints, count: int, depot: int, times: Floats, factor: float, stops: Ints, legs: Floats
) -> float:
    here, total = depot, 0.0
    for step in range(count + 1):
        there = stops[order[step]] if step < count else depot
        legs[step] = factor * times[here, there]
        total += legs[step]
        here = there
    return total


@compiled("i8(i8)")
def _below(count: int) -> int:
    return int(np.random.random() * count)  # noqa: NPY002 (numba's own generator)


@compiled("void(i8[::1], i8, i8)")
def _reverse(order: Ints, first: int, last: int) -> None:
    while first < last:
        order[first], order[last] = order[last], order[first]
        first, last = first + 1, last - 1


@compiled("void(i8[::1], i8, i8[:,::1])")
def _rearrange(order: Ints, count: int, near: Ints) -> None:
    """A random move, most often one that puts a job next to a job nearby."""
    one, two = _below(count), _below(count)
    if _below(3):
        neighbour = near[order[one], _below(near.shape[1])]
        for step in range(count):
            if order[step] == neighbour:
                two = step
    low, high = min(one, two), max(one, two)
    kind = _below(16)
    if kind < 2:
        order[one], order[two] = order[two], order[one]
    elif kind < 6:
        shift = _below(2)
        _reverse(order, low + shift, high + shift - 1)
    elif kind < 7:
        _reverse(order, 0, count - 1)
    else:
        # Two adjoining stretches change places: a short one at either end, any two, or the whole route's.
        short = min(1 + _below(3) * _below(2), high - low)
        split = low + short if one < two else high + 1 - short
        if kind >= 13:
            split = low + _below(high - low + 1)
        if kind == 15:
            low, high = 0, count - 1
        if _below(4):
            _reverse(order, low, split - 1)
        if _below(4):
            _reverse(order, split, high)
        _reverse(order, low, high)


@compiled(
    "f8(i8[:,:,::1], f8[:,:,::1], i8[::1], f8, i8[::1], f8[:,::1], f8[:,:,::1], i8[::1], f8[::1], i8[::1], "
    "i8[::1], i8[:,::1], f8, f8, i8, i8)"
)
def anneal(
    orders: Ints,
    patience: Floats,
    depot: Ints,
    record: float,
    counts: Ints,
    work: Floats,
    times: Floats,
    layers: Ints,
    factors: Floats,
    stops: Ints,
    depots: Ints,
    near: Ints,
    bound: float,
    temperature: float,
    moves: int,
    seed: int,
) -> float:
    """Tries `moves` changes. Index 0 of the first three is the current state, index 1 the record's.

    Returns the new record makespan. `stops` and `depots` are positions in `times`.
    """
    np.random.seed(seed)  # noqa: NPY002
    machines, jobs = work.shape
    order, waits = orders[0], patience[0]
    loads = work.sum(axis=1)
    typical = loads.sum() / counts.sum()
    legs, starts = np.zeros((machines, jobs + 1)), np.zeros((machines, jobs))
    unhindered, finishes, free = loads.copy(), loads.copy(), np.zeros(jobs)
    saved = np.zeros(jobs, np.int64)
    cost, critical, stale = np.inf, 0, -1  # `stale`: the machine whose legs are out of date; -1: all

    for move in range(moves + 1):
        machine = critical if _below(3) == 0 else _below(machines)
        count, kind = counts[machine], _below(32)
        job = order[machine, _below(count)]
        old_depot, old_wait = depot[0], waits[machine, job]
        for step in range(count):
            saved[step] = order[machine, step]
        if move and kind < 4:
            waits[machine, job] = 0 if old_wait else typical * _below(1000) / 400
        elif move and kind < 6 and len(depots) > 1:
            depot[0], stale = depots[_below(len(depots))], -1
        elif move and count > 1:
            _rearrange(order[machine], count, near)

        for k in range(machines):
            if counts[k] and (stale < 0 or k in (stale, machine)):
                travel = _fill_legs(
                    order[k], counts[k], depot[0], times[layers[k]], factors[k], stops, legs[k]
                )
                unhindered[k] = loads[k] + travel
            finishes[k] = unhindered[k]
        stale = machine
        limit = cost - temperature * np.log((_below(1 << 30) + 1) / (1 << 30))
        new_cost = dispatch(order, counts, legs, work, waits, limit, starts, finishes, free)
        if new_cost > limit:
            for step in range(count):
                order[machine, step] = saved[step]
            stale = stale if depot[0] == old_depot else -1
            depot[0], waits[machine, job] = old_depot, old_wait
            continue
        cost, critical = new_cost, int(finishes.argmax())
        if finishes[critical] < record:
            record, depot[1] = finishes[critical], depot[0]
            for k in range(machines):
                for step in range(jobs):
                    orders[1, k, step], patience[1, k, step] = order[k, step], waits[k, step]
            if record <= bound:
                break
    return record
