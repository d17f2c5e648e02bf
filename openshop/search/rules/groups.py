"""Groups, whose operations share few machines, and pairs of operations that need different machines."""

import numpy as np

from openshop.kernels import inlined, kernel
from openshop.problem.day import Day
from openshop.search.state.containers import NONE, IndexSet, add, clear
from openshop.search.state.plan import NEVER, PlanState
from openshop.search.state.records import Lists, Record, Table


class Groups(Record):
    applies: bool
    max_machines: Table[int]  # by group
    penalty: Table[float]  # by group, for each machine beyond; NEVER where it is a rule
    operations: Lists[int]  # by group
    seen: Lists[int]  # by group: the machines that have begun some of its work
    groups_of: Lists[int]  # by operation
    apart_from: Lists[int]  # by operation: those that need another machine
    machines: IndexSet  # scratch


def prepare(day: Day) -> Groups:
    groups = day.staffing.groups
    groups_of: list[list[int]] = [[] for _ in range(len(day))]
    apart_from: list[list[int]] = [[] for _ in range(len(day))]
    for number, group in enumerate(groups):
        for operation in group.operations:
            groups_of[operation].append(number)
    for one, other in day.staffing.apart:
        apart_from[one].append(other)
        apart_from[other].append(one)
    machines = len(day.rules.machines)
    return Groups(
        applies=bool(groups or day.staffing.apart),
        max_machines=np.array([min(group.max_machines, machines) for group in groups]),
        penalty=np.array([NEVER if group.penalty is None else group.penalty for group in groups]),
        operations=Lists(int, (group.operations for group in groups)),
        seen=Lists(int, (sorted(group.seen) for group in groups)),
        groups_of=Lists(int, groups_of),
        apart_from=Lists(int, apart_from),
        machines=IndexSet.below(machines),
    )


@inlined
def _machine_of(plan: PlanState, node: int) -> int:
    route = plan.nodes[node].route
    return NONE if route == NONE else plan.duties[route].machine


@kernel
def _machines_besides(groups: Groups, plan: PlanState, group: int, machine: int) -> int:
    """How many machines the group has; 0 if this machine is one of them."""
    clear(groups.machines)
    for seen in groups.seen[group]:
        if seen == machine:
            return 0
        add(groups.machines, seen)
    for node in groups.operations[group]:
        other = _machine_of(plan, node)
        if other != NONE:
            if other == machine:
                return 0
            add(groups.machines, other)
    return groups.machines.size


@kernel
def assignment_price(groups: Groups, plan: PlanState, node: int, route: int) -> float:
    machine, price = plan.duties[route].machine, 0.0
    for other in groups.apart_from[node]:
        if _machine_of(plan, other) == machine:
            return NEVER
    for group in groups.groups_of[node]:
        if _machines_besides(groups, plan, group, machine) >= groups.max_machines[group]:
            price += groups.penalty[group]
    return price


@kernel
def total_price(groups: Groups, plan: PlanState) -> float:
    total = 0.0
    for group in range(len(groups.penalty)):
        surplus = _machines_besides(groups, plan, group, NONE) - groups.max_machines[group]
        total += groups.penalty[group] * max(0, surplus)
    return total
