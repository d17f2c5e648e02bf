"""Capacities, with deliveries and pickups. `shipments.py` builds on the loads that are kept here.

Each route caches its load after every node, and the peaks before and after that node. With those, a place is
tested in constant time (Vidal, Crainic, Gendreau and Prins 2013).
"""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import ROUNDING, Day
from openshop.search.state.containers import NONE
from openshop.search.state.plan import Place, PlanState, end_of, first_on, start_of
from openshop.search.state.records import Lists, Long, Matrix, Record, Table, aligned_zeros


class Haul(Record):
    """One end of a shipment."""

    shipment: int
    partner: int  # the operation at its other end
    is_source: bool


class Load(Record):
    on_board: float  # on leaving the node
    peak_before: float  # from the route's start to here
    peak_after: float  # from here to the route's end


class Loads(Record):
    """Each matrix has a column for each kind of goods."""

    applies: bool
    by_place: bool  # whether the place matters, and not only the route: goods come on board on the way
    tolerance: float  # 1, or the multiple of its capacity that a route may carry while the search allows it
    unit: Table[float]  # by kind of goods: a typical delivery
    capacity: Matrix[float]  # by route, less what it has picked up already
    delivery: Matrix[float]  # by operation
    pickup: Matrix[float]
    amounts: Matrix[float]  # by shipment
    hauls: Lists[Haul]  # by operation
    only_route: Table[int]  # by operation: the route that has its goods on board, or NONE
    at_base: Table[bool]  # by operation: its delivery has yet to be loaded
    has_left: Table[bool]  # by route: it can load nothing more at its base
    # The cache:
    revision: Table[Long]  # by route
    loads: Matrix[Load]  # by node
    position: Table[int]  # by node, on its route


def prepare(day: Day) -> Loads:
    goods, kinds, nodes = day.goods, len(day.rules.goods), len(day) + 2 * len(day.duties)
    hauls: list[list[tuple]] = [[] for _ in range(len(day))]
    for number, (source, target, _) in enumerate(goods.shipments):
        hauls[source].append((number, target, True))
        hauls[target].append((number, source, False))
    capacity = [
        goods.capacity[duty.machine] * (1 + ROUNDING) - goods.columns(duty.carried) for duty in day.duties
    ]
    return Loads(
        applies=bool(kinds or goods.shipments) or (goods.only_duty >= 0).any(),
        by_place=bool(goods.shipments) or goods.pickup.any(),
        tolerance=1,
        unit=goods.delivery.sum(axis=0) / np.maximum(1, (goods.delivery > 0).sum(axis=0)) + 1e-300,
        capacity=np.reshape(capacity, (len(day.duties), kinds)),
        delivery=goods.delivery,
        pickup=goods.pickup,
        amounts=np.reshape([haul.amount for haul in goods.shipments], (len(goods.shipments), kinds)),
        hauls=Lists(Haul, hauls),
        only_route=goods.only_duty,
        at_base=goods.at_base,
        has_left=[opening.has_left for opening in day.past.openings],
        revision=np.full(len(day.duties), NONE),
        loads=aligned_zeros(nodes * kinds, Load.dtype).reshape(nodes, kinds),
        position=np.zeros(nodes),
    )


@kernel
def _measure(loads: Loads, plan: PlanState, route: int) -> None:
    for kind in range(len(loads.capacity[route])):
        load, node = 0.0, first_on(plan, route)
        while node < plan.operations:
            load += loads.delivery[node][kind]
            node = plan.nodes[node].next
        first = loads.loads[start_of(plan, route)][kind]
        first.on_board = first.peak_before = first.peak_after = load
        if loads.by_place:
            _profile(loads, plan, route, kind)
    if loads.by_place:
        position, node = 0, start_of(plan, route)
        while node != NONE:
            loads.position[node] = position
            position, node = position + 1, plan.nodes[node].next


@inlined
def _profile(loads: Loads, plan: PlanState, route: int, kind: int) -> None:
    """A shipment counts once both of its ends are routed."""
    load = peak = loads.loads[start_of(plan, route)][kind].on_board
    node = first_on(plan, route)
    while node < plan.operations:
        load += loads.pickup[node][kind] - loads.delivery[node][kind]
        for haul in loads.hauls[node]:
            if plan.nodes[haul.partner].route == route:
                load += loads.amounts[haul.shipment][kind] * (1 if haul.is_source else -1)
        peak = max(peak, load)
        loads.loads[node][kind].on_board, loads.loads[node][kind].peak_before = load, peak
        node = plan.nodes[node].next
    peak, node = 0.0, plan.nodes[node].previous
    while node != NONE:
        peak = max(peak, loads.loads[node][kind].on_board)
        loads.loads[node][kind].peak_after = peak
        node = plan.nodes[node].previous


@inlined
def refresh(loads: Loads, plan: PlanState, route: int) -> None:
    if loads.revision[route] != plan.routes[route].revision:
        loads.revision[route] = plan.routes[route].revision
        _measure(loads, plan, route)


@inlined
def _has_room(loads: Loads, node: int, route: int, delivered_by: int, picked_up_after: int) -> bool:
    capacity, delivery, pickup = loads.capacity[route], loads.delivery[node], loads.pickup[node]
    for kind in range(len(capacity)):
        if loads.loads[delivered_by][kind].peak_before + delivery[kind] > capacity[kind] * loads.tolerance:
            return False
        if loads.by_place and loads.loads[picked_up_after][kind].peak_after + pickup[kind] > capacity[kind]:
            return False
    return True


@inlined
def may_take(loads: Loads, plan: PlanState, node: int, route: int) -> bool:
    """At best, its delivery is the first to leave and its pickup the last to come."""
    if loads.only_route[node] not in (NONE, route) or (loads.at_base[node] and loads.has_left[route]):
        return False
    refresh(loads, plan, route)
    return _has_room(loads, node, route, start_of(plan, route), plan.nodes[end_of(plan, route)].previous)


@inlined
def allows(loads: Loads, place: Place) -> bool:
    return _has_room(loads, place.node, place.route, place.after, place.after)


@inlined
def holds(loads: Loads, plan: PlanState, route: int) -> bool:
    refresh(loads, plan, route)
    capacity = loads.capacity[route]
    for kind in range(len(capacity)):
        if loads.loads[start_of(plan, route)][kind].peak_after > capacity[kind]:
            return False
    return True


@inlined
def excess(loads: Loads, plan: PlanState, route: int, node: int) -> float:
    """By how many typical deliveries the route is too full, with that of `node` unless it is NONE."""
    refresh(loads, plan, route)
    capacity, beyond = loads.capacity[route], 0.0
    for kind in range(len(capacity)):
        load = loads.loads[start_of(plan, route)][kind].on_board + (
            loads.delivery[node][kind] if node != NONE else 0.0
        )
        beyond += max(0.0, load - capacity[kind]) / loads.unit[kind]
    return beyond
