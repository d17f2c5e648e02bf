"""Whether each machine can get from step to step, and home, within its shift."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.plan_schema import PlannedRoute
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id, Instance
from openshop.model.numeric import Floats, Ints
from openshop.model.rules import MachineRules, Progress, Shift
from openshop.network.travel import Travel
from openshop.verifier.breaks import Pause, RouteBreaks, arrival, latest_departure
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.progress import Record
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before
from openshop.verifier.searches import Searches
from openshop.verifier.totals import RouteTotals, check_limits


def crews_of(instance: Instance, depot: Id | None, findings: Findings) -> Sequence[MachineRules]:
    """Without the rules of a working day, each machine is its own skill and lives at the plan's depot."""
    allowed, home = instance.depots, -1
    if instance.network and depot is not None:
        home = int(IdIndex(instance.location_ids).find([depot], "/depot")[0])
        if allowed is not None and home not in allowed:
            findings.add("depot", f"The instance does not allow depot {quote(depot)}.")
    elif instance.network and not instance.rules:
        if allowed is None or len(allowed) > 1:
            raise InvalidInput.at("/depot", "Missing: the plan must say where the machines start.")
        home = int(allowed[0])
    if instance.rules:
        return instance.rules.machines
    return [MachineRules((machine,), home, home) for machine in range(len(instance.machine_ids))]


class Legs(NamedTuple):
    """Into each visit, and then home."""

    drives: list[float]
    times: list[float]  # with the setups
    distances: list[float]  # empty where the network has no lengths


def check_routes(
    instance: Instance, crews: Sequence[MachineRules], roster: Roster, findings: Findings
) -> list[RouteTotals]:
    searches = Searches(instance)
    if instance.rules and instance.rules.progress != Progress():
        totals = list(_check_day_under_way(Record(instance, instance.rules, searches), roster, findings))
    else:
        routes = [(route, visits, crews[route.machine].start) for route, visits in roster.routes if visits]
        totals = []
        for (route, visits, _), legs in zip(routes, _legs(instance, crews, searches, routes), strict=True):
            shift = crews[route.machine].shifts[route.shift]
            times = _check_route(route, shift, visits, legs.times, findings)
            totals.append(_totals(route, visits, times, legs.drives, legs.distances))
    for own in totals:
        if own.has_new_steps and own.finish < math.inf:
            check_limits(own, crews[own.machine].limits, findings)
    return totals


def _totals(
    route: PlannedRoute,
    visits: list[Visit],
    times: tuple[float, float],
    drives: list[float],
    distances: list[float],
) -> RouteTotals:
    return RouteTotals(
        route.machine,
        route.shift,
        steps=len(visits),
        has_new_steps=not all(visit.fixed for visit in visits),
        departure=times[0],
        finish=times[1],
        work=math.fsum(visit.end - visit.start for visit in visits),
        travel=math.fsum(drives),
        distance=math.fsum(distances),
    )


def _check_day_under_way(record: Record, roster: Roster, findings: Findings) -> Iterator[RouteTotals]:
    """The steps after a route's facts are a route of their own, from where the machine is."""
    instance, crews = record.instance, record.rules.machines
    busy_until = [0.0] * len(crews)
    for route, visits in roster.routes:
        begun = next((k for k, visit in enumerate(visits) if not visit.fixed), len(visits))
        crew, new = crews[route.machine], visits[begun:]
        for visit in (visit for visit in new if visit.fixed):
            what = f"has new work before {findings.work(visit.job, visit.skill)}, which has begun"
            findings.of_visit("progress", visit, what)
        past = record.so_far(route.machine, route.shift, visits[:begun], busy_until[route.machine])
        if not (new or past.has_left):
            continue
        (legs,) = _legs(instance, crews, record.searches, [(route, new, past.location)])
        if new:
            route = record.without_taken_breaks(route)
            if past.departure is not None:
                route = route._replace(departure=past.leaves)
            rest = past.rest._replace(opens=past.leaves)
            departure, finish = _check_route(route, rest, new, legs.times, findings, past.rest.opens)
        else:
            stays = past.is_home or not (instance.network and crew.returns) or past.location == crew.end
            legs = Legs([], [], []) if stays else legs
            departure, finish = 0.0, past.finish(None if stays else legs.times[0])
            busy_until[route.machine] = max(busy_until[route.machine], finish)
        times = departure if past.departure is None else past.departure, finish
        yield _totals(route, visits, times, [past.travel, *legs.drives], [past.distance, *legs.distances])


