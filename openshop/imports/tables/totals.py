"""Columns and rows that only add up the others."""

import math
from collections.abc import Callable, Sequence

from openshop.imports.tables.headings import UNIT_OF, means, words_of
from openshop.imports.tables.numbers import is_blank
from openshop.imports.tables.table import Column, Row, text_of
from openshop.imports.tables.words import IN
from openshop.model.instance import SECONDS_PER

_SAMPLE = 200
Times = Sequence[float | None]


def total_columns(
    columns: list[Column], rows: list[Row], unit_of: Callable[[Column], str | None]
) -> dict[Column, bool]:
    """Each with whether it does add up. One that is not called a total must, over three rows or more."""
    called = [column for column in columns if column.heading.has("total") and not column.heading.has("crew")]
    parts = [column for column in columns if column not in called]
    rows = rows[:_SAMPLE]

    def adds_up(total: Column, others: list[Column]) -> bool:
        def seconds(row: Row, column: Column) -> float:
            return _roughly(row, column) * SECONDS_PER.get(unit_of(column) or "", 60)

        return all(
            math.isclose(seconds(row, total), sum(seconds(row, other) for other in others), rel_tol=0.01)
            for row in rows
        )

    if called:
        sums = {column: adds_up(column, parts) for column in called if parts}
        return {column: exact for column, exact in sums.items() if exact or not column.heading.is_trade}
    # In rows that are all alike, 30 + 30 = 60 is chance.
    kinds = {tuple(row.at(column.position) for column in columns) for row in rows}
    if len(columns) < 3 or len(kinds) < 2 or sum(_roughly(row, columns[0]) > 0 for row in rows) < 3:
        return {}
    ends = (columns[0], columns[-1])
    return {end: True for end in ends if adds_up(end, [other for other in columns if other != end])}


def _roughly(row: Row, column: Column) -> float:
    cell = row.at(column.position)
    try:
        return 0 if is_blank(cell) else float(text_of(cell).replace(",", "."))
    except ValueError:
        return math.nan


def _label(row: Row) -> tuple[str, ...]:
    first = next(cell for cell in row.cells if cell != "")
    return words_of(first[:100]) if isinstance(first, str) else ()


def is_called_total(row: Row) -> bool:
    """As "Total" and "Total minutes" are, and "Total Garage" is not."""
    words = _label(row)
    if len(words) > 2 and means(words[1], "for"):  # "Total for Monday"
        words = words[:1]
    own = [word for word in words if word not in UNIT_OF and word not in (*IN.split(), "grand", "general")]
    # A long word that merely begins so, such as Gesamtschule, is a name.
    totals = [
        word
        for word in own
        if means(word, "total", "average")
        and (len(word) < 9 or means(word, "duration", "average") or word.endswith(("summe", "samt", "total")))
    ]
    return bool(totals) and all(word in totals or means(word, "duration") for word in own)


def total_rows(
    rows: list[Row], times: list[Times], names: list[str | None], placed: list[bool]
) -> dict[int, bool]:
    """The positions of rows without a place that add up others, each with whether its name agrees."""
    width = max(map(len, times), default=0)
    whole = [sum(own[k] or 0 for own in times if own) for k in range(width)]
    found: dict[int, bool] = {}
    section, above, count = [0.0] * width, [0.0] * width, 0
    for position, (row, own) in enumerate(zip(rows, times, strict=True)):
        if not any(own):
            continue
        if not placed[position]:
            rest = [total - (time or 0) for total, time in zip(whole, own, strict=True)]
            at_an_end = position in (0, len(rows) - 1)
            says_total = any(means(word, "total") for word in _label(row))
            sums = [
                *([section] if count > 1 or is_called_total(row) or (found and says_total) else []),
                *([above] if found else []),
                *([rest] if at_an_end else []),
            ]
            if (len(rows) > 2 or is_called_total(row)) and any(_equal(own, one) for one in sums):
                named = not names[position] or says_total
                if named or (at_an_end and len(rows) > 3 and width * len(rows) >= 8):
                    found[position], section, count = named, [0.0] * width, 0
                    continue
        for k, time in enumerate(own):
            section[k] += time or 0
            above[k] += time or 0
        count += 1
    return found


def _equal(times: Times, sums: list[float]) -> bool:
    return all(math.isclose(time or 0, total, rel_tol=1e-6) for time, total in zip(times, sums, strict=True))
