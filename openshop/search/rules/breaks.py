"""Breaks. A route takes them in order, each on a leg, where it interrupts the drive or fills a wait.

A break that comes after the last step is taken only if the route would finish after its `start_by`.
"""

from openshop.kernels import inlined
from openshop.problem.day import Day, Duty
from openshop.search.state.plan import NEVER
from openshop.search.state.records import Lists, Record, Table


class Break(Record):
    duration: float
    opens: float
    start_by: float


class Breaks(Record):
    applies: bool
    by_route: Lists[Break]


def prepare(day: Day) -> Breaks:
    rows = [
        [(duration, opens, day.lenient(start_by)) for duration, opens, start_by in duty.breaks]
        for duty in day.duties
    ]
    return Breaks(applies=any(rows), by_route=Lists(Break, rows))


def due_in_a_full_shift(duty: Duty) -> float:
    """The length of the breaks that no route escapes once it has less than that to spare."""
    rest = sum(pause.duration for pause in duty.breaks)
    return sum(pause.duration for pause in duty.breaks if pause.start_by < duty.until - rest)


@inlined
def length(pauses: Table[Break]) -> float:
    total = 0.0
    for pause in pauses:
        total += pause.duration
    return total


@inlined
def ready_after(pauses: Table[Break], free: float, leg: float) -> float:
    """When a machine that is free at `free` is ready at its next stop, with these breaks on the way."""
    ready = free + leg
    for pause in pauses:
        begins = max(free, pause.opens)
        if begins > pause.start_by:
            return NEVER
        free = begins + pause.duration
        ready = max(ready + pause.duration, free)
    return ready


@inlined
def finish_after(pauses: Table[Break], free: float, leg: float) -> tuple[float, int]:
    """The route's finish after its last leg, and how many of the remaining breaks fall due before then."""
    finish, due = free + leg, 0
    while due < len(pauses) and finish > pauses[due].start_by:
        due += 1
        finish = ready_after(pauses[:due], free, leg)
    return finish, due


@inlined
def last_free(pauses: Table[Break], ready: float, leg: float, leniency: float) -> float:
    """The inverse of `ready_after`: how late the machine may become free, and still be ready in time."""
    free, rest = NEVER, 0.0
    for pause in pauses:
        free = min(free, pause.start_by / leniency - rest)
        rest += pause.duration
    return min(free, ready - leg - rest)


@inlined
def departure(pauses: Table[Break], opens: float, start: float, leg: float) -> float:
    """The last moment to leave for a first step at `start`, around breaks taken at their earliest."""
    for taken in range(len(pauses), 0, -1):
        ends = ready_after(pauses[:taken], opens, 0.0)
        if start - ends >= leg - 1e-12 * start:
            return max(ends, start - leg)
        start, leg = ends - pauses[taken - 1].duration, leg - (start - ends)
    return start - leg
