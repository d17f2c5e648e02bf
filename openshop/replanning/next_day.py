"""The instance that follows a plan: the day's record brought up to `now`, and the update's changes."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

from openshop.exports.timetable import Timetable
from openshop.formats.fields import plain
from openshop.formats.instance_reader import load_untimed
from openshop.formats.json_text import parse_json
from openshop.formats.strict import load_with
from openshop.formats.times import read_time
from openshop.formats.update_schema import REPLACED, UpdateSchema
from openshop.model import limits
from openshop.model.errors import Fault, InvalidInput
from openshop.model.instance import Instance
from openshop.model.record import RouteKey
from openshop.model.rules import Operation, Rules
from openshop.model.solution import Solution
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel
from openshop.problem.opening import openings
from openshop.problem.ways import Ways
from openshop.replanning import crews, edits, overruns
from openshop.replanning.as_planned import as_planned
from openshop.replanning.course import Course, courses
from openshop.replanning.machine_reports import MachineReports
from openshop.replanning.record_json import previous_routes, progress_json
from openshop.replanning.revisions import revisions_json
from openshop.replanning.route_log import log_until
from openshop.replanning.step_reports import StepReports
from openshop.replanning.whereabouts import whereabouts
from openshop.roads import cells_to_ask, with_times

Json = dict[str, Any]
Document = Mapping[str, Any] | bytes | str
_ROW = re.compile(r"(/(?:jobs|locations|machines)/\d+)(/.*)?")
_REPORT = re.compile(r"/progress(/machines/\d+.*)")


class NextDay(NamedTuple):
    document: Json
    instance: Instance  # on roads, it lacks its times where the engine would have to be asked
    travel: list[Travel] | None  # None in that case


def replan(instance: Document, solution: Solution | Document, update: Mapping[str, Any]) -> Json:
    """The JSON of the instance to solve next. All that `update` does not mention has gone as planned.

    `instance` is the JSON that `solution` was made for. Raises `InvalidInput`, whose pointers lead into
    `update`, or else begin with /instance or /solution. A roads network without its `known` times asks the
    routing engine, which may raise `EngineUnavailable`.
    """
    changes = load_with(UpdateSchema(), update)
    return Replan(instance, solution).next_day(changes).document


class Replan:
    """A plan with its instance, to which one update is applied."""

    def __init__(self, instance: Document, solution: Solution | Document) -> None:
        self._solution = as_json(solution.to_json() if isinstance(solution, Solution) else solution)
        try:
            self.plan = msgspec.convert(self._solution, Timetable)
        except msgspec.ValidationError as error:
            raise InvalidInput.at("/solution", f"Expected a whole solution: {error}.") from None
        try:
            document = as_json(instance)
            before = load_untimed(document)
            self._day = edits.as_a_day(document, before, self.plan.depot)
            self.before = with_times(before if before.rules else load_untimed(self._day))
        except InvalidInput as error:
            raise error.below("/instance") from None
        self.rules = _rules(self.before)
        self._ways = Ways(self.before, self.rules, travel_by_machine(self.before))
        self._sources: dict[str, str] = {}  # from a row's pointer in the instance to that in the update

    def next_day(self, changes: Json) -> NextDay:
        """`changes` is a loaded update."""
        now = read_time(self.before, changes, "now", None, "")
        if now is None or max(0, now) < self.rules.progress.now:
            raise InvalidInput.at("/now", "Expected the time, and none earlier than that of the last replan.")
        try:
            planned = courses(self._ways, self.plan)
        except KeyError:
            raise InvalidInput.at("/solution", "This is no solution of that instance.") from None
        begun = self._bring_up_to(max(0.0, now), planned, changes)
        self._edit(changes, begun)
        owed = {route: {pause.number for pause in course.pauses} for route, course in planned.items()}
        return self._settled(changes, owed)

    def _bring_up_to(self, now: float, planned: dict[RouteKey, Course], changes: Json) -> list[Operation]:
        """Writes `progress` and `previous`. Returns the operations that have begun."""
        ways, day = self._ways, self._day
        steps = {fact.operation: fact for course in planned.values() for fact in course.facts()}
        gone = as_planned(planned, ways, StepReports(ways, steps, changes, now))
        logs = {route: log_until(now, course, ways) for route, course in gone.items()}
        reports = MachineReports(ways, logs, changes.get("machines", []), now)
        day["progress"] = progress_json(self.before, logs.values(), reports, now)
        day["previous"] = {"routes": previous_routes(ways, self.plan, steps, logs, now)}
        if "id" in self._solution:
            day["previous"] = {"id": self._solution["id"], **day["previous"]}
        return [fact.operation for log in logs.values() for fact in log.facts]

    def _edit(self, changes: Json, begun: list[Operation]) -> None:
        day, before = self._day, self.before
        overruns.restore_deadlines(day, self.rules)
        _warn(day, edits.cancel(day, before, changes.get("cancelled", []), begun))
        day |= as_json({name: changes[name] for name in REPLACED if name in changes})
        amend = changes.get("amend", {})
        if "crews" in changes:
            crews.name_durations(day, before)
        for name, table in (("jobs", "jobs"), ("locations", "locations"), ("crews", "machines")):
            if name in changes:
                self._sources |= edits.merge(day, table, as_json(changes[name]), f"/{name}")
            if name in amend:
                self._sources |= edits.amend(day, table, as_json(amend[name]), f"/amend/{name}")
        if "crews" in changes or "crews" in amend:
            crews.follow_shifts(day, self.rules, self._edited_rules(changes), self._sources)
        self._sources |= crews.set_shift_ends(day, before, amend.get("shifts", []))
        if changes.get("out"):
            crews.take_out(day, self._edited_rules(changes), changes["out"])

    def _edited_rules(self, changes: Json) -> Rules:
        """Without the record, which may not fit them yet."""
        return _rules(self._load(self._day | {"progress": {}, "previous": {}}, changes))

    def _settled(self, changes: Json, owed: dict[RouteKey, set[int]]) -> NextDay:
        """Adds what follows from the record: the deadlines that move, and where the machines are."""
        day, travel = self._day, None
        after = self._load(day, changes)
        if not cells_to_ask(after):
            after = with_times(after)
            travel = self._travel(after, changes)
        while True:
            # Until the engine has timed new locations, no way home is known to be too long.
            ways = Ways(after if travel else replace(after, network=None), _rules(after), travel or [])
            routes = openings(ways.rules, ways)
            if not (postponed := list(overruns.postponements(ways.rules, routes, owed))):
                break
            for postponement in postponed:
                overruns.postpone(day, postponement)
            _warn(day, overruns.warnings(after, postponed, self.rules, changes.get("out", [])))
            after = replace(self._load(day, changes), network=after.network)
        progress = day["progress"]
        progress["machines"] = whereabouts(ways, routes, progress["machines"])
        progress["revisions"] = revisions_json(self.before, self.plan, after)
        return NextDay(day, after, travel)

    def _travel(self, after: Instance, changes: Json) -> list[Travel]:
        """Quickest ways are slow to find, so those of the plan's own instance serve where they can."""
        same_ways = not changes.keys() & {"network", "locations", "crews", "amend", "objective"}
        if same_ways and self.before.location_ids == after.location_ids:
            return list(self._ways.travel)
        return travel_by_machine(after)

    def _load(self, day: Json, changes: Json) -> Instance:
        try:
            return load_untimed(day)
        except InvalidInput as error:
            raise self.in_the_update(error, changes) from None

    def in_the_update(self, error: InvalidInput, changes: Json) -> InvalidInput:
        """The faults of the next instance, with pointers into the update where that caused them."""
        return type(error)(*(self._in_the_update(fault, changes) for fault in error.errors))

    def _in_the_update(self, fault: Fault, changes: Json) -> Fault:
        pointer = fault.pointer
        if report := _REPORT.fullmatch(pointer):
            if int(report[1].split("/")[2]) < len(changes.get("machines", [])):
                return fault._replace(pointer=report[1])
        elif pointer in self._sources:
            return fault._replace(pointer=self._sources[pointer])
        elif (row := _ROW.fullmatch(pointer)) and row[1] in self._sources:
            return fault._replace(pointer=self._sources[row[1]] + (row[2] or ""))
        replaced = any(pointer.startswith(f"/{name}") for name in REPLACED if name in changes)
        return fault if replaced else fault._replace(pointer=f"/instance{pointer}")


def _rules(instance: Instance) -> Rules:
    assert instance.rules, "a replanned instance is a working day"
    return instance.rules


def _warn(day: Json, warnings: list[str]) -> None:
    if warnings:
        day["warnings"] = list(dict.fromkeys([*day.get("warnings", []), *warnings]))[: limits.WARNINGS]


def as_json(document: Any) -> Any:
    """From JSON text or Python values: a copy that holds only what JSON can."""
    if isinstance(document, str):
        document = document.encode(errors="surrogatepass")
    if isinstance(document, bytes):
        return parse_json(document)
    return msgspec.to_builtins(document, enc_hook=plain)
