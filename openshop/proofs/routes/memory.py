"""What a path remembers of the nodes that it has been to, so that it does not go round in short cycles.

It remembers a node, and may not return to it, while it stays among those that have it in their ng-set: the
ng-routes of Baldacci, Mingozzi and Roberti 2011. Here it also forgets all on an arc that is not near. A real
route never returns, so it is such a path whatever the sets are. They grow by the cycles that would pay.
"""

from typing import Any

import numba

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.proofs.routes.records import FLAGS, GRAPH, INTEGERS, NEAR_ARCS, NG_SIZE, PATHS, array_of

_USES = ("records.py",)
_LONGEST_CYCLE = 10  # steps


@inlined
def _swap(arcs: Any, one: int, other: int) -> None:
    a, b = arcs[one], arcs[other]
    a.head, a.cells, a.price, b.head, b.cells, b.price = b.head, b.cells, b.price, a.head, a.cells, a.price


@inlined
def activate(graph: Any, tail: int, arc: int) -> int:
    """Returns its place among the active arcs."""
    node = graph.nodes[tail]
    if arc < node.active:
        return arc
    _swap(graph.arcs[tail], arc, node.active)
    node.active += 1
    return node.active - 1


@inlined
def arc_to(graph: Any, tail: int, head: int, count: int) -> int:
    """Among the first `count`, or -1."""
    arc = 0
    while arc < count and graph.arcs[tail, arc].head != head:
        arc += 1
    return arc if arc < count else -1


@inlined
def _bit(graph: Any, node: int, other: int) -> int:
    """By which a path at `node` remembers the `other`, or 0."""
    bit = 0
    for k in range(graph.nodes[node].remembered):
        bit |= (graph.ng_sets[node, k] == other) << k
    return bit


@kernel
def _bar(graph: Any, cycle: Any, node_of: Any) -> bool:
    """The `cycle` of operations, where it is in this graph and there is room. False if nothing changes."""
    first, is_new = node_of[cycle[0]], False
    for k in range(len(cycle) - 1):
        tail, head = node_of[cycle[k]], node_of[cycle[k + 1]]
        if min(tail, head) < 0:
            return False
        node = graph.nodes[tail]
        arc = arc_to(graph, tail, head, node.degree)
        is_forgotten = k > 0 and not _bit(graph, tail, first)
        if arc < 0 or (arc >= node.near == NEAR_ARCS) or (is_forgotten and node.remembered == NG_SIZE):
            return False
        is_new |= is_forgotten or arc >= node.near
    for k in range(len(cycle) - 1):
        tail = node_of[cycle[k]]
        node = graph.nodes[tail]
        arc = arc_to(graph, tail, node_of[cycle[k + 1]], node.degree)
        if arc >= node.near and node.near < NEAR_ARCS:
            _swap(graph.arcs[tail], activate(graph, tail, arc), node.near)
            node.near += 1
        if k > 0 and not _bit(graph, tail, first):
            graph.ng_sets[tail, node.remembered] = first
            node.remembered += 1
    return is_new


@compiled((GRAPH, PATHS, INTEGERS), lean=True, uses=_USES)
def bar_cycles(graph: Any, paths: Any, node_of: Any) -> int:
    """Those in the paths, the short ones first. Returns how many."""
    barred, (starts, lengths, operations) = 0, paths
    for steps in range(2, _LONGEST_CYCLE + 1):
        for route in range(len(starts)):
            for place in range(starts[route], starts[route] + lengths[route] - steps):
                if operations[place] == operations[place + steps]:
                    barred += _bar(graph, operations[place : place + steps + 1], node_of)
    return barred


@compiled((GRAPH, PATHS, INTEGERS, FLAGS), lean=True, uses=_USES)
def mark_barred(graph: Any, paths: Any, node_of: Any, barred: Any) -> None:
    """Which of these paths, all found in this graph, it no longer has."""
    starts, lengths, operations = paths
    for route in range(len(starts)):
        state = 0
        for place in range(starts[route], starts[route] + lengths[route] - 1):
            tail, head = node_of[operations[place]], node_of[operations[place + 1]]
            arc = arc_to(graph, tail, head, graph.nodes[tail].near)
            state = graph.successors[tail, state, arc] if arc >= 0 else 0
            if state < 0:
                break
        barred[route] = state < 0


@inlined
def _state_after(graph: Any, state_of: Any, tail: int, memory: int, head: int, most: int) -> int:
    """At the head of a near arc, or -1. A node that has no room for a new state forgets some of it."""
    if memory & _bit(graph, tail, head):
        return -1
    kept, node = _bit(graph, head, tail), graph.nodes[head]
    for k in range(graph.nodes[tail].remembered):
        if memory >> k & 1:
            kept |= _bit(graph, head, graph.ng_sets[tail, k])
    if state_of[head, kept] < 0 and node.states < most:
        state_of[head, kept], graph.memories[head, node.states] = node.states, kept
        node.states += 1
    latest = NG_SIZE - 1
    while state_of[head, kept] < 0:
        kept, latest = kept & ~(1 << latest), latest - 1
    return state_of[head, kept]


@compiled((GRAPH, numba.intp, array_of("i1", 2), INTEGERS), lean=True, uses=_USES)
def list_states(graph: Any, most: int, state_of: Any, done: Any) -> None:
    """The memories with which a path can get to each node, `most` at each. State 0 is the empty one."""
    for tail in range(len(graph.nodes)):
        for memory in range(state_of.shape[1]):
            state_of[tail, memory] = -1
        state_of[tail, 0], graph.nodes[tail].states, done[tail] = 0, 1, 0
    is_growing = True
    while is_growing:  # a state for each node in turn, so that the small memories get room first
        is_growing = False
        for tail in range(len(graph.nodes)):
            state = done[tail]
            if state < graph.nodes[tail].states:
                done[tail], is_growing, memory = state + 1, True, graph.memories[tail, state]
                for arc in range(graph.nodes[tail].near):
                    after = _state_after(graph, state_of, tail, memory, graph.arcs[tail, arc].head, most)
                    graph.successors[tail, state, arc] = after
