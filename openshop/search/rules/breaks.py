"""Breaks. Each node counts those that come before it, and `break_times.py` says how they delay a leg."""

from openshop.kernels import inlined
from openshop.problem.day import Day, Duty
from openshop.search import break_times
from openshop.search.state.records import Lists, Record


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


length = inlined(break_times.length)
ready_after = inlined(break_times.ready_after)
finish_after = inlined(break_times.finish_after)
last_free = inlined(break_times.last_free)
departure = inlined(break_times.departure)
