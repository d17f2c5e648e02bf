"""What the compiled search works on: arrays of records, in one named tuple.

Nodes are the operations, then a head and an end for each route. A route is a chain of nodes, and so are
the operations of a job that take turns. With the gaps of orders and links, that is a graph whose longest
paths are the earliest starts. An operation that is in the plan but on no route *floats*: its gaps and
windows still hold, so that what is inserted before it leaves it room.
"""

from typing import Any, NamedTuple

import numpy as np

from openshop.search.engine.temper import Temper

NONE = -1
NEW = -2  # the earlier machine of an operation that had none
NEVER = 1e200  # later than any time; far enough from infinity to be weighted and summed
CANDIDATES = 6
WORKING, ACCEPTED, RECORD, WALKED = range(4)  # the rows of `Engine.plans`


def _record(floats: str = "", integers: str = "") -> np.dtype:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in integers.split()]
    return np.dtype(fields + [("_", "i4")] * (len(integers.split()) % 2), align=True)


# The day. A pair `x`, `x_end` is a range of another array.
OPERATION = _record(
    "duration due opens closes", "job earlier_machine spans spans_end ahead behind behind_end"
)
EDGE = _record("gap", "node")  # `ahead` of a node: those that start at least `gap` after it
SPAN = _record("opens closes")
BREAK = _record("duration opens start_by")
ROUTE = _record(
    "factor opens until lead idle", "machine layer breaks breaks_end twin"
)  # twin: an equal, earlier one
JOB = _record("penalty absences spent", "operations operations_end needs needs_end takes_turns barred needed")
RULES = _record(
    "makespan travel lateness max_lateness changes rounding typical_leg "
    "sunk_cost sunk_makespan sunk_lateness",
    "operations has_deadlines has_cycles has_jumps has_breaks has_needs",
)
TEMPER = _record(" ".join(Temper._fields))

# A plan. `latest` is the last start that breaks no deadline; `tail` the least time from there to the end.
NODE = _record("start end latest tail leg", "next previous route stop turn_next turn_previous breaks planned")
PROGRESS = _record("", "planned first_turn floating")  # of a job
TOTALS = _record("cost makespan travel lateness max_lateness busy price", "missing depot")

# Scratch.
ENTRY = _record("key", "node")
SAVED = _record("start", "node breaks")
MARK = _record("", "queued saved touched")
CANDIDATE = _record("score detour path", "after turn breaks")
STEP = _record("", "operation route breaks")
PLACE = _record("start", "node link")
CURSOR = _record(
    "energy price typical_loss heat absence travel_weight path_weight push_weight ceiling blink steps walked",
    "heap saved touched pending candidates eager polishing losses patience reach hurried",
)


class Engine(NamedTuple):
    rules: Any  # one record
    temper: Any  # one record
    operations: Any  # by node
    edges: Any
    spans: Any
    breaks: Any
    routes: Any
    jobs: Any
    needs: Any  # the jobs that each job waits for
    able: Any  # (operations, machines)
    times: Any  # (layers, from, to)
    times_into: Any  # (layers, to, from)
    depots: Any

    plans: Any  # four plans as raw words; the next three are views of the working one
    nodes: Any
    progress: Any
    totals: Any  # one record
    record: Any  # the totals of the best plan

    cursor: Any  # one record: the lengths of the lists below, and the state of the annealing
    random: Any
    heap: Any
    saved: Any
    marks: Any
    touched: Any
    pending: Any
    candidates: Any
    stretch: Any
    path: Any
    tabu: Any


def blank_engine(operations: int = 0, routes: int = 0, jobs: int = 0) -> Engine:
    """With room for a plan of this size. The tables of the day whose length is not known are empty."""
    nodes = operations + 2 * routes
    sizes = np.cumsum([TOTALS.itemsize, nodes * NODE.itemsize, jobs * PROGRESS.itemsize]) // 8
    plans = np.zeros((4, sizes[-1]), np.int64)
    totals, working_nodes, progress, _ = np.split(plans[WORKING], sizes)
    return Engine(
        rules=np.zeros(1, RULES),
        temper=np.zeros(1, TEMPER),
        operations=np.zeros(nodes, OPERATION),
        edges=np.zeros(0, EDGE),
        spans=np.zeros(0, SPAN),
        breaks=np.zeros(0, BREAK),
        routes=np.zeros(routes, ROUTE),
        jobs=np.zeros(jobs, JOB),
        needs=np.zeros(0, np.int32),
        able=np.zeros((0, 0), bool),
        times=np.zeros((0, 0, 0)),
        times_into=np.zeros((0, 0, 0)),
        depots=np.zeros(0, np.int32),
        plans=plans,
        nodes=working_nodes.view(NODE),
        progress=progress.view(PROGRESS),
        totals=totals.view(TOTALS),
        record=plans[RECORD, : sizes[0]].view(TOTALS),
        cursor=np.zeros(1, CURSOR),
        random=np.zeros(1, np.uint64),
        heap=np.zeros(nodes, ENTRY),
        saved=np.zeros(nodes, SAVED),
        marks=np.zeros(nodes, MARK),
        touched=np.zeros(nodes, np.int32),
        pending=np.zeros(operations, ENTRY),
        candidates=np.zeros(CANDIDATES, CANDIDATE),
        stretch=np.zeros(operations, np.int32),
        path=np.zeros(operations, PLACE),
        tabu=np.zeros(2**15),
    )
