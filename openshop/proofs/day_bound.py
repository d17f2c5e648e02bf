"""A quick lower bound on the cost of a day's plans, term by term, in near-linear time.

Each operation costs at least what its cheapest machine asks for it, for its earliest start and for its
share of the shortest leg to its stop. An optional job counts the lesser of that and its penalty.
The makespan is at least each required operation's earliest finish, and the time that a team needs for
the work that only it can do. Where time is short, optional jobs compete for it as in a knapsack.
"""

import math
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints
from openshop.problem.day import ROUNDING, Day
from openshop.proofs.declarations import declare, obeys_triangle_inequality
from openshop.proofs.reach import Reach
from openshop.proofs.scope import Scope
from openshop.proofs.ways import nearest_other, priced
from openshop.proofs.workload import Workload, demands, filled_by, shortfall, working_spans, workloads

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs depot_choice"
)

_SEPARATE_ENTRIES = 20_000_000  # of the tables of legs, summed over the machines
_HORIZONS = 48


class DayBound:
    """`makespan` and `driving` each hold a bound and its method, which later proofs may raise."""

    def __init__(self, reach: Reach, scope: Scope) -> None:
        self.reach, self.scope, self.day = reach, scope, reach.day
        day, sunk = reach.day, reach.day.prices.sunk
        self.required = required = scope.required[day.job]
        self.makespan = self._least_finish(), "progress"
        self.driving = self._way_home(), "progress"  # the prices of all legs, and of idle duties
        self.max_lateness = sunk.max_lateness
        self.shortfall: str | None = None  # why the required jobs cannot all be done
        self._blocked = bool((scope.required & ~scope.possible).any())
        self._imbalance = float(np.maximum(0, -day.prices.spare_work).sum())
        self._routes = 0  # so many duties must get work
        possible = scope.possible[day.job] & (reach.earliest <= reach.latest)
        self.ways_in, self._way_prices, self.work_prices = _least_prices(reach, possible)
        self.least_prices = self._way_prices + self.work_prices
        self._late = np.maximum(0, np.where(possible, reach.earliest, 0) - day.due) * possible
        self._blocked |= bool((required & (self.ways_in == inf)).any())
        if (sure := required & (self.ways_in < inf)).any():
            self.max_lateness = max(self.max_lateness, float(self._late[sure].max()))
            self.makespan = max(self.makespan, (self._longest_job(sure), "longest_job"))
            for workload in workloads(reach, sure, self.ways_in):
                self._add(workload)

    def total(self) -> tuple[float, str]:
        """The bound and its method. Infinite where the required jobs cannot all be done."""
        if self._blocked or self.shortfall:
            return inf, "obstacle" if self._blocked else "load"
        day, lateness = self.day, self.day.weights.lateness * self._late
        duties, last_leg = self._duty_prices()
        by_ways = self._with_jobs(self.least_prices + lateness) + duties + last_leg
        by_driving = self._with_jobs(self.work_prices + lateness) + self.driving[0]
        makespan = day.weights.makespan * self.makespan[0]
        parts = [
            (makespan, self.makespan[1]),
            self.driving if by_driving > by_ways else (self._way_prices[self.required].sum(), "nearest_stop"),
            (lateness[self.required].sum() + day.weights.max_lateness * self.max_lateness, "earliest_start"),
        ]
        total = max(by_ways, by_driving)
        parts.append((total - sum(part for part, _ in parts), "cheapest_jobs"))
        total += self.apart_from_routes
        return rounded_up(day, total), max(parts)[1] if total else "obstacle"

    @property
    def apart_from_routes(self) -> float:
        """The terms that are no sum over routes and jobs, but for the makespan."""
        day = self.day
        groups = sum(
            group.penalty * max(0, len(group.seen) - group.max_machines)
            for group in day.staffing.groups
            if group.penalty
        )
        weighted = day.weights.max_lateness * self.max_lateness + day.weights.imbalance * self._imbalance
        return day.prices.sunk.cost + groups + weighted

    def _add(self, workload: Workload) -> None:
        reach, spare = self.reach, self.day.prices.spare_work
        self.shortfall = self.shortfall or shortfall(reach, workload)
        filled = filled_by(*workload.spans(reach), workload.work)
        self.makespan = max(self.makespan, (filled, "load"))
        work = self.day.duration[workload.operations].sum() * (1 - ROUNDING)
        beyond = max(0, work - np.maximum(0, spare[workload.machines]).sum())
        self._imbalance = max(self._imbalance, float(np.maximum(0, -spare).sum() + beyond))
        for _, _, needed, offers in demands(reach, workload):
            held = np.cumsum(np.sort(offers)[::-1])
            self._routes = max(self._routes, 1 + int(np.searchsorted(held, needed * (1 - 1e-6))))

    def _longest_job(self, required: Bools) -> float:
        """An operation's earliest start and what must follow; or a job that takes one machine at a time."""
        reach, day, tails = self.reach, self.day, self.reach.tails(required)
        longest = np.maximum(reach.earliest + tails, reach.finish)[required].max()
        for job in np.flatnonzero(day.disjunctive & self.scope.required):
            own = slice(day.first_of_job[job], day.first_of_job[job + 1])
            after = (tails[own] - day.duration[own]).min()
            longest = max(longest, reach.earliest[own].min() + day.duration[own].sum() + after)
        return float(longest)

    def _least_finish(self) -> float:
        """Of the routes that have begun. Without shortcuts, more work on the way may get one home sooner."""
        day, finishes = self.day, [0.0]
        for number, duty in enumerate(day.duties):
            finish = duty.idle_finish
            if finish and not obeys_triangle_inequality(day) and self.reach.candidates(number).size:
                finish = min(
                    finish, duty.opens + float(self.reach.ways.time(duty.machine, duty.start, duty.end))
                )
            finishes.append(finish)
        return max(finishes)

    def _way_home(self) -> float:
        """A duty that is under way still goes home, whether or not it gets work."""
        day, ways, total = self.day, self.reach.ways, 0.0
        for number in np.flatnonzero(day.prices.idle).tolist():
            machine, _, start, end = day.duties[number][:4]
            home = ways.time(machine, start, end), ways.distance(machine, start, end)
            price = priced(leg_rate(day, machine), home[0], day.prices.rates[machine].per_distance, home[1])
            total += min(day.prices.idle[number], activation(day, number) + float(price))
        return total

    def _duty_prices(self) -> tuple[float, float]:
        """What the duties cost before their legs and work, and the way back of one that has work."""
        day = self.day
        idle, used = day.prices.idle, np.array([activation(day, k) for k in range(len(day.duties))])
        more = np.sort(np.maximum(0, used - idle))[: self._routes].sum()
        way_back = self.reach.way_back[self.ways_in < inf].min(initial=inf)
        rate = min(leg_rate(day, machine) for machine in range(len(day.prices.rates)))
        return float(np.minimum(idle, used).sum() + more), rate * way_back if self._routes else 0.0

    def _with_jobs(self, prices: Floats) -> float:
        """The least sum of the weighted makespan, the prices of the operations done, and the penalties."""
        day, scope, weight = self.day, self.scope, self.day.weights.makespan
        price = np.where(scope.possible, by_job(day, prices), inf)
        least = weight * self.makespan[0] + float(np.minimum(price, scope.penalty).sum())
        work, finish = by_job(day, day.duration + self.ways_in), np.zeros(len(price))
        has_work = (np.diff(day.first_of_job) > 0) & (work < inf)  # infinite where no way leads to it
        wanted = np.flatnonzero(~scope.required & (price < scope.penalty) & has_work)
        if not wanted.size:
            return least
        # Leaving a job out costs `loss` more than doing it. The time goes to the most loss for each unit.
        np.maximum.at(finish, day.job, self.reach.finish)
        loss = scope.penalty[wanted] - price[wanted]
        order = np.argsort(work[wanted] / loss, kind="stable")
        wanted, loss = wanted[order], loss[order]
        way_back = self.reach.way_back[self.ways_in < inf].min()
        starts, ends = working_spans(self.reach, self.reach.employable, way_back=way_back)

        def lost(horizon: float) -> float:
            room = np.maximum(0, np.minimum(ends, horizon) - starts).sum() * (1 + 1e3 * ROUNDING)
            in_time = finish[wanted] <= horizon * (1 + 1e3 * ROUNDING)
            takes = work[wanted] * in_time
            beyond = work[scope.required].sum() + np.cumsum(takes) - room
            parts = np.clip(beyond / np.where(takes > 0, takes, inf), 0, 1) if room < inf else 0
            return float((loss * np.where(in_time, parts, 1)).sum())

        if not weight:
            return least + lost(inf)
        # Each makespan lies between two of these steps above its bound.
        steps = np.append(0, np.geomspace(1e-3, 1, _HORIZONS)) * min(loss.sum() / weight, 1e200)
        above = np.append(steps[1:], inf) + self.makespan[0]
        return least + min(weight * step + lost(horizon) for step, horizon in zip(steps, above, strict=True))


