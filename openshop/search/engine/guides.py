"""What annealing minimises: the cost with a few guides, or else the tie-breaks among plans of equal cost."""

import numpy as np

from openshop.search.engine.state import Engine, Guides
from openshop.search.parameters import (
    BESIDE_LATENESS,
    DETOUR_LEGS,
    MOVE_LENGTHS,
    PACKING_CHANCE,
    PENALTY_BOOST,
    ROOM_COST,
    ROOM_DELAY,
    ROOM_GUIDE,
    SHARE_OF_COST,
)
from openshop.search.rules import hooks
from openshop.search.state.plan import NEVER
from openshop.search.state.records import assign

_TIE_BREAK = 1e-3  # the weight of a tie-break beside that of what comes before it


def travel_has_a_price(e: Engine) -> bool:
    return bool(e.plan.duties["per_travel"].any() or e.plan.duties["per_distance"].any())


def guide_by_cost(e: Engine, cost: float) -> None:
    """`cost` is that of the best plan."""
    per_route, totals = e.makespan_weight / len(e.plan.routes), e.incumbent.totals
    travel = per_route * e.parameters.travel_guide
    if not (travel or travel_has_a_price(e)):
        lateness = max(e.rules.lateness.weight, e.rules.lateness.max_weight) * e.rules.lateness.applies
        travel = BESIDE_LATENESS * lateness or SHARE_OF_COST * cost / (totals.travel or np.inf) or 1e-9
    delay = _TIE_BREAK**2 * max(travel, e.plan.duties["per_travel"].max())
    assign(e.guides, Guides(cost=1, travel=travel, busy=per_route * e.parameters.busy_guide, delay=delay))


def guide_by_ties(e: Engine) -> None:
    """The weights are small beside the cost's, which insertion must still put first."""
    lateness = e.rules.lateness.weight * e.rules.lateness.applies
    prices = (e.makespan_weight, e.plan.duties["per_travel"].max(), lateness)
    unit = _TIE_BREAK * min(filter(None, prices), default=_TIE_BREAK)
    guides = Guides(travel=unit, finishes=_TIE_BREAK * unit, delay=_TIE_BREAK * unit)
    if e.rules.stability.applies:
        step = e.neighbourhood.typical_step
        guides = Guides(
            moved=unit * MOVE_LENGTHS * step, deviation=unit, travel=_TIE_BREAK * unit, delay=unit
        )
    assign(e.guides, guides)


def guide_by_room(e: Engine) -> None:
    """While a few jobs are missing, little counts but to waste no time."""
    rate = (
        max(
            e.makespan_weight,
            e.plan.duties["per_travel"].max(),
            e.rules.lateness.weight * e.rules.lateness.applies,
        )
        or 1
    )
    assign(e.guides, Guides(cost=ROOM_COST, travel=rate, delay=ROOM_DELAY * rate))


def allow_excess(e: Engine, cost: float) -> None:
    """Not while jobs are missing, since they would go in and the excess never out."""
    if not e.incumbent.totals.missing and hooks.can_be_relaxed(e.rules):
        e.guides.excess = e.guides.first_excess = cost / e.plan.operations


def allow_overruns(e: Engine) -> None:
    """After `guide_by_room`. The missing jobs go in, and the minutes by which shifts overrun show the way."""
    step, operations = e.neighbourhood.typical_step, e.incumbent.nodes[: e.plan.operations]
    e.guides.excess = e.guides.first_excess = e.guides.travel * step
    e.guides.overrun = operations["duration"][~operations["planned"]].max(initial=0) + step


def guide_a_full_day(e: Engine, cost: float) -> None:
    """Jobs are left out either for want of room, or for their price. Each has a guide that fades.

    In the first case, time that is saved lets more of them in. In the second, far jobs pay only together, and
    it is easier to start with all of them and let some go than to add them one by one.
    """
    if (e.plan.duties["until"] < NEVER / 4).all():
        e.guides.first_occupied = ROOM_GUIDE * _worth_of_time(e, cost)
        e.guides.packing = PACKING_CHANCE if e.guides.first_occupied else 0
    if e.declined.size and not e.guides.first_occupied:
        e.guides.first_penalties = e.guides.penalties = PENALTY_BOOST


def _worth_of_time(e: Engine, cost: float) -> float:
    """What the jobs that are left out would earn in a unit of time, beyond the price of driving to them.

    A required job has no penalty to go by. Time is then worth what the plan costs for each unit that it uses.
    """
    if e.missing.size:
        return cost / (e.incumbent.totals.occupied or np.inf)
    if not e.declined.size:
        return 0.0
    declined, leg = np.asarray(e.declined.items[: e.declined.size]), e.neighbourhood.typical_leg
    operations = e.requests.operations
    lengths = np.add.reduceat(e.rules.staffing.shortest[operations.items] + leg, operations.offsets[:-1])[
        declined
    ]
    detour = e.plan.duties["per_travel"].min() * DETOUR_LEGS * leg
    earnings = (
        e.requests.rows["penalty"][declined] - detour - e.rules.wages.contracts["per_time"].min() * lengths
    )
    return float(np.median(np.maximum(0, earnings) / np.maximum(lengths, 1e-9)))
