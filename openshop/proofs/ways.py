"""The least that it takes to get from one stop to another, with any other work on the way.

Without shortcuts, a way by other jobs can be shorter than the direct leg. A proof that passes over
some jobs must therefore use these ways in place of the legs.
"""

from math import inf
from typing import Any

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.network.travel import Travel
from openshop.problem.day import Day

_CLOSED_STOPS = 300  # up to here, Floyd–Warshall takes a few hundredths of a second


class Ways:
    def __init__(self, day: Day) -> None:
        self.day = day
        self._times = list(map(_LeastWays, day.layers, day.times))
        lengths = [travel.distances for travel in day.layers if travel.distances]
        self._distances = list(map(_LeastWays, lengths, day.distances)) if day.counts_distance else []

    def time(self, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
        day = self.day
        return day.instance.travel_factors[machine] * self._times[day.layer[machine]].between(tails, heads)

    def distance(self, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
        """0 where distance has neither a price nor a limit."""
        if not self._distances:
            return np.zeros(np.broadcast_shapes(np.shape(tails), np.shape(heads)))
        return self._distances[self.day.layer[machine]].between(tails, heads)


def leg_distances(day: Day, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
    """Of the direct legs. 0 where distance has neither a price nor a limit."""
    if not day.counts_distance:
        return np.zeros(np.broadcast_shapes(np.shape(tails), np.shape(heads)))
    return day.distances[day.layer[machine]][tails, heads]


def priced(per_time: float, times: Any, per_distance: float, distances: Any) -> Floats:
    """What legs cost. Infinite where there is no way, even at a price of 0."""
    linked = (times < inf) & (distances < inf)
    return np.where(
        linked, per_time * np.where(linked, times, 0) + per_distance * np.where(linked, distances, 0), inf
    )


def nearest_other(table: Floats, stops: Ints) -> Floats:
    """For each column, its least entry in the rows `stops`, apart from the diagonal."""
    nearest = np.full(len(table), inf)
    for part in np.array_split(stops, len(stops) // 64 + 1):
        rows = table[part]
        rows[np.arange(len(part)), part] = inf
        nearest = np.minimum(nearest, rows.min(axis=0, initial=inf))
    return nearest


class _LeastWays:
    """For one table of legs, whose last stop is `Day.nowhere`."""

    def __init__(self, travel: Travel, table: Floats) -> None:
        self._table = table
        self._detours: tuple[Floats, Floats] | None = None
        if travel.with_shortcuts is travel:
            return
        if len(table) <= _CLOSED_STOPS:
            self._table = table.copy()
            real = self._table[:-1, :-1]
            for pivot, row in enumerate(real):
                np.minimum(real, real[:, pivot, None] + row, out=real)
        else:  # a way round has at least a first leg and a last
            stops, real = np.arange(len(table) - 1), table[:-1, :-1]
            first, last = (np.append(nearest_other(legs, stops), 0) for legs in (real.T, real))
            self._detours = first, last

    def between(self, tails: Ints | int, heads: Ints | int) -> Floats:
        if self._detours is None:
            return self._table[tails, heads]
        first, last = self._detours
        return np.minimum(self._table[tails, heads], first[tails] + last[heads])
