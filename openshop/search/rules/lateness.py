"""Lateness: the time by which an operation starts after its job's `due`."""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.parameters import LOOK_AHEAD
from openshop.search.state.plan import NEVER, Place, PlanState, Totals
from openshop.search.state.records import Record, Table


class Lateness(Record):
    applies: bool
    weight: float  # of the sum
    max_weight: float  # of the greatest
    sunk_max: float  # the greatest among the steps that have begun
    due: Table[float]  # by operation


def prepare(day: Day) -> Lateness:
    weights = day.weights
    return Lateness(
        applies=(day.due < np.inf).any() and bool(weights.lateness or weights.max_lateness),
        weight=weights.lateness,
        max_weight=weights.max_lateness,
        sunk_max=day.prices.sunk.max_lateness,
        due=np.minimum(day.due, NEVER),
    )


@inlined
def late_by(lateness: Lateness, node: int, start: float) -> float:
    return max(0.0, start - lateness.due[node])


@inlined
def cost(lateness: Lateness, totals: Totals) -> float:
    return lateness.weight * totals.lateness + lateness.max_weight * totals.max_lateness


@inlined
def book_start(lateness: Lateness, plan: PlanState, node: int, start: float) -> None:
    totals = plan.totals
    was, becomes = late_by(lateness, node, plan.nodes[node].start), late_by(lateness, node, start)
    totals.lateness += becomes - was
    if lateness.max_weight and becomes < was and was >= totals.max_lateness:
        totals.peak_fell = True
    totals.max_lateness = max(totals.max_lateness, becomes)


@kernel
def recount(lateness: Lateness, plan: PlanState) -> None:
    total, greatest = 0.0, lateness.sunk_max
    if lateness.applies:
        for node in range(plan.operations):
            late = late_by(lateness, node, plan.nodes[node].start)
            total, greatest = total + late, max(greatest, late)
    plan.totals.lateness, plan.totals.max_lateness = total, greatest


@inlined
def own_price(lateness: Lateness, plan: PlanState, node: int, start: float) -> float:
    """What it adds to the sum if an unrouted operation starts no earlier than this."""
    if not lateness.applies:
        return 0.0
    earliest = plan.nodes[node].start
    return lateness.weight * (
        late_by(lateness, node, max(start, earliest)) - late_by(lateness, node, earliest)
    )


@kernel
def place_price(lateness: Lateness, plan: PlanState, place: Place, enough: float) -> float:
    """The least that the place adds, going by its own route alone. Stops counting at `enough`."""
    price = own_price(lateness, plan, place.node, place.start)
    greatest = late_by(lateness, place.node, place.start)
    node, time = plan.nodes[place.after].next, place.next_ready
    for _ in range(LOOK_AHEAD):
        own = plan.nodes[node]
        if node >= plan.operations or time <= own.start or price >= enough:
            break
        late = late_by(lateness, node, time)
        price += lateness.weight * (late - late_by(lateness, node, own.start))
        greatest = max(greatest, late)
        node, time = own.next, time + own.duration + own.leg
    return price + lateness.max_weight * max(0.0, greatest - plan.totals.max_lateness)
