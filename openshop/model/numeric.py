"""Array types, and the one place that says when two times count as equal."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)
OPTIMAL_TOLERANCE = 1e-9
# Stricter, so that a proof still holds after the rounding of the sums that follow it.
PROOF_TOLERANCE = 1e-10


def reaches(length: float, bound: float, tolerance: float = PROOF_TOLERANCE) -> bool:
    """Whether `length` is down at `bound`: exactly for integers, else to a relative tolerance."""
    if float(length).is_integer() and float(bound).is_integer():
        return bool(length <= bound)
    return bool(length <= bound * (1 + tolerance))


def is_integral(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def steps_per_unit(values: Floats) -> int | None:
    """The least of 1, 10, 100 and 1000 that makes every (finite) value whole, if one does."""
    flat = values.ravel()
    parts = np.array_split(flat, flat.size // 50_000 + 1)
    if all(map(is_integral, parts)):
        return 1
    for steps in (10, 100, 1000):
        scaled = (part * steps for part in parts)
        if all((np.abs(part - np.rint(part)) <= 1e-14 * part).all() for part in scaled):
            return steps
    return None


def tidy(values: Floats) -> Floats:
    """Round to 13 digits, which keeps the order and turns 0.30000000000000004 into 0.3."""
    digits = 12 - np.floor(np.log10(np.maximum(values, 1e-30)))
    scale = 10.0 ** np.clip(digits, 0, 22)
    return np.where((digits > 0) & (digits <= 22), np.rint(values * scale) / scale, values)


def rotate(values: NDArray, first: int) -> NDArray:
    """The cyclic order along the last axis, begun at `first`. Quicker than `np.roll`."""
    return np.concatenate((values[..., first:], values[..., :first]), axis=-1)