def by_job(day: Day, values: Floats) -> Floats:
    """The sums of the operations' values."""
    return np.bincount(day.job, values, len(day.penalty)).astype(float)


def leg_rate(day: Day, machine: int) -> float:
    """The price of a unit of travel, which is also a unit of the route's duration."""
    rates = day.prices.rates[machine]
    return rates.per_travel + rates.per_time


def activation(day: Day, number: int) -> float:
    """What a duty with work costs before its legs and steps. One that has left is paid since then."""
    duty = day.duties[number]
    elapsed = 0.0 if duty.departure is None else max(0.0, duty.opens - duty.departure)
    return float(day.prices.activation[number] + day.prices.rates[duty.machine].per_time * elapsed)


def rounded_up(day: Day, bound: float) -> float:
    """Allows for the rounding of the sums behind it, and for costs that can only be whole."""
    if bound < 2**40 and day.prices.whole:
        return float(math.ceil(bound * (1 - 1e-13)))
    return float(bound) if day.whole and float(bound).is_integer() else float(bound) * (1 - 10 * ROUNDING)


class _Approach(NamedTuple):
    """The shortest legs to one machine's operations: from a start, or from another of its stops."""

    machine: int
    operations: Ints
    times: Floats
    distances: Floats
    shares: Floats  # of that leg and the setup: the operations at one stop may share them. 0 at a start


