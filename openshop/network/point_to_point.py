"""The quickest path between two locations, at a cost that depends on their distance alone.

scipy's Dijkstra touches every location on each call, and networkx's scans all of a hub's roads for
each leg that passes it. Either makes the 200,000 legs of a large tree quadratic.
"""

import math
from heapq import heappop, heappush
from typing import Any

Adjacency = tuple[Any, Any, Any]  # CSR: where each location's arcs start, their heads, their times


def quickest_path(out: Adjacency, back: Adjacency, source: int, target: int) -> tuple[float, list[int]]:
    """The time, and the locations in between: Dijkstra from both ends, with the work kept even."""
    if source == target:
        return 0.0, []
    times = ({source: 0.0}, {target: 0.0})
    came_from: tuple[dict[int, int], dict[int, int]] = ({}, {})
    heaps = ([(0.0, source)], [(0.0, target)])
    scanned = [0, 0]
    best, meeting = math.inf, -1
    while heaps[0] and heaps[1] and heaps[0][0][0] + heaps[1][0][0] < best:
        ahead, behind = heaps[0][0][1], heaps[1][0][1]
        work_out = scanned[0] + out[0][ahead + 1] - out[0][ahead]
        work_back = scanned[1] + back[0][behind + 1] - back[0][behind]
        side = int(work_back < work_out)
        scanned[side] = work_back if side else work_out
        starts, heads, lengths = back if side else out
        mine, theirs = times[side], times[1 - side]
        time, here = heappop(heaps[side])
        if time > mine[here]:
            continue
        for arc in range(starts[here], starts[here + 1]):
            there, arrival = heads[arc], time + lengths[arc]
            if arrival < mine.get(there, math.inf):
                mine[there], came_from[side][there] = arrival, here
                heappush(heaps[side], (arrival, there))
                if there in theirs and arrival + theirs[there] < best:
                    best, meeting = arrival + theirs[there], there
    halves = [[meeting], [meeting]]
    for half, previous in zip(halves, came_from, strict=True):
        while half[-1] in previous:
            half.append(previous[half[-1]])
    return best, (halves[0][::-1] + halves[1][1:])[1:-1]
