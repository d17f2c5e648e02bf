"""Writes the day's record as `progress`, and the last plan as `previous`."""

from collections.abc import Iterable, Mapping
from typing import Any

from openshop.exports.timetable import Timetable
from openshop.model.instance import Instance
from openshop.model.record import Drive, RouteKey
from openshop.model.rules import Fact, Operation
from openshop.problem.ways import Ways
from openshop.replanning.machine_reports import MachineReports
from openshop.replanning.route_log import RouteLog

Json = dict[str, Any]


def progress_json(instance: Instance, logs: Iterable[RouteLog], reports: MachineReports, now: float) -> Json:
    steps, drives, breaks = [], [], []
    for log in logs:
        route = {"machine": instance.machine_ids[log.machine], "shift": log.shift}
        steps += [_operation(instance, fact.operation) | route | _times(fact) for fact in log.facts]
        drives += [route | _drive(instance, drive) for drive in log.drives]
        breaks += [route | {"number": one.number, "start": one.start, "end": one.end} for one in log.breaks]
    holds = [{"machine": machine, "start": start, "end": end} for machine, start, end in reports.holds]
    lists = {"drives": drives, "breaks": breaks, "holds": holds}
    progress = {"now": now, "steps": steps, "machines": reports.entries}
    return progress | {name: rows for name, rows in lists.items() if rows}


def previous_routes(
    ways: Ways,
    plan: Timetable,
    planned: Mapping[Operation, Fact],
    logs: Mapping[RouteKey, RouteLog],
    now: float,
) -> list[Json]:
    """A delivery that was left out stays on board of its route, for as long as that can go on."""
    instance, rules = ways.instance, ways.rules
    on_board: dict[tuple[str, int], list[Json]] = {}
    had_left = {
        (row.machine, row.shift) for rows in (rules.progress.facts, rules.progress.drives) for row in rows
    }
    for step in rules.previous or ():
        job, route = rules.jobs[step.operation.job], (step.machine, step.shift)
        carries = job.delivery and job.carried_by in (None, step.operation.skill)
        if carries and route in had_left and step.operation not in planned:
            heading = logs[route].heading
            is_home = heading and heading.home and heading.end <= now
            if now < rules.machines[step.machine].shifts[step.shift].until or (heading and not is_home):
                row = _operation(instance, step.operation) | {"left_out": True}
                on_board.setdefault((str(step.machine_id), step.shift), []).append(row)
    routes = [
        {
            "machine": route.machine,
            "shift": route.shift,
            "steps": [{"job": step.job, "skill": step.skill, "start": step.start} for step in route.steps]
            + on_board.get((str(route.machine), route.shift), []),
            "breaks": [{"start": pause.start} for pause in route.breaks],
        }
        for route in plan.routes
    ]
    return [route for route in routes if route["steps"]]


def _operation(instance: Instance, operation: Operation) -> Json:
    return {"job": instance.job_ids[operation.job], "skill": instance.skill_ids[operation.skill]}


def _times(fact: Fact) -> Json:
    assumed = [name for name, flag in (("start", fact.start_assumed), ("end", fact.end_assumed)) if flag]
    return {"start": fact.start, "end": fact.end} | ({"assumed": assumed} if assumed else {})


def _drive(instance: Instance, drive: Drive) -> Json:
    row: Json = {"after_steps": drive.after_steps}
    if drive.location >= 0:
        row["to"] = instance.location_ids[drive.location]
    row |= {"start": drive.start, "end": drive.end, "travel": drive.way.travel}
    rest = {"distance": drive.way.distance, "setup": drive.way.setup, "home": drive.home}
    return row | {name: value for name, value in rest.items() if value}
