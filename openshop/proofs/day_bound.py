"""A lower bound on the cost of every plan that has all required jobs.

Taking a job out of a plan delays nothing and lengthens no route. So each term is bounded over the
required jobs alone, and an optional job counts only where it cannot be done at all.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints, is_integral
from openshop.problem.day import ROUNDING, Day, Duty
from openshop.problem.prices import NEW
from openshop.proofs.reach import Reach

_TEAMS = 40


class FirstWork(NamedTuple):
    """No route has any of the work before `start`, so only the way to its first piece can lie earlier."""

    start: float = 0
    way_in: float = 0  # at most


_AT_ONCE = FirstWork()


class DayBound:
    """Each term has a bound of its own, which later proofs may raise."""

    def __init__(self, reach: Reach, barred: Collection[int]) -> None:
        self.day = day = reach.day
        required = day.required[day.job]
        self.penalties = (
            math.inf if day.required[list(barred)].any() else float(day.penalty[list(barred)].sum())
        )
        self.makespan = day.prices.sunk.makespan, "progress"  # with its method
        self.travel = sum(duty.idle for duty in day.duties), "progress"
        self.lateness, self.max_lateness = 0.0, day.prices.sunk.max_lateness
        earlier = day.prices.earlier_machine
        stays = (earlier == NEW) | ((earlier >= 0) & reach.able[np.arange(len(day)), np.maximum(earlier, 0)])
        self.settled = day.prices.sunk.cost + day.weights.changes * np.count_nonzero(required & ~stays)
        if self.penalties == math.inf or not required.any():
            return
        ways_in = _ways_in(reach)
        self.makespan = max(self.makespan, *_longest_jobs(reach, required), *_loads(reach, required, ways_in))
        if self.makespan[0] < math.inf:
            late = np.maximum(0, reach.earliest[required] - day.due[required])
            self.lateness, self.max_lateness = float(late.sum()), max(self.max_lateness, float(late.max()))
            self.travel = max(
                self.travel, (float(ways_in[required].sum() + reach.way_back[required].min()), "nearest_stop")
            )

    def total(self) -> tuple[float, str]:
        """The bound and its method. Infinite where the required jobs cannot all be done."""
        if math.inf in (self.penalties, self.makespan[0]):
            return math.inf, "obstacle" if self.penalties == math.inf else self.makespan[1]
        weights = self.day.weights
        terms = [
            (weights.makespan * self.makespan[0], self.makespan[1]),
            (weights.travel * self.travel[0], self.travel[1]),
            (weights.lateness * self.lateness + weights.max_lateness * self.max_lateness, "earliest_start"),
        ]
        total = sum(term for term, _ in terms)
        return rounded_up(self.day, total + self.penalties + self.settled), max(terms)[
            1
        ] if total else "obstacle"


def rounded_up(day: Day, bound: float) -> float:
    """Allows for the rounding of the sums behind it, and for costs that can only be whole."""
    prices = np.append(day.weights, day.penalty[day.penalty < math.inf])
    if day.whole and is_integral(prices) and bound < 2**40:
        return float(math.ceil(bound * (1 - 1e-13)))
    return float(bound) if day.whole and float(bound).is_integer() else float(bound) * (1 - 10 * ROUNDING)


def _longest_jobs(reach: Reach, required: Bools) -> Iterator[tuple[float, str]]:
    """An operation's earliest start and what must follow it; and a job that takes one machine at a time."""
    day, tails = reach.day, reach.tails()
    yield float(np.maximum(reach.earliest + tails, reach.finish)[required].max()), "longest_job"
    for job in np.flatnonzero(day.disjunctive & day.required):
        own = slice(day.first_of_job[job], day.first_of_job[job + 1])
        after = (tails[own] - day.duration[own]).min()
        yield float(reach.earliest[own].min() + day.duration[own].sum() + after), "longest_job"


def _ways_in(reach: Reach) -> Floats:
    """The shortest leg that can lead to each operation: from a start, or from another of its machine's."""
    day, ways = reach.day, np.full(len(reach.day), math.inf)
    for layer, table in enumerate(day.times):
        machines = np.flatnonzero(day.layer == layer)
        # One pass for each machine is stronger, but many machines must share one.
        for team in machines[:, None] if len(machines) * table.size < 2e7 else [machines]:
            own = np.flatnonzero(reach.able[:, team].any(axis=1))
            visits = np.bincount(day.stop[own], minlength=len(table))
            visits[[duty.start for duty in day.duties if duty.machine in team]] += 2
            nearest = np.where(visits > 1, 0, _nearest_other(table, np.flatnonzero(visits)))
            ways[own] = np.minimum(
                ways[own], day.instance.travel_factors[team].min() * nearest[day.stop[own]]
            )
    return ways


def _nearest_other(table: Floats, stops: Ints) -> Floats:
    nearest = np.full(len(table), math.inf)
    for part in np.array_split(stops, len(stops) // 64 + 1):
        rows = table[part]
        rows[np.arange(len(part)), part] = math.inf
        nearest = np.minimum(nearest, rows.min(axis=0, initial=math.inf))
    return nearest


def _loads(reach: Reach, required: Bools, ways_in: Floats) -> Iterator[tuple[float, str]]:
    """Work that only some machines can do must fit into their shifts, with the legs that lead to it."""
    day, able = reach.day, reach.able[required]
    common = Counter(map(bytes, able)).most_common(_TEAMS)
    for team in np.array([able.any(axis=0), *(np.frombuffer(packed, bool) for packed, _ in common)]):
        own = np.flatnonzero(required)[~able[:, ~team].any(axis=1)]
        work = float((day.duration + ways_in)[own].sum())
        duties = [duty for duty in day.duties if team[duty.machine]]
        first = FirstWork(float(reach.earliest[own].min()), float(ways_in[own].max()))
        if max(first) == math.inf:
            first = _AT_ONCE
        yield filled_by(day, duties, work, float(reach.way_back[own].min()), first), "load"


def _working_spans(day: Day, duty: Duty, way_back: float, first: FirstWork) -> Iterator[tuple[float, float]]:
    """A route has no more time, by any moment, than these spans hold before it.

    One that ends after a break's latest start has taken that break, and has the most time if it does so then.
    """
    opens, until = max(duty.opens, first.start - first.way_in) + way_back, day.lenient(duty.until)
    for pause in duty.breaks:
        if (
            pause.opens >= max(duty.opens, first.start)
            and opens <= (latest := day.lenient(pause.start_by)) < until
        ):
            yield opens, latest
            opens = latest + pause.duration
    yield opens, max(opens, until)


def filled_by(
    day: Day, duties: list[Duty], work: float, way_back: float, first: FirstWork = _AT_ONCE
) -> float:
    """The first moment by which the shifts, each less its breaks and one way back, hold so much time."""
    opens, closes = np.array(
        [span for duty in duties for span in _working_spans(day, duty, way_back, first)]
    ).T
    if (closes - opens).sum() < work * (1 - ROUNDING) - ROUNDING * closes.max():
        return math.inf
    moments = np.concatenate((opens, closes))
    order = np.argsort(moments, kind="stable")
    busy, moments = np.cumsum(np.repeat([1, -1], len(opens))[order]), moments[order]
    for k in range(len(moments) - 1):
        room = busy[k] * (moments[k + 1] - moments[k])
        # A shift that is full but for rounding must not send the rest to the next day.
        if busy[k] and room + 1e3 * ROUNDING * moments[k + 1] >= work:
            return float(min(moments[k + 1], moments[k] + work / busy[k]))
        work -= room
    return 0.0
