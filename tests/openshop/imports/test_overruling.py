"""Each table's kind: the guess, the user's word, and the reading that saves both."""

import json

import pytest

from openshop.imports import import_files
from tests.openshop.imports.files import BY_AIR, MONDAY, at, imported, refusal, workbook

JOBS = "Job,Lat,Lon,Duration (min)\nYard,53.5,9.9,\nmill,53.6,10.1,40\nfarm,53.7,10,25"
DAY = MONDAY | BY_AIR


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def kinds(*files, **options):
    return [table["kind"] for table in imported(*files, **options, explain="tables")["tables"]]


@pytest.mark.parametrize(
    "roster",
    [
        "driver_id,work_start_time,work_end_time\nAna,08:00,16:00",
        "Engineer,Shift,Age,Van\nAna,8-16,41,3",
        "Id,From depot,To depot,ShiftBegin,ShiftFinish\nAna,Yard,Yard,08:00,16:00",
        "Name,Origin,Destination,Start time,End time\nAna,Yard,Yard,08:00,16:00",
        "Van,On duty,Off duty\nAna,08:00,16:00",
        "Name,Start,End\nAna,08:00,16:00",
        "Mitarbeiter,Arbeitszeit,Urlaubstage\nAna,8-16,30",
        "vehicle,capacity,tw_start,tw_end\nAna,100,8:00 AM,4:00:00 PM",
    ],
)
@pytest.mark.parametrize("is_first", [False, True])
def test_a_roster_is_known_by_all_of_its_columns(roster, is_first):
    (machine,) = imported(*[JOBS, roster][:: -1 if is_first else 1], **DAY)["machines"]
    assert (machine["id"], machine["shifts"]) == ("Ana", [{"from": at("08:00"), "until": at("16:00")}])


def test_a_work_list_may_begin_with_its_technician_and_be_named_after_a_team():
    jobs = b"Technician,Customer,Shift,Duration (min)\nAna,mill,early,40\nBo,farm,late,25"
    assert [job["id"] for job in import_files([("team-north.csv", jobs)], {})["jobs"]] == ["mill", "farm"]


def test_two_tables_of_one_kind_are_asked_about_by_name_and_the_answer_is_heeded():
    other = "Job,Duration (min),Hours\nAna,480,8-16"
    fault = refusal(JOBS, other, **DAY)
    assert fault.pointer == "/kinds"
    assert all(words in fault.detail for words in ("file0", "file1 has 'Job'", "crews=file1"))
    for name in ("file1", "FILE1", "#2"):
        assert imported(JOBS, other, **DAY, kinds=f"crews={name}")["machines"][0]["id"] == "Ana"
    assert imported(JOBS, other, **DAY, kinds="ignore=#2") == imported(JOBS, **DAY)


def test_a_kind_overrules_even_the_shape_of_a_matrix():
    square = "id,A,B\nA,0,5\nB,5,0"
    assert kinds(square, durations="5", time_unit="minutes", travel_unit="minutes") == ["travel"]
    assert imported(square, kinds="jobs=file0")["jobs"][1] == {"id": "B", "durations": [5, 0]}


def test_sheets_are_named_by_their_titles_and_one_that_is_left_out_is_told():
    book = workbook(Mon=rows(JOBS), Tue=rows(JOBS.replace("mill", "barn")), Notes=[["Read me"]])
    document = imported(book, **BY_AIR, kinds="jobs=Tue")
    assert document["jobs"][0]["id"] == "barn"
    assert ["sheet Mon was left out" in warning for warning in document["warnings"]] == [True]
    assert "warnings" not in imported(book, **BY_AIR, kinds="jobs=file0:Tue,ignore=Mon")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("crews=fiel0", "Did you mean 'file0'"),
        ("staff=file0", "The kinds are"),
        ("crews=file1", "is no table"),
    ],
)
def test_a_mistake_in_the_option_kinds_is_named(given, words):
    fault = refusal(JOBS, {"durations": [[0]]}, **DAY, kinds=given)
    assert (fault.pointer, words in fault.detail) == ("/kinds", True)


def test_a_sheet_of_figures_is_told_however_short_and_an_empty_work_list_is_named():
    document = imported(workbook(Jobs=rows(JOBS), More=rows("Wer,Wann\nAna,8")), **BY_AIR)
    assert ["sheet More was left out" in warning for warning in document["warnings"]] == [True]
    book = workbook(Jobs=rows(JOBS)[:1], Crews=rows("Crew,Shift\nAna,8-16"))
    assert "a row for each job" in refusal(book).detail


def test_a_role_may_be_given_in_one_table_only():
    jobs, crews = "Job,Duration (min),Tag\nmill,40,gas", "Crew,Tag\nAna,gas\nBo,oil"
    document = imported(jobs, crews, columns="skill=jobs:Tag,skills=file1:#2")
    assert [machine["skills"] for machine in document["machines"]] == [["gas"], []]
    document = imported(jobs, crews, columns="ignore=crews:Tag,detail=jobs:Tag")
    assert (document["jobs"][0]["details"], document["machines"][0]) == ({"Tag": "gas"}, {"id": "Ana"})


def test_a_fault_in_a_cell_names_the_option_that_cures_it():
    jobs = "Job,Duration (min),Window\nmill,40,9-12\nfarm,25,ring first"
    assert refusal(jobs, **MONDAY).detail.endswith("option columns: ignore=Window.")
    assert "windows" not in imported(jobs, columns="ignore=Window")["jobs"][0]


