"""Inserts what floats, and some of what is left out, one by one. A job is planned whole or not at all."""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import below, heap_pop, heap_push, uniform
from openshop.search.engine.editing import admit_job, drop_job, retime, tally
from openshop.search.engine.insertion import insert
from openshop.search.engine.state import NEVER, NONE, Engine

AT_RANDOM, BY_TIME, FAR_FIRST, URGENT_FIRST, NEAR_FIRST = range(5)
_RETRIED_JOBS = 6  # of those that are left out, per iteration


@inlined
def _rank(e: Engine, node: int, order: int) -> float:
    operation, luck = e.operations[node], uniform(e)
    noise = 1 + 1e-6 * luck
    if order == BY_TIME:
        return (operation.opens + min(operation.closes, operation.due, 1e18) + 1e-9) * noise
    if order == URGENT_FIRST:
        return (min(operation.closes, operation.due, 1e18) - operation.opens + 1e-9) * noise
    if order == AT_RANDOM:
        return luck
    way = (min(e.times[0, e.nodes[e.rules[0].operations].stop, e.nodes[node].stop], 1e18) + 1e-9) * noise
    return way if order == NEAR_FIRST else -way - operation.duration


@kernel
def list_pending(e: Engine, seed: int, order: int) -> None:
    """Of the jobs that are left out, those near the seed are likeliest. Without a seed, all are taken."""
    cursor, left_out = e.cursor[0], 0
    for job in range(len(e.jobs)):
        left_out += not (e.progress[job].planned or e.jobs[job].barred)
    together, required_first = uniform(e) < e.temper[0].together_chance, seed == NONE or uniform(e) < 0.9
    cursor.pending = 0
    for job in range(len(e.jobs)):
        rules, progress = e.jobs[job], e.progress[job]
        if rules.barred or (progress.planned and not progress.floating):
            continue
        if not progress.planned and seed != NONE and left_out > _RETRIED_JOBS:
            way = e.times[0, e.nodes[seed].stop, e.nodes[rules.operations].stop]
            chance = _RETRIED_JOBS / left_out * (4 if way < 2 * e.rules[0].typical_leg else 0.5)
            if job != e.operations[seed].job and uniform(e) > chance:
                continue
        rules.spent, rank = 0.0, _rank(e, rules.operations, order)
        for node in range(rules.operations, rules.operations_end):
            if e.nodes[node].route == NONE:
                key = rank if together or not progress.planned else _rank(e, node, order)
                key = key / (abs(key) + 1e6)  # within ±1
                key += 4 * (required_first and rules.penalty < NEVER and not rules.needed)
                key -= 2 * (seed != NONE and not progress.planned and job == e.operations[seed].job)
                heap_push(e.pending, cursor.pending, key, node)
                cursor.pending += 1


@kernel
def _drop_orphans(e: Engine) -> bool:
    """The jobs that wait for one which is left out."""
    dropped, again = False, e.rules[0].has_needs != 0
    while again:
        again = False
        for job in range(len(e.jobs)):
            for k in range(e.jobs[job].needs, e.jobs[job].needs_end):
                if e.progress[job].planned and not e.progress[e.needs[k]].planned:
                    drop_job(e, job)
                    dropped = again = True
    return dropped


@kernel
def _append_job(e: Engine, job: int) -> float:
    """Behind all else. There its greatest gaps can hold its operations back without moving any others."""
    rules, cursor = e.jobs[job], e.cursor[0]
    drop_job(e, job)
    if not (retime(e, False) and admit_job(e, job)):
        return NEVER
    reach, cursor.reach, spent = cursor.reach, 1, 0.0
    while e.progress[job].floating and spent < NEVER:
        first, soonest = NONE, NEVER
        for node in range(rules.operations, rules.operations_end):
            if e.nodes[node].route == NONE and e.nodes[node].start < soonest:
                first, soonest = node, e.nodes[node].start
        spent += insert(e, first, NONE, 1) if first != NONE else NEVER
    cursor.reach = reach
    return spent


@kernel
def insert_pending(e: Engine, count: int, thrift: float, scans: int) -> bool:
    """So many of them. An optional job stays only if `thrift` times what it adds is below its penalty."""
    cursor = e.cursor[0]
    for _ in range(min(count, cursor.pending)):
        node = heap_pop(e.pending, cursor.pending)
        cursor.pending -= 1
        job = e.operations[node].job
        rules, progress = e.jobs[job], e.progress[job]
        if rules.spent >= NEVER or e.nodes[node].route != NONE:
            continue
        if progress.planned or admit_job(e, job):
            rules.spent += insert(e, node, NONE, scans)
            begun = progress.floating < rules.operations_end - rules.operations
            if rules.spent >= NEVER / 2 and begun and e.rules[0].has_cycles:
                rules.spent = _append_job(e, job)
        else:
            rules.spent = NEVER
        if rules.spent >= NEVER / 2 or (thrift * rules.spent > rules.penalty and not rules.needed):
            rules.spent, cursor.eager = NEVER, 0
            drop_job(e, job)
            if not retime(e, False):
                return False
    return True


@kernel
def recreate(e: Engine, thrift: float, scans: int) -> bool:
    cursor = e.cursor[0]
    if not insert_pending(e, cursor.pending, thrift, scans):
        return False
    cursor.eager = 0
    if _drop_orphans(e) and not retime(e, False):
        return False
    tally(e)
    return True


@inlined
def any_order(e: Engine) -> int:
    luck = below(e, 12)
    return AT_RANDOM if luck < 5 else BY_TIME if luck < 7 else FAR_FIRST if luck < 9 else 3 + (luck == 11)
