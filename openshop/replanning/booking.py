"""When a new job could be done, while every other job keeps its route and its order there."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np

from openshop.formats.booking_schemas import SlotsRequestSchema
from openshop.formats.solution_json import plain_number, span_json
from openshop.formats.strict import load_with
from openshop.formats.times import read_window
from openshop.model.errors import Fault, InvalidInput, quote
from openshop.model.solution import Solution
from openshop.problem.day import Day, Step
from openshop.problem.day_checks import prepare_day
from openshop.replanning.next_day import Document, Replan, as_json
from openshop.roads import with_times

Json = dict[str, Any]


def slots(instance: Document, solution: Solution | Document, request: Mapping[str, Any]) -> Json:
    """For each of the request's `windows`: whether its `job` fits there, at what cost, and with whom.

    The request may also hold whatever an update of `replan` does. It changes nothing. Raises `InvalidInput`
    as `replan` does, and on roads `EngineUnavailable`.
    """
    from openshop.search.slots import Slots  # which loads the compiled search

    changes = load_with(SlotsRequestSchema(), request)
    replan = Replan(instance, solution)
    windows = [read_window(replan.before, row, f"/windows/{k}") for k, row in enumerate(changes["windows"])]
    day, job = _day_with_the_job(replan, changes)
    finder, answers = Slots(day, job), []
    for given, window in zip(as_json(request["windows"]), windows, strict=True):
        slot = finder.within(window)
        answers.append(
            {
                "window": given,
                "fits": slot.added_cost is not None,
                "added_cost": None if slot.added_cost is None else plain_number(slot.added_cost),
                "steps": [_step(day, step) for step in slot.steps],
                "detail": slot.detail,
            }
        )
    return {"slots": answers}


def _day_with_the_job(replan: Replan, changes: Json) -> tuple[Day, int]:
    """The job is required and open at any time. It may replace one that the plan leaves out."""
    others = changes.get("jobs", [])
    job = {name: value for name, value in changes["job"].items() if name not in ("windows", "penalty")}
    taken = {str(step.job) for step in replan.plan.steps()} | {str(other.get("id")) for other in others}
    if "id" not in job:
        known = taken | set(map(str, replan.before.job_ids))
        job["id"] = next(name for k in count() if (name := f"new job {k}" if k else "new job") not in known)
    elif str(job["id"]) in taken:
        raise InvalidInput.at("/job/id", f"There is a job {quote(job['id'])} already. Choose another id.")
    now = replan.rules.progress.now if changes.get("now") is None else changes["now"]
    changes = changes | {"now": now, "jobs": [*others, job]}
    try:
        _, instance, travel = replan.next_day(changes)
        try:
            day = prepare_day(with_times(instance), travel)
        except InvalidInput as error:
            raise replan.in_the_update(error, changes) from None
    except InvalidInput as error:
        raise type(error)(*(_at_the_job(fault, len(others)) for fault in error.errors)) from None
    return day, list(map(str, instance.job_ids)).index(str(job["id"]))


def _at_the_job(fault: Fault, position: int) -> Fault:
    row = f"/jobs/{position}"
    if fault.pointer == row or fault.pointer.startswith(f"{row}/"):
        return fault._replace(pointer="/job" + fault.pointer.removeprefix(row))
    return fault


def _step(day: Day, step: Step) -> Json:
    instance, duty = day.instance, day.duties[step.duty]
    end = step.start + day.staffing.durations[step.operation, duty.machine]
    return {
        "skill": instance.skill_ids[day.skill[step.operation]],
        "machine": instance.machine_ids[duty.machine],
        "shift": duty.shift,
        **span_json(instance, np.array([step.start, end])),
    }
