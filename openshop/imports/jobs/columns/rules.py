"""The columns with a job's windows, due time, date and penalty."""

import re

from openshop.imports.jobs.columns.roles import OVERRULE, Roles
from openshop.imports.tables.table import Column, text_of


def find_rules(found: Roles, with_crews: bool) -> None:
    has_calendar = with_crews or found.options.date or found.options.time_zone
    ends = _ends_in_numbers(found)
    for column in found.free():
        if not (role := ends.get(column) or _rule_in(found, column)):
            continue
        values = found.values[column]
        days_only = values.dates and not values.share(
            lambda text: re.search(r"\d:\d\d", text.replace("00:00:00", ""))
        )
        if role == "date":
            found.claim(role, [column])
        elif days_only and not has_calendar:
            found.leave_out(column, "to plan by its dates, give the options date and time_zone")
        elif found.one(role) and role not in ("window", "from", "until"):
            found.leave_out(column, f"{found.one(role)} is the {role} already")
        else:
            found.roles[column] = role
    timed = any(map(found.one, ("window", "from", "until", "start_by", "due")))
    if (dates := found.one("date")) and not (timed or has_calendar):
        several = len(set(found.values[dates].texts)) > 1
        found.leave_out(dates, "to plan by its dates, give the options date and time_zone" * several)


def _rule_in(found: Roles, column: Column) -> str | None:
    heading, values = column.heading, found.values[column]
    if heading.is_("penalty"):
        return "penalty"
    if heading.is_("date") and values.dates:
        return "window" if values.clocks and values.share(lambda text: "00:00:00" not in text) else "date"
    of_day = values.dates or values.spans or values.times_of_day
    # The whole heading counts before its words: "Not after" is no "after".
    for role in sorted(("start_by", "due", "from", "until", "window"), key=heading.is_, reverse=True):
        if heading.has(role) and (of_day or (values.clocks and not heading.has("duration"))):
            return "window" if values.spans and role != "due" else role
        # With plain numbers, "Windows" and "Finish" may be trades.
        if heading.is_(role) and role in ("start_by", "due") and values.numeric:
            return role
    if values.spans and values.clocks and not heading.has("note", "address", "phone"):
        found.report.warn(f"{found.table.name}: Column {column} was taken for time windows. {OVERRULE}")
        return "window"
    return None


def _ends_in_numbers(found: Roles) -> dict[Column, str]:
    """A window's two ends where either is in plain numbers. Crews may be called "Start", "Finish" or "A"."""
    columns = found.table.columns
    first = next((column for column in columns if column.heading.is_("from")), None)
    lasts = [column for column in columns if column.heading.is_("until", "start_by")]
    if not (first and lasts):
        return {}
    last = min(lasts, key=lambda column: abs(column.position - first.position - 1))
    has_work = found.options.durations or found.durations
    if not (
        has_work or any(found.values[other].timed for other in found.free() if other not in (first, last))
    ):
        return {}
    for row in found.rows:
        opens, closes = (text_of(row.at(column.position))[:15] for column in (first, last))
        # 22 to 6 and 2200 to 600 are nights, but 50 to 25 is no window.
        if opens.isdecimal() and closes.isdecimal() and max(int(closes), 24) < int(opens) < 600:
            return {}
    ends = {first: "from", last: "until" if last.heading.is_("until") else "start_by"}
    return {column: role for column, role in ends.items() if found.values[column].numeric}
