"""Completions: the least reduced cost of the rest of a route, by dynamic programming backwards in time.

The table has one for each phase, node, state and cell in which a route may arrive there.
"""

from typing import Any

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.proofs.routes.lanes import LANES, add, lesser, load, store
from openshop.proofs.routes.memory import activate
from openshop.proofs.routes.records import ENDS, GRAPH, NEAR_ARCS, REQUEST, TABLE


@inlined
def place(row: Any, cell: int) -> int:
    """In a phase's table, for state 0."""
    return min(max(row.origin + cell, row.lowest), row.highest)


@inlined
def _in_state(first_place: int, state: int, length: int) -> int:
    """A barred arc leads to the block of infinities with which a table begins."""
    return (first_place + state * length) * (state >= 0)


@inlined
def completion(graph: Any, table: Any, phase: int, node: int, state: int, cell: int) -> float:
    row = graph.rows[node]
    return table[phase, _in_state(place(row, cell), state, row.length)]


@inlined
def finish_cell(graph: Any, ends: Any, node: int, start: int) -> int:
    return min(start + ends.back[node].cells, graph.finish_prices.shape[1] - LANES)


@inlined
def visit_cost(graph: Any, node: int, window: Any, start: int) -> float:
    return graph.nodes[node].cost + graph.lateness * max(0, start - window.due)


@inlined
def _by_arcs(graph: Any, table: Any, block: Any, first_arc: int, last_arc: int, least: Any) -> Any:
    """The lesser of `least` and the ways on by these arcs, for a route that remembers nothing after them."""
    arcs, first = graph.arcs[block.node], block.first
    for k in range(numba.uintp(first_arc), numba.uintp(last_arc)):
        arc = arcs[k]
        least = lesser(add(load(table, place(graph.rows[arc.head], first + arc.cells)), arc.price), least)
    return least


@kernel
def _activate_best(graph: Any, table: Any, block: Any, window: Any, before: Any, after: Any) -> None:
    """Of the inactive arcs, the one that gains most in any of the block's cells."""
    node, start, gain = graph.nodes[block.node], -1, 0.0
    for lane in range(min(LANES, window.last - block.first + 1, graph.arcs[block.node, 0].cells)):
        if gain < before[lane] - after[lane] < np.inf:
            start, gain = block.first + lane, before[lane] - after[lane]
    if start >= 0:
        for k in range(node.active, node.degree):
            arc = graph.arcs[block.node, k]
            cost = table[place(graph.rows[arc.head], start + arc.cells)] + arc.price
            if cost <= after[start - block.first]:
                activate(graph, block.node, k)
                return


@inlined
def _fill_block(graph: Any, ends: Any, table: Any, phase: int, block: Any, count: int, scratch: Any) -> None:
    """By the first `count` arcs. A lane that needs a cell which is not yet done is too high, and is lowered
    by a later block."""
    here, first, (costs, places, lengths) = block.node, block.first, scratch
    node, arcs, rows, window = graph.nodes[here], graph.arcs[here], graph.rows, graph.windows[phase, here]
    far = add(load(graph.finish_prices[phase], finish_cell(graph, ends, here, first)), ends.back[here].price)
    far = _by_arcs(graph, table, block, node.near, node.active, far)
    if count > node.active:
        store(costs, 0, _by_arcs(graph, table, block, 0, node.near, far))
        far = _by_arcs(graph, table, block, node.active, count, far)
        store(costs, LANES, far)
        _activate_best(graph, table, block, window, costs, costs[LANES:])
    for k in range(numba.uintp(node.near)):
        places[k] = place(rows[arcs[k].head], first + arcs[k].cells)
        lengths[k] = rows[arcs[k].head].length
    for lane in range(LANES):
        costs[lane] = visit_cost(graph, here, window, first + lane) if first + lane <= window.last else np.inf

    visit, row = load(costs, 0), rows[here]
    for state in range(numba.uintp(node.states)):
        best, successors = far, graph.successors[here, state]
        for k in range(numba.uintp(node.near)):
            onward = load(table, _in_state(places[k], successors[k], lengths[k]))
            best = lesser(add(onward, arcs[k].price), best)
        shift = numba.intp(state) * row.length
        own = shift + row.origin + first
        store(table, own, lesser(add(best, visit), load(table, own)))
        if first == window.first:  # an earlier route waits
            waiting, value = table[shift + row.lowest : own], table[own]
            for k in range(len(waiting)):
                waiting[k] = min(waiting[k], value)


@kernel
def _begin_phase(graph: Any, table: Any, phase: int) -> None:
    """On its way to a node, a route may take its next break."""
    own, price = table[phase], graph.break_prices[phase]
    if phase == len(table) - 1:
        for k in range(len(own)):
            own[k] = np.inf
    else:
        later = table[phase + 1]
        for k in range(len(own)):
            own[k] = later[k] + price


def new_scratch() -> tuple[np.ndarray, ...]:
    """Two blocks of costs; and for each near arc, where its head's row is and how long."""
    return np.zeros(2 * LANES, np.float32), np.zeros(NEAR_ARCS, np.intp), np.zeros(NEAR_ARCS, np.intp)


_SCRATCH = numba.typeof(new_scratch())


@compiled((GRAPH, ENDS, TABLE, REQUEST, _SCRATCH), lean=True, uses=("lanes.py", "memory.py", "records.py"))
def fill_table(graph: Any, ends: Any, table: Any, request: Any, scratch: Any) -> None:
    for phase in range(len(table) - 1, -1, -1):
        _begin_phase(graph, table, phase)
        for block in graph.blocks[graph.first_block[phase] : graph.first_block[phase + 1]]:
            if request.halt[0]:
                return
            node = graph.nodes[block.node]
            if graph.finish_prices[phase, block.first] < np.inf:  # else it is past the horizon
                count = node.degree if request.over_all_arcs else node.active
                _fill_block(graph, ends, table[phase], phase, block, count, scratch)
