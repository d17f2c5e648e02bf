import io
import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from tests.openshop.imports.files import BY_AIR, IN_MINUTES, JOBS, imported, refusal

TABLE = "id,first,second\nA,10,20\nB,5,5\nC,7,1\n"
TIMES = [[0, 1, 2], [3, 0, None], [5, 6, 0]]
SECONDS = [[time and 60 * time for time in row] for row in TIMES]
POINTS = [{"lat": 53.5, "lon": 9.9}, {"lat": 53.6, "lon": 10.1}, {"lat": 53.7, "lon": 10.0}]
WAYPOINTS = [{"location": [point["lon"], point["lat"]]} for point in POINTS]
OSRM = {"code": "Ok", "durations": SECONDS, "sources": WAYPOINTS, "destinations": WAYPOINTS}
SQUARE = ",A,B,C\nA,0,1,2\nB,3,0,\nC,5,6,0"
SAME_TIMES = {
    "square": SQUARE,
    "square, columns in another order": "Times\nfrom/to;c;a;b\nA;2,0;-;1\nB;inf;3;x\nC;-;5;6",
    "square without a corner": "A,B,C\nA,0,1,2\nB,3,0,NA\nC,5,6,0",
    "square without labels": "0,1,2\n3,0,\n5,6,0",
    "long": "from,to,time\nA,B,1\nA,C,2\nB,A,3\nC,A,5\nC,B,6\nC,B,9",
    "long, in seconds, with distances": "Origin,Destination,km,Time [sec]\n"
    "A,B,9,60\nA,C,9,120\nB,A,9,180\nC,A,9,300\nC,B,9,360",
    "square, labels on the right": "A,B,C,\n0,1,2,A\n3,0,,B\n5,6,0,C",
    "square with remarks": ",A,B,C,Remarks\nA,0,1,2,slow\nB,3,0,\nC,5,6,0",
    "square, labels on top": "A,B,C\n0,1,2\n3,0,\n5,6,0",
    "square, labels on the left": "A,0,1,2\nB,3,0,\nC,5,6,0",
    "long, u and v": "u,v,key,time\nA,B,0,1\nA,C,0,2\nB,A,0,3\nC,A,0,5\nC,B,0,6",
    "long, in German": "Von;Nach;Entfernung;Fahrzeit\nA;B;9;1\nA;C;9;2\nB;A;9;3\nC;A;9;5\nC;B;9;6",
    "long, in Russian": "Откуда;Куда;км;мин\nA;B;9;1\nA;C;9;2\nB;A;9;3\nC;A;9;5\nC;B;9;6",
    "long, with a cost": "from,to,distance_cost,mins\nA,B,9,1\nA,C,9,2\nB,A,9,3\nC,A,9,5\nC,B,9,6",
    "long, longer headings": "From junction,To junction,time\nA,B,1\nA,C,2\nB,A,3\nC,A,5\nC,B,6",
    "long, as pgRouting has it": "id,source,target,cost,reverse_cost\n1,A,B,1,3\n2,A,C,2,5\n3,B,C,-1,6",
    "long, in two spellings": "from,to,time\nA,B,1\na,C,2\nB,A,3\nC,A,5\nc,b,6",
    "Google": {
        "status": "OK",
        "origin_addresses": ["1 High St", "2 Low St", "3 Mill Lane"],
        "destination_addresses": ["1 High St", "2 Low St", "3 Mill Lane"],
        "rows": [
            {
                "elements": [
                    {"status": "ZERO_RESULTS"}
                    if time is None
                    else {"status": "OK", "duration": {"value": time}}
                    for time in row
                ]
            }
            for row in SECONDS
        ],
    },
    "Google's Routes": json.dumps(
        [
            {"originIndex": k, "destinationIndex": j, "status": {}}
            | ({"condition": "ROUTE_NOT_FOUND"} if time is None else {"duration": f"{time}s"})
            for k, row in enumerate(SECONDS)
            for j, time in enumerate(row)
        ]
    ),
    "GraphHopper": {"times": SECONDS, "distances": [[9] * 3] * 3},
    "OSRM, a little below 0": {"durations": [[-0.1, *SECONDS[0][1:]], *SECONDS[1:]]},
    "OSRM": OSRM,
    "OSRM without waypoints": {"code": "Ok", "durations": SECONDS},
    "Valhalla": {
        "sources_to_targets": [[{"time": time} for time in row] for row in SECONDS],
        "sources": [POINTS],
        "targets": [POINTS],
    },
    "Valhalla, concise": {"sources_to_targets": {"durations": SECONDS}},
}


