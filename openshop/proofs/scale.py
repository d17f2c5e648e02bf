"""CP-SAT takes integers. Times go onto a decimal grid where they have one, and are else rounded down.

Rounding every start of a plan down keeps each of its rules, as long as each length, least gap and
deadline is rounded down too. So the model is a relaxation, and its bound holds.
"""

import math
from typing import Any

import numpy as np

from openshop.model.numeric import Floats, steps_per_unit

_BITS = 44
_WEIGHT_STEPS = 4096  # of the largest weight, where the weights have no grid


class Scale:
    def __init__(self, times: Floats, horizon: float, weights: Floats, penalties: Floats, terms: int) -> None:
        """`times` are all that the model has; no `horizon` is exceeded; the cost sums so many `terms`.

        `penalties` ends with the sunk cost and the price of a change.
        """
        self.per_weight, self.weights = _whole_weights(weights)
        prices = penalties * self.per_weight
        bits = min(_BITS, 59 - math.ceil(math.log2(max(1, *self.weights) * terms)))
        largest = max(horizon - times.min(initial=0), prices.max(initial=0) / max(1, *self.weights))
        self.grid = steps_per_unit(np.concatenate((np.abs(times[times <= horizon]), prices))) or 0
        if self.grid * largest > 2**bits:
            self.grid = 0
        self.per_time = self.grid or 2.0 ** min(bits - int(np.frexp(largest)[1]), 1000)
        self.horizon = int(horizon * self.per_time) + 1
        *self.penalties, self.sunk, self.change = self._round(prices * self.per_time)

    def down(self, times: Any) -> Any:
        """Past the horizon, all are alike."""
        beyond = (self.horizon + 1) / self.per_time
        return self._round(np.clip(times, -(2.0**60) / self.per_time, beyond) * self.per_time)

    def up(self, time: float) -> int:
        return -self._round(
            -np.clip(time, -(2.0**60) / self.per_time, (self.horizon + 1) / self.per_time) * self.per_time
        )

    def cost(self, units: float) -> float:
        return units / self.per_time / self.per_weight

    def units(self, cost: float) -> int:
        """No plan of this cost has more."""
        return min(2**61, math.floor(cost * self.per_time * self.per_weight * (1 + 1e-13) + 1e-6))

    def _round(self, scaled: Any) -> Any:
        return (np.rint(scaled) if self.grid else np.floor(scaled)).astype(np.int64).tolist()


def _whole_weights(weights: Floats) -> tuple[float, list[int]]:
    """Rounded down, unless they or their ratios are on a decimal grid."""
    weights = np.where(weights < 1e-100, 0, weights)
    positive = weights[weights > 0]
    for unit in (1.0, *positive.tolist()):
        steps = steps_per_unit(weights / unit)
        if steps and steps * weights.max() / unit <= 1000 * _WEIGHT_STEPS:
            return steps / unit, np.rint(weights / unit * steps).astype(int).tolist()
    factor = _WEIGHT_STEPS / positive.max()
    return factor, np.floor(weights * factor).astype(int).tolist()
