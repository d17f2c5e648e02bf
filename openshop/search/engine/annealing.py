"""The loop: ruin, recreate, and accept or go back."""

import math

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import below, copy_plan, uniform
from openshop.search.engine.critical_path import step, time_afresh
from openshop.search.engine.editing import drop_job, retime, tally
from openshop.search.engine.recreate import any_order, list_pending, recreate
from openshop.search.engine.reorder import reorder, rotate
from openshop.search.engine.ruin import loosen_breaks, move_depot, pick_seed, ruin, time_of
from openshop.search.engine.state import ACCEPTED, NEVER, RECORD, WALKED, WORKING, Engine

_SCANS = 2
_TIE = 1e-12


@inlined
def energy(e: Engine) -> float:
    """The cost, and a little of what guides the search where that is flat."""
    rules, totals = e.rules[0], e.totals[0]
    if e.cursor[0].polishing:
        return totals.travel
    guide = (
        rules.makespan
        * (e.temper[0].busy_guide * totals.busy + e.temper[0].travel_guide * totals.travel)
        / len(e.routes)
    )
    return totals.cost + guide + _idle_travel_weight(e) * totals.travel


@inlined
def _idle_travel_weight(e: Engine) -> float:
    """Short routes leave room, even where travel costs nothing."""
    rules = e.rules[0]
    return 0.0 if rules.travel or rules.makespan else 0.02 * max(rules.lateness, rules.max_lateness) + 1e-9


@kernel
def set_taste(e: Engine, ceiling: float) -> None:
    """How insertions are priced this time. A makespan up to `ceiling` is free."""
    rules, cursor = e.rules[0], e.cursor[0]
    cursor.ceiling = ceiling
    cursor.travel_weight = rules.travel + _idle_travel_weight(e)
    cursor.travel_weight += rules.makespan * 10 ** (-e.temper[0].thrift_decades * uniform(e))
    cursor.path_weight = rules.makespan * e.temper[0].path_weight * uniform(e)
    cursor.push_weight = rules.makespan * e.temper[0].push_weight * uniform(e) ** 2


@kernel
def _vary(e: Engine) -> bool:
    rules, cursor = e.rules[0], e.cursor[0]
    makespan, seed = e.totals[0].makespan, pick_seed(e)
    below_record = cursor.polishing or uniform(e) < 0.5
    set_taste(e, makespan * (1 - 0.02 * uniform(e)) if below_record else 0.0)
    cursor.blink = e.temper[0].blink
    time, reordering = time_of(e, seed), rules.typical_leg > 0 and uniform(e) < e.temper[0].reorder_chance
    if not reordering or uniform(e) < 0.7:
        ruin(e, seed, time)
    if len(e.depots) and uniform(e) < 0.1:
        move_depot(e, e.depots[below(e, len(e.depots))])
    cursor.eager = uniform(e) < 0.7
    if rules.has_breaks and uniform(e) < 0.7:
        loosen_breaks(e)
    job = e.operations[seed].job
    spared = e.progress[job].planned and e.jobs[job].penalty < NEVER and uniform(e) < 0.2
    if spared:
        drop_job(e, job)
    if not retime(e, True):
        return False
    if reordering and not (
        rotate(e, seed) if uniform(e) < e.temper[0].rotate_chance else reorder(e, seed, time)
    ):
        return False
    list_pending(e, seed, any_order(e))
    if spared:
        e.jobs[job].spent = NEVER
    # Far jobs may pay only together, so the first of them sometimes gets in at a loss.
    return recreate(e, min(1.0, 2 * uniform(e) ** 2 if uniform(e) < 0.5 else 1.0), _SCANS)


@inlined
def _is_record(e: Engine) -> bool:
    """Fewer required jobs left out, then a lower cost, then less travel."""
    totals, record = e.totals[0], e.record[0]
    if totals.missing != record.missing:
        return totals.missing < record.missing
    if abs(totals.cost - record.cost) > e.rules[0].rounding * record.cost:
        return totals.cost < record.cost
    return totals.travel < record.travel * (1 - _TIE)


@inlined
def _is_accepted(e: Engine) -> bool:
    cursor, totals, record = e.cursor[0], e.totals[0], e.record[0]
    if cursor.polishing and (totals.missing > record.missing or totals.cost > record.cost * (1 + _TIE)):
        return False
    # A job that has long been left out is dearer, so that others take their turn to be.
    if abs(totals.price - cursor.price) > 1e-6:
        return totals.price < cursor.price and totals.missing <= record.missing + 2
    loss = energy(e) - cursor.energy
    if loss <= _TIE * cursor.energy:
        return True
    cursor.losses += 1
    cursor.typical_loss += (math.log(loss) - cursor.typical_loss) / min(cursor.losses, 500)
    return loss < -cursor.heat * math.exp(cursor.typical_loss) * math.log(1 - uniform(e))


@kernel
def accept(e: Engine) -> None:
    if _is_record(e):
        copy_plan(e.plans, WORKING, RECORD)
    copy_plan(e.plans, WORKING, ACCEPTED)
    e.cursor[0].energy, e.cursor[0].price = energy(e), e.totals[0].price


@kernel
def _set_out(e: Engine) -> bool:
    """Now and then a plan first walks along its critical path, and is judged by the best that it meets."""
    cursor = e.cursor[0]
    if not e.temper[0].walk_chance or cursor.polishing or uniform(e) >= e.temper[0].walk_chance:
        return False
    copy_plan(e.plans, WORKING, WALKED)
    if not time_afresh(e):  # lengths that are lost in rounding have formed a circle
        copy_plan(e.plans, WALKED, WORKING)
        return False
    cursor.steps += 100  # nothing is tabu any more
    if _is_record(e):
        copy_plan(e.plans, WORKING, RECORD)
    _note_walked(e)
    return True


@inlined
def _note_walked(e: Engine) -> None:
    e.cursor[0].walked, e.cursor[0].patience = (
        e.totals[0].makespan,
        e.temper[0].walk_patience * e.rules[0].operations,
    )
    copy_plan(e.plans, WORKING, WALKED)


@kernel
def _walk_on(e: Engine) -> bool:
    """One step. False once the walk has ended, back at its best plan."""
    cursor = e.cursor[0]
    cursor.patience = cursor.patience - 1 if step(e, cursor.walked) else -1
    if cursor.patience >= 0 and e.totals[0].makespan < cursor.walked:
        tally(e)
        _note_walked(e)
        if _is_record(e):
            copy_plan(e.plans, WORKING, RECORD)
    if cursor.patience <= 0:
        cursor.patience = 0
        copy_plan(e.plans, WALKED, WORKING)
    return cursor.patience > 0


@kernel
def anneal(e: Engine, iterations: int, enough: float) -> None:
    """Stops early at a complete plan that costs no more than `enough`."""
    cursor = e.cursor[0]
    for _ in range(iterations):
        if not e.record[0].missing and e.record[0].cost <= enough:
            break
        sound = cursor.patience > 0 or _vary(e)
        if sound and (_walk_on(e) if cursor.patience else _set_out(e)):
            continue
        if sound and (_is_record(e) or _is_accepted(e)):
            accept(e)
        else:
            copy_plan(e.plans, ACCEPTED, WORKING)
        for job in range(len(e.jobs) if cursor.absence and e.totals[0].missing else 0):
            if not e.progress[job].planned and e.jobs[job].penalty >= NEVER:
                e.jobs[job].absences += cursor.absence
                cursor.price += cursor.absence
