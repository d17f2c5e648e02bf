import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.openshop.imports.files import BY_AIR, IN_MINUTES, JOBS, MONDAY, at, imported, refusal, workbook

HEADER = ["id", "lat", "lon", "survey", "repair"]
ROWS = [HEADER, ["Café", 53.5, 9.9, 12.5, 90], ["Mill", 53.6, 10.1, 1200, None]]


def with_member(content, name, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return out.getvalue()


@pytest.mark.parametrize(
    "sheets",
    [
        {"jobs": ROWS},
        {"notes": [["Read me"], ["Durations are in minutes"]], "jobs": [["Week 12"], [], *ROWS]},
        {
            "jobs": [
                HEADER,
                ["Café", "53,5", "9,9", time(0, 12, 30), time(1, 30)],
                [*ROWS[2][:3], timedelta(hours=20)],
            ]
        },
    ],
    ids=["clean", "notes and a title", "text and times"],
)
def test_a_workbook_gives_what_the_csv_gives(sheets):
    assert imported(workbook(**sheets), **BY_AIR) == imported(JOBS, **BY_AIR)


def test_one_workbook_may_hold_the_jobs_and_the_times():
    book = workbook(jobs=[["id", "a"], [7, 1], [8, 2]], times=[[None, 7, 8], [7, 0, 3], [8, 4, 0]])
    assert imported(book, **IN_MINUTES)["network"]["times"] == [[0, 3], [4, 0]]


def test_between_two_sheets_of_jobs_the_user_chooses():
    book = workbook(monday=ROWS, tuesday=ROWS[:2])
    assert refusal(book, **BY_AIR).pointer == "/sheet"
    assert len(imported(book, sheet="tuesday", **BY_AIR)["jobs"]) == 1


def test_a_merged_cell_holds_for_each_of_its_rows():
    book = workbook(lambda book: book["jobs"].merge_cells("E2:E3"), jobs=ROWS)
    assert imported(book, **BY_AIR)["jobs"][1]["durations"] == [1200, 90]


def test_a_formula_without_a_result_does_not_pass_for_a_skipped_job():
    fault = refusal(workbook(jobs=[*ROWS[:2], [*ROWS[2][:4], "=D3*2"]]), **BY_AIR)
    assert "sheet jobs, row 3, column 'repair'" in fault.detail


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda xml: xml + b" " * 101_000_000, "unpacked"),
        (lambda xml: b'<!DOCTYPE w [<!ENTITY a "aaaa">]>' + xml, "entities"),
        (lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"'), "cells"),
        (lambda xml: xml[:-30], "no readable xlsx"),
    ],
    ids=["zip bomb", "entity", "far row", "cut off"],
)
def test_a_hostile_or_damaged_workbook_is_refused(change, words):
    assert (
        words
        in refusal(with_member(workbook(jobs=ROWS), "xl/worksheets/sheet1.xml", change), **BY_AIR).detail
    )


# A heading merged over two columns, a unit in the cells' format, h:mm past a day, and what is hidden.
LAYOUT = [
    [None, "Hours", None],
    ["id", "dig", "pipe", "fill", "test", "wait", "old"],
    ["p", 1, 0.5, 20, 2, 25 / 24, 7],
    ["gone", 1, 1, 10, 1, 1 / 24, 7],
    ["q", 2, 1.5, 30, 1, 1 / 24, 7],
]
FORMATS = {4: '0.0 "Std."', 5: "h:mm"}


def as_xlsx(epoch=None):
    def edit(book):
        sheet, book.epoch = book["jobs"], epoch or book.epoch
        sheet.merge_cells("B1:C1")
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["G"].hidden = True
        for row in sheet.iter_rows(3):
            for position, form in FORMATS.items():
                row[position].number_format = form

    return workbook(edit, jobs=LAYOUT)


