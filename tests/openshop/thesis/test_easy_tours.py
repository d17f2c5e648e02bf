import numpy as np
import pytest

import openshop
from openshop.network.matrix import closure
from openshop.tours.dynamic import dynamic_tour
from tests import samples


def proved_at_once(instance):
    solution = openshop.solve({**instance, "options": {"time_limit": 0}})
    assert solution.status == "optimal"
    return solution.method.tour, solution.routes[0].travel


def shuffled(points):
    return np.random.default_rng(0).permutation(points)


@pytest.mark.parametrize("size", [5, 25_000])
@pytest.mark.parametrize(("metric", "stretch"), [("euclidean", 0.5), ("manhattan", 0.7)])
def test_points_on_a_slanted_line(size, metric, stretch):
    along = shuffled(np.arange(size))
    case, travel = proved_at_once(samples.on_points(np.column_stack((0.3 * along, 7 - 0.4 * along)), metric))
    assert (case, travel) == ("line", pytest.approx(2 * stretch * (size - 1)))


@pytest.mark.parametrize("size", [7, 25_000])
def test_points_on_a_circle(size):
    angles = shuffled(np.arange(size)) * 2 * np.pi / size
    case, travel = proved_at_once(samples.on_points(np.column_stack((np.cos(angles), np.sin(angles))) + 50))
    assert (case, travel) == ("convex", pytest.approx(2 * size * np.sin(np.pi / size)))


def test_repeated_points_along_the_sides_of_a_tilted_square():
    along = np.arange(200) / 200
    spots = np.concatenate([corner + along * 1j**k for k, corner in enumerate([0, 1, 1 + 1j, 1j])]) * np.exp(
        0.3j
    )
    points = np.column_stack((spots.real, spots.imag))
    assert proved_at_once(samples.on_points(shuffled(np.vstack((points, points))))) == (
        "convex",
        pytest.approx(4),
    )


def test_a_ring_of_places_across_the_date_line():
    angles = shuffled(np.arange(60)) * np.pi / 30
    places = [
        {"id": k, "lat": 3 * np.sin(a), "lon": (3 * np.cos(a)) % 360 - 180} for k, a in enumerate(angles)
    ]
    network = {"type": "haversine", "speed_kmh": 50}
    instance = {
        "locations": places,
        "network": network,
        "time_unit": "hours",
        "jobs": samples.jobs_at(range(60)),
    }
    assert proved_at_once(instance)[0] == "convex"


def test_one_point_inside_is_not_convex():
    angles = np.arange(30) * np.pi / 15
    points = np.column_stack((np.cos(angles), np.sin(angles)))
    points[4] *= 0.97
    assert openshop.solve(samples.on_points(shuffled(points))).method.tour == "search"


def monge(size, seed):
    """Symmetric, and lifted so far that it obeys the triangle inequality."""
    density = np.random.default_rng(seed).integers(0, 9, (size, size))
    matrix = -(density + density.T).cumsum(axis=0).cumsum(axis=1)
    return (matrix - 2 * matrix.min()) * (1 - np.eye(size))


@pytest.mark.parametrize("seed", range(20))
def test_a_demidenko_matrix_gets_the_optimal_tour(seed):
    matrix = monge(6 + seed % 7, seed)
    order = dynamic_tour(closure(matrix))
    assert proved_at_once(samples.on_matrix(matrix)) == ("demidenko", matrix[order, np.roll(order, 1)].sum())


def test_large_monge_and_kalmanson_matrices():
    assert proved_at_once(samples.on_matrix(monge(300, 0)))[0] == "demidenko"
    spots = np.exp(1j * np.sort(np.random.default_rng(1).uniform(0, 6.28, 300)))
    assert proved_at_once(samples.on_matrix(np.abs(spots[:, None] - spots)))[0] == "demidenko"
