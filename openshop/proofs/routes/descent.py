"""Solves the master's quadratic programme, for one column's weight at a time (Hildreth 1957).

Each dual lies off its centre by the stride times what its row is short of. So more weight on a column lowers
the duals of its rows, and the column takes weight until its reduced cost is 0.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.model.numeric import Floats, Ints
from openshop.proofs.routes.records import FLOATS, INTEGERS, array_of

_LOOKS = 8  # at all columns, at most
_SWEEPS_PER_LOOK = 12  # over the promising ones
_SWEEPS_OVER_ALL = 2  # of those. After that, over the ones that have weight
_OVERSHOOT = 1.3


class Problem(NamedTuple):
    starts: Ints  # by column: of its entries
    rows: np.ndarray
    costs: Floats
    ceilings: Floats  # of the weights
    along: Floats  # by column: by how much a move along the direction lowers its reduced cost
    stride: float
    direction_stride: float


class _Point(NamedTuple):
    duals: Floats
    move: Floats  # one entry: along the direction, on top of those


def solve(
    problem: Problem, weights: Floats, duals: Floats, move: float, tolerance: float
) -> tuple[Floats, float]:
    """Changes the `weights`. The `duals` and the `move` go with the given ones, and new ones are returned."""
    point = _Point(duals, np.array([move]))
    scratch = np.zeros(len(duals)), np.empty(len(weights)), np.empty(len(weights), np.intp)
    _descend(problem, weights, point, tolerance, *scratch)
    return point.duals, float(point.move[0])


@inlined
def _reduced_cost(problem: Any, point: Any, column: int) -> float:
    total = problem.costs[column] - point.move[0] * problem.along[column]
    for entry in range(numba.uintp(problem.starts[column]), numba.uintp(problem.starts[column + 1])):
        total -= point.duals[problem.rows[entry]]
    return total


@kernel
def _curvature(problem: Any, column: int, zeros: Any) -> float:
    """By how much a unit of the column's weight raises its reduced cost."""
    total, rows = 0.0, problem.rows[problem.starts[column] : problem.starts[column + 1]]
    for row in rows:
        total += (2 * zeros[row] + 1) * problem.stride
        zeros[row] += 1
    for row in rows:
        zeros[row] = 0
    return total + problem.direction_stride * problem.along[column] ** 2


@inlined
def _reweigh(problem: Any, weights: Any, point: Any, column: int, pace: float) -> None:
    weight = weights[column] - pace * _reduced_cost(problem, point, column)
    change = min(max(weight, 0.0), problem.ceilings[column]) - weights[column]
    if change:
        weights[column] = max(0.0, weights[column] + change)
        point.move[0] -= change * problem.direction_stride * problem.along[column]
        for entry in range(numba.uintp(problem.starts[column]), numba.uintp(problem.starts[column + 1])):
            point.duals[problem.rows[entry]] -= change * problem.stride


_PROBLEM = numba.types.NamedTuple(
    (INTEGERS, array_of("u4"), FLOATS, FLOATS, FLOATS, numba.float64, numba.float64), Problem
)
_POINT = numba.typeof(_Point(np.zeros(0), np.zeros(0)))


@compiled((_PROBLEM, FLOATS, _POINT, numba.float64, FLOATS, FLOATS, INTEGERS), lean=True)
def _descend(
    problem: Any, weights: Any, point: Any, tolerance: float, zeros: Any, paces: Any, promising: Any
) -> None:
    """Until no column's reduced cost is further than `tolerance` from what its weight asks."""
    seed = 1
    for _ in range(_LOOKS):
        count, worst = 0, 0.0
        for column in range(len(weights)):
            reduced = _reduced_cost(problem, point, column)
            if weights[column] > 0 or reduced < 0:
                promising[count], count = column, count + 1
                paces[column] = _OVERSHOOT / _curvature(problem, column, zeros)
                worst = max(worst, abs(reduced) * (reduced > 0 or weights[column] < problem.ceilings[column]))
        if worst <= tolerance:
            return
        for sweep in range(_SWEEPS_PER_LOOK):
            for k in range(1, count):  # in a fixed order it would take far more sweeps
                seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
                other = (seed * (k + 1)) >> 31
                promising[k], promising[other] = promising[other], promising[k]
            kept = 0
            for column in promising[:count]:
                _reweigh(problem, weights, point, column, paces[column])
                promising[kept] = column
                kept += weights[column] > 0 or sweep < _SWEEPS_OVER_ALL
            count = kept
