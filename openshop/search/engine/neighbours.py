"""Each operation's nearest others, by travel and by how well their windows follow each other.

The measure is that of Vidal, Crainic, Gendreau and Prins 2013. A list is made when it is first needed.
"""

from openshop.kernels import inlined, kernel
from openshop.search.engine.state import Engine
from openshop.search.parameters import WAIT_WEIGHT
from openshop.search.state.containers import NONE, pop, push, uniform
from openshop.search.state.plan import Node
from openshop.search.state.records import Table

_FAR = 1e100


@inlined
def _proximity(first: Node, then: Node, drive: float) -> float:
    wait = then.release - first.deadline - first.duration - drive
    overrun = first.release + first.duration + drive - then.deadline
    return min(_FAR, drive + WAIT_WEIGHT * max(0.0, wait) + max(0.0, overrun))


@kernel
def _list_neighbours(e: Engine, node: int) -> None:
    """The propagation's queue is idle, and keeps the nearest so far, with the farthest of them on top."""
    plan, row, nearest = e.plan, e.neighbourhood.lists[node], e.timing.queue
    own, noise = plan.nodes[node], 1e-3 * e.neighbourhood.typical_leg + 1e-9
    times_from, times_to = plan.travel.times_from[own.stop], plan.travel.times_to[own.stop]
    for number in range(plan.operations):
        other = plan.nodes[number]
        proximity = min(
            _proximity(own, other, times_from[other.stop]), _proximity(other, own, times_to[other.stop])
        )
        if number != node and (nearest.size < len(row) - 1 or -proximity > nearest.entries[0].key):
            push(nearest, number, -proximity - noise * uniform(e.random))
            if nearest.size == len(row):
                pop(nearest)
    row[0] = node
    for position in range(nearest.size, 0, -1):
        row[position] = pop(nearest)


@inlined
def neighbours_of(e: Engine, node: int) -> Table[int]:
    """The operation itself comes first."""
    if e.neighbourhood.lists[node][0] == NONE:
        _list_neighbours(e, node)
    return e.neighbourhood.lists[node]


@inlined
def drive_from(e: Engine, node: int, other: Node) -> float:
    return min(_FAR, e.plan.travel.times_from[e.plan.nodes[node].stop][other.stop])
