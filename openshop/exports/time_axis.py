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


def ticks(table: Timetable, start: float, end: float, most: float) -> list[tuple[float, str]]:
    """Up to about `most` times with their labels: clock times where there is a `start_time`."""
    least = (end - start) / most
    if not (table.start_time and table.time_unit):
        step = _round_step(least)
        digits = max(0, -math.floor(math.log10(step)))
        return [(time, f"{time:,.{digits}f}") for time in _multiples(step, start, end)]

    unit, origin = SECONDS_PER[table.time_unit], table.moment(0)
    least *= unit
    step = next((step for step in _CLOCK_STEPS if step >= least), 0) or _DAY * _round_step(
        max(1, least / _DAY)
    )
    shift = origin.hour * _HOUR + origin.minute * _MINUTE + origin.second
    times = [(tick - shift) / unit for tick in _multiples(step, start * unit + shift, end * unit + shift)]
    return [(time, _clock_label(table.moment(time), step)) for time in times]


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
