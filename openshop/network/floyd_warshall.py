"""Floyd–Warshall for large matrices: compiled, and by strips of pivots that stay in the cache."""

import numpy as np

from openshop.compiling import compiled

_STRIP_BYTES = 250_000


def close_in_place(times: np.ndarray) -> np.ndarray:
    """Of a symmetric matrix, only the upper half is worked out."""
    size, symmetric = len(times), np.array_equal(times, times.T)
    height = max(8, _STRIP_BYTES // (size * times.itemsize) // 4 * 4)
    for first in range(0, size, height):
        last = min(first + height, size)
        strip = times[first:last]
        if symmetric:
            strip[:, :last] = np.minimum(strip[:, :last], times[:last, first:last].T)
        for pivot in range(first, last):
            np.minimum(strip, strip[:, pivot, None] + times[pivot], out=strip)
        into_pivots = strip.T if symmetric else times[:, first:last]
        _through_strip(times, into_pivots.copy(), strip.copy(), symmetric)
    return np.minimum(times, times.T) if symmetric else times


@compiled(*(f"void({kind}[:,::1], {kind}[:,::1], {kind}[:,::1], b1)" for kind in ("i2", "i4", "f8")))
def _through_strip(times: np.ndarray, into_pivots: np.ndarray, strip: np.ndarray, symmetric: bool) -> None:
    """The strip's rows are final for its pivots, so those may be taken in any order, four at a time."""
    narrow, last = times.dtype.type, len(strip) - 1  # numba would widen each sum to 64 bits
    for tail in range(len(times)):
        start = tail if symmetric else 0
        row, into = times[tail, start:], into_pivots[tail]
        for p in range(0, len(strip), 4):
            q, r, s = min(p + 1, last), min(p + 2, last), min(p + 3, last)
            to_p, to_q, to_r, to_s = into[p], into[q], into[r], into[s]
            from_p, from_q = strip[p, start:], strip[q, start:]
            from_r, from_s = strip[r, start:], strip[s, start:]
            for head in range(len(row)):
                one, two = narrow(to_p + from_p[head]), narrow(to_q + from_q[head])
                three, four = narrow(to_r + from_r[head]), narrow(to_s + from_s[head])
                one, three = one if one < two else two, three if three < four else four
                one = one if one < three else three
                row[head] = one if one < row[head] else row[head]
