"""Excel's old binary xls."""

import io
import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import xlrd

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


def read_xls(content: bytes, budget: Budget) -> Iterator[Sheet]:
    settings = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=content, **settings) as book:
        for index in range(book.nsheets):
            source = book.sheet_by_index(index)
            if not source.visibility:
                yield _sheet(book, source, budget)
            book.unload_sheet(index)


def _sheet(book: Any, source: Any, budget: Budget) -> Sheet:
    sheet = Sheet(source.name, budget)
    for row in range(source.nrows):
        budget.spend(source.row_len(row) + 1)
        sheet.rows[row + 1] = [_cell(book, cell) for cell in source.row(row)]
    sheet.hidden_rows = {row + 1 for row, about in source.rowinfo_map.items() if about.hidden}
    sheet.hidden_columns = {position for position, about in source.colinfo_map.items() if about.hidden}
    sheet.merged = [(top + 1, left, end - top, right - left) for top, end, left, right in source.merged_cells]
    return sheet


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return trimmed(cell.value)
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (known and known.format_str) or ""
    elapsed = re.search(r"\[(h+|m+|s+)\]", number_format, re.IGNORECASE)  # xlrd takes [mm] for a number
    if cell.ctype == xlrd.XL_CELL_NUMBER and not elapsed:
        return number_cell(cell.value, literal_text(number_format))
    if cell.value < 1 or (cell.value < LONGEST_DAYS and shows_only_time(number_format)):
        return span_cell(timedelta(days=cell.value))
    return moment_cell(xlrd.xldate_as_datetime(cell.value, book.datemode), shows_time(number_format))
