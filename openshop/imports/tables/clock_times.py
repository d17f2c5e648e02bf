"""Times of day and dates as people write them: 09:00, 9-12, 9am–1pm; 14h–16h30, 02.03.2027 9:00."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from openshop.imports.tables.headings import folded, key_of, means
from openshop.imports.tables.words import MONTHS, WEEKDAYS

DAY = 86_400
_TOKEN = re.compile(
    r"""[ \t]*(?:
      (?P<moment>\d{4}-\d\d-\d\d(?:t\d\d:\d\d(?::[\d.]+)?(?:z|[+-]\d\d:\d\d)|\ \d\d:\d\d:\d\d\+\d\d:\d\d))
    | (?P<iso>(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)t?)
    | (?P<date>(?P<first>\d\d?)(?P<mark>[./]|-(?=\d\d?-\d{4}))(?P<second>\d\d?)
        (?P=mark)(?P<last>\d{4}|\d\d\b))
    | (?P<time>(?P<hour>\d\d?)
        (?:[:.hu](?P<minute>[0-5]\d)(?::(?P<sec>[0-5]\d)(?:\.\d+)?)?|(?P<tight>[0-5]\d))?
        (?!\d)(?:\s*(?P<half>[ap])\.?m\b\.?)?)
    | (?P<dash>[-–—−~]|\.\.+)
    | (?P<comma>[,;/&+|\n\r])
    | (?P<word>[^\W\d]+(?:['’][^\W\d]+)?\.?)
    )""",
    re.VERBOSE,
)
_DATE_NEXT = re.compile(r"[ ,]*\d+[-/.]\d+[-/.]\d")  # after its weekday, which then adds nothing
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>\d\d?)[ .-]+(?P<month>[^\W\d]{3,10})"
    r"|(?P<month_first>[^\W\d]{3,10})\.? (?P<day_second>\d\d?))"
    r"[ .,-]+(?P<year>\d{4})"
)


WEEKDAY_OF = {folded(name): number for number, names in enumerate(WEEKDAYS) for name in names.split()}


class Mark(NamedTuple):
    day: date | None = None
    seconds: int | None = None  # since midnight
    moment: datetime | None = None  # where it has its own offset
    casual: bool = False  # whether 5 might be meant as 17
    elapsed: float | None = None  # since the plan's start, in its unit

    @property
    def own_day(self) -> date | None:
        return self.moment.date() if self.moment else self.day


class Span(NamedTuple):
    """A single time or date is both ends."""

    first: Mark | None
    last: Mark | None


class AmbiguousDate(ValueError):
    pass


def date_order_in(texts: Iterator[str]) -> str | None:
    """As shown by a date that can be read in one way only."""
    found = [
        date for text in texts for date in re.findall(r"(?<![\d-])(\d\d?)[/-](\d\d?)[/-]\d\d", text[:300])
    ]
    orders = {
        order for pair in found for order, part in zip(("dmy", "mdy"), pair, strict=True) if int(part) > 12
    }
    return orders.pop() if len(orders) == 1 else None


def weekdays_in(text: str) -> set[int]:
    """Of "Mon-Fri" or "Mo, Mi", from 0 for Monday. Empty for anything else."""
    days: set[int] = set()
    for part in re.split(r"[,;/|&+\s]+", re.sub(r"\s*([-–]|\bto\b|\bbis\b)\s*", "-", text[:200].strip())):
        ends = [WEEKDAY_OF.get(key_of(name), -1) for name in part.split("-")]
        if -1 in ends or len(ends) > 2:
            return set()
        days.update((ends[0] + k) % 7 for k in range((ends[-1] - ends[0]) % 7 + 1))
    return days


def read_spans(text: str, date_order: str | None) -> list[Span]:
    """Raises `ValueError`. A date holds for the times that follow it."""
    spans: list[Span] = []
    day = None
    for tokens in _parts(folded(text), date_order):
        cut = tokens.index("to") if "to" in tokens else None
        first = _mark([token for token in tokens[:cut] if token != "from"], day)
        last = _mark(tokens[cut + 1 :], None) if cut is not None else None if "from" in tokens else first
        if not (first or last):
            raise ValueError
        if first and last and cut is not None and first.seconds is not None and last.seconds is not None:
            first, last = _as_meant(first, last)
        if (
            first
            and spans
            and spans[-1].first == spans[-1].last == Mark(day)
            and first.day == day
            and first.seconds is not None
        ):
            spans.pop()  # as in "2027-03-02, 9-12"
        day = (first or Mark()).day
        spans.append(Span(first, last))
    if not spans:
        raise ValueError
    return spans


def _parts(text: str, date_order: str | None) -> Iterator[list]:
    tokens: list = []
    position, text = 0, _NAMED_MONTH.sub(_numbered_month, text[:1001].strip())
    while position < len(text):
        if len(text) > 1000 or not (found := _TOKEN.match(text, position)):
            raise ValueError
        position, word = found.end(), re.sub(r"\W", "", found["word"] or "")
        if found["comma"] or means(word, "and"):
            yield from [tokens] if tokens else []
            tokens = []
        elif found["dash"] or means(word, "until") or (word in ("a", "tot") and tokens):
            tokens.append("to")
        elif means(word, "from"):
            tokens.append("from")
        elif not word:
            tokens.append(_value(found, date_order))
        elif not (means(word, "oclock") or (word in WEEKDAY_OF and _DATE_NEXT.match(text, position))):
            raise ValueError
    yield from [tokens] if tokens else []


def _numbered_month(found: re.Match[str]) -> str:
    name = found["month"] or found["month_first"]
    months = [k for k, stems in enumerate(MONTHS, 1) if name.startswith(tuple(folded(stems).split()))]
    return f"{found['year']}-{months[0]}-{found['day'] or found['day_second']}" if months else found[0]


def _value(found: re.Match[str], date_order: str | None) -> Mark:
    if found["moment"]:
        return Mark(moment=datetime.fromisoformat(found["moment"].upper()))
    if found["iso"]:
        return Mark(date(int(found["year"]), int(found["month"]), int(found["day"])))
    if found["date"]:
        first, second, year = int(found["first"]), int(found["second"]), int(found["last"])
        order = date_order or (
            "dmy" if found["mark"] == "." or first > 12 or first == second else "mdy" if second > 12 else None
        )
        if not order:
            raise AmbiguousDate
        day, month = (first, second) if order == "dmy" else (second, first)
        return Mark(date(year + 2000 * (year < 100), month, day))
    hour, minute = int(found["hour"]), int(found["minute"] or found["tight"] or 0)
    if hour > (12 if found["half"] else 48 if found["sec"] else 24):
        raise ValueError
    hour = hour % 12 + 12 * (found["half"] == "p") if found["half"] else hour
    casual = not (found["half"] or found["sec"] or found["hour"].startswith("0")) and hour <= 12
    return Mark(seconds=3600 * hour + 60 * minute + int(found["sec"] or 0), casual=casual)


def _mark(tokens: list, day: date | None) -> Mark | None:
    """A date, a time, or a date and then a time."""
    if not tokens:
        return None
    if not all(isinstance(token, Mark) for token in tokens) or len(tokens) > 2:
        raise ValueError
    if len(tokens) == 1:
        return tokens[0]._replace(day=tokens[0].day or day)
    if not tokens[0].day or tokens[1].seconds is None:
        raise ValueError
    return tokens[1]._replace(day=tokens[0].day)


def _as_meant(first: Mark, last: Mark) -> tuple[Mark, Mark]:
    """9-5 ends in the afternoon, and 1-4pm starts there."""
    start, end, noon = first.seconds or 0, last.seconds or 0, DAY // 2
    if last.casual and not last.day and end <= start < end + noon and start <= noon + 3599:
        return first, last._replace(seconds=end + noon)
    if first.casual and not last.casual and start < 6 * 3600 and start + noon < end:
        return first._replace(seconds=start + noon), last
    return first, last
