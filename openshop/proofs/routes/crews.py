"""What the pricing of routes takes from the day: each crew type's rules, and its home.

Every real route keeps these rules, and costs at least these prices. Waiting is free.
"""

from collections.abc import Hashable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.model.rules import Break, Costs
from openshop.proofs.day_bound import DayBound, activation
from openshop.proofs.ways import leg_distances, priced

LENIENCE = 1e-11  # by which a deadline or a capacity is raised, for the rounding of the sums below it


class Resource(NamedTuple):
    """Something of which a route has only `capacity`."""

    demands: Floats  # by operation
    capacity: float
    per_travel: float = 0
    per_setup: float = 0


class Crew(NamedTuple):
    """A crew type but for its home. Tables are by operation."""

    layer: int
    travel_factor: float
    durations: Floats
    prices: Floats
    per_travel: float
    per_distance: float
    per_time: float
    lateness: float
    until: float
    breaks: tuple[Break, ...]  # without any that may lie before its route, which counts as waiting
    overtime_from: float
    per_overtime: float
    pays_every_break: bool  # its departure is settled, so it cannot take one before that
    resources: tuple[Resource, ...]  # apart from time


class Legs(NamedTuple):
    """Between operations and a home, or other operations."""

    travel: Floats
    setup: Floats
    price: Floats

    def use(self, resource: Resource) -> Floats:
        """Infinite where there is no way."""
        return priced(resource.per_travel, self.travel, resource.per_setup, self.setup)


class Home(NamedTuple):
    """Where and when one crew type's routes begin and end."""

    crew_type: int
    fixed: float  # the price of a route with work, less that of an idle one
    opens: float
    out: Legs
    back: Legs
    earliest: Floats  # by operation: the hull of its starts. Infinite where it does not fit
    latest: Floats


class Crews:
    """Routes that alone cost more than `cutoff` are left out. Without prices, all routes are free."""

    def __init__(self, terms: DayBound, cutoff: float, with_prices: bool) -> None:
        self.terms, self.reach, self.day = terms, terms.reach, terms.day
        self.cutoff, self.with_prices = cutoff, with_prices
        day = self.day
        _, self._first_duties, self.counts = np.unique(day.crew_type, return_index=True, return_counts=True)
        hauls = np.array([haul[:2] for haul in day.goods.shipments], np.intp).reshape(-1, 2)
        self._sources, self._targets = hauls.T
        self._spans = np.array([(k, *span) for k, own in enumerate(day.spans) for span in own]).reshape(-1, 3)

    def pools(self, clock: Clock) -> list[tuple[Crew, list[Home]]]:
        """The crew types that can do anything, together with those that differ only in their homes.

        There are none once time is up.
        """
        pools: dict[Hashable, tuple[Crew, list[Home]]] = {}
        for number in self._first_duties.tolist():
            if clock.expired:
                return []
            crew = self._crew(number)
            home = self._home(number, crew)
            if (home.earliest < inf).any():
                pools.setdefault(_key(crew), (crew, []))[1].append(home)
        return list(pools.values())

    def _crew(self, number: int) -> Crew:
        day, duty, limits = self.day, self.day.duties[number], self.reach.duties.table[number]
        machine, weights, capacity = duty.machine, day.weights, self.reach.duties.capacity[number]
        rates = day.prices.rates[machine] if self.with_prices else Costs()
        durations = np.where(day.able[:, machine], day.staffing.durations[:, machine], 0)
        until = min(limits["until"], self.cutoff / weights.makespan if weights.makespan else inf)
        if duty.departure is not None:
            until = min(until, duty.departure + limits["max_duration"])
        return Crew(
            int(day.layer[machine]),
            float(day.instance.travel_factors[machine]),
            np.where(day.able[:, machine], durations, inf),
            day.prices.assignment[:, machine] * self.with_prices + rates.per_time * durations,
            rates.per_travel + rates.per_time,
            rates.per_distance,
            rates.per_time,
            weights.lateness * self.with_prices,
            float(until),
            tuple(pause for pause in duty.breaks if pause.opens >= duty.opens),
            duty.overtime_from,
            rates.per_overtime,
            duty.departure is not None,
            (
                *map(Resource, day.goods.delivery.T, capacity.tolist()),
                *map(Resource, day.goods.pickup.T, capacity.tolist()),
                Resource(np.ones(len(day)), float(limits["steps"])),
                Resource(durations, float(limits["max_duration"]), per_travel=1, per_setup=1),
                Resource(np.zeros(len(day)), float(limits["travel"]), per_travel=1),
            ),
        )

    def _home(self, number: int, crew: Crew) -> Home:
        day, duty = self.day, self.day.duties[number]

        def legs(tails: Any, heads: Any, setups: Floats, barred: Ints) -> Legs:
            travel = day.between(duty.machine, tails, heads)
            travel[barred] = inf
            distances = leg_distances(day, duty.machine, tails, heads)
            price = priced(crew.per_travel, travel, crew.per_distance, distances) + crew.per_time * setups
            return Legs(travel, setups, price)

        return Home(
            int(day.crew_type[number]),
            (activation(day, number) - day.prices.idle[number]) * self.with_prices,
            duty.opens,
            legs(duty.start, day.stop, day.setup[day.stop] * (day.stop != duty.start), self._targets),
            legs(day.stop, duty.end, np.zeros(len(day)), self._sources),
            *self._starts(number, crew),
        )

    def _starts(self, number: int, crew: Crew) -> tuple[Floats, Floats]:
        day, reach, weights, duty = self.day, self.reach, self.day.weights, self.day.duties[number]
        own = reach.candidates(number)
        out = reach.ways.time(duty.machine, duty.start, day.stop[own])
        back = reach.ways.time(duty.machine, day.stop[own], duty.end)
        linked = out + back + self.terms.ways_in[own] < inf
        own, out, back = own[linked], out[linked], back[linked]
        low, high = np.full(len(day), inf), np.full(len(day), -inf)
        low[own] = np.maximum(reach.earliest[own], duty.opens + out)
        high[own] = np.minimum(reach.latest[own], lenient(crew.until) - back - crew.durations[own])
        if self._sources.size:  # a shipment's ends are on one route
            sources, targets = self._sources, self._targets
            ways = reach.ways.time(duty.machine, day.stop[sources], day.stop[targets])
            np.maximum.at(low, targets, low[sources] + crew.durations[sources] + ways)
            arrives_by = lenient(np.minimum(high[targets], 1e300))  # finite, since a way may not be
            np.minimum.at(high, sources, arrives_by - crew.durations[sources] - ways)
        if late := weights.lateness + weights.max_lateness:
            high = np.minimum(high, day.due + lenient(self.cutoff / late))

        owner = self._spans[:, 0].astype(np.intp)
        begins = np.maximum(self._spans[:, 1], low[owner])
        ends = lenient(np.minimum(self._spans[:, 2], high[owner]))
        usable, earliest, latest = begins <= ends, np.full(len(day), inf), np.full(len(day), -inf)
        np.minimum.at(earliest, owner[usable], begins[usable])
        np.maximum.at(latest, owner[usable], ends[usable])
        return earliest, latest


def lenient(limit: Any) -> Any:
    return limit + LENIENCE * np.maximum(limit, 0)


def _key(value: Any) -> Hashable:
    """Of every field, so that none can be forgotten."""
    if isinstance(value, tuple):
        return tuple(map(_key, value))
    return value.tobytes() if isinstance(value, np.ndarray) else value
