"""Who may do each operation of a day, and how long it takes them."""

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats

if TYPE_CHECKING:
    from openshop.problem.day import Day


class OperationGroup(NamedTuple):
    """A group, as far as it is still to be planned."""

    operations: list[int]
    seen: frozenset[int]  # the machines that have begun some of its work
    max_machines: int  # a rule allows at least those that it has seen
    penalty: float | None  # weighted; None: it is a rule


class Staffing:
    """Tables are by operation and machine."""

    def __init__(self, day: "Day") -> None:
        self._day = day

    @cached_property
    def skilled(self) -> Bools:
        rules = self._day.rules
        has = np.zeros((len(rules.skill_ids), len(rules.machines)), bool)
        for number, machine in enumerate(rules.machines):
            has[list(machine.skills), number] = True
        return has[self._day.skill]

    @cached_property
    def allowed(self) -> Bools:
        """By the job's lists of machines, and by durations that name machines."""
        day, allowed = self._day, self._stated < inf
        for job, rules in enumerate(day.rules.jobs):
            if rules.allowed_machines is not None or rules.forbidden_machines:
                own = allowed[day.first_of_job[job] : day.first_of_job[job + 1]]
                if rules.allowed_machines is not None:
                    own &= np.isin(np.arange(own.shape[1]), rules.allowed_machines)
                own[:, list(rules.forbidden_machines)] = False
        return allowed

    @cached_property
    def able(self) -> Bools:
        """By skills, the job's wishes, pins, and what has happened."""
        day, able = self._day, self.skilled & self.allowed
        machines = np.arange(able.shape[1])
        for pin in day.rules.pins:
            if pin.machine is not None:
                able[day.number(pin.operation)] &= machines == pin.machine
        for operation in np.flatnonzero(day.goods.only_duty >= 0).tolist():
            able[operation] &= machines == day.duties[day.goods.only_duty[operation]].machine
        for link in day.instance.rules.links if day.instance.rules and day.past.facts else ():
            for begun, other in ((link.first, link.then), (link.then, link.first)):
                if link.different_machines and begun in day.past.facts and other not in day.past.facts:
                    able[day.number(other), day.past.facts[begun].machine] = False
        return able

    @cached_property
    def durations(self) -> Floats:
        """Infinite where the machine is not able."""
        factors = np.array([machine.work_factor for machine in self._day.rules.machines])
        return np.where(self.able, self._stated * factors, inf)

    @cached_property
    def least_duration(self) -> Floats:
        """By operation. Where no machine is able, the least that is stated."""
        day, least = self._day, self.durations.min(axis=1)
        return np.where(least < inf, least, day.instance.durations[day.skill, day.job])

    @cached_property
    def greatest_duration(self) -> Floats:
        return np.maximum(self.least_duration, self.durations.max(axis=1, where=self.able, initial=0))

    @cached_property
    def apart(self) -> list[tuple[int, int]]:
        """The pairs of operations that need different machines."""
        day = self._day
        links = (link for link in day.rules.links if link.different_machines)
        return [(day.number(link.first), day.number(link.then)) for link in links]

    @cached_property
    def groups(self) -> list[OperationGroup]:
        day, groups = self._day, []
        begun: dict[int, list[tuple[int, int]]] = {}
        for (job, done), fact in day.past.facts.items():
            begun.setdefault(job, []).append((done, fact.machine))
        for jobs, skill, max_machines, penalty in day.rules.groups:
            operations = [
                operation
                for job in sorted(set(jobs))
                for operation in day.operations_of(job)
                if skill in (None, day.skill[operation])
            ]
            seen = frozenset(
                machine for job in jobs for done, machine in begun.get(job, ()) if skill in (None, done)
            )
            if penalty is None:
                groups.append(OperationGroup(operations, seen, max(max_machines, len(seen)), None))
            else:
                groups.append(
                    OperationGroup(operations, seen, max_machines, day.weights.preferences * penalty)
                )
        return groups

    @cached_property
    def _stated(self) -> Floats:
        """The durations before the machines' factors; infinite for a machine that they pass over."""
        day = self._day
        stated = np.repeat(
            day.instance.durations[day.skill, day.job][:, None], len(day.rules.machines), axis=1
        )
        for operation, by_machine in day.rules.machine_durations.items():
            if operation not in day.past.facts:
                row = stated[day.number(operation)]
                row[:] = inf
                row[list(by_machine)] = list(by_machine.values())
        return stated
