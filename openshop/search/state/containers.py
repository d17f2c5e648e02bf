"""A set, a heap and random numbers for compiled code. None of them allocates."""

from typing import Self

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.search.state.records import Record, Table

NONE = -1  # in place of a node, a route or any other index


class IndexSet(Record):
    """Some of the integers below a limit. Adding, removing and testing take constant time."""

    size: int
    items: Table[int]  # the first `size` are the members, in no order
    positions: Table[int]  # by integer: where it stands in `items`, or NONE

    @classmethod
    def below(cls, limit: int) -> Self:
        return cls(items=np.zeros(limit), positions=np.full(limit, NONE))

    @classmethod
    def of(cls, items: np.ndarray, limit: int) -> Self:
        indices = cls.below(limit)
        indices.size, indices.items[: len(items)], indices.positions[items] = (
            len(items),
            items,
            range(len(items)),
        )
        return indices


@inlined
def members(indices: IndexSet) -> Table[int]:
    return indices.items[: indices.size]


@inlined
def contains(indices: IndexSet, index: int) -> bool:
    return indices.positions[index] != NONE


@inlined
def add(indices: IndexSet, index: int) -> bool:
    """Whether it is new."""
    if indices.positions[index] != NONE:
        return False
    indices.positions[index], indices.items[indices.size] = indices.size, index
    indices.size += 1
    return True


@inlined
def discard(indices: IndexSet, index: int) -> None:
    position = indices.positions[index]
    if position != NONE:
        indices.size -= 1
        last = indices.items[indices.size]
        indices.items[position], indices.positions[last] = last, position
        indices.positions[index] = NONE


@inlined
def clear(indices: IndexSet) -> None:
    for index in members(indices):
        indices.positions[index] = NONE
    indices.size = 0


class HeapEntry(Record):
    key: float
    item: int


class Heap(Record):
    """A binary min-heap that holds each of the integers below a limit at most once."""

    size: int
    entries: Table[HeapEntry]
    holds: Table[bool]  # by integer

    @classmethod
    def below(cls, limit: int) -> Self:
        return cls(entries=HeapEntry.table(limit), holds=np.zeros(limit))


@kernel
def push(heap: Heap, item: int, key: float) -> None:
    """An item that is there already keeps its key."""
    if heap.holds[item]:
        return
    entries, position = heap.entries, heap.size
    while position > 0 and entries[(position - 1) >> 1].key > key:
        entries[position] = entries[(position - 1) >> 1]
        position = (position - 1) >> 1
    entries[position].key, entries[position].item = key, item
    heap.holds[item] = True
    heap.size += 1


@kernel
def pop(heap: Heap) -> int:
    heap.size -= 1
    entries, size, position = heap.entries, heap.size, 0
    least, key = entries[0].item, entries[size].key
    while 2 * position + 1 < size:
        child = 2 * position + 1
        if child + 1 < size and entries[child + 1].key < entries[child].key:
            child += 1
        if entries[child].key >= key:
            break
        entries[position] = entries[child]
        position = child
    entries[position] = entries[size]
    heap.holds[least] = False
    return least


@inlined
def drain(heap: Heap) -> None:
    for entry in heap.entries[: heap.size]:
        heap.holds[entry.item] = False
    heap.size = 0


class Random(Record):
    """Knuth's 64-bit linear congruential generator."""

    state: np.uint64


@inlined
def uniform(random: Random) -> float:
    """In [0, 1)."""
    random.state = random.state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(random.state >> np.uint64(11)) * 2.0**-53


@inlined
def below(random: Random, count: int) -> int:
    return int(uniform(random) * count)


@inlined
def chance(random: Random, probability: float) -> bool:
    return uniform(random) < probability
