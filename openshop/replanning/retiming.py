"""Moves the assumed times of one route by as little as the reports and the rules allow."""

from collections.abc import Collection, Mapping, Sequence
from math import inf
from typing import NamedTuple

from openshop.model.record import Hold, RouteKey
from openshop.model.rules import Fact, Operation
from openshop.problem.opening import Stop
from openshop.problem.ways import Ways, arrival, earlier
from openshop.replanning.course import Course, Leg, Pause


class Constraints(NamedTuple):
    """What the reports mean for steps that nobody has reported."""

    now: float
    reported: Collection[Operation]  # by this update
    recorded: Collection[Operation]  # by earlier replans
    not_before: Mapping[Operation, float]
    not_after: Mapping[Operation, float]  # as far as the machine can be there
    free_from: Mapping[RouteKey, float]  # where the machine's earlier route runs into this one


def is_reported(fact: Fact | None) -> bool:
    return fact is not None and not (fact.start_assumed and fact.end_assumed)


def retimed(course: Course, ways: Ways, constraints: Constraints) -> Course:
    """With only the breaks that the route takes."""
    return _Retiming(course, ways, constraints).run()


def _moved(time: float, was: float) -> bool:
    return earlier(time, was) or earlier(was, time)


def _spans(pauses: Sequence[Pause]) -> list[tuple[float, float]]:
    return [(pause.start, pause.end) for pause in pauses]


def _middle(pause: Pause) -> float:
    return (pause.start + pause.end) / 2


def _starting_at(pause: Pause, start: float) -> Pause:
    if not _moved(start, pause.start):
        return pause
    return pause._replace(start=start, end=start + pause.end - pause.start)


