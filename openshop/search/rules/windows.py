"""Time windows. Pinned starts, and what has happened already, are windows too."""

from openshop.kernels import inlined
from openshop.problem.day import ROUNDING, Day
from openshop.search.state.plan import NEVER
from openshop.search.state.records import Lists, Record


class Window(Record):
    opens: float
    start_by: float
    end_by: float


class Windows(Record):
    leniency: float  # the factor by which every deadline has been eased, against rounding
    by_operation: Lists[Window]  # by opening; they may overlap


def prepare(day: Day) -> Windows:
    rows = (
        [(opens, min(start_by, NEVER / 2), end_by) for opens, start_by, end_by in own] for own in day.windows
    )
    return Windows(leniency=1 if day.whole else 1 + ROUNDING, by_operation=Lists(Window, rows))


@inlined
def _closes(window: Window, duration: float) -> float:
    return min(window.start_by, window.end_by - duration)


@inlined
def first_start(windows: Windows, node: int, duration: float, time: float) -> float:
    """The first allowed start from `time` on, or NEVER."""
    for window in windows.by_operation[node]:
        start = max(time, window.opens)
        if start <= _closes(window, duration):
            return start
    return NEVER


@inlined
def last_start(windows: Windows, node: int, duration: float, time: float) -> float:
    """The last allowed start up to `time`, or −NEVER."""
    last = -NEVER
    for window in windows.by_operation[node]:
        start = min(time, _closes(window, duration))
        if start >= window.opens:
            last = max(last, start)
    return last


@inlined
def last_exact_start(windows: Windows, node: int, duration: float, time: float) -> float:
    """The same without the leniency, for a start that a plan will show."""
    last = -NEVER
    for window in windows.by_operation[node]:
        start = min(
            time, min(window.start_by / windows.leniency, window.end_by / windows.leniency - duration)
        )
        if start >= window.opens:
            last = max(last, start)
    return last