def as_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("jobs")
    sheet.write_merge(0, 0, 1, 2, "Hours")
    for number, row in enumerate(LAYOUT[1:], 1):
        for position, value in enumerate(row):
            sheet.write(number, position, value, xlwt.easyxf(num_format_str=FORMATS.get(position, "General")))
    sheet.row(3).hidden = sheet.col(6).hidden = True
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_ods():
    def cell(position, value):
        if isinstance(value, str):
            return ods_text(value)
        if position == 5:
            return f'<t:table-cell o:value-type="time" o:time-value="PT{round(24 * value)}H00M00S"/>'
        shown = f"{value}<x:s/>Std." if position == 4 else value
        return f'<t:table-cell o:value-type="float" o:value="{value}"><x:p>{shown}</x:p></t:table-cell>'

    merged = cell(1, "Hours").replace(" o:", ' t:number-columns-spanned="2" o:')
    rows = [f"<t:table-row><t:table-cell/>{merged}<t:covered-table-cell/></t:table-row>"]
    for row in LAYOUT[1:]:
        cells = "".join(map(cell, range(7), row)) + '<t:table-cell t:number-columns-repeated="16000"/>'
        rows.append(
            f'<t:table-row t:visibility="{"filter" if row[0] == "gone" else "visible"}">{cells}</t:table-row>'
        )
    rows.append('<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>')
    columns = '<t:table-column t:number-columns-repeated="6"/><t:table-column t:visibility="collapse"/>'
    return ods(columns + "".join(rows))


def ods_text(text):
    return f'<t:table-cell o:value-type="string"><x:p>{text}</x:p></t:table-cell>'


def ods(table):
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items()
    )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f'<o:body {spaces}><t:table t:name="jobs">{table}</t:table></o:body>',
        )
    return out.getvalue()


@pytest.mark.parametrize("save", [as_xlsx, lambda: as_xlsx(CALENDAR_MAC_1904), as_xls, as_ods])
def test_each_kind_of_workbook_shows_its_units_and_what_is_hidden(save):
    document = imported(save(), time_unit="minutes")
    assert document["jobs"] == [
        {"id": "p", "durations": [60, 30, 20, 120, 1500]},
        {"id": "q", "durations": [120, 90, 30, 60, 60]},
    ]
    rows, column = document["warnings"]
    assert "left out: 4." in rows
    assert "'old' was left out: it is hidden" in column


def test_a_damaged_xls_is_refused():
    assert "no readable xls" in refusal(as_xls()[:600]).detail


@pytest.mark.parametrize(("form", "last_day"), [("yyyy-mm-dd hh:mm", 2), ("hh:mm", 2), ("yyyy-mm-dd", 3)])
def test_the_cells_format_says_whether_midnight_is_a_time_or_a_whole_day(form, last_day):
    def edit(book):
        book["crews"]["C2"].number_format = form

    crews = [["crew", "from", "until"], ["Ana", datetime(2027, 3, 1, 16), datetime(2027, 3, 2)]]
    book = workbook(edit, jobs=[["id", "fix (min)"], ["p", 5]], crews=crews)
    assert imported(book, **MONDAY)["machines"][0]["shifts"] == [
        {"from": at("16:00"), "until": at("00:00", last_day)}
    ]


@pytest.mark.parametrize(
    "stored",
    [
        '"time" o:time-value="PT1114737H00M00S"',
        '"date" o:date-value="2027-03-01T09:00:00"',
        '"date" o:date-value="1899-12-30T09:00:00"',
    ],
)
def test_an_ods_may_show_a_date_and_time_as_a_time(stored):
    cells = [[ods_text("id"), ods_text("fix (min)"), ods_text("due")], [ods_text("p"), ods_text("5")]]
    cells[1].append(f"<t:table-cell o:value-type={stored}><x:p>09:00</x:p></t:table-cell>")
    book = ods("".join(f"<t:table-row>{''.join(row)}</t:table-row>" for row in cells))
    assert imported(book, **MONDAY)["jobs"][0]["due"] == at("09:00")


def test_elapsed_minutes_in_an_xls_are_a_duration():
    book = xlwt.Workbook()
    sheet = book.add_sheet("jobs")
    for position, (heading, value) in enumerate((("id", "p"), ("fix", 90 / 1440))):
        sheet.write(0, position, heading)
        sheet.write(1, position, value, xlwt.easyxf(num_format_str="[mm]"))
    book.save(out := io.BytesIO())
    assert imported(out.getvalue(), time_unit="minutes")["jobs"] == [{"id": "p", "durations": [90]}]


def test_an_empty_row_at_the_very_end_of_a_sheet_costs_nothing():
    def change(xml):
        return xml.replace(b"</sheetData>", b'<row r="1048576" ht="12.8"/></sheetData>')

    book = with_member(workbook(jobs=ROWS, more=[["Notes"]]), "xl/worksheets/sheet1.xml", change)
    book = with_member(book, "xl/worksheets/sheet2.xml", change)
    assert imported(book, **BY_AIR) == imported(JOBS, **BY_AIR)
