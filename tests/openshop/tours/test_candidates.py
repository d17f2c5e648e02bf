import numpy as np
import pytest

import openshop
from openshop.problem.shop import prepare
from openshop.tours.candidates import most_wanted, near_edges, town_cuts
from openshop.tours.costs import Costs
from tests.samples import on_matrix, on_points

TOWN = 30
CENTRES = [(0, 0), (1000, 0), (2000, 0), (2000, 1100), (1000, 1100), (0, 1100)]


@pytest.fixture
def costs():
    points = np.repeat(CENTRES, TOWN, axis=0) + np.random.default_rng(0).normal(0, 5, (6 * TOWN, 2))
    shop = prepare(openshop.load(on_points(points)))
    return Costs(shop.travel[0], shop.sites)


def test_near_edges_join_neighbouring_towns_that_the_tour_does_not(costs):
    order = np.arange(costs.size).reshape(-1, TOWN)[[0, 2, 4, 1, 3, 5]].ravel()
    tails, heads = near_edges(costs, order)
    assert (tails < heads).all()
    assert (0, 1) in set(zip(tails // TOWN, heads // TOWN, strict=True))


def test_each_town_gets_a_cut(costs):
    tails, heads = near_edges(costs, np.arange(costs.size))
    cuts = town_cuts(costs.size, tails, heads, costs.pairs(tails, heads))
    found = {tuple(np.flatnonzero(cut.sets)) for cut in cuts}
    assert {tuple(range(first, first + TOWN)) for first in range(0, costs.size, TOWN)} <= found
    assert all(0 < len(sites) < costs.size for sites in found)


def test_one_pair_of_towns_does_not_crowd_out_another(costs):
    crowd = [tail * costs.size + head for tail in range(TOWN) for head in range(TOWN, 2 * TOWN)]
    lone = 2 * TOWN * costs.size + 5 * TOWN
    chosen = most_wanted(costs, np.arange(costs.size), np.array([*crowd, lone]))
    assert len(chosen) == costs.size
    assert {crowd[0], lone} <= set(chosen)


@pytest.mark.parametrize("one_way", [False, True])
def test_many_sites_at_each_of_a_few_places_have_the_optimum_of_the_places(one_way):
    times = np.random.default_rng(1).integers(10, 100, (9, 9)) * (1 - np.eye(9, dtype=int))
    times = times if one_way else times + times.T
    few = openshop.solve(on_matrix(times, longest=0))
    many = openshop.solve(on_matrix(np.kron(times, np.ones((14, 14), int)), longest=0, time_limit=30))
    assert few.method.tour == "dynamic_programming"
    assert (many.lower_bound, many.makespan) == (few.makespan, few.makespan)
