"""The rules of a working day, from JSON: resolves their ids and moments, and refuses mistakes in them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, pairwise
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from openshop.formats.durations import names_machines, read_machine_durations
from openshop.formats.goods import GoodsReader
from openshop.formats.id_index import IdIndex
from openshop.formats.instance_schema import JobSchema, LocationSchema, MachineSchema
from openshop.formats.progress_reader import ProgressReader
from openshop.formats.strict import load_with
from openshop.formats.times import read_span, read_time, read_window
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id, Instance
from openshop.model.phrases import operation_name, when
from openshop.model.rules import (
    Break,
    Costs,
    Group,
    JobRules,
    Link,
    MachineRules,
    Operation,
    Pin,
    Preference,
    RouteLimits,
    Rules,
    Shift,
    Weights,
)

Json = dict[str, Any]

DAY_FIELDS = ("skills", "order", "links", "pins", "groups", "shipments", "objective", "progress", "previous")
_SCHEMAS = {"jobs": JobSchema(), "machines": MachineSchema(), "locations": LocationSchema()}
# Those of the routing open shop. Any other field is a rule, so a new one can never be passed over.
_PLAIN_FIELDS = {
    "jobs": {"id", "details", "location", "durations"},
    "machines": {"id", "details", "travel_factor"},
    "locations": {"id", "x", "y", "lat", "lon"},
}
RULE_FIELDS = {
    table: [name for name in schema.fields if name not in _PLAIN_FIELDS[table]]
    for table, schema in _SCHEMAS.items()
}
_CIRCLE_SHOWN = 5


def has_rules(data: Json) -> bool:
    """Of an instance whose tables are loaded as columns."""
    network = data.get("network") or {}
    return (
        any(name in data for name in DAY_FIELDS)
        or any(name in data.get(table, ()) for table, names in RULE_FIELDS.items() for name in names)
        or any(name in network for name in ("distances", "shortcuts"))
        or "distance" in network.get("edges", ())
        or names_machines(data["jobs"]["durations"])
    )


def has_rules_in(document: Json) -> bool:
    """Of a valid instance's JSON."""

    def columns(rows: Iterable[Json]) -> Json:
        return dict.fromkeys(chain.from_iterable(rows))

    tables = {table: columns(document.get(table, ())) for table in RULE_FIELDS}
    tables["jobs"]["durations"] = [job["durations"] for job in document["jobs"]]
    network = document.get("network") or {}
    return has_rules(document | tables | {"network": {**network, "edges": columns(network.get("edges", ()))}})


def read_rules(data: Json, instance: Instance, skills: IdIndex, places: IdIndex) -> Rules:
    enforce_day_size(max(len(instance.job_ids), int(np.count_nonzero(~np.isnan(instance.durations)))))
    return _Reader(data, instance, skills, places).rules()


def enforce_day_size(count: int) -> None:
    what = "jobs or operations under the rules of a working day"
    limits.enforce(count, limits.DAY_OPERATIONS, what, "/jobs")


