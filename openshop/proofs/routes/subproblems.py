"""Each crew type's routes as a shortest path with two resources, in which every real route is a path.

The first resource is a clock that stands still during breaks, so that the labelling needs no rule for them.
The second is the tightest of the machine's capacity and limits. Waiting is free, and the rest are ignored.
"""

from copy import copy
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.model.rules import Costs
from openshop.problem.day import Day, Duty
from openshop.proofs.day_bound import DayBound, activation
from openshop.proofs.routes.records import CUTS, NG_SIZE, NODE, SUBPROBLEM, Network
from openshop.proofs.routes.working_clock import WorkingClock
from openshop.proofs.ways import leg_distances, priced

_MOST_OPERATIONS = 2_500
_MOST_ARCS = 60_000_000  # of all crew types together
_MOST_STEPS = 600  # that a route could have: with more, the labelling would go round in circles too long
_SECONDS_PER_TYPE = 0.002  # to build its subproblem, and price it a few times
_NEAR = 192
_ROUNDING = 1e-11


class Resource(NamedTuple):
    """Something of which a route has only `capacity`."""

    demands: Floats  # by node
    capacity: float
    per_travel: float = 0
    per_setup: float = 0

    def step(self, ways_in: Floats) -> float:
        """What an operation typically takes of it."""
        return float((self.demands + self.per_travel * ways_in).mean())

    def steps(self, ways_in: Floats) -> float:
        """How many such operations a route could have."""
        return self.capacity / step if (step := self.step(ways_in)) > 0 else inf


