"""What the proofs' tests need in place of a search."""

from math import inf
from types import SimpleNamespace

from openshop.model.clock import Clock
from openshop.problem.day import Plan
from openshop.proofs.day_bound import DayBound
from openshop.proofs.day_model import DayModel
from openshop.proofs.obstacles import obstacles
from openshop.proofs.prover import Known, Prover
from openshop.proofs.reach import Reach
from openshop.proofs.routes.stages import rising_bounds
from openshop.proofs.scope import Scope
from openshop.proofs.tighter import Tightening
from openshop.tours.highs import apart_from_caller


def at_most(bound, optimum):
    return bound <= optimum * (1 + 1e-10) + 1e-8


def nothing_planned(day):
    return Known(Plan([]), day.missing(set(day.job.tolist())), inf)


def quick_bound(day):
    reach = Reach(day)
    return DayBound(reach, Scope.complete(day, obstacles(reach)))


def some_plan(day, cost):
    """A plan with every required job, said to cost so much. A bound may rely on no more than that."""
    known = nothing_planned(day)
    _, plan = DayModel(Reach(day), known._replace(missing=(0,) * len(known.missing)), 0).solve(Clock(60))
    return Known(plan, (0,) * len(known.missing), cost)


def proved_exactly(day):
    """The prover once CP-SAT has run, with no search to help it; and the last plan that it offered."""
    prover, plans = Prover(day), [Plan([])]
    prover.prove(lambda: nothing_planned(day), plans.append, Clock(60))
    return prover, plans[-1]


def highest(prove):
    """The highest bound that `prove(clock, report)` reports."""
    bounds, clock = [0], Clock(60)
    apart_from_caller(lambda: prove(clock, lambda bound, *_: bounds.append(bound)), clock)
    return max(bounds)


def by_routes(day, cutoff, seconds=60):
    """The bound from routes whatever the day's structure, beside a plan of that cost with full routes."""
    terms, known = quick_bound(day), SimpleNamespace(cost=cutoff, steps_per_route=len(day))
    bounds = list(rising_bounds(terms, terms, known, Clock(seconds)))
    return max(bounds[-1].proved, bounds[-1].bound(terms)) if bounds else 0


def tightened(day, known, only=None):
    """The highest of the bounds that take time, or of `only` the one in that module."""
    terms = quick_bound(day)
    return highest(
        lambda clock, report: Tightening(
            terms, lambda proof: only in (None, proof), lambda: known, report, []
        ).run(clock)
    )
