"""From the day's record to each route's opening: what it has done, and from where and when it can go on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple, TypeVar

from openshop.model.record import Drive, RouteKey, TakenBreak, Way
from openshop.model.rules import Break, Fact, Rules, Shift
from openshop.problem.ways import Ways, arrival, earlier

Span = tuple[float, float]  # of starts, or of a break
_Row = TypeVar("_Row", Fact, Drive, TakenBreak)


class Stop(NamedTuple):
    """A leg of a route, and the step at its end if there is one."""

    place: int
    leaves: float
    arrives: float
    way: Way
    fact: Fact | None = None
    home: bool = False

    @property
    def end(self) -> float:
        return self.fact.end if self.fact else self.arrives


@dataclass(frozen=True)
class Opening:
    machine: int
    shift: int
    stops: list[Stop]  # so far
    reported: bool  # whether the last of them is the location of its report, to which no drive leads yet
    has_left: bool  # if not, the way to a reported location counts only where the route gets work
    location: int
    idle_from: float  # when its last step, drive or break ends, or `now` if that is later
    leaves: float  # later still where it is held up
    free: float  # no earlier than `leaves`: a break may have to come first
    until: float
    taken: tuple[Span, ...]  # the breaks of the record
    rested: tuple[Span, ...]  # those that it takes before it is free
    breaks: tuple[Break, ...]  # still ahead after those
    # Where it has left and gets no further work:
    home: Stop | None = None
    idle_breaks: tuple[Span, ...] = ()
    finish: float = 0

    @property
    def facts(self) -> list[Fact]:
        return [stop.fact for stop in self.stops if stop.fact]

    @property
    def driven(self) -> Way:
        return Way(*map(sum, zip(*(stop.way for stop in self.stops), strict=True)))

    @property
    def way_home(self) -> Way:
        return self.home.way if self.home else Way()

    @property
    def departure(self) -> float:
        """Only where it has stops."""
        return self.stops[0].leaves

    def times(self) -> Iterator[float]:
        """Those that a plan's cost or limits may depend on."""
        if self.stops:
            yield from (self.departure, self.finish, *(stop.way.travel for stop in self.stops))


def openings(rules: Rules, ways: Ways) -> list[Opening]:
    """By machine, and then by shift."""
    record, found = _Record(rules, ways), []
    for machine, crew in enumerate(rules.machines):
        busy_until = 0.0  # an earlier route may run into this shift
        for shift in range(len(crew.shifts)):
            found.append(record.opening(machine, shift, busy_until))
            busy_until = max(busy_until, found[-1].finish)
    return found


def by_route(rows: Iterable[_Row]) -> dict[RouteKey, list[_Row]]:
    routes: dict[RouteKey, list[_Row]] = {}
    for row in rows:
        routes.setdefault((row.machine, row.shift), []).append(row)
    return routes


def breaks_ahead(shift: Shift, numbers: Sequence[int], now: float) -> tuple[Break, ...]:
    """They go in order, so none may start later than the next one."""
    breaks, latest = [], inf
    for number in reversed(numbers):
        pause = shift.breaks[number]
        latest = min(latest, pause.start_by)
        breaks.append(Break(pause.duration, max(pause.opens, shift.opens, now), latest))
    return tuple(pause for pause in reversed(breaks) if pause.start_by < inf)


def _breaks_while_held(breaks: Sequence[Break], since: float, until: float) -> Iterator[Span]:
    """A machine that is held up takes the breaks that fit into that time, or cannot wait for its end."""
    for pause in breaks:
        start = max(pause.opens, since)
        fits = start + pause.duration <= until
        if not (start < until and start <= pause.start_by and (fits or pause.start_by < until)):
            return
        since = start + pause.duration
        yield start, since