class _Retiming:
    def __init__(self, course: Course, ways: Ways, constraints: Constraints) -> None:
        self.course, self.ways, self.constraints = course, ways, constraints
        self.machine, self.rules = course.machine, ways.rules
        self.shift = self.rules.machines[course.machine].shifts[course.shift]
        self.holds: list[Hold] = sorted(
            hold for hold in self.rules.progress.holds if hold.machine == course.machine
        )
        self.planned_breaks = _spans([pause for pause in course.pauses if pause.planned])
        self.legs: list[Leg] = []
        self.taken: list[Pause] = []
        self.place, self.last_start = ways.start_of(course.machine), -inf
        self.free = constraints.free_from.get((course.machine, course.shift), -inf)

    def run(self) -> Course:
        """The plan's order holds, unless a reported step leaves no time for what was to come before it."""
        waiting = list(self.course.legs)
        reported = sorted((leg for leg in waiting if is_reported(leg.stop.fact)), key=_reported_time)
        while waiting:
            leg = waiting[0]
            if reported and not is_reported(leg.stop.fact) and not self._fits(leg, reported[0].stop):
                if leg.stop.fact is None:  # it did not go there after all
                    waiting.pop(0)
                    continue
                leg = reported[0]
            if is_reported(leg.stop.fact):
                leg = reported.pop(0)
            waiting.remove(leg)
            if not leg.stop.home or (self.legs and leg.stop.place != self.place):
                self._take(leg, reported[0].stop if reported else None)
        home = self.ways.home_from(self.machine, self.place)
        if self.legs and home is not None and not self.legs[-1].stop.home:
            way = self.ways.between(self.machine, self.place, home, to_work=False)
            self._take(Leg(Stop(home, self.free, inf, way, home=True)), None)
        untouched = [pause for pause in self.course.pauses[len(self.taken) :] if pause.recorded]
        return self.course._replace(legs=self.legs, pauses=self.taken + untouched)

    def _fits(self, leg: Leg, reported: Stop) -> bool:
        """Whether the reported step leaves at least half of the time for the stop and the way on."""
        assert reported.fact
        stop, _ = self._timed(leg)
        if stop == leg.stop and reported.fact.operation not in self.constraints.reported:
            return True
        if stop.fact is None and stop.place == reported.place:
            return True
        begins = stop.fact.start if stop.fact else stop.arrives
        way = self.ways.between(self.machine, stop.place, reported.place, to_work=True)
        return (begins + stop.end + way.travel) / 2 <= self._latest_start(reported.fact)

    def _latest_start(self, fact: Fact) -> float:
        """Of a reported step. With only its end reported, it has had at least half of its time."""
        if not fact.start_assumed:
            return fact.start
        duration = self.rules.duration(self.ways.instance.durations, fact.operation, self.machine)
        return max(fact.start, min(fact.end - duration / 2, self.constraints.now))

    def _take(self, leg: Leg, reported: Stop | None) -> None:
        """`reported` is the next step that was reported, by whose start an assumed time has come."""
        stop, pauses = self._timed(leg)
        if reported and reported.fact:
            latest, fact = self._latest_start(reported.fact), stop.fact
            if fact is None:
                stop = stop._replace(leaves=min(stop.leaves, latest), arrives=min(stop.arrives, latest))
            elif fact.end_assumed and fact.start <= latest < fact.end:
                stop = stop._replace(fact=fact._replace(end=latest))
        self.legs.append(leg._replace(stop=stop))
        self.taken += pauses
        self.last_start = stop.fact.start if stop.fact else self.last_start
        self.place, self.free = stop.place, max(self.free, stop.end)

    def _timed(self, leg: Leg) -> tuple[Stop, list[Pause]]:
        """The stop as the route's next, and the breaks on the way there."""
        pauses: list[Pause] = []
        stop = self._after(leg, pauses)
        for pause in self.course.pauses[len(self.taken) :]:
            was_first = self._was_before(pause, leg)
            start = pause.start
            if not (was_first or pause.recorded):  # it is brought forward
                start = max(pause.opens, min(start, stop.leaves))
            placed = _starting_at(pause, max(start, self.free, *(other.end for other in pauses)))
            later = self._after(leg, [*pauses, placed])
            if not self._comes_first(placed, was_first, leg, stop, later):
                break
            stop = later
            end = min(placed.end, stop.fact.start) if stop.fact else placed.end  # a report may cut it short
            pauses.append(placed._replace(end=max(placed.start, end), planned=True))
        return stop, pauses

    def _was_before(self, pause: Pause, leg: Leg) -> bool:
        if fact := leg.stop.fact:
            return pause.planned and not earlier(fact.start, _middle(pause))
        return pause.planned and earlier(pause.start, leg.stop.arrives)

    def _comes_first(self, pause: Pause, was_first: bool, leg: Leg, without: Stop, with_it: Stop) -> bool:
        """Whether the break is taken on this leg. `without` and `with_it` are the stop in either case."""
        fact, due = without.fact, earlier(pause.start_by, without.end)
        if fact and is_reported(fact):
            return was_first and not earlier(self._latest_start(fact), _middle(pause))
        if without.home and was_first and not pause.recorded and _moved(without.leaves, leg.stop.leaves):
            return due or pause.start < without.leaves
        if was_first or without == leg.stop:
            return was_first
        if fact and pause.planned and with_it.fact == fact and pause.end <= fact.start:
            return True  # it has to wait anyway
        return due and not (fact and fact.operation in self.constraints.recorded)

    def _after(self, leg: Leg, pauses: list[Pause]) -> Stop:
        stop, fact = leg.stop, leg.stop.fact
        same_way = leg.origin == self.place
        way = stop.way
        if not same_way:
            way = self.ways.between(self.machine, self.place, stop.place, to_work=fact is not None)
        length = way.travel + way.setup
        leaves = self._leaves(leg, length, same_way)
        arrives = arrival(leaves, length, _spans(pauses))
        if same_way:  # a report may have made it quicker or slower than the network
            arrives += stop.arrives - arrival(stop.leaves, length, self.planned_breaks)
            arrives = max(leaves, arrives) if _moved(arrives, stop.arrives) else stop.arrives
        if fact:
            fact = self._step(fact, max([arrives, self.free, *(pause.end for pause in pauses)]))
            leaves, arrives = min(leaves, fact.start), min(arrives, fact.start)
        return stop._replace(leaves=leaves, arrives=arrives, way=way, fact=fact)

    def _leaves(self, leg: Leg, length: float, same_way: bool) -> float:
        stop, fact = leg.stop, leg.stop.fact
        if fact and (not self.legs or self.legs[-1].stop.home) and not (same_way and leg.settled):
            # From home it sets off in time for the step.
            start = min(fact.start, self.constraints.not_after.get(fact.operation, inf))
            leaves = stop.leaves - max(0.0, stop.arrives - start) if same_way else start - length
            soonest = 0.0 if is_reported(fact) else min(stop.leaves, max(0.0, self.shift.opens))
            leaves = max(leaves, self.free, soonest)
        else:
            waited = earlier(leg.since, stop.leaves) or not self.legs
            leaves = max(self.free, stop.leaves) if waited else self.free
        if same_way and not _moved(leaves, stop.leaves):
            return stop.leaves
        # The way to a reported location lies within the time for which the report holds the machine.
        return self._not_held(leaves) if fact or stop.home else leaves

    def _step(self, fact: Fact, ready: float) -> Fact:
        if not fact.start_assumed:
            return fact
        operation, constraints = fact.operation, self.constraints
        wanted = min(fact.start, constraints.not_after.get(operation, inf))
        start = max(wanted, ready, constraints.not_before.get(operation, -inf))
        if not _moved(start, fact.start) and start < constraints.now:
            return fact
        if not fact.end_assumed:
            return fact._replace(start=max(min(start, self._latest_start(fact)), self.last_start))
        duration = fact.end - fact.start
        if _moved(start, fact.start):
            start = self._in_a_window(operation, self._not_held(start), duration)
        return fact if start == fact.start else fact._replace(start=start, end=start + duration)

    def _not_held(self, time: float) -> float:
        for hold in self.holds:
            if hold.start <= time < hold.end:
                time = hold.end
        return time

    def _in_a_window(self, operation: Operation, start: float, duration: float) -> float:
        """Where no window is left in the shift, the machine is taken to have started late."""
        starts = (
            max(start, opens)
            for opens, start_by, end_by in self.rules.jobs[operation.job].windows
            if not earlier(min(start_by, end_by - duration, self.shift.until), max(start, opens))
        )
        return self._not_held(min(starts, default=start))


def _reported_time(leg: Leg) -> tuple[float, float]:
    fact = leg.stop.fact
    assert fact
    return fact.end if fact.start_assumed else fact.start, fact.end
