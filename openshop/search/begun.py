"""Joins what a route has done already to what is planned for it."""

from dataclasses import replace

import numpy as np

from openshop.model.solution import Route
from openshop.problem.day import Day, Duty
from openshop.problem.past import Opening


def with_past(day: Day, route: Route, duty: Duty, opening: Opening) -> Route:
    """Puts the route's facts, and the way to its reported location, in front."""
    facts, planned = opening.facts, len(route.jobs) > 0
    if not (facts or (opening.reported and planned)):
        return route
    jobs, skills = np.array([fact.operation for fact in facts], np.intp).reshape(-1, 2).T
    start, end = np.array([(fact.start, fact.end) for fact in facts]).reshape(-1, 2).T
    shift = day.rules.machines[duty.machine].shifts[duty.shift]
    if facts:
        departure = min(facts[0].start, max(0.0, facts[0].start - opening.legs[0]))
    else:
        departure = max(0.0, shift.opens, min(day.past.now, opening.leaves - opening.lead))
    travel = sum(opening.legs) + opening.lead + (route.travel if planned else opening.way_home)
    finish, work = route.finish if planned else opening.finish, route.work + float((end - start).sum())
    breaks = opening.rested + route.breaks if planned else ()
    resting = sum(min(ends, finish) - begins for begins, ends in breaks if begins < finish)
    due = np.array([day.rules.jobs[job].due for job in jobs])
    places = np.append(day.rules.machines[duty.machine].start, day.instance.job_locations[jobs])
    setups = np.where(
        places[:-1] == places[1:], 0.0, [day.rules.setups.get(place, 0.0) for place in places[1:]]
    )
    return replace(
        route,
        jobs=np.append(jobs, route.jobs),
        skills=np.append(skills, route.skills),
        arrival=np.append(
            np.minimum(np.append(departure, end)[:-1] + opening.legs + setups, start), route.arrival
        ),
        setups=np.append(setups, route.setups),
        start=np.append(start, route.start),
        end=np.append(end, route.end),
        late=np.append(np.maximum(0, start - due), route.late),
        departure=departure,
        finish=finish,
        work=work,
        travel=travel,
        wait=max(0.0, round(finish - departure - work - travel - setups.sum() - route.setup - resting, 9)),
        breaks=breaks,
        fixed=len(facts),
        by_way_of=opening.location if opening.reported else -1,
    )
