"""Times that are plain numbers: 930 may be 09:30, or count from midnight or from the plan's start."""

import re
from typing import NamedTuple

from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Column, Table
from openshop.model.instance import SECONDS_PER

_NUMBER = r"(\d{1,15}(?:[.,]\d{1,15})?)"
_FRACTION = r"(\d{1,15}(?:\.\d{1,15})?)"
_COUNTS = (
    re.compile(rf"{_NUMBER}(?: ?[-–] ?{_NUMBER})?"),
    re.compile(rf"[\[(]{_FRACTION}, ?{_FRACTION}[\])]"),
)
_EARLIEST_CLOSING, _LATEST = 6 * 3600, 48 * 3600


class Counting(NamedTuple):
    since_midnight: bool  # else since the plan's start
    unit: str | None  # of a column that names none


def counts_in(text: str) -> list[tuple[float, float]]:
    """The ends of 480, of 480-720; 780-900 or of [480, 720]. Empty for anything else."""
    spans = []
    for part in text[:1000].split(";"):
        if not (found := _COUNTS[0].fullmatch(part.strip()) or _COUNTS[1].fullmatch(part.strip())):
            return []
        first, last = (float(end.replace(",", ".")) for end in (found[1], found[2] or found[1]))
        spans.append((first, last))
    return spans


def find_countings(timed: dict[Roles, list[Column]], unit: str | None) -> dict[Table, Counting]:
    """For the tables whose plain numbers are no clock times. `timed` has each table's columns of times."""
    options = next(iter(timed)).options
    plain = {found: own for found, columns in timed.items() if (own := _with_counts(found, columns))}
    has_clock = bool(options.date) or any(
        found.values[column].temporal and column not in plain.get(found, ())
        for found, columns in timed.items()
        for column in (*columns, *found.having("date"))
    )
    counted = {found: own for found, own in plain.items() if not _are_clock_times(found, own, has_clock)}
    if not counted:
        return {}
    has_clock = has_clock or len(counted) < len(plain)
    fitting = [one for one in (unit, "hours", "minutes", "seconds") if one and _fit_a_day(counted, one)]
    since_midnight = options.plain_times == "since_midnight" or bool(
        not options.plain_times and has_clock and fitting
    )
    counting = Counting(since_midnight, fitting[0] if since_midnight and fitting else unit)
    for found, columns in counted.items():
        if not options.plain_times and (has_clock or not all(column.unit for column in columns)):
            what = f"read as {columns[0].unit or counting.unit or 'time'} since "
            what += "midnight" if since_midnight else "the plan's start"
            found.doubt(columns, what, "If that is wrong, say so in the option plain_times.")
    return dict.fromkeys((found.table for found in counted), counting)


def _with_counts(found: Roles, columns: list[Column]) -> list[Column]:
    return [column for column in columns if found.values[column].share(counts_in) >= 0.5]


def _numbers(found: Roles, column: Column) -> list[float]:
    return [end for text in found.values[column].texts for span in counts_in(text) for end in span]


def _are_clock_times(found: Roles, columns: list[Column], has_clock: bool) -> bool:
    """As 9, 9.30 and 0930 are. 8.5 and 480 are not."""
    if found.options.plain_times:
        return found.options.plain_times == "clock"
    if any(column.unit in ("minutes", "seconds") for column in columns):
        return False
    texts = [text for column in columns for text in found.values[column].texts if counts_in(text)]
    numbers = [number for column in columns for number in _numbers(found, column)]
    if any(re.search(r"(?<![\d.,])0\d{3}\b", text) for text in texts):
        return True
    if max(numbers) <= 24:
        return not any(re.search(r"[.,](\d\b|[6-9]|25|\d{3})", text) for text in texts)
    on_quarters = all(number % 100 in (0, 15, 30, 45, 59) and not 0 < number < 500 for number in numbers)
    if is_clock := has_clock and on_quarters and max(numbers) <= 2400:
        what = "read as hours and minutes, so that 930 is 09:30"
        found.doubt(columns, what, "If that is wrong, say so in the option plain_times.")
    return is_clock


def _fit_a_day(counted: dict[Roles, list[Column]], unit: str) -> bool:
    """Whether they are likely times of day: nothing closes in the small hours, or after the next day."""
    openings, closings = list[float](), list[float]()
    for found, columns in counted.items():
        for column in columns:
            factor = SECONDS_PER.get(column.unit or "", SECONDS_PER[unit])
            ends = openings if found.roles[column].endswith(("from", "work_start")) else closings
            ends += (last * factor for text in found.values[column].texts for _, last in counts_in(text))
    latest = max(openings + closings)
    return min(closings, default=latest) > _EARLIEST_CLOSING and latest <= _LATEST
