"""Crew types that differ only in their homes, and so share one graph of operations."""

from functools import cached_property
from math import inf

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints
from openshop.problem.day import Day
from openshop.proofs.routes.cells import MOST_CELLS, Cells
from openshop.proofs.routes.crews import Crew, Home, Legs, Resource, lenient
from openshop.proofs.ways import priced

_LIKELY_TO_BIND = 1.5  # a second resource that lasts for so many times as many steps is ignored


class Pool:
    """Its nodes are the operations that any of its crew types can do. Tables are by node."""

    def __init__(self, day: Day, crew: Crew, homes: list[Home], ways_in: Floats) -> None:
        self.day, self.crew, self.homes = day, crew, homes
        earliest = np.min([home.earliest for home in homes], axis=0)
        self.operations = own = np.flatnonzero(earliest < inf)
        self.earliest, self.latest = earliest[own], np.max([home.latest for home in homes], axis=0)[own]
        self.opens, self.ways_in = min(home.opens for home in homes), ways_in[own]
        back = np.array([home.back.travel[own] for home in homes])
        last = (self.latest + crew.durations[own] + back.max(axis=0, where=back < inf, initial=0)).max()
        self.until = max(self.opens, min(crew.until, last + sum(pause.duration for pause in crew.breaks)))
        self.time = Resource(crew.durations, self.until - self.opens, per_travel=1, per_setup=1)
        self.tightest = min(self.time, *crew.resources, key=self.steps)

    @property
    def is_free(self) -> bool:
        """Whether its routes cost nothing."""
        crew, own = self.crew, self.operations
        is_late = crew.lateness and (self.day.due[own] < inf).any()
        rates = crew.per_travel, crew.per_distance, crew.per_time, crew.per_overtime
        return not (is_late or any(rates) or crew.prices[own].any() or any(home.fixed for home in self.homes))

    @cached_property
    def has_timetable(self) -> bool:
        """Whether time is more to its routes than something to run out of."""
        day, crew, own = self.day, self.crew, self.operations
        has_windows = any(day.spans[k] != [(0, inf)] for k in own.tolist()) or (day.due[own] < inf).any()
        return bool(has_windows or crew.breaks or crew.per_overtime or day.weights.makespan or day.lags)

    def takes(self, resource: Resource) -> Floats:
        """About the least of it, with the way there and the setup. At a shared stop there is neither."""
        return resource.demands[self.operations] + resource.per_travel * self.ways_in

    def step(self, resource: Resource) -> float:
        """What an operation typically takes of it."""
        return float(self.takes(resource).mean())

    def steps(self, resource: Resource) -> float:
        """How many such operations a route could have."""
        return resource.capacity / step if (step := self.step(resource)) > 0 else inf

    def window_lengths(self, resource: Resource) -> Floats:
        """How much of it may be used between each node's first start and its last."""
        if resource is not self.time:
            return np.full(len(self.operations), max(0, resource.capacity))
        return np.maximum(0, np.minimum(self.latest, self.until) - self.earliest)

    def second_to(self, first: Resource) -> Resource | None:
        """The tightest other resource, if a route is likely to run out of it."""
        second = min((own for own in (self.time, *self.crew.resources) if own is not first), key=self.steps)
        binds = self.steps(second) < min(_LIKELY_TO_BIND * self.steps(first), len(self.operations) + 1)
        return second if binds else None

    def cells(self, resource: Resource, cells_per_step: float) -> Cells:
        """Where the amounts are whole, so is the width, and less is lost by rounding."""
        width = max(self.step(resource) / cells_per_step, 2 * resource.capacity / MOST_CELLS)
        demands = resource.demands[self.operations]
        if resource.per_travel and self.day.whole:
            width = max(1, width // 1)
        elif not resource.per_travel and (demands == np.floor(demands)).all() and demands.max() < 2**53:
            unit = int(np.gcd.reduce(demands.astype(np.int64)))
            width = unit * max(1, width // unit)
        if resource is self.time:
            return Cells(self.opens, self.until, width, self.crew.breaks)
        return Cells(0, max(0, resource.capacity), width, ())

    def legs(self, tails: Ints, may_follow: Bools) -> Legs:
        """From these nodes to all. Their travel is infinite where no route can take them."""
        day, crew, own = self.day, self.crew, self.operations
        stops = day.stop[own]
        travel = crew.travel_factor * day.times[crew.layer][stops[tails]][:, stops]
        setups = day.setup[stops] * (stops[tails, None] != stops)
        ends = self.earliest[tails] + crew.durations[own[tails]]
        in_time = ends[:, None] + travel + setups <= lenient(self.latest)
        travel[~(in_time & may_follow[own[tails]][:, own])] = inf
        distances = day.distances[crew.layer][stops[tails]][:, stops] if crew.per_distance else 0.0
        price = priced(crew.per_travel, travel, crew.per_distance, distances) + crew.per_time * setups
        return Legs(travel, setups, price)


def possible_successions(day: Day) -> Bools:
    """Whether links and shipments let one operation come straight after another."""
    allowed, duration = ~np.eye(len(day), dtype=bool), day.duration.tolist()
    for first, then, least, most, _ in day.start_lags:
        allowed[then, first] &= least + duration[then] <= 1e-6
        allowed[first, then] &= duration[first] <= most * (1 + 1e-6) + 1e-6
    for first, then in day.staffing.apart:
        allowed[first, then] = allowed[then, first] = False
    for source, target, _ in day.goods.shipments:
        allowed[target, source] = False
    return allowed
