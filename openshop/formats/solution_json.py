"""Turns a solution's columns into the rows of its JSON."""

import math
from collections.abc import Sequence
from datetime import timedelta
from itertools import repeat
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
import numpy as np

from openshop.model.instance import SECONDS_PER, Details, Id, Instance
from openshop.model.numeric import Floats, Ints, is_integral, tidy
from openshop.model.rules import UNNAMED_GOODS, JobRules
from openshop.model.schedule import moves
from openshop.model.solution import Route, Solution
from openshop.model.wall_clock import WallClock

_NULLABLE = ("depot", "lower_bound", "gap")

Load = int | float | dict[str, int | float]  # a number where no goods have names


class Step(msgspec.Struct, omit_defaults=True, gc=False):
    """Solutions of format 1 have no `skill` and no `late`."""

    job: Id
    location: Id | None
    arrival: int | float
    start: int | float
    end: int | float
    skill: Id | None = None
    late: int | float | None = None
    arrival_at: str | None = None
    start_at: str | None = None
    end_at: str | None = None
    via: list[Id] | None = None
    window: dict[str, int | float] | None = None  # the one that it lies in: from, start_by, end_by
    due: int | float | None = None
    fixed: bool = False
    details: Details | None = None
    setup: int | float | None = None
    load: Load | None = None


def solution_document(solution: Solution) -> dict[str, Any]:
    instance = solution.instance
    document: dict[str, Any] = {
        "id": solution.id,
        "name": instance.name,
        "status": solution.status,
        "stopped": solution.stopped or None,
        "makespan": solution.makespan,
        "lower_bound": solution.lower_bound,
        "gap": solution.gap,
        "partial": solution.partial and solution.partial._asdict(),
        "cost": solution.cost,
        "terms": solution.terms.to_dict(instance.has_distances),
        "depot": solution.depot,
        "depot_options": solution.depot_options,
        "time_unit": instance.time_unit,
        "distance_unit": instance.distance_unit,
        "start_time": instance.start_time and instance.start_time.isoformat(),
        "time_zone": instance.time_zone,
        "method": solution.method._asdict(),
        "warnings": solution.warnings or None,
        "unassigned": _unassigned(solution),
        "previous_id": instance.rules and instance.rules.previous_id,
        "moved": _moved(solution),
        "routes": [_route(solution, position, route) for position, route in enumerate(solution.routes)],
    }
    return {key: value for key, value in document.items() if value is not None or key in _NULLABLE}


def _unassigned(solution: Solution) -> list[dict[str, Any]]:
    instance, entries = solution.instance, [entry._asdict() for entry in solution.unassigned]
    if entries and instance.job_details:
        by_id = {instance.job_ids[job]: details for job, details in instance.job_details.items()}
        for entry in entries:
            if entry["job"] in by_id:
                entry["details"] = by_id[entry["job"]]
    for entry in entries:
        if remedies := solution.remedies.get(entry["job"]):
            entry["remedies"] = [remedy._asdict() for remedy in remedies]
    return entries


def _moved(solution: Solution) -> list[dict[str, Id]] | None:
    instance, rules = solution.instance, solution.instance.rules
    if rules is None or rules.previous is None:
        return None
    return [
        {
            "job": instance.job_ids[step.operation.job],
            "skill": instance.skill_ids[step.operation.skill],
            "from": step.machine_id,
            "to": instance.machine_ids[machine],
        }
        for step, machine in moves(rules, solution.routes)
    ]


