"""Reads good routes out of a table of completions.

The best routes from all first nodes soon meet, wherever the duals are most wrong, and say nothing of the
rest of the day. So all but the best one pay a toll for nodes that this round's routes have visited already.
"""

from typing import Any

import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.proofs.routes.completion import completion, finish_cell, visit_cost
from openshop.proofs.routes.memory import activate
from openshop.proofs.routes.records import COLUMNS, ENDS, GRAPH, REQUEST, TABLE, array_of

_TIE = 1e-6  # relative: about the rounding of single precision
_TOLL = 0.4  # at a crowded node, as a share of what the route may lose
_CROWDING = 0.3  # what each visit adds, of the rest up to 1


@inlined
def next_best(costs: Any, above: float, below: float) -> int:
    """The place of the least cost between the two, or -1."""
    best = -1
    for k in range(len(costs)):
        if above < costs[k] < below:
            best, below = k, costs[k]
    return best


@inlined
def _first_phase(graph: Any, ends: Any, table: Any, node: int, cell: int) -> int:
    """The best for a route that begins with this node."""
    best = 0
    for phase in range(1, ends.first_phases):
        if completion(graph, table, phase, node, 0, cell) < completion(graph, table, best, node, 0, cell):
            best = phase
    return best


@inlined
def _phase_of_visit(graph: Any, table: Any, phase: int, node: int, state: int, cell: int) -> int:
    """Later, where it is best to take a break on the way there."""
    while phase + 1 < len(table):
        rested = completion(graph, table, phase + 1, node, state, cell) + graph.break_prices[phase]
        if completion(graph, table, phase, node, state, cell) < rested:
            break
        phase += 1
    return phase


@inlined
def _next_arc(graph: Any, ends: Any, table: Any, visit: Any, count: int, slack: float, toll: float) -> Any:
    """One of the first `count`, or -1 for the way home; and what that loses, which is `slack` at most."""
    phase, here, state, start = visit
    node, value = graph.nodes[here], completion(graph, table, phase, here, state, start)
    own = visit_cost(graph, here, graph.windows[phase, here], start)
    onward, tie = value - own, _TIE * (abs(value) + abs(own))
    cost = ends.back[here].price + graph.finish_prices[phase, finish_cell(graph, ends, here, start)]
    chosen, loss, has_best = -1, cost - onward, cost - onward <= tie
    least = cost if loss <= slack + tie else np.inf
    for k in range(count):
        if has_best and (k >= node.active or not toll):
            break
        arc, following = graph.arcs[here, k], graph.successors[here, state, k] if k < node.near else 0
        cost = arc.price + completion(graph, table, phase, arc.head, following, start + arc.cells)
        has_best |= cost - onward <= tie
        tolled = cost + toll * graph.nodes[arc.head].crowding
        if tolled < least and cost - onward <= slack + tie:
            chosen, least, loss = k, tolled, cost - onward
    return chosen, max(0.0, loss)


@kernel
def _trace(graph: Any, ends: Any, table: Any, request: Any, first: Any, slack: float, found: Any) -> float:
    """Writes the next column's operations and finish, for a route that begins with the arc `first`.

    Returns what it has lost against the best such route. Infinite where there is no room.
    """
    column, here, cell, state = found.size[0], first.head, first.cells, 0
    phase, lost = _first_phase(graph, ends, table, here, cell), 0.0
    for entry in range(found.starts[column], len(found.operations)):
        node, phase = graph.nodes[here], _phase_of_visit(graph, table, phase, here, state, cell)
        found.operations[entry], start = node.operation, max(cell, graph.windows[phase, here].first)
        node.crowding += _CROWDING * (1 - node.crowding)
        count, visit = node.degree if request.over_all_arcs else node.active, (phase, here, state, start)
        k, loss = _next_arc(graph, ends, table, visit, count, max(0.0, slack - lost), _TOLL * slack)
        lost += loss
        if k < 0:
            found.starts[column + 1] = entry + 1
            found.finish[column] = graph.finishes[phase, finish_cell(graph, ends, here, start)]
            return lost
        arc = graph.arcs[here, activate(graph, here, k)]
        state = graph.successors[here, state, k] if k < node.near else 0
        here, cell = arc.head, start + arc.cells
    return np.inf


@compiled(
    (GRAPH, ENDS, TABLE, REQUEST, array_of(float, 2), COLUMNS),
    lean=True,
    uses=("completion.py", "lanes.py", "memory.py", "records.py"),
)
def trace_routes(graph: Any, ends: Any, table: Any, request: Any, least: Any, found: Any) -> None:
    """Sets `least`, by home and first node, to the least reduced cost of a route. The best go to `found`."""
    for node in graph.nodes:
        node.crowding = 0
    for home, crew_type in enumerate(ends.types):
        own, below, above = least[home], request.below[crew_type], -np.inf
        for first, arc in enumerate(ends.out[home]):
            phase = _first_phase(graph, ends, table, first, arc.cells)
            own[first] = (
                request.fixed[crew_type] + arc.price + completion(graph, table, phase, first, 0, arc.cells)
            )
        for rank in range(request.most[crew_type]):
            first, column = next_best(own, above, below), found.size[0]
            if first < 0:
                break
            above, slack = own[first], below - own[first] if rank else 0.0
            lost = _trace(graph, ends, table, request, ends.out[home, first], slack, found)
            if lost < np.inf:
                found.crew_type[column], found.reduced_cost[column] = crew_type, above + lost
                found.size[0] += 1
