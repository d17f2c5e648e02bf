"""A day with rules: what is impossible, a bound, the search and its proof, and why jobs are left out."""

from dataclasses import replace

import numpy as np

from openshop.model.clock import Clock
from openshop.model.schedule import DaySchedule
from openshop.model.solution import Method
from openshop.problem.day import Day, Plan
from openshop.proofs.prover import Known, Prover
from openshop.search.accounts import day_schedule
from openshop.search.previous import previous_plan

_FIRST_PLAN_SECONDS = 0.05  # at least, whatever the time limit
_SECONDS_PER_SHIFT = 4e-5  # kept back from the search, since the answer has a route for every shift
_REASONS_SECONDS = 0.05  # on top of the time limit


def plan_day(day: Day, clock: Clock) -> DaySchedule:
    with clock.paused():  # shortest paths, and loading the compiled search
        from openshop.search.left_out import explain_left_out
        from openshop.search.portfolio import Portfolio
        from openshop.search.remedies import remedies_for

        _ = day.times
    prover = Prover(day)
    impossible, bound, bound_method = prover.obstacles, prover.bound, prover.bound_method
    if all(job in impossible for job in np.unique(day.job).tolist()):
        plan, method = Plan([]), Method("none", "none", bound_method)
        schedule = day_schedule(day, plan, sorted(impossible.items()), bound, method)
        return replace(schedule, remedies=remedies_for(day, plan, list(impossible), clock))

    portfolio = Portfolio(prover)
    portfolio.start(previous_plan(day), clock.overtime(max(_FIRST_PLAN_SECONDS, 0.8 * clock.left)))
    clock.show(portfolio.figures)
    reserve = _SECONDS_PER_SHIFT * len(day.duties)
    portfolio.run(clock.share(max(0.0, 1 - reserve / max(clock.left, 1e-9))))
    searcher = portfolio.searcher
    reasons = explain_left_out(searcher, impossible, clock.overtime(_REASONS_SECONDS + min(1, clock.left)))
    plan, (missing, cost, _) = searcher.final_plan(), searcher.standing
    found_by = portfolio.plan_method
    schedule = day_schedule(
        day,
        plan,
        list(zip(searcher.left_out(), reasons, strict=True)),
        prover.bound,
        Method(found_by, found_by if day.instance.network else "none", prover.bound_method),
        prover.partial_bound(Known(plan, missing, cost)) if any(missing) else None,
    )
    remedies = remedies_for(day, plan, searcher.left_out(), clock)
    return replace(schedule, remedies=remedies, fell_short=portfolio.fell_short, shortfall=prover.shortfall)
