"""Single changes that would let in a job that is left out. Each is tried on the plan as it stands."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from openshop.formats.solution_json import plain_number
from openshop.model.clock import Clock
from openshop.model.errors import quote
from openshop.model.instance import Id
from openshop.model.phrases import amount, figure, length, when
from openshop.model.rules import UNNAMED_GOODS, Costs, RouteLimits, Rules, Shift, Weights, Window
from openshop.model.solution import Remedy, Route
from openshop.problem.day import Day, Plan, Step
from openshop.problem.ways import earlier
from openshop.search.accounts import accounted_routes
from openshop.search.searcher import Insertion, Searcher
from openshop.search.timetable import timed_routes

Json = dict[str, Any]

_MOST_REMEDIES = 3
_TIME_SHARE = 0.07  # of the time limit, on top of it
_MOST_SECONDS = 2.0
_LONGEST_STAY = 0.5  # of a shift's length
_HALVINGS = 4  # of how much a window is widened
_TRIED_IN_PLACE_OF = 12  # other jobs


def remedies_for(day: Day, plan: Plan, left_out: Sequence[int], clock: Clock) -> dict[Id, list[Remedy]]:
    """By job id. They get a small share of the time limit, and what the search has left of `clock`."""
    if not (left_out and day.duties) or clock.halted:
        return {}
    seconds = min(_MOST_SECONDS, _TIME_SHARE * day.instance.options.time_limit + clock.left)
    clock = clock.overtime(seconds)
    trials = _Trials(day, plan, left_out, clock)
    jobs = sorted(left_out, key=lambda job: _importance(day, job), reverse=True)
    found: dict[int, list[Remedy]] = {}

    def try_each(trial: Callable[[int], Remedy | None], jobs: Sequence[int]) -> None:
        for job in jobs:
            if not clock.expired and len(found.get(job, ())) < _MOST_REMEDIES and (remedy := trial(job)):
                found.setdefault(job, []).append(remedy)

    # Kind by kind, so that where time is short, many jobs have one remedy rather than a few having three.
    try_each(trials.as_required, jobs)
    without_room = [job for job in jobs if job not in found]
    for trial in (trials.longer_shift, trials.wider_window, trials.higher_limit, trials.in_place_of_another):
        try_each(trial, without_room)
    return {day.instance.job_ids[job]: remedies for job, remedies in found.items()}


def _importance(day: Day, job: int) -> tuple[float, int]:
    return day.penalty[job], day.rules.jobs[job].priority


class _Trials:
    """Each kind of change is tried on one variant of the day, in which that rule is loosened for all."""

    def __init__(self, day: Day, plan: Plan, left_out: Sequence[int], clock: Clock) -> None:
        assert day.instance.rules
        self.day, self.instance, self.plan, self.clock = day, day.instance, plan, clock
        self.rules, self.left_out = day.instance.rules, left_out

    def as_required(self, job: int) -> Remedy | None:
        if self.day.penalty[job] == inf or not (insertion := self._inserted(self._as_it_is, job)):
            return None
        added = figure(max(0.0, insertion.added_cost))
        return self._remedy(job, f"Fits if it is made required, which adds {added} to the cost.")

    def longer_shift(self, job: int) -> Remedy | None:
        searcher = self._with_longer_shifts
        if not (searcher and (insertion := self._inserted(searcher, job))):
            return None
        routes = zip(
            self.day.duties, searcher.day.duties, timed_routes(searcher.day, insertion.plan), strict=True
        )
        late = [
            (duty, min(longer.until, duty.until + self._rounded_up(route.finish - duty.until)))
            for duty, longer, route in routes
            if len(route.jobs) > route.fixed and earlier(duty.until, route.finish)
        ]
        if len(late) != 1:
            return None
        ((duty, until),) = late
        machine, extra = self.instance.machine_ids[duty.machine], length(self.instance, until - duty.until)
        detail = f"Fits if {quote(machine)} stays {extra} longer, until {when(self.instance, until)}."
        end = {"machine": machine, "shift": duty.shift, "until": plain_number(until)}
        return self._remedy(job, detail, amend={"shifts": [end]})

    def wider_window(self, job: int) -> Remedy | None:
        windows = self.rules.jobs[job].windows
        if not (windows and (insertion := self._inserted(self._without_windows, job))):
            return None
        opens, start_by, end_by = zip(*windows, strict=True)
        whole = Window(min(opens), max(start_by), max(end_by))
        needed, too_little = self._needed(job, insertion.plan), 0.0
        for _ in range(_HALVINGS):
            margin = (too_little + _excess(needed, whole)) / 2
            wider = Window(whole.opens - margin, whole.start_by + margin, whole.end_by + margin)
            if closer := self._inserted(self._without_windows, job, wider):
                needed = self._needed(job, closer.plan)
            else:
                too_little = margin
        nearest = min(windows, key=lambda window: _excess(needed, window))
        if _excess(needed, nearest) <= 0:
            return None
        wider = self._widened(nearest, needed)
        rows = [_window_json(wider if window is nearest else window) for window in windows]
        changed = zip(("opens at", "lets it start by", "lets it end by"), wider, nearest, strict=True)
        parts = [f"{words} {when(self.instance, time)}" for words, time, was in changed if time != was]
        return self._remedy(job, f"Fits if its window {' and '.join(parts)}.", own={"windows": rows})

    def higher_limit(self, job: int) -> Remedy | None:
        searcher = self._without_limits
        if not (searcher and (insertion := self._inserted(searcher, job))):
            return None
        routes = (
            route for route in accounted_routes(searcher.day, insertion.plan) if len(route.jobs) > route.fixed
        )
        passed = [(route.machine, *limit) for route in routes for limit in self._passed_limits(route)]
        if len(passed) != 1:
            return None
        ((machine, words, field),) = passed
        name = self.instance.machine_ids[machine]
        return self._remedy(
            job, f"Fits if {quote(name)} may {words}.", amend={"crews": [{"id": name} | field]}
        )

    def in_place_of_another(self, job: int) -> Remedy | None:
        day, searcher = self.day, self._as_it_is
        for other in self._replaceable(job)[:_TRIED_IN_PLACE_OF]:
            if self.clock.expired:
                break
            rest = [step for step in self.plan.steps if day.job[step.operation] != other]
            searcher.follow(self.plan._replace(steps=rest))
            insertion = self._inserted(searcher, job)
            if insertion and len(insertion.plan.steps) == len(rest) + len(day.operations_of(job)):
                name = self.instance.job_ids[other]
                lower = ", of lower priority" if _importance(day, other) < _importance(day, job) else ""
                detail = f"Fits in place of {quote(name)}{lower}, which is then cancelled."
                return self._remedy(job, detail, cancelled=[name])
        return None

    def _remedy(self, job: int, detail: str, own: Json | None = None, **update: Any) -> Remedy:
        """The update also puts the job first in line, so that no other that is left out takes its room."""
        day, own = self.day, dict(own or {})
        if day.penalty[job] < inf:
            own["penalty"] = None
        rivals = [
            day.rules.jobs[other].priority
            for other in self.left_out
            if other != job and day.penalty[other] == inf
        ]
        if rivals and max(rivals) >= day.rules.jobs[job].priority:
            own["priority"] = max(rivals) + 1
        if own:
            update["amend"] = update.get("amend", {}) | {"jobs": [{"id": self.instance.job_ids[job]} | own]}
        return Remedy(detail, {"now": day.past.now, **update})

    def _inserted(self, searcher: Searcher, job: int, window: Window | None = None) -> Insertion | None:
        return searcher.cheapest_insertion(job, window, self.clock.left)

    def _following(self, day: Day) -> Searcher:
        searcher = Searcher(day, (), self.instance.options.seed)
        searcher.follow(self.plan)
        return searcher

    def _variant(self, rules: Rules) -> Searcher:
        return self._following(Day(replace(self.instance, rules=rules), self.day.travel))

    @cached_property
    def _as_it_is(self) -> Searcher:
        return self._following(self.day)

    @cached_property
    def _with_longer_shifts(self) -> Searcher | None:
        """Only the time beyond the shifts' true ends has a price, so the cheapest place needs least of it."""
        is_open = {
            (duty.machine, duty.shift) for duty in self.day.duties if self.day.past.now < duty.until < inf
        }
        is_open -= {overrun[:2] for overrun in self.rules.progress.overruns if overrun.number is None}
        if not is_open:
            return None
        machines = []
        for machine, crew in enumerate(self.rules.machines):
            next_opens = [*(shift.opens for shift in crew.shifts[1:]), inf]
            shifts = tuple(
                _longer(shift, next_opens[k])
                if (machine, k) in is_open
                else shift._replace(overtime_from=inf)
                for k, shift in enumerate(crew.shifts)
            )
            machines.append(crew._replace(shifts=shifts, costs=Costs(per_overtime=1)))
        weights = Weights(makespan=0, lateness=0, preferences=0)
        return self._variant(replace(self.rules, machines=machines, weights=weights))

    @cached_property
    def _without_windows(self) -> Searcher:
        jobs = list(self.rules.jobs)
        for job in self.left_out:
            jobs[job] = jobs[job]._replace(windows=())
        return self._variant(replace(self.rules, jobs=jobs))

    @cached_property
    def _without_limits(self) -> Searcher | None:
        machines = [crew._replace(limits=RouteLimits(), capacity=None) for crew in self.rules.machines]
        return (
            None
            if machines == list(self.rules.machines)
            else self._variant(replace(self.rules, machines=machines))
        )

    def _needed(self, job: int, plan: Plan) -> Window:
        """The narrowest window that holds the job's steps in this plan."""
        day = self.day
        steps = [step for step in plan.steps if day.job[step.operation] == job]
        ends = [
            step.start + day.staffing.durations[step.operation, day.duties[step.duty].machine]
            for step in steps
        ]
        return Window(min(step.start for step in steps), max(step.start for step in steps), float(max(ends)))

    def _widened(self, window: Window, needed: Window) -> Window:
        opens = window.opens - self._rounded_up(window.opens - needed.opens)
        closes = (
            time + self._rounded_up(least - time) for time, least in zip(window[1:], needed[1:], strict=True)
        )
        return Window(max(0.0, opens) if opens < window.opens else opens, *closes)

    def _rounded_up(self, time: float) -> float:
        """To whole minutes or seconds, or else to hundredths. 0 for what is not positive."""
        per_unit = 1 if self.day.whole or self.instance.time_unit in ("minutes", "seconds") else 100
        return math.ceil(time * per_unit) / per_unit if time > 0 else 0.0

    def _passed_limits(self, route: Route) -> Iterator[tuple[str, Json]]:
        """Each in words, and as the machine's field that would allow it."""
        instance, crew = self.instance, self.rules.machines[route.machine]
        if len(route.jobs) > crew.limits.max_steps:
            yield f"take {len(route.jobs)} steps", {"max_steps": len(route.jobs)}
        for name, verb, used in (
            ("max_duration", "be out for", route.finish - route.departure),
            ("max_travel", "drive for", route.travel),
        ):
            if earlier(getattr(crew.limits, name), used):
                time = self._rounded_up(used)
                yield f"{verb} {length(instance, time)}", {name: plain_number(time)}
        if earlier(crew.limits.max_distance, route.distance or 0):
            distance = math.ceil(100 * (route.distance or 0)) / 100
            yield f"cover a distance of {figure(distance)}", {"max_distance": plain_number(distance)}
        capacity = self.day.goods.capacity[route.machine]
        peak = np.maximum(capacity, route.loads[route.fixed :].max(axis=0, initial=0))
        names = self.rules.goods
        raised = dict(zip(names, map(plain_number, peak), strict=True)) if crew.capacity is not None else {}
        for name, most, load in zip(names, capacity.tolist(), peak.tolist(), strict=True):
            if earlier(most, load):
                field = raised[name] if list(names) == [UNNAMED_GOODS] else raised
                yield f"carry {amount(name, load)}", {"capacity": field}

    def _replaceable(self, job: int) -> list[int]:
        """Planned jobs that matter no more than this one and are in its way: the least and nearest first."""
        day, own = self.day, self.day.operations_of(job)
        if not all(day.spans[operation] for operation in own):
            return []
        bound = {other for needed in day.needs.values() for other in needed}
        bound |= {operation.job for operation in day.past.facts}
        able = set(np.nonzero(day.able[own.start : own.stop])[1].tolist())
        opens = min(day.spans[operation][0][0] for operation in own)
        closes = max(day.spans[operation][-1][1] for operation in own)

        def unlikeness(step: Step) -> float:
            """How far the step is from the job, in travel and in time, and how much too short it is."""
            machine, duration = day.duties[step.duty].machine, day.duration[step.operation]
            away = day.between(machine, int(day.stop[step.operation]), int(day.stop[own.start]))
            apart = max(0.0, opens - step.start - duration, step.start - closes)
            return float(away + apart + max(0.0, day.duration[own.start] - duration))

        steps = [step for step in self.plan.steps if day.duties[step.duty].machine in able]
        others = dict.fromkeys(int(day.job[step.operation]) for step in sorted(steps, key=unlikeness))
        lesser = [
            other
            for other in others
            if other not in bound and _importance(day, other) <= _importance(day, job)
        ]
        return sorted(lesser[:_TRIED_IN_PLACE_OF], key=lambda other: _importance(day, other))


def _longer(shift: Shift, next_opens: float) -> Shift:
    until = min(next_opens, shift.until + math.ceil(_LONGEST_STAY * (shift.until - shift.opens)))
    return shift._replace(until=until, overtime_from=shift.until)


def _excess(needed: Window, window: Window) -> float:
    """By how much the window is too narrow."""
    return max(
        0.0, window.opens - needed.opens, needed.start_by - window.start_by, needed.end_by - window.end_by
    )


def _window_json(window: Window) -> Json:
    times = zip(("from", "start_by", "end_by"), window, strict=True)
    return {name: plain_number(time) for name, time in times if 0 <= time < inf}
