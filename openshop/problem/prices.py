"""The objective's weights and the machines' costs, as prices of what is left to plan.

The cost of a plan is the sum of:
- `sunk.cost`, and the penalties of the jobs left out;
- `assignment` for each operation, and its weighted lateness;
- for each duty with work, `activation` and its `rates` of time, overtime, travel and distance;
- for each duty without work, `idle`;
- the weighted makespan, in which a duty without work counts its `idle_finish`;
- the weighted greatest lateness, which is at least `sunk`'s;
- the groups' penalties, and the weighted work of each machine beyond its `spare_work`.
"""

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from openshop.model.numeric import Floats, Ints, is_integral
from openshop.model.rules import Costs, JobRules

if TYPE_CHECKING:
    from openshop.problem.day import Day, Duty

NEW = -2  # in place of a machine: the previous plan did not have the operation


class Sunk(NamedTuple):
    """What the past has settled, whatever is planned."""

    cost: float
    max_lateness: float  # at least


class Prices:
    def __init__(self, day: "Day") -> None:
        self._day = day

    @cached_property
    def rates(self) -> list[Costs]:
        """By machine: its weighted costs, together with the weights of travel and distance."""
        weights, rates = self._day.weights, []
        for machine in self._day.rules.machines:
            own = Costs(*(weights.expenses * price for price in machine.costs or Costs()))
            per_travel, per_distance = own.per_travel + weights.travel, own.per_distance + weights.distance
            rates.append(own._replace(per_travel=per_travel, per_distance=per_distance))
        return rates

    @cached_property
    def earlier_machine(self) -> Ints:
        """Each operation's in the previous plan: `NEW` where it had none, -1 where that is gone."""
        day = self._day
        machines = np.full(len(day), NEW)
        for step in day.rules.previous or ():
            if step.operation not in day.past.facts:
                machines[day.number(step.operation)] = step.machine
        return machines

    @cached_property
    def assignment(self) -> Floats:
        """(operations, machines): the price of its work, of a preference not met, and of a change."""
        day, machines = self._day, np.arange(len(self.rates))
        work = np.where(day.able, day.staffing.durations, 0)
        prices = work * [rates.per_work for rates in self.rates]
        earlier = self.earlier_machine[:, None]
        prices += day.weights.changes * ((earlier != NEW) & (earlier != machines))
        for job, rules in enumerate(day.rules.jobs):
            if rules.prefers:
                unmet = [self._preference(rules, machine) for machine in machines.tolist()]
                prices[day.first_of_job[job] : day.first_of_job[job + 1]] += unmet
        return np.where(day.able, prices, 0)

    @cached_property
    def activation(self) -> Floats:
        """By duty: what it costs to give it any work."""
        return np.array([self._activation(duty) for duty in self._day.duties], float)

    @cached_property
    def idle(self) -> Floats:
        """By duty: what it costs without work. A route that has begun still goes home."""
        return np.array([self._idle(duty) for duty in self._day.duties], float)

    @cached_property
    def fair_work(self) -> Floats:
        """By machine: its share of all of the instance's work, by its time on shift."""
        day = self._day
        hours = np.array(
            [sum(shift.until - shift.opens for shift in machine.shifts) for machine in day.rules.machines],
            float,
        )
        if (hours == inf).any():
            hours = (hours > 0).astype(float)
        return np.nansum(day.instance.durations) * hours / (hours.sum() or 1)

    @cached_property
    def spare_work(self) -> Floats:
        """By machine: its fair share less the work that it has begun. It may be negative."""
        spare = self.fair_work.copy()
        for duty in self._day.duties:
            spare[duty.machine] -= duty.done.work
        return spare

    @cached_property
    def sunk(self) -> Sunk:
        day = self._day
        past, weights = day.past, day.weights
        begun = ((step, past.facts.get(step.operation)) for step in day.rules.previous or ())
        changes = sum(fact is not None and fact.machine != step.machine for step, fact in begun)
        cost = weights.lateness * sum(past.lateness) + weights.changes * changes
        cost += sum(
            self._preference(day.rules.jobs[job], fact.machine) for (job, _), fact in past.facts.items()
        )
        for duty in day.duties:
            rates, done = self.rates[duty.machine], duty.done
            if done.steps:
                cost += rates.fixed + rates.per_work * done.work
                cost += rates.per_travel * done.travel + rates.per_distance * done.distance
        return Sunk(cost, max(past.lateness, default=0.0))

    @cached_property
    def whole(self) -> bool:
        """Whether all times and prices are integers. Then so is the least cost, since the best starts for
        given routes solve a linear programme on a network."""
        day, weights = self._day, self._day.weights
        parts = [
            (weights.makespan, weights.lateness, weights.max_lateness, weights.imbalance, self.sunk.cost),
            self.rates,
            self.assignment,
            self.activation,
            self.idle,
            day.penalty,
            [group.penalty or 0 for group in day.staffing.groups],
            self.spare_work if weights.imbalance else (),
            day.distances if any(rates.per_distance for rates in self.rates) else (),
        ]
        return day.whole and all(is_integral(np.asarray(part, float)) for part in parts)

    def _preference(self, rules: JobRules, machine: int) -> float:
        if rules.prefers is None or machine in rules.prefers.machines:
            return 0.0
        return self._day.weights.preferences * rules.prefers.penalty

    def _activation(self, duty: "Duty") -> float:
        rates = self.rates[duty.machine]
        fixed = 0.0 if duty.done.steps else rates.fixed
        return fixed + rates.per_travel * duty.lead + rates.per_distance * duty.lead_distance

    def _idle(self, duty: "Duty") -> float:
        if not duty.done.steps:  # a machine's costs are those of routes with steps
            return self._day.weights.travel * duty.idle
        rates = self.rates[duty.machine]
        return (
            rates.per_travel * duty.idle
            + rates.per_distance * duty.idle_distance
            + rates.per_time * (duty.idle_finish - (duty.departure or 0.0))
            + rates.per_overtime * max(0.0, duty.idle_finish - duty.overtime_from)
        )
