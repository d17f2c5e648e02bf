"""VRPLIB, Solomon's format and requests to VROOM."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from tests.openshop.imports.files import imported, refusal

CVRP = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 0 7.4
DEMAND_SECTION
1 0
2 6
3 7
DEPOT_SECTION
# a remark
1
-1
EOF
"""
SOLOMON = """T1

VEHICLE
NUMBER     CAPACITY
  2         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      40         50          0          0       1236          0
    1      45         68         10        912        967         90
"""
TIMES = [[0, 60, 90, 9], [60, 0, 40, 9], [90, 40, 0, 9], [9, 9, 9, 0]]
VROOM = {
    "vehicles": [
        {"id": 1, "start_index": 0, "end_index": 0, "capacity": [4, 2], "skills": [1, 2], "max_tasks": 5},
        {"id": 2, "start_index": 0, "capacity": [4, 2], "time_window": [100, 900], "speed_factor": 2},
    ],
    "jobs": [
        {
            **{"id": 1, "location_index": 1, "service": 30, "setup": 5, "delivery": [1, 0], "skills": [2]},
            **{"time_windows": [[0, 500]], "description": "Ring twice"},
        }
    ],
    "shipments": [
        {
            "amount": [2, 1],
            "pickup": {"id": 1, "location_index": 2},
            "delivery": {"id": 1, "location_index": 0},
        }
    ],
    "matrices": {"car": {"durations": TIMES}},
}


def with_sections(text, kind="CVRP"):
    return CVRP.replace("CVRP", kind).replace("EOF", f"{text}\nEOF")


def test_a_cvrp_has_its_fleet_demands_and_rounded_distances():
    document = imported(CVRP)
    assert document["machines"] == [
        {"id": f"Vehicle {k}", "start_location": 1, "capacity": 10} for k in (1, 2)
    ]
    assert document["jobs"][1] == {"id": 3, "location": 3, "durations": [0], "delivery": 7}
    assert document["network"] == {
        "type": "matrix",
        "times": [[0, 5, 7], [5, 0, 5], [7, 5, 0]],
        "shortcuts": False,
    }
    assert (document["objective"], document.get("warnings")) == ({"makespan": 0, "travel": 1}, None)


def test_windows_limit_the_start_and_the_depots_window_is_the_shift():
    document = imported(
        with_sections("SERVICE_TIME : 9\nTIME_WINDOW_SECTION\n1 0 99\n2 5 20\n3 0 50", "VRPTW")
    )
    assert (document["jobs"][0]["windows"], document["jobs"][0]["durations"]) == (
        [{"from": 5, "start_by": 20}],
        [9],
    )
    assert document["machines"][0]["shifts"] == [{"from": 0, "until": 99}]
    assert document["network"] == {"type": "euclidean"}


def test_vehicles_may_differ_and_jobs_have_prizes():
    sections = "CAPACITY_SECTION\n1 5\n2 20\nVEHICLES_FIXED_COST_SECTION\n1 30\n2 70\nPRIZE_SECTION\n2 8\n3 9"
    document = imported(with_sections(f"{sections}\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 2 3"))
    assert [(one["capacity"], one["costs"]["fixed"]) for one in document["machines"]] == [(5, 30), (20, 70)]
    assert (document["jobs"][1]["penalty"], document["jobs"][1]["allowed_machines"]) == (9, ["Vehicle 2"])


def test_pairs_of_pickups_and_deliveries_are_shipments():
    pairs = "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -4 0 80 5 3 0\n3 4 0 50 5 0 2"
    document = imported(with_sections(pairs, "PDPTW").replace("2 6\n3 7", "2 0\n3 0"))
    assert document["shipments"] == [{"from": 3, "to": 2, "amount": 4}]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_sections("RELEASE_TIME_SECTION\n1 0\n2 5\n3 5"), "RELEASE_TIME_SECTION"),
        (with_sections("VEHICLES_MAX_RELOADS : 2"), "VEHICLES_MAX_RELOADS"),
        (with_sections("BACKHAUL_SECTION\n1 0\n2 0\n3 4", "VRPB"), "TYPE 'VRPB'"),
        (CVRP.replace("VEHICLES : 2\n", ""), "may use 2"),
        (CVRP.replace("VEHICLES : 2", "VEHICLES : 250"), "200 vehicles are the limit"),
        (VROOM | {"vehicles": [VROOM["vehicles"][0] | {"steps": []}]}, "'vehicles.steps'"),
        (VROOM | {"matrices": {"car": {"durations": TIMES, "costs": TIMES}}}, "'matrices.costs'"),
        (VROOM | {"jobs": [VROOM["jobs"][0] | {"priority": 9}]}, "VROOM adds priorities up"),
    ],
)
def test_what_the_plan_cannot_keep_is_named(content, words):
    (warning,) = imported(content)["warnings"]
    assert words in warning


