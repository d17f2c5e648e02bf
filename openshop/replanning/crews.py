"""Changes to the machines in an instance's JSON: those that come, drop out, or get other shifts."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from openshop.formats.id_index import IdIndex
from openshop.formats.times import read_time
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Instance
from openshop.model.rules import Rules, Shift, nearest_shift

Json = dict[str, Any]


def name_durations(day: Json, instance: Instance) -> None:
    """Without `skills`, a list of durations has one for each machine, and would not fit a further one."""
    if "skills" in day:
        return
    for job in day["jobs"]:
        if isinstance(job["durations"], list):
            pairs = zip(instance.machine_ids, job["durations"], strict=True)
            job["durations"] = {str(machine): time for machine, time in pairs if time is not None}


def follow_shifts(day: Json, before: Rules, after: Rules, sources: Mapping[str, str]) -> None:
    """Renumbers the shifts in the record and in the previous plan, where a machine's list has changed."""
    now = day["progress"]["now"]
    for machine, (was, crew) in enumerate(zip(before.machines, after.machines, strict=False)):
        if (source := sources.get(f"/machines/{machine}")) is None:
            continue
        name = day["machines"][machine]["id"]
        recorded = list(_recorded(day, name))
        planned = [route for route in day["previous"]["routes"] if str(route["machine"]) == str(name)]
        begins = {route["shift"]: route["steps"][0].get("start", now) for route in planned}
        begins |= {row["shift"]: row["start"] for row in reversed(recorded)}
        positions = {k: _same_shift(was.shifts[k], time, crew.shifts) for k, time in begins.items()}
        begun = {row["shift"] for row in recorded}
        if len({positions[shift] for shift in begun} - {len(crew.shifts)}) < len(begun):
            detail = f"Keep each shift that {quote(name)} has begun. To end its day, list it in `out`."
            raise InvalidInput.at(f"{source}/shifts", detail)
        for row in (*recorded, *planned):
            row["shift"] = positions[row["shift"]]


def _same_shift(shift: Shift, begins: float, shifts: Sequence[Shift]) -> int:
    """Of those that overlap it, the nearest to when its route begins. Otherwise one past the last."""
    shared = [
        k for k, other in enumerate(shifts) if other.opens <= shift.until and shift.opens <= other.until
    ]
    return shared[nearest_shift([shifts[k] for k in shared], begins)] if shared else len(shifts)


def _recorded(day: Json, machine: Any) -> Iterator[Json]:
    rows = (row for name in ("steps", "drives", "breaks") for row in day["progress"].get(name, ()))
    return (row for row in rows if str(row["machine"]) == str(machine))


def set_shift_ends(day: Json, instance: Instance, ends: list[Json]) -> dict[str, str]:
    """Returns the pointer in the update of each `until` that it sets."""
    index = IdIndex([machine["id"] for machine in day["machines"]])
    sources: dict[str, str] = {}
    for k, end in enumerate(ends):
        pointer, shift = f"/amend/shifts/{k}", end.get("shift", 0)
        position = index.position(end["machine"], "machine", f"{pointer}/machine")
        machine = day["machines"][position]
        shifts = machine["shifts"] = list(machine.get("shifts", [{}]))
        if shift >= len(shifts):
            detail = f"Machine {quote(machine['id'])} has no shift {shift}. They count from 0."
            raise InvalidInput.at(f"{pointer}/shift", detail)
        if "until" not in end:
            raise InvalidInput.at(f"{pointer}/until", "Missing: say when the shift ends.")
        shifts[shift] = shifts[shift] | {"until": read_time(instance, end, "until", None, pointer)}
        own = f"/machines/{position}/shifts"
        faults = (f"{own}/{shift}/until", f"{own}/{shift}/overtime_from", f"{own}/{shift + 1}")
        sources |= dict.fromkeys(faults, f"{pointer}/until")
    return sources


def take_out(day: Json, rules: Rules, ids: list[Any]) -> None:
    """Their shifts end now, and their pins hold no longer."""
    index, now = IdIndex([machine["id"] for machine in day["machines"]]), day["progress"]["now"]
    for k, id_ in enumerate(ids):
        position = index.position(id_, "machine", f"/out/{k}")
        machine, shifts = day["machines"][position], rules.machines[position].shifts
        count = max(
            [sum(shift.opens <= now for shift in shifts), *(row["shift"] + 1 for row in _recorded(day, id_))]
        )
        machine["shifts"] = [
            given if shift.until <= now else _ended(given, shift, max(now, shift.opens))
            for given, shift in zip(machine.get("shifts", [{}])[:count], shifts, strict=False)
        ]
    gone = set(map(str, ids))
    if "pins" in day:
        pins = (
            {name: value for name, value in pin.items() if name != "machine" or str(value) not in gone}
            for pin in day["pins"]
        )
        day["pins"] = [pin for pin in pins if "machine" in pin or pin.get("start") is not None]


def _ended(given: Json, shift: Shift, until: float) -> Json:
    kept = {
        name: value
        for name, value in given.items()
        if name != "overtime_from" or shift.overtime_from <= until
    }
    return kept | {"until": until, "breaks": []}
