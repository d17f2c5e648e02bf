import io
import json

import icalendar
import openpyxl
import pytest

import openshop
from openshop import exports
from tests.openshop.exports.test_exports import rows, words
from tests.priced_day import DAY, PLAN

PINNED = DAY | {
    "start_time": "2027-03-01T08:00:00+01:00",
    "locations": [place | {"lat": 50 + k / 100, "lon": 8} for k, place in enumerate(DAY["locations"])],
    "pins": [
        step | {"skill": "drop", "machine": route["machine"]}
        for route in PLAN["routes"]
        for step in route["steps"]
    ],
    "options": {"time_limit": 0.1},
}
IN_ALL = "In all: distance 32.5, overtime 15 min, expenses 206"


@pytest.fixture(scope="module")
def solution():
    return openshop.solve(PINNED)


@pytest.fixture(scope="module")
def table(solution):
    return exports.read_timetable(solution.to_json())


def test_the_printout_has_loads_and_ends_with_the_totals(table):
    lines = [" ".join(line.split()) for line in exports.plan_text(table).splitlines()]
    assert "08:50 08:50 09:00 crates at shop (drop), then carries 4 boxes and 30.2 kg" in lines
    assert any(line.startswith("van, shift 1: leaves yard with 80.1 kg at 08:15") for line in lines)
    assert lines[-4:] == [
        "steps work travel wait setup distance overtime expenses",
        "van 3 50 min 55 min 10 min 5 min 32.5 15 min 206",
        "bike 1 41 min 0 min 0 min 0 min 0 0 min 0",
        "in all 4 91 min 55 min 10 min 5 min 32.5 15 min 206",
    ]


def test_the_csv_keeps_setup_out_of_travel_and_has_each_routes_totals_once(table):
    names = (
        "travel",
        "setup",
        "load.kg",
        "route.load.kg",
        "route.distance",
        "route.overtime",
        "route.expenses",
    )
    assert [",".join(map(row.get, names)) for row in rows(table) if row["machine"] == "van"] == [
        "10,5,0,80.1,32.5,15,206",
        "0,0,30.2,,,,",
        "20,0,0.2,,,,",
        "25,,,,,,",
    ]


def test_the_workbook_has_loads_and_a_sheet_of_totals(table):
    book = openpyxl.load_workbook(io.BytesIO(exports.schedule_xlsx(table)))
    heading, *steps = book["van"].iter_rows(3, values_only=True)
    shown = [dict(zip(heading, row, strict=True)) for row in steps]
    assert [(row["What"], row["Setup (minutes)"], row["On board (kg)"]) for row in shown[:3]] == [
        ("Loading", None, 80.1),
        ("Job", 5, 0),
        ("Job", 0, 30.2),
    ]
    heading, van, _, in_all = book["Totals"].iter_rows(3, values_only=True)
    assert heading[-3:] == ("Distance", "Overtime (minutes)", "Expenses")
    assert van == ("van", 1, 3, 50, 55, 10, 5, 32.5, 15, 206)
    assert in_all == ("In all", 2, 4, 91, 55, 10, 5, 32.5, 15, 206)


def test_the_pictures_and_the_geojson_have_the_totals(solution, table):
    for svg in (exports.gantt_svg(table), exports.map_svg(solution.instance, table)):
        assert IN_ALL in words(svg)
        assert b"<title>van: distance 32.5, overtime 15 min, expenses 206</title>" in svg
    collection = json.loads(exports.routes_geojson(solution.instance, table))
    van = collection["features"][0]["properties"]
    assert (van["expenses"], van["load"]["kg"], collection["totals"]["distance"]) == (206, 80.1, 32.5)


def test_only_the_calendar_of_all_machines_tells_of_money(solution, table):
    whole, own = (
        icalendar.Calendar.from_ical(exports.schedule_ics(solution.instance, table, machine))
        for machine in (None, "van")
    )
    assert whole["x-wr-caldesc"].endswith(IN_ALL.replace(",", r"\,"))
    assert own["x-wr-caldesc"] == r"van: distance 32.5\, overtime 15 min"
    assert own.events[1]["description"] == "Then carries 4 boxes and 30.2 kg."


def test_distance_on_the_globe_is_in_kilometres():
    places = [{"id": "a", "lat": 50, "lon": 8}, {"id": "b", "lat": 50.1, "lon": 8}]
    day = {"locations": places, "depot": "a", "jobs": [{"location": "b", "durations": [5]}]}
    solution = openshop.solve(day | {"time_unit": "hours", "network": {"type": "haversine", "speed_kmh": 30}})
    assert "distance 22.24 km" in exports.plan_text(exports.read_timetable(solution.to_json()))
