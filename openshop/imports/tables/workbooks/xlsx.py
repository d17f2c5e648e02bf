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
    LONGEST_DAYS,
    Budget,
    Sheet,
    literal_text,
    moment_cell,
    number_cell,
    shows_only_time,
    shows_time,
    span_cell,
)

_COLUMNS = 16_384
_ROW_PRICE = 9  # in cells, or a far row number would be counted up to for minutes


def read_xlsx(content: bytes, budget: Budget) -> Iterator[Sheet]:
    with _opened(content, True) as values, _opened(content, False) as typed:
        for source in values.worksheets:
            if source.sheet_state == "visible":
                sheet = Sheet(source.title, budget)
                if last_row := _read_layout(source, sheet):
                    _read_cells(source, typed[source.title], last_row, values.epoch, sheet)
                yield sheet


def _opened(content: bytes, results: bool) -> Any:
    return closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results))


def _read_cells(source: Any, typed: Any, last_row: int, epoch: datetime, sheet: Sheet) -> None:
    for view in (source, typed):
        view.reset_dimensions()  # some programs state them wrongly
    sheet.budget.spend(_ROW_PRICE * last_row)
    rows = zip(
        source.iter_rows(max_row=last_row), typed.iter_rows(max_row=last_row, values_only=True), strict=True
    )
    for number, (cells, formulas) in enumerate(rows, 1):
        sheet.budget.spend(max(0, len(cells) - _ROW_PRICE))
        row = [_cell(cell, formula, epoch) for cell, formula in zip(cells, formulas, strict=True)]
        if any(cell != "" for cell in row):
            sheet.rows[number] = row


def _read_layout(source: Any, sheet: Sheet) -> int:
    """openpyxl reads this only where it holds every cell in memory.

    Returns the last row with any content. LibreOffice may leave an empty one at the very end of a sheet.
    """
    number, last_row, filled = 0, 0, False
    with source._get_source() as xml:
        for _, node in ElementTree.iterparse(xml):
            tag, hidden = node.tag.rpartition("}")[2], node.get("hidden") in ("1", "true")
            if tag == "mergeCell":
                left, top, right, bottom = range_boundaries(node.get("ref"))
                sheet.merged.append((top, left - 1, bottom - top + 1, right - left + 1))
            elif tag in ("v", "is", "f"):
                filled = True
            elif tag == "row":
                number = int(float(node.get("r", number + 1)))
                last_row, filled = max(last_row, number) if filled else last_row, False
                sheet.hidden_rows.update([number] * hidden)
            elif tag == "col" and hidden:
                positions = range(max(0, int(node.get("min")) - 1), min(int(node.get("max")), _COLUMNS))
                sheet.budget.spend(len(positions))
                sheet.hidden_columns.update(positions)
            node.clear()
    return last_row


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
            or (days < LONGEST_DAYS and shows_only_time(cell.number_format))
            or value < datetime(1900, 2, 1)
        ):
            value = timedelta(days=days)
    if isinstance(value, timedelta):
        return span_cell(value)
    if isinstance(value, datetime):
        return moment_cell(value, shows_time(cell.number_format))
    if type(value) in (int, float):
        return number_cell(value, literal_text(cell.number_format or ""))
    return trimmed(str(value))
