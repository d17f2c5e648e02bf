"""CP-SAT takes integers. Numbers go onto a decimal grid where they have one, and are else rounded down.

Rounding every start of a plan down keeps each of its rules, as long as each length, least lag and
deadline is rounded down too. So are prices. The model is then a relaxation, and its bound holds.
"""

import math
from typing import Any

import numpy as np

from openshop.model.numeric import Floats, steps_per_unit

_TIME_BITS = 44
_AMOUNT_BITS = 30
_COST_BITS = 48
_SUM_BITS = 59  # of any sum of terms, each at its greatest
_WEIGHT_STEPS = 4096  # of the largest weight, where the weights have no grid


class Scale:
    """Times count in steps of `1 / per_time`, and costs in steps of `1 / per_cost`."""

    def __init__(self, times: Floats, horizon: float, weights: Floats, prices: Floats, terms: int) -> None:
        """`times` are all that the model has, and none of its moments lies past the `horizon`.

        The cost is a sum of so many `terms`. Each is one of the `prices`, or a time by one of the `weights`.
        """
        per_weight, exact_weights = _whole_weights(weights)
        heaviest = max(1.0, weights.max(initial=0) * per_weight)
        bits = min(_TIME_BITS, _SUM_BITS - math.ceil(math.log2(heaviest * terms)))
        largest = max(horizon - times.min(initial=0), prices.max(initial=0) * per_weight / heaviest)
        self.grid = steps_per_unit(np.abs(times[times <= horizon])) or 0
        if self.grid * largest > 2**bits:
            self.grid = 0
        self.per_time = self.grid or 2.0 ** min(bits - int(np.frexp(largest)[1]), 900)
        self.horizon = int(horizon * self.per_time) + 1
        self.slack = 0 if self.grid else 1  # by which a difference of two rounded times may be too great

        # Costs get finer steps than times where prices or weights need them.
        self.per_cost = self.per_time * per_weight
        greatest = max(1.0, largest * self.per_time) * heaviest
        room = max(0, min(_COST_BITS, _SUM_BITS - math.ceil(math.log2(terms))) - int(np.frexp(greatest)[1]))
        steps = steps_per_unit(prices * self.per_cost) if self.grid and exact_weights else None
        self._exact = steps is not None and steps <= 2**room
        self._exact_weights = exact_weights
        self.per_cost *= steps if steps and self._exact else 2**room

    def down(self, times: Any) -> Any:
        """Past the horizon, all are alike."""
        beyond = (self.horizon + 1) / self.per_time
        return _whole(np.clip(times, -(2.0**60) / self.per_time, beyond) * self.per_time, bool(self.grid))

    def up(self, time: float) -> int:
        beyond = (self.horizon + 1) / self.per_time
        return -_whole(-np.clip(time, -(2.0**60) / self.per_time, beyond) * self.per_time, bool(self.grid))

    def price(self, prices: Any) -> Any:
        return _whole(np.asarray(prices, float) * self.per_cost, self._exact)

    def weight(self, weight: float) -> int:
        """The steps of cost for each step of time."""
        return _whole(np.asarray(weight * (self.per_cost / self.per_time)), self._exact_weights)

    def cost(self, units: float) -> float:
        return units / self.per_cost

    def units(self, cost: float) -> int:
        """No plan of this cost has more."""
        return math.floor(min(2**_SUM_BITS, cost * self.per_cost * (1 + 1e-13) + 1e-6))


def whole_amounts(amounts: Floats, limit: float) -> tuple[Any, int]:
    """Amounts and the limit on their sum, as integers that keep every sum that kept the limit."""
    if limit < 0:
        return np.zeros(amounts.shape, int).tolist(), -1
    amounts = np.minimum(amounts, 2 * limit + 1)
    steps = steps_per_unit(amounts)
    if steps and steps * limit < 2**_AMOUNT_BITS:
        return _whole(amounts * steps, exact=True), math.floor(limit * steps)
    factor = 2.0 ** (_AMOUNT_BITS - int(np.frexp(max(limit, amounts.max(initial=0)))[1]))
    return _whole(amounts * factor, exact=False), math.floor(limit * factor)


def _whole(scaled: Any, exact: bool) -> Any:
    return (np.rint(scaled) if exact else np.floor(scaled)).astype(np.int64).tolist()


def _whole_weights(weights: Floats) -> tuple[float, bool]:
    """A factor for the weights, and whether it makes them all whole."""
    weights = np.where(weights < 1e-100, 0, weights)
    positive = np.unique(weights[weights > 0])
    for unit in (1.0, *positive[:8].tolist()):
        steps = steps_per_unit(weights / unit)
        if steps and steps * weights.max(initial=0) / unit <= 1000 * _WEIGHT_STEPS:
            return steps / unit, True
    return _WEIGHT_STEPS / positive.max(), False
