"""The cheapest route of one kind of shift, where each operation earns a prize.

A route may visit an operation again, unless it has since stayed among those that have it as a near
neighbour: the ng-routes of Baldacci, Mingozzi and Roberti 2011. Every real route is one of them.
"""

from typing import Any

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined

NEIGHBOURS = 7
STOP = np.dtype([(name, "f8") for name in ("duration", "opens", "closes", "due", "out", "back")])
LABEL = np.dtype([("end", "f8"), ("cost", "f8"), ("stop", "i4"), ("memory", "i4"), ("parent", "i8")])


def memories(legs: Any, count: int) -> Any:
    """(stops, stops): the bit by which a route at the first remembers the second, or 0."""
    bits = np.zeros(legs.shape, np.int32)
    # Only a stop that can come both before and after could be visited again.
    nearest = np.argsort(legs + legs.T, axis=1, kind="stable")[:, : min(count, len(legs) - 1)]
    np.put_along_axis(bits, nearest, 1 << np.arange(nearest.shape[1]), axis=1)
    np.fill_diagonal(bits, 0)
    return bits


@inlined
def _push(heap: Any, keys: Any, size: int, label: int, key: float) -> None:
    while size > 0 and keys[(size - 1) >> 1] > key:
        heap[size], keys[size] = heap[(size - 1) >> 1], keys[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size], keys[size] = label, key


@inlined
def _pop(heap: Any, keys: Any, size: int) -> int:
    top, key, place = heap[0], keys[size - 1], 0
    while 2 * place + 2 < size:
        child = 2 * place + 1
        if child + 2 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        heap[place], keys[place] = heap[child], keys[child]
        place = child
    heap[place], keys[place] = heap[size - 1], key
    return top


_SAMPLES = (np.zeros(0, STOP), np.zeros((1, 2)), np.zeros((1, 2), np.int32), np.zeros(0), np.zeros(0), 0.0)


@compiled(tuple(map(numba.typeof, (*_SAMPLES, np.zeros(0, LABEL), np.zeros(0), np.zeros(0, np.int64)))))
def cheapest_routes(
    stops: Any,
    legs: Any,
    bits: Any,
    prizes: Any,
    weights: Any,
    opens: float,
    labels: Any,
    least: Any,
    ends: Any,
) -> bool:
    """Writes, by its last stop, the best route's cost to `least` and its label to `ends`.

    `weights` are those of travel, lateness and the finish. False where `labels` has no room.
    They are settled in order of time, so a label is dominated by
    any settled one at its stop that costs no more and remembers no more.
    """
    count, masks = len(stops), 1 << NEIGHBOURS
    of_travel, of_lateness, of_finish = weights[0], weights[1], weights[2]
    settled = np.full((count, masks), np.inf)
    waiting_cost, waiting_end = np.full((count, masks), np.inf), np.zeros((count, masks))
    remembered = np.zeros((count, NEIGHBOURS), np.int64)
    for stop in range(count):
        for other in range(count):
            if bits[stop, other]:
                remembered[stop, int(np.log2(bits[stop, other]))] = other
    heap, keys = np.empty(len(labels), np.int32), np.empty(len(labels))
    least[:] = np.inf
    used = size = 0
    parent, here, free, cost, memory, known = -1, -1, opens, 0.0, 0, np.zeros(NEIGHBOURS, np.int64)
    while True:
        held = 0
        for bit in range(NEIGHBOURS):
            if memory >> bit & 1:
                known[held], held = remembered[here, bit], held + 1
        for stop in range(count):
            own = stops[stop]
            leg = own.out if here < 0 else legs[here, stop]
            start = max(free + leg, own.opens)
            if start > own.closes or (here >= 0 and memory & bits[here, stop]):
                continue
            price = cost + of_travel * leg + of_lateness * max(0.0, start - own.due) - prizes[stop]
            if price >= settled[stop, 0]:
                continue
            mask = bits[stop, here] if here >= 0 else 0
            for k in range(held):
                mask |= bits[stop, known[k]]
            end = start + own.duration
            if price >= settled[stop, mask] or (
                price >= waiting_cost[stop, mask] and end >= waiting_end[stop, mask]
            ):
                continue
            if used == len(labels):
                return False
            waiting_cost[stop, mask], waiting_end[stop, mask] = price, end
            label = labels[used]
            label.end, label.cost, label.stop, label.memory, label.parent = end, price, stop, mask, parent
            _push(heap, keys, size, used, end)
            used, size = used + 1, size + 1

        while True:
            if not size:
                return True
            parent, size = _pop(heap, keys, size), size - 1
            label = labels[parent]
            if label.cost < settled[label.stop, label.memory]:
                break
        here, free, cost, memory = label.stop, label.end, label.cost, label.memory
        mask = memory
        while mask < masks:
            settled[here, mask] = min(settled[here, mask], cost)
            mask = (mask + 1) | memory
        total = cost + of_travel * stops[here].back + of_finish * (free + stops[here].back)
        if total < least[here]:
            least[here], ends[here] = total, parent
