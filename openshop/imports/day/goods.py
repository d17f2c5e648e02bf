"""What the jobs hand over, and how much of it the crews can carry."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.jobs.columns.places import stop_type
from openshop.imports.jobs.entries import Entry
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.tables.headings import means, words_of
from openshop.imports.tables.numbers import AMOUNT_WITH_UNIT, Numbers, converted
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import Column, listed
from openshop.model.errors import quote
from openshop.model.rules import UNNAMED_GOODS

Json = dict[str, Any]
Amount = dict[str, float]
_UNITS: dict[str, dict[str, float]] = {
    "weight": {"kg": 1, "kgs": 1, "кг": 1, "g": 0.001, **dict.fromkeys(("lb", "lbs"), 0.45359237)}
    | dict.fromkeys(("t", "ton", "tons", "tonnes", "tonnen"), 1000),
    "volume": {"m3": 1, "cbm": 1, "ft3": 0.028316846592} | dict.fromkeys(("l", "litres", "liters"), 0.001),
}
_SIZES = _UNITS["weight"] | _UNITS["volume"]  # in kg or m³
_NAME_ALIKE = "Name the goods alike for jobs and crews, as in Weight (kg) and Capacity (kg)."


class _Measure(NamedTuple):
    goods: str  # such as weight, pallets or load 2
    unit: str | None


def add_goods(document: Json, jobs: JobTable, crews: CrewTable | None, skills: list[str]) -> list[Column]:
    """Returns the columns that no capacity limits. They are only details, so an open shop stays one."""
    carried = {column: _measure(column) for column in jobs.found.having("delivery", "pickup")}
    room = {column: _measure(column) for column in crews.found.having("capacity")} if crews else {}
    carried, room = _matched(carried, room)
    if crews:
        unused = [column for column in crews.found.having("capacity") if column not in room]
        crews.found.doubt(unused, "not needed, since no job has an amount of these goods", _NAME_ALIKE)
    unlimited = [column for column in jobs.found.having("delivery", "pickup") if column not in carried]
    jobs.found.doubt(
        unlimited, "kept only as details, since no crew has a capacity for these goods", _NAME_ALIKE
    )
    # Goods are called by the first unit that a heading gives them, and all their amounts are put in it.
    units = {one.goods: one.unit for one in reversed([*carried.values(), *room.values()]) if one.unit}
    sizes = {goods: _SIZES[unit] for goods, unit in units.items()}

    def amount(sources: list[Source], measures: dict[Column, _Measure], numbers: Numbers) -> Amount:
        total: Amount = {}
        for source in (source for source in sources if source.column in measures):
            goods, unit = measures[source.column]
            size = _SIZES.get(_unit_in(source) or "") or _SIZES.get(unit or "")
            factor = size / sizes.setdefault(goods, size) if size else 1
            number, name = numbers.amount(source.row, source.column) or 0, units.get(goods, goods)
            total[name] = total.get(name, 0) + converted(number, factor)
        return total

    for job, entry in zip(document["jobs"], jobs.jobs, strict=True) if carried else ():
        for role in ("delivery", "pickup"):
            own = amount(jobs.filled(entry, role), carried, jobs.numbers)
            field = (
                "pickup" if _stop_type(jobs, entry) == "pickup" and not jobs.filled(entry, "pickup") else role
            )
            if own := {goods: number for goods, number in own.items() if number}:
                job[field] = own
    _add_shipments(document, jobs)
    _name_carriers(document, jobs, skills)
    everything = _everything(document)
    if crews and room:
        for machine, crew in zip(document["machines"], crews.crews, strict=True):
            if own := amount(crews.filled(crew, "capacity"), room, crews.numbers):
                machine["capacity"] = everything | own  # a blank is no limit
    return unlimited


def _measure(column: Column) -> _Measure:
    words = words_of(column.heading.text) + column.heading.in_full.words
    number = re.search(r"(?<!\d)(\d)\W*$", column.heading.text)
    for goods, units in _UNITS.items():
        unit = next((word for word in words if word in units), None)
        if unit or any(means(word, goods) for word in words):
            return _Measure(goods, unit)
    if pieces := next((word for word in reversed(words) if means(word, "pieces")), None):
        return _Measure(re.sub("(?<=x)es$|s$", "", pieces), None)
    return _Measure(f"{UNNAMED_GOODS} {number[1]}" if number else UNNAMED_GOODS, None)


def _unit_in(source: Source) -> str | None:
    """Of a cell such as "1.2 t"."""
    found = AMOUNT_WITH_UNIT.fullmatch(source.text)
    return found[2].lower() if found and found[2] else None


def _matched(
    carried: dict[Column, _Measure], room: dict[Column, _Measure]
) -> tuple[dict[Column, _Measure], dict[Column, _Measure]]:
    """Those of goods that both tables have. A plain "Capacity" or "Demand" is of the other's only goods."""
    ours, theirs = ({measure.goods for measure in own.values()} for own in (carried, room))
    left = sorted((ours - theirs) | (theirs - ours), key=lambda goods: goods.startswith(UNNAMED_GOODS))
    if len(ours - theirs) == len(theirs - ours) == 1 and left[1].startswith(UNNAMED_GOODS):
        carried, room = (
            {
                column: one._replace(goods=left[0]) if one.goods == left[1] else one
                for column, one in own.items()
            }
            for own in (carried, room)
        )
        ours = theirs = (ours & theirs) | {left[0]}
    carried, room = (
        {column: one for column, one in own.items() if one.goods in ours & theirs} for own in (carried, room)
    )
    return carried, room


