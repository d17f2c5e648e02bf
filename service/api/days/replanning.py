"""The instance of a day's replan: the caller's update, the waiting reports, and a price on changes."""

import re
from typing import Any

import msgspec

import openshop
from openshop.formats import load_with
from openshop.model.errors import Fault
from openshop.model.instance import SECONDS_PER
from openshop.replanning import UpdateSchema
from worker.store.day_record import Day, Replan, Report

Json = dict[str, Any]

_CHANGE_MINUTES = 5  # a change of machine costs as much as this much driving
_STEP = re.compile(r"/steps/(\d+)")


def next_instance(day: Day, instance: bytes, solution: bytes, update: Any) -> tuple[bytes, Replan]:
    """What the update says about an operation overrules the reports on it."""
    load_with(UpdateSchema(), update)
    own_steps, not_begun = list(update.get("steps", [])), update.get("not_begun", [])
    overruled = [
        one.id for one in day.reports + day.applied_reports if _is_overruled(one, own_steps, not_begun)
    ]
    reports = []  # that become steps of their own
    for report in day.reports:
        twin = next((k for k, step in enumerate(own_steps) if _is_about(step, report)), None)
        if twin is not None:
            own_steps[twin] = report.times | {
                name: part for name, part in own_steps[twin].items() if part is not None
            }
        elif report.id not in overruled:
            reports.append(report)
    steps = [{"job": one.job, "skill": one.skill, "machine": one.machine, **one.times} for one in reports]
    try:
        document = openshop.replan(instance, solution, update | {"steps": own_steps + steps})
    except openshop.InvalidInput as error:
        raise type(error)(*(_placed(fault, len(own_steps), reports) for fault in error.errors)) from None

    objective = document.get("objective") or {}
    if "changes" not in update.get("objective", {}) and not objective.get("changes"):
        document["objective"] = objective | {"changes": _price_of_a_change(document, solution)}
    return msgspec.json.encode(document), Replan([report.id for report in day.reports], overruled)


def _is_about(step: Json, report: Report) -> bool:
    return (str(step["job"]), str(step.get("skill", report.skill))) == report.operation


def _is_overruled(report: Report, steps: list[Json], not_begun: list[Json]) -> bool:
    """A step that only adds the time that the report lacks leaves it true."""
    corrections = [step for step in steps if any(step.get(name) is not None for name in report.times)]
    return any(_is_about(step, report) for step in corrections + not_begun)


def _placed(fault: Fault, own_steps: int, reports: list[Report]) -> Fault:
    """A fault in a report points at no part of the caller's update."""
    if not (found := _STEP.match(fault.pointer)) or int(found[1]) < own_steps:
        return fault
    report = reports[int(found[1]) - own_steps]
    return Fault(
        "", f"The waiting report {report.id} on job {report.job!r} must be withdrawn. {fault.detail}"
    )


def _price_of_a_change(instance: Json, solution: bytes) -> float:
    """In the units of the cost, whatever is aimed for. The dashboard's `priceOfChange` agrees with it."""
    weights = instance.get("objective") or {}
    priced = [machine["costs"] for machine in instance["machines"] if machine.get("costs") is not None]
    terms = msgspec.json.decode(solution).get("terms", {})
    speed = terms.get("distance", 0) / (terms.get("travel") or 1)
    rates = (
        costs.get("per_time", 0) + costs.get("per_travel", 0) + speed * costs.get("per_distance", 0)
        for costs in priced
    )
    driving = weights.get("travel", 0) + speed * weights.get("distance", 0)
    driving += weights.get("expenses", 1) * max(rates, default=0)
    length = _CHANGE_MINUTES * 60 / SECONDS_PER[instance.get("time_unit") or "minutes"]
    return length * (driving or weights.get("makespan") or 1)
