"""Travel times in a table: square, or a row for each from, to and time."""

import re
from collections import Counter
from typing import Any

from openshop.imports.numbers import Numbers, is_blank
from openshop.imports.options import ImportOptions, ask
from openshop.imports.roads import Roads, matrix_roads
from openshop.imports.table import Column, Row, Table, named_columns, text_of
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

_TITLE_ROWS = 10
_ABOUT_TIME = re.compile("time|duration|cost|seconds|minutes|hours", re.IGNORECASE)
_NO_ROAD = ("inf", "infinity", "∞")


def read_time_table(table: Table, options: ImportOptions) -> Roads | None:
    """None where the table is of neither shape."""
    for first, header in enumerate(table.rows[:_TITLE_ROWS]):
        if _is_bare(rows := table.rows[first:]):
            times = _square(table, rows, list(range(len(rows))), options)
            return matrix_roads(
                table.name, [{"id": k} for k in range(len(rows))], times, None, labelled=False
            )
        rows = table.rows[first + 1 :]
        labels = [text_of(row.cells[0]) for row in rows]
        across = list(map(text_of, header.cells))
        across = (
            across if len(across) == len(labels) and across[0] in labels else across[1:]
        )  # R has no corner
        shared = {*map(str.casefold, labels)} & {*map(str.casefold, across)}
        if len(shared) >= max(2, len(across) / 2):
            return _labelled_square(table, header, across, rows, options)
        if len(header.cells) > 1:
            break
    ends = {column.role: column for column in reversed(table.header()[1])}
    return _long_form(table, ends["from"], ends["to"], options) if {"from", "to"} <= ends.keys() else None


def _is_bare(rows: list[Row]) -> bool:
    """A square of numbers without labels: its diagonal is all alike, which a row of ids would break."""
    diagonal = {text_of(row.at(k)) for k, row in enumerate(rows)}
    numeric = all(is_blank(cell) or text_of(cell)[0].isdigit() for cell in rows[0].cells)
    square = len(rows) > 1 and max(len(row.cells) for row in rows) in (len(rows) - 1, len(rows))
    return numeric and square and len(diagonal) == 1


def _labelled_square(
    table: Table, header: Row, across: list[str], rows: list[Row], options: ImportOptions
) -> Roads:
    labels = [text_of(row.cells[0]) for row in rows]
    for names, kind in ((labels, "rows"), (across, "columns")):
        if (commonest := Counter(names).most_common(1)[0])[1] > 1:
            raise table.fault(header, None, f"Two {kind} are called {quote(commonest[0])}.")
    column_of = {name.casefold(): k for k, name in enumerate(across, 1)} | {
        name: k for k, name in enumerate(across, 1)
    }
    order = [column_of.get(name) or column_of.get(name.casefold(), 0) for name in labels]
    for row, name, column in zip(rows, labels, order, strict=True):
        if not column:
            raise table.fault(row, None, f"There is a row for {quote(name)}, but no column.")
        if len(row.cells) > len(across) + 1:
            raise table.fault(
                row, None, f"{len(row.cells) - 1} times, but there are {len(across)} locations."
            )
    for absent in sorted(set(range(1, len(across) + 1)) - set(order)):
        raise table.fault(header, None, f"There is a column for {quote(across[absent - 1])}, but no row.")
    return matrix_roads(
        table.name, [{"id": name} for name in labels], _square(table, rows, order, options), None
    )


def _square(
    table: Table, rows: list[Row], order: list[int], options: ImportOptions
) -> list[list[float | None]]:
    cells = (row.at(k) for row in rows for k in order)
    numbers = Numbers(table, cells, options, options.travel_unit, "travel_unit")
    times = [
        [0 if k == own else _time(numbers, row, k) for k in order]
        for own, row in zip(order, rows, strict=True)
    ]
    # One triangle alone would leave no way back, so it stands for both.
    upper = any(time is not None for k, row in enumerate(times) for time in row[k + 1 :])
    lower = any(time is not None for k, row in enumerate(times) for time in row[:k])
    if upper != lower:
        return [
            [times[j][k] if time is None else time for j, time in enumerate(row)]
            for k, row in enumerate(times)
        ]
    return times


def _time(numbers: Numbers, row: Row, column: Column | int) -> float | None:
    cell = row.at(column if isinstance(column, int) else column.position)
    return None if cell in _NO_ROAD else numbers.time(row, column)


def _long_form(table: Table, tail: Column, head: Column, options: ImportOptions) -> Roads:
    columns, rows = table.split()
    chosen = _time_columns(table, [column for column in columns if column not in (tail, head)], options)
    unit = chosen[0].unit or options.travel_unit
    cells = (row.at(column.position) for row in rows for column in chosen)
    numbers = Numbers(table, cells, options, unit, "travel_unit")
    ids: dict[str, int] = {}
    edges: list[dict[str, Any]] = []
    for row in rows:
        ends = [text_of(row.at(column.position)) for column in (tail, head)]
        if "" in ends:
            raise table.fault(row, head if ends[0] else tail, "The location is missing.")
        for end in ends:
            ids.setdefault(end, len(ids))
        times = [_time(numbers, row, column) for column in chosen]
        if any(time is not None for time in times):
            if None in times:
                raise table.fault(row, chosen[times.index(None)], "A road needs a time for every crew.")
            edges.append({"from": ends[0], "to": ends[1], "time": times if times[1:] else times[0]})

    pairs = {(edge["from"], edge["to"]) for edge in edges if edge["from"] != edge["to"]}
    directed = options.directed == "true"
    if options.directed is None:
        directed = any((there, here) in pairs for here, there in pairs)
        if not directed and 2 * len(pairs) < len(ids) * (len(ids) - 1):
            raise ask("directed", f"{table.name} has each road in one direction only. Are they one-way?")
    locations = [{"id": id_} for id_ in ids]
    if len(chosen) > 1 or len(ids) > limits.MATRIX_LOCATIONS or 4 * len(pairs) < len(ids) ** 2:
        return Roads(table.name, locations, {"type": "graph", "directed": directed, "edges": edges}, unit)
    return matrix_roads(table.name, locations, _as_matrix(ids, edges, directed), unit)


def _time_columns(table: Table, others: list[Column], options: ImportOptions) -> list[Column]:
    if options.time_attribute:
        return named_columns(table, others, options.time_attribute, "time_attribute")
    likely = [column for column in others if column.unit in SECONDS_PER or _ABOUT_TIME.search(column.heading)]
    if len(likely or others) != 1:
        names = ", ".join(quote(column.heading) for column in others[:30]) or "nothing else"
        raise ask("time_attribute", f"{table.name}: Which column is the travel time? It has {names}.")
    return likely or others


def _as_matrix(ids: dict[str, int], edges: list[dict[str, Any]], directed: bool) -> list[list[float | None]]:
    times: list[list[float | None]] = [[0 if here == there else None for there in ids] for here in ids]
    for edge in edges:
        ends = ids[edge["from"]], ids[edge["to"]]
        for here, there in [ends] if directed else [ends, ends[::-1]]:
            known = times[here][there]
            times[here][there] = edge["time"] if known is None else min(known, edge["time"])
    return times
