"""What each column of a table of crews is, by its heading and by its values."""

import re
from collections.abc import Set

from openshop.imports.roles import END, POINT_ROLES
from openshop.imports.tables.clock_times import WEEKDAY_OF
from openshop.imports.tables.clues import skill_names
from openshop.imports.tables.dates import join_dates_and_times
from openshop.imports.tables.headings import Heading, key_of, means, parts_of, words_of
from openshop.imports.tables.points import find_two_places
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Column, Row
from openshop.imports.tables.values import Values
from openshop.model.instance import SECONDS_PER

_GOODS = ("load", "weight", "volume", "pieces")


def find_crew_roles(found: Roles, skills: Set[str], places: Set[str]) -> None:
    """The `skills` that jobs need and the other tables' `places` are as `key_of` gives them."""
    ends = [column for column in found.table.columns if column.heading.has("destination", "until")]
    find_two_places(found, ends, END)
    for column in found.table.columns:
        values = found.values[column]
        if column in found.roles or not values:
            continue
        if values.flags and skill_of(column, skills):
            found.add("has_skill", column)
        elif role := _role_of(column, values, bool(found.one("from"))):
            found.add(role, column)
    _find_by_values(found, skills)
    join_dates_and_times(found)
    _check_hours(found)
    names = [column for column in found.free() if _may_name(found, column)]
    found.claim("crew", sorted(names, key=lambda column: _rank(found, column)))
    _check_homes(found, places)
    found.settle()


def skill_of(column: Column, skills: Set[str]) -> str | None:
    """The one that a heading such as "Gas" or "Can do gas" names, as `key_of` gives it."""
    return next((name for name in skill_names(column) if name in skills), None)


def weekday_of(column: Column) -> int | None:
    """As of "Mon" and "Monday start"."""
    days = [WEEKDAY_OF[word] for word in column.heading.words if word in WEEKDAY_OF]
    rest = column.heading.without("from", "until", "shift", "duration", "available").words
    has_number = any(map(str.isdecimal, column.heading.words))
    return days[0] if days and (len(rest) == 1 or has_number) else None


def is_dated(column: Column) -> bool:
    return Values(column, [Row(0, [column.heading.text] * (column.position + 1))]).dates


def says_off(text: str) -> bool:
    """As "off", "Urlaub" and "sick leave" do."""
    words = words_of(text[:40])
    return not any(map(str.isdecimal, words)) and any(means(word, "off") for word in (*words, "".join(words)))


def says_available(text: str) -> bool:
    return means(key_of(text[:40]), "available")


def _is_hour(text: str) -> bool:
    """Such as 8, 8h, 16h30 or 7.30."""
    return bool(re.fullmatch(r"([01]?\d|2[0-4])( ?[hu]|[hu.][0-5]\d)?", text))


def _role_of(column: Column, values: Values, after_start: bool) -> str | None:
    heading, worked = column.heading, values.without(says_off)
    is_timed = worked.temporal or (bool(worked) and worked.share(_is_hour) == 1)
    is_flag = values.flags and not (heading.unit or heading.end)  # else 0 and 1 are numbers
    if heading.has("break"):
        return None if is_flag else _break_role(heading, worked, is_timed)
    if heading.has("overtime"):
        return None if is_flag else _overtime_role(heading.in_full, values)
    if heading.has("skills", "skill"):
        return None if heading.has("measure") or values.flags else "skills"
    if weekday_of(column) is not None or is_dated(column):
        if heading.end in ("from", "until") and is_timed:
            return heading.end
        return "shift" if worked.spans or not worked else "available" if worked.flags else None
    if worked.weekdays or (worked.dates and not heading.end):
        if heading.has("off"):
            return "days_off"
        is_worked = heading.has("date", "shift", "available") and not heading.has("past")
        return ("date" if worked.weekdays or worked.only_days else "shift") if is_worked else None
    if is_flag and not heading.has("capacity", "limit", "money", "count", "pace", "factor"):
        if heading.has("reverse") or heading.words in (("returns",), ("round", "trip")):
            return "returns"
        rest = [word for word in heading.without("available").words if word not in ("is", "today")]
        return "available" if heading.has("available") and not rest else None
    is_status = (heading.has("available") or "status" in heading.words) and not worked.temporal
    if is_status and (values.share(says_off) or 0 < values.share(says_available) < 1):
        return "available"
    if heading.has("past"):
        return None
    if worked.spans or (not worked and heading.has("shift")):
        return (
            "shift" if heading.has("shift", "window", "duration", "available") or heading.only_unit else None
        )
    if values.amounts and not worked.temporal and (role := _term_role(heading, values)):
        return role
    if is_timed or worked.numeric or not worked:
        return _hour_role(heading, worked, is_timed, after_start)
    return _place_role(heading)


