"""Any instance as one kind of problem: operations, the gaps between them, and routes to put them on."""

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.instance import Instance
from openshop.model.numeric import Bools, Floats, Ints, is_integral
from openshop.model.rules import Break, JobRules, MachineRules, Operation, Rules
from openshop.network.travel import Travel
from openshop.problem.past import Past, Span

NEW = -2

# Relative. Where times are not whole, a sum may pass a deadline by its rounding alone.
ROUNDING = 1e-12


class Gap(NamedTuple):
    """Operation `then` starts between `least` and `most` after the start of operation `first`."""

    first: int
    then: int
    least: float
    most: float


class Duty(NamedTuple):
    """One shift of one machine, which becomes a route. `start` and `end` are stops."""

    machine: int
    shift: int
    start: int
    end: int
    opens: float
    until: float
    breaks: tuple[Break, ...]
    lead: float = 0  # travel that counts only where it gets work
    idle: float = 0  # travel that counts only where it gets none


class Step(NamedTuple):
    operation: int
    duty: int
    breaks: int  # how many of the duty's breaks come before it
    start: float


class Plan(NamedTuple):
    """The steps go route by route."""

    steps: list[Step]
    depot: int = -1  # a stop, where there is a choice


class Sunk(NamedTuple):
    """What the past has settled, whatever is planned."""

    cost: float
    makespan: float  # at least
    max_lateness: float


