import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from openshop.network.matrix import closure


@pytest.mark.parametrize("size", [1, 2, 30, 450])
@pytest.mark.parametrize("unit", [1, 100, 10**9, 0.1, np.pi])
@pytest.mark.parametrize("no_road", [np.inf, 2147483647])
def test_the_closure_equals_scipys_in_every_number_type(size, unit, no_road):
    random = np.random.default_rng(size)
    direct = random.integers(0, 900, (size, size)) * float(unit)
    direct[random.random((size, size)) < 0.6] = no_road
    np.fill_diagonal(direct, 0)
    expected = floyd_warshall(csgraph_from_dense(direct, null_value=np.inf))
    np.testing.assert_allclose(closure(direct), expected, rtol=1e-13)
