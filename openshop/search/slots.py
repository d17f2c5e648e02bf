"""Tries one new job in each of several windows of the previous plan, and says why not where it cannot go."""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.errors import quote
from openshop.model.phrases import length, listed, when
from openshop.model.rules import Window
from openshop.problem.day import ROUNDING, Day, Plan, Step, start_spans
from openshop.proofs.obstacles import obstacles
from openshop.proofs.reach import Reach
from openshop.search.engine.building import copy_of
from openshop.search.previous import previous_plan
from openshop.search.searcher import Insertion, Searcher


class Slot(NamedTuple):
    added_cost: float | None  # None: the job does not fit
    steps: list[Step]
    detail: str | None


class _Previous:
    """As much of the previous plan as holds, with each step as early as it can be.

    Where time is paid, the plan's own starts may be cheaper than those, and then both are tried.
    """

    def __init__(self, day: Day) -> None:
        self.searcher = searcher = Searcher(day, (), day.instance.options.seed)
        searcher.follow(previous_plan(day) or Plan([]))
        earliest, best = searcher.engine.accepted, searcher.engine.incumbent
        self.plan, self.timings = searcher.plan(earliest), [copy_of(earliest)]
        is_whole = len(searcher.plan(best).steps) == len(self.plan.steps)
        if is_whole and searcher.standing_of(best).cost < searcher.standing_of(earliest).cost:
            self.timings.append(copy_of(best))

    def cheapest_insertion(self, job: int, window: Window) -> Insertion | None:
        searcher, found = self.searcher, []
        costs = [searcher.standing_of(timing).cost for timing in self.timings]
        for timing, cost in zip(self.timings, costs, strict=True):
            searcher.resume(timing)
            if insertion := searcher.cheapest_insertion(job, window):
                found.append(insertion._replace(added_cost=insertion.added_cost + cost - min(costs)))
        return min(found, key=lambda insertion: insertion.added_cost, default=None)


class Slots:
    def __init__(self, day: Day, job: int) -> None:
        """The job has no windows of its own, and is not in the previous plan."""
        self.day, self.job, self.operations = day, job, day.operations_of(job)
        self.name = quote(day.instance.job_ids[job])
        self.previous = _Previous(day) if day.duties and len(day) else None
        self.plan = self.previous.plan if self.previous else Plan([])

    def within(self, window: Window) -> Slot:
        if self._displaced:
            return Slot(None, [], self._displaced)
        if not self.operations:
            return Slot(0.0, [], None)
        if not all(time == inf or float(time).is_integer() for time in window):  # then sums are not exact
            window = Window(window.opens, *(time * (1 + ROUNDING) for time in window[1:]))
        insertion = self.previous.cheapest_insertion(self.job, window) if self.previous else None
        if insertion is None:
            return Slot(None, [], self._obstacle or self._why_not(window))
        steps = [step for step in insertion.plan.steps if step.operation in self.operations]
        steps.sort(key=lambda step: step.start)
        return Slot(insertion.added_cost + self._shift_of_shares, steps, None)

    @cached_property
    def _displaced(self) -> str | None:
        """An update may have made the previous plan break a rule, and then no window fits."""
        day, kept = self.day, {step.operation for step in self.plan.steps}
        ahead = (
            step
            for step in day.rules.previous or ()
            if not (step.left_out or step.operation in day.past.facts)
        )
        lost = dict.fromkeys(step.operation.job for step in ahead if day.number(step.operation) not in kept)
        if not lost:
            return None
        names = [quote(day.instance.job_ids[job]) for job in lost]
        return f"After this update, {listed(names)} cannot stay as planned. Replan first, and then ask again."

    @cached_property
    def _shift_of_shares(self) -> float:
        """The job raises every fair share, so the plan's imbalance falls even before the job is in it."""
        day = self.day
        if not day.weights.imbalance:
            return 0.0
        fair, work = day.prices.fair_work, day.prices.fair_work - day.prices.spare_work
        for step in self.plan.steps:
            machine = day.duties[step.duty].machine
            work[machine] += day.staffing.durations[step.operation, machine]
        own, total = np.nansum(day.instance.durations[:, self.job]), np.nansum(day.instance.durations)
        without = fair * (1 - own / total) if total else fair
        return day.weights.imbalance * float(
            np.maximum(0, work - fair).sum() - np.maximum(0, work - without).sum()
        )

    @cached_property
    def _obstacle(self) -> str | None:
        """What keeps it out of every window."""
        obstacle = obstacles(Reach(self.day)).get(self.job)
        return obstacle and obstacle.detail

    def _why_not(self, window: Window) -> str:
        day, instance = self.day, self.day.instance
        if min(window.start_by, window.end_by) < day.past.now:
            return f"This window closes before {when(instance, day.past.now)}, which is now."
        for operation in self.operations:
            skill, duration = quote(instance.skill_ids[day.skill[operation]]), float(day.duration[operation])
            if not start_spans([window._replace(end_by=day.lenient(window.end_by))], duration):
                return (
                    f"{skill} at {self.name} takes {length(instance, duration)}, and this window is shorter."
                )
            if not self._has_a_shift(operation, window):
                return f"No crew that can do {skill} at {self.name} has enough of its shift left then."
        skills = listed([quote(instance.skill_ids[day.skill[operation]]) for operation in self.operations])
        among = f" among the crews with {skills}" if day.has_skills else ""
        return f"No room was found in this window{among}, unless other work moves."

    def _has_a_shift(self, operation: int, window: Window) -> bool:
        day = self.day
        for duty in day.duties:
            start, duration = max(duty.opens, window.opens), day.staffing.durations[operation, duty.machine]
            ends_by = day.lenient(min(duty.until, window.end_by))
            if duration < inf and start <= window.start_by and start + duration <= ends_by:
                return True
        return False
