"""The records that the compiled pricing reads and writes."""

from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints

NG_SIZE = 8  # the most operations that a route remembers at one node: the bits of a byte
CELLS = 64  # how many buckets ahead a waiting label is compared with a new one
SETTLED = 24  # the most settled labels at a node that a new one is compared with
CUTS = 63  # the bits of an integer
BUCKETS = 4096
BLOCK = 16  # cells of the clock that the completion bounds treat at once


def _floats(names: str) -> list[tuple[str, str]]:
    return [(name, "f8") for name in names.split()]


# One operation as a crew type would do it. Times are on the subproblem's clock.
NODE = np.dtype(
    [
        ("operation", "i8"),
        ("stop", "i8"),
        *_floats("duration setup opens closes due"),
        *_floats("price demand"),  # of its work; and of the second resource
        *_floats("out_time out_price out_demand"),  # the leg from the start, with the setup
        *_floats("back_time back_price back_demand"),
    ]
)

# The routes of one crew type. Its clock is time without the breaks or, where time does not matter, a load.
SUBPROBLEM = np.dtype(
    [
        ("first", "i8"),  # of its nodes
        ("last", "i8"),
        ("layer", "i8"),
        ("count", "i8"),  # of its duties
        *_floats("opens until step"),  # `step`: what an operation typically takes of the clock
        *_floats("capacity"),  # of the second resource
        *_floats("time_per_leg demand_per_leg demand_per_setup"),
        *_floats("price_per_leg price_per_distance price_per_setup"),
        *_floats("fixed lateness overtime_from per_overtime"),
        # A route that is not over by `break_by` pays for a break, unless it waits `late_start` to leave.
        *_floats("break_by break_price late_start"),
    ]
)

LABEL = np.dtype(
    [
        *_floats("time cost demand"),  # at the end of its last operation; the cost is less the duals
        ("odd", "i8"),  # the cuts of which it has visited an odd number of operations
        ("node", "i4"),
        ("memory", "i4"),  # which of its node's ng-set it may not visit
        ("parent", "i4"),
        ("next", "i4"),  # in its bucket
        ("bucket", "i4"),
    ],
    align=True,
)


# An arc as the completion bounds see it: its other end, and how many cells longer than the shortest it is.
ARC = np.dtype([("cost", "f8"), ("node", "i4"), ("cells", "i4")], align=True)

# The least cost of the rest of a route; and the least where it may not go on to that best `successor`.
COMPLETION = np.dtype([*_floats("best second"), ("successor", "i8")], align=True)


class Network(NamedTuple):
    """What all crew types share."""

    nodes: np.ndarray
    subproblems: np.ndarray
    times: Floats  # (layers, stops, stops)
    distances: Floats  # likewise; the times again where distance has no price
    may_follow: Bools  # (operations, operations)
    near: Ints  # for each operation, some others, the nearest first
    cuts: Ints  # by operation: a bit for each cut that has it
    penalties: Floats  # by cut


class Workspace(NamedTuple):
    """For one subproblem at a time. Tables with two nodes are flat, so that small ones stay in the cache."""

    node_of: Ints  # by operation, or -1
    degree: Ints
    heads: np.ndarray  # the arcs, node by node
    arc_times: Floats
    arc_costs: Floats
    arc_demands: Floats
    ng_sets: Ints  # (nodes, NG_SIZE)
    bits: np.ndarray  # the bit by which a route at the first node remembers the second, or 0
    way_in: Floats  # the shortest, by node
    near_degree: Ints
    near_arcs: np.ndarray  # (nodes, NG_SIZE)
    far_degree: Ints
    far_arcs: np.ndarray
    far: Floats
    block: Floats
    done_from: Ints  # by node: the first cell whose completion is known
    completions: np.ndarray  # by node, then by cell of the clock
    labels: np.ndarray  # the first is the empty route
    candidate: np.ndarray  # one label, while it is made
    buckets: np.ndarray  # each one's first label
    waiting: np.ndarray  # (nodes, CELLS)
    settled: np.ndarray  # (nodes, SETTLED)
    settled_count: Ints
    unbeaten: Floats  # by node: the cost of a label that is better in all else than any label still to come
    best: Floats  # by last node: the least reduced cost of a route
    best_label: Ints


def workspace(operations: int, nodes: int, labels: int, cells: int) -> Workspace:
    pairs = nodes * nodes
    return Workspace(
        node_of=np.full(operations, -1),
        degree=np.zeros(nodes, np.intp),
        heads=np.empty(pairs, np.int32),
        arc_times=np.empty(pairs),
        arc_costs=np.empty(pairs),
        arc_demands=np.empty(pairs),
        ng_sets=np.zeros((nodes, NG_SIZE), np.intp),
        bits=np.zeros(pairs, np.uint8),
        way_in=np.empty(nodes),
        near_degree=np.zeros(nodes, np.intp),
        near_arcs=np.empty((nodes, NG_SIZE), ARC),
        far_degree=np.zeros(nodes, np.intp),
        far_arcs=np.empty(pairs, ARC),
        far=np.empty((cells + 2 * BLOCK + 2) * nodes),
        block=np.empty(BLOCK),
        done_from=np.zeros(nodes, np.intp),
        completions=np.empty((cells + 2 * BLOCK + 2) * nodes, COMPLETION),
        labels=np.empty(labels, LABEL),
        candidate=np.zeros(1, LABEL),
        buckets=np.empty(BUCKETS + 1, np.int32),
        waiting=np.empty((nodes, CELLS), np.int32),
        settled=np.empty((nodes, SETTLED), LABEL),
        settled_count=np.zeros(nodes, np.intp),
        unbeaten=np.empty(nodes),
        best=np.empty(nodes),
        best_label=np.zeros(nodes, np.intp),
    )


# What one round of pricing is asked, for each subproblem, and what it finds.
REQUEST = np.dtype(
    [
        ("arcs", "i8"),  # out of each node, for a quick search that proves nothing; 0: all of them
        ("ng_size", "i8"),
        ("budget", "i8"),  # of arcs to look at
        ("threshold", "f8"),  # only routes of a lower reduced cost matter
        ("cell_width", "f8"),  # of the completion bounds, if there is room
        ("grain", "f8"),  # to which the labels' times are rounded down; 0: they are not
        ("margin", "f8"),  # by which the best route exceeded its completion bound last time
        ("spent", "i8"),
        ("gave_up", "?"),
    ]
)


class Columns(NamedTuple):
    """Routes that pricing has found. `size[0]` says how many."""

    size: Ints
    subproblem: Ints
    cost: Floats
    finish: Floats
    starts: Ints  # of each one's operations
    operations: Ints


def columns(count: int, entries: int) -> Columns:
    integers = (np.zeros(size, np.intp) for size in (1, count, count + 1, entries))
    total, subproblem, starts, operations = integers
    return Columns(total, subproblem, np.zeros(count), np.zeros(count), starts, operations)
