"""The schedule as CSV that Excel opens properly."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from openshop.exports.timetable import Itinerary, Pause, Timetable
from openshop.exports.totals import bill
from openshop.formats.solution_json import Load, Step
from openshop.model.instance import Details

DELIMITERS = {"comma": ",", "semicolon": ";"}
_FIRST_COLUMNS = ("machine", "step", "job", "location", "arrival", "start", "end", "travel", "wait", "work")
_CLOCK_COLUMNS = ("arrival_at", "start_at", "end_at")
_LATER_COLUMNS = ("kind", "skill", "shift", "late", "departure", "reason", "detail")
# Also after a delimiter or a line break: a spreadsheet set for the other delimiter starts a cell there.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])|^(?=[\t\r\n])""")


def schedule_csv(table: Timetable, delimiter: str = "comma") -> bytes:
    """A row for each step, break, way home and job left out. Semicolons come with decimal commas."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return _FORMULA.sub(lambda found: found[0] + "'", value)
        if isinstance(value, float):
            return f"{value:.13g}".replace(".", "," if delimiter == "semicolon" else ".")
        return value

    out = io.StringIO()
    csv.writer(out, delimiter=DELIMITERS[delimiter]).writerows(map(cell, row) for row in _rows(table))
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for a legacy code page


def _rows(table: Timetable) -> Iterator[list[Any]]:
    """Programs read the columns by their position, so new ones go last."""
    clock = _CLOCK_COLUMNS if table.start_time else ()
    names = [*_FIRST_COLUMNS, *clock, *_LATER_COLUMNS, *(["departure_at"] if clock else [])]
    moments = [(name, name.removesuffix("_at")) for name in names if name.endswith("_at")]
    machine_names = dict.fromkeys(name for route in table.driven for name in route.details or ())
    names += ["setup"] if "setup" in table.extra_totals else []
    for route in table.routes[:1]:
        names += [*_load_columns("load", route.load), *_route_columns(table, route)]
    names += [f"details.{name}" for name in table.detail_names]
    names += [f"machine.details.{name}" for name in machine_names]
    yield names
    for route in table.driven:
        of_machine = _columns("machine.details", route.details)
        for number, row in enumerate(route_rows(route)):
            row |= (
                of_machine | _columns("details", row.get("details")) | _load_columns("load", row.get("load"))
            )
            if not number:  # once, so that a column's sum is the plan's
                row |= _route_columns(table, route)
            row.update((name, table.moment(row[time])) for name, time in moments if time in row)
            yield list(map(row.get, names))
    for one in table.unassigned:
        row = {"kind": "unassigned", "job": one.job, "reason": one.reason, "detail": one.detail}
        yield list(map((row | _columns("details", one.details)).get, names))


def _columns(prefix: str, details: Details | None) -> dict[str, str]:
    return {f"{prefix}.{name}": text for name, text in details.items()} if details else {}


def _load_columns(prefix: str, load: Load | None) -> dict[str, Any]:
    if isinstance(load, dict):
        return {f"{prefix}.{name}": value for name, value in load.items()}
    return {} if load is None else {prefix: load}


def _route_columns(table: Timetable, route: Itinerary) -> dict[str, Any]:
    totals = {f"route.{name}": value for name, value in bill(table, [route]).items()}
    return _load_columns("route.load", route.load) | totals


def route_rows(route: Itinerary) -> Iterator[dict[str, Any]]:
    entries, left, number = route.in_order(), route.departure, 0
    home = Step("", route.end_location, route.finish, route.finish, route.finish)
    for entry in entries if route.end_location is None else [*entries, home]:
        row: dict[str, Any] = {
            "machine": route.machine,
            "shift": route.shift,
            "start": entry.start,
            "end": entry.end,
        }
        if isinstance(entry, Pause):
            yield row | {"kind": "break"}
            continue
        number += 1
        row |= {
            "step": number,
            "location": entry.location,
            "departure": left,
            "arrival": entry.arrival,
            "travel": _between(left, entry.arrival, route.breaks, less=entry.setup or 0),
            "wait": _between(entry.arrival, entry.start, route.breaks),
            "work": _between(entry.start, entry.end, []),
        }
        if entry is home:
            yield row | {"kind": "home"}
        else:
            skill = route.machine if entry.skill is None else entry.skill
            row |= {"details": entry.details, "setup": entry.setup, "load": entry.load}
            yield row | {"kind": "work", "job": entry.job, "skill": skill, "late": entry.late or 0}
        left = entry.end


def _between(earlier: float, later: float, breaks: list[Pause], less: float = 0) -> float:
    """Without the breaks, and to as many decimals as the two times have."""
    span = max(0, later - earlier - less)
    for pause in breaks:
        span = max(0, span - max(0, min(pause.end, later) - max(pause.start, earlier)))
    return int(span) if span == int(span) else round(span, 12 - len(str(int(later))) + (later < 1))
