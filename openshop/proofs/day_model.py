"""Small days by CP-SAT, started from a known plan. Each rule is one method."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from openshop.model.clock import Clock
from openshop.problem.day import Plan
from openshop.proofs.declarations import declare
from openshop.proofs.goods_model import add_goods
from openshop.proofs.known import Known
from openshop.proofs.reach import Reach
from openshop.proofs.route_model import RouteModel
from openshop.proofs.variables import Variables

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs depot_choice"
)

# A rank of priority, to leave out the fewest of its jobs; or the cost; or the travel.
# Each keeps what the known plan has of the aims before it.
Aim = int | Literal["cost", "travel"]

_ONE_WORKER_OPERATIONS = 24  # presolve and a portfolio take longer than solving these


class Answer(NamedTuple):
    bound: float  # on the aim
    plan: Plan | None  # the best found. Times that have no decimal grid are rounded down


class DayModel:
    def __init__(self, reach: Reach, known: Known, aim: Aim, bound: float = 0) -> None:
        """`bound` is one on the cost that is known already. The known cost may be infinite."""
        self.day, self.aim, self._solver = reach.day, aim, cp_model.CpSolver()
        self.shared = shared = Variables(
            reach, known._replace(cost=math.inf) if isinstance(aim, int) else known
        )
        self.model, self.scale = shared.model, shared.scale
        self.routes = [
            RouteModel(shared, number, [step for step in known.plan.steps if step.duty == number])
            for number, operations in enumerate(shared.candidates)
            if operations
        ]
        self._add_whole_jobs()
        self._add_exclusive()
        self._add_windows()
        self._add_links()
        self._add_different_machines()
        self._add_shipments()
        self._group_penalties = self._add_groups()
        for route in self.routes:
            add_goods(route)
        self._add_aim(known, bound)

    def solve(self, clock: Clock) -> Answer:
        solver, parameters = self._solver, self._solver.parameters
        parameters.max_time_in_seconds = clock.left
        tiny = len(self.day) <= _ONE_WORKER_OPERATIONS
        parameters.num_workers, parameters.cp_model_presolve = (1, False) if tiny else (4, True)
        parameters.catch_sigint_signal = False
        parameters.cp_model_probing_level = 0
        # CP-SAT 9.15 sums coefficients in 32 bits in this step, and then proves false optima.
        parameters.presolve_inclusion_work_limit = 0
        # It also proves false optima with this, where flags have large coefficients in conditional rules.
        parameters.auto_detect_greater_than_at_least_one_of = False
        # The known plan is a solution, so nothing else, "infeasible" included, proves anything.
        if solver.solve(self.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(0.0, None)
        steps = [step for route in self.routes for step in route.steps(solver)]
        chosen = [
            depot
            for depot, flag in zip(self.day.depots.tolist(), self.shared.at_depot, strict=True)
            if solver.value(flag)
        ]
        bound = solver.best_objective_bound
        return Answer(self.scale.cost(bound) if self.aim == "cost" else bound, Plan(steps, *chosen))

    def stop(self) -> None:
        """From another thread: makes a running `solve` return what it has."""
        self._solver.stop_search()

    def _add_whole_jobs(self) -> None:
        for operation, by_duty in enumerate(self.shared.assigned):
            if len(flags := list(by_duty.values())) != 1:
                has = self.shared.has(operation)
                self.model.add_exactly_one(flags if has is True else [*flags, ~has])

    def _add_exclusive(self) -> None:
        """An operation of length 0 may not fall inside another either."""
        shared = self.shared
        for job in np.flatnonzero(self.day.disjunctive).tolist():
            self.model.add_no_overlap(
                shared.interval(k, shared.duration[k], shared.planned[job])
                for k in self.day.operations_of(job)
            )

    def _add_windows(self) -> None:
        """Pins on a start are among the spans; those on a machine, among the routes' candidates."""
        for operation, spans in enumerate(self.day.spans):
            self.shared.hold_to(operation, spans, self.shared.has(operation))

    def _add_links(self) -> None:
        """Orders too."""
        shared, scale = self.shared, self.scale
        for first, then, least, most, after_end in self.day.lags:
            has = shared.has(then)
            apart = shared.start[then] - (shared.end if after_end else shared.start)[first]
            if shared.has(first) is not True and shared.has(first) is not has:
                self.model.add_implication(has, shared.has(first))
            shared.require(apart >= scale.down(least), has)
            if most < math.inf:
                shared.require(apart <= scale.up(most) + scale.slack * after_end, has)

    def _add_different_machines(self) -> None:
        for pair in self.day.staffing.apart:
            first, then = map(self.shared.by_machine, pair)
            for machine in first.keys() & then.keys():
                self.model.add(sum(first[machine]) + sum(then[machine]) <= 1)

    def _add_shipments(self) -> None:
        """Both ends are on one route, or on none."""
        for source, target, _ in self.day.goods.shipments:
            first, then = self.shared.assigned[source], self.shared.assigned[target]
            for duty in first.keys() | then.keys():
                self.model.add(first.get(duty, 0) == then.get(duty, 0))

    def _add_groups(self) -> Any:
        """Returns their penalties."""
        shared, penalties = self.shared, 0
        for operations, seen, max_machines, penalty in self.day.staffing.groups:
            joins: dict[int, Any] = {}
            for operation in operations:
                for machine, flags in shared.by_machine(operation).items():
                    if machine not in seen:
                        if machine not in joins:
                            joins[machine] = self.model.new_bool_var("")
                        self.model.add(joins[machine] >= sum(flags))
            surplus = self.model.new_int_var(0, 0 if penalty is None else len(seen) + len(joins), "")
            self.model.add(len(seen) + sum(joins.values()) <= max_machines + surplus)
            penalties += shared.price(penalty or 0) * surplus
        return penalties

    def _lateness(self) -> Any:
        """Weighted: its sum, and the greatest."""
        shared, scale, weights, late = self.shared, self.scale, self.day.weights, []
        if not (weights.lateness or weights.max_lateness):
            return 0
        for operation in np.flatnonzero(self.day.due < math.inf).tolist():
            due = scale.up(self.day.due[operation])
            late.append(self.model.new_int_var(0, max(0, scale.horizon - due), ""))
            shared.require(late[-1] >= shared.start[operation] - due, shared.has(operation))
        past = scale.down(self.day.prices.sunk.max_lateness)
        most = scale.horizon - scale.up(self.day.due.min(initial=0))
        worst = self.model.new_int_var(past, max(past, most), "")
        for one in late:
            self.model.add(worst >= one)
        return scale.weight(weights.lateness) * sum(late) + scale.weight(weights.max_lateness) * worst

    def _imbalance(self) -> Any:
        """Weighted. Fair shares have no grid, so this counts in steps of cost."""
        day, scale, weight, total = self.day, self.scale, self.day.weights.imbalance, 0
        for machine, spare in enumerate(day.prices.spare_work.tolist()) if weight else ():
            flags, prices = [], []
            for route in self.routes:
                if route.duty.machine == machine:
                    flags += route.does
                    prices += scale.price(weight * day.staffing.durations[route.operations, machine])
            lacking = scale.price(-weight * spare)
            beyond = self.model.new_int_var(0, max(0, sum(prices) + lacking), "")
            self.model.add(beyond >= cp_model.LinearExpr.weighted_sum(flags, prices) + lacking)
            total += beyond
        return total

    def _cost(self) -> Any:
        shared, day = self.shared, self.day
        penalties = shared.price(np.where(day.penalty < math.inf, day.penalty, 0))
        return (
            shared.price(day.prices.sunk.cost)
            + sum(shared.price(day.prices.idle))
            + sum(route.cost() for route in self.routes)
            + sum(penalty * (1 - planned) for penalty, planned in zip(penalties, shared.planned, strict=True))
            + self.scale.weight(day.weights.makespan) * shared.makespan
            + self._lateness()
            + self._group_penalties
            + self._imbalance()
        )

    def _add_aim(self, known: Known, bound: float) -> None:
        for rank, most in enumerate(known.missing):
            missing = sum(1 - self.shared.planned[job] for job in np.flatnonzero(self.day.rank == rank))
            self.model.add(missing <= most)
            if rank == self.aim:
                self.model.minimize(missing)
                return
        cost, highest = self._cost(), self.scale.units(known.cost)
        self.model.add(cost <= highest)
        if self.aim == "travel":
            self.model.minimize(sum(route.travel for route in self.routes))
            return
        # The larger of the two: rounding can take a plan's cost below a true bound.
        least = self.model.new_int_var(min(self.scale.units(bound * (1 - 1e-12)), highest), highest, "")
        self.model.add(least >= cost)
        self.model.minimize(least)
