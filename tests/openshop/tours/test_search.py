import numpy as np
import pytest
from hypothesis import given

from openshop.network.matrix import MatrixTravel
from openshop.tours.costs import Costs
from openshop.tours.evolution import Population
from openshop.tours.rejoining import has_towns, mended
from tests.openshop.tours.test_stages import costs, shortest


def on_plane(points):
    return Costs(MatrixTravel(np.linalg.norm(points[:, None] - points, axis=2)), np.arange(len(points)))


@given(costs())
def test_evolution_keeps_whole_tours_and_comes_close_to_the_optimum(costs):
    leg = shortest(costs) / costs.size
    population = Population(costs.matrix, costs.matrix, 60, leg, np.random.default_rng(0))
    while not population.has_settled:
        population.breed()
    assert sorted(population.best()) == list(range(costs.size))
    assert costs.length(population.best()) <= shortest(costs) + leg


def test_mending_puts_towns_in_order():
    angles = np.random.default_rng(0).permutation(12) * np.pi / 6
    centres = 1000 * np.column_stack((np.cos(angles), np.sin(angles)))
    towns = on_plane((centres[:, None] + np.random.default_rng(0).random((12, 30, 2))).reshape(-1, 2))
    assert has_towns(towns, np.arange(360))
    *_, order = mended(towns, np.arange(360))
    assert sorted(order) == list(range(360))
    assert towns.length(order) == pytest.approx(24_000 * np.sin(np.pi / 12), rel=0.015)
