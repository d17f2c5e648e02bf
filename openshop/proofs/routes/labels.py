"""Pricing: the routes of least reduced cost for one crew type, by labelling.

A route may visit an operation again, unless it has since stayed among those that have it in their
ng-set: the ng-routes of Baldacci, Mingozzi and Roberti 2011. Every real route is one of them.
"""

import hashlib
from importlib.resources import files
from typing import Any

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.proofs.routes.arcs import list_all_arcs, list_ng_sets, list_promising_arcs
from openshop.proofs.routes.completion import bound_completions, cell_count, completion, finish_price
from openshop.proofs.routes.dominance import cut_penalties, enqueue, is_dominated, settle
from openshop.proofs.routes.records import (
    BUCKETS,
    CELLS,
    NODE,
    REQUEST,
    SUBPROBLEM,
    Network,
    columns,
    workspace,
)

_EXACT_BUCKETS_PER_STEP = 24
_QUICK_BUCKETS_PER_STEP = 4
_SPARE_MARGIN = 1.4
_WORK_PER_LABEL = 40  # in arcs
_WORK_PER_TEST = 6


@inlined
def _first_arc(network: Any, sub: Any, duals: Any, arc: int) -> tuple[int, float, float]:
    """Its head, its time and its cost. There are two to each node: the second leaves after the break."""
    count = sub.last - sub.first
    node = network.nodes[sub.first + arc % count]
    cost = sub.fixed + node.out_price + node.price - duals[node.operation]
    if arc < count:
        return arc, node.out_time, cost
    return arc - count, sub.late_start + node.out_time, cost - sub.break_price


@inlined
def _first_arcs(sub: Any) -> int:
    return (sub.last - sub.first) * (2 if sub.late_start < np.inf else 1)


@inlined
def _finish(sub: Any, node: Any, label: Any) -> tuple[float, float]:
    """When the route is at its end if it goes there now, and its reduced cost."""
    finish = label.time + node.back_time
    if label.demand + node.back_demand > sub.capacity:
        return finish, np.inf
    return finish, label.cost + node.back_price + finish_price(sub, finish)


@inlined
def _remembered(space: Any, count: int, label: Any, head: int) -> int:
    """What a route still remembers when it goes on to `head`: those of its last nodes in that ng-set."""
    remembered, rest, bit = space.bits[head * count + label.node], label.memory, 0
    while rest:
        remembered |= space.bits[head * count + space.ng_sets[label.node, bit]] * (rest & 1)
        rest, bit = rest >> 1, bit + 1
    return remembered


@inlined
def _visit(network: Any, sub: Any, request: Any, label: Any, arrival: float, new: Any) -> bool:
    """Completes the `new` label by the work at its node. False where that breaks a rule."""
    node = network.nodes[sub.first + new.node]
    start = max(arrival, node.opens)
    new.time = start + node.duration
    if start > node.closes or new.time > sub.until or new.demand > sub.capacity:
        return False
    if 0 < request.grain <= node.duration:
        new.time -= (new.time - sub.opens) % request.grain
    cuts = network.cuts[node.operation]
    new.cost += sub.lateness * max(0.0, start - node.due) + cut_penalties(network, label.odd & cuts)
    new.odd = label.odd ^ cuts
    return True


@inlined
def _note_unbeaten(space: Any, label: Any) -> None:
    """For a label that ends no later than any that is still to come at its node."""
    if label.memory == 0 and label.odd == 0 and label.demand == 0:
        space.unbeaten[label.node] = min(space.unbeaten[label.node], label.cost)


@kernel
def _clear(sub: Any, space: Any, threshold: float, buckets: int) -> None:
    for bucket in range(buckets):
        space.buckets[bucket] = -1
    for node in range(sub.last - sub.first):
        space.settled_count[node], space.best[node], space.unbeaten[node] = 0, threshold, np.inf
        for cell in range(CELLS):
            space.waiting[node, cell] = -1
    root = space.labels[0]
    root.time, root.cost, root.demand, root.bucket = sub.opens, 0.0, 0.0, 0
    root.node, root.memory, root.odd, root.parent = -1, 0, 0, -1


