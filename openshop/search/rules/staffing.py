"""Which machine may do an operation, how long it takes there, and the price of that choice.

The price holds the machine's rate for work, an unmet preference, and a change from the previous plan.
"""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.state.containers import NONE
from openshop.search.state.plan import NEVER, PlanState
from openshop.search.state.records import Matrix, Record, Table


class Staffing(Record):
    priced: bool
    durations: Matrix[float]  # by operation and machine; infinite where it may not
    prices: Matrix[float]
    shortest: Table[float]  # by operation
    longest: Table[float]


def prepare(day: Day) -> Staffing:
    return Staffing(
        priced=np.any(day.prices.assignment),
        durations=day.staffing.durations,
        prices=day.prices.assignment,
        shortest=day.duration,
        longest=day.staffing.greatest_duration,
    )


@inlined
def duration_on(staffing: Staffing, plan: PlanState, node: int, route: int) -> float:
    return staffing.durations[node][plan.duties[route].machine]


@inlined
def may_take(staffing: Staffing, plan: PlanState, node: int, route: int) -> bool:
    return duration_on(staffing, plan, node, route) < NEVER


@inlined
def assignment_price(staffing: Staffing, plan: PlanState, node: int, route: int) -> float:
    return staffing.prices[node][plan.duties[route].machine]


@kernel
def total_price(staffing: Staffing, plan: PlanState) -> float:
    total = 0.0
    for node in range(plan.operations):
        if plan.nodes[node].route != NONE:
            total += assignment_price(staffing, plan, node, plan.nodes[node].route)
    return total
