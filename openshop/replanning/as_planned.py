"""How the routes have gone, if all went as nearly as planned as the reports allow."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf

from openshop.model.errors import InvalidInput, quote
from openshop.model.record import RouteKey, Way
from openshop.model.rules import Fact, Link, Operation
from openshop.problem.opening import Stop
from openshop.problem.ways import Ways, earlier
from openshop.replanning.course import Course, Leg
from openshop.replanning.retiming import Constraints, is_reported, retimed
from openshop.replanning.step_reports import StepReports

_ROUNDS = 100  # of passing delays from route to route; links that cannot all hold would go on for ever


def as_planned(
    courses: Mapping[RouteKey, Course], ways: Ways, reports: StepReports
) -> dict[RouteKey, Course]:
    """A route that no report reaches keeps its times exactly."""
    if not (reports.begun or reports.not_begun):
        return dict(courses)
    gone = _Delays(courses, ways, reports).passed_on()
    for course in gone.values():
        if any(leg.stop.way.travel == inf for leg in course.legs):
            name = quote(ways.instance.machine_ids[course.machine])
            raise InvalidInput.at("/steps", f"There is no way for {name} through its steps and home.")
    return gone


class _Delays:
    def __init__(self, courses: Mapping[RouteKey, Course], ways: Ways, reports: StepReports) -> None:
        self.ways, self.rules, self.reports, self.planned = ways, ways.rules, reports, reports.known
        self.recorded = {fact.operation for fact in self.rules.progress.facts} - reports.not_begun
        self.not_before = dict.fromkeys(reports.not_begun, reports.now)
        self.not_after: dict[Operation, float] = {}
        self.courses = {route: self._with_reports(course) for route, course in courses.items()}
        self.changed = {route for route, course in courses.items() if course != self.courses[route]}
        self.changed |= {
            self._route(operation) for operation in reports.not_begun if operation in self.planned
        }

    def passed_on(self) -> dict[RouteKey, Course]:
        constraints = Constraints(
            self.reports.now, self.reports.begun.keys(), self.recorded, self.not_before, self.not_after
        )
        timed, links = dict(self.courses), list(self._links())
        for _ in range(_ROUNDS):
            if not self.changed:
                break
            timed |= {route: retimed(self.courses[route], self.ways, constraints) for route in self.changed}
            self.changed = set()
            facts = {fact.operation: fact for course in timed.values() for fact in course.facts()}
            movable = {fact.operation for course in timed.values() for fact in _after_reported(course)}
            for link in links:
                if link.first in facts and link.then in facts:
                    self._pass_on(link, facts[link.first], facts[link.then], link.first in movable)
        return timed

    def _route(self, operation: Operation) -> RouteKey:
        fact = self.reports.begun.get(operation) or self.planned[operation]
        return fact.machine, fact.shift

    def _with_reports(self, course: Course) -> Course:
        """A step that it was not to do goes last, and finds its place when the route is timed."""
        reports, route, legs = self.reports, (course.machine, course.shift), []
        own = {
            operation: fact
            for operation, fact in reports.begun.items()
            if (fact.machine, fact.shift) == route
        }
        for leg in course.legs:
            fact = leg.stop.fact
            if fact and fact.operation in reports.not_begun:
                end = fact.start + self.rules.duration(
                    self.ways.instance.durations, fact.operation, fact.machine
                )
                fact = fact._replace(end=end, start_assumed=True, end_assumed=True)
            elif fact and fact.operation in reports.begun:
                if fact.operation not in own:
                    continue
                fact = own.pop(fact.operation)
            legs.append(leg._replace(stop=leg.stop._replace(fact=fact)))
        for operation, fact in own.items():
            legs.append(Leg(Stop(self.ways.place_of(operation), fact.start, fact.start, Way(), fact)))
        return course._replace(legs=legs)

    def _links(self) -> Iterator[Link]:
        """With the turns that the operations of an exclusive job take."""
        yield from self.rules.order_links(self.ways.instance.durations)
        yield from self.rules.links
        turns = sorted(self.planned.values(), key=lambda fact: (fact.operation.job, fact.start, fact.end))
        for first, then in pairwise(fact.operation for fact in turns):
            if first.job == then.job and self.rules.jobs[first.job].exclusive:
                yield Link(first, then)

    def _pass_on(self, link: Link, first: Fact, then: Fact, may_wait: bool) -> None:
        """`may_wait`: no reported step follows `first` on its route, so that it can wait for `then`."""
        since = getattr(first, link.after)
        lead = since - first.start
        first_moved = since - getattr(self.planned.get(link.first, first), link.after)
        then_moved = then.start - self.planned.get(link.then, then).start
        self._delay(then, since + link.min_gap, first_moved)
        # Work in the record waits only for other work in the record: nobody knew then what would come.
        if may_wait and (link.first not in self.recorded or link.then in self.recorded):
            self._delay(first, then.start - link.max_gap - lead, then_moved)
        if is_reported(first) and first_moved < 0:
            self._advance(then, since + link.max_gap)
        if is_reported(then) and then_moved < 0:
            self._advance(first, then.start - link.min_gap - lead)

    def _delay(self, fact: Fact, start: float, at_most: float) -> None:
        """By no more than its cause has moved, since a step in the record may have broken the link before."""
        if fact.start_assumed and fact.operation in self.planned:
            start = min(start, self.planned[fact.operation].start + at_most)
            if earlier(max(fact.start, self.not_before.get(fact.operation, -inf)), start):
                self.not_before[fact.operation] = start
                self.changed.add((fact.machine, fact.shift))

    def _advance(self, fact: Fact, start: float) -> None:
        if is_reported(fact) or fact.operation in self.recorded:
            return
        if earlier(start, min(fact.start, self.not_after.get(fact.operation, inf))):
            self.not_after[fact.operation] = start
            self.changed.add((fact.machine, fact.shift))


def _after_reported(course: Course) -> Iterator[Fact]:
    """The steps that follow the route's last reported one."""
    for fact in reversed(list(course.facts())):
        if is_reported(fact):
            return
        yield fact
