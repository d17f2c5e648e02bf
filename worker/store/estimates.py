"""The bytes that solutions will take in Redis, from what is known when the work is accepted."""

from collections.abc import Sequence

import numpy as np

from openshop import Instance
from openshop.model import limits

_SOLUTION = 1700  # with its keys, and two routes
_ROUTE, _STEP, _BREAK, _WINDOW = 200, 130, 50, 70
_ROAD_TIME = 7
_WITH_CLOCK = 2  # a `start_time` adds the moments to each of them


def solution_bytes(instance: Instance) -> int:
    rules, needed = instance.rules, ~np.isnan(instance.durations)
    routes, breaks, timed = len(instance.machine_ids), 0, 0
    if rules:
        shifts = [shift for machine in rules.machines for shift in machine.shifts]
        routes, breaks = len(shifts), sum(len(shift.breaks) for shift in shifts)
        timed = int(needed[:, [bool(job.windows) or job.due < np.inf for job in rules.jobs]].sum())
    times = _ROAD_TIME * len(instance.location_ids) ** 2 if instance.lacks_times else 0
    return (
        _SOLUTION + times + _rows(routes, int(needed.sum()), breaks, timed, instance.start_time is not None)
    )


def batch_bytes(text: bytes, items: int) -> int:
    """By counting names, since a batch is not parsed before a worker takes it. A job counts as two steps."""

    def count(*names: bytes) -> int:
        return sum(text.count(b'"%s"' % name) for name in names)

    routes, steps = count(b"until", b"skills", b"start_location"), 2 * count(b"durations")
    timed = min(steps, 2 * count(b"windows", b"due"))
    return _SOLUTION * items + _rows(routes, steps, count(b"duration"), timed, b'"start_time"' in text)


def road_bytes(items: Sequence[bytes]) -> int:
    """Of the times that workers will add to a batch's instances."""
    sizes = (item.count(b'"lat"') for item in items if b'"roads"' in item)
    return _ROAD_TIME * sum(size**2 for size in sizes if size <= limits.ENGINE_LOCATIONS)


def _rows(routes: int, steps: int, breaks: int, timed_steps: int, clock: bool) -> int:
    plain = _ROUTE * routes + _STEP * steps + _BREAK * breaks
    return plain * (_WITH_CLOCK if clock else 1) + _WINDOW * timed_steps
