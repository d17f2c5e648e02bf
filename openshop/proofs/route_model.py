"""One route in the CP-SAT model: who does what, the travel between, the shift and its breaks."""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from openshop.problem.day import Duty, Step
from openshop.proofs.variables import Variables

_HOME = 0  # the circuit's node for the route's start and end; operations follow


class RouteModel:
    def __init__(self, shared: Variables, number: int, known: list[Step]) -> None:
        self.shared, self.model, self.number = shared, shared.model, number
        day, scale = shared.day, shared.scale
        self.duty: Duty = day.duties[number]
        self.operations = shared.candidates[number]
        self._known = known
        self.opens, self.until = scale.down([self.duty.opens, day.lenient(self.duty.until)])
        stops, machine = day.stop[self.operations], self.duty.machine
        starts, ends = (day.depots, day.depots) if day.depots.size else ([self.duty.start], [self.duty.end])
        self._among = scale.down(day.between(machine, stops[:, None], stops))
        self._out = scale.down(day.between(machine, np.array(starts), stops[:, None]))
        self._back = scale.down(day.between(machine, stops[:, None], np.array(ends)))
        self._arcs: list[tuple[int, int, Any]] = []
        self._after: list[list[Any]] = [[] for _ in self.operations]  # whether each break comes before

        self._add_skills()
        self._add_shift()
        if self.duty.breaks or np.any(self._among):
            self._add_circuit()
        else:
            self.travel = (min(self._out[0]) + min(self._back[0])) * self.used
        work = [shared.duration[operation] for operation in self.operations]
        load = cp_model.LinearExpr.weighted_sum(self.does, work) + self.travel
        # Implied, but it lets the solver reason about the route as a whole.
        self.model.add(shared.makespan >= self.opens * self.used + load)
        self.model.add(load <= max(0, self.until - self.opens))
        if self.duty.breaks:
            self._add_breaks()
        self.travel += (scale.down(self.duty.lead) - scale.down(self.duty.idle)) * self.used

    def _add_skills(self) -> None:
        shared, model = self.shared, self.model
        known = {step.operation for step in self._known}
        self.does = [shared.assignment(operation, operation in known) for operation in self.operations]
        self.used = True if any(does is True for does in self.does) else shared.flag(bool(known))
        if self.used is not True:
            model.add_max_equality(self.used, self.does)
        model.add_no_overlap(map(shared.interval, self.operations, self.does))

    def _add_shift(self) -> None:
        shared = self.shared
        for k, (operation, does) in enumerate(zip(self.operations, self.does, strict=True)):
            home = shared.end[operation] + shared.by_depot(self._back[k])
            shared.require(shared.start[operation] >= self.opens + shared.by_depot(self._out[k]), does)
            shared.require(shared.makespan >= home, does)
            if self.until <= shared.scale.horizon:
                shared.require(home <= self.until, does)

    def _add_circuit(self) -> None:
        shared, nodes = self.shared, range(1, len(self.operations) + 1)
        path = [_HOME, *(self.operations.index(step.operation) + 1 for step in self._known), _HOME]
        known, lengths = set(pairwise(path)), []

        def arc(tail: int, head: int, length: int) -> Any:
            self._arcs.append((tail, head, shared.flag((tail, head) in known)))
            lengths.append(length)
            return self._arcs[-1][2]

        for tail, first in zip(nodes, self.operations, strict=True):
            arc(_HOME, tail, min(self._out[tail - 1]))
            arc(tail, _HOME, min(self._back[tail - 1]))
            for head, then in zip(nodes, self.operations, strict=True):
                leg = self._among[tail - 1][head - 1]
                if head != tail and shared.may_follow(first, then, leg):
                    shared.require(shared.start[then] >= shared.end[first] + leg, arc(tail, head, leg))
        loops = [(node, node, ~flag) for node, flag in enumerate([self.used, *self.does]) if flag is not True]
        self.model.add_circuit(self._arcs + loops)
        self.travel = cp_model.LinearExpr.weighted_sum([flag for *_, flag in self._arcs], lengths)

    def _add_breaks(self) -> None:
        """A break lies between two operations, or before or after all, and lengthens that leg."""
        shared, model, day = self.shared, self.model, self.shared.day
        finish = model.new_int_var(0, shared.scale.horizon, "")
        model.add(finish <= max(0, self.until))
        model.add(shared.makespan >= finish)
        lengths = shared.scale.down([pause.duration for pause in self.duty.breaks])
        taken: list[Any] = []
        free = self.opens
        for pause, length in zip(self.duty.breaks, lengths, strict=True):
            opens, start_by = shared.scale.down([pause.opens, day.lenient(pause.start_by)])
            begins, is_taken = model.new_int_var(0, shared.scale.horizon + 1, ""), model.new_bool_var("")
            for rule in (begins >= opens, begins <= start_by, begins >= free):
                shared.require(rule, is_taken)
            shared.require(finish <= start_by, ~is_taken)
            if taken:
                model.add_implication(is_taken, taken[-1])
            for operation, does, after in zip(self.operations, self.does, self._after, strict=True):
                after.append(model.new_bool_var(""))
                model.add_implication(after[-1], is_taken)
                shared.require(shared.start[operation] >= begins + length, after[-1], does)
                shared.require(shared.end[operation] <= begins, ~after[-1], does, is_taken)
                if taken:
                    model.add_implication(after[-1], after[-2])
            taken.append(is_taken)
            free = begins + length

        rested = [cp_model.LinearExpr.weighted_sum(flags, lengths) for flags in (taken, *self._after)]
        for tail, head, used in self._arcs:
            if tail == _HOME:
                ready = self.opens + self._out[head - 1][0] + rested[head]
            else:
                leg = self._back[tail - 1][0] if head == _HOME else self._among[tail - 1][head - 1]
                ready = shared.end[self.operations[tail - 1]] + leg + rested[head] - rested[tail]
            shared.require(
                (finish if head == _HOME else shared.start[self.operations[head - 1]]) >= ready, used
            )
            if _HOME not in (tail, head):
                for earlier, later in zip(self._after[tail - 1], self._after[head - 1], strict=True):
                    model.add_bool_or([~used, ~earlier, later])

    def steps(self, solver: Any) -> list[Step]:
        shared = self.shared
        own = [k for k, does in enumerate(self.does) if solver.boolean_value(does)]
        own.sort(
            key=lambda k: (
                solver.value(shared.start[self.operations[k]]),
                shared.duration[self.operations[k]],
            )
        )
        if following := {tail: head for tail, head, used in self._arcs if solver.value(used)}:
            own = [following[_HOME] - 1]
            while following[own[-1] + 1] != _HOME:
                own.append(following[own[-1] + 1] - 1)
        starts = [solver.value(shared.start[self.operations[k]]) / shared.scale.per_time for k in own]
        return [
            Step(self.operations[k], self.number, sum(map(solver.value, self._after[k])), start)
            for k, start in zip(own, starts, strict=True)
        ]
