import io
from datetime import datetime

import openpyxl

import openshop
from openshop.exports import plan_text, read_timetable, schedule_xlsx
from openshop.exports.time_axis import ticks
from tests.sample_days import with_a_closed_job


def timetable(instance):
    return read_timetable(openshop.solve(instance).to_json())


def opened(table):
    return openpyxl.load_workbook(io.BytesIO(schedule_xlsx(table)))


def test_a_sheet_for_each_crew_and_one_for_jobs_left_out():
    table = timetable(with_a_closed_job())
    book = opened(table)
    assert book.sheetnames == ["Ana", "Van 1", "Van 2", "Left out"]
    heading, *rows = book["Ana"].iter_rows(3, values_only=True)
    first, step = dict(zip(heading, rows[0], strict=True)), table.routes[0].steps[0]
    assert (first["Job"], first["Start"], first["Work (minutes)"]) == (
        step.job,
        table.moment(step.start),
        step.end - step.start,
    )
    assert list(book["Left out"].values)[-1][:2] == ("School", "window")


def test_users_text_stays_text():
    names = ["=1+1", "a/b:c", "A/B:C", "'left out'", "Left out", "\x01" + "😀" * 40, "#REF!", "History"]
    book = opened(
        timetable(
            {"machines": [{"id": name} for name in names], "jobs": [{"id": "=SUM(1)", "durations": [1] * 8}]}
        )
    )
    assert len(book.sheetnames) == 9
    assert all(len(title.encode("utf-16-le")) <= 62 for title in book.sheetnames)
    cells = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"=1+1", "#REF!", "=SUM(1)"} <= {cell.value for cell in cells}


def test_clock_times_follow_the_change_to_summer_time():
    table = timetable(
        {
            "time_unit": "hours",
            "start_time": "2027-03-28T00:00:00+01:00",
            "time_zone": "Europe/Berlin",
            "jobs": [{"durations": [1], "windows": [{"from": "2027-03-28T05:00:00+02:00"}]}],
        }
    )
    assert table.routes[0].steps[0].start == 4
    assert opened(table)["M1"]["H4"].value == datetime(2027, 3, 28, 5)
    assert "05:00   06:00" in plan_text(table)
    assert ticks(table, 0, 4, 4) == [(0, "28 Mar"), (1, "01:00"), (2, "03:00"), (3, "04:00"), (4, "05:00")]