def _route(solution: Solution, position: int, route: Route) -> dict[str, Any]:
    instance, count = solution.instance, len(route.jobs)
    totals = {name: getattr(route, name) for name in ("departure", "finish", "work", "travel", "wait")}
    times = np.concatenate((route.arrival, route.start, route.end, list(totals.values())))
    numbers = plain_numbers(times)
    row = {
        "machine": instance.machine_ids[route.machine],
        "shift": route.shift,
        "start_location": instance.location_id(route.start_location),
        "end_location": instance.location_id(route.end_location),
        **dict(zip(totals, numbers[3 * count :], strict=True)),
    }
    if route.distance is not None:
        row["distance"] = plain_number(route.distance)
    if instance.rules:
        row |= {name: plain_number(getattr(route, name)) for name in ("setup", "overtime", "expenses")}

    columns: list[Any] = [
        _pick(instance.job_ids, route.jobs),
        _pick([*instance.location_ids, None], instance.job_locations[route.jobs]),
        *(numbers[part * count : (part + 1) * count] for part in range(3)),
    ]
    if instance.rules:
        columns += _pick(instance.skill_ids, route.skills), plain_numbers(route.late)
    else:
        columns += repeat(row["machine"]), repeat(0)
    if clock := WallClock.of(instance):
        moments = _moments(clock, times[: 3 * count + 2])
        columns += (moments[part * count : (part + 1) * count] for part in range(3))
        row["departure_at"], row["finish_at"] = moments[-2:]
    else:
        columns += [repeat(None)] * 3
    if solution.paths is not None:
        vias = [[instance.location_ids[place] for place in path] for path in solution.paths[position]]
        columns.append(vias)
        row["return_via"] = vias[-1]
    row["breaks"] = [span_json(instance, np.array(span)) for span in route.breaks]
    for pause in row["breaks"][: route.fixed_breaks]:
        pause["fixed"] = True
    row["steps"] = list(map(Step, *columns))
    if instance.rules:
        for job, step in zip(route.jobs.tolist(), row["steps"], strict=True):
            _add_rules(step, instance.rules.jobs[job])
    if instance.rules and instance.rules.setups:
        for step, setup in zip(row["steps"], plain_numbers(route.setups), strict=True):
            step.setup = setup
    if instance.goods:
        row["load"], *loads = _loads(instance.goods, route.loads)
        for step, load in zip(row["steps"], loads, strict=True):
            step.load = load
    for step in row["steps"][: route.fixed]:
        step.fixed = True
    if route.by_way_of >= 0:
        row["by_way_of"] = instance.location_ids[route.by_way_of]
    _add_details(row, instance, route)
    return row


def _loads(goods: Sequence[str], loads: Floats) -> list[Any]:
    columns = [plain_numbers(column) for column in loads.T]
    if list(goods) == [UNNAMED_GOODS]:
        return columns[0]
    return [dict(zip(goods, amounts, strict=True)) for amounts in zip(*columns, strict=True)]


def _add_details(row: dict[str, Any], instance: Instance, route: Route) -> None:
    if route.machine in instance.machine_details:
        row["details"] = instance.machine_details[route.machine]
    if instance.job_details:
        for job, step in zip(route.jobs.tolist(), row["steps"], strict=True):
            step.details = instance.job_details.get(job)


def span_json(instance: Instance, span: Floats) -> dict[str, Any]:
    moments = _moments(clock, span) if (clock := WallClock.of(instance)) else []
    return dict(zip(("start", "end", "start_at", "end_at"), plain_numbers(span) + moments, strict=False))


def _add_rules(step: Step, rules: JobRules) -> None:
    if rules.windows:
        # The window that it misses least is one that it fits, whatever the rounding.
        window = min(
            rules.windows,
            key=lambda one: max(one.opens - step.start, step.start - one.start_by, step.end - one.end_by),
        )
        parts = zip(("from", "start_by", "end_by"), window, strict=True)
        step.window = {name: plain_number(time) for name, time in parts if time < math.inf}
    if rules.due < math.inf:
        step.due = plain_number(rules.due)


def plain_numbers(times: Floats) -> list[Any]:
    """Python integers where all are whole; else floats, without the noise of summing them."""
    return (times.astype(np.int64) if is_integral(times) else tidy(times)).tolist()


def plain_number(value: float) -> Any:
    value = float(value)
    if abs(value) >= 2**62:
        return value
    return int(value) if value.is_integer() else math.copysign(tidy(np.array(abs(value))), value)


def _pick(ids: Sequence[Any], positions: Ints) -> list[Any]:
    return list(map(ids.__getitem__, positions.tolist()))


def _moments(clock: WallClock, times: Floats) -> list[str]:
    if clock.zone:
        return [_zoned_moment(clock, time) for time in times.tolist()]
    start = clock.start
    millis = np.rint(times * (1000 * SECONDS_PER[clock.unit]) + start.microsecond / 1000)
    whole = start - timedelta(microseconds=start.microsecond)
    local = np.datetime64(whole.replace(tzinfo=None), "ms") + millis.astype("timedelta64[ms]")
    offset = whole.isoformat()[19:]
    return [text.removesuffix(".000") + offset for text in np.datetime_as_string(local).tolist()]


def _zoned_moment(clock: WallClock, time: float) -> str:
    moment = clock.start + timedelta(milliseconds=round(time * 1000 * SECONDS_PER[clock.unit]))
    local = moment.astimezone(ZoneInfo(str(clock.zone)))
    return local.isoformat(timespec="milliseconds" if local.microsecond else "seconds")