def _stop_type(jobs: JobTable, entry: Entry) -> str | None:
    return entry.side or next((stop_type(source.text) for source in jobs.filled(entry, "stop_type")), None)


def _add_shipments(document: Json, jobs: JobTable) -> None:
    """Their goods go from one job to the other, and not to or from the depot."""
    pairs: dict[object, list[tuple[Json, Entry]]] = defaultdict(list)
    if jobs.found.one("shipment") or any(entry.side for entry in jobs.jobs):
        for job, entry in zip(document["jobs"], jobs.jobs, strict=True):
            named = [source.text for source in jobs.filled(entry, "shipment")]
            if entry.side or named:
                pairs[entry.row.number if entry.side else named[0]].append((job, entry))
    shipments = []
    for name, stops in pairs.items():
        if len(stops) == 1:
            continue
        stops.sort(key=lambda stop: _stop_type(jobs, stop[1]) == "dropoff")
        (source, first), (target, second) = stops[:2]
        if stops[2:] or _stop_type(jobs, first) == "dropoff" or _stop_type(jobs, second) == "pickup":
            rows = listed((entry.row.number for _, entry in stops), 5)
            detail = f"Expected one pickup and one drop-off for {quote(name)}, which is in rows {rows}."
            raise jobs.table.misread(second.row, jobs.found.one("shipment") or 0, detail)
        amounts = [job.pop(field, None) for job in (source, target) for field in ("pickup", "delivery")]
        amounts = [amount for amount in amounts if amount]
        if any(amount != amounts[0] for amount in amounts):
            raise jobs.table.fault(
                second.row, None, f"Row {first.row.number} picks up another amount than this."
            )
        shipments.append(
            {"from": source["id"], "to": target["id"], **({"amount": amounts[0]} if amounts else {})}
        )
    if shipments:
        document["shipments"] = shipments
    elif not any("pickup" in job for job in document["jobs"]):
        _doubt_unused(jobs.found)


def _doubt_unused(found: Roles) -> None:
    cure = "To tie a pickup to its drop-off, give the role shipment to a column that both rows share."
    found.doubt(
        found.having("stop_type", "shipment"), "not needed, since no rows pair up and no goods count", cure
    )


def _name_carriers(document: Json, jobs: JobTable, skills: list[str]) -> None:
    shipped = {shipment[end] for shipment in document.get("shipments", ()) for end in ("from", "to")}
    for job, entry in zip(document["jobs"], jobs.jobs, strict=True):
        if (job["id"] in shipped or "delivery" in job or "pickup" in job) and entry.skills[1:]:
            job["carried_by"] = skills[entry.skills[0]]
            jobs.found.report.warn(
                f"{jobs.table.name}: Where a job needs several crews, "
                "its first skill was taken to carry its goods."
            )


def _everything(document: Json) -> Amount:
    """More than any route could have on board."""
    total: Amount = defaultdict(int)
    holders = [(job, field) for job in document["jobs"] for field in ("delivery", "pickup")]
    for holder, field in (*holders, *((shipment, "amount") for shipment in document.get("shipments", ()))):
        for goods, number in holder.get(field, {}).items():
            total[goods] += number
    return {goods: int(number) + 1 for goods, number in total.items()}
