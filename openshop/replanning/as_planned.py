"""How the routes have gone, if all went as nearly as planned as the reports allow."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf

from openshop.model.errors import InvalidInput, quote
from openshop.model.record import RouteKey, Way
from openshop.model.rules import Fact, Link, Operation
from openshop.problem.opening import Stop, by_route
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
        self.links = [*self.rules.order_links(ways.instance.durations), *self.rules.links]
        self.not_begun = self._with_dependents(reports.not_begun & self.planned.keys())
        self.not_before = dict.fromkeys(self.not_begun, reports.now)
        self.not_after: dict[Operation, float] = {}
        self.free_from: dict[RouteKey, float] = {}
        self.recorded = {fact.operation for fact in self.rules.progress.facts} - self.not_begun
        self.reported = by_route(reports.begun.values())
        self.courses = {route: self._with_reports(course) for route, course in courses.items()}
        self.changed = {route for route, course in courses.items() if course != self.courses[route]}
        self.changed |= {(self.planned[one].machine, self.planned[one].shift) for one in self.not_begun}

    def passed_on(self) -> dict[RouteKey, Course]:
        reports, timed, links = self.reports, dict(self.courses), [*self.links, *self._turns()]
        constraints = Constraints(
            reports.now, reports.begun.keys(), self.recorded, self.not_before, self.not_after, self.free_from
        )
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
            for course, following in pairwise(course for course in timed.values() if course.legs):
                if course.machine == following.machine:
                    self._hold_up(following, until=max(leg.stop.end for leg in course.legs))
        return timed

    def _with_dependents(self, not_begun: set[Operation]) -> set[Operation]:
        """What had to wait for a step that has not begun has not begun either, unless it was reported."""
        following: dict[Operation, list[Operation]] = {}
        for link in self.links:
            if link.then in self.planned and not is_reported(self.planned[link.then]):
                following.setdefault(link.first, []).append(link.then)
        found, stack = set(not_begun), list(not_begun)
        while stack:
            dependents = set(following.pop(stack.pop(), ())) - self.reports.begun.keys()
            found |= dependents
            stack += dependents
        return found

    def _hold_up(self, course: Course, until: float) -> None:
        """A route that runs into the machine's next shift delays the next route."""
        route = course.machine, course.shift
        if earlier(max(course.legs[0].stop.leaves, self.free_from.get(route, -inf)), until):
            self.free_from[route] = until
            self.changed.add(route)

    def _with_reports(self, course: Course) -> Course:
        """A step that it was not to do goes last, and finds its place when the route is timed."""
        reports, legs = self.reports, []
        own = {fact.operation: fact for fact in self.reported.get((course.machine, course.shift), ())}
        for leg in course.legs:
            fact = leg.stop.fact
            if fact and fact.operation in self.not_begun:
                fact = self._still_to_begin(fact)
            elif fact and fact.operation in reports.begun:
                if fact.operation not in own:
                    continue
                fact = own.pop(fact.operation)
            legs.append(leg._replace(stop=leg.stop._replace(fact=fact)))
        for operation, fact in own.items():
            legs.append(Leg(Stop(self.ways.place_of(operation), fact.start, fact.start, Way(), fact)))
        return course._replace(legs=legs)

    def _still_to_begin(self, fact: Fact) -> Fact | None:
        """The machine waits for it. Once the shift is over, it is taken to have passed it over instead."""
        if self.rules.machines[fact.machine].shifts[fact.shift].until < self.reports.now:
            return None
        end = fact.start + self.rules.duration(self.ways.instance.durations, fact.operation, fact.machine)
        return fact._replace(end=end, start_assumed=True, end_assumed=True)

    def _turns(self) -> Iterator[Link]:
        """The operations of an exclusive job keep their order."""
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
