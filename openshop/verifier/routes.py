"""Whether each machine can get from step to step, and home, within its shift."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.plan_schema import PlannedRoute
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id, Instance
from openshop.model.numeric import Floats, Ints
from openshop.model.rules import MachineRules, Progress, Shift, Whereabouts
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel
from openshop.verifier.breaks import Pause, RouteBreaks, arrival, latest_departure
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before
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
    """Into each visit and any reported location, and then home."""

    drives: list[float]
    times: list[float]  # with the setups
    distances: list[float]  # empty where the network has no lengths


def check_routes(
    instance: Instance, crews: Sequence[MachineRules], roster: Roster, findings: Findings
) -> list[RouteTotals]:
    routes = [(route, visits) for route, visits in roster.routes if visits]
    progress = instance.rules.progress if instance.rules else Progress()
    reports = {(report.machine, report.shift): report for report in progress.machines}
    totals = []
    for (route, visits), legs in zip(routes, _legs(instance, crews, routes, reports), strict=True):
        crew = crews[route.machine]
        shift, report = crew.shifts[route.shift], reports.get(route[:2])
        if progress == Progress():
            departure, finish = _check_route(route, shift, visits, legs.times, findings)
        else:
            departure, finish = _check_rest(route, shift, visits, legs.times, progress.now, report, findings)
        own = RouteTotals(
            route.machine,
            route.shift,
            steps=len(visits),
            has_new_steps=not all(visit.fixed for visit in visits),
            departure=departure,
            finish=finish,
            work=math.fsum(visit.end - visit.start for visit in visits),
            travel=math.fsum(legs.drives),
            distance=math.fsum(legs.distances),
        )
        if own.has_new_steps and finish < math.inf:
            check_limits(own, crew.limits, findings)
        totals.append(own)
    return totals


def _begun(visits: list[Visit]) -> int:
    """How many facts open the route."""
    return next((k for k, visit in enumerate(visits) if not visit.fixed), len(visits))


def _check_rest(
    route: PlannedRoute,
    shift: Shift,
    visits: list[Visit],
    legs: list[float],
    now: float,
    report: Whereabouts | None,
    findings: Findings,
) -> tuple[float, float]:
    """The steps after the facts, as a route of their own from where the machine is."""
    begun, at = _begun(visits), report.at if report and report.location is not None else None
    for visit in (visit for visit in visits[begun:] if visit.fixed):
        findings.of_visit(
            "progress", visit, f"has new work before {findings.work(visit.job, visit.skill)}, which has begun"
        )
    ended, ahead = visits[begun - 1].end if begun else shift.opens, legs[begun + (at is not None) :]
    left = max(0.0, visits[0].start - legs[0]) if route.departure is None else route.departure
    if begun == len(visits):
        return left, (ended if at is None else max(ended, at)) + ahead[0]
    behind = report.breaks_taken if report else 0
    rest = Shift(
        max(ended, now), shift.until, tuple(pause for pause in shift.breaks[behind:] if pause.start_by >= now)
    )
    if not begun and at is None:
        return _check_route(route, rest, visits, ahead, findings)
    route = route._replace(departure=max(rest.opens, at or 0))
    return left, _check_route(route, rest, visits[begun:], ahead, findings)[1]


def _legs(
    instance: Instance,
    crews: Sequence[MachineRules],
    routes: list[tuple[PlannedRoute, list[Visit]]],
    reports: dict[tuple[int, int], Whereabouts],
) -> list[Legs]:
    """Routes with the same times search together."""
    travels = travel_by_machine(instance)
    sharing: dict[Travel, dict[int, Ints]] = defaultdict(dict)
    setups = []
    for position, (route, visits) in enumerate(routes):
        crew, places = crews[route.machine], instance.job_locations[[visit.job for visit in visits]]
        for_a_job = np.arange(len(places) + 1) < len(places)
        if (report := reports.get(route[:2])) and report.location is not None:
            places = np.insert(places, _begun(visits), report.location)
            for_a_job = np.insert(for_a_job, _begun(visits), False)
        stops = np.concatenate(([crew.start], places, [crew.end if crew.returns else places[-1]]))
        sharing[travels[route.machine]][position] = stops
        setups.append(_setups(instance, stops) * for_a_job)
    legs, effort = {}, 0.0
    for travel, tours in sharing.items():
        tails = np.concatenate([stops[:-1] for stops in tours.values()])
        heads = np.concatenate([stops[1:] for stops in tours.values()])
        effort += travel.effort(tails, heads)
        limits.enforce(
            effort, limits.VERIFIED_ARCS, "edges to search for the ways between these steps", "/routes"
        )
        times = travel.legs(tails, heads)
        lengths = travel.distances.legs(tails, heads) if travel.distances else np.empty(0)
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
    route: PlannedRoute, shift: Shift, visits: list[Visit], legs: list[float], findings: Findings
) -> tuple[float, float]:
    """Returns its departure and finish. Where the plan gives no departure, it leaves as late as it can."""
    time, connected = findings.time, math.isfinite(max(legs))
    free = _departure(route, shift, visits[0], findings)
    pauses: list[Pause] = []
    if connected and (shift.breaks or route.breaks):
        pauses = RouteBreaks(route, shift, visits, findings).taken(free, legs)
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
