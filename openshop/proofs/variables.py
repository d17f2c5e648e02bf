"""The CP-SAT variables that the routes share, on an integer scale."""

from math import inf
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from openshop.problem.day import Day
from openshop.proofs.known import Known
from openshop.proofs.reach import Reach, candidates
from openshop.proofs.scale import Scale


class Variables:
    """A flag that is certain is `True`, not a variable."""

    def __init__(self, reach: Reach, known: Known, any_cost: bool) -> None:
        """With `any_cost`, plans that leave fewer jobs out may cost more than the known one."""
        self.day = day = reach.day
        self.model, self.candidates = cp_model.CpModel(), candidates(reach)
        self.scale = scale = _scale(day, inf if any_cost else known.cost)
        self.duration = scale.down(day.duration)
        self._choices = np.bincount([k for own in self.candidates for k in own], minlength=len(day))
        self._earliest = np.minimum(scale.down(reach.earliest), scale.horizon).tolist()
        self._latest = np.clip(scale.down(reach.latest * (1 + 1e-12)), self._earliest, scale.horizon).tolist()
        self._before = {(gap.first, gap.then) for gap in day.start_lags if gap.least > 0}
        self.assigned: list[list[Any]] = [[] for _ in range(len(day))]

        starts = {step.operation: step.start for step in known.plan.steps}
        certain = (day.required & (not any(known.missing))) | (np.diff(day.first_of_job) == 0)
        self.planned = [
            True if sure else self.flag(first in starts)
            for sure, first in zip(certain, day.first_of_job, strict=False)
        ]
        self.start = [
            self.model.new_int_var(*span, "") for span in zip(self._earliest, self._latest, strict=True)
        ]
        self.end = [start + duration for start, duration in zip(self.start, self.duration, strict=True)]
        for operation, start in starts.items():
            self.model.add_hint(self.start[operation], scale.down(start))
        self.makespan = self.model.new_int_var(
            min(scale.down(day.prices.sunk.makespan), scale.horizon), scale.horizon, "makespan"
        )
        self.at_depot = [self.flag(depot == known.plan.depot) for depot in day.depots.tolist()]
        if self.at_depot:
            self.model.add_exactly_one(self.at_depot)

    def flag(self, hint: bool) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hint)
        return flag

    def has(self, operation: int) -> Any:
        return self.planned[self.day.job[operation]]

    def assignment(self, operation: int, hint: bool) -> Any:
        """Whether one of the operation's routes does it."""
        self.assigned[operation].append(
            self.has(operation) if self._choices[operation] == 1 else self.flag(hint)
        )
        return self.assigned[operation][-1]

    def interval(self, operation: int, present: Any) -> Any:
        span = self.start[operation], self.duration[operation]
        if present is True:
            return self.model.new_fixed_size_interval_var(*span, "")
        return self.model.new_optional_fixed_size_interval_var(*span, present, "")

    def require(self, rule: Any, *conditions: Any) -> None:
        self.model.add(rule).only_enforce_if([flag for flag in conditions if flag is not True])

    def by_depot(self, times: list[int]) -> Any:
        return times[0] if len(set(times)) == 1 else cp_model.LinearExpr.weighted_sum(self.at_depot, times)

    def may_follow(self, first: int, then: int, leg: int) -> bool:
        in_time = self._earliest[first] + self.duration[first] + leg <= self._latest[then]
        return in_time and (then, first) not in self._before


def _scale(day: Day, cost: float) -> Scale:
    """For plans of at most this cost, timed as early as they can be."""
    kinds = set(zip(day.layer.tolist(), day.instance.travel_factors.tolist(), strict=True))
    legs = np.concatenate([factor * day.times[layer].ravel() for layer, factor in kinds])
    # Each start is a release and then a chain of operations, legs, gaps and breaks, each at most once.
    pauses = [pause for duty in day.duties for pause in duty.breaks]
    releases = [span[0] for spans in day.spans for span in spans]
    releases += [*(duty.opens for duty in day.duties), *(pause.opens for pause in pauses)]
    horizon = max(releases) + day.duration.sum() + (len(day) + 1) * legs[legs < inf].max()
    horizon += sum(gap.least for gap in day.start_lags) + sum(pause.duration for pause in pauses)
    horizon = min(horizon, max(day.lenient(duty.until) for duty in day.duties))
    # Whatever the past has settled must be on the scale too.
    horizon = max(
        horizon, day.prices.sunk.makespan, day.prices.sunk.max_lateness, *(duty.lead for duty in day.duties)
    )
    if day.weights.makespan and not any(duty.lead for duty in day.duties):
        horizon = min(horizon, cost / day.weights.makespan)
    # A penalty above the known cost is as good as any other above it.
    penalties = (
        np.where(day.penalty < inf, np.minimum(day.penalty, np.ceil(2 * cost) + 1), 0)
        if cost < inf
        else np.zeros(len(day.penalty))
    )
    change = min(day.weights.changes, np.ceil(2 * cost) + 1) if day.rules.previous and cost < inf else 0
    penalties = np.append(penalties, [day.prices.sunk.cost if cost < inf else 0, change])
    times = np.concatenate((day.rule_times(), legs, day.due[day.due < 0]))
    terms = 3 * len(day) + len(day.duties) + len(penalties)
    return Scale(times, max(0.0, horizon) * (1 + 1e-12), np.array(day.weights[:4], float), penalties, terms)
