"""One machine's part of a day. It names no job and no place that is not on that machine's routes."""

from typing import Any

import msgspec

from openshop.model.instance import Id
from worker.store.day_record import Day, Report

Json = dict[str, Any]

_CLOCK = ("time_unit", "start_time", "time_zone")
# Lists of what is shown, so that a field that solutions gain stays private until it is added here.
_ROUTE = (
    *("machine", "shift", "start_location", "end_location", "departure", "departure_at", "finish"),
    *("finish_at", "work", "travel", "wait", "setup", "distance", "load", "breaks", "details"),
)
_STEP = (
    *("job", "skill", "location", "arrival", "start", "end", "arrival_at", "start_at", "end_at", "late"),
    *("window", "due", "fixed", "setup", "load", "details"),
)


class _Place(msgspec.Struct):
    id: Id
    lat: float | None = None
    lon: float | None = None


class _Places(msgspec.Struct):
    """An instance, of which the rest is skipped unparsed."""

    locations: list[_Place] | None = None


def crew_view(day: Day, solution: bytes, instance: bytes, machine: Id | None) -> Json:
    """Without a `machine`, the whole plan."""
    plan = msgspec.json.decode(solution)
    view = {
        "name": day.name,
        "machine": machine,
        "solution_id": day.solution_id,
        "published_at": day.history[-1].published_at,
        **_only(plan, _CLOCK),
    }
    if machine is None:
        view |= {"routes": plan["routes"], "unassigned": plan.get("unassigned", [])}
    else:
        view["routes"] = [
            _only(route, _ROUTE) | {"steps": [_only(step, _STEP) for step in route["steps"]]}
            for route in plan["routes"]
            if str(route["machine"]) == str(machine)
        ]
    return view | {
        "locations": _places(view["routes"], instance),
        "reports": _own(day.reports, machine),
        "applied_reports": _own(day.applied_reports, machine),
    }


def _only(fields: Json, names: tuple[str, ...]) -> Json:
    return {name: fields[name] for name in names if name in fields}


def _own(reports: list[Report], machine: Id | None) -> list[Report]:
    return [report for report in reports if machine is None or str(report.machine) == str(machine)]


def _places(routes: list[Json], instance: bytes) -> list[_Place]:
    stops = {str(step["location"]) for route in routes for step in route["steps"]}
    stops |= {str(route.get(end)) for route in routes for end in ("start_location", "end_location")}
    places = msgspec.json.decode(instance, type=_Places).locations or []
    return [place for place in places if place.lat is not None and str(place.id) in stops]
