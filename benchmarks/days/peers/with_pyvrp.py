"""PyVRP, with its default settings."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray
from pyvrp.stop import MaxRuntime

from benchmarks.days.peers.problem import Reply
from benchmarks.days.peers.routing import Routing, Shipment, Timetable, Vehicle, Visit

_OUT_OF_REACH = 2**32  # beyond any leg, and too small to overflow when it is multiplied by a penalty


def solve(routing: Routing, seconds: float, seed: int) -> Reply:
    """The seconds do not include stating the problem."""
    fleet: dict[Vehicle, list[int]] = defaultdict(list)
    for number, vehicle in enumerate(routing.vehicles):
        fleet[vehicle].append(number)
    best = pyvrp.solve(_stated(routing, fleet), MaxRuntime(seconds), seed=seed, collect_stats=False).best
    singles, unused = routing.single_visits, list(fleet.values())

    def visit(activity: Any) -> int:
        if activity.is_client():
            return int(singles[activity.idx])
        shipment: Shipment = routing.shipments[activity.idx]
        return shipment.source if activity.is_pickup() else shipment.target

    routes = {
        unused[route.vehicle_type()].pop(): [
            (visit(own), own.start_time) for own in route if not own.is_depot()
        ]
        for route in best.routes()
    }
    return Reply(Timetable(routes))


def _stated(routing: Routing, fleet: dict[Vehicle, list[int]]) -> pyvrp.ProblemData:
    profiles = list(dict.fromkeys((vehicle.tariff, vehicle.forbidden) for vehicle in fleet))
    types = [
        _vehicle_type(routing, vehicle, len(equal), profiles.index((vehicle.tariff, vehicle.forbidden)))
        for vehicle, equal in fleet.items()
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in routing.travel],  # the search reads only the matrices
        [_client(routing.visits[visit]) for visit in routing.single_visits],
        [pyvrp.Depot(place) for place in range(routing.depots)],
        types,
        [_barred(routing, routing.leg_costs[tariff], forbidden) for tariff, forbidden in profiles],
        [_barred(routing, routing.travel, forbidden) for _, forbidden in profiles],
        shipments=[_shipment(routing, shipment) for shipment in routing.shipments],
    )


def _barred(routing: Routing, legs: NDArray[np.int64], forbidden: frozenset[int]) -> NDArray[np.int64]:
    """PyVRP's own way to keep a vehicle from a client."""
    legs, places = legs.copy(), [routing.visits[visit].place for visit in forbidden]
    legs[places, :] = legs[:, places] = _OUT_OF_REACH
    np.fill_diagonal(legs, 0)
    return legs


def _vehicle_type(routing: Routing, vehicle: Vehicle, count: int, profile: int) -> pyvrp.VehicleType:
    opens, until = vehicle.shift
    stated = pyvrp.VehicleType(
        count,
        capacity=list(vehicle.capacity),
        start_depot=vehicle.start,
        end_depot=vehicle.end,
        fixed_cost=vehicle.fixed_cost,
        tw_early=opens,
        tw_late=until,
        unit_duration_cost=vehicle.per_time,
        profile=profile,
        start_late=opens if routing.leaves_at_once else None,
    )
    return stated if vehicle.max_duration is None else stated.replace(shift_duration=vehicle.max_duration)


def _client(visit: Visit) -> pyvrp.Client:
    return pyvrp.Client(
        visit.place,
        list(visit.delivery),
        list(visit.pickup),
        visit.duration,
        *visit.window,
        prize=visit.prize or 0,
        required=visit.prize is None,
    )


def _shipment(routing: Routing, shipment: Shipment) -> pyvrp.Shipment:
    source, target = routing.visits[shipment.source], routing.visits[shipment.target]
    return pyvrp.Shipment(
        source.place,
        target.place,
        *source.window,
        source.duration,
        *target.window,
        target.duration,
        amount=list(shipment.amount),
    )
