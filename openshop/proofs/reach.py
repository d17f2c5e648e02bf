"""When each operation could start, were it the only work of the day besides what it waits for."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import groupby
from math import inf

import numpy as np

from openshop.model.numeric import Floats
from openshop.problem.day import Day, Duty, Lag


class Reach:
    """Every array is by operation, and holds in any plan that has it.

    Other work and breaks only delay a machine, since no detour is quicker than the quickest way.
    """

    def __init__(self, day: Day) -> None:
        self.day, count = day, len(day)
        width = max(1, max(map(len, day.spans), default=0))
        spans = np.array([own + [(inf, -inf)] * (width - len(own)) for own in day.spans]).reshape(
            count, width, 2
        )
        self._opens, self._closes = spans[..., 0], spans[..., 1]
        self.arrival = np.full(count, inf)  # the first moment at which an able machine can be there
        self.earliest, self.latest = np.full(count, inf), np.full(count, -inf)
        self.finish = np.full(count, inf)  # the first moment at which its machine can be at its end
        self.way_back = np.full(count, inf)
        self.able = np.zeros_like(day.able)  # whether it fits into one of the machine's shifts
        self._visit_shifts()
        self.alone = self.earliest.copy()  # before orders and links
        self.gaps = list(_in_order(day.start_lags))
        self.held_by: dict[int, Lag] = {}  # the gap that sets its earliest start
        self._follow_gaps()

    def first_start(self, operations: np.ndarray, ready: Floats) -> Floats:
        """The first start from `ready` on that windows and pins allow; infinite if there is none."""
        starts = np.maximum(self._opens[operations], ready[:, None])
        return np.where(starts <= self._closes[operations], starts, inf).min(axis=1)

    def _visit_shifts(self) -> None:
        day, factors = self.day, self.day.instance.travel_factors
        duties: dict[int, list[Duty]] = {}
        for duty in day.duties:
            if duty.opens <= day.lenient(duty.until):
                duties.setdefault(duty.machine, []).append(duty)
        kinds: dict[object, list[int]] = {}
        for machine, shifts in duties.items():
            kind = (day.layer[machine], factors[machine], *(duty[2:6] for duty in shifts))
            kinds.setdefault(kind, []).append(machine)
        for machines in kinds.values():
            own, shifts = np.flatnonzero(day.able[:, machines].any(axis=1)), duties[machines[0]]
            # Only a shift that is under way starts elsewhere than the others.
            for _, alike in groupby(shifts, lambda duty: duty.start):
                self._visit(machines, own, list(alike))

    def _visit(self, machines: list[int], own: np.ndarray, shifts: list[Duty]) -> None:
        day = self.day
        out, back = self._ways(machines[0], shifts[0].start, shifts[0].end, day.stop[own])
        linked = out + back < inf
        own, out, back = own[linked], out[linked], back[linked]
        self.arrival[own] = np.minimum(self.arrival[own], min(duty.opens for duty in shifts) + out)
        last = np.minimum(
            self._closes[own].max(axis=1), day.lenient(shifts[-1].until) - back - day.duration[own]
        )
        for duty in sorted(shifts, key=lambda duty: duty.opens):
            start = self.first_start(own, duty.opens + out)
            finish = start + day.duration[own] + back
            fits = (finish <= day.lenient(duty.until)) & (finish < inf)
            for known, found in ((self.earliest, start), (self.finish, finish), (self.way_back, back)):
                known[own[fits]] = np.minimum(known[own[fits]], found[fits])
            self.latest[own[fits]] = np.maximum(self.latest[own[fits]], np.maximum(last, start)[fits])
            self.able[own[fits, None], machines] = day.able[own[fits, None], machines]
            own, out, back, last = own[~fits], out[~fits], back[~fits], last[~fits]

    def _ways(self, machine: int, start: int, end: int, stops: np.ndarray) -> tuple[Floats, Floats]:
        day = self.day
        if not day.depots.size:
            return day.between(machine, start, stops), day.between(machine, stops, end)
        depots = day.depots[:, None]
        return day.between(machine, depots, stops).min(axis=0), day.between(machine, stops, depots).min(
            axis=0
        )

    def _follow_gaps(self) -> None:
        for gap in self.gaps:
            first, then = gap.first, gap.then
            self.latest[then] = min(
                self.latest[then], self.day.lenient(max(0, self.latest[first]) + gap.most)
            )
            if (ready := self.earliest[first] + gap.least) > self.earliest[then]:
                self.earliest[then] = self.first_start(np.array([then]), np.array([ready]))[0]
                self.held_by[then] = gap
        self.finish = np.maximum(self.finish, self.earliest + self.day.duration + self.way_back)

    def tails(self) -> Floats:
        """From each start to the last finish, in a plan with every required job."""
        tails, required = self.day.duration + self.way_back, self.day.required[self.day.job]
        for gap in reversed(self.gaps):
            if required[gap.then]:
                tails[gap.first] = max(tails[gap.first], gap.least + tails[gap.then])
        return tails


def candidates(reach: Reach) -> list[list[int]]:
    """The operations that each route might do."""
    day, possible = reach.day, reach.earliest <= reach.latest
    return [
        np.flatnonzero(
            reach.able[:, duty.machine]
            & possible
            & (reach.earliest <= day.lenient(duty.until))
            & (reach.latest >= duty.opens)
        ).tolist()
        for duty in day.duties
    ]


def _in_order(gaps: list[Lag]) -> Iterator[Lag]:
    """Each after all those into its `first`."""
    into: dict[int, list[Lag]] = {}
    for gap in gaps:
        into.setdefault(gap.then, []).append(gap)
    graph = {then: [gap.first for gap in own] for then, own in into.items()}
    for operation in TopologicalSorter(graph).static_order():
        yield from into.get(operation, [])
