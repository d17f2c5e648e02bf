"""Columns that only describe a job or a crew, such as an address, and that go into its `details`."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from openshop.imports.tables.headings import UNIT_OF, Heading, means, words_of
from openshop.imports.tables.numbers import is_blank
from openshop.imports.tables.table import Column, Row, listed, text_of
from openshop.imports.tables.values import Values
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

_RULES = (
    *("window", "due", "start_by", "shift", "break", "date", "duration", "skills", "skill", "priority"),
    *("capacity", "load", "preferred", "allowed", "forbidden", "available", "limit", "latitude", "longitude"),
)
_VAGUE_NUMBER = re.compile(r"([^\W\d]+\.? |[~≈<>] ?){0,2}\d{1,3}(\W|ish| [^\W\d]+)?")


def is_detail(column: Column, values: Values) -> bool:
    """Times, dates, numbers, flags and what is headed like a rule are not: they may bear on the plan."""
    heading = column.heading
    are_hours = values.spans and values.share(
        lambda text: re.fullmatch(r"[\d.]{1,5} ?[-–] ?[\d.]{1,5}", text)
    )
    if values.dates or values.clocks or values.weekdays or values.flags or are_hours:
        return False
    are_codes = all(number.is_integer() for number in values.numbers)
    if (
        (are_codes and _labels(heading))
        or values.padded
        or (heading.has("phone", "postcode") and values.code_digits >= 4)
    ):
        return True
    if heading.has("note", "address", "customer", "title") and not values.amounts:
        return not heading.has("window", "skills", "skill", "priority")
    if heading.has(*_RULES) or heading.end or values.timed or values.amounts or values.spans:
        return False
    return values.share(_tells_of_time) < 0.5 and values.share(_VAGUE_NUMBER.fullmatch) < 0.5


def _labels(heading: Heading) -> bool:
    """Its numbers name something, as in "Order no" and "Flat", and do not count it, as in "No of boxes"."""
    if not heading.words or heading.unit or heading.has("pieces", *_RULES):
        return False
    counts = any(means(word, "for") for word in heading.words)
    return not counts and (means(heading.words[-1], "number") or heading.is_("door", "paper", "number"))


def _tells_of_time(text: str) -> bool:
    """As "half an hour", "all day" and "30-45" do."""
    words = words_of(text[:100])
    return (
        any(UNIT_OF.get(word) in SECONDS_PER and len(word) > 2 for word in words)
        or any(means(first, "part") and means(second, "days") for first, second in pairwise(words))
        or bool(re.fullmatch(r"[1-9]\d?[05] ?[-–] ?[1-9]\d?[05]|[AP]M", text))
    )


def details_of(rows: Iterable[Row], columns: list[Column]) -> dict[str, str]:
    """By heading. Where the rows differ, it has each of their texts."""
    texts: dict[str, dict[str, None]] = {}
    for row in rows:
        for column in columns:
            if not is_blank(cell := row.at(column.position)):
                texts.setdefault(column.key[: limits.ID_LENGTH], {})[text_of(cell)] = None
    return {name: "; ".join(own) for name, own in texts.items()}


def fit_details(holders: list[dict], what: str, warn: Callable[[str], None]) -> None:
    """Shortens the `details` of jobs or machines to the limits, so that a long note refuses no file."""
    names = list(dict.fromkeys(name for holder in holders for name in holder.get("details", ())))
    kept = set(names[: limits.DETAIL_NAMES])
    room = min(limits.DETAILS_LENGTH, limits.REPEATED_DETAILS // max(1, sum(map(_operations, holders))))
    shortened = []
    for holder in (holder for holder in holders if "details" in holder):
        left, fitted = room, {}
        for name, text in sorted(holder["details"].items(), key=lambda pair: len(pair[1])):
            if name in kept and left > len(name):
                fitted[name] = text[: left - len(name)]
                left -= len(name) + len(fitted[name])
        if fitted != holder["details"]:
            holder["details"] = {name: fitted[name] for name in holder["details"] if name in fitted}
            shortened.append(holder["id"])
    if shortened:
        warn(f"The details of these {what} were cut to the limits: {listed(map(quote, shortened), 5)}.")


def _operations(holder: dict) -> int:
    durations = holder.get("durations", [0])
    return len(durations) - (durations.count(None) if isinstance(durations, list) else 0)
