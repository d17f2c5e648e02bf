"""Searches for short tours with fast-tsp.

On one-way times, evolution takes over once it has reduced costs.
"""

import threading
import time
from collections.abc import Callable, Iterator
from itertools import chain, repeat

import fast_tsp
import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import Floats, Ints
from openshop.tours.costs import Costs
from openshop.tours.evolution import Population
from openshop.tours.rejoining import SOLVED_EXACTLY, has_towns, mended

_BREEDING_SECONDS = 6e-8  # for each tour and pair of sites, until a population has settled
_LARGEST = 65535  # fast-tsp takes symmetric 16-bit integers only
_SAMPLE_ROWS = 300
_LINEAR_RANGE = 3000  # in typical distances between neighbours


def population_sizes() -> Iterator[int]:
    return chain((30, 100, 100), repeat(300))


class TourSearch:
    """Keeps the best tour so far, measured on the true times. Other threads may `offer` theirs."""

    def __init__(self, costs: Costs, seed: int = 0) -> None:
        self.costs, self._random = costs, np.random.default_rng(seed % 2**64)
        self.guide: Floats | None = None  # each arc's reduced cost
        self._table = _symmetric_table(costs) if costs.symmetric else _doubled_table(costs)
        self._lock = threading.Lock()
        self._stopped = False
        self._thread: threading.Thread | None = None
        self.order = np.arange(costs.size)
        self.length = costs.length(self.order)

    @property
    def burst_seconds(self) -> float:
        """Usually enough for the optimum of 100 sites, or to come within a few percent of 1,000."""
        nodes = len(self._table)
        return min(2e-7 * nodes * nodes + 2e-5 * nodes, 3e-5 * nodes + 0.01)

    def offer(self, order: Ints) -> None:
        length = self.costs.length(order)
        with self._lock:
            if length < self.length:
                self.order, self.length = order, length

    def run(self, seconds: float) -> Ints:
        """A search from scratch. Returns its own tour."""
        nodes = np.array(fast_tsp.find_tour(self._table, max(seconds, 1e-4)))
        order = nodes[nodes < self.costs.size]
        self.offer(order)
        if not self.costs.symmetric:
            self.offer(order[::-1])
        return order

    def start(self, clock: Clock, done: Callable[[], bool]) -> None:
        """Search in the background until the clock runs out, `done` holds or `stop` is called."""
        if self._thread is None:
            self._thread = threading.Thread(target=self._keep_searching, args=(clock, done))
            self._thread.start()

    def wait(self, clock: Clock, meanwhile: Callable[[], None] | None = None) -> None:
        """Waits until the search ends, or the caller stops the solve."""
        while self._thread and self._thread.is_alive() and not clock.halted:
            if meanwhile:
                meanwhile()
            self._thread.join(LOOK_SECONDS)

    def stop(self) -> None:
        """A run cannot be interrupted, so the current one finishes in the background."""
        self._stopped = True

    def _keep_searching(self, clock: Clock, done: Callable[[], bool]) -> None:
        # Runs start from scratch: short ones let a proof end the search, long ones go deeper.
        seconds = max(0.02, 4e-7 * len(self._table) ** 2)
        longest, sizes = max(1, 20 * seconds), population_sizes()
        size = next(sizes)

        def over() -> bool:
            return self._stopped or done() or clock.expired

        mending = self._mend(self.order, over)
        while not over() and (left := clock.left) > self.burst_seconds:
            if self.guide is not None and _BREEDING_SECONDS * size * self.costs.size**2 < left:
                self.evolve(size, over)
                size = next(sizes)
            else:
                left = max(left - mending, left / 2)
                self._mend(self.run(left if left < 2.5 * seconds else seconds), over)
                seconds = min(2 * seconds, longest)

    def _mend(self, order: Ints, over: Callable[[], bool]) -> float:
        """Improves a tour that runs through towns, and returns the seconds that this took."""
        if not (self.costs.symmetric and has_towns(self.costs, order)):
            return 0
        began = time.perf_counter()
        for shorter in mended(self.costs, order):
            self.offer(shorter)
            if over():
                break
        return time.perf_counter() - began

    def evolve(self, size: int, over: Callable[[], bool]) -> None:
        """Breeds a population until it has settled. `over` is asked before each generation."""
        times = self.costs.rows(slice(None))
        guide = times if self.guide is None else self.guide
        population = Population(times, guide, size, self.length / len(times), self._random)
        self.offer(population.best())
        while not (population.has_settled or over()):
            population.breed()
            self.offer(population.best())


def _quantiser(costs: Costs, top: int) -> Callable[[Floats], Floats]:
    """Maps times onto 0..top. Very long times get a logarithmic scale, so that short ones stay distinct."""
    sample = costs.rows(slice(None, None, costs.size // _SAMPLE_ROWS + 1))
    largest = float(sample.max()) or 1.0
    rank = min(2, costs.size - 1)
    near = np.partition(np.where(sample > 0, sample, largest), rank, axis=1)[:, rank]
    knee = _LINEAR_RANGE * float(np.median(near))
    if largest <= knee:
        return lambda times: np.minimum(times / largest * top + 0.5, top)
    rise = 0.25 * top / np.log(largest / knee + 1)

    def squeeze(times: Floats) -> Floats:
        ratio = times / knee
        return np.minimum(np.minimum(ratio, 1) * (0.75 * top) + np.log(np.maximum(ratio, 1)) * rise, top)

    return squeeze


def _symmetric_table(costs: Costs) -> np.ndarray:
    quantise = _quantiser(costs, _LARGEST)
    table = np.empty((costs.size, costs.size), np.uint16)
    for rows, block in costs.blocks():
        table[rows] = quantise(block)
    # Copies of a site leave the optimum as it is.
    padded = np.minimum(np.arange(SOLVED_EXACTLY + 1), costs.size - 1)
    return table if costs.size > SOLVED_EXACTLY else table[np.ix_(padded, padded)]


def _doubled_table(costs: Costs) -> np.ndarray:
    """Jonker and Volgenant's transform: site i is entered at node i and left from node n + i."""
    size, toll = costs.size, _LARGEST // 3
    quantise = _quantiser(costs, toll)
    table = np.full((2 * size, 2 * size), _LARGEST, np.uint16)
    leaving = table[size:, :size]
    for rows, block in costs.blocks():
        leaving[rows] = quantise(block) + toll
    np.fill_diagonal(leaving, 0)
    table[:size, size:] = leaving.T
    np.fill_diagonal(table, 0)
    return table
