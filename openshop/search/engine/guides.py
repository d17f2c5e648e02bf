"""What annealing minimises: the cost with a few guides, or else the tie-breaks among plans of equal cost."""

import numpy as np

from openshop.search.engine.state import Engine, Guides
from openshop.search.state.records import assign

_BESIDE_LATENESS = 0.02  # the weight of travel, where only lateness has one: short routes leave room
_SHARE_OF_COST = 0.01  # likewise where neither has one: all travel weighs this share of the cost
_MOVE_LENGTHS = 100  # in a replan, a change of machine weighs as much as a delay by so many steps


def travel_has_a_price(e: Engine) -> bool:
    return bool(e.plan.duties["per_travel"].any() or e.plan.duties["per_distance"].any())


def guide_by_cost(e: Engine, cost_per_travel: float) -> None:
    """`cost_per_travel` is the ratio of the two in some plan."""
    parameters, per_route = e.parameters, e.makespan_weight / len(e.plan.routes)
    travel = per_route * parameters.travel_guide
    if not (travel or travel_has_a_price(e)):
        lateness = max(e.rules.lateness.weight, e.rules.lateness.max_weight) * e.rules.lateness.applies
        travel = _BESIDE_LATENESS * lateness or _SHARE_OF_COST * cost_per_travel or 1e-9
    guides = Guides(
        cost=1,
        travel=travel,
        busy=per_route * parameters.busy_guide,
        overrun=e.makespan_weight * parameters.overrun_guide,
        delay=parameters.delay_weight * max(travel, e.plan.duties["per_travel"].max()),
    )
    assign(e.guides, guides)


def guide_by_ties(e: Engine) -> None:
    """The weights are small beside the cost's, which insertion must still put first."""
    prices = (
        e.makespan_weight,
        e.plan.duties["per_travel"].max(),
        e.rules.lateness.weight * e.rules.lateness.applies,
    )
    unit = 1e-3 * (min(filter(None, prices), default=0) or 1e-3)
    guides = Guides(travel=unit, finishes=1e-3 * unit, delay=1e-3 * unit)
    if e.rules.stability.applies:
        step = float(np.mean(np.asarray(e.rules.staffing.shortest))) + e.neighbourhood.typical_leg
        guides = Guides(
            moved=unit * _MOVE_LENGTHS * (step or 1), deviation=unit, travel=1e-3 * unit, delay=unit
        )
    assign(e.guides, guides)
