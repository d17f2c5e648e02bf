import json

import networkx as nx
import pytest

import openshop
from openshop.exports import map_svg, read_timetable, routes_geojson
from tests.openshop.imports.files import IN_MINUTES, imported


def test_routes_follow_the_bends_of_the_quickest_street_in_graphml():
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_nodes_from([("a", {"x": 8, "y": 50}), ("b", {"x": 8.01, "y": 50})])
    graph.add_edge("a", "b", time=2, geometry="LINESTRING (8.01 50, 8.01 50.01, 8 50.01, 8 50)")
    graph.add_edge("a", "b", time=9, geometry="LINESTRING (8 50, 8 49.9, 8.01 50)")
    graph.add_edge("a", "b", time=9, geometry="LINESTRING (what)")
    graphml = "".join(nx.generate_graphml(graph))
    document = imported(graphml, **IN_MINUTES, time_attribute="time", durations="1", depot="a")
    solution = openshop.solve(document)
    table = read_timetable(solution.to_json())
    there = [[8, 50], [8, 50.01], [8.01, 50.01], [8.01, 50]]
    route = json.loads(routes_geojson(solution.instance, table))["features"][0]
    assert route["geometry"]["coordinates"] == there + there[-2::-1]
    assert b'height="120"' not in map_svg(solution.instance, table)  # the frame takes in the bends

    document["network"]["edges"][1]["shape"] = [[1]]
    with pytest.raises(openshop.InvalidInput, match="/network/edges/1/shape"):
        openshop.load(document)