class Subproblems:
    """`network` is None where the routes are too many or too long to price."""

    def __init__(self, terms: DayBound, cutoff: float, with_prices: bool, clock: Clock) -> None:
        """Routes that alone cost more than `cutoff` are left out. Without prices, all routes are free."""
        self.terms, self.reach, self.day = terms, terms.reach, terms.day
        self._cutoff, self.with_prices = cutoff, with_prices
        day = self.day
        self.network: Network | None = None
        self.ng_size = NG_SIZE
        self.clocks: list[WorkingClock | None] = []  # None where a subproblem's clock is a load
        # With one duty the makespan is its finish, which is priced like overtime.
        self.prices_makespan = (
            len(day.duties) == 1 and with_prices and not day.prices.rates[day.duties[0].machine].per_overtime
        )
        if len(day) > _MOST_OPERATIONS or day.crew_type.max(initial=0) * _SECONDS_PER_TYPE > clock.left:
            return
        self._spans = np.array([(k, *span) for k, own in enumerate(day.spans) for span in own]).reshape(-1, 3)
        nodes, rows, arcs, first = [], [], 0, 0
        for number, count in zip(
            *np.unique(day.crew_type, return_index=True, return_counts=True)[1:], strict=True
        ):
            own, row = self._subproblem(int(number))
            arcs += len(own) ** 2
            if row is None or arcs > _MOST_ARCS or clock.expired:
                return
            if len(own):
                row["first"], row["last"], row["count"] = first, first + len(own), count
                first += len(own)
                nodes.append(own)
                rows.append(row)
        if rows:
            distances = day.distances if day.counts_distance else day.times
            tables = (
                day.times,
                distances,
                _may_follow(day),
                _nearest(day),
                np.zeros(len(day), np.intp),
                np.zeros(CUTS),
            )
            self.network = Network(np.concatenate(nodes), np.concatenate(rows), *tables)

    @property
    def arcs(self) -> int:
        """A measure of the work of one round of pricing."""
        assert self.network
        rows = self.network.subproblems
        return int(((rows["last"] - rows["first"]) ** 2).sum())

    def with_ng_size(self, size: int) -> "Subproblems":
        smaller = copy(self)
        smaller.ng_size = size
        return smaller

    def pooled(self) -> "Subproblems":
        """A relaxation with fewer subproblems: crews that differ only in their homes may use each other's."""
        assert self.network
        pools: dict[tuple, list[tuple[np.ndarray, np.ndarray]]] = {}
        for row, clock in zip(self.network.subproblems, self.clocks, strict=True):
            nodes = self.network.nodes[row["first"] : row["last"]]
            rates = (row[name] for name in row.dtype.names if name not in ("first", "last", "count", "until"))
            work = (nodes[name].tobytes() for name in ("operation", "duration", "price", "demand"))
            pools.setdefault((clock, *rates, *work), []).append((row, nodes))
        all_nodes, rows, first = [], np.zeros(len(pools), SUBPROBLEM), 0
        for number, members in enumerate(pools.values()):
            own, tables = (np.array(part) for part in zip(*members, strict=True))
            nodes, rows[number] = tables[0], own[0]
            for name in (
                "opens",
                *(f"{leg}_{part}" for leg in ("out", "back") for part in ("time", "price", "demand")),
            ):
                nodes[name] = tables[name].min(axis=0)
            nodes["closes"] = tables["closes"].max(axis=0)
            rows[["first", "last", "count", "until"]][number] = (
                first,
                first + len(nodes),
                own["count"].sum(),
                own["until"].max(),
            )
            first += len(nodes)
            all_nodes.append(nodes)
        pooled = copy(self)
        pooled.network = self.network._replace(nodes=np.concatenate(all_nodes), subproblems=rows)
        pooled.clocks = [key[0] for key in pools]
        return pooled

    def _subproblem(self, number: int) -> tuple[np.ndarray, np.ndarray | None]:
        """Its nodes, and its row. That is None where nothing keeps its routes short enough."""
        duty, row = self.day.duties[number], np.zeros(1, SUBPROBLEM)
        nodes, until = self._timed_nodes(number)
        if not len(nodes):
            return nodes, row
        row[["overtime_from", "late_start", "capacity"]] = duty.overtime_from, inf, inf
        self._add_prices(number, nodes, row)
        ways_in = self.terms.ways_in[nodes["operation"]]
        time = Resource(nodes["duration"].copy(), until - duty.opens, per_travel=1)
        resources = sorted(self._resources(number, nodes), key=lambda resource: resource.steps(ways_in))
        loads = [resource for resource in resources if not resource.per_travel]
        first = time if time.steps(ways_in) <= _MOST_STEPS else loads[0]
        if first.steps(ways_in) > _MOST_STEPS:
            return nodes, None
        row["step"] = first.step(ways_in)

        second = next(resource for resource in resources if resource is not first)
        if second.steps(ways_in) < min(1.5 * first.steps(ways_in), len(nodes) + 1):
            self._add_second_resource(duty, nodes, row, second)
        if first is time:
            self._add_working_clock(duty, nodes, row, until)
        else:
            nodes[["opens", "closes", "due", "out_time", "back_time"]] = 0, inf, inf, 0, 0
            nodes["duration"], row["until"], row["overtime_from"] = first.demands, max(0, first.capacity), inf
            self.clocks.append(None)
        return nodes, row

    def _add_prices(self, number: int, nodes: np.ndarray, row: np.ndarray) -> None:
        """And the times of the legs from its start and to its end."""
        day, duty, stops = self.day, self.day.duties[number], nodes["stop"]
        machine, setups = duty.machine, nodes["setup"] * (stops != duty.start)
        rates = day.prices.rates[machine] if self.with_prices else Costs()
        per_leg = rates.per_travel + rates.per_time
        for name, ends in (("out", (duty.start, stops)), ("back", (stops, duty.end))):
            times, distances = day.between(machine, *ends), leg_distances(day, machine, *ends)
            nodes[f"{name}_time"], nodes[f"{name}_price"] = (
                times,
                priced(per_leg, times, rates.per_distance, distances),
            )
        nodes["out_time"] += setups
        nodes["out_price"] += rates.per_time * setups
        row["layer"], row["price_per_leg"] = (
            day.layer[machine],
            day.instance.travel_factors[machine] * per_leg,
        )
        row["price_per_distance"], row["price_per_setup"] = rates.per_distance, rates.per_time
        if self.with_prices:
            nodes["price"] = (
                day.prices.assignment[nodes["operation"], machine] + rates.per_time * nodes["duration"]
            )
            row["fixed"] = activation(day, number) - day.prices.idle[number]
            row["lateness"], row["per_overtime"] = day.weights.lateness, rates.per_overtime
        if self.prices_makespan:
            row["overtime_from"], row["per_overtime"] = day.prices.sunk.makespan, day.weights.makespan

    def _add_second_resource(
        self, duty: Duty, nodes: np.ndarray, row: np.ndarray, resource: Resource
    ) -> None:
        day, stops = self.day, nodes["stop"]
        nodes["demand"], row["capacity"], per_travel, per_setup = resource
        row["demand_per_leg"] = day.instance.travel_factors[duty.machine] * per_travel
        row["demand_per_setup"], setups = per_setup, nodes["setup"] * (stops != duty.start)
        nodes["out_demand"] = priced(
            per_travel, day.between(duty.machine, duty.start, stops), per_setup, setups
        )
        nodes["back_demand"] = priced(per_travel, nodes["back_time"], 0, 0)

    def _add_working_clock(self, duty: Duty, nodes: np.ndarray, row: np.ndarray, until: float) -> None:
        clock = WorkingClock.of(self.day, duty)
        self.clocks.append(clock)
        nodes["opens"] = np.maximum(clock.least(nodes["opens"]), duty.opens)
        nodes["closes"], nodes["due"] = clock.most(nodes["closes"]), clock.most(nodes["due"])
        row["opens"], row["until"] = duty.opens, max(duty.opens, clock.most(np.array([until]))[0])
        row["overtime_from"] = clock.most(row["overtime_from"])
        row["time_per_leg"] = self.day.instance.travel_factors[duty.machine]
        per_time = self.day.prices.rates[duty.machine].per_time * self.with_prices
        if per_time and clock.due:  # the longest break is paid, unless it is over before the route leaves
            pause = max(clock.due, key=lambda pause: pause.duration)
            row["break_by"], row["break_price"] = pause.start_by * (1 + _ROUNDING), per_time * pause.duration
            if duty.departure is None:
                row["late_start"] = max(
                    0, clock.least(np.array([pause.opens + pause.duration]))[0] - duty.opens
                )

    def _timed_nodes(self, number: int) -> tuple[np.ndarray, float]:
        """The operations that fit the duty, each with the hull of its starts there; and its latest finish."""
        day, reach, weights, duty = self.day, self.reach, self.day.weights, self.day.duties[number]
        machine, limits = duty.machine, reach.duties.table[number]
        operations = reach.candidates(number)
        operations = operations[self.terms.ways_in[operations] < inf]
        until = min(limits["until"], self._cutoff / weights.makespan if weights.makespan else inf)
        if duty.departure is not None:
            until = min(until, duty.departure + limits["max_duration"])
        until *= 1 + _ROUNDING
        stops, durations = day.stop[operations], day.staffing.durations[operations, machine]
        ways = reach.ways.time(machine, duty.start, stops), reach.ways.time(machine, stops, duty.end)
        linked = ways[0] + ways[1] < inf
        operations, (durations, out, back) = operations[linked], (own[linked] for own in (durations, *ways))
        low, high = np.full(len(day), inf), np.full(len(day), -inf)
        low[operations] = np.maximum(reach.earliest[operations], duty.opens + out)
        high[operations] = np.minimum(reach.latest[operations], until - back - durations)
        if late := weights.lateness + weights.max_lateness:
            high[operations] = np.minimum(
                high[operations], day.due[operations] + self._cutoff / late * (1 + _ROUNDING)
            )

        owner = self._spans[:, 0].astype(np.intp)
        begins, ends = np.maximum(self._spans[:, 1], low[owner]), np.minimum(self._spans[:, 2], high[owner])
        ends = ends + _ROUNDING * np.maximum(ends, 0)
        usable, opens, closes = begins <= ends, np.full(len(day), inf), np.full(len(day), -inf)
        np.minimum.at(opens, owner[usable], begins[usable])
        np.maximum.at(closes, owner[usable], ends[usable])

        fits = opens[operations] < inf
        operations, nodes = operations[fits], np.zeros(np.count_nonzero(fits), NODE)
        nodes["operation"], nodes["stop"], nodes["duration"] = (
            operations,
            day.stop[operations],
            durations[fits],
        )
        nodes["opens"], nodes["closes"], nodes["due"] = (
            opens[operations],
            closes[operations],
            day.due[operations],
        )
        nodes["setup"] = day.setup[nodes["stop"]]
        home = day.between(machine, nodes["stop"], duty.end)
        last = (nodes["closes"] + nodes["duration"] + np.where(home < inf, home, 0)).max(initial=0)
        return nodes, min(until, (last + sum(pause.duration for pause in duty.breaks)) * (1 + _ROUNDING))

    def _resources(self, number: int, nodes: np.ndarray) -> list[Resource]:
        goods, duties, own = self.day.goods, self.reach.duties, nodes["operation"]
        limits = duties.table[number]
        return [
            *map(Resource, goods.delivery[own].T, duties.capacity[number]),
            *map(Resource, goods.pickup[own].T, duties.capacity[number]),
            Resource(np.ones(len(own)), limits["steps"]),
            Resource(nodes["duration"].copy(), limits["max_duration"], per_travel=1, per_setup=1),
            Resource(np.zeros(len(own)), limits["travel"], per_travel=1),
        ]


def _may_follow(day: Day) -> np.ndarray:
    """Whether links and shipments let one operation come straight after another."""
    allowed, duration = np.ones((len(day), len(day)), bool), day.duration.tolist()
    for first, then, least, most, _ in day.start_lags:
        allowed[then, first] &= least + duration[then] <= 1e-6
        allowed[first, then] &= duration[first] <= most * (1 + 1e-6) + 1e-6
    for first, then in day.staffing.apart:
        allowed[first, then] = allowed[then, first] = False
    for source, target, _ in day.goods.shipments:
        allowed[target, source] = False
    return allowed


def _nearest(day: Day) -> Ints:
    legs = day.times[0][np.ix_(day.stop, day.stop)]
    legs = np.minimum(legs + legs.T, 1e300)
    np.fill_diagonal(legs, inf)
    count = min(_NEAR, len(day) - 1)
    nearest = np.argpartition(legs, count, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(legs, nearest, axis=1), axis=1)
    return np.ascontiguousarray(np.take_along_axis(nearest, order, axis=1))
