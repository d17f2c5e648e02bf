"""Imbalance: the work of each machine beyond its fair share, over all of its shifts."""

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.state.plan import PlanState
from openshop.search.state.records import Lists, Record, Table


class Balance(Record):
    weight: float
    share: Table[float]  # by machine, less the work that it has begun
    routes: Lists[int]  # by machine


def prepare(day: Day) -> Balance:
    routes: list[list[int]] = [[] for _ in day.rules.machines]
    for route, duty in enumerate(day.duties):
        routes[duty.machine].append(route)
    return Balance(weight=day.weights.imbalance, share=day.prices.spare_work, routes=Lists(int, routes))


@inlined
def _surplus(balance: Balance, plan: PlanState, machine: int) -> float:
    """Negative while the machine has less than its share."""
    surplus = -balance.share[machine]
    for route in balance.routes[machine]:
        surplus += plan.routes[route].work
    return surplus


@inlined
def assignment_price(balance: Balance, plan: PlanState, route: int, duration: float) -> float:
    surplus = _surplus(balance, plan, plan.duties[route].machine)
    return balance.weight * (max(0.0, surplus + duration) - max(0.0, surplus))


@kernel
def total_price(balance: Balance, plan: PlanState) -> float:
    total = 0.0
    for machine in range(len(balance.share)):
        total += max(0.0, _surplus(balance, plan, machine))
    return balance.weight * total