def _break_role(heading: Heading, values: Values, is_timed: bool) -> str | None:
    if heading.has("money", "count", "number"):
        return None
    is_bound = not values.spans and ((is_timed and heading.unit not in SECONDS_PER) or values.typical > 240)
    if is_bound and heading.end:
        return "break_from" if heading.end == "from" else "break_by"
    return None if heading.end and not values.spans else "break"


def _overtime_role(heading: Heading, values: Values) -> str | None:
    if not (values.amounts or values.timed) or heading.has("period"):
        return None
    if heading.has("money", "factor"):
        return "overtime_rate"
    if heading.end == "from" or "after" in heading.words:
        return "overtime_from"
    return "max_overtime" if heading.has("limit", "allowed", "until") else None


def _term_role(heading: Heading, values: Values) -> str | None:
    """Capacities, prices, limits and pace."""
    full = heading.in_full
    by_distance = full.has("distance") or bool({"km", "mile", "miles", "mi"} & set(full.words))
    if full.has("period"):
        return None
    if full.has("money") or re.search("[€$£₽]", heading.text):
        if by_distance:
            return "distance_rate"
        if full.has("hourly", "duration") or heading.unit in SECONDS_PER:
            return "hourly_rate"
        return "fixed_cost" if full.has("fixed") else None
    if full.has("speed", "pace", "factor") or heading.text.lower().endswith(("km/h", "mph")):
        if full.has("speed") or not full.has("pace", "factor"):
            return "speed" if values.typical > 5 and "%" not in heading.text + values.texts[0] else None
        return "pace" if full.has("pace") else "travel_factor" if full.has("travel") else _work_factor(full)
    is_time = heading.unit in SECONDS_PER or heading.has("duration", "shift")
    if full.has("limit", "capacity") and not heading.end:
        if by_distance:
            return "max_distance"
        if is_time:
            return "max_travel" if heading.has("travel") else "max_duration"
        if heading.has("jobs", "customer"):
            return "max_jobs"
    is_goods = full.has(*_GOODS) and not heading.is_("count") and not full.has("number")
    if (full.has("capacity") or is_goods) and "min" not in full.words:
        return "capacity"
    is_count = heading.without("crew", "crews", "roster", "for", "available").is_("count")
    is_number_of = heading.has("number") and heading.has("for") and heading.has("crews", "roster")
    return "count" if is_count or is_number_of else None


def _work_factor(heading: Heading) -> str | None:
    return "work_factor" if heading.has("duration", "whole_job") else None


def _hour_role(heading: Heading, values: Values, is_timed: bool, after_start: bool) -> str | None:
    if heading.is_("leaving") and values.clocks and not heading.has("duration"):
        return "until" if after_start else "from"
    if heading.has("home", "destination", "location", "site", "number") and not values.temporal:
        return _place_role(heading) if values else None
    is_time = (
        is_timed or heading.unit in SECONDS_PER or heading.has("shift", "window", "duration", "available")
    )
    if not (is_time or not values or heading.is_("from", "until")):
        return None
    if heading.has("leaving", "reverse") and not heading.end:
        return "from" if heading.has("leaving") else "until"
    if heading.end == "start_by":  # "Latest" is an end, but "Latest start" is not
        return "until" if len(heading.without("duration").words) == 1 or heading.has("reverse") else None
    return heading.end if heading.end in ("from", "until") else None


