"""Turns a solution's columns into the rows of its JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import repeat
from typing import Any

import msgspec
import numpy as np

from openshop.model.instance import SECONDS_PER, Id, Instance
from openshop.model.numeric import Floats, Ints, is_integral, tidy
from openshop.model.solution import Route, SolutionData


class Step(msgspec.Struct, omit_defaults=True, gc=False):
    job: Id
    location: Id | None
    arrival: int | float
    start: int | float
    end: int | float
    arrival_at: str | None = None
    start_at: str | None = None
    end_at: str | None = None
    via: list[Id] | None = None


@dataclass(frozen=True, eq=False)
class Solution(SolutionData):
    """A feasible schedule, and a bound that no schedule of the instance is below."""

    def to_dict(self) -> dict[str, Any]:
        """The solution as the HTTP API gives it."""
        return msgspec.to_builtins(_document(self))

    def to_json(self) -> bytes:
        return msgspec.json.encode(_document(self))


def _document(solution: Solution) -> dict[str, Any]:
    instance = solution.instance
    document: dict[str, Any] = {
        "id": solution.id,
        "name": instance.name,
        "status": solution.status,
        "makespan": solution.makespan,
        "lower_bound": solution.lower_bound,
        "gap": solution.gap,
        "depot": solution.depot,
        "depot_options": solution.depot_options,
        "time_unit": instance.time_unit,
        "start_time": instance.start_time and instance.start_time.isoformat(),
        "method": solution.method._asdict(),
        "warnings": solution.warnings or None,
        "routes": [_route(solution, machine, route) for machine, route in enumerate(solution.routes)],
    }
    return {key: value for key, value in document.items() if value is not None or key == "depot"}


def _route(solution: Solution, machine: int, route: Route) -> dict[str, Any]:
    instance, count = solution.instance, len(route.jobs)
    totals = (route.finish, route.work, route.travel, route.wait)
    times = np.concatenate((route.arrival, route.start, route.end, totals))
    numbers = plain_numbers(times)
    row = dict(zip(("finish", "work", "travel", "wait"), numbers[-4:], strict=True))
    row = {"machine": instance.machine_ids[machine], **row}

    columns: list[Any] = [
        _pick(instance.job_ids, route.jobs),
        _pick([*instance.location_ids, None], instance.job_locations[route.jobs]),
        *(numbers[part * count : (part + 1) * count] for part in range(3)),
    ]
    if instance.start_time:
        moments = _moments(instance, instance.start_time, times[:-3])
        columns += (moments[part * count : (part + 1) * count] for part in range(3))
        row["finish_at"] = moments[-1]
    else:
        columns += [repeat(None)] * 3
    if solution.paths is not None:
        vias = [[instance.location_ids[place] for place in path] for path in solution.paths[machine]]
        columns.append(vias)
        row["return_via"] = vias[-1]
    row["steps"] = list(map(Step, *columns))
    return row


def plain_numbers(times: Floats) -> list[Any]:
    """Python integers where all are whole; else floats, without the noise of summing them."""
    return (times.astype(np.int64) if is_integral(times) else tidy(times)).tolist()


def _pick(ids: Sequence[Any], positions: Ints) -> list[Any]:
    return list(map(ids.__getitem__, positions.tolist()))


def _moments(instance: Instance, start: datetime, times: Floats) -> list[str]:
    assert instance.time_unit
    millis = np.rint(times * (1000 * SECONDS_PER[instance.time_unit]) + start.microsecond / 1000)
    whole = start - timedelta(microseconds=start.microsecond)
    local = np.datetime64(whole.replace(tzinfo=None), "ms") + millis.astype("timedelta64[ms]")
    offset = whole.isoformat()[19:]
    return [text.removesuffix(".000") + offset for text in np.datetime_as_string(local).tolist()]
