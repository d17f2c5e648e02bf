"""The part of a route that has begun by `now`, which goes into the record."""

from dataclasses import dataclass, field

from openshop.model.record import Drive, TakenBreak
from openshop.model.rules import Fact
from openshop.problem.ways import Ways, earlier
from openshop.replanning.course import Course, Pause
from openshop.replanning.retiming import is_reported


@dataclass
class RouteLog:
    machine: int
    shift: int
    facts: list[Fact] = field(default_factory=list)
    drives: list[Drive] = field(default_factory=list)
    breaks: list[TakenBreak] = field(default_factory=list)
    settled: int = 0  # so many of the drives were in the record before, or were reported
    bound_for: int | None = None  # a reported location, for which it has not yet set off

    @property
    def heading(self) -> Drive | None:
        """Its last drive, where no step has followed it."""
        return self.drives[-1] if self.drives and self.drives[-1].after_steps == len(self.facts) else None


def log_until(now: float, course: Course, ways: Ways) -> RouteLog:
    """A drive that has begun is driven to its end, so the breaks on it belong to the log too."""
    log = RouteLog(course.machine, course.shift)
    pauses = [pause for pause in course.pauses if pause.planned]
    place, on_course, until = ways.start_of(course.machine), True, now
    log.bound_for = course.reported.stop.place if course.reported else None
    for leg in course.legs:
        stop, fact = leg.stop, leg.stop.fact
        begun = fact is not None and (is_reported(fact) or fact.start < now)
        on_course = on_course and (begun or _sets_off(stop.leaves, stop.arrives, pauses) < now)
        # Even without a way to go, the first drive says when the route began.
        if on_course and (stop.place != place or (begun and not log.drives)):
            times = stop.leaves, stop.arrives
            log.drives.append(Drive(*course[:2], len(log.facts), stop.place, *times, stop.way, stop.home))
            log.settled = len(log.drives) if leg.settled else log.settled
            place, until = stop.place, max(until, stop.arrives)
        if course.reported and (begun or on_course) and (not leg.settled or stop.place == log.bound_for):
            log.bound_for = None
        if fact and begun:
            log.facts.append(fact)
            until = max(until, fact.start)
        on_course = on_course and (begun or fact is None)
    log.breaks = [
        TakenBreak(*course[:2], pause.number, pause.start, pause.end)
        for pause in pauses
        if pause.start < now or earlier(pause.start, until)
    ]
    return log


def _sets_off(leaves: float, arrives: float, pauses: list[Pause]) -> float:
    """A break that begins just as it would leave is taken where it is."""
    for pause in pauses:
        if not earlier(leaves, pause.start):
            leaves = max(leaves, min(pause.end, arrives))
    return leaves
