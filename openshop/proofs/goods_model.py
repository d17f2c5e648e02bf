"""What a route carries, in the CP-SAT model: its capacity, and the order of its shipments."""

from math import inf

import numpy as np

from openshop.model.numeric import Floats
from openshop.proofs.route_model import HOME, RouteModel
from openshop.proofs.scale import whole_amounts


def add_goods(route: RouteModel) -> None:
    shared, goods = route.shared, route.shared.day.goods
    place = {operation: k for k, operation in enumerate(route.operations)}
    shipments = [
        (place[source], place[target], amount)
        for source, target, amount in goods.shipments
        if source in place and target in place
    ]
    _add_order(route, [(source, target) for source, target, _ in shipments])
    for column, capacity in enumerate(shared.reach.duties.capacity[route.number].tolist()):
        if capacity < inf:
            own = (table[route.operations, column] for table in (goods.delivery, goods.pickup))
            amounts = np.concatenate((*own, [amount[column] for *_, amount in shipments]))
            _add_capacity(route, amounts, capacity, [(source, target) for source, target, _ in shipments])


def _add_order(route: RouteModel, shipments: list[tuple[int, int]]) -> None:
    """Times say which comes first, unless steps take no time. Positions on the route always do."""
    shared, model, operations = route.shared, route.model, route.operations
    for source, target in shipments:
        shared.require(shared.start[operations[target]] >= shared.end[operations[source]], route.does[target])
    if all(shared.scale.down(shared.day.duration[operations[source]]) for source, _ in shipments):
        return
    positions = [model.new_int_var(0, len(operations), "") for _ in operations]
    for tail, head, used in route.arcs:
        if HOME not in (tail, head):
            shared.require(positions[head - 1] > positions[tail - 1], used)
    for source, target in shipments:
        shared.require(positions[target] > positions[source], route.does[target])


def _add_capacity(
    route: RouteModel, amounts: Floats, capacity: float, shipments: list[tuple[int, int]]
) -> None:
    """`amounts` has each operation's delivery, then each one's pickup, then each shipment's amount."""
    shared, model, count = route.shared, route.model, len(route.operations)
    whole, room = whole_amounts(amounts, capacity)
    deliveries, pickups, shipped = whole[:count], whole[count : 2 * count], whole[2 * count :]
    at_start, at_end = (
        sum(amount * does for amount, does in zip(own, route.does, strict=True))
        for own in (deliveries, pickups)
    )
    for load in (at_start, at_end):
        shared.require(load <= room, route.used)
    if room < 0 or not (any(shipped) or (any(deliveries) and any(pickups))):
        return
    changes = [pickup - delivery for delivery, pickup in zip(deliveries, pickups, strict=True)]
    for (source, target), amount in zip(shipments, shipped, strict=True):
        changes[source] += amount
        changes[target] -= amount
    loads = [at_start, *(model.new_int_var(0, room, "") for _ in changes)]  # after each node
    for tail, head, used in route.arcs:
        if head != HOME:
            shared.require(loads[head] >= loads[tail] + changes[head - 1], used)
