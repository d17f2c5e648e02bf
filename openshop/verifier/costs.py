"""What a plan costs, by its own starts."""

import math
from collections.abc import Sequence

import numpy as np

from openshop.formats.solution_json import plain_number
from openshop.model.instance import Instance
from openshop.model.rules import MachineRules, Rules, Weights
from openshop.model.solution import Terms
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before
from openshop.verifier.staffing import preference_penalties
from openshop.verifier.totals import RouteTotals
from openshop.verifier.verdict import Verdict, Violation


def priced_verdict(
    instance: Instance,
    crews: Sequence[MachineRules],
    roster: Roster,
    routes: list[RouteTotals],
    violations: list[Violation],
) -> Verdict:
    used = [route for route in routes if route.steps]
    makespan = max((route.finish for route in used), default=0.0)
    if math.isinf(makespan):
        return Verdict(False, None, violations)
    terms = Terms(
        makespan=makespan,
        travel=math.fsum(route.travel for route in routes),
        distance=math.fsum(route.distance for route in used),
        expenses=math.fsum(_expenses(route, crews[route.machine]) for route in used),
        imbalance=_imbalance(instance, crews, used),
    )
    weights = Weights()
    if instance.rules:
        terms, weights = _with_job_terms(terms, instance.rules, roster), instance.rules.weights
    cost = terms.penalties + sum(weight * getattr(terms, name) for name, weight in weights._asdict().items())
    terms = Terms(*map(plain_number, terms))
    return Verdict(
        not violations, terms.makespan, violations, plain_number(cost), terms, instance.has_distances
    )


def _with_job_terms(terms: Terms, rules: Rules, roster: Roster) -> Terms:
    late = [
        visit.start - due
        for job, visits in roster.visits.items()
        for visit in visits.values()
        if (due := rules.jobs[job].due) < math.inf and before(due, visit.start)
    ]
    now_on = ((step, roster.find(step.operation)) for step in rules.previous or ())
    return terms._replace(
        lateness=math.fsum(late),
        max_lateness=max(late, default=0),
        changes=sum(visit is not None and visit.machine != step.machine for step, visit in now_on),
        penalties=math.fsum(rules.jobs[job].penalty or 0 for job in roster.left_out),
        preferences=math.fsum(preference_penalties(rules, roster)),
    )


def _expenses(route: RouteTotals, crew: MachineRules) -> float:
    if crew.costs is None:
        return 0.0
    overtime_from = crew.shifts[route.shift].overtime_from
    units = {
        "fixed": 1,
        "per_time": route.finish - route.departure,
        "per_travel": route.travel,
        "per_work": route.work,
        "per_distance": route.distance,
        "per_overtime": route.finish - overtime_from if before(overtime_from, route.finish) else 0,
    }
    return math.fsum(price * units[name] for name, price in crew.costs._asdict().items())


def _imbalance(instance: Instance, crews: Sequence[MachineRules], routes: list[RouteTotals]) -> float:
    """All of the instance's work is shared by time on shift, or equally where a shift has no end."""
    hours = [sum(shift.until - shift.opens for shift in crew.shifts) for crew in crews]
    if math.inf in hours:
        hours = [float(time > 0) for time in hours]
    all_work, all_hours = float(np.nansum(instance.durations)), sum(hours) or 1
    fair = [all_work * time / all_hours for time in hours]
    work = [0.0] * len(crews)
    for route in routes:
        work[route.machine] += route.work
    return math.fsum(own - share for own, share in zip(work, fair, strict=True) if before(share, own))
