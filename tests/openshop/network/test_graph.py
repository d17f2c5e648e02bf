from itertools import pairwise, product
from random import Random

import networkx as nx
import numpy as np
import pytest

import openshop
from openshop.model import limits
from openshop.network import graph
from openshop.network.layers import travel_by_machine

SIZE = 6
TAILS, HEADS = np.array(list(product(range(SIZE), repeat=2))).T


@pytest.fixture(params=["from each source", "leg by leg", "with landmarks"])
def either_search(request, monkeypatch):
    if request.param != "from each source":
        monkeypatch.setattr(graph, "_DIJKSTRA_ARCS", 0)
    if request.param == "with landmarks":
        monkeypatch.setattr(graph, "_LEGS_FOR_LANDMARKS", 0)


def random_network(random):
    """With parallel edges, loops, zeros, and ties that tenths blur."""
    edges = [
        {
            "from": random.randrange(SIZE),
            "to": random.randrange(SIZE),
            "time": random.randint(0, 4) / 10,
            "distance": random.randint(0, 9),
        }
        for _ in range(random.choice([8, 20]))
    ]
    return {"type": "graph", "directed": random.random() < 0.5, "edges": edges}


def travel_on(network):
    locations = [{"id": place} for place in range(SIZE)]
    instance = {"locations": locations, "network": network, "depot": 0}
    return travel_by_machine(openshop.load(instance | {"jobs": [{"location": 0, "durations": [1]}]}))[0]


def best_edges(network):
    """A graph whose edges have `best`: the least tenths of time, and then distance."""
    roads = nx.DiGraph() if network["directed"] else nx.Graph()
    roads.add_nodes_from(range(SIZE))
    for edge in sorted(network["edges"], key=lambda edge: (edge["time"], edge["distance"]), reverse=True):
        roads.add_edge(edge["from"], edge["to"], best=(round(10 * edge["time"]), edge["distance"]))
    return roads


def along(roads, path):
    return tuple(sum(roads.edges[leg]["best"][part] for leg in pairwise(path)) for part in (0, 1))


def test_a_leg_is_the_shortest_of_its_quickest_ways(either_search):
    for seed in range(40):
        network = random_network(Random(seed))
        roads, travel = best_edges(network), travel_on(network)
        unmeasured = [{name: edge[name] for name in ("from", "to", "time")} for edge in network["edges"]]
        plain = travel_on(network | {"edges": unmeasured})
        lengths = travel.distances.legs(TAILS, HEADS)
        found = (travel.legs(TAILS, HEADS), lengths, travel.paths(TAILS, HEADS), plain.paths(TAILS, HEADS))
        for tail, head, time, length, via, plain_via in zip(TAILS, HEADS, *found, strict=True):
            ways = [along(roads, path) for path in nx.all_simple_paths(roads, tail, head)]
            best = min(ways, default=(np.inf, np.inf))
            assert (10 * time, length) == pytest.approx(best)
            if ways and tail != head:
                assert along(roads, [tail, *via, head]) == best
                assert along(roads, [tail, *plain_via, head])[0] == best[0]
        assert travel.distances.among(np.arange(SIZE)).ravel().tolist() == lengths.tolist()
        assert (travel.distances.with_shortcuts.legs(TAILS, HEADS) <= lengths).all()


def test_a_plan_whose_legs_need_too_much_search_is_refused(monkeypatch):
    monkeypatch.setattr(graph, "_DIJKSTRA_ARCS", 0)
    monkeypatch.setattr(limits, "VERIFIED_ARCS", 1000)
    edges = [{"from": place, "to": place + 1, "time": 1} for place in range(99)]
    jobs = [{"location": place, "durations": [0]} for place in range(100)]
    instance = {"jobs": jobs, "depot": 0, "network": {"type": "graph", "edges": edges}}

    def verify(order):
        steps = [{"job": job, "start": 100 * rank} for rank, job in enumerate(order, 1)]
        return openshop.verify(instance, {"routes": [{"steps": steps}]})

    assert verify(range(100)).terms.travel == 198
    with pytest.raises(openshop.LimitExceeded, match="edges to search"):
        verify(Random(0).sample(range(100), 100))