class Day:
    """What is left to plan. Operations are numbered job by job.
    Stops number the locations at which a machine may halt."""

    def __init__(self, instance: Instance, travel: list[Travel], depots: Ints | None = None) -> None:
        """An instance without rules comes with the `depots` to choose from."""
        self.instance, self.travel = instance, travel
        given = instance.rules or _open_shop_rules(instance, -1 if depots is None else depots[0])
        self.past = Past(instance, given, travel)
        self.rules = rules = self.past.rules
        self.weights = rules.weights
        self.job, self.skill = np.nonzero(~np.isnan(self.past.durations.T))
        self.duration: Floats = instance.durations[self.skill, self.job]
        self.first_of_job = np.searchsorted(self.job, np.arange(len(rules.jobs) + 1))
        self.due = np.array([job.due for job in rules.jobs])[self.job]
        self.penalty = np.array([inf if job.penalty is None else job.penalty for job in rules.jobs])

        homes = [place for machine in rules.machines for place in (machine.start, machine.end)]
        homes += (opening.location for opening in self.past.openings)
        places = np.concatenate((instance.job_locations[self.job], homes, () if depots is None else depots))
        self.locations = np.unique(places if instance.network else [0]).astype(np.intp)
        self.nowhere = len(self.locations)  # the stop at which a route without a return ends
        self.stop = self.stops_at(instance.job_locations[self.job])
        self.depots = self.stops_at(np.empty(0, np.intp) if depots is None or len(depots) < 2 else depots)
        self.layers = list(dict.fromkeys(travel))
        self.layer = np.array([self.layers.index(own) for own in travel])
        self.duties = list(self._duties())

    def __len__(self) -> int:
        return len(self.job)

    def stops_at(self, locations: Ints) -> Ints:
        return np.searchsorted(self.locations, locations if self.instance.network else 0 * locations)

    def operations_of(self, job: int) -> range:
        return range(self.first_of_job[job], self.first_of_job[job + 1])

    def number(self, operation: Operation) -> int:
        own = self.operations_of(operation.job)
        return own.start + int(np.searchsorted(self.skill[own.start : own.stop], operation.skill))

    def operation(self, number: int) -> Operation:
        return Operation(int(self.job[number]), int(self.skill[number]))

    @cached_property
    def times(self) -> Floats:
        """(layers, stops, stops), before the machines' factors. Infinite where there is no way."""
        times = np.zeros((len(self.layers), self.nowhere + 1, self.nowhere + 1))
        for table, travel in zip(times, self.layers, strict=True):
            table[:-1, :-1] = travel.among(self.locations)
        return times

    def between(self, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
        """The machine's own times between stops."""
        return self.instance.travel_factors[machine] * self.times[self.layer[machine]][tails, heads]

    @cached_property
    def skilled(self) -> Bools:
        """(operations, machines)."""
        has = np.zeros((len(self.rules.skill_ids), len(self.travel)), bool)
        for machine, rules in enumerate(self.rules.machines):
            has[list(rules.skills), machine] = True
        return has[self.skill]

    @cached_property
    def able(self) -> Bools:
        """(operations, machines): whether skills and pins let the machine do it."""
        able, machines = self.skilled.copy(), np.arange(len(self.travel))
        for pin in self.rules.pins:
            if pin.machine is not None:
                able[self.number(pin.operation)] &= machines == pin.machine
        return able

    @cached_property
    def open_spans(self) -> list[list[Span]]:
        """When the windows let each operation start: in order, and apart."""
        spans = []
        for job, duration in zip(self.job.tolist(), self.duration.tolist(), strict=True):
            windows = self.rules.jobs[job].windows
            own = [
                (max(0.0, opens), min(self.lenient(start_by), self.lenient(end_by) - duration))
                for opens, start_by, end_by in windows
            ]
            spans.append(_merged(own) if windows else [(0.0, inf)])
        return spans

    @cached_property
    def spans(self) -> list[list[Span]]:
        """When windows, pins and what has happened let each operation start."""
        spans = list(self.open_spans)
        for number in range(len(self)) if self.past.facts else ():
            own = self.past.allowed(self.operation(number), self.duration[number], spans[number])
            spans[number] = _merged([(low, high if high >= low else self.lenient(high)) for low, high in own])
        for operation, _, start in self.rules.pins:
            if start is not None:
                number, latest = self.number(operation), self.lenient(start)
                fits = any(low <= latest and start <= high for low, high in spans[number])
                spans[number] = [(start, latest)] if fits else []
        return spans

    @cached_property
    def gaps(self) -> list[Gap]:
        """Of orders and links."""
        gaps = []
        for link in (*self.rules.order_links(self.past.durations), *self.rules.links):
            first = self.number(link.first)
            lead = float(self.duration[first]) if link.after == "end" else 0.0
            gaps.append(Gap(first, self.number(link.then), lead + link.min_gap, lead + link.max_gap))
        return gaps

    @cached_property
    def takes_turns(self) -> Bools:
        """The exclusive jobs whose `order` leaves open which operation comes when."""
        needed = ~np.isnan(self.past.durations)
        counts = np.diff(self.first_of_job).tolist()
        return np.array(
            [
                rules.exclusive and count > 1 and needed[list(rules.order), job].sum() < count
                for job, (rules, count) in enumerate(zip(self.rules.jobs, counts, strict=True))
            ]
        )

    @cached_property
    def required(self) -> Bools:
        """The jobs without a penalty, and those that they wait for."""
        required = self.penalty == inf
        waits_for: dict[int, list[int]] = {}
        for link in self.rules.links:
            waits_for.setdefault(link.then.job, []).append(link.first.job)
        stack = [job for job in waits_for if required[job]]
        while stack:
            for job in waits_for.pop(stack.pop(), []):
                required[job] = True
                stack.append(job)
        return required

    @cached_property
    def earlier_machine(self) -> Ints:
        """Each operation's in the previous plan: `NEW` where it had none, -1 where that is gone."""
        machines = np.full(len(self), NEW)
        for step in self.rules.previous or ():
            if step.operation not in self.past.facts:
                machines[self.number(step.operation)] = step.machine
        return machines

    @cached_property
    def sunk(self) -> Sunk:
        past, weights = self.past, self.weights
        travel = sum(sum(opening.legs) + opening.lead for opening in past.openings if opening.facts)
        begun = ((step, past.facts.get(step.operation)) for step in self.rules.previous or ())
        changes = sum(fact is not None and fact.machine != step.machine for step, fact in begun)
        cost = weights.travel * travel + weights.lateness * sum(past.lateness) + weights.changes * changes
        return Sunk(
            cost, max([0.0, *(opening.finish for opening in past.openings)]), max(past.lateness, default=0.0)
        )

    def rule_times(self) -> Floats:
        """Every finite time and length of the instance, travel aside."""
        rules = self.rules
        shifts = [shift for machine in rules.machines for shift in machine.shifts]
        values = [
            *(time for job in rules.jobs for window in job.windows for time in window),
            *(time for shift in shifts for time in (shift.opens, shift.until)),
            *(time for shift in shifts for pause in shift.breaks for time in pause),
            *(gap for link in rules.links for gap in (link.min_gap, link.max_gap)),
            *(pin.start or 0 for pin in rules.pins),
            *(time for duty in self.duties for time in (duty.opens, duty.lead, duty.idle)),
            *(time for fact in self.past.facts.values() for time in (fact.start, fact.end)),
            *(
                time
                for opening in self.past.openings
                for time in (*opening.legs, opening.lead, opening.finish)
            ),
            *self.past.lateness,
        ]
        times = np.abs(np.concatenate((self.duration, self.due, values)))
        return times[times < inf]

    @cached_property
    def whole(self) -> bool:
        """Whether every time is an integer, so that sums are exact."""
        kinds = set(zip(self.layer.tolist(), self.instance.travel_factors.tolist(), strict=True))
        height = 1 + 100_000 // (self.nowhere + 1)
        return is_integral(self.rule_times()) and all(
            is_integral(factor * self.times[layer, row : row + height])
            for layer, factor in kinds
            for row in range(0, self.nowhere, height)
        )

    def lenient(self, deadline: float) -> float:
        return deadline if self.whole or deadline < 0 else deadline * (1 + ROUNDING)

    def _duties(self) -> Iterator[Duty]:
        openings = iter(self.past.openings)
        for machine, rules in enumerate(self.rules.machines):
            for position, shift in enumerate(rules.shifts):
                opening = next(openings)
                start, end = self.stops_at(np.array([opening.location, rules.end])).tolist()
                end, lead = end if rules.returns else self.nowhere, 0.0 if opening.facts else opening.lead
                yield Duty(
                    machine,
                    position,
                    start,
                    end,
                    opening.free,
                    shift.until,
                    opening.breaks,
                    lead,
                    opening.way_home,
                )


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for low, high in sorted(span for span in spans if span[0] <= span[1]):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged


def _open_shop_rules(instance: Instance, depot: int) -> Rules:
    machines = [MachineRules((own,), depot, depot) for own in range(len(instance.machine_ids))]
    return Rules(instance.machine_ids, [JobRules()] * len(instance.job_ids), machines)
