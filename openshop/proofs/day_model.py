"""Small days by CP-SAT, started from a known plan. Each rule is one method."""

import math
from typing import Any, Literal

import numpy as np
from ortools.sat.python import cp_model

from openshop.model.clock import Clock
from openshop.problem.day import Plan
from openshop.problem.prices import NEW
from openshop.proofs.known import Known
from openshop.proofs.reach import Reach
from openshop.proofs.route_model import RouteModel
from openshop.proofs.variables import Variables

Aim = Literal["missing", "cost", "travel"]  # each keeps what the known plan has of those before it

_ONE_WORKER_OPERATIONS = 24  # presolve and a portfolio take longer than solving these


class DayModel:
    def __init__(self, reach: Reach, known: Known, aim: Aim, bound: float = 0) -> None:
        """`bound` is one on the cost that is known already."""
        self.day, self.aim, self._solver = reach.day, aim, cp_model.CpSolver()
        self.shared = shared = Variables(reach, known, any_cost=aim == "missing")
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
        self._add_aim(known, bound)

    def solve(self, clock: Clock) -> tuple[float, Plan | None]:
        """A bound on the aim, and the best plan found, whose starts are only roughly right."""
        solver, parameters = self._solver, self._solver.parameters
        parameters.max_time_in_seconds = clock.left
        tiny = len(self.day) <= _ONE_WORKER_OPERATIONS
        parameters.num_workers, parameters.cp_model_presolve = (1, False) if tiny else (4, True)
        parameters.catch_sigint_signal = False
        parameters.cp_model_probing_level = 0
        # CP-SAT 9.15 sums coefficients in 32 bits in this step, and then proves false optima.
        parameters.presolve_inclusion_work_limit = 0
        # The known plan is a solution, so nothing else, "infeasible" included, proves anything.
        if solver.solve(self.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return 0.0, None
        steps = [step for route in self.routes for step in route.steps(solver)]
        chosen = [
            depot
            for depot, flag in zip(self.day.depots.tolist(), self.shared.at_depot, strict=True)
            if solver.value(flag)
        ]
        bound = solver.best_objective_bound
        return self.scale.cost(bound) if self.aim == "cost" else bound, Plan(steps, *chosen)

    def stop(self) -> None:
        """From another thread: makes a running `solve` return what it has."""
        self._solver.stop_search()

    def _add_whole_jobs(self) -> None:
        for operation, flags in enumerate(self.shared.assigned):
            if len(flags) != 1:
                has = self.shared.has(operation)
                self.model.add_exactly_one(flags if has is True else [*flags, ~has])

    def _add_exclusive(self) -> None:
        """An operation of length 0 may not fall inside another either."""
        shared = self.shared
        for job in np.flatnonzero(self.day.disjunctive).tolist():
            self.model.add_no_overlap(
                shared.interval(k, shared.planned[job]) for k in self.day.operations_of(job)
            )

    def _add_windows(self) -> None:
        """Pins on a start are among the spans; those on a machine, among the routes' candidates."""
        shared = self.shared
        for operation, spans in enumerate(self.day.spans):
            if spans and spans != [(0, math.inf)]:
                allowed = cp_model.Domain.from_intervals(self.scale.down(spans))
                rule, has = (
                    self.model.add_linear_expression_in_domain(shared.start[operation], allowed),
                    shared.has(operation),
                )
                rule.only_enforce_if([] if has is True else [has])

    def _add_links(self) -> None:
        """Orders too."""
        shared, scale = self.shared, self.scale
        for first, then, least, most, _ in self.day.start_lags:
            has, apart = shared.has(then), shared.start[then] - shared.start[first]
            if shared.has(first) is not True and shared.has(first) is not has:
                self.model.add_implication(has, shared.has(first))
            shared.require(apart >= scale.down(least), has)
            if most < math.inf:
                shared.require(apart <= scale.up(most), has)

    def _lateness(self) -> list[Any]:
        shared, late = self.shared, []
        for operation in np.flatnonzero(self.day.due < math.inf).tolist():
            due = self.scale.up(self.day.due[operation])
            late.append(self.model.new_int_var(0, max(0, self.scale.horizon - due), ""))
            shared.require(late[-1] >= shared.start[operation] - due, shared.has(operation))
        return late

    def _cost(self, travel: Any) -> Any:
        shared, scale = self.shared, self.scale
        of_makespan, of_travel, of_lateness, of_worst = scale.weights
        cost = of_makespan * shared.makespan + of_travel * travel
        if of_lateness or of_worst:
            late, past = self._lateness(), scale.down(self.day.prices.sunk.max_lateness)
            most = scale.horizon - min(0, scale.up(self.day.due.min()))
            worst = self.model.new_int_var(past, max(past, most), "")
            for one in late:
                self.model.add(worst >= one)
            cost += of_lateness * sum(late) + of_worst * worst
        penalties = (price * (1 - flag) for price, flag in zip(scale.penalties, shared.planned, strict=True))
        return cost + sum(penalties) + scale.sunk + scale.change * self._changes()

    def _changes(self) -> Any:
        earlier = self.day.prices.earlier_machine
        return sum(
            does
            for route in self.routes
            for operation, does in zip(route.operations, route.does, strict=True)
            if earlier[operation] not in (NEW, route.duty.machine)
        )

    def _add_aim(self, known: Known, bound: float) -> None:
        required = np.flatnonzero(self.day.penalty == math.inf)
        missing = sum(1 - self.shared.planned[job] for job in required)
        self.model.add(missing <= sum(known.missing))
        if self.aim == "missing":
            self.model.minimize(missing)
            return
        idle = sum(self.scale.down(duty.idle) for duty in self.day.duties)
        travel = idle + sum(route.travel for route in self.routes)
        cost = self._cost(travel)
        self.model.add(cost <= self.scale.units(known.cost))
        if self.aim == "travel":
            self.model.minimize(travel)
            return
        # The larger of the two: rounding can take a plan's cost below a true bound.
        least = self.model.new_int_var(
            self.scale.units(bound * (1 - 1e-12)), self.scale.units(known.cost), ""
        )
        self.model.add(least >= cost)
        self.model.minimize(least)
