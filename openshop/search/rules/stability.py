"""How near a replan is to the previous plan. It breaks ties: first by machines, then by times."""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.problem.prices import NEW
from openshop.search.parameters import EARLINESS
from openshop.search.state.containers import NONE
from openshop.search.state.plan import PlanState
from openshop.search.state.records import Record, Table


class Stability(Record):
    applies: bool
    earlier_machine: Table[int]  # by operation; NEW where the previous plan did not have it
    earlier_start: Table[float]  # negative where it is not known


def prepare(day: Day) -> Stability:
    starts = np.full(len(day), -1.0)
    for step in day.rules.previous or ():
        if step.start is not None and step.operation not in day.past.facts:
            starts[day.number(step.operation)] = step.start
    machines = day.prices.earlier_machine
    return Stability(applies=(machines != NEW).any(), earlier_machine=machines, earlier_start=starts)


@inlined
def moves(stability: Stability, plan: PlanState, node: int, route: int) -> bool:
    return stability.earlier_machine[node] not in (NEW, plan.duties[route].machine)


@inlined
def deviation(stability: Stability, node: int, start: float) -> float:
    earlier = stability.earlier_start[node]
    if earlier < 0 or start < 0:
        return 0.0
    return max(start - earlier, EARLINESS * (earlier - start))


@inlined
def book_start(stability: Stability, plan: PlanState, node: int, start: float) -> None:
    plan.totals.deviation += deviation(stability, node, start) - deviation(
        stability, node, plan.nodes[node].start
    )


@inlined
def book_presence(stability: Stability, plan: PlanState, node: int, sign: int) -> None:
    """To leave out what the previous plan had counts as a move too."""
    if stability.earlier_machine[node] != NEW:
        plan.totals.moved -= sign


@kernel
def recount(stability: Stability, plan: PlanState) -> None:
    moved, total = 0, 0.0
    for node in range(plan.operations):
        own = plan.nodes[node]
        if own.route != NONE:
            moved += moves(stability, plan, node, own.route)
        elif not own.planned:
            moved += stability.earlier_machine[node] != NEW
        total += deviation(stability, node, own.start)
    plan.totals.moved, plan.totals.deviation = moved, total
