"""The columns with a job's windows, due time, date and penalty."""

import re

from openshop.imports.job_columns.roles import OVERRULE, Roles
from openshop.imports.table import Column


def find_rules(found: Roles, with_crews: bool) -> None:
    has_calendar = with_crews or found.options.date or found.options.time_zone
    for column in found.free():
        if not (role := _rule_in(found, column)):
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
    for role in ("start_by", "due", "from", "until", "window"):
        if heading.has(role) and (of_day or (values.clocks and not heading.has("duration"))):
            return "window" if values.spans and role != "due" else role
        # With plain numbers, "Windows" and "Finish" may be trades.
        if heading.is_(role) and role in ("start_by", "due") and values.numeric:
            return role
        if role in ("from", "until") and heading.is_(role) and values.numeric and _both_ends(found):
            return role
    if values.spans and values.clocks and not heading.has("note", "address", "phone"):
        found.report.warn(f"{found.table.name}: Column {column} was taken for time windows. {OVERRULE}")
        return "window"
    return None


def _both_ends(found: Roles) -> bool:
    return all(any(column.heading.is_(end) for column in found.table.columns) for end in ("from", "until"))
