"""The schedule as CSV that Excel opens properly."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from openshop.exports.timetable import Timetable

DELIMITERS = {"comma": ",", "semicolon": ";"}
# Also after a delimiter or a line break: a spreadsheet set for the other delimiter starts a cell there.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])|^(?=[\t\r\n])""")


def schedule_csv(table: Timetable, delimiter: str = "comma") -> bytes:
    """A row per step, and one for each way home. Semicolons come with decimal commas."""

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
    def clock(*times: float) -> list[Any]:
        return [table.moment(time) for time in times] if table.start_time else []

    names = ["machine", "step", "job", "location", "arrival", "start", "end", "travel", "wait", "work"]
    yield names + (["arrival_at", "start_at", "end_at"] if table.start_time else [])
    for route in table.routes:
        left = 0.0
        stops: list[Any] = [
            (step.job, step.location, step.arrival, step.start, step.end) for step in route.steps
        ]
        home: list[Any] = [] if table.depot is None else [(None, table.depot, *[route.finish] * 3)]
        for number, (job, location, arrival, start, end) in enumerate([*stops, *home], 1):
            spans = [_between(*pair) for pair in ((left, arrival), (arrival, start), (start, end))]
            yield [
                route.machine,
                number,
                job,
                location,
                arrival,
                start,
                end,
                *spans,
                *clock(arrival, start, end),
            ]
            left = end


def _between(earlier: float, later: float) -> float:
    """To as many decimals as the two times have."""
    span = later - earlier
    return int(span) if span == int(span) else round(span, 12 - len(str(int(later))) + (later < 1))
