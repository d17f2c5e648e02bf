import pytest

from tests.openshop.imports.files import BY_AIR, JOBS, imported, refusal

CLEAN = {
    "time_unit": "minutes",
    "machines": [{"id": "survey"}, {"id": "repair"}],
    "jobs": [
        {"id": "Café", "location": "Café", "durations": [12.5, 90]},
        {"id": "Mill", "location": "Mill", "durations": [1200, None]},
    ],
    "locations": [{"id": "Café", "lat": 53.5, "lon": 9.9}, {"id": "Mill", "lat": 53.6, "lon": 10.1}],
    "network": {"type": "haversine", "speed_kmh": 30},
}
EUROPEAN = JOBS.replace(",", ";").replace(".", ",")
SAME_TABLE = {
    "clean": JOBS,
    "byte-order mark": JOBS.encode("utf-8-sig"),
    "UTF-16 with tabs": JOBS.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": JOBS.encode("utf-16-le"),
    "decomposed accent": JOBS.replace("é", "e\u0301"),
    "carriage returns": JOBS.replace("\n", "\r"),
    "semicolons and decimal commas": EUROPEAN,
    "declared delimiter": "sep=;\r\n" + EUROPEAN,
    "thousands with a point": EUROPEAN.replace("1200", "1.200"),
    "thousands with a comma": JOBS.replace("1200", '"1,200"'),
    "thousands with a space": EUROPEAN.replace("1200", "1\u00a0200,0"),
    "letter case and synonyms": JOBS.replace("id,lat,lon", " Job ID ,LATITUDE,Lng"),
    "empty rows and columns": ",,,\n," + JOBS.replace("\n", ",\n\n,"),
    "a title and a footnote": "Week,12\nSites to visit\n\n" + JOBS + "\nPrinted on Monday\n",
    "a commented header": "% " + JOBS.replace(",", ", "),
    "a header on each page": JOBS.replace("Mill", JOBS.splitlines()[0] + "\nMill"),
    "units in the header": JOBS.replace("survey,repair", "survey (min),repair_hours").replace(",90", ",1.5"),
    "units in a row": JOBS.replace("repair\n", "repair\n,,,min,h\n").replace(",90", ",1.5"),
    "units in the cells": JOBS.replace(",90", ",1h 30m").replace("12.5", "12.5 min").replace("1200", "PT20H"),
    "clock times": JOBS.replace(",90", ",1:30:00").replace("12.5", "0:12:30"),
    "degrees and minutes": JOBS.replace("53.5", "53°30′N"),
    "full-width digits": JOBS.replace("12.5", "\uff11\uff12\uff0e\uff15"),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_however_a_table_is_saved_the_instance_is_the_same(name):
    assert imported(SAME_TABLE[name], **BY_AIR) == CLEAN


@pytest.mark.parametrize(
    ("content", "option", "answer", "place"),
    [
        (JOBS.encode("cp1252"), "encoding", "cp1252", "row 2"),
        (JOBS.replace(",90", ",1:30"), "clock", "h:mm", "row 2, column 'repair'"),
        (JOBS.replace(",90", ",90:00"), "clock", "m:ss", "row 2, column 'repair'"),
        (
            EUROPEAN.replace("1200", "1.200").replace("53,6", "53.6"),
            "decimal",
            "comma",
            "row 3, column 'survey'",
        ),
        (
            "id,lat,lon,survey (min),repair\nCafé,53.5,9.9,12.5,90\nMill,53.6,10.1,1200,",
            "duration_columns",
            "Survey, repair",
            "'repair'",
        ),
        (JOBS, "time_unit", "minutes", "unit"),
        (JOBS, "speed_kmh", "30", "How fast"),
    ],
)
def test_what_is_open_is_asked_for(content, option, answer, place):
    fault = refusal(content, **{**BY_AIR, option: ""})
    assert fault.pointer == f"/{option}"
    assert place in fault.detail
    assert imported(content, **{**BY_AIR, option: answer}) == CLEAN


@pytest.mark.parametrize(
    ("content", "row", "words"),
    [
        (JOBS.replace("12.5", "3O"), 2, "column 'survey': Expected a number, not '3O'"),
        (JOBS.replace("1200", "-4"), 3, "Expected a time from 0"),
        (JOBS.replace("1200", "#REF!"), 3, "'#REF!'"),
        (JOBS.replace("12.5", "12,5"), 2, "6 cells, but the header has 5"),
        (JOBS.replace("53.6", "153.6"), 3, "swapped"),
        (JOBS.replace("53.6", ""), 3, "column 'lat'"),
        (JOBS.replace("53.6,10.1", ","), 3, "lat and lon are missing"),
        (JOBS.replace("Mill", "Café"), 3, "row 2"),
        (JOBS.replace("Mill", '"Mill'), 3, "never closed"),
        ("id,a,b\nx,1,2\n\nx,3,4", 4, "see also row 2"),
    ],
)
def test_a_fault_names_its_row(content, row, words):
    fault = refusal(content, **BY_AIR)
    assert fault.pointer == f"/files/0/rows/{row}"
    assert f"file0, row {row}" in fault.detail
    assert words in fault.detail


def test_other_text_goes_into_the_details():
    text = JOBS.replace("repair", "repair,zip,Phone,tool").replace(",90", ",90,20095,040 1234,drill")
    first, second = CLEAN["jobs"]
    details = {"zip": "20095", "Phone": "040 1234", "tool": "drill"}
    assert imported(text, **BY_AIR) == CLEAN | {"jobs": [first | {"details": details}, second]}


def test_a_long_note_is_cut_and_refuses_no_file():
    document = imported(f"job,a (min),Notes,Tool\np,5,{'x' * 5000},saw")
    assert document["jobs"][0]["details"] == {"Notes": "x" * 3988, "Tool": "saw"}
    assert "cut to the limits: 'p'" in document["warnings"][0]


def test_a_row_without_durations_is_a_place_and_jobs_may_share_one():
    document = imported("job,site,x,y,a,b\n,yard,0,0,,\np,mill,3,4,1,2\nq,mill,,,3,4", speed="2")
    assert document["locations"] == [{"id": "yard", "x": 0, "y": 0}, {"id": "mill", "x": 3, "y": 4}]
    assert [(job["id"], job["location"]) for job in document["jobs"]] == [("p", "mill"), ("q", "mill")]
    assert document["network"] == {"type": "euclidean", "speed": 2}


def test_a_table_without_places_is_an_open_shop_without_travel():
    assert imported("id,a,b\nx,1,2") == {
        "machines": [{"id": "a"}, {"id": "b"}],
        "jobs": [{"id": "x", "durations": [1, 2]}],
    }


def test_locations_without_travel_times_are_refused():
    assert "Add a file with the travel times" in refusal("id,location,a,b\nx,mill,1,2").detail
