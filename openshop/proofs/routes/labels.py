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
from openshop.proofs.routes.records import (
    BUCKETS,
    CELLS,
    NODE,
    REQUEST,
    SETTLED,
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
def _dominates(label: Any, time: float, cost: float, demand: float, memory: int) -> bool:
    return (
        (label.cost <= cost) & (label.time <= time) & (label.demand <= demand) & (label.memory & ~memory == 0)
    )


@inlined
def _is_dominated(space: Any, node: int, time: float, cost: float, demand: float, memory: int) -> bool:
    for k in range(space.settled_count[node] - 1, -1, -1):
        if _dominates(space.settled[node, k], time, cost, demand, memory):
            return True
    return False


@inlined
def _settle(space: Any, label: Any, memory: int) -> None:
    """Later labels will be compared with it, and no longer with those that are worse but for their time."""
    node, kept = label.node, 0
    for k in range(space.settled_count[node] == SETTLED, space.settled_count[node]):
        other = space.settled[node, k]
        if not (label.cost <= other.cost and label.demand <= other.demand and memory & ~other.memory == 0):
            place = space.settled[node, kept]
            place.time, place.cost, place.demand, place.memory = (
                other.time,
                other.cost,
                other.demand,
                other.memory,
            )
            kept += 1
    place = space.settled[node, kept]
    place.time, place.cost, place.demand, place.memory = label.time, label.cost, label.demand, memory
    space.settled_count[node] = kept + 1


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


@kernel
def _label(network: Any, sub: Any, space: Any, duals: Any, request: Any, width: float, cutoff: float) -> bool:
    """Settles labels bucket by bucket, in order of time. False where it runs out of room or budget.

    It finds the routes below the `cutoff`. `width` is that of the completion bounds' cells.
    A quick search keeps one label for each node and bucket, whatever it remembers.
    """
    count, labels, quick = sub.last - sub.first, space.labels, request.arcs > 0
    prunes, cells, cells_per_time = width < np.inf, cell_count(sub, width), 1 / width
    per_step = _QUICK_BUCKETS_PER_STEP if quick else _EXACT_BUCKETS_PER_STEP
    per_time = min(per_step / sub.step, (BUCKETS - 1) / max(sub.until - sub.opens, sub.step))
    buckets, ignored = int((sub.until - sub.opens) * per_time) + 1, -1 if quick else 0
    for bucket in range(buckets):
        space.buckets[bucket] = -1
    for head in range(count):
        space.settled_count[head], space.best[head], space.unbeaten[head] = 0, request.threshold, np.inf
        for cell in range(CELLS):
            space.waiting[head, cell] = -1

    used = bucket = 0
    parent, here, memory, free, cost, demand = -1, -1, 0, sub.opens, sub.fixed, 0.0
    while True:
        first, degree = (0, _first_arcs(sub)) if here < 0 else (here * count, space.degree[here])
        elapsed = free - sub.opens
        request.spent += degree + _WORK_PER_LABEL
        if request.spent > request.budget or used + degree > len(labels):
            return False
        for arc in range(first, first + degree):
            if here < 0:
                head, way, new_cost = _first_arc(network, sub, duals, arc)
                node = network.nodes[sub.first + head]
                new_demand = node.out_demand + node.demand
            else:
                head, way = space.heads[arc], space.arc_times[arc]
                new_cost, new_demand = cost + space.arc_costs[arc], demand + space.arc_demands[arc]
            if new_cost >= space.unbeaten[head]:  # also where there is no way
                continue
            request.spent += _WORK_PER_TEST
            if (
                prunes
                and not new_cost + completion(space, cells, cells_per_time, head, elapsed + way).best < cutoff
            ):
                continue
            if memory and memory & space.bits[here * count + head]:
                continue
            node = network.nodes[sub.first + head]
            start = max(free + way, node.opens)
            end = start + node.duration
            if start > node.closes or end > sub.until or new_demand > sub.capacity:
                continue
            if request.grain > 0 and node.duration >= request.grain:
                end -= (end - sub.opens) % request.grain
            remembered = 0
            if here >= 0:
                remembered, rest, bit = space.bits[head * count + here], memory, 0
                while rest:
                    remembered |= space.bits[head * count + space.ng_sets[here, bit]] * (rest & 1)
                    rest, bit = rest >> 1, bit + 1
            if prunes:
                onward = completion(space, cells, cells_per_time, head, elapsed + way)
                if (
                    onward.successor >= 0
                    and remembered & space.bits[head * count + onward.successor]
                    and new_cost + onward.second >= cutoff
                ):
                    continue
            new_cost += sub.lateness * max(0.0, start - node.due)
            if _is_dominated(space, head, end, new_cost, new_demand, remembered | ignored):
                continue

            if start == node.opens and remembered == 0 and new_demand == 0:
                space.unbeaten[head] = min(space.unbeaten[head], new_cost)

            own_bucket = max(bucket, int((end - sub.opens) * per_time))
            place = space.waiting[head, own_bucket % CELLS]
            if own_bucket > bucket and place >= 0 and labels[place].bucket == own_bucket:
                rival = labels[place]
                if _dominates(rival, np.inf if quick else end, new_cost, new_demand, remembered | ignored):
                    continue
                replaces = quick or (end <= rival.time and remembered & ~rival.memory == 0)
                if not (replaces and new_cost <= rival.cost and (quick or new_demand <= rival.demand)):
                    place = -1 if new_cost < rival.cost else -2
            else:
                place = -1
            if place < 0:
                if place == -1:
                    space.waiting[head, own_bucket % CELLS] = used
                place, used = used, used + 1
                labels[place].next, space.buckets[own_bucket] = space.buckets[own_bucket], place
            new = labels[place]
            new.time, new.cost, new.demand, new.bucket = end, new_cost, new_demand, own_bucket
            new.node, new.memory, new.parent = head, remembered, parent

        while True:
            while bucket < buckets and space.buckets[bucket] < 0:
                bucket += 1
            if bucket == buckets:
                return True
            parent = space.buckets[bucket]
            label = labels[parent]
            space.buckets[bucket] = label.next
            here, memory, free, cost, demand = label.node, label.memory, label.time, label.cost, label.demand
            if not _is_dominated(space, here, free, cost, demand, memory | ignored):
                break
        _settle(space, label, memory | ignored)
        # No later label is free before this bucket, so none ends here before this one.
        earliest = sub.opens + bucket / per_time + network.nodes[sub.first + here].duration - request.grain
        if memory == 0 and demand == 0 and free < earliest:
            space.unbeaten[here] = min(space.unbeaten[here], cost)

        _, total = _finish(sub, network.nodes[sub.first + here], label)
        if total < space.best[here]:
            space.best[here], space.best_label[here] = total, parent


@kernel
def _search(network: Any, sub: Any, space: Any, duals: Any, request: Any) -> float:
    """Returns a bound on the reduced cost of any route, unless the search is a quick one.

    The fewer routes lie below the cutoff, the fewer labels it takes. So the cutoff starts just above the
    completion bound, and rises until there is a route below it.
    """
    width = np.inf if request.arcs else bound_completions(network, sub, space, request.cell_width)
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
    """The best routes that end at different nodes."""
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
        while label >= 0:
            if entry == len(found.operations):
                return
            found.operations[entry] = network.nodes[sub.first + space.labels[label].node].operation
            cost += duals[found.operations[entry]]
            entry, label = entry + 1, space.labels[label].parent
        found.subproblem[column], found.cost[column], found.finish[column] = number, cost, finish
        found.starts[column + 1], found.size[0] = entry, column + 1


_TABLES = np.zeros((2, 2, 2)), np.zeros((2, 2, 2)), np.zeros((2, 2), bool), np.zeros((2, 2), np.intp)
_NETWORK = Network(np.zeros(0, NODE), np.zeros(0, SUBPROBLEM), *_TABLES)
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
    files(__package__).joinpath(name).read_bytes() for name in ("arcs.py", "completion.py", "records.py")
)
price = _entry(hashlib.sha256(b"".join(_SOURCES)).hexdigest())