class _Record:
    def __init__(self, rules: Rules, ways: Ways) -> None:
        self.rules, self.ways, self.now = rules, ways, rules.progress.now
        progress = rules.progress
        self.facts, self.drives = by_route(progress.facts), by_route(progress.drives)
        self.breaks, self.ahead = by_route(progress.breaks), rules.breaks_ahead()
        self.reports = {report.machine: report for report in progress.machines}
        self.shift_ends = {one[:2]: one.deadline for one in progress.overruns if one.number is None}
        self.held_until = {report.machine: report.at for report in progress.machines}
        for machine, _, end in progress.holds:
            self.held_until[machine] = max(end, self.held_until.get(machine, end))

    def opening(self, machine: int, shift: int, busy_until: float) -> Opening:
        route, own = (machine, shift), self.rules.machines[machine].shifts[shift]
        stops = self._stops(route)
        has_left = bool(stops)
        taken = tuple((pause.start, pause.end) for pause in self.breaks.get(route, ()))
        ended = max(stop.end for stop in stops) if stops else max(0.0, own.opens, busy_until)
        since = max([self.now, ended, *(end for _, end in taken)])
        leaves = max(since, self.held_until.get(machine, since))
        if reported := self._reported_stop(route, stops, ended, leaves):
            stops.append(reported)
        ahead = breaks_ahead(own, self.ahead[route], self.now)
        rested = tuple(_breaks_while_held(ahead, since, leaves))
        opening = Opening(
            machine,
            shift,
            stops,
            reported=reported is not None,
            has_left=has_left,
            location=stops[-1].place if stops else self.ways.start_of(machine),
            idle_from=since,
            leaves=leaves,
            free=max([leaves, *(end for _, end in rested)]),
            until=min(own.until, self.shift_ends.get(route, inf)),
            taken=taken,
            rested=rested,
            breaks=ahead[len(rested) :],
        )
        return self._going_home(opening) if has_left else opening

    def _stops(self, route: RouteKey) -> list[Stop]:
        """Its drives and steps. Where the record lacks the drive to a step, it took the direct way."""
        drives: dict[int, list[Drive]] = {}
        facts = self.facts.get(route, [])
        stops: list[Stop] = []
        for drive in self.drives.get(route, ()):
            drives.setdefault(min(drive.after_steps, len(facts)), []).append(drive)
        for count in range(len(facts) + 1):
            stops += (
                Stop(self.ways.place(drive.location), drive.start, drive.end, drive.way, home=drive.home)
                for drive in drives.get(count, ())
            )
            if count == len(facts):
                break
            fact = facts[count]
            if count in drives and stops[-1].place == self.ways.place_of(fact.operation):
                stops[-1] = stops[-1]._replace(
                    arrives=min(stops[-1].arrives, fact.start), fact=fact, home=False
                )
            else:
                stops.append(self._direct_stop(fact, stops[-1] if stops else None))
        return stops

    def _direct_stop(self, fact: Fact, last: Stop | None) -> Stop:
        here, place = (
            last.place if last else self.ways.start_of(fact.machine),
            self.ways.place_of(fact.operation),
        )
        way = self.ways.between(fact.machine, here, place, to_work=True)
        length = way.travel + way.setup
        leaves = min(fact.start, last.end if last else max(0.0, fact.start - length))
        return Stop(place, leaves, min(leaves + length, fact.start), way, fact)

    def _reported_stop(self, route: RouteKey, stops: list[Stop], ended: float, leaves: float) -> Stop | None:
        """The way to the location of its report, unless it starts there or its drives lead there."""
        machine, shift = route
        report = self.reports.get(machine)
        if report is None or report.location is None or report.shift != shift:
            return None
        crew, place = self.rules.machines[machine], self.ways.place(report.location)
        here = stops[-1].place if stops else self.ways.start_of(machine)
        if place == here and (route in self.drives or not stops):
            return None
        way = self.ways.between(machine, here, place, to_work=False)
        home = crew.returns and report.location == crew.end
        arrives = max(ended, report.at) if home else leaves
        sets_off = arrives - way.travel
        if crew.shifts[shift].opens <= self.now:
            sets_off = min(sets_off, self.now)
        return Stop(place, max(ended, sets_off), arrives, way, home=home)

    def _going_home(self, opening: Opening) -> Opening:
        machine, last = opening.machine, opening.stops[-1]
        end = None if last.home else self.ways.home_from(machine, last.place)
        if end is None:
            finish = max(stop.end for stop in opening.stops)
            rested = tuple(span for span in opening.rested if span[0] < finish)
            return replace(opening, idle_breaks=rested, finish=finish)
        # A record without drives does not say that it is still there, so it left when its step ended.
        has_gone = last.fact and last.end < self.now and (machine, opening.shift) not in self.drives
        leaves = last.end if has_gone else opening.leaves
        way = self.ways.between(machine, last.place, end, to_work=False)
        breaks, free = [] if has_gone else list(opening.rested), opening.free
        finish = arrival(leaves, way.travel, (span for span in breaks if span[0] >= leaves))
        for pause in opening.breaks:
            start = max(free, pause.opens)
            if earlier(pause.start_by, finish) and not earlier(pause.start_by, start):
                free, finish = start + pause.duration, finish + pause.duration
                breaks.append((start, free))
            else:
                break
        home = Stop(end, leaves, finish, way, home=True)
        return replace(opening, home=home, idle_breaks=tuple(breaks), finish=finish)
