"""Tours on one-way times, by edge assembly crossover (Nagata and Soler 2012). Compiled.

Where two tours differ, their arcs form cycles that go forward along one and back along the other. A child
takes the other's arcs on one such cycle, and joins the subtours that this leaves as cheaply as it can.
"""

from typing import NamedTuple

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import kernel
from openshop.model.numeric import Floats, Ints

_NEIGHBOURS = 10
_CHILDREN = 30  # of each pair
_NOISE = 0.35  # of the mean leg, on the first tours' choices
_PATIENCE = 8  # generations in which no tour gets shorter


class State(NamedTuple):
    """The population. Each tour is stored as the successor of each site."""

    times: Floats
    near: Ints
    tours: Ints
    lengths: Floats
    uses: np.ndarray  # how many tours have each arc
    entropy: Floats  # of an arc, by its uses
    work: Ints  # rows for the parts of a child


_CHILD, _BEFORE, _SUBTOUR, _SIZE, _FIRST, _THEIRS_BEFORE, _SEEN, _BEST = range(8)


class Population:
    def __init__(
        self, times: Floats, guide: Floats, size: int, leg: float, random: np.random.Generator
    ) -> None:
        """`guide` says, as a time, how unlikely each arc is in a short tour. `leg` is a typical one."""
        sites, self._random, self._stale = len(times), random, 0
        count = min(_NEIGHBOURS, sites - 1)
        near = np.argpartition(guide + np.diag(np.full(sites, np.inf)), count - 1, axis=1)[:, :count]
        shares = np.arange(1, size + 2) / size
        tables = np.empty((size, sites), np.intp), np.empty(size), np.zeros((sites, sites), np.int16)
        entropy, work = np.append(0, -shares * np.log(shares)), np.empty((8, sites), np.intp)
        self._state = State(np.array(times, float), np.ascontiguousarray(near), *tables, entropy, work)
        guide = np.array(guide, float)
        for tour in range(size):
            _walk(self._state, tour, guide, _NOISE * leg * random.random(near.shape), random.integers(sites))

    @property
    def has_settled(self) -> bool:
        return self._stale >= _PATIENCE

    def breed(self) -> None:
        """One generation."""
        state = self._state
        size, sites = state.tours.shape
        before = state.lengths.sum()
        _breed(state, self._random.permutation(size), self._random.integers(sites, size=size))
        self._stale = 0 if state.lengths.sum() < before * (1 - 1e-12) else self._stale + 1

    def best(self) -> Ints:
        following, order = self._state.tours[self._state.lengths.argmin()].tolist(), [0]
        while following[order[-1]]:
            order.append(following[order[-1]])
        return np.array(order)


@kernel
def _cross(s: State, tour: Ints, first: int) -> float:
    """Makes the child, and returns how much longer it is."""
    child, before, subtour, sizes, firsts = (
        s.work[_CHILD],
        s.work[_BEFORE],
        s.work[_SUBTOUR],
        s.work[_SIZE],
        s.work[_FIRST],
    )
    for site in range(len(tour)):
        child[site], subtour[site] = tour[site], -1
    change, site = 0.0, first
    while True:
        head = tour[site]
        site = s.work[_THEIRS_BEFORE, head]
        child[site] = head
        change += s.times[site, head] - s.times[site, tour[site]]
        if site == first:
            break
    count = 0
    for start in range(len(tour)):
        if subtour[start] < 0:
            site, sizes[count], firsts[count] = start, 0, start
            while subtour[site] < 0:
                subtour[site], before[child[site]] = count, site
                site = child[site]
                sizes[count] += 1
            count += 1
    for _ in range(count - 1):
        smallest = 0
        for other in range(count):
            smallest = other if sizes[other] < sizes[smallest] else smallest
        change += _join(s, smallest)
    return change