def _legs(
    instance: Instance,
    crews: Sequence[MachineRules],
    searches: Searches,
    routes: list[tuple[PlannedRoute, list[Visit], int]],
) -> list[Legs]:
    """Each route comes with the location that it starts from. Routes with the same times search together."""
    sharing: dict[Travel, dict[int, Ints]] = defaultdict(dict)
    setups = []
    for position, (route, visits, start) in enumerate(routes):
        crew = crews[route.machine]
        places = np.append(start, instance.job_locations[[visit.job for visit in visits]])
        stops = np.append(places, crew.end if crew.returns else places[-1])
        sharing[searches.travels[route.machine]][position] = stops
        setups.append(np.append(_setups(instance, places), 0.0))
    legs = {}
    for travel, tours in sharing.items():
        tails = np.concatenate([stops[:-1] for stops in tours.values()])
        heads = np.concatenate([stops[1:] for stops in tours.values()])
        times, lengths = searches.legs(travel, tails, heads)
        first = 0
        for position, stops in tours.items():
            own, first = slice(first, first + len(stops) - 1), first + len(stops) - 1
            drives = instance.travel_factors[routes[position][0].machine] * times[own]
            legs[position] = Legs(
                drives.tolist(), (drives + setups[position]).tolist(), lengths[own].tolist()
            )
    return [legs[position] for position in range(len(routes))]


def _setups(instance: Instance, stops: Ints) -> Floats:
    """What coming to each stop from the one before would take."""
    if not (instance.rules and instance.rules.setups):
        return np.zeros(len(stops) - 1)
    setups = instance.rules.setups
    return np.array(
        [0.0 if here == there else setups.get(there, 0.0) for here, there in pairwise(stops.tolist())]
    )


def _check_route(
    route: PlannedRoute,
    shift: Shift,
    visits: list[Visit],
    legs: list[float],
    findings: Findings,
    rests_from: float | None = None,
) -> tuple[float, float]:
    """Returns its departure and finish. Where the plan gives no departure, it leaves as late as it can.

    A machine that is held up may take a break from `rests_from`, before it is free to leave.
    """
    time, connected = findings.time, math.isfinite(max(legs))
    free = _departure(route, shift, visits[0], findings)
    pauses: list[Pause] = []
    if connected and (shift.breaks or route.breaks):
        resting = shift if rests_from is None else shift._replace(opens=rests_from)
        pauses = RouteBreaks(route, resting, visits, findings).taken(free, legs)
    departure = free
    if route.departure is None:
        departure = max(free, latest_departure(visits[0].start, legs[0], pauses))
    for visit, leg in zip(visits, legs, strict=False):
        arrives = arrival(free, leg, pauses) if pauses else free + leg
        if leg == math.inf:
            job = quote(findings.instance.job_ids[visit.job])
            findings.of_visit("unreachable", visit, f"has no way to job {job}")
        elif before(visit.start, arrives):
            kind, cause = "too_early", ""
            if not before(visit.start, free + leg):
                kind, cause = "break", "with its break "
            elif visit is visits[0] and shift.opens > 0 and before(visit.start, shift.opens + leg):
                kind, cause = "shift", f"{_opens(shift, findings)}, so it "
            elif visit is visits[0] and route.departure:
                cause = f"leaves at {time(free)}, so it "
            findings.of_start(kind, visit, f"{cause}cannot be there before {time(arrives)}", earliest=arrives)
        free = visit.end
    if legs[-1] == math.inf:
        home = "to where its route ends" if findings.instance.rules else "back to the depot"
        findings.of_visit("unreachable", visits[-1], f"has no way {home}", start=None)
    if not connected:
        return departure, math.inf
    finish = max(arrival(free, legs[-1], pauses), max(visit.end for visit in visits))
    if before(shift.until, finish):
        what = f"is out until {time(finish)}, but its shift ends at {time(shift.until)}"
        findings.of_route("shift", route.machine, route.shift, what, latest=shift.until)
    return departure, finish


def _departure(route: PlannedRoute, shift: Shift, first: Visit, findings: Findings) -> float:
    opens = max(0.0, shift.opens)
    if route.departure is None:
        return opens
    if before(route.departure, opens, first.start):
        what = f"leaves at {findings.time(route.departure)}, but {_opens(shift, findings)}"
        findings.of_route("shift", route.machine, route.shift, what, earliest=opens)
    return max(opens, route.departure)


def _opens(shift: Shift, findings: Findings) -> str:
    rules = findings.instance.rules
    under_way = rules is not None and rules.progress != Progress()
    return (
        f"{'it is free from' if under_way else 'its shift opens at'} {findings.time(max(0.0, shift.opens))}"
    )
