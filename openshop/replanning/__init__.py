"""From a plan and what has happened since, to the instance that plans the rest.

The service and the worker use only the names here.
"""

import re
from collections.abc import Mapping
from typing import Any

import msgspec

from openshop.exports.timetable import Timetable
from openshop.formats.fields import plain
from openshop.formats.instance_reader import load_untimed
from openshop.formats.json_text import parse_json
from openshop.formats.strict import load_with
from openshop.formats.times import read_time
from openshop.model import limits
from openshop.model.errors import Fault, InvalidInput
from openshop.model.solution import Solution
from openshop.replanning import edits
from openshop.replanning.as_planned import AsPlanned
from openshop.replanning.update import REPLACED, UpdateSchema

__all__ = ["UpdateSchema", "replan"]

Json = dict[str, Any]
Document = Mapping[str, Any] | bytes | str
_ROW = re.compile(r"/(jobs|locations|progress/machines)/(\d+)(.*)")


def replan(instance: Document, solution: Solution | Document, update: Mapping[str, Any]) -> Json:
    """The JSON of the instance to solve next. All that `update` does not mention has gone as planned.

    `instance` is the JSON that `solution` was made for. Raises `InvalidInput`, whose pointers lead into
    `update`, or else begin with /instance or /solution.
    """
    changes, earlier = (
        load_with(UpdateSchema(), update),
        _parsed(solution.to_json() if isinstance(solution, Solution) else solution),
    )
    try:
        plan = msgspec.convert(earlier, Timetable)
    except msgspec.ValidationError as error:
        raise InvalidInput.at("/solution", f"Expected a whole solution: {error}.") from None
    try:
        document = _parsed(instance)
        day = edits.as_a_day(document, load_untimed(document), plan.depot)
        before = load_untimed(day)
    except InvalidInput as error:
        raise error.below("/instance") from None
    rules = before.rules
    assert rules
    if (now := read_time(before, changes, "now", None, "")) is None or max(0, now) < rules.progress.now:
        raise InvalidInput.at("/now", "Expected the time, and none earlier than that of the last replan.")
    try:
        so_far = AsPlanned(before, rules, plan, changes, now := max(0.0, now))
        planned = list(so_far.whereabouts())
    except (KeyError, IndexError):
        raise InvalidInput.at("/solution", "This is no solution of that instance.") from None

    edits.cancel(day, before, changes.get("cancelled", []), so_far.begun)
    edits.take_out(day, rules, changes.get("out", []), now, so_far.begun.values())
    sources = {
        name: edits.merge(day, name, changes[name]) for name in ("jobs", "locations") if name in changes
    }
    day |= {name: changes[name] for name in REPLACED if name in changes}
    # With nothing left to do, a machine that is home has finished when it got there.
    idle = len(so_far.begun) == len(so_far.planned) and not plan.unassigned and "jobs" not in changes
    reports = _reports(
        [] if idle else planned, update.get("machines", []), so_far, set(map(str, changes.get("out", [])))
    )
    if warnings := edits.postpone_breaks(day, rules, now, so_far.begun.values(), reports):
        day["warnings"] = list(dict.fromkeys([*day.get("warnings", []), *warnings]))[: limits.WARNINGS]
    day["progress"] = {"now": now, "steps": so_far.steps(), "machines": reports}
    day["previous"] = {**({"id": earlier["id"]} if "id" in earlier else {}), "routes": _routes(plan)}
    try:
        load_untimed(day)
    except InvalidInput as error:
        raise type(error)(*(_in_the_update(fault, changes, sources) for fault in error.errors)) from None
    return day


def _parsed(document: Any) -> Any:
    if isinstance(document, str):
        document = document.encode(errors="surrogatepass")
    return (
        parse_json(document) if isinstance(document, bytes) else msgspec.to_builtins(document, enc_hook=plain)
    )


def _reports(planned: list[Json], given: Any, so_far: AsPlanned, out: set[str]) -> list[Json]:
    """The given ones first, filled in from the plan. One that is merely late is late where it was going."""
    by_id = {str(report["id"]): report for report in planned if str(report["id"]) not in out}
    reports = []
    for report in _parsed(given):
        known = by_id.pop(str(report["id"]), {})
        if "location" in report:
            known.pop("at", None)
        elif "at" in report and "location" not in known:
            known |= so_far.last_place(report["id"])
        reports.append(known | report)
    return reports + list(by_id.values())


def _routes(plan: Timetable) -> list[Json]:
    return [
        {
            "machine": route.machine,
            "shift": route.shift,
            "steps": [{"job": step.job, "skill": step.skill, "start": step.start} for step in route.steps],
        }
        for route in plan.driven
    ]


def _in_the_update(fault: Fault, changes: Json, sources: dict[str, dict[int, int]]) -> Fault:
    if row := _ROW.fullmatch(fault.pointer):
        if row[1] == "progress/machines":
            return fault._replace(pointer=f"/machines/{row[2]}{row[3]}")
        if (source := sources.get(row[1], {}).get(int(row[2]))) is not None:
            return fault._replace(pointer=f"/{row[1]}/{source}{row[3]}")
    replaced = any(fault.pointer.startswith(f"/{name}") for name in REPLACED if name in changes)
    return fault if replaced else fault._replace(pointer=f"/instance{fault.pointer}")
