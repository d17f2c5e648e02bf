"""What the record of a day under way says of each route: its past, and from where it goes on."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from openshop.formats.plan_schema import PlannedRoute
from openshop.model.instance import Instance
from openshop.model.record import Drive, RouteKey, Way
from openshop.model.rules import Rules, Shift
from openshop.verifier.breaks import arrival
from openshop.verifier.findings import Visit
from openshop.verifier.rounding import before
from openshop.verifier.searches import Searches


class SoFar(NamedTuple):
    location: int
    departure: float | None  # None: it is still at its start
    has_left: bool  # by the record. A location that is only reported counts where the route gets work
    is_home: bool
    travel: float
    distance: float
    ended: float  # its last step or drive
    leaves: float  # for new work
    leaves_for_home: float
    rest: Shift  # from when it can take a break, with those that may still fall due

    def finish(self, way_home: float | None) -> float:
        """Where it gets no new work. None: it has no way to go."""
        if way_home is None:
            return self.ended
        leaves, free = self.leaves_for_home, self.rest.opens
        pauses: list[tuple[float, float]] = []
        for position, (duration, opens, _) in enumerate(self.rest.breaks):
            start, start_by = max(opens, free), min(later.start_by for later in self.rest.breaks[position:])
            is_due = start + duration <= leaves or before(start_by, arrival(leaves, way_home, pauses))
            if before(start_by, start) or not is_due:
                break
            free = start + duration
            if start >= leaves:
                pauses.append((start, free))
        return arrival(leaves, way_home, pauses)


class Record:
    def __init__(self, instance: Instance, rules: Rules, searches: Searches) -> None:
        self.instance, self.rules, self.searches, self.now = instance, rules, searches, rules.progress.now
        progress = rules.progress
        self.reports = {report.machine: report for report in progress.machines}
        self.ahead = rules.breaks_ahead()
        self.drives: dict[RouteKey, list[Drive]] = defaultdict(list)
        for drive in progress.drives:
            self.drives[drive.machine, drive.shift].append(drive)
        self.breaks: dict[RouteKey, list[tuple[float, float]]] = defaultdict(list)
        for pause in progress.breaks:
            self.breaks[pause.machine, pause.shift].append((pause.start, pause.end))
        self.held: dict[int, float] = defaultdict(float, {one.machine: one.at for one in progress.machines})
        for hold in progress.holds:
            self.held[hold.machine] = max(self.held[hold.machine], hold.end)
        self.until = {one[:2]: one.deadline for one in progress.overruns if one.number is None}

    def without_taken_breaks(self, route: PlannedRoute) -> PlannedRoute:
        if route.breaks is None:
            return route
        starts = list(route.breaks)
        for taken, _ in self.breaks[route.machine, route.shift]:
            same = (start for start in starts if not (before(start, taken) or before(taken, start)))
            if (start := next(same, None)) is not None:
                starts.remove(start)
        return route._replace(breaks=starts)

    def so_far(self, machine: int, shift: int, begun: list[Visit], busy_until: float) -> SoFar:
        """`busy_until` is when the machine's earlier routes have finished."""
        route, crew = (machine, shift), self.rules.machines[machine]
        own, drives = crew.shifts[shift], self._with_direct_drives(machine, shift, begun)
        ends = [*(visit.end for visit in begun), *(drive.end for drive in drives)]
        has_left, ended = bool(ends), max(ends, default=max(0.0, own.opens, busy_until))
        rests_from = max([self.now, ended, *(end for _, end in self.breaks[route])])
        leaves = max(rests_from, self.held[machine])
        here, report = drives[-1].location if drives else crew.start, self.reports.get(machine)
        is_home = bool(drives) and drives[-1].home and drives[-1].after_steps >= len(begun)
        leaves_for_home = leaves if self.drives[route] or ended >= self.now else ended
        is_elsewhere = report and not (
            (self.drives[route] or not has_left) and self._same(here, report.location)
        )
        if report and report.shift == shift and report.location is not None and is_elsewhere:
            way = self._way(machine, here, report.location)._replace(setup=0)
            here, is_home = report.location, crew.returns and report.location == crew.end
            arrives = max(ended, report.at) if is_home else leaves
            sets_off = arrives - way.travel if self.now < own.opens else min(self.now, arrives - way.travel)
            drives.append(Drive(*route, len(begun), here, max(ended, sets_off), arrives, way))
            ended, leaves_for_home = arrives, leaves
        until = min(own.until, self.until.get(route, math.inf))
        return SoFar(
            here,
            drives[0].start if drives else None,
            has_left,
            is_home,
            math.fsum(drive.way.travel for drive in drives),
            math.fsum(drive.way.distance for drive in drives),
            ended,
            leaves,
            leaves_for_home,
            Shift(rests_from, until, tuple(own.breaks[number] for number in self.ahead[route])),
        )

    def _with_direct_drives(self, machine: int, shift: int, begun: list[Visit]) -> list[Drive]:
        """The route's recorded drives, and the direct way to each step to which none of them leads."""
        recorded = list(self.drives[machine, shift])
        drives: list[Drive] = []
        for count, visit in enumerate(begun):
            known = len(drives)
            while recorded and recorded[0].after_steps <= count:
                drives.append(recorded.pop(0))
            here = drives[-1].location if drives else self.rules.machines[machine].start
            there = int(self.instance.job_locations[visit.job])
            if len(drives) > known and self._same(here, there):
                drives[-1] = drives[-1]._replace(end=min(drives[-1].end, visit.start))
            else:
                way = self._way(machine, here, there)
                leaves = max(0.0, visit.start - way.travel - way.setup)
                drives.append(Drive(machine, shift, count, there, leaves, visit.start, way))
        return drives + recorded

    def _same(self, location: int, other: int | None) -> bool:
        return location == other or not (self.instance.network or self.rules.setups)

    def _way(self, machine: int, here: int, there: int) -> Way:
        setup = 0.0 if here == there else self.rules.setups.get(there, 0.0)
        if self.instance.network is None:
            return Way(setup=setup)
        times, lengths = self.searches.legs(
            self.searches.travels[machine], np.array([here]), np.array([there])
        )
        return Way(float(self.instance.travel_factors[machine] * times[0]), float(lengths.sum()), setup)
