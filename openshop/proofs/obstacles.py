"""The jobs that no plan can hold, whatever else is left out, each with its cause in words."""

from math import inf

import numpy as np

from openshop.model.errors import quote
from openshop.model.phrases import length, operation_name, when
from openshop.model.rules import Operation
from openshop.model.solution import Unassigned
from openshop.proofs.reach import Reach


def obstacles(reach: Reach) -> dict[int, Unassigned]:
    """By job. Each sentence is proved."""
    day, words = reach.day, _Causes(reach)
    causes: dict[int, tuple[str, str]] = {}
    for blocked, explain in (
        (~day.staffing.skilled.any(axis=1), words.skill),
        (reach.alone == inf, words.alone),
        ((reach.earliest > reach.latest) & (reach.alone < inf), words.gap),
    ):
        for operation in np.flatnonzero(blocked).tolist():
            if (job := int(day.job[operation])) not in causes:
                causes[job] = explain(operation)
    for job in np.flatnonzero(day.disjunctive).tolist():
        if job not in causes and (cause := words.turns(job)):
            causes[job] = cause
    for gap in reach.gaps:
        if day.job[gap.first] in causes:
            causes.setdefault(int(day.job[gap.then]), words.waiting(gap.first, gap.then))
    return {job: Unassigned(day.instance.job_ids[job], *cause) for job, cause in causes.items()}


