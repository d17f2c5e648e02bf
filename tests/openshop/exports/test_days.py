import json
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest

from openshop.exports import gantt_svg, map_svg, plan_text, routes_geojson, schedule_csv
from tests.openshop.exports.test_exports import rows, shapes, solved, words
from tests.sample_days import fleet, tuesday, two_mornings, with_a_closed_job
from tests.samples import two_sites


@cache
def mornings():
    return solved(two_mornings())


def of_class(svg, name):
    return ElementTree.fromstring(svg).findall(f".//*[@class='{name}']")


def test_the_printout_has_the_cost_the_shifts_that_are_driven_and_what_is_left_out():
    lines = [" ".join(line.split()) for line in plan_text(mornings()[1]).splitlines() if line]
    assert lines[3].startswith("gate (")
    assert [line for line in lines if not line.startswith(("gate", "arrive"))] == [
        "Cost 1,612, proved optimal.",
        "Terms: makespan 1,600 min, travel 60 min, lateness 5 min, max lateness 5 min, penalties 7, "
        "imbalance 72.5 min.",
        "Left out:",
        "van, shift 1: leaves west at 01 Mar 08:20, reaches east at 01 Mar 10:20 "
        "(work 60 min, travel 30 min, wait 0 min)",
        "01 Mar 08:30 01 Mar 08:30 01 Mar 09:30 mill (fit), 5 min late",
        "01 Mar 09:35 01 Mar 10:05 (break)",
        "van, shift 2: leaves west at 02 Mar 08:40, reaches east at 02 Mar 10:40 "
        "(work 90 min, travel 30 min, wait 0 min)",
        "02 Mar 09:00 02 Mar 09:00 02 Mar 10:30 farm (fit)",
        "Without a job: spare",
    ]


def test_the_spreadsheet_keeps_breaks_out_of_travel_and_lists_what_is_left_out():
    names = ("kind", "shift", "step", "location", "skill", "travel", "late")
    *planned, left_out = rows(mornings()[1])
    assert [",".join(map(row.get, names)) for row in planned] == [
        "work,0,1,mill,fit,10,5",
        "break,0,,,,,",
        "home,0,2,east,,20,",
        "work,1,1,farm,fit,20,0",
        "home,1,2,east,,10,",
    ]
    assert (left_out["kind"], left_out["job"], "weld" in left_out["detail"]) == ("unassigned", "gate", True)


def test_the_released_columns_keep_their_places():
    released = "machine,step,job,location,arrival,start,end,travel,wait,work,arrival_at,start_at,end_at,"
    assert schedule_csv(mornings()[1]).decode("utf-8-sig").startswith(released)


def test_the_timeline_folds_the_night_and_keeps_one_scale_for_the_days():
    svg = gantt_svg(mornings()[1])
    assert [len(of_class(svg, name)) for name in ("fold", "midnight")] == [1, 1]
    assert [len(of_class(svg, name)) for name in ("break", "late", "window")] == [2, 2, 3]  # with the legend
    assert {"Mon 1 Mar", "Tue 2 Mar", "no jobs", "1 left out: gate"} <= set(words(svg))
    assert words(svg).count("van") == 1
    times, xs = np.array(ElementTree.fromstring(svg).get("data-scale").split(), float).reshape(-1, 2).T
    mill, farm = (bar for bar in shapes(svg, "rect") if len(bar))
    assert float(farm.get("x")) == pytest.approx(np.interp(1500, times, xs), abs=0.02)
    assert float(farm.get("width")) == pytest.approx(1.5 * float(mill.get("width")), abs=1)
    assert float(farm.get("width")) > 250


@pytest.mark.parametrize("span", [(500, 600), (100, 600), (600, 1500)])
def test_zooming_into_a_night_keeps_an_axis(span):
    svg = gantt_svg(mornings()[1], 960, *span)
    assert b"nan" not in svg
    assert any(word[2:3] == ":" for word in words(svg))


