"""Networks whose optimal tour needs no search (Corollary 3.1).

These are sites on a line, sites in convex position, and Demidenko matrices. The tests for them are cheap:
on any other network, each fails after reading a few rows of times.
"""

import numpy as np

from openshop.model.numeric import EPSILON, Floats, Ints, reaches, rotate
from openshop.network.coordinates import CoordinateTravel
from openshop.tours.costs import Costs

Easy = tuple[Ints, float]  # an order, and a bound that it reaches
_DEMIDENKO_SITES = 20_000


def easy_tour(costs: Costs) -> tuple[Ints, float, str] | None:
    """An optimal order, its bound, and the name of the case."""
    if costs.symmetric:
        for name, recognise in (("line", _line), ("convex", _convex), ("demidenko", _demidenko)):
            found = recognise(costs)
            if found and reaches(costs.length(found[0]), found[1]):
                return *found, name
    return None


def _line(costs: Costs) -> Easy:
    """No tour is shorter than the way between two sites and back."""
    from_end = costs.rows([int(costs.rows([0]).argmax())])[0]
    return np.argsort(from_end, kind="stable"), 2 * float(from_end.max())


def _convex(costs: Costs) -> Easy | None:
    """No tour is shorter than the round of any sites in convex position."""
    if not isinstance(costs.travel, CoordinateTravel):
        return None
    points = costs.travel.points[costs.sites]
    plane = _gnomonic(points) if costs.travel.metric == "haversine" else points
    if plane is None:
        return None
    spots = plane[:, 0] + 1j * plane[:, 1]
    order = np.lexsort((spots.real, spots.imag, np.angle(spots - spots.mean())))
    length = costs.length(order)
    corners = order[spots[order] != spots[rotate(order, 1)]]
    # Points along a straight side wobble in their last digit: leave them out of the bound.
    while len(corners) >= 3 and reaches(length, bound := costs.length(corners)):
        sides = spots[corners] - spots[rotate(corners, -1)]
        turns_left = (sides.conj() * rotate(sides, 1)).imag > 0
        if turns_left.all():
            return order, bound
        corners = corners[turns_left]
    return None


def _gnomonic(latlon: Floats) -> Floats | None:
    """The projection that keeps great circles straight; None unless the points share a hemisphere."""
    lat, lon = np.radians(latlon).T
    units = np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    axes = np.linalg.qr(units.mean(axis=0)[:, None], mode="complete").Q
    local = units @ axes
    facing = (local[:, 0] > 0.01).all() or (local[:, 0] < -0.01).all()
    return local[:, 1:] / local[:, :1] if facing else None


def _demidenko(costs: Costs) -> Easy | None:
    """Where c[i, j] + c[j+1, k] ≤ c[i, j+1] + c[j, k] for i < j < j+1 < k, a pyramidal tour is optimal."""
    size = costs.size
    if not 4 <= size <= _DEMIDENKO_SITES:
        return None
    excess = 0.0
    for j in range(1, size - 2):
        here, following = costs.rows([j, j + 1])
        change = here - following
        excess = max(excess, change[:j].max() - change[j + 2 :].min())
        if excess > 0 and (costs.steps == 1 or excess > 8 * EPSILON * here.max()):
            return None
    order = _pyramidal(costs)
    # Adding excess·|i − j|/2 to each entry would make the condition exact; no tour gains more than this.
    return order, costs.round_up(costs.length(order) - excess * size * size / 4)


def _pyramidal(costs: Costs) -> Ints:
    """The shortest tour that climbs through some sites to the last and descends through the rest."""
    size = costs.size
    # paths[i]: the shortest path through sites 0..j that has its ends at i and j.
    paths = np.empty(size)
    paths[0] = costs.rows([1])[0, 0]
    joined_to = [0] * size
    for j in range(1, size - 1):
        into_next = costs.rows([j + 1])[0]
        jumps = paths[:j] + into_next[:j]
        joined_to[j + 1] = int(jumps.argmin())
        paths[:j] += into_next[j]
        paths[j] = jumps.min()

    other = int((paths[:-1] + costs.rows([size - 1])[0, :-1]).argmin())
    climbing, side = np.zeros(size, bool), True
    for j in range(size - 1, 0, -1):
        climbing[j] = side
        if other == j - 1:
            other, side = joined_to[j], not side
    return np.concatenate((np.flatnonzero(climbing), np.flatnonzero(~climbing)[::-1]))
