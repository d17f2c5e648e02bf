"""When one label makes another needless, and the lists of labels that this keeps short."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from openshop.kernels import inlined
from openshop.proofs.routes.records import CELLS, SETTLED


@inlined
def cut_penalties(network: Any, cuts: int) -> float:
    """The sum for the cuts whose bits are set."""
    total = 0.0
    while cuts:
        total += network.penalties[trailing_zeros(cuts)]
        cuts &= cuts - 1
    return total


@inlined
def _is_no_worse(network: Any, label: Any, other: Any, quick: bool) -> bool:
    """In all but its time. It may yet pay for each cut that it has half met, and the other has not."""
    if not (label.cost <= other.cost) & (label.demand <= other.demand):
        return False
    if quick:
        return True
    return (
        label.memory & ~other.memory == 0
        and label.cost + cut_penalties(network, label.odd & ~other.odd) <= other.cost
    )


@inlined
def _copy(source: Any, target: Any) -> None:
    target.time, target.cost, target.demand = source.time, source.cost, source.demand
    target.node, target.memory, target.odd, target.parent = (
        source.node,
        source.memory,
        source.odd,
        source.parent,
    )


@inlined
def is_dominated(network: Any, space: Any, label: Any, quick: bool) -> bool:
    """By a settled label. A quick search does not ask what the two remember."""
    dominated, k = False, space.settled_count[label.node]
    while k and not dominated:
        k -= 1
        other = space.settled[label.node, k]
        dominated = other.time <= label.time and _is_no_worse(network, other, label, quick)
    return dominated


@inlined
def settle(network: Any, space: Any, label: Any, quick: bool) -> None:
    """Later labels will be compared with it, and no longer with those that are better only in their time."""
    node, kept = label.node, 0
    oldest = 1 if space.settled_count[node] == SETTLED else 0
    for k in range(oldest, space.settled_count[node]):
        if not _is_no_worse(network, label, space.settled[node, k], quick):
            _copy(space.settled[node, k], space.settled[node, kept])
            kept += 1
    _copy(label, space.settled[node, kept])
    space.settled_count[node] = kept + 1


@inlined
def enqueue(network: Any, space: Any, label: Any, current_bucket: int, used: int, quick: bool) -> int:
    """Compares the label with the cheapest that waits in its bucket at its node. Returns how many are in use.

    A quick search takes all times in one bucket as equal.
    """
    cell, is_cheapest = label.bucket % CELLS, True
    place = space.waiting[label.node, cell]
    if label.bucket > current_bucket and place >= 0 and space.labels[place].bucket == label.bucket:
        rival = space.labels[place]
        if (quick or rival.time <= label.time) and _is_no_worse(network, rival, label, quick):
            return used
        is_cheapest = label.cost < rival.cost
        if (quick and is_cheapest) or (
            label.time <= rival.time and _is_no_worse(network, label, rival, quick)
        ):
            _copy(label, rival)
            return used
    if is_cheapest:
        space.waiting[label.node, cell] = used
    kept = space.labels[used]
    _copy(label, kept)
    kept.bucket, kept.next, space.buckets[label.bucket] = label.bucket, space.buckets[label.bucket], used
    return used + 1
