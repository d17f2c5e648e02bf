"""Checks anybody's plan against an instance. It shares no scheduling code with the solver."""

from collections.abc import Mapping
from typing import Any

from openshop.formats.instance_reader import Source, load
from openshop.formats.plan_schema import read_plan
from openshop.model.errors import InvalidInput
from openshop.model.instance import Instance
from openshop.verifier.costs import priced_verdict
from openshop.verifier.findings import Findings
from openshop.verifier.goods import check_goods
from openshop.verifier.operations import check_operations
from openshop.verifier.roster import read_roster
from openshop.verifier.routes import check_routes, crews_of
from openshop.verifier.staffing import check_staffing
from openshop.verifier.verdict import VIOLATION_KINDS, Verdict, Violation

__all__ = ["VIOLATION_KINDS", "Verdict", "Violation", "verify"]


def verify(instance: Source, solution: Any) -> Verdict:
    """Every way in which a plan breaks the rules, and its true makespan and cost.

    Of `solution`, a `Solution` or its JSON, only the depot and each route's jobs and starts are read,
    and for a working day its shifts, skills, departures and breaks where it gives them.
    Raises `InvalidInput` where either argument is malformed.
    """
    try:
        instance = load(instance)
    except InvalidInput as error:
        raise error.below("/instance") from None
    if not isinstance(solution, Mapping) and hasattr(solution, "to_dict"):
        solution = solution.to_dict()
    try:
        return _check(instance, solution)
    except InvalidInput as error:
        raise error.below("/solution") from None


def _check(instance: Instance, plan: Any) -> Verdict:
    depot, routes = read_plan(plan, instance)
    findings = Findings(instance)
    crews = crews_of(instance, depot, findings)
    roster = read_roster(instance, crews, routes, findings)
    totals = check_routes(instance, crews, roster, findings)
    findings.group_by_machine()
    check_operations(instance, roster, findings)
    if instance.rules:
        check_staffing(instance.rules, roster, findings)
        check_goods(instance.rules, roster, findings)
    return priced_verdict(instance, crews, roster, totals, findings.violations)
