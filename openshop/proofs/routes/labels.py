"""Pricing with a second resource or with cuts, by labelling. The table of completions has neither, so it
only prunes the labels.

A label is a path up to the start of an operation. One makes another needless if it is at the same node in
the same phase, and no worse in its cell, its cost, its demand, its memory, and the cuts that it has half met.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.model.numeric import Floats, Ints
from openshop.proofs.routes.completion import completion, finish_cell, visit_cost
from openshop.proofs.routes.memory import activate, arc_to
from openshop.proofs.routes.records import COLUMNS, CUT_SETS, ENDS, GRAPH, REQUEST, TABLE, WORDS, array_of
from openshop.proofs.routes.tracing import next_best

_FRONT = 160  # the most labels at a node that a new one is compared with

_LABEL = np.dtype(
    [
        ("cost", "f8"),  # with its operation, and less the duals
        ("demand", "f8"),
        ("parent", "i4"),
        ("next", "i4"),  # in its cell
        ("cell", "i4"),
        ("node", "i2"),
        ("phase", "i2"),
        ("state", "i1"),
        ("is_needless", "?"),
    ],
    align=True,
)
_RIVAL = np.dtype([("cost", "f8"), ("demand", "f8"), ("label", "i4"), ("memory", "u1")], align=True)


class Demands(NamedTuple):
    """Of the second resource, each with that of the operation that it leads to."""

    capacity: float
    arcs: Floats  # by tail and head
    out: Floats  # by home and node
    back: Floats  # by node


class Workspace(NamedTuple):
    labels: np.ndarray
    odd: np.ndarray  # (labels, WORDS): the cuts of which it has an odd number of operations
    used: Ints  # one entry: how many labels there are
    queues: np.ndarray  # by cell: its first label
    fronts: np.ndarray  # (phases, nodes, _FRONT): the labels that may yet make others needless
    front_sizes: Ints
    best: Ints  # by last node: the label of its best route


def workspace(labels: int, phases: int, nodes: int, cells: int) -> Workspace:
    return Workspace(
        np.empty(labels, _LABEL),
        np.empty((labels, WORDS), np.uint64),
        np.zeros(1, np.intp),
        np.empty(cells, np.int32),
        np.empty((phases, nodes, _FRONT), _RIVAL),
        np.zeros((phases, nodes), np.intp),
        np.zeros(nodes, np.intp),
    )


@inlined
def _penalties(cuts: Any, word: int, bits: Any) -> float:
    total = 0.0
    while bits:
        total += cuts.penalties[64 * word + np.intp(trailing_zeros(bits))]
        bits &= bits - np.uint64(1)
    return total


@inlined
def _stays_ahead(space: Any, cuts: Any, label: int, other: int, lead: float) -> bool:
    """It may yet pay for each cut that it has half met, and the other has not."""
    for word in range(WORDS):
        lead -= _penalties(cuts, word, space.odd[label, word] & ~space.odd[other, word])
        if lead < 0:
            return False
    return True


@kernel
def _is_needless(graph: Any, space: Any, cuts: Any, number: int) -> bool:
    label = space.labels[number]
    cost, demand, memory = label.cost, label.demand, graph.memories[label.node, label.state]
    front = space.fronts[label.phase, label.node]
    for k in range(space.front_sizes[label.phase, label.node] - 1, -1, -1):
        rival = front[numba.uintp(k)]
        is_ahead = (rival.cost <= cost) & (rival.demand <= demand) & (rival.memory & ~memory == 0)
        if is_ahead and _stays_ahead(space, cuts, rival.label, number, cost - rival.cost):
            return True
    return False


@kernel
def _settle(graph: Any, space: Any, cuts: Any, number: int) -> None:
    """Later labels will be compared with it, and no longer with those that are better only in their cell."""
    label = space.labels[number]
    cost, demand, memory = label.cost, label.demand, graph.memories[label.node, label.state]
    front, size, kept = space.fronts[label.phase, label.node], space.front_sizes[label.phase, label.node], 0
    for rival in front[_FRONT // 8 if size == _FRONT else 0 : size]:
        is_ahead = (cost <= rival.cost) & (demand <= rival.demand) & (memory & ~rival.memory == 0)
        if is_ahead and _stays_ahead(space, cuts, number, rival.label, rival.cost - cost):
            space.labels[rival.label].is_needless = True  # which matters only within this cell
        else:
            front[kept] = rival
            kept += 1
    rival, space.front_sizes[label.phase, label.node] = front[kept], kept + 1
    rival.cost, rival.demand, rival.label, rival.memory = cost, demand, number, memory


@kernel
def _arrive(
    graph: Any, table: Any, space: Any, cuts: Any, arrival: Any, free_phases: int, below: float
) -> None:
    """Queues a label for each phase in which the route can do the node. Label 0 is the empty route."""
    parent, head, state, cell, cost, demand = arrival
    operation = graph.nodes[head].operation
    for word in range(WORDS):
        cost += _penalties(cuts, word, space.odd[parent, word] & cuts.members[operation, word])
    for phase in range(space.labels[parent].phase, len(table)):
        window, number = graph.windows[phase, head], space.used[0]
        start = max(cell, window.first)
        if start <= window.last and cost + completion(graph, table, phase, head, state, cell) < below:
            label = space.labels[number]
            label.cost, label.demand = cost + visit_cost(graph, head, window, start), demand
            label.parent, label.cell, label.node, label.phase, label.state = parent, start, head, phase, state
            for word in range(WORDS):
                remembered = space.odd[parent, word] & cuts.memories[operation, word]
                space.odd[number, word] = remembered ^ cuts.members[operation, word]
            if not _is_needless(graph, space, cuts, number):
                label.is_needless, label.next, space.queues[start] = False, space.queues[start], number
                space.used[0] += 1
        if phase + 1 >= free_phases:
            cost += graph.break_prices[phase]


@kernel
def _extend(
    graph: Any, table: Any, space: Any, cuts: Any, demands: Any, parent: int, count: int, below: float
) -> None:
    """Along the first `count` arcs."""
    label = space.labels[parent]
    here, near, so_far, phase = label.node, graph.nodes[label.node].near, label.cost, label.phase
    for k in range(numba.uintp(count)):
        arc, state = graph.arcs[here, k], graph.successors[here, label.state, k] if k < near else 0
        cost, cell = so_far + arc.price, label.cell + arc.cells
        if cost + completion(graph, table, phase, arc.head, state, cell) < below:
            demand = label.demand + demands.arcs[here, arc.head]
            if demand <= demands.capacity:
                arrival = parent, np.intp(arc.head), np.intp(state), cell, cost, demand
                _arrive(graph, table, space, cuts, arrival, 0, below)


@kernel
def _search(
    graph: Any,
    ends: Any,
    table: Any,
    request: Any,
    cuts: Any,
    demands: Any,
    space: Any,
    home: int,
    least: Any,
) -> bool:
    """Sets `least` by last node, where it is less. False if it runs out of labels or is halted."""
    below, room = request.below[ends.types[home]], len(space.labels) - len(table) * len(graph.nodes)
    for node, arc in enumerate(ends.out[home]):
        cost = request.fixed[ends.types[home]] + arc.price
        arrival = 0, node, 0, np.intp(arc.cells), cost, demands.out[home, node]
        _arrive(graph, table, space, cuts, arrival, ends.first_phases, below)
    for cell in range(graph.finishes.shape[1]):
        number = space.queues[cell]
        while number > 0:
            space.labels[number].is_needless = _is_needless(graph, space, cuts, number)
            if not space.labels[number].is_needless:
                _settle(graph, space, cuts, number)
            number = space.labels[number].next
        number = space.queues[cell]
        while number > 0:
            label = space.labels[number]
            if space.used[0] > room or request.halt[0]:
                return False
            if not label.is_needless:
                node, finish = graph.nodes[label.node], finish_cell(graph, ends, label.node, cell)
                cost = label.cost + ends.back[label.node].price + graph.finish_prices[label.phase, finish]
                if cost < least[label.node] and label.demand + demands.back[label.node] <= demands.capacity:
                    least[label.node], space.best[label.node] = cost, number
                count = node.degree if request.over_all_arcs else node.active
                _extend(graph, table, space, cuts, demands, number, count, below)
            number = label.next
    return True


@kernel
def _clear(graph: Any, space: Any) -> None:
    space.used[0], space.labels[0].phase = 1, 0
    for word in range(WORDS):
        space.odd[0, word] = 0
    for cell in range(graph.finishes.shape[1]):
        space.queues[cell] = 0
    for phase in range(len(graph.windows)):
        for node in range(len(graph.nodes)):
            space.front_sizes[phase, node] = 0


@kernel
def _write_route(graph: Any, ends: Any, space: Any, last: int, found: Any) -> bool:
    """The next column's operations and finish, and activates its arcs. False where there is no room."""
    column, label = found.size[0], space.labels[last]
    found.finish[column] = graph.finishes[label.phase, finish_cell(graph, ends, label.node, label.cell)]
    entry, number = found.starts[column], last
    while number > 0:
        entry, number = entry + 1, space.labels[number].parent
    if entry > len(found.operations):
        return False
    found.starts[column + 1], number = entry, last
    while number > 0:
        head, number, entry = space.labels[number].node, space.labels[number].parent, entry - 1
        found.operations[entry] = graph.nodes[head].operation
        if number > 0:
            tail = space.labels[number].node
            activate(graph, tail, arc_to(graph, tail, head, graph.nodes[tail].degree))
    return True


