"""What a plan costs, by its own starts."""

import math

from openshop.formats.solution_json import plain_number
from openshop.model.instance import Instance
from openshop.model.rules import Weights
from openshop.model.solution import Terms
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before
from openshop.verifier.verdict import Verdict, Violation


def priced_verdict(
    instance: Instance, roster: Roster, makespan: float, travel: float, violations: list[Violation]
) -> Verdict:
    if math.isinf(makespan):
        return Verdict(False, None, violations)
    terms, weights = Terms(makespan, travel), Weights()
    if rules := instance.rules:
        late = [
            visit.start - due
            for job, visits in roster.visits.items()
            for visit in visits.values()
            if (due := rules.jobs[job].due) < math.inf and before(due, visit.start)
        ]
        penalties = math.fsum(rules.jobs[job].penalty or 0 for job in roster.left_out)
        now_on = (
            (step, roster.visits.get(step.operation.job, {}).get(step.operation.skill))
            for step in rules.previous or ()
        )
        changes = sum(visit is not None and visit.machine != step.machine for step, visit in now_on)
        terms = Terms(makespan, travel, math.fsum(late), max(late, default=0), changes, penalties)
        weights = rules.weights
    cost = terms.penalties + sum(weight * getattr(terms, name) for name, weight in weights._asdict().items())
    terms = Terms(*map(plain_number, terms))
    return Verdict(not violations, terms.makespan, violations, plain_number(cost), terms)
