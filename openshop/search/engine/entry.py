"""The one way into the compiled code, so that it is compiled and cached as a whole."""

import hashlib
from importlib.resources import files
from typing import Any

import numba
import numpy as np

from openshop.compiling import compiled, kernel
from openshop.search.engine.annealing import accept, anneal, set_taste
from openshop.search.engine.basics import copy_plan, head_of, heap_push, uniform
from openshop.search.engine.editing import admit_job, attach, drop_job, peaks, retime, take_back, tally
from openshop.search.engine.recreate import insert_pending, list_pending, recreate
from openshop.search.engine.ruin import move_depot
from openshop.search.engine.slack import update_slack
from openshop.search.engine.state import ACCEPTED, NONE, STEP, WORKING, Engine, blank_engine
from openshop.search.engine.timing import forget_saved

ANNEAL, FOLLOW, LIST, INSERT, RESUME, ADD_JOB = range(6)
_ALL_SCANS = 50


@kernel
def _follow(e: Engine, steps: Any, depot: int) -> None:
    """Appends steps to an empty plan. One that does not fit stays floating."""
    if depot != NONE:
        move_depot(e, depot)
    e.cursor[0].eager = 0
    for k in range(len(steps)):
        node, number = steps[k].operation, steps[k].route
        job, route = e.operations[node].job, e.routes[number]
        if e.jobs[job].barred or not e.able[node, route.machine]:
            continue
        if not (e.progress[job].planned or admit_job(e, job)):
            drop_job(e, job)
            retime(e, False)
            continue
        turn = e.progress[job].first_turn
        while turn != NONE and e.nodes[turn].turn_next != NONE:
            turn = e.nodes[turn].turn_next
        before, last = peaks(e), e.nodes[head_of(e, number) + 1].previous
        if attach(e, node, last, turn, route.breaks + steps[k].breaks, np.inf):
            forget_saved(e, False)
        else:
            take_back(e, node, before)
    update_slack(e, True)


@kernel
def _be_careful(e: Engine, makespan: float) -> None:
    e.cursor[0].blink, e.cursor[0].eager = 0.0, 1
    set_taste(e, makespan)


@kernel
def _list_job(e: Engine, job: int) -> None:
    rules, e.cursor[0].pending = e.jobs[job], 0
    rules.spent = 0.0
    for node in range(rules.operations, rules.operations_end):
        heap_push(e.pending, e.cursor[0].pending, uniform(e), node)
        e.cursor[0].pending += 1


@kernel
def _insert(e: Engine, count: int, thrift: float) -> bool:
    """So many of the pending operations. After the last, the plan is whole again."""
    cursor = e.cursor[0]
    sound = insert_pending(e, count, thrift, _ALL_SCANS)
    if sound and cursor.pending:
        return True
    hurried, cursor.hurried, cursor.reach, cursor.pending = cursor.hurried, 0, 0, 0
    if sound and hurried:
        update_slack(e, True)
    return sound and recreate(e, thrift, _ALL_SCANS)


def _entry(source: str) -> Any:
    def run(e: Engine, command: int, steps: Any, count: int, number: float) -> bool:
        """`count` and `number` mean what the command says."""
        if command == ANNEAL:  # iterations; the cost that is enough
            anneal(e, count, number)
        elif command == FOLLOW:  # the depot
            _follow(e, steps, count)
        elif command == RESUME:  # from the working plan, as it is
            e.cursor[0].patience = 0
            tally(e)
            accept(e)
        elif command == LIST:  # what `INSERT` will do: the order; the makespan that is free
            _be_careful(e, number)
            list_pending(e, NONE, count)
        else:
            if command == ADD_JOB:  # the job, whatever it costs
                _be_careful(e, 0.0)
                _list_job(e, count)
            if not _insert(e, count if command == INSERT else len(e.pending), 1.0 * (command == INSERT)):
                copy_plan(e.plans, ACCEPTED, WORKING)
                return False
        return len(source) > 0

    steps = numba.typeof(np.zeros(0, STEP))
    return compiled(
        (numba.typeof(blank_engine()), numba.int64, steps, numba.int64, numba.float64), lean=True
    )(run)


# numba's cache notices a change in the entry and in its closure, but not in what the entry calls.
_SOURCES = sorted(file.read_bytes() for file in files(__package__).iterdir() if file.name.endswith(".py"))
run = _entry(hashlib.sha256(b"".join(_SOURCES)).hexdigest())