_DEMANDS = numba.typeof(Demands(0.0, np.zeros((2, 2)), np.zeros((2, 2)), np.zeros(2)))
_ARGUMENTS = GRAPH, ENDS, TABLE, REQUEST, CUT_SETS, _DEMANDS, numba.typeof(workspace(2, 2, 2, 2))


@compiled(
    (*_ARGUMENTS, numba.intp, array_of(float), COLUMNS),
    lean=True,
    uses=("completion.py", "lanes.py", "memory.py", "records.py", "tracing.py"),
)
def label_routes(
    graph: Any,
    ends: Any,
    table: Any,
    request: Any,
    cuts: Any,
    demands: Any,
    space: Any,
    home: int,
    least: Any,
    found: Any,
) -> bool:
    """Adds the home's best routes to `found`. If it returns True, `least` bounds their cost by last node."""
    crew_type = ends.types[home]
    for node in range(len(least)):
        least[node] = request.below[crew_type]
    _clear(graph, space)
    is_complete, above = _search(graph, ends, table, request, cuts, demands, space, home, least), -np.inf
    for _ in range(request.most[crew_type]):
        last, column = next_best(least, above, request.below[crew_type]), found.size[0]
        if last < 0 or not _write_route(graph, ends, space, space.best[last], found):
            break
        found.crew_type[column], found.reduced_cost[column], above = crew_type, least[last], least[last]
        found.size[0] += 1
    return is_complete