def test_jobs_and_crews_refer_to_a_table_of_places():
    jobs = "Order,Customer no,Duration (min)\nA1,17,40\nA2,18,25\nA3,17,10"
    places = """No,Street,Type,Lat,Lon,Parking (min)
1,Hof 1,depot,53.5,9.9,
17,Weg 2,shop,53.6,10.1,5
18,Weg 3,shop,53.7,10,
19,Weg 4,shop,53.8,10,"""
    document = imported(places, jobs, **BY_AIR)
    assert [(job["location"], job["details"]["Street"]) for job in document["jobs"]] == [
        *(("17", "Weg 2"), ("18", "Weg 3"), ("17", "Weg 2"))
    ]
    assert document["locations"][1:] == [
        {"id": "17", "lat": 53.6, "lon": 10.1, "setup": 5},
        {"id": "18", "lat": 53.7, "lon": 10},
    ]
    assert document["depot"] == "1"


def test_a_depot_may_have_the_number_of_a_job():
    jobs, depots = "id,lat,lon,fix (min)\n1,53.6,10.1,40", "depot_id,lat,lon\n1,53.5,9.9\n2,53.4,9.8"
    document = imported(jobs, depots, "vehicle,depot\nvan,1\ncar,2", **BY_AIR)
    places = {place["id"]: place["lat"] for place in document["locations"]}
    assert [places[machine["start_location"]] for machine in document["machines"]] == [53.5, 53.4]
    assert places[document["jobs"][0]["location"]] == 53.6


@pytest.mark.parametrize("flags", ["Is depot;yes;no;no", "Type;Depot;Shop;Shop", "start_point;1;;"])
def test_a_column_may_flag_the_depot(flags):
    lines = zip(
        JOBS.replace("Yard,53.5,9.9,", "Weg 1,53.5,9.9,0").splitlines(), flags.split(";"), strict=True
    )
    document = imported("\n".join(map(",".join, lines)), **BY_AIR)
    assert (document["depot"], [job["id"] for job in document["jobs"]]) == ("Weg 1", ["mill", "farm"])


def test_a_first_row_that_may_be_the_depot_is_told():
    def read(first, **options):
        document = imported(
            f"id,Street,x,y,fix (min)\n{first}\np,Weg 2,3,4,9\nq,Weg 3,5,6,9", speed="1", **options
        )
        return len(document["jobs"]), document["warnings"][-1]

    count, warning = read("0,Weg 1,0,0,0")
    assert (count, "taken for depots" in warning) == (2, True)
    count, warning = read("A,Warehouse at Weg 1,0,0,", durations="5")
    assert (count, "row 2 sounds like a depot" in warning) == (3, True)


def test_the_depot_may_be_given_by_its_coordinates():
    document = imported(JOBS.replace("Yard,53.5,9.9,\n", ""), **BY_AIR, depot="53.5, 9.9")
    assert (document["depot"], document["locations"][-1]) == (
        "Depot",
        {"id": "Depot", "lat": 53.5, "lon": 9.9},
    )


ODD_JOBS = "K,B,L,W,Z,Floor\nYard,53.5,9.9,,,\nmill,53.6,10.1,2,9-12,3\nfarm,53.7,10,1,,4"
ODD_CREWS = "Wer,Wann\nAna,8-16"
ODD_OPTIONS = DAY | {"kinds": "jobs=#1,crews=#2", "columns": "id=K,lat=B,lon=L,hours=W,window=Z,shift=Wann"}


def test_a_saved_reading_reads_other_files_of_the_same_layout_on_another_day():
    today = imported(ODD_JOBS, ODD_CREWS, **ODD_OPTIONS, explain="true")
    again = imported(today["reading"], ODD_CREWS, ODD_JOBS, date="2027-03-01")
    assert again | {"warnings": []} == today["instance"] | {"warnings": []}
    assert ["'Floor' was left out" in warning for warning in again["warnings"]] == [True]

    moved = "W,K,B,L,Z,Floor,Stairs\n,Yard,53.5,9.9,,,\n3,barn,53.4,10,10-14,1,yes"
    tomorrow = imported(ODD_CREWS, moved, today["reading"], date="2027-03-02", speed_kmh="50")
    window = {"from": at("10:00", 2), "end_by": at("14:00", 2)}
    assert tomorrow["jobs"] == [{"id": "barn", "location": "barn", "durations": [180], "windows": [window]}]
    assert (tomorrow["network"]["speed_kmh"], "'Stairs'" in tomorrow["warnings"][1]) == (50, True)
    assert refusal(ODD_JOBS, ODD_CREWS, today["reading"]).pointer == "/date"


def test_where_a_saved_reading_does_not_fit_it_says_so():
    reading = imported(ODD_JOBS, ODD_CREWS, **ODD_OPTIONS, explain="true")["reading"]
    renamed = imported(ODD_JOBS.replace("Z", "Y2"), ODD_CREWS, reading, date="2027-03-01")
    assert "lacks these columns of the saved reading: 'Z'" in renamed["warnings"][0]
    assert "read afresh" in imported(JOBS, ODD_CREWS, reading, date="2027-03-01")["warnings"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"openshop_reading": 2}, "/openshop_reading"),
        ({"options": {"speed_kmh": "fast"}}, "/options/speed_kmh"),
        (
            {"tables": [{"kind": "jobs", "columns": [{"heading": "Job", "role": "colour"}]}]},
            "/columns/0/role",
        ),
    ],
)
def test_a_damaged_reading_is_refused(change, words):
    fault = refusal(JOBS, json.dumps({"openshop_reading": 1} | change))
    assert (fault.pointer, words in fault.detail) == ("/files/1", True)
