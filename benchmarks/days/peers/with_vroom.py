"""VROOM, at the highest exploration level that it finishes in the time.

Its own timeout cuts each of a level's searches short, and does not say so. So it gets none: it goes through
its levels in turn, in a process that is ended at the limit, and only the finished levels count.
"""

import multiprocessing
import time
from multiprocessing.connection import Connection

import vroom

from benchmarks.days.peers.problem import CORES, Reply
from benchmarks.days.peers.routing import Routing, Timetable, Visit

_TOP_LEVEL = 5
_GRACE = 2  # times the limit, for the lowest level, so that there is a plan to show
_MOST_COST = 2**31  # it refuses a problem whose cost could overflow 32 bits


def solve(routing: Routing, seconds: float, seed: int) -> Reply:
    """VROOM takes no seed, and runs a thread on each core."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=_climb, args=(routing, sender))
    began, finished = time.perf_counter(), list[tuple[tuple[int, int], Timetable]]()
    process.start()
    sender.close()
    try:
        while len(finished) <= _TOP_LEVEL:
            left = began + seconds * (1 if finished else _GRACE) - time.perf_counter()
            if left <= 0 or not receiver.poll(left):
                break
            finished.append(receiver.recv())
    finally:
        process.kill()
        process.join()
    if not finished:
        return Reply(None, "finished no level")
    is_late = len(finished) == 1 and time.perf_counter() - began > 1.1 * seconds
    remark = f"finished level {len(finished) - 1} of {_TOP_LEVEL}{', after the limit' * is_late}"
    return Reply(min(finished, key=lambda own: own[0])[1], remark)


def _climb(routing: Routing, sender: Connection) -> None:
    for level in range(_TOP_LEVEL + 1):
        solution = _stated(routing).solve(level, CORES)
        steps, routes = solution.routes, dict[int, list[tuple[int, int]]]()
        for step in steps[steps["type"].isin(["job", "pickup", "delivery"])].itertuples():
            start = int(step.arrival + step.waiting_time)
            routes.setdefault(int(step.vehicle_id), []).append((int(step.id), start))
        sender.send(((solution.summary.unassigned, solution.summary.cost), Timetable(routes)))


def _stated(routing: Routing) -> vroom.Input:
    stated, vehicles = vroom.Input(), routing.vehicles
    legs = len(routing.visits) + 2 * len(vehicles)
    most = legs * max(int(costs.max()) for costs in routing.leg_costs) + sum(
        own.fixed_cost for own in vehicles
    )
    scale = min(1.0, _MOST_COST / most)
    for tariff, costs in enumerate(routing.leg_costs):
        stated.set_durations_matrix(str(tariff), routing.travel.astype("uint32", order="C"))
        stated.set_costs_matrix(str(tariff), (scale * costs).round().astype("uint32", order="C"))

    # A skill stands for "not one of the vehicles that these visits are forbidden to".
    bans = list({vehicle.forbidden for vehicle in vehicles})

    def skills(*visits: int) -> set[int]:
        return {skill for skill, banned in enumerate(bans) if banned.intersection(visits)}

    for number, vehicle in enumerate(vehicles):
        breaks = [
            vroom.Break(position, [vroom.TimeWindow(*span)], duration)
            for position, (span, duration) in enumerate(vehicle.breaks)
        ]
        stated.add_vehicle(
            vroom.Vehicle(
                number,
                vehicle.start,
                vehicle.end,
                profile=str(vehicle.tariff),
                capacity=list(vehicle.capacity),
                skills=set(range(len(bans))) - {bans.index(vehicle.forbidden)},
                time_window=vroom.TimeWindow(*vehicle.shift),
                breaks=breaks,
                costs=vroom.VehicleCosts(fixed=round(scale * vehicle.fixed_cost)),
            )
        )
    for number in routing.single_visits:
        visit = routing.visits[number]
        loads = {"delivery": vroom.Amount(list(visit.delivery)), "pickup": vroom.Amount(list(visit.pickup))}
        stated.add_job(vroom.Job(number, skills=skills(number), **loads, **_stop(visit)))
    for source, target, amount in routing.shipments:
        ends = (vroom.ShipmentStep(end, **_stop(routing.visits[end])) for end in (source, target))
        stated.add_shipment(*ends, vroom.Amount(list(amount)), skills(source, target))
    return stated


def _stop(visit: Visit) -> dict[str, object]:
    windows = [vroom.TimeWindow(*visit.window)]
    return {"location": visit.place, "default_service": visit.duration, "time_windows": windows}
