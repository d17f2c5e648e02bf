"""{0, ½}-cuts (Caprara and Fischetti 1996). Compiled.

Add up some rows `a · x ≤ b` with whole coefficients, halve the sum, and round both sides down: every tour
obeys the result. It cuts off a solution where the sum of the b is odd, and the rows' slacks and the values
of the edges with an odd sum come to less than 1. Combs are such cuts, and so are the odd cycles of one-way
times, which no cut that counts both directions alike can see.
"""

from typing import Any

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from openshop.compiling import compiled
from openshop.kernels import inlined, kernel
from openshop.model.numeric import Bools, Floats, Ints

HEAVY = 0.96  # a combination with this much weight is violated too little
_ONE = np.uint64(1)
_INTS, _FLOATS, _WORDS = numba.intp[::1], numba.float64[::1], numba.uint64[:, ::1]
_ROWS, _SETS = numba.int8[:, ::1], numba.boolean[:, ::1]


def odd_combinations(odd: Bools, odd_sides: Bools, weights: Floats, order: Ints, most: int) -> Bools:
    """Rows to add up, for up to `most` cuts, the most violated first.

    `odd` has the parity of each row on each edge that is used. `weights` has those edges' values and then the
    rows' slacks, and `order` lists them from heavy to light. Elimination clears the heavy ones from as many
    rows as it can; then each row, alone or with one other, is a candidate.
    """
    rows, edges = odd.shape
    positions = np.empty_like(order)
    positions[order] = np.arange(len(order))
    table = np.zeros((rows, len(order) // 64 + 1), np.uint64)
    odd_sides, pivots = odd_sides.copy(), np.zeros(rows)
    partners, totals = np.empty(rows, np.intp), np.full(rows, np.inf)
    ordered = weights[order]
    _eliminate(odd, positions, ordered[ordered > 0], table, odd_sides, pivots, partners, totals)
    best = np.argsort(totals, kind="stable")[: min(most, np.count_nonzero(totals < HEAVY))]
    words = table[best] ^ np.where(partners[best, None] < 0, np.uint64(0), table[partners[best]])
    bits = np.unpackbits(words.astype("<u8").view(np.uint8), axis=1, bitorder="little")
    return np.ascontiguousarray(bits[:, positions[edges:]], bool)


@inlined
def _bit(position: int) -> Any:
    return _ONE << np.uint64(position & 63)


@kernel
def _weight(table: np.ndarray, row: int, other: int, weights: Floats, limit: float) -> float:
    total = 0.0
    for word in range((len(weights) + 63) // 64):
        bits = table[row, word] ^ table[other, word] if other >= 0 else table[row, word]
        while bits:
            position = 64 * word + np.intp(trailing_zeros(bits))
            if position >= len(weights) or total >= limit:
                return total
            total += weights[position]
            bits &= bits - _ONE
    return total


@compiled((_SETS, _INTS, _FLOATS, _WORDS, numba.boolean[::1], _FLOATS, _INTS, _FLOATS), lean=True)
def _eliminate(
    odd: Bools,
    positions: Ints,
    weights: Floats,
    table: np.ndarray,
    odd_sides: Bools,
    pivots: Floats,
    partners: Ints,
    totals: Floats,
) -> None:
    """Gaussian elimination modulo 2. Each row's slack is a column too, which records the rows in each sum."""
    rows, edges = odd.shape
    for row in range(rows):
        table[row, positions[edges + row] >> 6] |= _bit(positions[edges + row])
        for edge in range(edges):
            if odd[row, edge]:
                table[row, positions[edge] >> 6] |= _bit(positions[edge])
    for position in range(len(weights)):
        word, bit, pivot = position >> 6, _bit(position), 0
        while pivot < rows and (pivots[pivot] or not table[pivot, word] & bit):
            pivot += 1
        if pivot == rows:
            continue
        pivots[pivot] = weights[position]
        for row in range(rows):
            if pivots[row] < HEAVY and table[row, word] & bit and row != pivot:
                odd_sides[row] ^= odd_sides[pivot]
                for later in range(word, table.shape[1]):
                    table[row, later] ^= table[pivot, later]
    for row in range(rows):
        if odd_sides[row] and pivots[row] < HEAVY:
            least, partners[row] = min(HEAVY, _weight(table, row, -1, weights, HEAVY)), -1
            for other in range(rows):
                if not odd_sides[other] and pivots[other] and pivots[row] + pivots[other] < least:
                    total = _weight(table, row, other, weights, least)
                    if total < least - 1e-6:
                        least, partners[row] = total, other
            totals[row] = least


@inlined
def _ones(bits: Any) -> int:
    count = 0
    while bits:
        bits &= bits - _ONE
        count += 1
    return count


@compiled((_SETS, _INTS, _INTS, _SETS, _ROWS, _INTS, numba.uint64[::1], numba.int32[:, ::1]), lean=True)
def add_up(
    chosen: Bools,
    tails: Ints,
    heads: Ints,
    sets: Bools,
    pool: np.ndarray,
    pooled: Ints,
    masks: Any,
    sums: Any,
) -> None:
    """Fills `sums` with each cut's chosen rows, added up.

    The columns of `chosen` are the degree equations, the subtour cuts of `sets`, and the `pooled` rows.
    """
    size = sets.shape[1]
    degrees = chosen.shape[1] - len(sets) - len(pooled)
    for cut in range(len(chosen)):
        own, total, count = chosen[cut], sums[cut], 0
        for edge in range(len(tails)):
            total[edge] = np.int32(own[tails[edge]]) + np.int32(own[degrees - size + heads[edge]])
        for number in range(len(sets)):
            if own[degrees + number]:
                for site in range(size):
                    masks[site] |= np.uint64(sets[number, site]) << np.uint64(count)
                count += 1
            if count == 64 or (count and number == len(sets) - 1):
                for edge in range(len(tails)):
                    total[edge] += _ones(masks[tails[edge]] & masks[heads[edge]])
                for site in range(size):
                    masks[site] = 0
                count = 0
        for number in range(len(pooled)):
            if own[degrees + len(sets) + number]:
                row = pool[pooled[number]]
                for edge in range(len(tails)):
                    total[edge] += row[edge]


@compiled((numba.int32[:, ::1], _INTS, _INTS, _INTS, numba.intp), lean=True)
def thin_out(rows: Any, sides: Ints, starts: Ints, incident: Ints, degree: int) -> None:
    """Subtracts degree equations from each row where that makes it sparser. Its meaning stays the same."""
    for cut in range(len(rows)):
        row = rows[cut]
        for _ in range(4):
            changed = False
            for equation in range(len(starts) - 1):
                common, lead, gain = 0, 0, 0
                for k in range(starts[equation], starts[equation + 1]):  # Boyer and Moore's vote
                    common = row[incident[k]] if lead == 0 else common
                    lead += 1 if row[incident[k]] == common else -1
                if common == 0:
                    continue
                for k in range(starts[equation], starts[equation + 1]):
                    gain += int(row[incident[k]] == common) - int(row[incident[k]] == 0)
                if gain > 0:
                    for k in range(starts[equation], starts[equation + 1]):
                        row[incident[k]] -= common
                    sides[cut] -= common * degree
                    changed = True
            if not changed:
                break
