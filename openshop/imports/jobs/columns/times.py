"""The columns with a job's date, windows and due time."""

from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.roles import WINDOW_ROLES
from openshop.imports.tables.dates import join_dates_and_times
from openshop.imports.tables.plain_times import counts_in
from openshop.imports.tables.table import Column, text_of

_NO_CALENDAR = "to plan by its dates, give the options date and time_zone"


def find_times(found: JobRoles) -> None:
    ends = _ends_in_numbers(found)
    # A plain "Date" goes before "Visit date".
    for column in sorted(found.free(), key=lambda column: not column.heading.is_("date", "due")):
        if role := ends.get(column) or _role_by_heading(found, column):
            found.add(role, column)
    join_dates_and_times(found)
    for column in found.free():
        _guess_by_values(found, column)
    guessed = [column for column in found.having("date", "due", *WINDOW_ROLES) if column not in found.given]
    days = [column for column in guessed if found.values[column].only_days or found.values[column].weekdays]
    if not _has_calendar(found) and len(days) == len(found.having("date", "due", *WINDOW_ROLES)):
        found.leave_out(days, _NO_CALENDAR)
    single = [column for column in found.having("window") if not found.values[column].spans]
    if single[1:]:
        found.doubt_guess(
            single, "taken for times at which a job may start, and not for the ends of a window"
        )


def _has_calendar(found: JobRoles) -> bool:
    return bool(found.clues.crews or found.options.date or found.options.time_zone)


def _role_by_heading(found: JobRoles, column: Column) -> str | None:
    heading, values = column.heading, found.values[column]
    if heading.has("past", "break") or (
        heading.has("paper") and not heading.has("planned") and not heading.end
    ):
        return None
    is_planned = heading.has("planned") or heading.without("duration", "and").is_("date")
    if is_planned and not heading.end and (values.dates or values.weekdays):
        return "date" if values.only_days or values.weekdays else "window"
    if heading.has("window") and not values.numeric and values.share(counts_in) >= 0.5:
        return "window"
    is_length = heading.has("duration") and not (
        values.times_of_day or heading.without("duration").is_("from", "until")
    )
    if not (values.dates or values.spans or (values.clocks and not is_length)):
        # With plain numbers, "Windows" and "Finish" may be trades.
        is_limit = heading.without("duration", "date").is_("start_by", "due")
        return heading.end if is_limit and values.numeric else None
    if heading.end and (heading.end == "due" or not values.spans):
        return heading.end
    return "window" if heading.has("window", "from", "until") else None


def _guess_by_values(found: JobRoles, column: Column) -> None:
    heading, values = column.heading, found.values[column]
    if heading.has("note", "address", "phone", "past", "paper", "break"):
        return
    if values.only_days and heading.has("date") and not found.one("date") and _has_calendar(found):
        found.roles[column] = "date"
        found.doubt([column], "taken for the days of the work")
    if found.one(*WINDOW_ROLES):
        return
    if values.spans and values.clocks:
        found.roles[column] = "window"
        found.doubt([column], "taken for time windows")
    elif (
        values.times_of_day and heading.has("duration", "planned") and not _is_called_a_length(found, column)
    ):
        found.roles[column] = "window"
        found.doubt([column], "taken for the times at which the jobs start")


def _is_called_a_length(found: JobRoles, column: Column) -> bool:
    """As "Duration" is, where "Time" may be either."""
    return found.is_timed(column) or any(word.startswith(("dur", "dauer")) for word in column.heading.words)


def _ends_in_numbers(found: JobRoles) -> dict[Column, str]:
    """The ends of windows that are in plain numbers. Crews may be called "Start", "Finish" or "A"."""
    columns = [
        column for column in found.table.columns if column.heading.end and not column.heading.has("past")
    ]
    has_work = found.options.durations or found.durations
    if not (has_work or any(found.values[other].timed for other in found.free() if other not in columns)):
        return {}
    ends = {column: str(column.heading.end) for column in columns if _is_a_limit(column)}
    for first in (column for column in columns if column.heading.end == "from"):
        lasts = [last for last in columns if last.heading.end != "from" and _subject(last) == _subject(first)]
        last = min(lasts, key=lambda column: abs(column.position - first.position - 1), default=None)
        if last and (first in ends or _are_in_order(found, first, last)):
            ends |= {first: "from", last: str(last.heading.end)}
            if last.heading.end == "due" and "ready" in first.heading.words:
                ends[last] = "start_by"  # as in Solomon's tables
    return {column: role for column, role in ends.items() if found.values[column].numeric}


def _subject(column: Column) -> tuple[str, ...]:
    """What it is an end of: "Delivery" for "Delivery start time"."""
    if column.heading.is_("from", "until", "start_by"):
        return ()
    return column.heading.without("duration", "date", "window", "from", "until", "start_by", "due").words


def _is_a_limit(column: Column) -> bool:
    """As "Window end" and "Start time" are, whatever stands beside them."""
    return column.heading.without("from", "until").has("window", "duration") and not _subject(column)


def _are_in_order(found: JobRoles, first: Column, last: Column) -> bool:
    for row in found.rows:
        opens, closes = (text_of(row.at(column.position))[:15] for column in (first, last))
        # 22 to 6 and 2200 to 600 are nights, but 50 to 25 is no window.
        if opens.isdecimal() and closes.isdecimal() and max(int(closes), 24) < int(opens) < 600:
            return False
    return True
