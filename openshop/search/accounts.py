"""From a plan to what it comes to: each route's distance, loads and money, and the terms of the cost."""

from dataclasses import replace
from math import inf

import numpy as np

from openshop.model.numeric import Floats
from openshop.model.rules import Costs, Operation
from openshop.model.schedule import DaySchedule, imbalance, moves, route_terms
from openshop.model.solution import Method, Route, Unassigned
from openshop.problem.day import ROUNDING, Day, Duty, Plan
from openshop.search.timetable import timed_routes


def day_schedule(
    day: Day,
    plan: Plan,
    left_out: list[tuple[int, Unassigned]],
    bound: float,
    method: Method,
    partial_bound: float | None = None,
) -> DaySchedule:
    """`left_out` has each such job with its reason. The routes and terms include what has happened."""
    routes = accounted_routes(day, plan)
    penalties = day.penalty[[job for job, _ in left_out]]
    terms = route_terms(routes)._replace(
        changes=len(moves(day.rules, routes)),
        penalties=float(penalties[penalties < inf].sum()),
        preferences=_preferences(day, routes),
        imbalance=imbalance(routes, day.prices.fair_work),
    )
    unassigned, complete = [reason for _, reason in left_out], bool((penalties < inf).all())
    return DaySchedule(routes, day.weights, terms, unassigned, complete, bound, method, partial_bound)


def accounted_routes(day: Day, plan: Plan) -> list[Route]:
    timed = timed_routes(day, plan)
    return [
        _with_money(day, duty, replace(route, distance=_distance(day, duty, route), loads=loads))
        for duty, route, loads in zip(day.duties, timed, _loads(day, timed), strict=True)
    ]


def _distance(day: Day, duty: Duty, route: Route) -> float | None:
    lengths = day.travel[duty.machine].distances
    if lengths is None:
        return None
    if len(route.jobs) == route.fixed:
        return duty.done.distance + duty.idle_distance
    planned = day.stops_at(day.instance.job_locations[route.jobs[route.fixed :]])
    stops = np.concatenate(([duty.start], planned, [planned[-1] if duty.end == day.nowhere else duty.end]))
    if day.counts_distance:  # the search has made the table
        legs = day.distances[day.layer[duty.machine]][stops[:-1], stops[1:]]
    else:
        legs = lengths.legs(day.locations[stops[:-1]], day.locations[stops[1:]])
    return duty.done.distance + duty.lead_distance + float(legs.sum())


def _loads(day: Day, routes: list[Route]) -> list[Floats]:
    """Amounts are only ever added, so that an empty machine shows exactly 0."""
    rules, goods = day.rules, day.goods
    loads = [np.zeros((len(route.jobs) + 1, len(rules.goods))) for route in routes]
    if not rules.goods:
        return loads
    # Each operation's route, and the row of the load after it.
    places = {
        operation: (number, row)
        for number, route in enumerate(routes)
        for row, operation in enumerate(_operations(route), 1)
    }
    for job, own in enumerate(rules.jobs):
        if (own.delivery or own.pickup) and (place := places.get(goods.carrier(job))):
            number, row = place
            loads[number][:row] += goods.columns(own.delivery)
            loads[number][row:] += goods.columns(own.pickup)
    for shipment in rules.shipments:
        source, target = (places.get(goods.carrier(job)) for job in (shipment.source, shipment.target))
        if source and target and source[0] == target[0]:
            loads[source[0]][source[1] : target[1]] += goods.columns(shipment.amount)
    return loads


def _with_money(day: Day, duty: Duty, route: Route) -> Route:
    if not len(route.jobs):
        return route
    overtime = route.finish - duty.overtime_from
    if overtime <= (0 if day.whole else ROUNDING * route.finish):
        overtime = 0.0
    costs = day.rules.machines[duty.machine].costs or Costs()
    expenses = (
        costs.fixed
        + costs.per_time * (route.finish - route.departure)
        + costs.per_travel * route.travel
        + costs.per_work * route.work
        + costs.per_distance * (route.distance or 0)
        + costs.per_overtime * overtime
    )
    return replace(route, overtime=overtime, expenses=expenses)


def _preferences(day: Day, routes: list[Route]) -> float:
    """The penalties of operations on a machine that is not preferred, and of groups with too many."""
    visits: dict[int, list[tuple[int, int]]] = {}  # by job: each operation's skill and machine
    for route in routes:
        for job, skill in _operations(route):
            visits.setdefault(job, []).append((skill, route.machine))
    total = 0.0
    for job, own in visits.items():
        if prefers := day.rules.jobs[job].prefers:
            total += prefers.penalty * sum(machine not in prefers.machines for _, machine in own)
    for group in day.rules.groups:
        members = (visit for job in group.jobs for visit in visits.get(job, ()))
        machines = {machine for skill, machine in members if group.skill in (None, skill)}
        total += (group.penalty or 0) * max(0, len(machines) - group.max_machines)
    return total


def _operations(route: Route) -> list[Operation]:
    return list(map(Operation, route.jobs.tolist(), route.skills.tolist()))
