"""Excel's xlsx."""

import io
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from defusedxml import ElementTree
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel

from openshop.imports.tables.table import Cell, trimmed
from openshop.imports.tables.workbooks.sheet import (
    Budget,
    Sheet,
    literal_text,
    number_cell,
    shows_only_time,
    span_cell,
)

_COLUMNS = 16_384
_LONGEST_DAYS = 366  # of a duration: a larger number is a date, however it is shown


def read_xlsx(content: bytes, budget: Budget) -> Iterator[Sheet]:
    with _opened(content, True) as values, _opened(content, False) as typed:
        for source in values.worksheets:
            if source.sheet_state == "visible":
                sheet = Sheet(source.title, budget)
                _read_cells(source, typed[source.title], values.epoch, sheet)
                _read_layout(source, sheet)
                yield sheet


def _opened(content: bytes, results: bool) -> Any:
    return closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results))


def _read_cells(source: Any, typed: Any, epoch: datetime, sheet: Sheet) -> None:
    for view in (source, typed):
        view.reset_dimensions()  # some programs state them wrongly
    for number, (cells, formulas) in enumerate(zip(source.iter_rows(), typed.values, strict=True), 1):
        sheet.budget.spend(max(len(cells), 9))  # or a far row number would be counted up to for minutes
        row = [_cell(cell, formula, epoch) for cell, formula in zip(cells, formulas, strict=True)]
        if any(cell != "" for cell in row):
            sheet.rows[number] = row


def _read_layout(source: Any, sheet: Sheet) -> None:
    """openpyxl reads this only where it holds every cell in memory."""
    number = 0
    with source._get_source() as xml:
        for _, node in ElementTree.iterparse(xml):
            tag, hidden = node.tag.rpartition("}")[2], node.get("hidden") in ("1", "true")
            if tag == "mergeCell":
                left, top, right, bottom = range_boundaries(node.get("ref"))
                sheet.merged.append((top, left - 1, bottom - top + 1, right - left + 1))
            elif tag == "row":
                number = int(float(node.get("r", number + 1)))
                sheet.hidden_rows.update([number] * hidden)
            elif tag == "col" and hidden:
                positions = range(max(0, int(node.get("min")) - 1), min(int(node.get("max")), _COLUMNS))
                sheet.budget.spend(len(positions))
                sheet.hidden_columns.update(positions)
            node.clear()


def _cell(cell: Any, formula: Any, epoch: datetime) -> Cell:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell; one that gave "" is one.
        return "" if formula is None or cell.data_type in ("str", "s") else str(formula)
    if isinstance(value, time | datetime):
        # A duration of a day or more, shown as h:mm, comes as a date just after the workbook's first.
        days = to_excel(value, epoch)
        if (
            isinstance(value, time)
            or (days < _LONGEST_DAYS and shows_only_time(cell.number_format))
            or value < datetime(1900, 2, 1)
        ):
            value = timedelta(days=days)
    if isinstance(value, timedelta):
        return span_cell(value)
    if type(value) in (int, float):
        return number_cell(value, literal_text(cell.number_format or ""))
    return trimmed(str(value))
