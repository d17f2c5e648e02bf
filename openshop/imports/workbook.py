"""The visible sheets of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from defusedxml import ElementTree
from openpyxl.utils import range_boundaries

from openshop.imports.table import Cell, Table, filled_rows, trimmed
from openshop.imports.upload import Upload
from openshop.imports.xml_guard import refuse_entities
from openshop.model import limits
from openshop.model.errors import InvalidInput

_DAY_ZERO = datetime(1899, 12, 31)  # a duration of a day or more, shown as h:mm, is a date just after this


def read_workbook(upload: Upload) -> list[Table]:
    try:
        _check_archive(upload)
        with (
            warnings.catch_warnings(action="ignore"),
            _opened(upload, True) as values,
            _opened(upload, False) as typed,
        ):
            reader = _Reader(upload)
            return [
                reader.table(sheet, typed[sheet.title]) for sheet in values if sheet.sheet_state == "visible"
            ]
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # a damaged file makes openpyxl raise nearly anything
        raise upload.fault(
            "This is a zip file, but no readable xlsx workbook. Save it as xlsx or CSV."
        ) from error


def _opened(upload: Upload, results: bool) -> Any:
    return closing(openpyxl.load_workbook(io.BytesIO(upload.content), read_only=True, data_only=results))


def _check_archive(upload: Upload) -> None:
    """zipfile never unpacks more than a member declares, unless the method is one that xlsx does not use."""
    with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        limits.enforce(size, limits.XML_BYTES, f"bytes in {upload.name}, unpacked", upload.pointer)
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as part:
                refuse_entities(upload, part)


class _Reader:
    def __init__(self, upload: Upload) -> None:
        self.upload, self.cells = upload, 0

    def table(self, sheet: Any, typed: Any) -> Table:
        name = f"{self.upload.name}, sheet {sheet.title}"
        rows = dict(self._rows(sheet, typed))
        # A cell merged downwards holds for each of its rows.
        for left, top, _, bottom in _merged_ranges(sheet):
            self._count(bottom - top)
            for number in range(top + 1, bottom + 1) if len(rows.get(top, ())) >= left else ():
                if row := rows.get(number):
                    row += [""] * (left - len(row))
                    row[left - 1] = rows[top][left - 1]
        return Table(
            name, self.upload.pointer, filled_rows(rows.items()), decimal_point=False, sheet=sheet.title
        )

    def _rows(self, sheet: Any, typed: Any) -> Iterator[tuple[int, list[Cell]]]:
        for view in (sheet, typed):
            view.reset_dimensions()  # some programs state them wrongly
        for number, (cells, formulas) in enumerate(zip(sheet.iter_rows(), typed.values, strict=True), 1):
            self._count(max(len(cells), 9))  # or a far row number would be counted up to for minutes
            row = [_cell(cell, formula) for cell, formula in zip(cells, formulas, strict=True)]
            if any(cell != "" for cell in row):
                yield number, row

    def _count(self, cells: int) -> None:
        self.cells += cells
        limits.enforce(self.cells, limits.TABLE_CELLS, f"cells in {self.upload.name}", self.upload.pointer)


def _merged_ranges(sheet: Any) -> Iterator[tuple[int, int, int, int]]:
    """openpyxl reads these only where it holds every cell of them in memory."""
    with sheet._get_source() as source:
        for _, node in ElementTree.iterparse(source):
            if node.tag.endswith("}mergeCell"):
                yield range_boundaries(node.get("ref"))
            node.clear()


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell; one that gave "" is one.
        return "" if formula is None or cell.data_type in ("str", "s") else str(formula)
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value < datetime(1900, 2, 1):
        value -= _DAY_ZERO
    if isinstance(value, timedelta) and value >= timedelta():
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    return trimmed(str(value))
