"""The master problem over the routes found so far. It only proposes duals: no bound rests on it.

It is a proximal bundle method. The next duals maximise the Lagrangian of the known routes, less their
squared distance from a centre. Its dual is solved by moving weight between two routes at a time.
"""

from typing import Any

import numba
import numpy as np
from scipy.sparse import csr_array

from openshop.compiling import compiled
from openshop.kernels import inlined
from openshop.model.numeric import Floats, Ints
from openshop.proofs.routes.cuts import violated_triples
from openshop.proofs.routes.records import CUTS, Columns

_KEPT_PER_ROW = 12  # columns
_LOOKS = 10  # at all columns, at most
_SWEEPS_PER_LOOK = 8  # over the promising ones


class Master:
    """A block is a crew type, whose columns are routes, or a job, whose column leaves it out.

    Each block has so many `copies` to share among its columns, of which the first is empty and free.
    There is a row for each operation, and then one for each of the `CUTS`, whose dual is 0 at most.
    """

    def __init__(self, operations: int, copies: Floats) -> None:
        self.operations, self.copies, blocks = operations, copies, len(copies)
        self.block, self.weight = np.arange(blocks), copies.copy()
        self.cost, self.finish = np.zeros(blocks), np.full(blocks, -np.inf)
        self.surcharge = np.zeros(blocks)  # for finishing late, which the caller sets
        self.triples = np.full((CUTS, 3), -1)  # each cut's operations; -1 where it is not in use
        self._visits = csr_array((blocks, operations))  # a route that returns has two entries
        self._index()

    def add(self, found: Columns, duals: Floats) -> None:
        """Makes room by dropping unused columns of a high reduced cost under these duals."""
        count, old = found.size[0], self._visits
        kept = np.ones(len(self.block) + count, bool)
        if len(self.block) > 1.5 * (room := _KEPT_PER_ROW * self.operations + 20 * len(self.copies)):
            excess = self._reduced(duals) - self.least(duals)[self.block]
            excess[(self.weight > 0) | (self.finish == -np.inf)] = -1
            kept[np.argsort(excess)[room:]] = False
        starts = np.append(old.indptr, old.indptr[-1] + found.starts[1 : count + 1])
        rows = np.append(old.indices, found.operations[: found.starts[count]])
        block = np.append(self.block, found.subproblem[:count])
        order = np.flatnonzero(kept)[np.argsort(block[kept], kind="stable")]
        self._visits = csr_array((np.ones(len(rows)), rows, starts), (len(block), self.operations))[order]
        self.block, self.weight = block[order], np.append(self.weight, np.zeros(count))[order]
        self.cost = np.append(self.cost, found.cost[:count])[order]
        self.finish = np.append(self.finish, found.finish[:count])[order]
        self.surcharge = np.zeros(len(order))
        self._index()

    def add_cuts(self, duals: Floats) -> bool:
        """In place of those whose dual is 0. False where the weights break none, or there is no room."""
        free = np.flatnonzero(duals[self.operations :] == 0)
        used = np.flatnonzero((self.weight > 0.01) & (self.finish > -np.inf))
        visits = np.minimum(1, self._visits[used].toarray())
        triples = violated_triples(visits, self.weight[used], min(len(free), CUTS // 2))
        self.triples[free] = -1
        self.triples[free[: len(triples)]] = triples
        self._index()
        return bool(len(triples))

    def least(self, duals: Floats) -> Floats:
        """By block: the least reduced cost, which is 0 at most."""
        return np.minimum.reduceat(self._reduced(duals), self._firsts[:-1])

    def value(self, duals: Floats) -> float:
        """The Lagrangian of the known columns. That of all columns is no higher."""
        return float(duals.sum() + (self.copies * self.least(duals)).sum())

    def propose(self, centre: Floats, stride: float, tolerance: float) -> Floats:
        """A greater `stride` lets the duals move further from the centre."""
        matrix = self._matrix
        duals = centre + stride * (1 - self.weight @ matrix)
        tables = (table.astype(np.intp) for table in (self._firsts, matrix.indptr, matrix.indices))
        scratch = np.zeros(len(duals)), np.zeros(len(self.block)), np.zeros(len(self.block), np.intp)
        _balance(
            *tables,
            self.cost + self.surcharge,
            self.weight,
            duals,
            self.operations,
            stride,
            tolerance,
            *scratch,
        )
        duals[self.operations :] = np.minimum(0, duals[self.operations :])
        return duals

    def _reduced(self, duals: Floats) -> Floats:
        return self.cost + self.surcharge - self._matrix @ duals

    def _index(self) -> None:
        """Where each block begins; and the matrix, in which each entry is 1 and may be repeated."""
        visits, cuts = self._visits, np.flatnonzero(self.triples[:, 0] >= 0)
        self._firsts = np.searchsorted(self.block, np.arange(len(self.copies) + 1))
        starts, rows = visits.indptr, visits.indices
        if cuts.size:
            members = np.zeros((self.operations, CUTS))
            members[self.triples[cuts], cuts[:, None]] = 1
            pairs = (visits @ members).astype(np.intp) // 2
            columns, hit = np.nonzero(pairs)
            times = pairs[columns, hit]
            rows = np.insert(
                rows, np.repeat(starts[columns + 1], times), np.repeat(self.operations + hit, times)
            )
            starts = starts + np.append(0, np.cumsum(pairs.sum(axis=1)))
        self._matrix = csr_array(
            (np.ones(len(rows)), rows, starts), (len(self.block), self.operations + CUTS)
        )


@inlined
def _reduced_cost(
    starts: Ints, rows: Ints, costs: Floats, duals: Floats, first_cut: int, column: int
) -> float:
    total = costs[column]
    for entry in range(starts[column], starts[column + 1]):
        total -= min(0.0, duals[rows[entry]]) if rows[entry] >= first_cut else duals[rows[entry]]
    return total


@inlined
def _add(starts: Ints, rows: Ints, column: int, values: Floats, amount: float) -> float:
    """Adds to the values of the column's rows. Returns what that adds to the sum of their squares."""
    squares = 0.0
    for entry in range(starts[column], starts[column + 1]):
        squares += amount * (2 * values[rows[entry]] + amount)
        values[rows[entry]] += amount
    return squares


_INTEGERS, _FLOATS = numba.intp[::1], numba.float64[::1]


@compiled(
    (*[_INTEGERS] * 3, *[_FLOATS] * 3, numba.intp, numba.float64, numba.float64, _FLOATS, _FLOATS, _INTEGERS),
    lean=True,
)
def _balance(
    firsts: Any,
    starts: Any,
    rows: Any,
    costs: Any,
    weights: Any,
    duals: Any,
    first_cut: int,
    stride: float,
    tolerance: float,
    zeros: Any,
    reduced: Any,
    promising: Any,
) -> None:
    """Until the weighted columns cost at most `tolerance` more, in all, than their blocks' best."""
    seed = 1
    for _ in range(_LOOKS):
        count, excess = 0, 0.0
        for block in range(len(firsts) - 1):
            least, total, copies = np.inf, 0.0, 0.0
            for column in range(firsts[block], firsts[block + 1]):
                reduced[column] = _reduced_cost(starts, rows, costs, duals, first_cut, column)
                least = min(least, reduced[column])
                total, copies = total + weights[column] * reduced[column], copies + weights[column]
            excess, first = excess + total - copies * least, count
            for column in range(firsts[block], firsts[block + 1]):
                if weights[column] > 0 or reduced[column] * copies < total:
                    seed = (seed * 48271) % 2147483647  # shuffled, so that other pairs meet each time
                    place = first + seed % (count - first + 1)
                    promising[count], promising[place], count = promising[place], column, count + 1
        if excess <= tolerance:
            return
        for _ in range(_SWEEPS_PER_LOOK):
            block, partner = -1, 0
            for k in range(count):
                column = promising[k]
                if column >= firsts[block + 1]:  # the block's last column with weight is the first partner
                    block, last = block + 1, k
                    while last < count and promising[last] < firsts[block + 1]:
                        partner = promising[last] if weights[promising[last]] > 0 else partner
                        last += 1
                gain = _reduced_cost(starts, rows, costs, duals, first_cut, partner)
                gain -= _reduced_cost(starts, rows, costs, duals, first_cut, column)
                if gain > 0 or (gain < 0 and weights[column] > 0):
                    distance = _add(starts, rows, column, zeros, 1.0) + _add(
                        starts, rows, partner, zeros, -1.0
                    )
                    _add(starts, rows, column, zeros, -1.0)
                    _add(starts, rows, partner, zeros, 1.0)
                    moved = min(
                        max(gain / (stride * max(distance, 1e-9)), -weights[column]), weights[partner]
                    )
                    weights[column], weights[partner] = weights[column] + moved, weights[partner] - moved
                    _add(starts, rows, column, duals, -stride * moved)
                    _add(starts, rows, partner, duals, stride * moved)
                if weights[column] > 0:
                    partner = column
