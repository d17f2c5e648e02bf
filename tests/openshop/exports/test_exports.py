import csv
import io
import json
from xml.etree import ElementTree

import pytest
from hypothesis import given

import openshop
from openshop.exports.gantt import gantt_svg
from openshop.exports.geojson import routes_geojson
from openshop.exports.plain_text import plan_text
from openshop.exports.route_map import map_svg
from openshop.exports.spreadsheet import schedule_csv
from openshop.exports.timetable import read_timetable
from tests import strategies
from tests.samples import ring, scattered, two_sites

pytestmark = pytest.mark.takes(10)

CLOCK = {"time_unit": "minutes", "start_time": "2027-03-01T08:00:00+01:00"}
PLACES = [
    {"id": "A", "lat": 50, "lon": 8},
    {"id": "B", "lat": 51, "lon": 9},
    {"id": "bend", "lat": 50, "lon": 9},
]
BENT = {
    "type": "graph",
    "edges": [{"from": "A", "to": "bend", "time": 6}, {"from": "bend", "to": "B", "time": 6}],
}


def solved(instance):
    solution = openshop.solve(instance)
    return solution.instance, read_timetable(solution.to_json())


def shapes(svg, name):
    return ElementTree.fromstring(svg).findall(f".//{{*}}{name}")


def words(svg):
    return [node.text for node in shapes(svg, "text")]


def rows(table, delimiter="comma"):
    text = schedule_csv(table, delimiter).decode("utf-8-sig")
    return list(
        csv.DictReader(io.StringIO(text, newline=""), delimiter=";" if delimiter == "semicolon" else ",")
    )


def test_the_timeline_draws_each_step_to_scale_with_clock_times_and_the_bound():
    _, table = solved(two_sites(**CLOCK))
    svg = gantt_svg(table)
    left, right, *_ = map(int, ElementTree.fromstring(svg).get("data-plot").split())
    bars = [bar for bar in shapes(svg, "rect") if len(bar)]
    starts = [step.start for route in table.routes for step in route.steps]
    assert [(float(bar.get("x")) - left) / (right - left) * 91 for bar in bars] == pytest.approx(
        starts, abs=0.01
    )
    assert {"survey", "repair", "08:00", "09:30", "lower bound 91 min"} <= set(words(svg))
    waits = [bar for bar in shapes(svg, "rect") if "waiting" in bar.get("fill")]
    assert len(waits) == 1 + sum(step.start > step.arrival for route in table.routes for step in route.steps)


def test_zooming_turns_shares_into_single_steps():
    _, table = solved(ring(2000))
    assert not [bar for bar in shapes(gantt_svg(table), "rect") if len(bar)]
    zoomed = [
        bar[0].text.split()[0] for bar in shapes(gantt_svg(table, start=500, end=700), "rect") if len(bar)
    ]
    assert zoomed == [
        step.job for route in table.routes for step in route.steps if step.end >= 500 and step.start <= 700
    ]


def test_pictures_of_100_000_jobs_are_small():
    instance, table = solved(ring(100_000))
    assert len(gantt_svg(table)) < 30_000
    assert len(map_svg(instance, table)) < 250_000


def test_the_map_marks_every_site_and_the_depot():
    instance, table = solved(scattered(500, time_limit=0))
    sites = [group for group in shapes(map_svg(instance, table), "g") if group.get("class") == "site"]
    assert sorted(int(site.get("data-location")) for site in sites) == list(range(500))
    assert sites[-1].find(".//{*}title").text == f"Depot {table.depot}"


