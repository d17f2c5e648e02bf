"""The quickest path between two locations, at a cost that depends on their distance alone.

scipy's Dijkstra touches every location on each call, and networkx's scans all of a hub's roads for
each leg that passes it. Either makes the 200,000 legs of a large tree quadratic.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from openshop.compiling import compiled
from openshop.model.numeric import Floats, Ints

_TIME, _LENGTH = 0, 1


class Way(NamedTuple):
    time: float
    length: float
    scanned: int  # how many arcs the search looked at
    via: Ints  # the locations in between


class PathFinder:
    """Bidirectional A* with landmarks (Goldberg and Harrelson 2005), with the work on both sides kept even.

    Arrays have a row for each direction.
    """

    def __init__(self, size: int, tails: Ints, heads: Ints, costs: Floats, tie: float) -> None:
        """`costs` has each arc's time and length.

        Of two ways whose times differ by less than the share `tie`, the shorter wins.
        """
        orders = np.stack([np.argsort(ends, kind="stable") for ends in (tails, heads)])
        degrees = [np.bincount(ends, minlength=size) for ends in (tails, heads)]
        first_arc = np.stack([np.append(0, counts.cumsum()) for counts in degrees])
        other_end = np.stack((heads[orders[0]], tails[orders[1]]))
        self._size, self._graph, self._tie = size, (first_arc, other_end, costs[orders]), tie

    def ways(self, sources: Ints, targets: Ints, landmarks: Floats) -> Iterator[Way]:
        """`landmarks` has each location's time from each of them. There may be none."""
        labels, came_from = np.full((2, self._size, 2), np.inf), np.full((2, self._size), -1)
        for leg in zip(sources.tolist(), targets.tolist(), strict=True):
            yield Way(*_search(*self._graph, landmarks, self._tie, labels, came_from, *leg))


@compiled("b1(f8, f8, f8, f8, f8)")
def _is_better(time: float, length: float, other_time: float, other_length: float, tie: float) -> bool:
    return time * (1 + tie) < other_time or (time <= other_time * (1 + tie) and length < other_length)


@compiled("f8(f8[:,::1], i8, i8, i8)")
def _potential(landmarks: np.ndarray, place: int, source: int, target: int) -> float:
    """For the search from the source. The other one takes its negative."""
    ahead = behind = 0.0
    for mark in range(landmarks.shape[1]):
        ahead = max(ahead, abs(landmarks[place, mark] - landmarks[target, mark]))
        behind = max(behind, abs(landmarks[place, mark] - landmarks[source, mark]))
    return (ahead - behind) / 2


@compiled("i8[::1](i8[:,::1], i8)")
def _through(came_from: np.ndarray, meeting: int) -> np.ndarray:
    path = [meeting]
    for side in range(2):
        while came_from[side, path[-1]] >= 0:
            path.append(came_from[side, path[-1]])
        if side == 0:
            path.reverse()
    return np.array(path)[1:-1].copy()


@compiled("(i8[:,::1], i8[:,::1], f8[:,:,::1], f8[:,::1], f8, f8[:,:,::1], i8[:,::1], i8, i8)")
def _search(
    first_arc: np.ndarray,
    other_end: np.ndarray,
    costs: np.ndarray,
    landmarks: np.ndarray,
    tie: float,
    labels: np.ndarray,
    came_from: np.ndarray,
    source: int,
    target: int,
) -> tuple[float, float, int, np.ndarray]:
    """Leaves `labels` and `came_from` as it found them."""
    labels[0, source] = labels[1, target] = 0
    key = _potential(landmarks, source, source, target)
    heaps = ([(key, 0.0, source)], [(key, 0.0, target)])
    touched, scanned = [source, target], np.zeros(2, np.int64)
    best_time, best_length, meeting = (0.0, 0.0, source) if source == target else (np.inf, np.inf, -1)
    while source != target and len(heaps[0]) and len(heaps[1]):
        (out_key, _, ahead), (back_key, _, behind) = heaps[0][0], heaps[1][0]
        least = out_key + back_key  # of any way that is yet to be found
        if least > best_time * (1 + tie) or (not tie and least == best_time):
            break
        work_out = scanned[0] + first_arc[0, ahead + 1] - first_arc[0, ahead]
        work_back = scanned[1] + first_arc[1, behind + 1] - first_arc[1, behind]
        side = 1 if work_back < work_out else 0
        _, queued_time, here = heappop(heaps[side])
        if queued_time > labels[side, here, _TIME]:
            continue
        scanned[side] = work_back if side else work_out
        for arc in range(first_arc[side, here], first_arc[side, here + 1]):
            there = other_end[side, arc]
            time = labels[side, here, _TIME] + costs[side, arc, _TIME]
            length = labels[side, here, _LENGTH] + costs[side, arc, _LENGTH]
            if _is_better(time, length, labels[side, there, _TIME], labels[side, there, _LENGTH], tie):
                labels[side, there, _TIME], labels[side, there, _LENGTH] = time, length
                came_from[side, there] = here
                touched.append(there)
                potential = _potential(landmarks, there, source, target)
                heappush(heaps[side], (time - potential if side else time + potential, time, there))
                time += labels[1 - side, there, _TIME]
                length += labels[1 - side, there, _LENGTH]
                if _is_better(time, length, best_time, best_length, tie):
                    best_time, best_length, meeting = time, length, there
    via = _through(came_from, meeting) if meeting >= 0 else np.empty(0, np.int64)
    for place in touched:
        for side in range(2):
            labels[side, place, _TIME] = labels[side, place, _LENGTH] = np.inf
            came_from[side, place] = -1
    return best_time, best_length, scanned.sum(), via