class _Causes:
    def __init__(self, reach: Reach) -> None:
        self.reach, self.day, self.instance = reach, reach.day, reach.day.instance
        self.pinned_starts = {
            self.day.number(pin.operation): pin.start for pin in self.day.rules.pins if pin.start is not None
        }
        self.pinned_machines: dict[Operation, set[int]] = {}
        for pin in self.day.rules.pins:
            if pin.machine is not None:
                self.pinned_machines.setdefault(pin.operation, set()).add(pin.machine)
        self.linked = {link.then for link in self.day.rules.links}
        self.longest_shift = np.zeros(len(self.day.travel))
        for duty in self.day.duties:
            self.longest_shift[duty.machine] = max(self.longest_shift[duty.machine], duty.until - duty.opens)

    def skill(self, operation: int) -> tuple[str, str]:
        return (
            "no_skill",
            f"{self._job(operation)} needs {self._skill(operation)}, and no crew has that skill.",
        )

    def alone(self, operation: int) -> tuple[str, str]:
        day, name, arrival = self.day, self._name(operation), self.reach.arrival[operation]
        takes, crew = length(self.instance, day.duration[operation]), self._crew(operation)
        pinned = self.pinned_starts.get(operation)
        if not day.able[operation].any():
            pins = sorted(self.pinned_machines[day.operation(operation)])
            names = [quote(self.instance.machine_ids[machine]) for machine in pins]
            why = "but only one crew can do it" if names[1:] else "which lacks that skill"
            return "pin", f"{name} is pinned to {' and to '.join(names)}, {why}."
        if not day.open_spans[operation]:
            if all(min(window[1:]) < 0 for window in day.rules.jobs[day.job[operation]].windows):
                return "window", f"{self._job(operation)} closes before the plan starts."
            return "window", f"{name} takes {takes}, which fits none of the job's windows."
        if not day.spans[operation] and pinned is None:
            reason = "link" if day.operation(operation) in day.past.limits else "window"
            return reason, f"{name} has no time left that fits its windows and links beside the work begun."
        if pinned is not None and not day.spans[operation]:
            return (
                "pin",
                f"{name} is pinned to {self._when(pinned)}, which its windows or another pin rule out.",
            )
        others = day.able[operation] != day.staffing.skilled[operation]
        by_pin = "pin" if (self.longest_shift[others] >= day.duration[operation]).any() else ""
        if arrival == inf:
            return by_pin or "shift", f"{name} is out of reach: {crew} has a shift and a way there and back."
        if arrival > day.spans[operation][-1][1]:
            reason, limit = self._deadline(operation)
            return reason, f"{limit}, and {crew} can be there before {self._when(arrival)}."
        reason = "pin" if pinned is not None else by_pin or "shift"
        at = "" if not day.rules.jobs[day.job[operation]].windows else " while the job is open"
        at = at if pinned is None else f" at {self._when(pinned)}"
        return (
            reason,
            f"{name} takes {takes}, and {crew} has a shift with time to get there, do it{at} and finish.",
        )

    def gap(self, operation: int) -> tuple[str, str]:
        day, reach, gap = self.day, self.reach, self.reach.held_by.get(operation)
        if gap and reach.earliest[gap.first] == inf:
            same_job = day.job[gap.first] == day.job[operation]
            return (
                self.gap(gap.first)
                if same_job and gap.first in reach.held_by
                else self.waiting(gap.first, operation)
            )
        name, latest = self._name(operation), self._when(reach.latest[operation])
        if not gap:
            opens = self._when(reach.earliest[operation])
            return "link", f"{name} cannot start before {opens}, but its link needs it to start by {latest}."
        ready = reach.earliest[gap.first] + gap.least
        waits = f"it must wait for {self._name(gap.first)} until {self._when(ready)}"
        linked = day.operation(operation) in self.linked
        if ready > day.spans[operation][-1][1]:
            reason, limit = self._deadline(operation)
            return (
                "link" if linked else reason,
                f"{limit}, but {self._skill(operation)} {waits.removeprefix('it ')}.",
            )
        if ready < reach.earliest[operation]:
            waits += f", and then for its next window at {self._when(reach.earliest[operation])}"
        return "link" if linked else "shift", f"{name} must start by {latest}, but {waits}."

    def waiting(self, first: int, then: int) -> tuple[str, str]:
        return "link", f"{self._name(then)} waits for {self._name(first)}, which is left out."

    def turns(self, job: int) -> tuple[str, str] | None:
        day, reach, own = self.day, self.reach, list(self.day.operations_of(job))
        work, opens = day.duration[own].sum(), reach.earliest[own].min()
        closes = (reach.latest[own] + day.duration[own]).max()
        if opens + work <= day.lenient(closes):
            return None
        reason = (
            "pin"
            if self.pinned_starts.keys() & set(own)
            else "window"
            if day.rules.jobs[job].windows
            else "shift"
        )
        takes = f"{self._job(own[0])} takes {length(self.instance, work)} with one crew at a time"
        return (
            reason,
            f"{takes}, but its crews can only be at work there "
            f"from {self._when(opens)} to {self._when(closes)}.",
        )

    def _deadline(self, operation: int) -> tuple[str, str]:
        day = self.day
        if operation in self.pinned_starts:
            return "pin", f"{self._name(operation)} is pinned to {self._when(self.pinned_starts[operation])}"
        latest, duration = day.spans[operation][-1][1], day.duration[operation]
        limit = f"{self._name(operation)} must start by {self._when(latest)}"
        if day.past.limits.get(day.operation(operation), (0, inf))[1] <= latest:
            return "link", f"{limit}, by its link to work that has begun"
        for window in day.rules.jobs[day.job[operation]].windows:
            if day.lenient(window.end_by) - duration == latest:
                closes = f"{self._job(operation)} closes at {self._when(window.end_by)}"
                return "window", f"{closes}, so {self._skill(operation)} must start by {self._when(latest)}"
        return "window", limit

    def _crew(self, operation: int) -> str:
        pinned = (self.day.able[operation] != self.day.staffing.skilled[operation]).any()
        return "no crew that it is pinned to" if pinned else f"no crew with {self._skill(operation)}"

    def _job(self, operation: int) -> str:
        return quote(self.instance.job_ids[self.day.job[operation]])

    def _skill(self, operation: int) -> str:
        return quote(self.instance.skill_ids[self.day.skill[operation]])

    def _name(self, operation: int) -> str:
        return operation_name(self.instance, self.day.operation(operation))

    def _when(self, time: float) -> str:
        return when(self.instance, time)