def _place_role(heading: Heading) -> str | None:
    if heading.has("phone", "postcode", "note"):
        return None
    if heading.has("destination") or (heading.has("until") and len(heading.words[-1]) > 1):
        return "end"
    return (
        "start"
        if heading.has("home", "depot", "from", "tail", "location", "site") and heading.words != ("van",)
        else None
    )


def _may_name(found: Roles, column: Column) -> bool:
    heading, values = column.heading, found.values[column]
    is_number = values.amounts and not heading.has("crew", "crews", "id", "number", "title")
    return not (values.temporal or is_number or heading.has("phone", "postcode", "address"))


def _rank(found: Roles, column: Column) -> tuple[int, ...]:
    """Two people may share a first name, and two vans a type, so the column that tells most apart wins."""
    heading = column.heading
    is_name = heading.has("crew", "crews", "title", "id", "number") and not heading.has(
        "note", "location", "site"
    )
    distinct = len(set(found.values[column].texts))
    # In a row for each shift, an id that differs in every row is the shift's.
    is_rows_own = found.one("date") and not heading.has("crew", "crews", "title")
    return (
        not is_name,
        bool(is_rows_own),
        -distinct,
        not heading.is_("crew", "crews"),
        not heading.has("title", "id"),
    )


def _find_by_values(found: Roles, skills: Set[str]) -> None:
    """Under unknown headings: the skills that jobs need, and the only two times of day."""
    for column in [] if found.one("skills", "has_skill") else found.free():
        values = found.values[column]
        names_skills = values.share(lambda text: any(key_of(part) in skills for part in parts_of(text)))
        is_list = values.share(lambda text: parts_of(text)[1:])
        if (
            names_skills > 0.5
            and not values.numeric
            and (is_list or (column.position > 0 and not column.heading.has("crew")))
        ):
            found.claim("skills", [column])
    times = [
        column for column in found.free() if found.values[column].clocks and not column.heading.has("past")
    ]
    if (
        len(times) == 2
        and not found.one("shift", "from", "until")
        and not any(found.values[one].spans for one in times)
    ):
        found.roles |= dict(zip(times, ("from", "until"), strict=True))
        found.doubt(times, "taken for the start and the end of the shift")


def _check_hours(found: Roles) -> None:
    """A lone "Van" of 3 and 7 is no start of a shift, and days mean nothing without hours."""
    ends = found.having("from", "until")
    if len(ends) == 1 and ends[0] not in found.given and found.values[ends[0]].numeric:
        is_plain = ends[0].unit or ends[0].heading.has("duration", "shift")
        if not is_plain:
            del found.roles[ends[0]]
    if not found.one("shift", "from", "until"):
        days = [column for column in found.having("date", "days_off") if column not in found.given]
        found.leave_out(days, "the table has no hours for these days", "Add a column Shift.")


def _check_homes(found: Roles, places: Set[str]) -> None:
    """A start or an end needs coordinates, or the name of a place that another table has."""
    for role, prefix in (("start", ""), ("end", END)):
        column = found.one(role)
        has_point = found.one(*(prefix + axis for axis in POINT_ROLES))
        if not column or column in found.given or has_point:
            continue
        values = found.values[column]
        is_known = values.share(lambda text: key_of(text) in places or means(key_of(text), "nowhere"))
        is_as_start = (
            role == "end" and (start := found.one("start")) and {*values.texts} & {*found.values[start].texts}
        )
        if not (is_known or is_as_start or column.heading.is_("from", "until")):
            found.leave_out([column], "no table has the coordinates of its places")
