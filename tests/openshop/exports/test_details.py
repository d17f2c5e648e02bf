import csv
import io
import json

import icalendar
import openpyxl
import pytest

import openshop
from openshop import exports

PUMP = {"address": "12 Mill Lane\nLeeds; C:\\New", "order": "=1+1"}
DAY = {
    "time_unit": "minutes",
    "start_time": "2027-03-01T08:00:00+01:00",
    "machines": [{"id": "Van\n1", "details": {"plate": "AB 123"}}],
    "locations": [{"id": "yard", "lat": 50, "lon": 8}, {"id": "mill", "lat": 50.01, "lon": 8}],
    "network": {"type": "haversine", "speed_kmh": 30},
    "depot": "yard",
    "jobs": [
        {"id": "pump", "location": "mill", "durations": [20], "details": PUMP},
        {"id": "gate", "location": "mill", "durations": [5], "windows": [{"from": 100}]},
        {"id": 7, "location": "mill", "durations": [5], "windows": [{"end_by": 1}], "details": {"tel": "01"}},
    ],
}


@pytest.fixture(scope="module")
def solution():
    return openshop.solve(DAY)


@pytest.fixture(scope="module")
def table(solution):
    return exports.read_timetable(solution.to_json())


def test_steps_routes_and_jobs_left_out_repeat_their_details(solution):
    answer = solution.to_dict()
    (route,) = answer["routes"]
    assert route["details"] == {"plate": "AB 123"}
    assert {step["job"]: step.get("details") for step in route["steps"]} == {"pump": PUMP, "gate": None}
    assert answer["unassigned"][0]["details"] == {"tel": "01"}


def test_details_make_no_working_day_of_an_open_shop():
    solution = openshop.solve(
        {"machines": [{}, {"details": {"b": "2"}}], "jobs": [{"durations": [1, 2], "details": {"a": "1"}}]}
    )
    assert solution.instance.rules is None
    routes = solution.to_dict()["routes"]
    assert [route.get("details") for route in routes] == [None, {"b": "2"}]
    assert [route["steps"][0]["details"] for route in routes] == [{"a": "1"}] * 2


def test_the_spreadsheets_have_a_column_for_each_detail(table):
    text = exports.schedule_csv(table).decode("utf-8-sig")
    rows = {row["job"]: row for row in csv.DictReader(io.StringIO(text, newline=""))}
    assert (rows["pump"]["details.address"], rows["pump"]["details.order"]) == (PUMP["address"], "'=1+1")
    assert (rows["gate"]["details.address"], rows["gate"]["machine.details.plate"]) == ("", "AB 123")
    assert rows["7"]["details.tel"] == "01"

    book = openpyxl.load_workbook(io.BytesIO(exports.schedule_xlsx(table)))
    name, plate, _, heading, first, *_ = book["Van 1"].values
    assert (name[0], plate[0]) == ("Van\n1", "plate: AB 123")
    assert dict(zip(heading, first, strict=True)).items() >= PUMP.items()
    assert list(book["Left out"].values)[-1][-1] == "01"


def test_the_other_exports_show_the_details(solution, table):
    calendar = icalendar.Calendar.from_ical(exports.schedule_ics(solution.instance, table))
    assert calendar.events[0]["description"].splitlines()[1] == "address: 12 Mill Lane"
    route, *places = json.loads(exports.routes_geojson(solution.instance, table))["features"]
    assert route["properties"]["details"] == {"plate": "AB 123"}
    assert places[1]["properties"]["visits"][0]["details"] == PUMP
    assert places[1]["properties"]["unassigned"][0]["details"] == {"tel": "01"}
    assert "address: 12 Mill Lane Leeds" in exports.plan_text(table)
    for svg in (exports.gantt_svg(table), exports.map_svg(solution.instance, table)):
        assert b"address: 12 Mill Lane Leeds" in svg
        assert b"plate: AB 123" in svg
    assert "plate: AB 123" in calendar["x-wr-caldesc"]


def test_a_line_break_in_a_name_stays_one_in_the_calendar(solution, table):
    calendar = icalendar.Calendar.from_ical(exports.schedule_ics(solution.instance, table))
    assert calendar.events[0]["summary"] == "Van\n1: pump"


@pytest.mark.parametrize(
    ("details", "pointer", "cause"),
    [
        (["Mill Lane"], "/jobs/0/details", "Expected an object of texts"),
        ([{"a": "b"}, {"order": 17}], "/jobs/1/details/order", "Expected text, not 17"),
        ([{"order": None}], "/jobs/0/details/order", "Expected text, not null"),
        ([{"a": "x" * 3000, "b": "x" * 3000}], "/jobs/0/details", "the limit is 4,000"),
        ([{f"name {k}": ""} for k in range(51)], "/jobs", "51 different names"),
        ([{"a": "x" * 3000}] * 900, "/jobs", "counted for each operation"),
    ],
)
def test_bad_details_are_refused_at_their_place(details, pointer, cause):
    with pytest.raises(openshop.InvalidInput, match=cause) as refusal:
        openshop.load({"jobs": [{"durations": [1] * 20, "details": one} for one in details]})
    assert refusal.value.errors[0].pointer == pointer
