"""Warnings about rules that are valid, but have no effect, or one that is unlikely to be meant."""

from collections.abc import Iterator
from itertools import islice
from math import inf

import numpy as np

from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER, Instance
from openshop.model.phrases import length, operation_name
from openshop.model.rules import MachineRules, Rules

_NIGHT_SECONDS = 4 * 3600  # at least


def rule_doubts(instance: Instance) -> Iterator[str]:
    """The first of each kind."""
    if instance.rules is None:
        return
    for find in (
        _end_without_return,
        _break_never_due,
        _break_before_its_shift,
        _location_off_shift,
        _nights_in_the_makespan,
        _optional_with_priority,
        _free_machines,
        _overtime_never,
        _overtime_always,
        _idle_groups,
        _durations_without_skill,
        _goods_without_capacity,
    ):
        yield from islice(find(instance, instance.rules), 1)


def _machines(instance: Instance, rules: Rules) -> Iterator[tuple[str, MachineRules]]:
    """Each with its quoted id."""
    return zip(map(quote, instance.machine_ids), rules.machines, strict=True)


def _end_without_return(instance: Instance, rules: Rules) -> Iterator[str]:
    for name, machine in _machines(instance, rules):
        if not machine.returns and machine.end != machine.start:
            yield f"Machine {name} does not return, so its `end_location` has no effect."


def _break_never_due(instance: Instance, rules: Rules) -> Iterator[str]:
    for name, machine in _machines(instance, rules):
        if any(shift.breaks and shift.breaks[-1].start_by == inf for shift in machine.shifts):
            yield f"Machine {name} has a break without `start_by`, which never falls due and is left out."


def _break_before_its_shift(instance: Instance, rules: Rules) -> Iterator[str]:
    for name, machine in _machines(instance, rules):
        if any(0 <= pause.start_by < shift.opens for shift in machine.shifts for pause in shift.breaks):
            yield (
                f"Machine {name} cannot use a shift whose break must start before it opens. "
                "A break's times count from 0, not from the shift's start."
            )


def _location_off_shift(instance: Instance, rules: Rules) -> Iterator[str]:
    for report in rules.progress.machines:
        if report.location is not None and report.shift is None:
            name = quote(instance.machine_ids[report.machine])
            yield f"Machine {name} is on no shift at `now` or at its `at`, so its `location` has no effect."


def _nights_in_the_makespan(instance: Instance, rules: Rules) -> Iterator[str]:
    if not rules.weights.makespan or all(job.penalty is None for job in rules.jobs):
        return
    shortest = _NIGHT_SECONDS / SECONDS_PER[instance.time_unit] if instance.time_unit else 0
    shifts = sorted((shift.opens, shift.until) for machine in rules.machines for shift in machine.shifts)
    covered = inf
    for opens, until in (shift for shift in shifts if shift[1] > rules.progress.now):
        if (night := opens - covered) > 0 and night >= shortest:
            yield (
                f"Nights count in the makespan: nobody is on shift for {length(instance, night)}, so an "
                "optional job may be left out beside an empty shift. To fill the shifts, set `objective` to "
                '{"makespan": 0, "travel": 1}, or give the machines `costs`.'
            )
        covered = until if covered == inf else max(covered, until)
        if covered == inf:
            return


def _optional_with_priority(instance: Instance, rules: Rules) -> Iterator[str]:
    for id_, job in zip(instance.job_ids, rules.jobs, strict=True):
        if job.priority and job.penalty is not None:
            yield f"Job {quote(id_)} is optional, so its `priority` has no effect: raise its `penalty`."


def _free_machines(instance: Instance, rules: Rules) -> Iterator[str]:
    priced = {skill for machine in rules.machines if machine.costs for skill in machine.skills}
    for name, machine in _machines(instance, rules):
        if (
            rules.weights.expenses
            and machine.costs is None
            and machine.shifts
            and priced & set(machine.skills)
        ):
            yield f"Machine {name} has no `costs` while others have, so it works for nothing."


def _overtime_never(instance: Instance, rules: Rules) -> Iterator[str]:
    """A single machine may have no overtime in its shifts on purpose."""
    if all(shift.overtime_from == inf for machine in rules.machines for shift in machine.shifts):
        for name, machine in _machines(instance, rules):
            if machine.costs and machine.costs.per_overtime:
                yield f"No shift has an `overtime_from`, so the `per_overtime` of {name} has no effect."


def _overtime_always(instance: Instance, rules: Rules) -> Iterator[str]:
    for name, machine in _machines(instance, rules):
        if any(shift.overtime_from < shift.opens for shift in machine.shifts):
            yield (
                f"Machine {name} has a shift whose overtime begins before it opens. "
                "`overtime_from` counts from 0, not from the shift's start."
            )


def _idle_groups(instance: Instance, rules: Rules) -> Iterator[str]:
    for position, group in enumerate(rules.groups):
        if (
            group.skill is not None
            and group.jobs
            and np.isnan(instance.durations[group.skill, group.jobs]).all()
        ):
            skill = quote(rules.skill_ids[group.skill])
            yield f"No job of group {position} needs {skill}, so the group has no effect."


def _durations_without_skill(instance: Instance, rules: Rules) -> Iterator[str]:
    skills = [set(machine.skills) for machine in rules.machines]
    for operation, by_machine in rules.machine_durations.items():
        for machine in by_machine:
            if operation.skill not in skills[machine]:
                name, work = quote(instance.machine_ids[machine]), operation_name(instance, operation)
                yield f"Machine {name} has a duration for {work}, but lacks that skill."


def _goods_without_capacity(_: Instance, rules: Rules) -> Iterator[str]:
    """Where every machine has a capacity, the reader refuses a name that none has."""
    capacities = [machine.capacity for machine in rules.machines if machine.capacity is not None]
    if not 0 < len(capacities) < len(rules.machines):
        return
    amounts = [amount for job in rules.jobs for amount in (job.delivery, job.pickup)]
    amounts += (shipment.amount for shipment in rules.shipments)
    for column, name in enumerate(rules.goods):
        is_carried = any(amount and amount[column] for amount in amounts)
        if is_carried and not any(capacity[column] for capacity in capacities):
            yield f"No `capacity` has room for {quote(name)}, so only machines without one can carry it."