@pytest.mark.parametrize(
    ("rules", "drawn"),
    [
        ({"order": ["survey", "repair"]}, True),
        ({"objective": {"makespan": 0.5}}, False),
        ({"jobs": [{"location": "B", "durations": [5, 5], "due": 900}]}, False),
    ],
)
def test_the_bound_is_drawn_only_where_it_bounds_the_makespan(rules, drawn):
    assert (b"lower bound" in gantt_svg(solved(two_sites(depot="A", **rules))[1])) == drawn


def test_geojson_and_the_map_have_each_shift_in_its_machines_colour_and_the_job_left_out():
    features = json.loads(routes_geojson(*mornings()))["features"]
    first, second, *points = (feature["properties"] for feature in features)
    assert [lon for lon, _ in features[0]["geometry"]["coordinates"]] == [8, 9, 11]
    assert (first["shift"], second["shift"], first["stroke"]) == (0, 1, second["stroke"])
    assert [point["kind"] for point in points] == ["home", "site", "site", "home", "site"]
    assert points[-1]["unassigned"][0]["job"] == "gate"
    svg = map_svg(*mornings())
    lines = [path for route in of_class(svg, "route") for path in route.findall("{*}path")]
    assert [line.get("stroke") for line in lines] == [first["stroke"]] * 2
    marked = [site for site in of_class(svg, "site") if site.find(".//*[@class='left-out']") is not None]
    assert [site.get("data-location") for site in marked] == ["gate"]


def test_an_open_route_ends_at_its_last_job():
    edges = [{"from": a, "to": b, "time": 5} for a, b in (("west", "mill"), ("mill", "farm"))]
    instance, table = solved(
        {
            "machines": [
                {"shifts": [], "start_location": "east"},
                {"start_location": "west", "returns": False},
            ],
            "jobs": [{"location": "farm", "durations": [None, 9]}],
            "locations": two_mornings()["locations"],
            "network": {"type": "graph", "edges": edges},
        }
    )
    line = json.loads(routes_geojson(instance, table))["features"][0]["geometry"]["coordinates"]
    assert line == [[8, 50], [9, 50], [10, 50]]
    assert [row["kind"] for row in rows(table)] == ["work"]


def test_forty_crews_get_a_row_and_a_colour_each():
    svg = gantt_svg(solved(fleet(40, 300, time_limit=0))[1])
    assert {f"Crew {k}" for k in range(1, 41)} <= set(words(svg))
    assert len({bar.get("fill") for bar in shapes(svg, "rect") if len(bar)}) > 30
    assert float(ElementTree.fromstring(svg).get("height")) < 1500


_UNPLACED = [{"id": place["id"]} for place in tuesday()["locations"]]


@pytest.mark.parametrize(
    "day",
    [
        with_a_closed_job(),
        with_a_closed_job() | {"locations": _UNPLACED},
        tuesday(machines=[{"shifts": []}]),
        tuesday(machines=[{"shifts": []}], locations=_UNPLACED),
        tuesday(machines=[{"shifts": [{"until": 1}]}], network=None),
    ],
)
def test_a_plan_without_a_bound_or_without_any_route_is_exported(day):
    instance, table = solved(day)
    assert "\nInfeasible: " in plan_text(table)
    assert "School" in [row["job"] for row in rows(table) if row["kind"] == "unassigned"]
    assert any("left out: School" in word for word in words(gantt_svg(table)))
    for svg in (gantt_svg(table, 280), map_svg(instance, table)):
        assert words(svg)
        assert b"nan" not in svg


def test_a_window_may_outlast_the_calendar():
    job = {"location": "School", "durations": {"survey": 5}, "windows": [{"end_by": 1e15}]}
    assert b"end by 1,000,000,000,000,000" in gantt_svg(solved(tuesday(jobs=[job]))[1])


def test_skills_and_reasons_stay_text():
    text = "=<script>\x1b"
    day = json.dumps(two_mornings())
    for name in ("fit", "gate"):
        day = day.replace(f'"{name}"', json.dumps(text))
    instance, table = solved(day)
    assert not shapes(gantt_svg(table), "script") + shapes(map_svg(instance, table), "script")
    assert "\x1b" not in plan_text(table)
    assert [rows(table)[0]["skill"], rows(table)[-1]["job"]] == [f"'{text}"] * 2