@inlined
def _extend(
    network: Any, sub: Any, space: Any, duals: Any, request: Any, parent: int, used: int, grid: Any
) -> int:
    """Along each arc from this label. Returns how many labels are then in use."""
    buckets_per_time, cells, cells_per_time, cutoff = grid
    count, label, new, quick = (
        sub.last - sub.first,
        space.labels[parent],
        space.candidate[0],
        request.arcs > 0,
    )
    here, elapsed = label.node, label.time - sub.opens
    first, degree = (0, _first_arcs(sub)) if here < 0 else (here * count, space.degree[here])
    request.spent += degree + _WORK_PER_LABEL
    for arc in range(first, first + degree):
        if here < 0:
            head, way, cost = _first_arc(network, sub, duals, arc)
            demand = network.nodes[sub.first + head].out_demand + network.nodes[sub.first + head].demand
        else:
            head, way = space.heads[arc], space.arc_times[arc]
            cost, demand = label.cost + space.arc_costs[arc], label.demand + space.arc_demands[arc]
        if cost >= space.unbeaten[head]:  # also where there is no way
            continue
        request.spent += _WORK_PER_TEST
        onward = completion(space, cells, cells_per_time, head, elapsed + way)
        if cells_per_time and cost + onward.best >= cutoff:
            continue
        if here >= 0 and label.memory & space.bits[here * count + head]:
            continue
        memory = 0 if here < 0 else _remembered(space, count, label, head)
        may_not_go_on = (
            cells_per_time and onward.successor >= 0 and memory & space.bits[head * count + onward.successor]
        )
        if may_not_go_on and cost + onward.second >= cutoff:
            continue
        new.node, new.parent, new.memory, new.cost, new.demand = head, parent, memory, cost, demand
        if _visit(network, sub, request, label, label.time + way, new) and not is_dominated(
            network, space, new, quick
        ):
            if label.time + way <= network.nodes[sub.first + head].opens:
                _note_unbeaten(space, new)
            new.bucket = max(label.bucket, int((new.time - sub.opens) * buckets_per_time))
            used = enqueue(network, space, new, label.bucket, used, quick)
    return used


@kernel
def _label(network: Any, sub: Any, space: Any, duals: Any, request: Any, width: float, cutoff: float) -> bool:
    """Finds the routes below the `cutoff`, by settling labels in order of time, bucket by bucket.

    `width` is that of the completion bounds' cells. False where it runs out of room or budget.
    """
    quick = request.arcs > 0
    per_step = _QUICK_BUCKETS_PER_STEP if quick else _EXACT_BUCKETS_PER_STEP
    per_time = min(per_step / sub.step, (BUCKETS - 1) / max(sub.until - sub.opens, sub.step))
    buckets, grid = (
        int((sub.until - sub.opens) * per_time) + 1,
        (per_time, cell_count(sub, width), 1 / width, cutoff),
    )
    _clear(sub, space, request.threshold, buckets)
    parent, used, bucket = 0, 1, 0
    while request.spent <= request.budget and used + _first_arcs(sub) <= len(space.labels):
        used = _extend(network, sub, space, duals, request, parent, used, grid)
        while True:
            while bucket < buckets and space.buckets[bucket] < 0:
                bucket += 1
            if bucket == buckets:
                return True
            parent = space.buckets[bucket]
            label = space.labels[parent]
            space.buckets[bucket] = label.next
            if not is_dominated(network, space, label, quick):
                break
        settle(network, space, label, quick)
        node = network.nodes[sub.first + label.node]
        if label.time < sub.opens + bucket / per_time + node.duration - request.grain:
            _note_unbeaten(space, label)
        _, total = _finish(sub, node, label)
        if total < space.best[label.node]:
            space.best[label.node], space.best_label[label.node] = total, parent
    return False


