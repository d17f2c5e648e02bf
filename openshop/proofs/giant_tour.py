"""A bound on the travel of all routes together.

Laid end to end in their order, the routes of a plan are one circuit through the required operations and
a node for each route, which is left from that route's start and entered at the end of the route before.
An idle route passes on for its idle travel. Each arc costs the least that any machine could take for it.
"""

from collections.abc import Callable

import numpy as np

from openshop.model.clock import Clock
from openshop.problem.day import Plan
from openshop.proofs.circuit import Circuit
from openshop.proofs.legs import possible_legs
from openshop.proofs.reach import Reach

_MOST_NODES = 1_500


def bound_travel(reach: Reach, plan: Plan, clock: Clock, report: Callable[[float], bool]) -> None:
    """Passes ever higher bounds to `report`, until it is content. `plan` has every required job."""
    day = reach.day
    operations = np.flatnonzero(day.required[day.job])
    count, routes = len(operations), len(day.duties)
    if not 4 <= count + routes <= _MOST_NODES or not count or day.depots.size:
        return
    arcs, able = np.full((count + routes, count + routes), np.inf), reach.able[operations]
    kinds = {
        (day.layer[k], day.instance.travel_factors[k], able[:, k].tobytes()): k for k in range(able.shape[1])
    }
    for machine in kinds.values():
        if clock.expired:
            return
        own = np.flatnonzero(able[:, machine])
        arcs[np.ix_(own, own)] = np.minimum(
            arcs[np.ix_(own, own)], possible_legs(reach, machine, operations[own])
        )
    for number, duty in enumerate(day.duties):
        own, following = np.flatnonzero(able[:, duty.machine]), count + (number + 1) % routes
        stops = day.stop[operations[own]]
        arcs[count + number, own] = duty.lead + day.between(duty.machine, duty.start, stops)
        arcs[own, following] = day.between(duty.machine, stops, duty.end)
        arcs[count + number, following] = duty.idle

    place = dict(zip(operations.tolist(), range(count), strict=True))
    steps = [(step.duty, 1, place[step.operation]) for step in plan.steps if step.operation in place]
    order = sorted(
        [(number, 0, count + number) for number in range(routes)] + steps, key=lambda entry: entry[:2]
    )
    Circuit(arcs, np.array([node for *_, node in order])).relax(clock, report)
