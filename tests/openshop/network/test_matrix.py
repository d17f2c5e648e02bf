import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from openshop.network.matrix import closure


@pytest.mark.parametrize("size", [1, 2, 30, 451])
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("unit", [1, 100, 10**9, 0.1, np.pi])
@pytest.mark.parametrize("no_road", [np.inf, 2147483647])
def test_the_closure_equals_scipys_in_every_number_type(size, symmetric, unit, no_road):
    random = np.random.default_rng(size)
    direct = random.integers(0, 900, (size, size)) * float(unit)
    direct[random.random((size, size)) < 0.6] = no_road
    direct = np.maximum(direct, direct.T) if symmetric else direct
    np.fill_diagonal(direct, 0)
    expected = floyd_warshall(csgraph_from_dense(direct, null_value=np.inf))
    np.testing.assert_allclose(closure(direct), expected, rtol=1e-13)


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_way_through_every_location_is_found(symmetric):
    size = 703
    position = np.random.default_rng(0).permutation(size)
    ahead = (position - position[:, None]) % size
    expected = np.minimum(ahead, ahead.T) if symmetric else ahead
    assert np.array_equal(closure(np.where(expected <= 1, expected, np.inf)), expected)
