"""A route from its start to its finish, as the record and the last plan have it."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from openshop.exports.timetable import Itinerary, Timetable
from openshop.formats.id_index import IdIndex
from openshop.model.record import RouteKey
from openshop.model.rules import Fact, Operation
from openshop.problem.opening import Opening, Stop, breaks_ahead, openings
from openshop.problem.ways import Ways


class Leg(NamedTuple):
    """A stop, with what came before it when it was timed. A step that nobody has reported is assumed."""

    stop: Stop
    origin: int | None = None  # the place before it. None: it has not been timed
    since: float = inf  # when the stop before it ended
    settled: bool = False  # whether its drive is in the record, or was reported


class Pause(NamedTuple):
    """A break of the shift that has been taken, or may still fall due."""

    number: int
    start: float
    end: float
    planned: bool = True  # if not, it starts as early as it may
    recorded: bool = False
    opens: float = 0
    start_by: float = inf


class Course(NamedTuple):
    machine: int
    shift: int
    legs: list[Leg]
    pauses: list[Pause]
    reported: Leg | None = None  # the way to a reported location, which the record does not have yet

    def facts(self) -> Iterator[Fact]:
        return (leg.stop.fact for leg in self.legs if leg.stop.fact)


def courses(ways: Ways, plan: Timetable) -> dict[RouteKey, Course]:
    """One for each shift. Raises `KeyError` where the plan is not one of the instance."""
    return _Reader(ways).courses(plan)


class _Reader:
    def __init__(self, ways: Ways) -> None:
        self.ways, self.rules, instance = ways, ways.rules, ways.instance
        self.jobs, self.skills = IdIndex(instance.job_ids).positions, IdIndex(instance.skill_ids).positions
        self.begun = {fact.operation for fact in self.rules.progress.facts}
        self.numbers = self.rules.break_numbers()

    def courses(self, plan: Timetable) -> dict[RouteKey, Course]:
        machines = IdIndex(self.ways.instance.machine_ids).positions
        routes = {(machines[str(route.machine)], route.shift): route for route in plan.routes}
        if unknown := routes.keys() - self.numbers.keys():
            raise KeyError(unknown)
        return {
            (opening.machine, opening.shift): self._course(
                opening, routes.get((opening.machine, opening.shift))
            )
            for opening in openings(self.rules, self.ways)
        }

    def _course(self, opening: Opening, route: Itinerary | None) -> Course:
        planned = self._planned_stops(opening, route) if route else []
        if route and planned:
            stops, spans = opening.stops + planned, [(pause.start, pause.end) for pause in route.breaks]
        elif opening.has_left:
            stops = opening.stops + ([opening.home] if opening.home else [])
            spans = [*opening.taken, *opening.idle_breaks]
        else:
            stops, spans = [], list(opening.taken)
        legs, origin, since = [], self.ways.start_of(opening.machine), -inf
        for position, stop in enumerate(stops):
            legs.append(Leg(stop, origin, since, settled=position < len(opening.stops)))
            origin, since = stop.place, max(since, stop.end)
        reported = None
        if opening.reported:
            reported = legs[len(opening.stops) - 1] if legs else Leg(opening.stops[-1])
        return Course(opening.machine, opening.shift, legs, self._pauses(opening, spans), reported)

    def _planned_stops(self, opening: Opening, route: Itinerary) -> list[Stop]:
        ways, machine = self.ways, opening.machine
        facts, arrivals = [], []
        for step in route.steps:
            skill = route.machine if step.skill is None else step.skill
            operation = Operation(self.jobs[str(step.job)], self.skills[str(skill)])
            if operation not in self.begun:
                times = float(step.start), float(step.end)
                facts.append(
                    Fact(operation, machine, opening.shift, *times, start_assumed=True, end_assumed=True)
                )
                arrivals.append(float(step.arrival))
        if not facts:
            return []
        places = [ways.place_of(fact.operation) for fact in facts]
        leaves = [opening.leaves if opening.stops else float(route.departure), *(fact.end for fact in facts)]
        legs = ways.along(machine, [opening.location, *places], to_work=True)
        stops = list(map(Stop, places, map(min, leaves, arrivals), arrivals, legs, facts))
        if (home := ways.home_from(machine, places[-1])) is not None:
            way = ways.between(machine, places[-1], home, to_work=False)
            stops.append(Stop(home, leaves[-1], float(route.finish), way, home=True))
        return stops

    def _pauses(self, opening: Opening, spans: list[tuple[float, float]]) -> list[Pause]:
        numbers, taken = self.numbers[opening.machine, opening.shift], len(opening.taken)
        shift = self.rules.machines[opening.machine].shifts[opening.shift]
        pauses = [
            Pause(number, *span, recorded=True) for number, span in zip(numbers, opening.taken, strict=False)
        ]
        for position, rule in enumerate(breaks_ahead(shift, numbers[taken:], self.rules.progress.now), taken):
            planned = position < len(spans)
            start, end = spans[position] if planned else (rule.opens, rule.opens + rule.duration)
            pauses.append(Pause(numbers[position], start, end, planned, False, rule.opens, rule.start_by))
        return pauses
