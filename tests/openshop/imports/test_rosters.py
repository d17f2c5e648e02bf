"""Days off, weeks, nights, and times in plain numbers."""

import pytest

from tests.openshop.imports.files import MONDAY, at, imported, refusal

JOBS = "Job;Duration (min)\nmill;40"
WEEK = "Job;Duration (min);Visit date\nmill;40;2027-03-01\nfarm;25;2027-03-03\nshop;30;2027-03-05"


def hours(*days, opens="08:00", closes="16:00"):
    return [{"from": at(opens, day), "until": at(closes, day)} for day in days]


@pytest.mark.parametrize(
    "roster",
    [
        "Crew;Date;Start;End\nAna;2027-03-01;08:00;16:00\nAna;2027-03-02;;\nAna;2027-03-03;08:00;16:00",
        "Crew;Date;Shift;Break\nAna;2027-03-01;8-16;\nAna;2027-03-02;Urlaub;12-13\nAna;2027-03-03;8-16;",
        "Crew;Date;Shift;Status\nAna;Mon;8-16;Working\nAna;Tue;8-16;Sick leave\nAna;Wed;8-16;",
        "Crew;Mon;Tue;Wed;Thu\nAna;8-16;off;08:00-16:00;",
        "Crew;2027-03-01;2027-03-02;2027-03-03\nAna;8-16;-;8-16",
        "Crew;Mon start;Mon end;Wed start;Wed end\nAna;08:00;16:00;08:00;16:00",
        "Crew;Shift;Mo;Di;Mi\nAna;8-16;x;;x",
        "Crew;Days;Shift\nAna;Mon, Wed;8-16",
        "Crew;Days;Shift;Days off\nAna;Mon-Wed;8-16;2027-03-02",
        "Crew;Start date;Start time;End time\nAna;2027-03-01;08:00;16:00\nAna;2027-03-03;08:00;16:00",
    ],
)
def test_monday_and_wednesday_as_rosters_write_them(roster):
    document = imported(JOBS, roster, **MONDAY)
    assert (document["machines"][0]["shifts"], document.get("warnings")) == (hours(1, 3), None)


@pytest.mark.parametrize(
    "roster",
    [
        "Crew;Shift\nAna;8-16\nBo;off",
        "Crew;Shift;Active\nAna;8-16;x\nBo;8-16;",
        "Crew;Shift;Status\nAna;8-16;available\nBo;8-16;in the garage",
    ],
)
def test_a_crew_that_is_off_has_no_shift(roster):
    assert [machine["shifts"] for machine in imported(JOBS, roster, **MONDAY)["machines"]] == [hours(1), []]


def test_hours_without_a_date_hold_on_each_day_of_the_jobs():
    document = imported(WEEK, "Crew;Shift\nAna;8-16", time_zone="Europe/Berlin")
    assert document["machines"][0]["shifts"] == hours(1, 3, 5)
    assert ["each of the 3 days" in warning for warning in document["warnings"]] == [True]


@pytest.mark.parametrize(
    ("window", "ends"),
    [
        ("01:00-04:00", {"from": at("01:00", 2), "end_by": at("04:00", 2)}),
        ("23:00-02:00", {"from": at("23:00"), "end_by": at("02:00", 2)}),
        ("22:30-23:45", {"from": at("22:30"), "end_by": at("23:45")}),
        ("before 03:00", {"end_by": at("03:00", 2)}),
        ("from 02:00", {"from": at("02:00", 2)}),
    ],
)
def test_in_a_night_shift_the_small_hours_are_the_next_days(window, ends):
    document = imported(
        f"Job;Duration (min);Window\nmill;40;{window}", "Crew;Shift\nAna;22:00-06:00", **MONDAY
    )
    assert document["jobs"][0]["windows"] == [ends]


@pytest.mark.parametrize(
    ("headings", "cells", "options", "doubt"),
    [
        ("open_min;close_min", "540;720", {}, "minutes since midnight"),
        ("TimeWindowStart1;TimeWindowEnd1", "32400;43200", {}, "seconds since midnight"),
        ("Earliest time;Latest end", "900;1200", {}, "930 is 09:30"),
        ("Time window", "540-720", {}, "minutes since midnight"),
        ("tw_start;tw_end", "540;720", {"plain_times": "since_midnight"}, None),
        ("Start time;End time", "9:00:00 AM;12:00:00 PM", {}, None),
        ("Window1Start;Window1End", "09:00;12:00", {}, None),
        ("Hora de inicio;Hora de fin", "09:00;12:00", {}, None),
    ],
)
def test_nine_to_twelve_in_other_notations(headings, cells, options, doubt):
    jobs = f"Job;Service time;{headings}\nmill;40;{cells}"
    document = imported(jobs, "Crew;Shift\nAna;8-16", **MONDAY, **options, time_unit="minutes")
    assert document["jobs"][0] == {
        "id": "mill",
        "durations": [40],
        "windows": [{"from": at("09:00"), "end_by": at("12:00")}],
    }
    assert [doubt in warning for warning in document.get("warnings", [])] == [True] * bool(doubt)


def test_shifts_and_breaks_may_be_plain_numbers_too():
    jobs = "Job;Service time;Ready time;Due time\nmill;40;0;300"
    crews = "Crew;Shift start;Shift end;Break (min);Break start;Break end\nAna;0;480;30;250;330"
    document = imported(jobs, crews, time_unit="minutes")
    assert document["jobs"][0]["windows"] == [{"from": 0, "start_by": 300}]
    lunch = {"duration": 30, "from": 250, "start_by": 300}
    assert document["machines"][0]["shifts"] == [{"from": 0, "until": 480, "breaks": [lunch]}]
    assert "start_time" not in document


def test_a_shift_may_have_several_breaks():
    (shift,) = imported(JOBS, "Crew,Shift,Breaks\nAna,8-16,10:00-10:15; 12:00-12:30", **MONDAY)["machines"][
        0
    ]["shifts"]
    assert [(pause["duration"], pause["from"]) for pause in shift["breaks"]] == [
        (15, at("10:00")),
        (30, at("12:00")),
    ]


def test_midnight_among_other_times_is_no_whole_day():
    roster = "Crew;From;Until\nAna;2027-03-01 16:00:00;2027-03-02 00:00:00"
    assert imported(JOBS, roster, **MONDAY)["machines"][0]["shifts"] == [
        {"from": at("16:00"), "until": at("00:00", 2)}
    ]


@pytest.mark.parametrize("times", ["Start;End\nmill;09:00;10:30", "Time\nmill;09:00-10:30"])
def test_a_start_and_an_end_give_the_duration(times):
    document = imported(f"Client;{times}", "Crew;Shift\nAna;8-16", **MONDAY)
    window = {"from": at("09:00"), "end_by": at("10:30")}
    assert document["jobs"] == [{"id": "mill", "durations": [90], "windows": [window]}]
    assert "the start and the end of the work" in document["warnings"][-1]


@pytest.mark.parametrize(
    "times", ["Window start;Window end\nmill;09:00;10:30", "Start;End\nmill;08:00;17:00"]
)
def test_a_window_gives_no_duration(times):
    assert refusal(f"Client;{times}", **MONDAY).pointer == "/durations"
