"""CSV, whatever its delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from openshop.imports.tables.table import Cell, Table, filled_rows, trimmed
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import InvalidInput

_DELIMITERS = "\t;|,"  # a tie goes to the earlier, since decimal commas split rows evenly too
_DECLARED = re.compile(r'"?sep=([\t;|,])"?\s*?[\r\n]', re.IGNORECASE)
_SAMPLE_ROWS = 50


def read_delimited(upload: Upload, text: str) -> Table:
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _evenness(text, mark))
    cells = text.count(delimiter) + max(text.count("\n"), text.count("\r"))
    limits.enforce(cells, limits.TABLE_CELLS, f"cells in {upload.name}", upload.pointer)
    rows, _ = filled_rows(islice(_rows(upload, text, delimiter), bool(declared), None))
    return Table(upload.name, upload.pointer, rows, decimal_point=delimiter == ",")


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _evenness(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows the delimiter splits at all, and how many of them alike."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        widths.update(
            len(row) for row in islice(_reader(text[:1_000_000], delimiter), _SAMPLE_ROWS) if row[1:]
        )
    return max(widths.values(), default=0), widths.total()


def _rows(upload: Upload, text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    # A quote that is never closed would swallow the rest of the file without a word, this last row included.
    number, last = 0, None
    try:
        for number, row in enumerate(_reader(text + "\n\x00", delimiter), 1):
            if last is not None:
                yield number - 1, list(map(trimmed, last))
            last = row
    except csv.Error:
        number, last = number + 1, None
    if last != ["\x00"]:
        detail = f"{upload.name}, row {number}: A quotation mark is never closed, or a cell is far too long."
        raise InvalidInput.at(f"{upload.pointer}/rows/{number}", detail)