def test_a_map_too_small_for_all_names_keeps_the_depots():
    names = [f"Pumping station no. {k}" for k in range(20)]
    locations = [{"id": name, "x": k % 5, "y": k // 5} for k, name in enumerate(names)]
    jobs = [{"location": name, "durations": [1, 1]} for name in names]
    instance, table = solved({"locations": locations, "jobs": jobs, "network": {"type": "euclidean"}})
    assert set(words(map_svg(instance, table, 1600))) >= set(names)
    assert set(words(map_svg(instance, table, 300))) & set(names) == {table.depot}


def test_routes_follow_the_streets():
    instance, table = solved(two_sites(locations=PLACES, network=BENT, depot="A"))
    routes = [group for group in shapes(map_svg(instance, table), "g") if group.get("class") == "route"]
    assert [len(route[0].get("d").split()) for route in routes] == [10, 10]
    features = json.loads(routes_geojson(instance, table))["features"]
    assert features[0]["geometry"] == {
        "type": "LineString",
        "coordinates": [[8, 50], [9, 50], [9, 51], [9, 50], [8, 50]],
    }
    assert [feature["properties"]["kind"] for feature in features] == ["route", "route", "depot", "site"]
    assert [visit["job"] for visit in features[3]["properties"]["visits"]] == ["mast", "mast"]


def test_geojson_is_cut_at_the_antimeridian_and_needs_degrees():
    across = [{"id": "A", "lat": 10, "lon": 179}, {"id": "B", "lat": 20, "lon": -179}]
    geometry = json.loads(routes_geojson(*solved(two_sites(locations=across, depot="A"))))["features"][0][
        "geometry"
    ]
    assert geometry["coordinates"][:2] == [[[179, 10], [180, 15]], [[-180, 15], [-179, 20], [-180, 15]]]
    with pytest.raises(openshop.InvalidInput, match="lat and lon"):
        routes_geojson(*solved(scattered(3)))


def test_the_spreadsheet_has_each_step_and_the_way_home():
    jobs = [{"id": "Café", "location": "B", "durations": [0.1, 0.2]}]
    _, table = solved(two_sites(jobs=jobs, depot="A", **CLOCK))
    assert schedule_csv(table).startswith(b"\xef\xbb\xbfmachine,")
    first, home = rows(table)[:2]
    assert (first["job"], first["travel"], first["work"], first["end_at"]) == (
        "Café",
        "12",
        "0.1",
        "2027-03-01 08:12:06",
    )
    assert (home["job"], home["location"], home["arrival"], home["travel"]) == ("", "A", "24.1", "12")
    assert rows(table, "semicolon")[0]["end"] == "12,1"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-a", "'-a"),
        ("@a", "'@a"),
        (" =1", "' =1"),
        ("\t1", "'\t1"),
        ("a;=1", "a;'=1"),
        ("a-b", "a-b"),
    ],
)
def test_no_text_becomes_a_formula(text, cell):
    _, table = solved(
        {"machines": [{"id": text}], "jobs": [{"id": text, "location": text, "durations": [1]}]}
    )
    assert [rows(table)[0][name] for name in ("machine", "job", "location")] == [cell] * 3


def test_text_stays_text_in_pictures_and_on_the_terminal():
    text = '"/><script>&\x1b[2J\x00'
    network = {"type": "graph", "edges": [{"from": text, "to": "B", "time": 1}]}
    jobs = [{"id": text, "location": text, "durations": [9]}]
    instance, table = solved({"name": text, "machines": [{"id": text}], "jobs": jobs, "network": network})
    for svg in (gantt_svg(table), map_svg(instance, table)):
        assert not shapes(svg, "script")
        assert any(word.startswith('"/><script>&') for word in words(svg))
    assert "\x1b" not in plan_text(table)


@given(strategies.instances(machines=3, unrelated=True, general=True))
def test_any_solution_can_be_drawn(document):
    instance, table = solved({**document, "options": {"time_limit": 0}})
    for svg in (gantt_svg(table), gantt_svg(table, 280), map_svg(instance, table)):
        assert words(svg)
        assert b"nan" not in svg
    assert sum(bool(row["job"]) for row in rows(table)) == sum(len(route.steps) for route in table.routes)
