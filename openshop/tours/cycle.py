"""Turns a tour of locations into a cyclic order of the jobs at them, with each machine's travel times."""

from typing import NamedTuple

import numpy as np

from openshop.model import limits
from openshop.model.numeric import Floats, Ints, rotate
from openshop.problem.shop import Shop
from openshop.tours.tour import Tour


class Cycle(NamedTuple):
    machines: list[int]
    jobs: Ints
    legs: Floats  # (machines, jobs): the time into each job from the one before


def cycle_along(shop: Shop, machines: list[int], order: Ints, known: list[Tour | None]) -> Cycle:
    """Orders the jobs by the tour `order`. All of `machines` must have the same jobs.

    `known` has each machine's own tour, whose legs are reused where it is this one.
    """
    locations = shop.places
    rank = np.empty(order.max() + 1, np.intp)
    rank[order] = np.arange(len(order))
    jobs = np.flatnonzero(shop.needed[machines[0]])
    jobs = jobs[np.argsort(rank[locations[jobs]], kind="stable")]
    here, before = locations[jobs], locations[rotate(jobs, -1)]
    moves = here != before
    # Where the order passes a depot without jobs, the tour has no leg for the short cut.
    on_tour = (rank[here] - rank[before]) % len(order) == 1

    legs = np.zeros((len(machines), len(jobs)))
    for row, machine, tour in zip(legs, machines, known, strict=True):
        unknown = moves
        if tour is not None and np.array_equal(tour.order, order):
            row[moves], unknown = tour.legs[rank[here[moves]]], moves & ~on_tour
        if unknown.any():
            row[unknown] = shop.travel[machine].legs(before[unknown], here[unknown])
        row *= shop.instance.travel_factors[machine]
    return Cycle(machines, jobs, legs)


def both_ways(shop: Shop, cycle: Cycle) -> list[Cycle]:
    """The cycle and its reverse. A large one-way network gets no reverse, which is slow to time."""
    jobs = cycle.jobs[::-1]
    if all(shop.travel[machine].symmetric for machine in cycle.machines):
        return [cycle, Cycle(cycle.machines, jobs, rotate(cycle.legs, 1)[:, ::-1])]
    if len(shop.sites) > limits.ROAD_SITES:
        return [cycle]
    stops, factors = shop.places[jobs], shop.instance.travel_factors
    legs = [factors[machine] * shop.travel[machine].round_trip(stops) for machine in cycle.machines]
    return [cycle, Cycle(cycle.machines, jobs, np.array(legs))]
