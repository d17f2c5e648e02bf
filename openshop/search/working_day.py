"""A day with rules: what is impossible, a bound, the search and its proof, and why jobs are left out."""

from dataclasses import replace
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.schedule import DaySchedule
from openshop.model.solution import Method
from openshop.problem.day import Day, Plan
from openshop.proofs.prover import Prover
from openshop.search.accounts import day_schedule
from openshop.search.previous import previous_plan

_SEARCH_SHARE = 0.95  # the rest is for less travel at the same cost
_FIRST_PLAN_SECONDS = 0.05  # at least, whatever the time limit
_REASONS_SECONDS = 0.05  # on top of the time limit


def plan_day(day: Day, clock: Clock) -> DaySchedule:
    with clock.paused():  # shortest paths, and loading the compiled search
        from openshop.search.left_out import explain_left_out
        from openshop.search.race import Race
        from openshop.search.remedies import remedies_for

        _ = day.times
    prover = Prover(day)
    impossible, bound, bound_method = prover.obstacles, prover.bound, prover.bound_method
    if all(job in impossible for job in np.unique(day.job).tolist()):
        plan, method = Plan([]), Method("none", "none", bound_method)
        schedule = day_schedule(day, plan, sorted(impossible.items()), bound, method)
        return replace(schedule, remedies=remedies_for(day, plan, list(impossible), clock))

    race = Race(prover, clock.share(_SEARCH_SHARE if day.instance.network else 1))
    aim = bound / day.weights.makespan if day.weights.makespan and bound < inf else 0
    race.searcher.start(previous_plan(day), aim, clock.overtime(max(_FIRST_PLAN_SECONDS, 0.8 * clock.left)))
    clock.show(race.figures)
    race.run()
    race.shorten_travel(clock)
    reasons = explain_left_out(
        race.searcher, impossible, clock.overtime(_REASONS_SECONDS + min(1, clock.left))
    )
    left_out = list(zip(race.searcher.left_out(), reasons, strict=True))
    method = Method(
        race.plan_method, race.plan_method if day.instance.network else "none", prover.bound_method
    )
    plan = race.searcher.plan()
    schedule = day_schedule(day, plan, left_out, prover.bound, method)
    return replace(schedule, remedies=remedies_for(day, plan, [job for job, _ in left_out], clock))
