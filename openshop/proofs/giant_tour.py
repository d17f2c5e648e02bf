"""A bound on the driving of all routes together.

Laid end to end in their order, the routes of a plan are one circuit through the required operations and
a node for each route, which is left from that route's start and entered at the end of the route before.
An idle route passes on for its idle price. Each arc costs the least that any machine could ask for it.
The circuit passes over optional jobs, so with any of them its arcs are the least ways and not the legs.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats
from openshop.problem.day import Day, Plan
from openshop.proofs.circuit import Circuit
from openshop.proofs.day_bound import activation, leg_rate
from openshop.proofs.declarations import declare
from openshop.proofs.legs import possible_legs
from openshop.proofs.reach import Reach
from openshop.proofs.ways import leg_distances, priced

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs"
)

_MOST_NODES = 1_500


class Tariff(NamedTuple):
    """What the circuit measures."""

    rates: Sequence[tuple[float, float]]  # by machine: for a unit of travel, and of distance
    used: Sequence[float]  # by duty
    idle: Sequence[float]

    @classmethod
    def of_prices(cls, day: Day) -> "Tariff":
        rates = [(leg_rate(day, machine), own.per_distance) for machine, own in enumerate(day.prices.rates)]
        return cls(rates, [activation(day, k) for k in range(len(day.duties))], day.prices.idle.tolist())

    @classmethod
    def of_travel(cls, day: Day) -> "Tariff":
        """The travel that is still to come, of the routes that get work."""
        return cls([(1, 0)] * len(day.travel), [0] * len(day.duties), [0] * len(day.duties))


def bound_driving(
    reach: Reach, required: Bools, tariff: Tariff, plan: Plan, clock: Clock, report: Callable[[float], bool]
) -> None:
    """Passes ever higher bounds to `report`, until it is content. `plan` has every `required` operation."""
    day, operations = reach.day, np.flatnonzero(required)
    count, routes = len(operations), len(day.duties)
    if not 4 <= count + routes <= _MOST_NODES or not count:
        return
    time: Callable[..., Floats] = day.between if required.all() else reach.ways.time
    distance: Callable[..., Floats] = partial(leg_distances, day) if required.all() else reach.ways.distance
    arcs, able = np.full((count + routes, count + routes), np.inf), reach.able[operations]
    types_seen = set()
    for number, (machine, _, start, end, *_) in enumerate(day.duties):
        if clock.expired:
            return
        own, following = np.flatnonzero(able[:, machine]), count + (number + 1) % routes
        stops, (per_time, per_distance) = day.stop[operations[own]], tariff.rates[machine]
        out, back = (
            priced(per_time, time(machine, *ends), per_distance, distance(machine, *ends))
            for ends in ((start, stops), (stops, end))
        )
        arcs[count + number, own], arcs[own, following] = tariff.used[number] + out, back
        arcs[count + number, following] = tariff.idle[number]
        # What a machine's legs between operations depend on. Its homes and shifts do not matter here.
        kind = day.layer[machine], day.instance.travel_factors[machine], per_time, per_distance, own.tobytes()
        if kind not in types_seen:
            types_seen.add(kind)
            legs = possible_legs(reach, operations[own], time(machine, stops[:, None], stops))
            prices = priced(per_time, legs, per_distance, distance(machine, stops[:, None], stops))
            arcs[np.ix_(own, own)] = np.minimum(arcs[np.ix_(own, own)], prices)

    place = dict(zip(operations.tolist(), range(count), strict=True))
    steps = [(step.duty, 1, place[step.operation]) for step in plan.steps if step.operation in place]
    order = sorted(
        [(number, 0, count + number) for number in range(routes)] + steps, key=lambda entry: entry[:2]
    )
    Circuit(arcs, np.array([node for *_, node in order])).relax(clock, report)
