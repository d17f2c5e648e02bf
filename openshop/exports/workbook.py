"""The schedule as an xlsx workbook: a sheet for each crew, one for the jobs left out, and the totals."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from openshop.exports.spreadsheet import route_rows
from openshop.exports.timetable import Itinerary, Timetable, by_goods, detail_lines, label, lines_of
from openshop.exports.totals import column_heading, has_bill, totals_of
from openshop.model import limits
from openshop.model.instance import Details
from openshop.model.rules import UNNAMED_GOODS

_LEFT_OUT, _TOTALS = "Left out", "Totals"
_TIMES = {"departure": "Leave", "arrival": "Arrive", "start": "Start", "end": "End"}
_LENGTHS = {"travel": "Travel", "wait": "Wait", "work": "Work", "late": "Late"}
_KINDS = {"work": "Job", "break": "Break", "home": "Way home"}
_TITLE_LENGTH = 31
_DETAIL_WIDTH = 30
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]]|^'|'$")
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as A
_FIRST_DATE = datetime(1900, 3, 1)  # that Excel counts rightly


def schedule_xlsx(table: Timetable) -> bytes:
    """Raises `LimitExceeded` for a plan that only CSV can hold."""
    steps = sum(len(route.steps) for route in table.routes)
    limits.enforce(steps, limits.WORKBOOK_STEPS, "steps for a workbook, which the CSV would hold", "")
    book = openpyxl.Workbook(write_only=True)
    unit = f" ({table.time_unit})" if table.time_unit else ""
    times = [name + ("" if table.start_time else unit) for name in _TIMES.values()]
    heading = ["Shift", "What", "Job", "Skill", "Place", *times, *(name + unit for name in _LENGTHS.values())]
    widths = [6, 10, 28, 14, 24, *[17] * len(_TIMES), *[16] * len(_LENGTHS)]
    taken = {_LEFT_OUT.lower(), "history"}  # Excel keeps the latter for itself
    if has_bill(table):
        taken.add(_TOTALS.lower())
    extras = [column_heading(table, "setup")] if "setup" in table.extra_totals else []
    extras += ["On board" if name == UNNAMED_GOODS else f"On board ({name})" for name in table.goods]
    names = table.detail_names
    heading, widths = heading + extras + names, widths + [18] * len(extras) + [_DETAIL_WIDTH] * len(names)
    machine_details = {route.machine: route.details for route in table.routes}
    for machine, routes in table.by_machine.items():
        rows = (row for route in routes for row in _rows(table, route))
        notes = [str(machine), *detail_lines(machine_details[machine]), table.summary()]
        _add_sheet(book, _title(machine, taken), notes, heading, widths, rows)
    left_out = ([one.job, one.reason, one.detail, *_texts(table, one.details)] for one in table.unassigned)
    notes = [_LEFT_OUT, *(f"Warning: {warning}" for warning in table.warnings)]
    heading, widths = ["Job", "Reason", "Detail", *names], [28, 12, 120, *[_DETAIL_WIDTH] * len(names)]
    _add_sheet(book, _LEFT_OUT, notes, heading, widths, left_out)
    if has_bill(table):
        _add_totals(book, table)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _rows(table: Timetable, route: Itinerary) -> Iterator[list[Any]]:
    def moment(time: float | None) -> Any:
        if time is None or not table.start_time:
            return time
        return shown if (shown := table.moment(time)) >= _FIRST_DATE else shown.isoformat(" ")

    setup = ["setup"] if "setup" in table.extra_totals else []
    if any(by_goods(route.load).values()):
        place = None if route.start_location is None else str(route.start_location)
        blank = [None] * (len(_TIMES) + len(_LENGTHS) + len(setup))
        yield [route.shift + 1, "Loading", None, None, place, *blank, *by_goods(route.load).values()]
    for row in route_rows(route):
        names = [None if row.get(name) is None else str(row[name]) for name in ("job", "skill", "location")]
        times = [moment(row.get(name)) for name in _TIMES]
        details = _texts(table, row.get("details"))
        numbers = [*map(row.get, [*_LENGTHS, *setup]), *map(by_goods(row.get("load")).get, table.goods)]
        yield [route.shift + 1, _KINDS[row["kind"]], *names, *times, *numbers, *details]


def _add_totals(book: Any, table: Timetable) -> None:
    groups = [*table.by_machine.items(), ("In all", table.driven)]
    rows = (
        [
            str(name),
            len(routes),
            sum(len(route.steps) for route in routes),
            *totals_of(table, routes).values(),
        ]
        for name, routes in groups
    )
    heading = ["Crew", "Routes", "Steps", *(column_heading(table, name) for name in totals_of(table, []))]
    _add_sheet(
        book, _TOTALS, [_TOTALS, table.summary()], heading, [28, 8, 8, *[19] * (len(heading) - 3)], rows
    )


def _texts(table: Timetable, details: Details | None) -> list[str | None]:
    return [details.get(name) for name in table.detail_names] if details else []


def _add_sheet(
    book: Any, title: str, notes: list[str], heading: list[str], widths: list[int], rows: Iterable[list[Any]]
) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes, sheet.page_setup.orientation = f"A{len(notes) + 2}", "landscape"
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    for position, row in enumerate([*([note] for note in notes), heading]):
        sheet.append([_cell(sheet, text, bold=position in (0, len(notes))) for text in row])
    for row in rows:
        sheet.append([_cell(sheet, value) if isinstance(value, str | datetime) else value for value in row])


def _cell(sheet: Any, value: str | datetime, bold: bool = False) -> Any:
    if isinstance(value, datetime):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "ddd d mmm hh:mm"
        return cell
    cell = WriteOnlyCell(sheet, _ESCAPE.sub("_x005F_", lines_of(value)))
    if "\n" in cell.value:
        cell.alignment = Alignment(wrap_text=True, vertical="top")  # or Excel shows it on one line
    cell.data_type = "s"  # never a formula or an error
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # nor once it is edited
    if bold:
        cell.font = Font(bold=True)
    return cell


def _title(machine: object, taken: set[str]) -> str:
    """Sheets' names are short, differ in more than case, and lack some characters."""
    plain = _ESCAPE.sub(" ", label(machine)).encode("utf-16-le")[: 2 * _TITLE_LENGTH - 12]
    title = stem = _NOT_IN_TITLES.sub("_", plain.decode("utf-16-le", "ignore").strip()) or "Crew"
    number = 1
    while title.lower() in taken:
        number += 1
        title = f"{stem} ({number})"
    taken.add(title.lower())
    return title
