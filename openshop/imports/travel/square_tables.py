"""Travel times in a square table, with labels on both sides, on one, or on none."""

from collections import Counter
from dataclasses import replace

from openshop.imports.tables.headings import place_key, read_heading
from openshop.imports.tables.numbers import Numbers, is_blank, is_time
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Row, Table, text_of
from openshop.imports.travel.roads import Roads, matrix_roads, travel_time
from openshop.model.errors import quote

_TITLE_ROWS = 10
Times = list[list[float | None]]


def read_square_table(table: Table, report: Report) -> Roads | None:
    """None where the table has another shape."""
    table = _labels_first(table)
    for first, header in enumerate(table.rows[:_TITLE_ROWS]):
        unit = _unit_in([row.cells[0] for row in table.rows[:first]])
        if _is_bare(rows := table.rows[first:]):
            return _roads(table, rows, None, list(range(len(rows))), unit, report)
        if _is_bare([row._replace(cells=row.cells[1:]) for row in rows], zeros=True) and not is_time(
            header.cells[0]
        ):
            labels = [text_of(row.cells[0]) for row in rows]
            return _roads(table, rows, labels, list(range(1, len(rows) + 1)), unit, report)
        rows = table.rows[first + 1 :]
        labels = [text_of(row.cells[0]) for row in rows]
        across = list(map(text_of, header.cells))
        if len(across) == len(rows) and _is_bare(rows, zeros=True):
            return _roads(table, rows, across, list(range(len(rows))), unit, report)
        if len(across) != len(labels) or across[0] not in labels:  # R has no corner
            unit, across = _unit_in(across[:1]) or unit, across[1:]
        shared = {*map(place_key, labels)} & {*map(place_key, across)}
        if len(shared) >= max(2, len(across) / 2):
            return _roads(table, rows, labels, _columns_of(table, header, across, rows), unit, report)
        if 2 * sum(cell != "" for cell in header.cells) > len(table.rows[-1].cells):  # no title
            break
    return None


def _labels_first(table: Table) -> Table:
    """Where the rows' labels stand in another column, it is moved to the front."""
    header, rows = table.rows[0], table.rows[1:]
    if len(rows) < 2 or not len(rows) <= len(header.cells) <= len(rows) + 1:
        return table
    found = [
        k
        for k, cell in enumerate(rows[0].cells)
        if isinstance(cell, str) and not (is_blank(cell) or is_time(cell))
    ]
    if len(found) != 1 or not found[0] or not all(row.at(found[0]) in header.cells for row in rows[:3]):
        return table
    (k,) = found
    moved = [row._replace(cells=[row.at(k), *row.cells[:k], *row.cells[k + 1 :]]) for row in table.rows]
    return replace(table, rows=moved)


def _unit_in(titles: list) -> str | None:
    units = {read_heading(text_of(title)).unit for title in titles} - {None, "days", "other"}
    return units.pop() if len(units) == 1 else None


def _is_bare(rows: list[Row], zeros: bool = False) -> bool:
    """A square of numbers without labels: its diagonal is all alike, which a row of ids would break."""
    if (
        len(rows) < 2
        or len(rows[0].cells) > len(rows)
        or max(len(row.cells) for row in rows) not in (len(rows) - 1, len(rows))
    ):
        return False
    diagonal = {text_of(row.at(k)) for k, row in enumerate(rows)}
    cells = [*rows[0].cells, *rows[-1].cells] if zeros else rows[0].cells
    numeric = all(is_blank(cell) or text_of(cell)[0].isdigit() for cell in cells)
    # Jobs that skip a crew each could look like a square with a blank diagonal and labels on one side.
    return (
        numeric
        and len(diagonal) == 1
        and (not zeros or is_blank(first := diagonal.pop()) or not first.strip("0.,:"))
    )


def _columns_of(table: Table, header: Row, across: list[str], rows: list[Row]) -> list[int]:
    """The position of each row's own column."""
    labels = [text_of(row.cells[0]) for row in rows]
    _refuse_repeats(table, header, across, "columns")
    _refuse_repeats(table, header, labels, "rows")
    alike = {place_key(name): k for k, name in enumerate(across, 1)}
    exact = {name: k for k, name in enumerate(across, 1)}
    order = [exact.get(name) or alike.get(place_key(name), 0) for name in labels]
    for row, name, column in zip(rows, labels, order, strict=True):
        if not column:
            raise table.fault(row, None, f"There is a row for {quote(name)}, but no column.")
        if len(row.cells) > len(across) + 1:
            raise table.fault(
                row, None, f"{len(row.cells) - 1} times, but there are {len(across)} locations."
            )
    for absent in sorted(set(range(1, len(across) + 1)) - set(order)):
        if all(is_time(row.at(absent)) or is_blank(row.at(absent)) for row in rows):  # else it has remarks
            raise table.fault(header, None, f"There is a column for {quote(across[absent - 1])}, but no row.")
    return order


def _refuse_repeats(table: Table, row: Row, names: list[str], kind: str) -> None:
    if (commonest := Counter(names).most_common(1)[0])[1] > 1:
        raise table.fault(row, None, f"Two {kind} are called {quote(commonest[0])}.")


def _roads(
    table: Table,
    rows: list[Row],
    labels: list[str] | None,
    order: list[int],
    unit: str | None,
    report: Report,
) -> Roads:
    _refuse_repeats(table, rows[0], labels or [""], "places")
    options, cells = report.options, (row.at(k) for row in rows for k in order)
    if options.travel_unit and unit not in (None, options.travel_unit):
        report.warn(f"{table.name} speaks of {unit}, but was read in {options.travel_unit}, as asked.")
    unit = options.travel_unit or unit
    numbers = Numbers(table, cells, options, unit, "travel_unit")
    times = [
        [0 if k == own else travel_time(numbers, row, k) for k in order]
        for own, row in zip(order, rows, strict=True)
    ]
    locations = [{"id": name} for name in labels or range(len(rows))]
    return matrix_roads(table.name, locations, _both_ways(table, times, report), unit, labelled=bool(labels))


def _both_ways(table: Table, times: Times, report: Report) -> Times:
    """One triangle alone would leave no way back, or one that takes no time. So it stands for both."""
    upper = {time for k, row in enumerate(times) for time in row[k + 1 :]}
    lower = {time for k, row in enumerate(times) for time in row[:k]}
    empty: set[float | None] = {None} if {None} in (upper, lower) or len(times) < 3 else {None, 0}
    if (upper <= empty) == (lower <= empty):
        return times
    if 0 in empty:
        report.warn(f"{table.name}: One triangle is all zeros, so the other was taken for both directions.")
    below = lower <= empty
    return [
        [times[j][k] if (j < k) == below else time for j, time in enumerate(row)]
        for k, row in enumerate(times)
    ]
