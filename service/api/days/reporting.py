"""A report from the field, checked against the plan so that it cannot hold up the next replan."""

import math
import secrets
from datetime import datetime
from typing import Any

from werkzeug.exceptions import Forbidden

from openshop import InvalidInput
from openshop.exports import Timetable
from openshop.model.errors import quote, suggestion
from openshop.model.instance import Id
from worker.store.day_record import Day, Report, Time, on_the_clock, present


def report_from(given: dict[str, Any], day: Day, plan: Timetable, crew: Id | None) -> Report:
    """`given` is as `NewReportSchema` loads it. A `crew` can report on its own steps only."""
    machine, job, skill = _operation(given, plan, crew)
    earlier = day.report_on((str(job), str(skill)))
    sent = {name: _as_sent(given[name]) for name in ("start", "end") if given.get(name) is not None}
    times = (earlier.times if earlier else {}) | sent
    numbers = {name: on_the_clock(plan, at) for name, at in times.items()}
    for name in sent:
        if math.isnan(numbers[name]):
            raise InvalidInput.at(f"/{name}", "A moment needs the plan's `start_time` to count from.")
        if numbers[name] < 0:
            raise InvalidInput.at(f"/{name}", f"The plan starts only at {plan.start_time}.")
    if numbers.get("end", math.inf) < numbers.get("start", 0):
        raise InvalidInput.at("/end" if "end" in sent else "/start", "The work would end before it starts.")
    return Report(secrets.token_hex(16), job, skill, machine, present(), **times)


def _operation(given: dict[str, Any], plan: Timetable, crew: Id | None) -> tuple[Id, Id, Id]:
    """The machine, the job and the skill, as the plan spells them."""
    planned = [
        (route.machine, step.job, route.machine if step.skill is None else step.skill)
        for route in plan.routes
        if crew is None or str(route.machine) == str(crew)
        for step in route.steps
    ]
    at_job = [operation for operation in planned if str(operation[1]) == str(given["job"])]
    named = [operation for operation in at_job if str(given.get("skill", operation[2])) == str(operation[2])]
    if len(named) == 1:
        return named[0]
    if crew is not None and not named:  # the same whether or not another crew has it
        raise Forbidden("This work is not in your plan. It may have gone to another crew.")
    if not at_job:
        hint = suggestion(given["job"], (job for _, job, _ in planned))
        raise InvalidInput.at("/job", f"The day's plan has no work at job {quote(given['job'])}.{hint}")
    skills = ", ".join(quote(skill) for _, _, skill in at_job)
    raise InvalidInput.at("/skill", f"Expected one of the job's skills: {skills}.")


def _as_sent(time: float | datetime) -> Time:
    if isinstance(time, datetime):
        return time.isoformat()
    return int(time) if time.is_integer() else time