def test_an_option_for_tables_is_told_to_have_no_effect():
    assert imported(CVRP, durations="5")["warnings"][0].endswith("is a whole problem: durations.")


def test_solomons_format():
    document = imported(SOLOMON)
    window = {"from": 912, "start_by": 967}
    assert document["jobs"] == [
        {"id": 1, "location": 1, "durations": [90], "windows": [window], "delivery": 10}
    ]
    shifts = [{"from": 0, "until": 1236}]
    assert document["machines"][1] == {
        "id": "Vehicle 2",
        "start_location": 0,
        "capacity": 200,
        "shifts": shifts,
    }
    assert imported(SOLOMON, rounding="true")["network"]["times"] == [[0, 19], [19, 0]]


def test_a_request_to_vroom():
    document = imported(VROOM)
    first, second = document["machines"]
    capacity = {"load 1": 4, "load 2": 2}
    assert first == {
        "id": 1,
        "skills": ["2", "service"],
        "start_location": 0,
        "max_steps": 5,
        "capacity": capacity,
    }
    assert (second["skills"], second["returns"], second["travel_factor"]) == (["service"], False, 0.5)
    assert document["jobs"][0] == {
        **{"id": 1, "location": 1, "durations": {"2": 30}, "windows": [{"from": 0, "start_by": 500}]},
        **{"details": {"description": "Ring twice"}, "delivery": {"load 1": 1, "load 2": 0}},
    }
    assert document["shipments"] == [
        {"from": "pickup 1", "to": "delivery 1", "amount": {"load 1": 2, "load 2": 1}}
    ]
    assert document["locations"] == [{"id": 1, "setup": 5}, {"id": 2}, {"id": 0}]
    assert document["network"] == {
        "type": "matrix",
        "times": [[0, 40, 60], [40, 0, 90], [60, 90, 0]],
        "shortcuts": False,
    }


def test_vrooms_coordinates_are_longitude_first_and_its_prices_by_the_hour():
    vehicle = {"id": 1, "start": [10, 53], "end": [10, 53], "costs": {"fixed": 50, "per_hour": 1800}}
    request = {"vehicles": [vehicle], "jobs": [{"id": 7, "location": [10.1, 53.2]}]}
    assert refusal(request).pointer == "/speed_kmh"
    document = imported(request, speed_kmh="30")
    assert document["locations"][0] == {"id": "10.1,53.2", "lon": 10.1, "lat": 53.2}
    assert document["machines"][0]["costs"] == {"per_travel": 0.5, "fixed": 50}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CVRP.replace("2 6\n", "9 6\n"), "DEMAND_SECTION has the row '9 6'"),
        (with_sections("BACKHAUL_SECTION\n3 -1"), "must come last"),
        (SOLOMON.replace("967", "late"), "Line 11"),
        (VROOM | {"vehicles": [{"id": 1, "end_index": 0}]}, "Vehicle 1 has no start"),
        (VROOM | {"vehicles": [{"id": 1, "start_index": 7}]}, "index 7 is beyond"),
        (VROOM | {"vehicles": [{"id": 1, "start_index": 0, "profile": "bike"}]}, "profile 'bike'"),
        (VROOM | {"jobs": [{"id": 1, "service": "long"}]}, "/jobs/0/service"),
    ],
)
def test_a_refusal_names_the_cause(content, words):
    fault = refusal(content)
    assert (fault.pointer, words in fault.detail) == ("/files/0", True), fault


@given(
    st.sampled_from([with_sections("TIME_WINDOW_SECTION\n1 0 99\n2 5 20"), CVRP, SOLOMON, json.dumps(VROOM)]),
    st.data(),
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(text, data):
    words = text.replace(",", " ,").split(" ")
    patches = ["", "0", "-1", "1.5", "1e99", "null", "[]", "{}", '"x"', "\n", "9" * 20]
    words[data.draw(st.integers(0, len(words) - 1))] = data.draw(st.sampled_from(patches))
    try:
        document = imported(" ".join(words))
    except openshop.InvalidInput as error:
        assert error.errors[0].detail
    else:
        assert openshop.load(document).job_ids
