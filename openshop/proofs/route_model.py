"""One route in the CP-SAT model: who does what, the travel between, the shift, its limits and its price."""

from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from openshop.problem.day import Duty, Step, start_spans
from openshop.proofs.scale import whole_amounts
from openshop.proofs.variables import Variables
from openshop.proofs.ways import leg_distances

HOME = 0  # the circuit's node for the route's start and end; operations follow

_weighted_sum = cp_model.LinearExpr.weighted_sum


class RouteModel:
    """Tables of legs are by node, from row to column."""

    def __init__(self, shared: Variables, number: int, known: list[Step]) -> None:
        self.shared, self.model, self.number = shared, shared.model, number
        day, scale = shared.day, shared.scale
        self.duty: Duty = day.duties[number]
        self.operations = shared.candidates[number]
        self.arcs: list[tuple[int, int, Any]] = []  # none where the order does not matter to the legs
        self._known, machine = known, self.duty.machine
        self._rates, self._limits = day.prices.rates[machine], shared.reach.duties.table[number]
        self.opens, self.until = scale.down([self.duty.opens, day.lenient(self.duty.until)])
        self._durations = scale.down(day.staffing.durations[self.operations, machine])
        stops = day.stop[self.operations]
        tails, heads = np.append(self.duty.start, stops)[:, None], np.append(self.duty.end, stops)
        self._times, self._distances = (
            day.between(machine, tails, heads),
            leg_distances(day, machine, tails, heads),
        )
        self._prices = np.array(shared.price(shared.leg_prices(machine, tails, heads)))
        setups = np.append(0, day.setup[stops]) * (tails != heads)
        self._ways = np.add(scale.down(self._times), scale.down(setups))
        # The least from home to each operation and back, for each depot where there is a choice.
        starts, ends = (day.depots, day.depots) if day.depots.size else (tails[0], heads[:1])
        out = shared.reach.ways.time(machine, starts, stops[:, None])
        self._out = scale.down(out + setups[HOME, 1:, None])
        self._back = scale.down(shared.reach.ways.time(machine, stops[:, None], ends))
        if day.depots.size:  # then the legs are the least ways, and `_add_shift` has the depot's own
            self._ways[HOME, 1:], self._ways[1:, HOME] = np.min(self._out, axis=1), np.min(self._back, axis=1)
        self._after: list[list[Any]] = [[] for _ in self.operations]  # whether each break comes before
        self._counts_duration = bool(self._rates.per_time) or self._limits["max_duration"] < inf

        self._add_operations()
        self._add_shift()
        if self._order_matters():
            self._add_circuit()
            self._add_ways()
        if self.duty.idle_finish:
            self.model.add(shared.makespan >= scale.down(self.duty.idle_finish) * (1 - self.used))
        busy = _weighted_sum(self.does, self._durations) + self._along(self._ways)
        # Implied, but it lets the solver reason about the route as a whole.
        self.model.add(shared.makespan >= self.opens * self.used + busy)
        self.model.add(busy <= max(0, self.until - self.opens))
        if self._counts_duration:
            self.model.add(self.finish - self.departure >= busy)
        self._add_limits()

    @property
    def travel(self) -> Any:
        """What it adds to the travel of an idle duty."""
        down = self.shared.scale.down
        return (
            self._along(np.array(down(self._times)))
            + (down(self.duty.lead) - down(self.duty.idle)) * self.used
        )

    def cost(self) -> Any:
        """What it adds to the price of an idle duty."""
        shared, scale, prices = self.shared, self.shared.scale, self.shared.day.prices
        cost = (
            shared.price(prices.activation[self.number]) - shared.price(prices.idle[self.number])
        ) * self.used
        cost += _weighted_sum(self.does, shared.price(prices.assignment[self.operations, self.duty.machine]))
        cost += self._along(self._prices)
        if self._rates.per_time:
            duration = self.model.new_int_var(0, scale.horizon, "")
            self.model.add(duration >= self.finish - self.departure - scale.slack)
            if self.duty.departure is not None:
                shared.require(duration >= self.finish - scale.up(self.duty.departure), self.used)
            cost += scale.weight(self._rates.per_time) * duration
        if self._rates.per_overtime and self.duty.overtime_from < inf:
            overtime_from = scale.up(self.duty.overtime_from)
            overtime = self.model.new_int_var(0, scale.horizon - min(0, overtime_from), "")
            shared.require(overtime >= self.finish - overtime_from, self.used)
            cost += scale.weight(self._rates.per_overtime) * overtime
        return cost

    def steps(self, solver: Any) -> list[Step]:
        shared = self.shared
        own = [k for k, does in enumerate(self.does) if solver.boolean_value(does)]
        own.sort(key=lambda k: (solver.value(shared.start[self.operations[k]]), self._durations[k]))
        if following := {tail: head for tail, head, used in self.arcs if solver.value(used)}:
            own = [following[HOME] - 1]
            while following[own[-1] + 1] != HOME:
                own.append(following[own[-1] + 1] - 1)
        starts = [solver.value(shared.start[self.operations[k]]) / shared.scale.per_time for k in own]
        return [
            Step(self.operations[k], self.number, sum(map(solver.value, self._after[k])), start)
            for k, start in zip(own, starts, strict=True)
        ]

    def _order_matters(self) -> bool:
        day, own = self.shared.day, self.operations
        swaps_goods = day.goods.shipments or (day.goods.delivery[own].any() and day.goods.pickup[own].any())
        # At one stop, the circuit adds nothing unless a way round is shorter than the leg there or back.
        has_detour = self._ways[HOME, 1] > min(self._out[0]) or self._ways[1, HOME] > min(self._back[0])
        return bool(self.duty.breaks or swaps_goods or has_detour or len(set(day.stop[own])) > 1)

    def _along(self, table: np.ndarray) -> Any:
        """The sum over the legs that it drives."""
        if not self.arcs:
            return int(table[HOME, 1] + table[1, HOME]) * self.used
        return _weighted_sum([used for *_, used in self.arcs], [int(table[arc[:2]]) for arc in self.arcs])

    def _add_operations(self) -> None:
        shared, model, day = self.shared, self.model, self.shared.day
        known = {step.operation for step in self._known}
        self.does = [shared.assignment(k, self.number, k in known) for k in self.operations]
        self.used = True if any(does is True for does in self.does) else shared.flag(bool(known))
        if self.used is not True:
            model.add_max_equality(self.used, self.does)
        model.add_no_overlap(map(shared.interval, self.operations, self._durations, self.does))
        for operation, duration, does in zip(self.operations, self._durations, self.does, strict=True):
            if not isinstance(shared.duration[operation], int):
                shared.require(shared.duration[operation] == duration, does)
            own = day.staffing.durations[operation, self.duty.machine]
            if own > day.duration[operation]:  # it must start earlier to end in time
                shared.hold_to(operation, start_spans(day.windows[operation], own), does)

    def _add_shift(self) -> None:
        """`departure` and `finish` are variables only where something depends on them."""
        shared, horizon = self.shared, self.shared.scale.horizon
        self.departure: Any = self.opens
        self.finish: Any = None
        if self._counts_duration or self.duty.breaks or self._rates.per_overtime:
            self.finish = self.model.new_int_var(0, horizon, "")
            shared.require(self.finish <= self.until, self.used)
            shared.require(shared.makespan >= self.finish, self.used)
        if self._counts_duration:
            self.departure = self.model.new_int_var(0, horizon, "")
            leaves = (
                self.departure >= self.opens if self.duty.departure is None else self.departure == self.opens
            )
            shared.require(leaves, self.used)
        for k, (operation, does) in enumerate(zip(self.operations, self.does, strict=True)):
            shared.require(shared.start[operation] >= self.departure + shared.by_depot(self._out[k]), does)
            self._require_home(shared.end[operation] + shared.by_depot(self._back[k]), does)

    def _require_home(self, home: Any, condition: Any) -> None:
        shared = self.shared
        if self.finish is not None:
            shared.require(self.finish >= home, condition)
            return
        shared.require(shared.makespan >= home, condition)
        if self.until <= shared.scale.horizon:
            shared.require(home <= self.until, condition)

    def _add_circuit(self) -> None:
        shared, nodes = self.shared, range(len(self.operations) + 1)
        path = [HOME, *(self.operations.index(step.operation) + 1 for step in self._known), HOME]
        known, linked = set(pairwise(path)), self._times + self._distances < inf
        for tail in nodes:
            for head in nodes:
                ends = self.operations[tail - 1], self.operations[head - 1]
                in_time = HOME in (tail, head) or shared.may_follow(*ends, self._ways[tail, head])
                if head != tail and linked[tail, head] and in_time:
                    self.arcs.append((tail, head, shared.flag((tail, head) in known)))
        # A node that is certain still needs an arc, or the circuit would not know of it.
        loops = [
            (node, node, False if flag is True else ~flag)
            for node, flag in enumerate([self.used, *self.does])
        ]
        self.model.add_circuit(self.arcs + loops)

    def _add_ways(self) -> None:
        """Each leg takes its time, its setup, and the breaks that lie on it."""
        shared, (taken, at_home) = self.shared, self._add_breaks()
        lengths = shared.scale.down([pause.duration for pause in self.duty.breaks])
        rested = [_weighted_sum(flags, lengths) for flags in (taken, *self._after)]
        at_home += [False] * (len(lengths) - len(at_home))
        for tail, head, used in self.arcs:
            if tail == HOME:
                leaves = self.departure - _weighted_sum(at_home, lengths)
            else:
                leaves = shared.end[self.operations[tail - 1]] - rested[tail]
            arrives = leaves + int(self._ways[tail, head]) + rested[head]
            if head == HOME:
                self._require_home(arrives, used)
            else:
                shared.require(shared.start[self.operations[head - 1]] >= arrives, used)
            if HOME not in (tail, head):
                for earlier, later in zip(self._after[tail - 1], self._after[head - 1], strict=True):
                    self.model.add_bool_or([~used, ~earlier, later])

    def _add_breaks(self) -> tuple[list[Any], list[Any]]:
        """Returns whether each is taken, and whether that is before the route leaves, where that can pay.

        A break lies between two operations, or before or after all, and lengthens that leg.
        """
        shared, model, day = self.shared, self.model, self.shared.day
        taken: list[Any] = []
        at_home: list[Any] = []
        free = self.opens
        for pause in self.duty.breaks:
            length, opens, start_by = shared.scale.down(
                [pause.duration, pause.opens, day.lenient(pause.start_by)]
            )
            begins, is_taken = model.new_int_var(0, shared.scale.horizon + 1, ""), model.new_bool_var("")
            for rule in (begins >= opens, begins <= start_by, begins >= free):
                shared.require(rule, is_taken)
            shared.require(self.finish <= start_by, ~is_taken, self.used)
            if taken:
                model.add_implication(is_taken, taken[-1])
            for operation, does, after in zip(self.operations, self.does, self._after, strict=True):
                after.append(model.new_bool_var(""))
                model.add_implication(after[-1], is_taken)
                shared.require(shared.start[operation] >= begins + length, after[-1], does)
                shared.require(shared.end[operation] <= begins, ~after[-1], does, is_taken)
                if taken:
                    model.add_implication(after[-1], after[-2])
            if self._counts_duration and self.duty.departure is None:
                at_home.append(model.new_bool_var(""))
                shared.require(begins + length <= self.departure, at_home[-1])
                shared.require(begins >= self.departure, ~at_home[-1], is_taken)
                for after in self._after:
                    model.add_implication(at_home[-1], after[-1])
            taken.append(is_taken)
            free = begins + length
        return taken, at_home

    def _add_limits(self) -> None:
        shared, limits = self.shared, self._limits
        if limits["steps"] < len(self.operations):
            self.model.add(sum(self.does) <= max(0, int(limits["steps"])))
        for table, limit in ((self._times, limits["travel"]), (self._distances, limits["distance"])):
            if limit < inf:
                legs, most = whole_amounts(table, limit)
                shared.require(self._along(np.array(legs)) <= most, self.used)
        longest = shared.day.rules.machines[self.duty.machine].limits.max_duration
        if longest < inf and self.duty.departure is None:
            shared.require(
                self.finish - self.departure <= shared.scale.up(shared.day.lenient(longest)), self.used
            )
        elif longest < inf:
            last = shared.scale.down(shared.day.lenient(limits["departure"] + longest))
            shared.require(self.finish <= last, self.used)
