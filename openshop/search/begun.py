"""Joins what a route has done already to what is planned for it."""

from dataclasses import replace

import numpy as np

from openshop.model.solution import Route
from openshop.problem.day import Day
from openshop.problem.opening import Opening


def with_past(day: Day, route: Route, opening: Opening) -> Route:
    """Puts the route's past in front of its planned steps. Without any, a route that has left goes home."""
    if len(route.jobs):
        route = replace(route, breaks=opening.taken + opening.rested + route.breaks)
    elif opening.has_left:
        breaks = opening.taken + opening.idle_breaks
        route = replace(route, breaks=breaks, finish=opening.finish, travel=opening.way_home.travel)
    elif opening.taken:
        route = replace(route, breaks=opening.taken)
    if opening.has_left or (opening.stops and len(route.jobs)):
        route = _with_stops(day, route, opening)
    if opening.taken:
        route = replace(route, fixed_breaks=sum(start < day.past.now for start, _ in opening.taken))
    return route


def _with_stops(day: Day, route: Route, opening: Opening) -> Route:
    facts, last = opening.facts, opening.stops[-1]
    jobs, skills = np.array([fact.operation for fact in facts], np.intp).reshape(-1, 2).T
    start, end = np.array([(fact.start, fact.end) for fact in facts]).reshape(-1, 2).T
    due = np.array([day.rules.jobs[job].due for job in jobs])
    at_work = [stop for stop in opening.stops if stop.fact]
    passes = not last.fact and (len(route.jobs) or not last.home)
    route = replace(
        route,
        jobs=np.append(jobs, route.jobs),
        skills=np.append(skills, route.skills),
        arrival=np.append([stop.arrives for stop in at_work], route.arrival),
        setups=np.append([stop.way.setup for stop in at_work], route.setups),
        spent_setup=sum(stop.way.setup for stop in opening.stops if not stop.fact),
        start=np.append(start, route.start),
        end=np.append(end, route.end),
        late=np.append(np.maximum(0, start - due), route.late),
        departure=opening.departure,
        work=route.work + float((end - start).sum()),
        travel=opening.driven.travel + route.travel,
        fixed=len(facts),
        by_way_of=last.place if passes else -1,
    )
    resting = sum(
        max(0.0, min(end, route.finish) - max(start, route.departure)) for start, end in route.breaks
    )
    busy = route.work + route.travel + route.setup + resting
    return replace(route, wait=max(0.0, round(route.finish - route.departure - busy, 9)))
