"""What a day's routes carry."""

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints
from openshop.model.rules import Amount, Operation

if TYPE_CHECKING:
    from openshop.problem.day import Day


class Haul(NamedTuple):
    """A shipment that has not begun, between two operations."""

    source: int
    target: int
    amount: Floats


class Goods:
    """Amounts have one column for each name of goods."""

    def __init__(self, day: "Day") -> None:
        self._day = day

    def carrier(self, job: int) -> Operation:
        """The operation at which the job's goods change hands."""
        skill = self._day.rules.jobs[job].carried_by
        if skill is None:
            skill = int(np.flatnonzero(~np.isnan(self._day.instance.durations[:, job]))[0])
        return Operation(job, skill)

    def columns(self, amount: Amount) -> Floats:
        return np.array(amount, float) if amount else np.zeros(len(self._day.rules.goods))

    @cached_property
    def capacity(self) -> Floats:
        """By machine."""
        rules = self._day.rules
        capacity = np.full((len(rules.machines), len(rules.goods)), inf)
        for row, machine in zip(capacity, rules.machines, strict=True):
            if machine.capacity is not None:
                row[:] = self.columns(machine.capacity)
        return capacity

    @cached_property
    def delivery(self) -> Floats:
        """By operation: on board from the duty's start. So is a shipment that has been picked up."""
        delivery = self._by_operation([job.delivery for job in self._day.rules.jobs])
        for _, target, amount in self._shipments_on_board:
            delivery[target] += amount
        return delivery

    @cached_property
    def pickup(self) -> Floats:
        """By operation: on board until the duty's end."""
        return self._by_operation([job.pickup for job in self._day.rules.jobs])

    @cached_property
    def shipments(self) -> list[Haul]:
        day, hauls = self._day, []
        for shipment in day.rules.shipments:
            source, target = self.carrier(shipment.source), self.carrier(shipment.target)
            if source not in day.past.facts and target not in day.past.facts:
                hauls.append(Haul(day.number(source), day.number(target), self.columns(shipment.amount)))
        return hauls

    @cached_property
    def only_duty(self) -> Ints:
        """By operation: the duty that has its goods on board, or -1."""
        day, only = self._day, np.full(len(self._day), -1)
        for step in day.rules.previous or ():
            duty = self._duty_numbers.get((step.machine, step.shift))
            if duty is not None and day.past.openings[duty].has_left and step.operation not in day.past.facts:
                operation = day.number(step.operation)
                if self._has_delivery[operation]:
                    only[operation] = duty
        for duty, target, _ in self._shipments_on_board:
            only[target] = duty
        return only

    @cached_property
    def at_base(self) -> Bools:
        """By operation: whether its delivery is yet to be loaded, which rules out duties that have begun."""
        return self._has_delivery & (self.only_duty < 0)

    @cached_property
    def _has_delivery(self) -> Bools:
        day, has = self._day, np.zeros(len(self._day), bool)
        for job, rules in enumerate(day.rules.jobs):
            if rules.delivery and (carrier := self.carrier(job)) not in day.past.facts:
                has[day.number(carrier)] = True
        return has

    @cached_property
    def _shipments_on_board(self) -> list[tuple[int, int, Floats]]:
        """Each one's duty, target operation and amount."""
        day, on_board = self._day, []
        for shipment in day.rules.shipments:
            fact, target = day.past.facts.get(self.carrier(shipment.source)), self.carrier(shipment.target)
            if fact and target not in day.past.facts:
                duty = self._duty_numbers[fact.machine, fact.shift]
                on_board.append((duty, day.number(target), self.columns(shipment.amount)))
        return on_board

    @cached_property
    def _duty_numbers(self) -> dict[tuple[int, int], int]:
        return {(duty.machine, duty.shift): number for number, duty in enumerate(self._day.duties)}

    def _by_operation(self, amounts: list[Amount]) -> Floats:
        day = self._day
        table = np.zeros((len(day), len(day.rules.goods)))
        for job, amount in enumerate(amounts):
            if amount and (carrier := self.carrier(job)) not in day.past.facts:
                table[day.number(carrier)] = amount
        return table
