"""Changes to an instance's JSON: jobs and locations that come or go, and machines that drop out."""

from collections.abc import Collection
from typing import Any

from openshop.formats.id_index import IdIndex
from openshop.formats.rules_reader import has_rules_in
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Instance
from openshop.model.rules import Operation, Rules
from openshop.replanning.as_planned import Begun

Json = dict[str, Any]


def as_a_day(document: Json, instance: Instance, depot: Any) -> Json:
    """A copy with every id written out, so that ids outlast changes, and with the plan's depot."""
    machines = document.get("machines") or [{}] * len(instance.machine_ids)
    day = document | {
        "jobs": [{**job, "id": id_} for job, id_ in zip(document["jobs"], instance.job_ids, strict=True)],
        "machines": [
            {**machine, "id": id_} for machine, id_ in zip(machines, instance.machine_ids, strict=True)
        ],
    }
    if not has_rules_in(document):
        kept = {
            name: value
            for name, value in document.get("options", {}).items()
            if name in ("time_limit", "paths", "seed")
        }
        day |= {"depot": depot, "options": kept, "order": []}
    return day


def cancel(day: Json, instance: Instance, ids: list[Any], begun: Collection[Operation]) -> None:
    """With the links and pins of what goes."""
    index = IdIndex(instance.job_ids)
    cancelled = {index.position(id_, "job", f"/cancelled/{k}") for k, id_ in enumerate(ids)}
    kept: dict[int, Json] = {}
    for job, skill in (operation for operation in begun if operation.job in cancelled):
        kept.setdefault(job, {})[str(instance.skill_ids[skill])] = instance.durations.item(skill, job)
    day["jobs"] = [
        job | {"durations": kept[k]} if k in kept else job
        for k, job in enumerate(day["jobs"])
        if k in kept or k not in cancelled
    ]

    def stays(operation: Json) -> bool:
        job = index.positions[str(operation["job"])]
        return job not in cancelled or str(operation["skill"]) in kept.get(job, ())

    for name, parts in (("links", lambda link: (link["first"], link["then"])), ("pins", lambda pin: (pin,))):
        if name in day:
            day[name] = [rule for rule in day[name] if all(map(stays, parts(rule)))]


def take_out(day: Json, rules: Rules, ids: list[Any], now: float, begun: Collection[Begun]) -> None:
    """Their shifts end now, and their pins hold no longer."""
    index = IdIndex([machine["id"] for machine in day["machines"]])
    for k, id_ in enumerate(ids):
        position = index.position(id_, "machine", f"/out/{k}")
        machine, shifts = day["machines"][position], rules.machines[position].shifts
        has_begun = any(str(one.machine) == str(id_) for one in begun)
        count = max(has_begun, sum(shift.opens <= now for shift in shifts))
        machine["shifts"] = [
            given if shift.until <= now else given | {"until": max(now, shift.opens), "breaks": []}
            for given, shift in zip(machine.get("shifts", [{}])[:count], shifts, strict=False)
        ]
    gone = set(map(str, ids))
    if "pins" in day:
        pins = (
            {name: value for name, value in pin.items() if name != "machine" or str(value) not in gone}
            for pin in day["pins"]
        )
        day["pins"] = [pin for pin in pins if "machine" in pin or pin.get("start") is not None]


def postpone_breaks(
    day: Json, rules: Rules, now: float, begun: Collection[Begun], reports: list[Json]
) -> list[str]:
    """A break that work under way overruns would bar all more work, so it follows. Returns warnings."""
    taken, warnings = {str(report["id"]): report.get("breaks_taken", 0) for report in reports}, []
    for machine, crew in zip(day["machines"], rules.machines, strict=True):
        name = str(machine["id"])
        free = max((one.end for one in begun if str(one.machine) == name), default=now)
        for position, shift in enumerate(crew.shifts[: len(machine.get("shifts", ()))]):
            given = machine["shifts"][position]
            breaks, ready = list(given.get("breaks", [])), free
            for k, pause in enumerate(shift.breaks[: len(breaks)]):
                if k >= taken.get(name, 0) and now <= pause.start_by < ready:
                    breaks[k], ready = breaks[k] | {"start_by": ready}, ready + pause.duration
            if ready != free:
                machine["shifts"] = [
                    *machine["shifts"][:position],
                    given | {"breaks": breaks},
                    *machine["shifts"][position + 1 :],
                ]
                warnings.append(
                    f"Machine {quote(machine['id'])} works past the time for its break, which now follows."
                )
    return warnings


def merge(day: Json, name: str, rows: list[Json]) -> dict[int, int]:
    """By id. Returns which of `rows` stands at each position of the list."""
    merged = day[name] = list(day.get(name, []))
    positions, sources = {str(row["id"]): k for k, row in enumerate(merged)}, {}
    for k, row in enumerate(rows):
        if "id" not in row:
            raise InvalidInput.at(f"/{name}/{k}/id", "Missing: it needs an id.")
        position = positions.setdefault(str(row["id"]), len(merged))
        merged[position : position + 1], sources[position] = [row], k
    return sources
