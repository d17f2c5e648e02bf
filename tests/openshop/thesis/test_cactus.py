import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import openshop
from tests import oracle, samples
from tests.strategies import instances, small

pytestmark = pytest.mark.takes(10)


def graph(*edges, sites, directed=False):
    edges = [{"from": u, "to": v, "time": time} for u, v, time in edges]
    network = {"type": "graph", "edges": edges, "directed": directed}
    return {"network": network, "jobs": samples.jobs_at(sites, longest=0)}


def assert_exact_by_structure(instance):
    solution = openshop.solve(instance).to_dict()
    oracle.assert_sound(instance, solution)
    assert solution["method"]["tour"] in ("tree", "cycle", "cactus", "single_site")
    assert solution["status"] == "optimal"
    assert solution["makespan"] == oracle.near(oracle.thesis_bound(instance))


@settings(max_examples=3 * settings().max_examples)
@given(instances(kinds=["cactus"]))
def test_cacti_are_exact_under_unrelated_times(instance):
    assert_exact_by_structure(instance)


@given(instances(kinds=["cactus"]), st.data())
def test_cacti_whose_times_differ_by_direction_are_exact(instance, data):
    pairs = [(edge["from"], edge["to"]) for edge in instance["network"]["edges"]]
    arcs = [(*ends, data.draw(small)) for pair in pairs for ends in (pair, pair[::-1])]
    assert_exact_by_structure({**graph(*arcs, sites=[], directed=True), "jobs": instance["jobs"]})


def test_each_machine_skips_its_own_longest_stretch():
    solution = openshop.solve(graph((0, 1, [90, 1]), (1, 2, [1, 90]), (2, 0, [2, 3]), sites=range(3)))
    assert [route.travel for route in solution.routes] == [6, 8]


def test_a_one_way_ring_is_driven_its_own_way():
    assert_exact_by_structure(graph(*(((k + 1) % 6, k, k) for k in range(6)), sites=[0, 2, 5], directed=True))


def test_loops_parallel_edges_and_other_components_do_not_hide_a_tree():
    island = [(u, v, 1) for u in "wxyz" for v in "wxyz"]
    assert_exact_by_structure(
        graph((0, 1, [5, 1]), (1, 0, [2, 7]), (1, 1, 3), (1, 2, 4), *island, sites=[0, 2])
    )


def test_rings_that_share_an_edge_are_no_cactus():
    edges = [(k, (k + 1) % 7, 5) for k in range(7)] + [(0, 3, 1)]
    assert openshop.solve(graph(*edges, sites=range(7))).method.tour not in ("cycle", "cactus")


@pytest.mark.parametrize(("parent", "travel"), [(lambda k: 0, 59_998), (lambda k: k - 1, 59_998)])
def test_a_large_star_or_path_needs_no_matrix_and_no_recursion(parent, travel):
    instance = graph(*((parent(k), k, 1) for k in range(1, 30_000)), sites=range(30_000))
    solution = openshop.solve({**instance, "options": {"paths": True}})
    assert (solution.status, solution.makespan, solution.method.tour) == ("optimal", travel, "tree")
    assert sum(map(len, solution.paths[0])) == travel - 30_000
