"""Prim's minimum tree on a stored matrix. Compiled."""

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.model.numeric import Floats, Ints

_INTS, _FLOATS = numba.intp[::1], numba.float64[::1]


@compiled(
    (numba.types.Array(numba.float64, 2, "A", readonly=True), _FLOATS, numba.intp, _INTS, _INTS, _FLOATS),
    lean=True,
)
def grow(times: Floats, penalties: Floats, added: int, outside: Ints, link: Ints, nearest: Floats) -> None:
    """From the site `added`. Afterwards, each of `outside` hangs on its `link`."""
    for last in range(len(outside) - 1, -1, -1):
        row, best, least = times[added], 0, np.inf
        for k in range(last + 1):
            site = np.uintp(outside[k])
            time = row[site] + penalties[site] + penalties[added]
            if time < nearest[k]:
                nearest[k], link[k] = time, added
            if nearest[k] < least:
                best, least = k, nearest[k]
        added = outside[best]
        outside[best], outside[last] = outside[last], added
        link[best], link[last] = link[last], link[best]
        nearest[best] = nearest[last]
