"""Completion bounds: the least that the rest of a route can cost, by dynamic programming backwards in time.

Time is rounded down to cells, and the second resource is ignored. A route may go round any cycle, except
straight back to a node in the ng-set. So no ng-route is cheaper, and the labelling may prune by these.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from openshop.kernels import inlined, kernel
from openshop.proofs.routes.records import BLOCK


@intrinsic
def _lower_block(_context: Any, table: Any, first: Any, block: Any, cost: Any) -> Any:
    """`table[first + k] = min(table[first + k], block[k] + cost)` for each k below BLOCK, in vector
    instructions. The compiler does not vectorise so short a loop, and most of the time goes here."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), BLOCK)
        target, source = (
            context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 2)
        )
        place = builder.bitcast(builder.gep(target.data, [arguments[1]]), vector.as_pointer())
        lone = builder.insert_element(vector(ir.Undefined), arguments[3], ir.IntType(32)(0))
        costs = builder.shuffle_vector(lone, lone, ir.VectorType(ir.IntType(32), BLOCK)(None))
        new = builder.fadd(builder.load(builder.bitcast(source.data, vector.as_pointer()), align=8), costs)
        old = builder.load(place, align=8)
        builder.store(builder.select(builder.fcmp_ordered("<", new, old), new, old), place, align=8)

    return types.void(table, types.intp, block, types.float64), generate


@inlined
def finish_price(sub: Any, finish: float) -> float:
    """It never falls as time goes on."""
    price = sub.per_overtime * max(0.0, finish - sub.overtime_from) + sub.break_price * (
        finish > sub.break_by
    )
    return price if finish <= sub.until else np.inf


@inlined
def cell_count(sub: Any, width: float) -> int:
    return int((sub.until - sub.opens) / width) + 1


@inlined
def completion(space: Any, cells: int, per_time: float, head: int, elapsed: float) -> Any:
    """The entry for a route that gets to this node so long after it opens. A cell is `1 / per_time` wide."""
    cell = int(min((elapsed - space.way_in[head]) * per_time, cells - 1)) if per_time else 0
    return space.completions[head * cells + max(0, cell)]


@kernel
def _cell_width(network: Any, sub: Any, space: Any, wanted: float) -> float:
    """A power of two, so that whole times are not rounded. Each step must reach a later cell.

    Infinite where that takes more cells than there is room for. Also finds each node's shortest way in.
    """
    count, width = sub.last - sub.first, wanted
    for node in range(count):
        space.way_in[node] = network.nodes[sub.first + node].out_time
    for tail in range(count):
        for arc in range(tail * count, tail * count + space.degree[tail]):
            space.way_in[space.heads[arc]] = min(space.way_in[space.heads[arc]], space.arc_times[arc])
    finest = (sub.until - sub.opens) / (len(space.far) // count - 2 * BLOCK - 2)
    width = max(width, 2 * finest)
    for head in range(count):
        width = min(width, space.way_in[head] + network.nodes[sub.first + head].duration)
    if width <= 0:
        return np.inf
    power = 2.0 ** math.floor(math.log2(width))
    power = power if power <= width else power / 2
    return power if power >= finest else np.inf


@kernel
def _sort_arcs(sub: Any, space: Any, width: float, cells: int) -> None:
    """Into the near ones, to a node's ng-set, by their tail; and the far ones, by their head."""
    count = sub.last - sub.first
    for node in range(count):
        space.near_degree[node], space.far_degree[node] = 0, 0
    for tail in range(count):
        for arc in range(tail * count, tail * count + space.degree[tail]):
            head = space.heads[arc]
            if space.bits[tail * count + head]:
                kept = space.near_arcs[tail, space.near_degree[tail]]
                kept.node, space.near_degree[tail] = head, space.near_degree[tail] + 1
            else:
                kept = space.far_arcs[head * count + space.far_degree[head]]
                kept.node, space.far_degree[head] = tail, space.far_degree[head] + 1
            kept.cost = space.arc_costs[arc]
            kept.cells = int(min((space.arc_times[arc] - space.way_in[head]) / width, cells))


@inlined
def _complete(sub: Any, node: Any, space: Any, here: int, cell: int, width: float, cells: int) -> float:
    """Fills in the completion from `here`, for a route that takes the shortest way in at this cell."""
    entry = space.completions[here * cells + cell]
    start = max(sub.opens + cell * width + space.way_in[here], node.opens)
    if start > node.closes or start + node.duration > sub.until:
        entry.best, entry.second, entry.successor = np.inf, np.inf, -1
        return np.inf
    end = int((start + node.duration - sub.opens) / width)
    end = min(cells - 1, max(end, cell + int((space.way_in[here] + node.duration) / width)))
    best = second = space.far[here * (cells + 2 * BLOCK) + BLOCK + end]
    successor = -1
    for k in range(space.near_degree[here]):
        arc = space.near_arcs[here, k]
        if end + arc.cells < cells and end > cell:
            rest = space.completions[arc.node * cells + end + arc.cells]
            cost = arc.cost + (rest.second if rest.successor == here else rest.best)
            successor = arc.node if cost < best else successor
            best, second = min(best, cost), min(second, max(best, cost))
    late = sub.lateness * max(0.0, start - node.due)
    entry.best, entry.second, entry.successor = best + late, second + late, successor
    return best + late


@kernel
def bound_completions(network: Any, sub: Any, space: Any, request: Any) -> float:
    """Fills `space.completions`, and returns the width of a cell. If that is infinite, nothing is bounded."""
    count, width = sub.last - sub.first, _cell_width(network, sub, space, request.cell_width)
    if width == np.inf:
        return width
    cells = cell_count(sub, width)
    _sort_arcs(sub, space, width, cells)
    # `far` has, by node and by the cell in which it ends, the best way on by a far arc, or home.
    far, block, stride = space.far, space.block, cells + 2 * BLOCK
    for tail in range(count):
        node, space.done_from[tail] = network.nodes[sub.first + tail], cells
        for place in range(stride):
            finish = sub.opens + (place - BLOCK) * width + node.back_time
            far[tail * stride + place] = node.back_price + finish_price(sub, finish)

    for cell in range(cells - 1, -1, -1):
        if request.budget == 0:
            return np.inf
        for head in range(count):
            if space.done_from[head] <= cell:
                continue
            # As many cells at once as its work takes, since it ends after all of them.
            node = network.nodes[sub.first + head]
            size = int(min((space.way_in[head] + node.duration) / width, BLOCK, cell + 1))
            first, least = cell + 1 - size, np.inf
            space.done_from[head] = first
            for k in range(BLOCK):
                block[k] = _complete(sub, node, space, head, first + k, width, cells) if k < size else np.inf
                least = min(least, block[k])
            if least < np.inf:
                for arc in space.far_arcs[head * count : head * count + space.far_degree[head]]:
                    if first - arc.cells > -BLOCK:
                        _lower_block(far, arc.node * stride + BLOCK + first - arc.cells, block, arc.cost)
    return width