@pytest.mark.parametrize("name", SAME_TIMES)
def test_each_form_of_a_matrix_gives_the_same_times_in_either_order_of_files(name):
    document = imported(TABLE, SAME_TIMES[name], **IN_MINUTES)
    assert document["network"] == {"type": "matrix", "times": TIMES}
    assert [location["id"] for location in document["locations"]] == ["A", "B", "C"]
    assert imported(SAME_TIMES[name], TABLE, **IN_MINUTES)["network"] == document["network"]


@pytest.mark.parametrize("times", [",A,B,C\nA,,1,2\nB,,,3\nC,,,", "from,to,time\nA,B,1\nA,C,2\nB,C,3"])
def test_one_triangle_stands_for_both(times):
    assert imported(TABLE, times, **IN_MINUTES)["network"]["times"] == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    ("files", "options", "pointer", "words"),
    [
        ((TABLE, SQUARE), {"time_unit": "minutes"}, "/travel_unit", "file1"),
        ((TABLE, SQUARE.replace("6", "6 min")), {}, "/travel_unit", "needs a unit"),
        ((TABLE, "from,to,time\nA,B,6 min"), {}, "/travel_unit", "needs a unit"),
        ((TABLE.replace("20", "20 min"),), {}, "/time_unit", "needs a unit"),
        ((TABLE, OSRM), {}, "/time_unit", "durations"),
        ((TABLE, SQUARE), {"time_unit": "hours", "travel_unit": "miles"}, "/speed_kmh", "distances"),
        ((TABLE, "from,to,time\nA,B,1\nB,C,2"), IN_MINUTES, "/directed", "one-way"),
        ((TABLE, "from,to,car,bike\nA,B,1,2"), IN_MINUTES, "/time_attribute", "'car', 'bike'"),
        ((SQUARE,), IN_MINUTES, "/durations", "travel times only"),
        (
            (TABLE.replace("C", "Cc"), SQUARE),
            IN_MINUTES,
            "/files/0/rows/4",
            "no location 'Cc'. Did you mean 'C'",
        ),
        ((TABLE, SQUARE.replace("6", "six")), IN_MINUTES, "/files/1/rows/4", "column 3"),
        ((TABLE, SQUARE.replace("C,5,6", "C,,")), IN_MINUTES, "/files/0/rows/4", "no way"),
        ((JOBS, OSRM), IN_MINUTES, "/files/0", "3 locations without names"),
        (
            ("id,lat,lon,a\nB,53.6,10.1,1\nA,53.5,9.9,1\nC,53.7,10,1", OSRM),
            IN_MINUTES,
            "/files/0/rows/2",
            "same order",
        ),
        ((TABLE, {**OSRM, "durations": SECONDS[:2]}), IN_MINUTES, "/files/1", "2 sources and 3 destinations"),
        ((TABLE, {"code": "NoTable", "message": "No route"}), IN_MINUTES, "/files/1", "NoTable"),
        ((TABLE, {"error_code": 171, "error": "No suitable edges"}), {}, "/files/1", "Valhalla's error 171"),
        (
            (TABLE, {**SAME_TIMES["Valhalla"], "sources": [POINTS[0], None]}),
            {},
            "/files/1",
            "no road near place 2",
        ),
        (
            (TABLE, {"status": "REQUEST_DENIED", "rows": []}),
            {},
            "/files/1",
            "Google's error 'REQUEST_DENIED'",
        ),
        ((TABLE, {"message": "Cannot find point 2", "hints": []}), {}, "/files/1", "GraphHopper's error"),
        ((TABLE, "from,to,time,oneway\nA,B,1,maybe"), IN_MINUTES, "/files/1/rows/2", "yes or no"),
        ((TABLE, "from,to,length,car\nA,B,1,2"), IN_MINUTES, "/time_attribute", "'length', 'car'"),
        ((TABLE, TABLE), {}, "/kinds", "file0 and file1 both seem to"),
        ((b"\x89PNG\r\n\x1a\n\x00\x00",), {}, "/files/0", "no text file"),
        (("// saved\n" + '{"jobs": []}',), {}, "/files/0", "Not JSON"),
        (("",), {}, "/files/0", "empty"),
    ],
)
def test_a_refusal_names_the_cause(files, options, pointer, words):
    fault = refusal(*files, **options)
    assert fault.pointer == pointer
    assert words in fault.detail


