from datetime import datetime
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pytest

import openshop


def test_a_networkx_graph_with_tuples_for_nodes():
    grid = nx.grid_2d_graph(3, 4)
    nx.set_edge_attributes(grid, np.float64(2), "minutes")
    jobs = [{"location": node, "durations": (1, np.int64(3))} for node in grid]
    solution = openshop.solve(openshop.from_networkx(grid, jobs, time="minutes", depot=(0, 0)))
    assert (solution.status, solution.makespan, solution.depot) == ("optimal", 60, "(0, 0)")


def test_a_multidigraph_with_an_attribute_per_machine():
    roads = nx.MultiDiGraph(crs="EPSG:4326")
    roads.add_nodes_from([("a", {"x": 2.1, "y": 41.3}), ("b", {"x": 2.2, "y": 41.4})])
    roads.add_edges_from([("a", "b", {"van": 9, "bike": 1}), ("a", "b", {"van": 2, "bike": 8})])
    roads.add_edge("b", "a", van=3, bike=0)
    jobs = [{"location": node, "durations": [0, 0]} for node in roads]
    instance = openshop.from_networkx(roads, jobs, time=["van", "bike"])
    assert [route.travel for route in openshop.solve(instance).routes] == [5, 1]
    assert instance.latlon[0].tolist() == [41.3, 2.1]


def test_a_missing_attribute_is_never_taken_for_1():
    with pytest.raises(openshop.InvalidInput, match=r"no attribute 'time'\. It has: weight"):
        openshop.from_networkx(nx.Graph([(1, 2, {"weight": 4})]), [{"location": 1, "durations": [1, 1]}])


def test_arrays_make_a_classical_open_shop():
    solution = openshop.solve(openshop.from_arrays(np.array([[3, 2], [1, 1], [1, 1]]), algorithm="soper"))
    assert (solution.makespan, solution.method.schedule, solution.depot) == (5, "soper", None)


@pytest.mark.parametrize("durations", [[], [1, 2], [[1, 2], [3]], [[True, False]], [[1, -1]], [[1, np.nan]]])
def test_bad_arrays_are_refused(durations):
    with pytest.raises(openshop.InvalidInput, match="/jobs"):
        openshop.from_arrays(durations)


def test_machines_may_name_nodes_for_their_start_and_end():
    grid = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(grid, 1, "time")
    machines = [{"start_location": (0, 1), "end_location": (1, 1)}]
    instance = openshop.from_networkx(grid, [{"location": (0, 0), "durations": [1]}], machines=machines)
    crew = instance.rules.machines[0]
    assert (instance.location_id(crew.start), instance.location_id(crew.end)) == ("(0, 1)", "(1, 1)")


def test_an_edge_attribute_gives_the_distance():
    roads, jobs = nx.Graph([(1, 2, {"time": 4, "length": 350})]), [{"location": 2, "durations": [1]}]
    solution = openshop.solve(openshop.from_networkx(roads, jobs, distance="length", depot=1))
    assert solution.terms.distance == 700
    with pytest.raises(openshop.InvalidInput, match=r"0/distance: .* Did you mean 'length'"):
        openshop.from_networkx(roads, jobs, distance="lenght", depot=1)


@pytest.mark.parametrize(("month", "day", "hours", "shown"), [(3, 28, 7, "07:00"), (10, 31, 9, "09:00")])
def test_moments_in_a_zone_count_real_hours_across_a_change_of_clocks(month, day, hours, shown):
    midnight, eight = (datetime(2027, month, day, hour, tzinfo=ZoneInfo("Europe/Berlin")) for hour in (0, 8))
    jobs = [{"durations": [1], "windows": [{"from": eight}]}]
    instance = {"time_unit": "hours", "start_time": midnight, "jobs": jobs}
    [step] = openshop.solve(instance | {"time_zone": "Europe/Berlin"}).to_dict()["routes"][0]["steps"]
    assert (step["start"], step["start_at"]) == (hours, eight.isoformat())
    [step] = openshop.solve(instance).to_dict()["routes"][0]["steps"]
    assert step["start_at"][11:] == f"{shown}:00{midnight.isoformat()[-6:]}"
