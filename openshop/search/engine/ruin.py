"""Takes strings of related operations off their routes (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import below, head_of, touch, uniform
from openshop.search.engine.editing import detach, join
from openshop.search.engine.state import NEVER, NONE, Engine


@inlined
def time_of(e: Engine, node: int) -> float:
    """When it is, or, if left out, when it might be."""
    own, operation = e.nodes[node], e.operations[node]
    if own.planned:
        return own.start
    return operation.opens + uniform(e) * max(
        0.0, min(operation.closes, e.totals[0].makespan) - operation.opens
    )


@kernel
def pick_seed(e: Engine) -> int:
    """An operation to work around: often one that is left out, or one that holds up the makespan."""
    rules, totals = e.rules[0], e.totals[0]
    seed, luck = below(e, rules.operations), uniform(e)
    for step in range(rules.operations if luck < 0.5 else 0):
        node = (seed + step * 7919) % rules.operations
        own, job = e.nodes[node], e.jobs[e.operations[node].job]
        if totals.missing and luck < 0.4:
            if not own.planned and job.penalty >= NEVER and not job.barred:
                return node
        elif not rules.makespan or luck > e.temper[0].critical_chance:
            break
        elif own.planned and own.start + own.tail >= totals.makespan * (1 - 1e-9):
            return node
    return seed


@kernel
def nearest(e: Engine, seed: int, time: float, haste: float, spread: bool, apart_from: int) -> int:
    """The routed operation nearest the seed, a unit of time apart counting as `haste` units of travel.

    With `spread`, it is on a route that is not ruined yet. It is no neighbour of `apart_from`, and that
    one's machine can do it.
    """
    ways, best, least = e.times[0, e.nodes[seed].stop], NONE, NEVER
    for node in range(e.rules[0].operations):
        own = e.nodes[node]
        distance = min(ways[own.stop], 1e100) + haste * abs(own.start - time)
        if distance > least or own.route == NONE or (spread and e.marks[head_of(e, own.route)].touched):
            continue
        if apart_from != NONE:
            beside = node == apart_from or own.next == apart_from or own.previous == apart_from
            if beside or not e.able[node, e.routes[e.nodes[apart_from].route].machine] or uniform(e) < 0.4:
                continue
        if distance < least or uniform(e) < 0.5:
            best, least = node, distance
    return best


@kernel
def _remove_string(e: Engine, node: int, length: int, whole_jobs: bool) -> None:
    """Now and then the string has a gap, whose operations stay."""
    operations, gap = e.rules[0].operations, 0
    if length > 1 and uniform(e) < 0.5:
        gap = 1 + int(uniform(e) ** 2 * e.temper[0].longest_gap)
    for _ in range(below(e, length + gap)):
        if e.nodes[node].previous < operations:
            node = e.nodes[node].previous
    gap_at = 1 + below(e, length - 1)
    for step in range(length + gap):
        if node >= operations:
            break
        taken, node = node, e.nodes[node].next
        if gap_at <= step < gap_at + gap:
            continue
        detach(e, taken)
        job = e.jobs[e.operations[taken].job]
        for other in range(job.operations, job.operations_end if whole_jobs else 0):
            if e.nodes[other].route != NONE:
                node = e.nodes[node].next if other == node else node
                detach(e, other)


@kernel
def ruin(e: Engine, seed: int, time: float) -> None:
    rules = e.rules[0]
    used = 0
    for head in range(rules.operations, len(e.nodes), 2):
        used += e.nodes[head].next < rules.operations
    longest = min(e.temper[0].longest_string, rules.operations / max(1, used))
    strings = 1 + int(
        uniform(e) * max(2.0, 4 * min(e.temper[0].removed, rules.operations / 2) / (1 + longest) - 1)
    )
    haste = 1.0
    if rules.typical_leg:
        haste = 0.0 if uniform(e) < e.temper[0].timeless_chance else 10 ** (-2 * uniform(e))
    whole_jobs = uniform(e) < e.temper[0].whole_jobs_chance
    if whole_jobs:
        longest = max(1.0, longest * len(e.jobs) / rules.operations)
    spread = used >= strings and uniform(e) < e.temper[0].spread_chance
    for _ in range(strings):
        node = nearest(e, seed, time, haste, spread, NONE)
        if node == NONE:
            break
        route = e.nodes[node].route
        _remove_string(e, node, 1 + int(uniform(e) * longest), whole_jobs)
        touch(e, head_of(e, route))


@kernel
def loosen_breaks(e: Engine) -> None:
    """On the routes that were ruined, each break goes back to being as late as it can."""
    for number in range(len(e.routes)):
        node = head_of(e, number)
        if e.marks[node].touched:
            while node != NONE:
                e.nodes[node].breaks = e.routes[number].breaks
                touch(e, node)
                node = e.nodes[node].next


@kernel
def move_depot(e: Engine, stop: int) -> None:
    e.totals[0].depot = stop
    for head in range(e.rules[0].operations, len(e.nodes), 2):
        e.nodes[head].stop = e.nodes[head + 1].stop = stop
        for tail in (head, np.int64(e.nodes[head + 1].previous)):
            join(e, tail, e.nodes[tail].next)
            touch(e, tail)
            touch(e, e.nodes[tail].next)