@kernel
def _search(network: Any, sub: Any, space: Any, duals: Any, request: Any) -> float:
    """Returns a bound on the reduced cost of any route, unless the search is a quick one.

    The fewer routes lie below the cutoff, the fewer labels it takes. So the cutoff starts just above the
    completion bound, and rises until there is a route below it.
    """
    width = np.inf if request.arcs else bound_completions(network, sub, space, request)
    floor = -np.inf
    if width < np.inf:
        floor = request.threshold
        for arc in range(_first_arcs(sub)):
            head, way, cost = _first_arc(network, sub, duals, arc)
            if way < np.inf:
                floor = min(
                    floor, cost + completion(space, cell_count(sub, width), 1 / width, head, way).best
                )
    proved, margin = floor, max(request.margin, (request.threshold - floor) / 4)
    while proved < request.threshold:
        cutoff = min(request.threshold, floor + margin) if width < np.inf else request.threshold
        cutoff = cutoff if cutoff > proved else request.threshold
        if not _label(network, sub, space, duals, request, width, cutoff):
            request.gave_up = True
            break
        proved, margin = cutoff, 2 * margin
        for last in range(sub.last - sub.first):
            proved = min(proved, space.best[last])
        if proved < cutoff:
            request.margin = _SPARE_MARGIN * (proved - floor) if width < np.inf else request.margin
            break
    return proved


@kernel
def _write_columns(
    network: Any, number: int, space: Any, duals: Any, below: float, most: int, found: Any
) -> None:
    """The best routes that end at different nodes, each at its own cost."""
    sub = network.subproblems[number]
    for _ in range(most):
        last = 0
        for node in range(sub.last - sub.first):
            if space.best[node] < space.best[last]:
                last = node
        column = found.size[0]
        if space.best[last] >= below or column == len(found.cost):
            return
        space.best[last], label, entry = np.inf, space.best_label[last], found.starts[column]
        finish, cost = _finish(sub, network.nodes[sub.first + last], space.labels[label])
        odd = 0
        while label > 0:
            if entry == len(found.operations):
                return
            found.operations[entry] = network.nodes[sub.first + space.labels[label].node].operation
            cuts = network.cuts[found.operations[entry]]
            cost += duals[found.operations[entry]] - cut_penalties(network, odd & cuts)
            odd ^= cuts
            entry, label = entry + 1, space.labels[label].parent
        found.subproblem[column], found.cost[column], found.finish[column] = number, cost, finish
        found.starts[column + 1], found.size[0] = entry, column + 1


_TABLES = np.zeros((2, 2, 2)), np.zeros((2, 2, 2)), np.zeros((2, 2), bool), np.zeros((2, 2), np.intp)
_NETWORK = Network(np.zeros(0, NODE), np.zeros(0, SUBPROBLEM), *_TABLES, np.zeros(0, np.int64), np.zeros(0))
_ARGUMENTS = _NETWORK, 0, workspace(2, 2, 2, 2), np.zeros(0), np.zeros(0, REQUEST)


def _entry(sources: str) -> Any:
    @compiled(tuple(map(numba.typeof, (*_ARGUMENTS, 0, columns(0, 0)))), lean=True)
    def price(
        network: Any,
        number: int,
        space: Any,
        duals: Any,
        requests: Any,
        most: int,
        found: Any,
    ) -> float:
        """Adds the `most` best routes to `found`. Returns a bound on the reduced cost of any route."""
        sub, request = network.subproblems[number], requests[number]
        count = sub.last - sub.first
        for node in range(count):
            space.node_of[network.nodes[sub.first + node].operation], space.best[node] = node, np.inf
        if request.arcs:
            list_promising_arcs(network, sub, space, duals, request.arcs)
        else:
            list_all_arcs(network, sub, space, duals)
        list_ng_sets(network, sub, space, request.ng_size)
        proved = _search(network, sub, space, duals, request)
        _write_columns(
            network, number, space, duals, request.threshold - 1e-7 * abs(request.threshold), most, found
        )
        for node in range(count):
            space.node_of[network.nodes[sub.first + node].operation] = -1
            for k in range(space.ng_sets.shape[1]):
                space.bits[node * count + space.ng_sets[node, k]] = 0
        return proved if sources else -np.inf

    return price


# The cache notices a change in this file and in the entry's closure, but not in other files that it calls.
_SOURCES = (
    files(__package__).joinpath(name).read_bytes()
    for name in ("arcs.py", "completion.py", "dominance.py", "records.py")
)
price = _entry(hashlib.sha256(b"".join(_SOURCES)).hexdigest())