def streets():
    """As OSMnx saves them. Node 4 is a dead end that is nearer to the café than node 1."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, (lat, lon) in {1: (53.501, 9.9), 2: (53.6, 10.1), 4: (53.5, 9.9)}.items():
        graph.add_node(node, x=str(lon), y=str(lat))
    graph.add_edges_from(
        (*ends, {"length": length}) for *ends, length in [(1, 2, "1500"), (2, 1, "500.0"), (1, 4, "9")]
    )
    return graph


def graphml(graph):
    nx.write_graphml(graph, out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize(
    "save", [graphml, nx.node_link_data, lambda graph: nx.node_link_data(graph, edges="links")]
)
def test_jobs_are_put_on_the_nearest_junction_that_has_a_way_back(save):
    options = {**BY_AIR, "time_attribute": "length", "travel_unit": "metres"}
    document = imported(JOBS, save(streets()), **options)
    assert [str(job["location"]) for job in document["jobs"]] == ["1", "2"]
    assert sorted(edge["time"] for edge in document["network"]["edges"]) == [0.018, 1, 3]
    assert openshop.solve(document).makespan == 1216.5

    assert "Numbers are in 'length'" in refusal(JOBS, save(streets()), **BY_AIR).detail
    assert (
        "km from the nearest junction"
        in refusal(JOBS.replace("lat,lon", "lon,lat"), save(streets()), **options).detail
    )
    assert (
        "no attribute 'time'"
        in refusal(JOBS, save(streets()), **{**options, "time_attribute": "time"}).detail
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "absent.txt"'])
def test_xml_entities_are_refused(entity, encoding):
    assert (
        "entities"
        in refusal(f"<!DOCTYPE g [<!ENTITY a {entity}>]><graphml>&a;</graphml>".encode(encoding)).detail
    )


def tsplib(rule, section, layout=""):
    return f"NAME : t\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : {rule}\n{layout}\n{section}\nEOF\n"


PLANE = "NODE_COORD_SECTION\n1 0 0\n2 10 1\n3 1.5e1 20"
LISTED = {
    "FULL_MATRIX": "9999 1 2 1 9999 3 2 3 9999",
    "UPPER_ROW": "1 2\n3",
    "LOWER_ROW": "1\n2 3",
    "UPPER_DIAG_ROW": "0 1 2 0 3 0",
    "LOWER_DIAG_ROW": "0 1 0 2 3 0",
    "UPPER_DIAG_COL": "0 1 0 2 3 0",
}


@pytest.mark.parametrize(
    ("text", "distances"),
    [
        (tsplib("EUC_2D", PLANE), (10, 25, 20)),
        (tsplib("CEIL_2D", PLANE), (11, 25, 20)),
        (tsplib("MAN_2D", PLANE), (11, 35, 24)),
        (tsplib("MAX_2D", PLANE), (10, 20, 19)),
        (tsplib("ATT", PLANE), (4, 8, 7)),
        # A degree of the equator is 111.32 km, 0.30 is half of one, and the rule adds 1 and cuts off.
        (tsplib("GEO", "NODE_COORD_SECTION\n1 0 0\n2 0 0.30\n3 0 -1.00"), (56, 112, 167)),
        *(
            (
                tsplib("EXPLICIT", f"EDGE_WEIGHT_SECTION\n{numbers}", f"EDGE_WEIGHT_FORMAT: {layout}"),
                (1, 2, 3),
            )
            for layout, numbers in LISTED.items()
        ),
    ],
)
def test_tsplib_has_its_own_distance_rules(text, distances):
    a, b, c = distances
    assert imported(text)["network"]["times"] == [[0, a, b], [a, 0, c], [b, c, 0]]


def test_tsplib_can_stay_unrounded_and_must_be_whole():
    assert imported(tsplib("EUC_2D", PLANE), rounding="false")["network"] == {"type": "euclidean"}
    assert "Expected 9 numbers" in refusal(tsplib("EUC_2D", PLANE[:-3])).detail


@given(st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data):
    samples = [SQUARE, SAME_TIMES["long"], str(OSRM).replace("'", '"').replace("None", "null"), TABLE, JOBS]
    samples += [
        tsplib("GEO", PLANE),
        graphml(streets()).decode(),
        str(nx.node_link_data(streets())).replace("'", '"').replace("True", "true"),
    ]
    text = data.draw(st.sampled_from(samples))
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        patch = data.draw(
            st.sampled_from(
                ["", ",", "\n", '"', "1e999", "-", "²", "[]", "{}", "null", ":", "9" * 400, "\x00"]
            )
        )
        text = text[:at] + patch + text[at + data.draw(st.integers(0, 6)) :]
    files = data.draw(st.sampled_from([(text,), (TABLE, text), (JOBS, text)]))
    try:
        document = imported(*files, **IN_MINUTES, speed_kmh="30", time_attribute="length", durations="1,2")
    except openshop.InvalidInput as error:
        assert error.errors[0].detail
    else:
        assert openshop.load(document).job_ids


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("oneway", "yes no -1"),
        ("Einbahnstraße", "ja nein -1"),
        ("both ways", "0 1 reverse"),
        ("Sens unique", "oui - TF"),
    ],
)
def test_a_column_says_which_roads_are_one_way(heading, cells):
    rows = [f"{road},{cell}" for road, cell in zip(("A,B,1", "B,C,2", "A,C,3"), cells.split(), strict=True)]
    document = imported(TABLE, "\n".join([f"from,to,time,{heading}", *rows]), **IN_MINUTES)
    assert document["network"]["times"] == [[0, 1, None], [None, 0, 2], [3, 2, 0]]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ((TABLE, ",A,B,C\nA,0,1,2\nB,0,0,3\nC,0,0,0"), "One triangle is all zeros"),
        ((TABLE, SAME_TIMES["long, in two spellings"]), "'a' for 'A'"),
        ((TABLE, SAME_TIMES["long"].replace("time", "distance")), "sounds like a distance"),
        ((TABLE, "from,to,time,closed\nA,B,1,no\nA,C,2,yes\nB,C,3,no"), "'closed' was left out"),
        (
            (TABLE, {**OSRM, "sources": [{**point, "distance": 2400} for point in WAYPOINTS]}),
            "place 1 by 2.4 km",
        ),
        (("id,lat,lon,a (min)\nA,53.52,9.9,1\nB,53.6,10.1,1\nC,53.7,10,1", OSRM), "'A' by 2.2 km"),
    ],
)
def test_doubts_about_travel_reach_the_solution(files, words):
    (warning,) = openshop.solve(imported(*files, **IN_MINUTES)).warnings
    assert words in warning


def test_a_triangle_padded_with_zeros_stands_for_both():
    document = imported(TABLE, ",A,B,C\nA,0,0,0\nB,1,0,0\nC,2,3,0", **IN_MINUTES)
    assert document["network"]["times"] == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_googles_addresses_give_the_order_where_they_can():
    names = ["B, Hamburg", "C, Hamburg", "A, Hamburg"]
    answer = SAME_TIMES["Google"] | {"origin_addresses": names, "destination_addresses": names}
    assert [place["id"] for place in imported(TABLE, answer, **IN_MINUTES)["locations"]] == ["B", "C", "A"]


@pytest.mark.parametrize("crs", ["epsg:4326", "epsg:4269"])
def test_the_tables_yard_can_be_the_depot_on_a_street_graph(crs):
    graph = streets()
    graph.graph["crs"] = crs
    options = {**BY_AIR, "time_attribute": "length", "travel_unit": "metres"}
    document = imported(JOBS + "Yard,53.6001,10.1,,", graphml(graph), **options)
    assert openshop.solve(document | {"depot": "Yard"}).makespan == 1216.5


def test_tsplib_keywords_may_follow_the_data():
    text = f"NAME: t\n{PLANE}\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nEOF"
    assert imported(text) == imported(tsplib("EUC_2D", PLANE))
