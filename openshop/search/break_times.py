"""How breaks delay a leg. The engine compiles these functions, and Python calls them as they are.

A route takes its breaks in order, each on a leg and as early as it can there, where it interrupts the drive
or fills a wait. After the last step, a break is taken only if the route would finish after its `start_by`.
"""

from math import inf
from typing import Any

from openshop.problem.day import ROUNDING

Pauses = Any  # a sequence of breaks, in Python or in a table: each has `duration`, `opens` and `start_by`


def length(pauses: Pauses) -> float:
    total = 0.0
    for pause in pauses:
        total += pause.duration
    return total


def ready_after(pauses: Pauses, free: float, leg: float) -> float:
    """When a machine that is free at `free` is ready at its next stop, with these breaks on the way."""
    ready = free + leg
    for pause in pauses:
        begins = max(free, pause.opens)
        if begins > pause.start_by:
            return inf
        free = begins + pause.duration
        ready = max(ready + pause.duration, free)
    return ready


def finish_after(pauses: Pauses, free: float, leg: float) -> tuple[float, int]:
    """The route's finish after its last leg, and how many of the remaining breaks fall due before then."""
    finish, due = free + leg, 0
    while due < len(pauses) and finish > pauses[due].start_by:
        due += 1
        finish = ready_after(pauses[:due], free, leg)
    return finish, due


def last_free(pauses: Pauses, ready: float, leg: float, leniency: float) -> float:
    """The inverse of `ready_after`: how late the machine may become free, and still be ready in time."""
    free, rest = inf, 0.0
    for pause in pauses:
        free = min(free, pause.start_by / leniency - rest)
        rest += pause.duration
    return min(free, ready - leg - rest)


def departure(pauses: Pauses, opens: float, start: float, leg: float) -> float:
    """The last moment to leave for a first step at `start`, around breaks taken at their earliest."""
    for taken in range(len(pauses), 0, -1):
        ends = ready_after(pauses[:taken], opens, 0.0)
        if start - ends >= leg - ROUNDING * start:
            return max(ends, start - leg)
        start, leg = ends - pauses[taken - 1].duration, leg - (start - ends)
    return start - leg