def _least_prices(reach: Reach, possible: Bools) -> tuple[Floats, Floats, Floats]:
    """By operation: the least time of the way that must lead straight to it, with its setup; what its share
    of a way adds to its price at least; and the least price of its work. Infinite where it cannot be done."""
    day = reach.day
    ways_in, with_ways, alone = np.full((3, len(day)), inf)
    for machine, own, times, distances, shares in _approaches(reach, possible):
        rates, setups = day.prices.rates[machine], day.setup[day.stop[own]]
        busy = day.staffing.durations[own, machine] + shares * setups
        work = day.prices.assignment[own, machine] + rates.per_time * busy
        way = priced(leg_rate(day, machine), times, rates.per_distance, distances)
        way_in = np.where(way < inf, np.where(shares == 1, times + setups, 0), inf)
        ways_in[own], alone[own] = np.minimum(ways_in[own], way_in), np.minimum(alone[own], work)
        with_ways[own] = np.minimum(with_ways[own], work + shares * way)
    return ways_in, with_ways - np.where(alone < inf, alone, 0), alone


def _approaches(reach: Reach, possible: Bools) -> Iterator[_Approach]:
    day, table = reach.day, reach.duties.table
    for layer, times in enumerate(day.times):
        machines = np.flatnonzero(day.layer == layer)
        # One pass for each machine is stronger, but many machines must share one.
        for team in machines[:, None] if len(machines) * times.size < _SEPARATE_ENTRIES else [machines]:
            visits = np.bincount(day.stop[possible & reach.able[:, team].any(axis=1)], minlength=len(times))
            starts = np.append(table["start"][np.isin(table["machine"], team)], day.depots)
            stops, shares = np.union1d(np.flatnonzero(visits), starts), 1 / np.maximum(1, visits)
            nearest, shortest = nearest_other(times, stops), np.zeros(len(times))
            if day.counts_distance:
                shortest = nearest_other(day.distances[layer], stops)
            nearest[starts] = shortest[starts] = shares[starts] = 0
            for machine in team.tolist():
                own = np.flatnonzero(possible & reach.able[:, machine])
                at, factor = day.stop[own], day.instance.travel_factors[machine]
                yield _Approach(machine, own, factor * nearest[at], shortest[at], shares[at])
