"""Paid time, overtime, and the limit on a route's duration.

A route lasts from its departure to its finish. It finishes as early as it can, and leaves as late as that
finish allows. Places are priced by duration segments (Vidal, Crainic, Gendreau and Prins 2013), which are
exact for single windows without breaks or lags. The trial of the best place settles the rest.
"""

from math import inf

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.rules import breaks
from openshop.search.rules.postponing import Postponing, last_start, own_limit
from openshop.search.state.containers import NONE
from openshop.search.state.plan import NEVER, Place, PlanState, end_of, first_on, start_of
from openshop.search.state.records import Long, Record, Table


class Contract(Record):
    per_time: float
    per_overtime: float
    overtime_from: float
    max_duration: float
    departed: float  # where the route has left already; else negative
    counts_duration: bool  # whether that has a price or a limit


class Segments(Record):
    """The parts of a route before and after one of its nodes. Waiting is not counted as busy."""

    busy_before: float  # from the departure to the node's end
    depart_by: float  # for the deadlines up to the node
    busy_after: float  # from the node's start to the finish
    start_by: float  # for the deadlines from the node on
    finish_from: float  # by the openings from the node on


class Wages(Record):
    applies: bool
    tolerance: float  # 1, or the multiple of its limit that a route may last while the search allows it
    unit: float  # the length of a typical step, with its share of the driving
    contracts: Table[Contract]  # by route
    postponing: Postponing
    # The cache:
    revision: Table[Long]  # by route
    segments: Table[Segments]  # by node


def prepare(day: Day, postponing: Postponing) -> Wages:
    rows = []
    for duty in day.duties:
        rates, limit = day.prices.rates[duty.machine], day.rules.machines[duty.machine].limits.max_duration
        departed = -1 if duty.departure is None else duty.departure
        counts = bool(rates.per_time) or limit < inf
        rows.append(
            (rates.per_time, rates.per_overtime, min(duty.overtime_from, NEVER), limit, departed, counts)
        )
    contracts = np.array(rows, Contract.dtype)
    return Wages(
        applies=contracts["counts_duration"].any() or contracts["per_overtime"].any(),
        tolerance=1,
        unit=float(np.median(contracts["max_duration"]).clip(1e-300, NEVER)) * len(day.duties) / len(day),
        contracts=contracts,
        postponing=postponing,
        revision=np.full(len(day.duties), NONE),
        segments=Segments.table(len(postponing.starts)),
    )


@inlined
def _price(wages: Wages, route: int, duration: float, finish: float) -> float:
    contract = wages.contracts[route]
    if duration > contract.max_duration * wages.tolerance + (wages.postponing.windows.leniency - 1) * finish:
        return NEVER
    return contract.per_time * duration + contract.per_overtime * max(0.0, finish - contract.overtime_from)


@kernel
def _departure(postponing: Postponing, plan: PlanState, route: int) -> float:
    if postponing.lags.applies:
        node = first_on(plan, route)
        while node < plan.operations:
            postponing.starts[node] = plan.nodes[node].start
            node = plan.nodes[node].next
    node = end_of(plan, route)
    postponing.starts[node] = plan.nodes[node].start
    while plan.nodes[node].previous < plan.operations:
        node = plan.nodes[node].previous
        postponing.starts[node] = last_start(postponing, plan, node, route)
    base, pauses = plan.nodes[start_of(plan, route)], postponing.breaks.by_route[route]
    return breaks.departure(pauses[: plan.nodes[node].breaks], base.end, postponing.starts[node], base.leg)


@inlined
def route_price(wages: Wages, plan: PlanState, route: int) -> float:
    """Of a route with steps; NEVER where it lasts too long."""
    contract, finish = wages.contracts[route], plan.nodes[end_of(plan, route)].start
    if not contract.counts_duration:
        return _price(wages, route, 0.0, finish)
    departure = contract.departed if contract.departed >= 0 else _departure(wages.postponing, plan, route)
    plan.routes[route].duration = finish - departure
    return _price(wages, route, finish - departure, finish)


@kernel
def _measure(wages: Wages, plan: PlanState, route: int) -> None:
    pauses, node = wages.postponing.breaks.by_route[route], start_of(plan, route)
    busy, depart_by = 0.0, NEVER
    while True:
        own, segments = plan.nodes[node], wages.segments[node]
        segments.start_by = own.deadline
        if node < plan.operations:
            segments.start_by = own_limit(wages.postponing, plan, node, NEVER, len(plan.routes))
            depart_by = min(depart_by, segments.start_by - busy)
        segments.busy_before, segments.depart_by = busy + own.duration, depart_by
        if own.next == NONE:
            break
        busy = (
            segments.busy_before + own.leg + breaks.length(pauses[own.breaks : plan.nodes[own.next].breaks])
        )
        node = own.next
    start_by, finish_from = NEVER, 0.0
    while node != start_of(plan, route):
        own, segments = plan.nodes[node], wages.segments[node]
        segments.busy_after = busy - segments.busy_before + own.duration
        # Both are kept as they would be at the finish.
        start_by = min(start_by, segments.start_by + segments.busy_after)
        waited = (
            node < plan.operations and own.start > plan.nodes[own.previous].end + plan.nodes[own.previous].leg
        )
        if node < plan.operations:
            opens = own.start if own.linked and waited else own.release
            finish_from = max(finish_from, opens + segments.busy_after)
        segments.start_by, segments.finish_from = start_by - segments.busy_after, finish_from
        node = own.previous


@kernel
def place_price(wages: Wages, plan: PlanState, place: Place) -> float:
    route, own = plan.routes[place.route], plan.nodes[place.node]
    if wages.revision[place.route] != route.revision:
        wages.revision[place.route] = route.revision
        _measure(wages, plan, place.route)
    before, behind = wages.segments[place.after], wages.segments[plan.nodes[place.after].next]
    to_own = before.busy_before + place.leg_in + place.rest_in
    to_next = to_own + place.duration + place.leg_out + place.rest_out
    finish = max(place.next_ready + behind.busy_after, behind.finish_from)
    departure = wages.contracts[place.route].departed
    if departure < 0:
        departure = min(min(before.depart_by, own.deadline - to_own), behind.start_by - to_next)
        departure = min(max(departure, plan.duties[place.route].opens), finish - to_next - behind.busy_after)
    place.route_duration = finish - departure
    return _price(wages, place.route, finish - departure, finish) - route.wages


@inlined
def excess(wages: Wages, route: int, duration: float) -> float:
    """By how many typical steps it lasts too long."""
    beyond = duration - wages.contracts[route].max_duration * wages.postponing.windows.leniency
    return max(0.0, beyond) / wages.unit
