"""Round times to mark on an axis."""

import math
from datetime import datetime

from openshop.exports.timetable import Timetable
from openshop.model.instance import SECONDS_PER

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_CLOCK_STEPS = (
    *(step * unit for unit in (1, _MINUTE) for step in (1, 2, 5, 10, 15, 30)),
    *(step * _HOUR for step in (1, 2, 3, 6, 12)),
)
_MOST_DAYS = 100


def ticks(table: Timetable, start: float, end: float, most: float) -> list[tuple[float, str]]:
    """Up to about `most` times with their labels: clock times where there is a `start_time`."""
    least = (end - start) / most
    if not (table.start_time and table.time_unit):
        step = _round_step(least)
        digits = max(0, -math.floor(math.log10(step)))
        return [(time, f"{time:,.{digits}f}") for time in _multiples(step, start, end)]

    unit, shift = SECONDS_PER[table.time_unit], _since_midnight(table)
    least *= unit
    step = next((step for step in _CLOCK_STEPS if step >= least), 0) or _DAY * _round_step(
        max(1, least / _DAY)
    )
    first, last = (_on_the_clock(table, time) * unit + shift for time in (start, end))
    times = sorted({_elapsed(table, (tick - shift) / unit) for tick in _multiples(step, first, last)})
    return [(time, _clock_label(table.moment(time), step)) for time in times]


def days(table: Timetable, start: float, end: float) -> list[tuple[float, tuple[str, ...]]]:
    """When each day in view begins, and its names from the longest down. Empty for a plan of a single day."""
    if not (table.time_unit and (table.start_time or table.is_day)):
        return []
    length = _DAY / SECONDS_PER[table.time_unit]
    since_midnight = _since_midnight(table) / _DAY * length if table.start_time else 0
    first, last = (
        math.floor((_on_the_clock(table, time) + since_midnight) / length) for time in (start, end)
    )
    if table.makespan + since_midnight <= length or last - first > _MOST_DAYS:
        return []
    begun: list[tuple[float, tuple[str, ...]]] = []
    for day in range(first, last + 1):
        time = max(start, _elapsed(table, day * length - since_midnight))
        names: tuple[str, ...] = f"day {day + 1}", str(day + 1)
        if table.start_time:
            moment = table.moment(time)
            names = f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%a} {moment.day}", str(moment.day)
        begun.append((time, names))
    return begun


def _on_the_clock(table: Timetable, time: float) -> float:
    """How far the clock's hands have moved by then."""
    return time + table.clock.put_forward(time) if table.time_zone else time


def _elapsed(table: Timetable, shown: float) -> float:
    if not table.time_zone:
        return shown
    return shown - table.clock.put_forward(shown - table.clock.put_forward(shown))


def _since_midnight(table: Timetable) -> int:
    origin = table.moment(0)
    return origin.hour * _HOUR + origin.minute * _MINUTE + origin.second


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _multiples(step: float, start: float, end: float) -> list[float]:
    return [count * step for count in range(math.ceil(start / step), math.floor(end / step) + 1)]


def _clock_label(moment: datetime, step: float) -> str:
    if step >= 50 * _DAY:
        return f"{moment:%b %Y}"
    if moment.time() == datetime.min.time():
        return f"{moment:%d %b}"
    return moment.time().isoformat("seconds" if step < _MINUTE else "minutes")