@kernel
def _join(s: State, own: int) -> float:
    """Swaps the successors of a site in this subtour and of one outside it."""
    child, before, subtour, sizes = s.work[_CHILD], s.work[_BEFORE], s.work[_SUBTOUR], s.work[_SIZE]
    least, inner, outer, site = np.inf, -1, -1, s.work[_FIRST, own]
    for near_only in range(1, -1, -1):
        for _ in range(sizes[own] if near_only else 1):
            for k in range(s.near.shape[1] if near_only else len(child)):
                head = s.near[site, k] if near_only else k
                if subtour[head] != own:
                    other = before[head]
                    change = s.times[site, head] + s.times[other, child[site]]
                    change -= s.times[site, child[site]] + s.times[other, head]
                    if change < least:
                        least, inner, outer = change, site, other
            site = child[site]
        if inner >= 0:
            break
    for _ in range(sizes[own]):
        subtour[site], site = subtour[outer], child[site]
    sizes[subtour[outer]] += sizes[own]
    sizes[own] = len(child) + 1
    child[inner], child[outer] = child[outer], child[inner]
    before[child[inner]], before[child[outer]] = inner, outer
    return least


@kernel
def _merit(s: State, tour: Ints, change: float) -> float:
    """How much shorter the child is, per unit of diversity (entropy) that the population would lose."""
    variety, child = 0.0, s.work[_CHILD]
    for site in range(len(tour)):
        if child[site] != tour[site]:
            old, new = s.uses[site, tour[site]], s.uses[site, child[site]]
            variety += s.entropy[old - 1] - s.entropy[old] + s.entropy[new + 1] - s.entropy[new]
    return variety * 1e-200 if change == 0 else change / min(variety, -1e-6)


_STATE = numba.typeof(
    State(*(np.empty((1,) * rank, kind) for rank, kind in zip((2, 2, 2, 1, 2, 1, 2), "dppdhdp", strict=True)))
)


@compiled((_STATE, numba.intp[::1], numba.intp[::1]), lean=True)
def _breed(s: State, order: Ints, offsets: Ints) -> None:
    """Crosses each tour with the next in `order`, and replaces it with their best child."""
    seen, best = s.work[_SEEN], s.work[_BEST]
    for turn in range(len(order)):
        tour, theirs = s.tours[order[turn]], s.tours[order[(turn + 1) % len(order)]]
        for site in range(len(tour)):
            s.work[_THEIRS_BEFORE, theirs[site]], seen[site] = site, tour[site] == theirs[site]
        most, gain, children = 0.0, 0.0, 0
        for step in range(len(tour)):
            first = site = (step + offsets[turn]) % len(tour)
            if seen[first] or children == _CHILDREN:
                continue
            while not seen[site]:
                seen[site], site = True, s.work[_THEIRS_BEFORE, tour[site]]
            change, children = _cross(s, tour, first), children + 1
            merit = _merit(s, tour, change) if change <= 0 else 0.0
            if merit > most:
                most, gain = merit, -change
                for site in range(len(tour)):
                    best[site] = s.work[_CHILD, site]
        if most:
            s.lengths[order[turn]] -= gain
            for site in range(len(tour)):
                s.uses[site, tour[site]] -= 1
                s.uses[site, best[site]] += 1
                tour[site] = best[site]


@compiled((_STATE, numba.intp, numba.float64[:, ::1], numba.float64[:, ::1], numba.intp), lean=True)
def _walk(s: State, number: int, guide: Floats, noise: Floats, start: int) -> None:
    """Builds a first tour greedily, by the arc that `guide` and `noise` make cheapest at each step."""
    tour, seen = s.tours[number], s.work[_SEEN]
    for site in range(len(tour)):
        seen[site] = site == start
    site, s.lengths[number] = start, 0
    for _ in range(len(tour)):
        least, head = np.inf, start
        for k in range(s.near.shape[1]):
            if not seen[s.near[site, k]] and guide[site, s.near[site, k]] + noise[site, k] < least:
                least, head = guide[site, s.near[site, k]] + noise[site, k], s.near[site, k]
        for other in range(len(tour) if head == start else 0):
            if not seen[other] and (head == start or guide[site, other] < least):
                least, head = guide[site, other], other
        tour[site], seen[head] = head, True
        s.uses[site, head] += 1
        s.lengths[number] += s.times[site, head]
        site = head
