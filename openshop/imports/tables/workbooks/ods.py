"""OpenDocument's ods. The libraries for it give neither the formats nor what is hidden."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from defusedxml import ElementTree

from openshop.imports.tables.table import Cell, trimmed
from openshop.imports.tables.workbooks.sheet import (
    LONGEST_DAYS,
    Budget,
    Sheet,
    moment_cell,
    number_cell,
    span_cell,
)

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_COLUMNS = 16_384
_EPOCH = datetime(1899, 12, 30)


def read_ods(content: bytes, budget: Budget) -> Iterator[Sheet]:
    unseen_styles, sheet, number, position = set(), Sheet("", budget), 1, 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
        for _, node in ElementTree.iterparse(xml):
            hidden = node.get(_TABLE + "visibility", "visible") != "visible"
            if node.tag == _STYLE + "style" and any(part.get(_TABLE + "display") == "false" for part in node):
                unseen_styles.add(node.get(_STYLE + "name"))
            elif node.tag == _TABLE + "table-column":
                end = min(position + _count(node, "columns-repeated"), _COLUMNS)
                sheet.hidden_columns.update(range(position, end) if hidden else ())
                position = end
            elif node.tag == _TABLE + "table-row":
                count = _count(node, "rows-repeated")
                if row := _row(node, number, sheet):
                    budget.spend(count * len(row))
                    sheet.rows.update((number + k, row.copy()) for k in range(count))
                    sheet.hidden_rows.update(range(number, number + count) if hidden else ())
                number += count
                node.clear()
            elif node.tag == _TABLE + "table":
                sheet.title = node.get(_TABLE + "name", "")
                if node.get(_TABLE + "style-name") not in unseen_styles:
                    yield sheet
                sheet, number, position = Sheet("", budget), 1, 0
                node.clear()


def _count(node: Any, what: str) -> int:
    return max(1, int(node.get(f"{_TABLE}number-{what}", 1)))


def _row(node: Any, number: int, sheet: Sheet) -> list[Cell]:
    row: list[Cell] = []
    position = 0
    for source in node:
        count, size = (
            _count(source, "columns-repeated"),
            (_count(source, "rows-spanned"), _count(source, "columns-spanned")),
        )
        if size != (1, 1):
            sheet.merged.append((number, position, *size))
        if source.tag == _TABLE + "table-cell" and (cell := _cell(source)) != "":
            sheet.budget.spend(position - len(row) + count)
            row += [""] * (position - len(row)) + [cell] * count
        position += count
    return row


def _cell(node: Any) -> Cell:
    kind, shown = node.get(_OFFICE + "value-type"), "\n".join(map(_text, node.findall(_TEXT + "p")))
    if shown.startswith(("#", "Err:")) and not shown.startswith("##") and node.get(_TABLE + "formula"):
        return shown
    if kind in ("float", "percentage", "currency"):
        return number_cell(float(node.get(_OFFICE + "value")), re.sub(r"\d", "", shown))
    if kind == "time" and (span := _SPAN.fullmatch(node.get(_OFFICE + "time-value"))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        return span[1] + _since_epoch(timedelta(days, seconds, minutes=minutes, hours=hours), shows_time=True)
    if kind == "date":
        moment = datetime.fromisoformat(node.get(_OFFICE + "date-value")).replace(tzinfo=None)
        return _since_epoch(moment - _EPOCH, shows_time=":" in shown)
    if kind == "boolean":
        return node.get(_OFFICE + "boolean-value")
    # A formula that was never calculated must not pass for an empty cell.
    return trimmed(shown) or (
        "" if kind or len(node) else node.get(_TABLE + "formula", "").removeprefix("of:")
    )


def _since_epoch(span: timedelta, shows_time: bool) -> str:
    """The cell's format decides whether a value is stored as a date or as a time, so either may be either."""
    if 0 <= span.days < LONGEST_DAYS:
        return span_cell(span)
    return moment_cell(_EPOCH + span, shows_time)


def _text(node: Any) -> str:
    if node.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " " * min(100, int(node.get(_TEXT + "c", 1)))
    return (node.text or "") + "".join(_text(part) + (part.tail or "") for part in node)