class _Reader:
    def __init__(self, data: Json, instance: Instance, skills: IdIndex, places: IdIndex) -> None:
        self.data, self.instance, self.skills, self.places = data, instance, skills, places
        self.jobs, self.machines = IdIndex(instance.job_ids), IdIndex(instance.machine_ids)
        self.skill_word = "skill" if "skills" in data else "skill or machine"
        self.order = self._skills(data.get("order", []), "/order")
        self.job_rows = self._rows("jobs", len(self.jobs.ids))
        self.machine_rows = self._rows("machines", len(self.machines.ids))
        self.goods = GoodsReader(instance, self.job_rows, self.machine_rows, data.get("shipments", []))

    def rules(self) -> Rules:
        data = self.data
        rules = Rules(
            self.skills.ids,
            [self._job(row, k) for k, row in enumerate(self.job_rows)],
            [self._machine(row, k) for k, row in enumerate(self.machine_rows)],
            [self._link(link, f"/links/{k}") for k, link in enumerate(data.get("links", []))],
            [self._pin(pin, f"/pins/{k}") for k, pin in enumerate(data.get("pins", []))],
            self._weights(),
            groups=self._groups(data.get("groups", [])),
            shipments=self.goods.shipments(self.jobs),
            goods=self.goods.names,
            setups=self._setups(),
            machine_durations=read_machine_durations(data["jobs"]["durations"], self.skills, self.machines),
        )
        self.goods.require_carriers(rules.shipments)
        if "previous" not in data:  # in a replan, the only machine for them may have gone
            self.goods.refuse_unknown_names()
        self._refuse_circles(rules)
        if not data.keys() & {"progress", "previous"}:
            return rules
        progress = ProgressReader(self.instance, self.skills, self.places, rules)
        return progress.under_way(data.get("progress", {}), data.get("previous"))

    def _rows(self, table: str, count: int) -> list[Json]:
        rows: list[Json] = [{} for _ in range(count)]
        for name in RULE_FIELDS[table]:
            having, values = self.data.get(table, {}).get(name, ([], []))
            field = _SCHEMAS[table].fields[name]
            for row, value in zip(range(count) if isinstance(having, slice) else having, values, strict=True):
                rows[row][name] = load_with(field, value, f"/{table}/{row}/{name}")
        return rows

    def _weights(self) -> Weights:
        priced = any("costs" in row for row in self.machine_rows)
        return Weights(**{"makespan": 0 if priced else 1, **self.data.get("objective", {})})

    def _setups(self) -> dict[int, float]:
        locations = self.data.get("locations", {})
        if "setup" not in locations:
            return {}
        rows, times = locations["setup"]
        positions = np.arange(locations["count"])[rows].tolist()
        return {place: time for place, time in zip(positions, times.tolist(), strict=True) if time}

    def _skill(self, id_: Id, pointer: str) -> int:
        return self.skills.position(id_, self.skill_word, pointer)

    def _skills(self, ids: list[Id], pointer: str) -> tuple[int, ...]:
        return self.skills.distinct(ids, self.skill_word, pointer)

    def _machines(self, holder: Json, name: str, pointer: str) -> tuple[int, ...]:
        return tuple(sorted(self.machines.distinct(holder.get(name, []), "machine", f"{pointer}/{name}")))

    def _job(self, row: Json, job: int) -> JobRules:
        pointer = f"/jobs/{job}"
        if row.get("windows") == []:
            detail = "Expected at least one window. Without `windows`, the job is open at any time."
            raise InvalidInput.at(f"{pointer}/windows", detail)
        windows = tuple(
            read_window(self.instance, window, f"{pointer}/windows/{k}")
            for k, window in enumerate(row.get("windows", []))
        )
        order = self._skills(row["order"], f"{pointer}/order") if "order" in row else self.order
        due = read_time(self.instance, row, "due", inf, pointer)
        allowed = self._machines(row, "allowed_machines", pointer) if "allowed_machines" in row else None
        carrier = (
            self._needed(job, row["carried_by"], f"{pointer}/carried_by") if "carried_by" in row else None
        )
        return JobRules(
            order,
            row.get("exclusive", True),
            windows,
            due,
            row.get("penalty"),
            priority=row.get("priority", 0),
            allowed_machines=allowed,
            forbidden_machines=self._machines(row, "forbidden_machines", pointer),
            prefers=self._preference(row["prefers"], f"{pointer}/prefers") if "prefers" in row else None,
            delivery=self.goods.amount(row.get("delivery")),
            pickup=self.goods.amount(row.get("pickup")),
            carried_by=carrier,
        )

    def _preference(self, prefers: Json, pointer: str) -> Preference:
        return Preference(self._machines(prefers, "machines", pointer), prefers["penalty"])

    def _groups(self, groups: list[Json]) -> list[Group]:
        members = sum(len(group["jobs"]) for group in groups)
        limits.enforce(members, limits.GROUP_MEMBERS, "jobs in all groups together", "/groups")
        return [
            Group(
                tuple(sorted(self.jobs.distinct(group["jobs"], "job", f"/groups/{k}/jobs"))),
                self._skill(group["skill"], f"/groups/{k}/skill") if "skill" in group else None,
                group.get("max_machines", 1),
                group.get("penalty"),
            )
            for k, group in enumerate(groups)
        ]

    def _machine(self, row: Json, machine: int) -> MachineRules:
        pointer = f"/machines/{machine}"
        skills = tuple(range(len(self.skills.ids))) if "skills" in self.data else (machine,)
        if "skills" in row:
            if "skills" not in self.data:
                detail = "A machine's skills need the instance's `skills`, which names them all."
                raise InvalidInput.at(f"{pointer}/skills", detail)
            skills = tuple(sorted(self._skills(row["skills"], f"{pointer}/skills")))
        start = (
            self._place(row, "start_location", pointer) if "start_location" in row else self._depot(machine)
        )
        end = self._place(row, "end_location", pointer) if "end_location" in row else start
        shifts = [
            self._shift(shift, f"{pointer}/shifts/{k}") for k, shift in enumerate(row.get("shifts", [{}]))
        ]
        for k, (earlier, later) in enumerate(pairwise(shifts), 1):
            if later.opens < earlier.until:
                ends = (
                    "has no `until`"
                    if earlier.until == inf
                    else f"lasts until {when(self.instance, earlier.until)}"
                )
                detail = f"This one opens at {when(self.instance, later.opens)}, and the one before {ends}."
                raise InvalidInput.at(
                    f"{pointer}/shifts/{k}", f"Shifts go in order and must not overlap. {detail}"
                )
        return MachineRules(
            skills,
            start,
            end,
            row.get("returns", True),
            tuple(shifts),
            work_factor=row.get("work_factor", 1.0),
            costs=Costs(*(row["costs"].get(name, 0.0) for name in Costs._fields)) if "costs" in row else None,
            limits=RouteLimits(*(row.get(name, inf) for name in RouteLimits._fields)),
            capacity=self.goods.capacity(row.get("capacity")),
        )

    def _place(self, row: Json, name: str, pointer: str) -> int:
        if self.instance.network is None:
            return int(self.places.extend([row[name]])[0])
        return int(self.places.find([row[name]], f"{pointer}/{name}")[0])

    def _depot(self, machine: int) -> int:
        depots = self.instance.depots
        if self.instance.network is not None and (depots is None or len(depots) > 1):
            detail = (
                "With the rules of a working day, the depot is one id, or every machine has a "
                f"`start_location`. Machine {quote(self.machines.ids[machine])} has none."
            )
            raise InvalidInput.at("/depot", detail)
        return -1 if depots is None else int(depots[0])

    def _shift(self, shift: Json, pointer: str) -> Shift:
        breaks = tuple(
            Break(
                pause["duration"],
                *read_span(self.instance, pause, "break's window", f"{pointer}/breaks/{k}", "start_by"),
            )
            for k, pause in enumerate(shift.get("breaks", []))
        )
        for k, later in enumerate(breaks):
            if any(later.start_by < earlier.opens for earlier in breaks[:k]):
                detail = "Breaks go in order, but this one must start before an earlier one may."
                raise InvalidInput.at(f"{pointer}/breaks/{k}", detail)
        opens, until = read_span(self.instance, shift, "shift", pointer, "until")
        overtime_from = read_time(self.instance, shift, "overtime_from", inf, pointer)
        if until < overtime_from < inf:
            begins, ends = when(self.instance, overtime_from), when(self.instance, until)
            detail = (
                f"Overtime would begin at {begins}, but the shift ends at {ends}. `until` includes overtime."
            )
            raise InvalidInput.at(f"{pointer}/overtime_from", detail)
        return Shift(opens, until, breaks, overtime_from)

    def _operation(self, holder: Json, pointer: str) -> Operation:
        job = self.jobs.position(holder["job"], "job", f"{pointer}/job")
        return Operation(job, self._needed(job, holder["skill"], f"{pointer}/skill"))

    def _needed(self, job: int, skill_id: Id, pointer: str) -> int:
        """A skill that the job must need."""
        skill = self._skill(skill_id, pointer)
        if np.isnan(self.instance.durations[skill, job]):
            detail = f"Job {quote(self.jobs.ids[job])} has no duration for {quote(skill_id)}."
            raise InvalidInput.at(pointer, detail)
        return skill

    def _link(self, link: Json, pointer: str) -> Link:
        first, then = (self._operation(link[name], f"{pointer}/{name}") for name in ("first", "then"))
        least, most = link.get("min_gap", 0.0), link.get("max_gap")
        if most is not None and most < least:
            raise InvalidInput.at(f"{pointer}/max_gap", f"{most:g} is less than the `min_gap` of {least:g}.")
        return Link(
            first,
            then,
            link.get("after", "end"),
            least,
            inf if most is None else most,
            link.get("different_machines", False),
        )

    def _pin(self, pin: Json, pointer: str) -> Pin:
        operation, start = (
            self._operation(pin, pointer),
            read_time(self.instance, pin, "start", None, pointer),
        )
        if "machine" in pin:
            return Pin(
                operation, self.machines.position(pin["machine"], "machine", f"{pointer}/machine"), start
            )
        if start is None:
            raise InvalidInput.at(pointer, "A pin needs a `machine`, a `start`, or both.")
        return Pin(operation, None, start)

    def _refuse_circles(self, rules: Rules) -> None:
        """An order alone has none, so a link closes each."""
        if not rules.links:
            return
        graph = nx.DiGraph(link[:2] for link in rules.order_links(self.instance.durations))
        graph.add_edges_from((link.first, link.then, {"link": k}) for k, link in enumerate(rules.links))
        for knot in nx.strongly_connected_components(graph):
            if len(knot) > 1 or graph.has_edge(*knot, *knot):
                circle = nx.find_cycle(graph.subgraph(knot))
                named = replace(self.instance, rules=rules)
                names = [operation_name(named, first) for first, _ in circle]
                shown = [*names[:_CIRCLE_SHOWN], *["…"] * (len(names) > _CIRCLE_SHOWN), names[0]]
                closing = max(graph.edges[edge].get("link", -1) for edge in circle)
                detail = f"Orders and links go round in a circle: {', then '.join(shown)}."
                raise InvalidInput.at(f"/links/{closing}", detail)
