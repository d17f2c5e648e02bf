"""What a column's cells look like, whatever its heading says."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import islice, pairwise
from statistics import median

from openshop.imports.tables.clock_times import weekdays_in
from openshop.imports.tables.headings import key_of, means, read_heading
from openshop.imports.tables.numbers import AMOUNT_WITH_UNIT, is_blank, is_number, is_time, written_amounts
from openshop.imports.tables.table import Amount, Cell, Column, Row, text_of

_SAMPLE = 2_000
_UNSOLVED = re.compile(r"=|#N/A|#[^\s]+[!?]|##")
_DIGITS = re.compile(r"\+?[\d(][\d\s()/.-]*")
_DATE = re.compile(
    r"\b\d\d?[ .-]+[^\W\d]{3,10}[ .-]+20\d\d\b|[^\W\d]{3}\.? \d\d?, 20\d\d\b|"
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?([./])\d\d?\1(\d{4}|\d\d\b)|\d\d?-\d\d?-\d{4}"
)
_CLOCK = re.compile(r"\d\d?([:.]\d\d){0,2}\s*([ap]\.?m\b\.?|uhr)|(?P<hour>\d\d?):\d\d(:\d\d)?", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")
_SPAN = re.compile(
    r"(?<![\d-])\d\d?([:.h]\d\d)?\s*(h|am|pm)?\s*([-–—]|to|bis|à|a|alle|tot|до)"
    r"\s*\d\d?([:.h]\d\d)?(?![\d-])|^[012]\d[0-5][05] ?[-–] ?[012]\d[0-5][05]$",
    re.IGNORECASE,
)


def flag_in(text: str) -> bool | None:
    """None for what is neither yes nor no."""
    word = key_of(text[:20].removesuffix(".0"))
    if text in ("✓", "✔", "☑") or (means(word, "yes") and not text.startswith("-")):
        return True
    return False if means(word, "no") else None


class Values:
    """Of the first few thousand that are not blank."""

    def __init__(self, column: Column, rows: list[Row]) -> None:
        cells = (row.at(column.position) for row in rows)
        self.cells: list[Cell] = list(islice((cell for cell in cells if not is_blank(cell)), _SAMPLE))
        self.texts = list(map(text_of, self.cells))

    def __bool__(self) -> bool:
        return bool(self.cells)

    def without(self, test: Callable[[str], object]) -> "Values":
        rows = [Row(0, [cell]) for cell, text in zip(self.cells, self.texts, strict=True) if not test(text)]
        return Values(Column(0, read_heading("")), rows)

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / max(1, len(self.texts))

    @cached_property
    def numbers(self) -> list[float]:
        """Roughly: a comma is taken for a decimal mark."""
        plain = (text.replace(",", ".").replace("−", "-") for text in self.texts)
        return [float(text) for text in plain if re.fullmatch(r"[-+]?\d{1,30}(\.\d*)?", text)]

    @property
    def typical(self) -> float:
        return median(self.numbers) if self.numbers else 0

    @cached_property
    def timed(self) -> float:
        """The share that could be durations. A formula without a result may be one."""
        return self.share(lambda text: is_time(text) or _UNSOLVED.match(text))

    @cached_property
    def numeric(self) -> bool:
        return self.share(is_number) == 1

    @property
    def amounts(self) -> bool:
        """Numbers, perhaps with a currency or a unit."""
        return self.share(lambda text: is_number(text) or AMOUNT_WITH_UNIT.fullmatch(text)) > 0.5

    @property
    def flags(self) -> bool:
        return self.share(lambda text: flag_in(text) is not None) == 1

    @property
    def weekdays(self) -> bool:
        return self.share(weekdays_in) >= 0.5

    @cached_property
    def unit(self) -> str | None:
        """The one that the cells' formats give."""
        units = {cell.unit for cell in self.cells if isinstance(cell, Amount)}
        return units.pop() if len(units) == 1 else None

    @cached_property
    def have_units(self) -> bool:
        return self.unit is not None or self.share(written_amounts) > 0.5

    @cached_property
    def code_digits(self) -> int:
        """Their usual length, if they are digits as in a telephone number or a postcode. Else 0."""
        if self.share(lambda text: _DIGITS.fullmatch(text) and not re.fullmatch(r"\d+\.\d+", text)) < 0.8:
            return 0
        return int(median(len(re.sub(r"\D", "", text)) for text in self.texts))

    @property
    def padded(self) -> bool:
        return self.code_digits >= 3 and self.share(lambda text: re.match(r"0\d|\+", text)) > 0

    @property
    def counting(self) -> bool:
        numbers = self.numbers
        return len(numbers) == len(self.texts) >= 3 and self.evenly_spaced and numbers[1] - numbers[0] == 1

    @property
    def evenly_spaced(self) -> bool:
        return len({later - earlier for earlier, later in pairwise(self.numbers)}) == 1

    @property
    def small_whole(self) -> bool:
        return bool(self.numbers) and all(
            number.is_integer() and 0 <= number <= 10 for number in self.numbers
        )

    @property
    def round_minutes(self) -> bool:
        """As estimates of work are, and numbers of vans or orders seldom."""
        rounded = all(number % 5 == 0 and 0 <= number <= 600 for number in self.numbers)
        return rounded and len(self.numbers) == len(self.texts) and self.typical >= 10

    @property
    def spread(self) -> float:
        return max(self.numbers, default=0) - min(self.numbers, default=0)

    def are_degrees(self, limit: float, decimals: int) -> bool:
        """Most are within the limit, and written as finely as a place needs."""
        fine = self.share(re.compile(rf"[-+−NSEWO]? ?\d{{1,3}}[.,]\d{{{decimals},}} ?[NSEWO]?").fullmatch)
        within = sum(abs(number) <= limit for number in self.numbers) >= 0.75 * len(self.numbers)
        return (fine >= 0.5 and within) or self.share(lambda text: "°" in text) >= 0.5

    @cached_property
    def dates(self) -> bool:
        return self.share(_DATE.search) >= 0.5

    @cached_property
    def clocks(self) -> bool:
        return self.share(_CLOCK.search) >= 0.5

    @cached_property
    def spans(self) -> bool:
        return self.share(_SPAN.search) >= 0.5

    @property
    def times_of_day(self) -> bool:
        """Clock times that would be very long as durations."""
        hours = [int(found["hour"] or 12) for text in self.texts if (found := _CLOCK.fullmatch(text))]
        by_day = sum(6 <= hour < 24 for hour in hours)
        return len(hours) == len(self.texts) > 0 and by_day >= 0.7 * len(hours)

    @property
    def only_days(self) -> bool:
        """Dates without a time of day. Programs write midnight beside a date that has none."""
        return self.dates and not self.share(lambda text: _CLOCK.search(_MIDNIGHT.sub("", text)))

    @property
    def temporal(self) -> bool:
        return self.dates or self.clocks or self.spans
