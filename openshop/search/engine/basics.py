"""Random numbers, the queue of nodes, and copies of plans."""

from typing import Any

import numpy as np

from openshop.compiling import inlined, kernel
from openshop.search.engine.state import Engine


@inlined
def uniform(e: Engine) -> float:
    """In [0, 1), by Knuth's linear congruential generator. Each engine has its own."""
    e.random[0] = e.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(e.random[0] >> np.uint64(11)) * 2.0**-53


@inlined
def below(e: Engine, count: int) -> int:
    return int(uniform(e) * count)


@inlined
def head_of(e: Engine, route: int) -> int:
    """The route's end is the node after."""
    return e.rules[0].operations + 2 * route


@inlined
def heap_push(heap: Any, size: int, key: float, node: int) -> None:
    while size > 0 and heap[(size - 1) >> 1].key > key:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size].key, heap[size].node = key, node


@inlined
def heap_pop(heap: Any, size: int) -> int:
    top, key, place = heap[0].node, heap[size - 1].key, 0
    while 2 * place + 2 < size:
        child = 2 * place + 1
        if child + 2 < size and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= key:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[size - 1]
    return top


@inlined
def enqueue(e: Engine, node: int, key: float) -> None:
    if not e.marks[node].queued:
        e.marks[node].queued = 1
        heap_push(e.heap, e.cursor[0].heap, key, node)
        e.cursor[0].heap += 1


@inlined
def dequeue(e: Engine) -> int:
    node = heap_pop(e.heap, e.cursor[0].heap)
    e.cursor[0].heap -= 1
    e.marks[node].queued = 0
    return node


@inlined
def clear_queue(e: Engine) -> None:
    for k in range(e.cursor[0].heap):
        e.marks[e.heap[k].node].queued = 0
    e.cursor[0].heap = 0


@inlined
def touch(e: Engine, node: int) -> None:
    """Notes that the node's edges have changed."""
    if node >= 0 and not e.marks[node].touched:
        e.marks[node].touched = 1
        e.touched[e.cursor[0].touched] = node
        e.cursor[0].touched += 1


@inlined
def clear_touched(e: Engine) -> None:
    for k in range(e.cursor[0].touched):
        e.marks[e.touched[k]].touched = 0
    e.cursor[0].touched = 0


@kernel
def copy_plan(plans: Any, source: int, target: int) -> None:
    given, taken = plans[source], plans[target]
    for word in range(len(given)):
        taken[word] = given[word]
