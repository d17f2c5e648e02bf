"""Shipments: both ends are on one route, in order, and the goods are on board between them.

The source is inserted first. Its places are priced together with the best place for the target behind it.
"""

from openshop.kernels import inlined, kernel
from openshop.search.rules.loads import Loads
from openshop.search.rules.staffing import Staffing
from openshop.search.rules.staffing import may_take as is_able
from openshop.search.state.containers import NONE
from openshop.search.state.plan import (
    NEVER,
    Duty,
    Node,
    Place,
    PlanState,
    distance_between,
    drive_between,
    first_on,
    setup_between,
)


@inlined
def required_route(loads: Loads, plan: PlanState, node: int) -> int:
    """The route of a partner that is routed, or NONE."""
    for haul in loads.hauls[node]:
        if plan.nodes[haul.partner].route != NONE:
            return plan.nodes[haul.partner].route
    return NONE


@inlined
def may_take(loads: Loads, staffing: Staffing, plan: PlanState, node: int, route: int) -> bool:
    for haul in loads.hauls[node]:
        if plan.nodes[haul.partner].route not in (NONE, route) or not is_able(
            staffing, plan, haul.partner, route
        ):
            return False
    return True


@inlined
def _fits_after(loads: Loads, route: int, node: int, shipment: int) -> bool:
    capacity, amount = loads.capacity[route], loads.amounts[shipment]
    for kind in range(len(capacity)):
        if loads.loads[node][kind].on_board + amount[kind] > capacity[kind]:
            return False
    return True


@inlined
def _fits_along(loads: Loads, plan: PlanState, first: int, last: int, shipment: int) -> bool:
    """Whether `first` is not behind `last`, and the goods fit after both and after every node between."""
    if loads.position[first] > loads.position[last]:
        return False
    route, node = plan.nodes[first].route, first
    while _fits_after(loads, route, node, shipment):
        if node == last:
            return True
        node = plan.nodes[node].next
    return False


@inlined
def _detour_price(plan: PlanState, duty: Duty, before: Node, own: Node, behind: Node) -> float:
    travel = drive_between(plan, duty, before, own) + drive_between(plan, duty, own, behind)
    distance = distance_between(plan, duty, before, own) + distance_between(plan, duty, own, behind)
    travel -= drive_between(plan, duty, before, behind)
    distance -= distance_between(plan, duty, before, behind)
    return duty.per_travel * travel + duty.per_distance * distance


@kernel
def _cheapest_target(loads: Loads, plan: PlanState, place: Place, target: int, shipment: int) -> float:
    """The least price of travel to the target, anywhere behind the place. It leaves breaks aside."""
    duty, own = plan.duties[place.route], plan.nodes[target]
    before, free, leg = plan.nodes[place.node], place.start + place.duration, place.leg_out
    node, least = place.after, NEVER
    while free <= own.latest and _fits_after(loads, place.route, node, shipment):
        node = plan.nodes[node].next
        behind = plan.nodes[node]
        start = max(own.start, free + drive_between(plan, duty, before, own) + setup_between(before, own))
        ready = start + own.duration + drive_between(plan, duty, own, behind) + setup_between(own, behind)
        if start <= own.latest and ready <= behind.latest:
            least = min(least, _detour_price(plan, duty, before, own, behind))
        if node >= plan.operations:
            break
        before, free, leg = behind, max(behind.start, free + leg) + behind.duration, behind.leg
    return least


@kernel
def outlook(loads: Loads, plan: PlanState, place: Place) -> float:
    """What the targets that are yet to come will add; NEVER where the place breaks a shipment."""
    price = 0.0
    for haul in loads.hauls[place.node]:
        partner = plan.nodes[haul.partner]
        if partner.route == NONE:
            if haul.is_source:
                price += _cheapest_target(loads, plan, place, haul.partner, haul.shipment)
        elif haul.is_source:
            if not _fits_along(loads, plan, place.after, partner.previous, haul.shipment):
                return NEVER
        elif not _fits_along(loads, plan, haul.partner, place.after, haul.shipment):
            return NEVER
    return price


@kernel
def holds(loads: Loads, plan: PlanState, route: int) -> bool:
    """Whether each source comes before its target. The loads must be fresh."""
    node = first_on(plan, route)
    while node < plan.operations:
        for haul in loads.hauls[node]:
            routed = plan.nodes[haul.partner].route == route
            if routed and haul.is_source and loads.position[haul.partner] < loads.position[node]:
                return False
        node = plan.nodes[node].next
    return True
