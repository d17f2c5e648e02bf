"""The times between the sites of one tour, which are numbered from 0 here."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from openshop.model.numeric import PROOF_TOLERANCE, Floats, Ints, rotate, steps_per_unit
from openshop.network.coordinates import CoordinateTravel
from openshop.network.matrix import MatrixTravel
from openshop.network.travel import Travel

_BLOCK_ENTRIES = 150_000
_STORED_SITES = 3_000  # beyond this, rows of coordinates are computed on demand
_NEIGHBOURS = 8


class Costs:
    def __init__(self, travel: Travel, sites: Ints, matrix: Floats | None = None) -> None:
        self.travel, self.sites, self.size = travel, sites, len(sites)
        if matrix is None and not isinstance(travel, CoordinateTravel):
            matrix = travel.among(sites)
        self.matrix = matrix
        self.symmetric = matrix is None or np.array_equal(matrix, matrix.T)

    @classmethod
    def of_matrix(cls, times: Floats) -> "Costs":
        """The times as they are, with no search for quicker ways."""
        return cls(MatrixTravel(times), np.arange(len(times)), times)

    @classmethod
    def of_arcs(cls, arcs: Floats) -> "Costs":
        """Treats the times as one-way, even where both directions happen to be equal."""
        costs = cls.of_matrix(arcs)
        costs.symmetric = False
        return costs

    def store(self) -> None:
        """Keep the matrix where it is small enough, before many passes over it."""
        if self.matrix is None and self.size <= _STORED_SITES:
            self.matrix = self.travel.among(self.sites)

    def rows(self, which: slice | Ints | list[int]) -> Floats:
        """Read only: this may be a view of the matrix."""
        if self.matrix is None:
            return self.travel.between(self.sites[which], self.sites)
        return self.matrix[which]

    def times_to(self, site: int, others: Ints) -> Floats:
        if self.matrix is None:
            return self.travel.between(self.sites[site : site + 1], self.sites[others])[0]
        return self.matrix[site].take(others)

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        """The whole matrix, a few rows at a time."""
        height = max(1, _BLOCK_ENTRIES // self.size)
        for first in range(0, self.size, height):
            rows = slice(first, min(first + height, self.size))
            yield rows, self.rows(rows)

    def pairs(self, tails: Ints, heads: Ints) -> Floats:
        if self.matrix is None:
            return self.travel.legs(self.sites[tails], self.sites[heads])
        return self.matrix[tails, heads]

    def legs(self, order: Ints) -> Floats:
        return self.pairs(rotate(order, -1), order)

    def length(self, order: Ints) -> float:
        return float(self.legs(order).sum())

    @cached_property
    def neighbours(self) -> Ints:
        """Each site's nearest others, in no order."""
        count = min(_NEIGHBOURS, self.size - 1)
        nearest = np.empty((self.size, count), np.intp)
        for rows, block in self.blocks():
            block = block.copy()
            np.fill_diagonal(block[:, rows], np.inf)
            nearest[rows] = np.argpartition(block, count - 1, axis=1)[:, :count]
        return nearest

    @cached_property
    def steps(self) -> int | None:
        """Every tour's length is a multiple of 1 / steps, where that is known."""
        if self.matrix is not None:
            return steps_per_unit(self.matrix)
        travel = self.travel
        on_grid = isinstance(travel, CoordinateTravel) and travel.metric == "manhattan" and travel.speed == 1
        return 1 if on_grid and steps_per_unit(travel.points[self.sites]) == 1 else None  # type: ignore[attr-defined]

    def round_up(self, bound: float) -> float:
        """Raises a bound to the next length that a tour can have."""
        if self.steps is None:
            return bound
        if self.steps == 1:
            return float(math.ceil(bound))
        return max(bound, math.ceil(bound * self.steps * (1 - 1e-12)) / self.steps)

    def cutoff(self, length: float) -> float:
        """The least bound that proves a tour of `length` optimal: for whole times, just over `length` − 1."""
        if self.steps == 1:
            return math.nextafter(length - 1, math.inf)
        near = length * (1 - PROOF_TOLERANCE / 2)
        return near if self.steps is None else min(near, length * (1 + 1e-11) - 1 / self.steps)
