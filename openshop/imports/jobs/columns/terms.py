"""The columns with a job's penalty, priority, goods and parking time, and with who may do it."""

import re
from collections import defaultdict

from openshop.imports.jobs.columns.durations import is_whole_job
from openshop.imports.jobs.columns.places import stop_type
from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.tables.headings import key_of, means, words_of
from openshop.imports.tables.roles import cell_text
from openshop.imports.tables.table import Column
from openshop.imports.tables.values import flag_in
from openshop.model.errors import quote

_LEVELS = ("low", "normal", "high", "critical")
NORMAL = _LEVELS.index("normal")
_GOODS = ("load", "weight", "volume", "pieces")


def find_terms(found: JobRoles) -> None:
    has_work = found.has_plain_work()
    has_own_duration = found.options.durations or any(map(is_whole_job, found.table.columns))
    for column in found.free():
        heading, values = column.heading, found.values[column]
        if values.dates or values.spans or (heading.is_trade and not heading.has("crew")):
            continue
        is_setup = heading.has("setup") or (heading.has("preparation") and has_own_duration)
        if heading.without("money", "number").is_("penalty") and values.amounts:
            found.add("penalty", column)
        elif heading.has("priority") and not heading.has("crew"):
            _find_priority(found, column)
        elif is_setup and values.timed >= 0.5 and not (values.flags or heading.has("money")):
            if found.is_timed(column) or heading.has("duration") or has_work:
                found.add("setup", column)
        elif role := _goods_role(found, column, has_work) or _staffing_role(found, column):
            found.add(role, column)


def level_in(text: str) -> int | None:
    """Of a word such as High or "1 - Urgent", and of yes or no."""
    words = words_of(text[:40])
    for word in (key_of(text[:40]), *words):
        for level, concept in enumerate(_LEVELS):
            if means(word, concept):
                return level
    flag = None if text.isdecimal() else flag_in(text)
    return None if flag is None else NORMAL + flag


def number_in(text: str) -> int | None:
    """Of 2 or P2."""
    found = re.fullmatch(r"(?:p|prio|priority)? ?([0-9]{1,9})(?:\.0*)?", text, re.IGNORECASE)
    return int(found[1]) if found else None


def _find_priority(found: JobRoles, column: Column) -> None:
    """P1 is the most urgent. Of bare numbers the highest is, as in an instance."""
    texts = found.values[column].texts
    numbers = [number for number in map(number_in, texts) if number is not None]
    if None not in map(level_in, texts):
        found.add("priority", column)
    elif len(numbers) == len(texts) and (column.heading.is_("priority") or max(numbers) <= 10):
        found.add(
            "rank" if "rank" in column.heading.words or not texts[0][0].isdigit() else "priority", column
        )


def _goods_role(found: JobRoles, column: Column, has_work: bool) -> str | None:
    heading, values = column.heading.in_full, found.values[column]
    if not values.amounts or values.clocks or found.is_timed(column):
        return None
    if heading.has("money", "limit", "duration", "crew", "past") or heading.words[-1:] in (("id",), ("no",)):
        return None
    rest = heading.without(*_GOODS, "pickup", "dropoff", "total", "number", "for", "paper")
    # Without other durations, "Load" and "Delivery" may be trades.
    is_measure = heading.has("weight", "volume", "pieces", "measure") or heading.words == ("demand",)
    if has_work:
        is_goods = heading.has(*_GOODS) or (heading.has("pickup", "dropoff") and not rest.words)
    else:
        is_goods = heading.has(*_GOODS) and is_measure and not rest.words
    if not is_goods or any(number < 0 for number in values.numbers):
        return None
    return "pickup" if heading.has("pickup") else "delivery"


def _staffing_role(found: JobRoles, column: Column) -> str | None:
    heading = column.heading
    if not found.clues.crews or found.values[column].flags:
        return None
    if heading.has("together") and (
        heading.has("crew", "jobs") or len(heading.words) == 1 or "group" in heading.words
    ):
        return "group"
    if not found.names(column, found.clues.crews):
        return None
    roles = {"forbidden": "forbidden", "preferred": "prefers", "allowed": "allowed"}
    return next((role for concept, role in roles.items() if heading.has(concept)), None)


def find_shipments(found: JobRoles) -> None:
    """A column that has the same value in a pickup's row and in its drop-off's."""
    if not (types := found.one("stop_type")) or found.one("shipment"):
        return
    for column in found.free():
        if column.heading.has("shipment", "paper", "jobs", "id", "number"):
            stops = defaultdict(list)
            for row in found.rows:
                stops[cell_text(row, column)].append(stop_type(cell_text(row, types) or ""))
            shared = [own for name, own in stops.items() if name and own[1:]]
            if shared and all(len(own) == 2 and set(own) == {"pickup", "dropoff"} for own in shared):
                found.roles[column] = "shipment"
                return


def doubt_closed_jobs(found: JobRoles) -> None:
    """An export often has work that is done or cancelled too."""
    for column in found.free():
        closed = [text for text in found.values[column].texts if means(key_of(text[:30]), "closed")]
        if closed and column.heading.has("note"):
            what = f"not heeded, so rows with {quote(closed[0])} are planned too"
            found.doubt([column], what, "Hide or delete those that are over.")
