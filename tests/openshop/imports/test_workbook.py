import io
import zipfile
from datetime import time, timedelta

import pytest

from tests.openshop.imports.files import BY_AIR, IN_MINUTES, JOBS, imported, refusal, workbook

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
