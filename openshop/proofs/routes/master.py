"""The master problem over the routes found so far. It only proposes duals: no bound rests on it.

It is a proximal method. The next duals maximise the Lagrangian of the known routes, less their squared
distance from a centre.
"""

import numpy as np
from scipy.sparse import csr_array

from openshop.model.numeric import Bools, Floats, Ints
from openshop.problem.day import Day
from openshop.proofs.routes import descent
from openshop.proofs.routes.bound import Aim, Tallies, penalty_units
from openshop.proofs.routes.cuts import Cuts
from openshop.proofs.routes.records import CUTS, Columns, Paths
from openshop.proofs.scope import Scope

_KEPT_PER_ROW = 8  # routes
_SPARE_ROUTES = 0.3  # of those, before any is dropped
_LEAST_WEIGHT = 0.005  # of a route that is in use
_SAY = 0.6  # of the direction in a column's reduced cost, beside that of its rows
_LEAST_SPREAD = 2e-4  # of the columns along the direction, beside that of an idle duty
_TOLERANCE = 5e-3
_NEVER = 1e100


class Master:
    """Its rows are the operations, the `CUTS`, the crew types, and the tallies of idle duties and of declined
    jobs.

    Its first columns leave a job out, leave a duty idle, or are the slack of a cut or a tally. The rest are
    routes.
    """

    def __init__(self, day: Day, counts: Ints, scope: Scope, dearest: float) -> None:
        """A required job may be left out at the `dearest` price, which keeps its duals within reason."""
        self.operations, self.counts, self.cuts = len(day), counts, Cuts(len(day))
        self.first_type, jobs = len(day) + CUTS, np.unique(day.job)
        idle_row = self.first_type + len(counts)
        self.type_rows, declined_row, self.rows = slice(self.first_type, idle_row), idle_row + 1, idle_row + 2
        self._units = penalty_units(scope)[jobs]
        self.most_declined = int(self._units.sum())

        left_out = zip(jobs.tolist(), self._units.tolist(), strict=True)
        others = [[*day.operations_of(job), *[declined_row] * units] for job, units in left_out]
        others += ([row, idle_row] for row in range(self.first_type, idle_row))
        self._first_slack = len(others)
        others += ([row] for row in (*range(len(day), self.first_type), idle_row, declined_row))
        self._first_route = len(others)
        self._other_starts, self._other_rows = np.cumsum([0, *map(len, others)]), np.concatenate(others)
        self._other_costs, self._weights = np.zeros(len(others)), np.zeros(len(others))
        self._other_costs[: len(jobs)] = np.minimum(scope.penalty[jobs], dearest)
        self._weights[len(jobs) : self._first_slack] = counts

        self._visits = csr_array((0, len(day)))  # by route. One that returns has two entries
        self.crew_type, self._cost, self.finish = np.zeros(0, np.intp), np.zeros(0), np.zeros(0)
        self.aim, self.tallies = Aim(), Tallies()
        self._index()

    @property
    def weights(self) -> Floats:
        """By route, as of the last proposal."""
        return self._weights[self._first_route :]

    @property
    def declined(self) -> float:
        """The tally of the jobs that the weights leave out."""
        return float(self._weights[: len(self._units)] @ self._units)

    def in_use(self) -> Ints:
        """The routes that have weight, the heaviest first."""
        return np.argsort(-self.weights)[: np.count_nonzero(self.weights > _LEAST_WEIGHT)]

    def paths(self, routes: Ints | None = None) -> Paths:
        """Of these, or of all."""
        starts, own = self._visits.indptr.astype(np.intp), slice(None) if routes is None else routes
        return Paths(starts[:-1][own], np.diff(starts)[own], self._visits.indices.astype(np.int32))

    def add(self, found: Columns, duals: Floats) -> None:
        """They were found under these duals."""
        count, old = found.size[0], self._visits
        if not count:
            return
        starts = np.append(old.indptr, old.indptr[-1] + found.starts[1 : count + 1])
        rows = np.append(old.indices, found.operations[: found.starts[count]])
        self._visits = csr_array((np.ones(len(rows)), rows, starts), (len(starts) - 1, self.operations))
        self.crew_type = np.append(self.crew_type, found.crew_type[:count])
        self.finish = np.append(self.finish, found.finish[:count])
        self._weights = np.append(self._weights, np.zeros(count))
        self._index()
        collected = self._collected(duals)[-count:] - self.aim.surcharge(found.finish[:count])
        self._cost = np.append(self._cost, found.reduced_cost[:count] + collected)

    def keep(self, kept: Bools) -> None:
        self._visits, self._cost = self._visits[np.flatnonzero(kept)], self._cost[kept]
        self.crew_type, self.finish = self.crew_type[kept], self.finish[kept]
        self._weights = np.append(self._weights[: self._first_route], self.weights[kept])
        self._index()

    def make_room(self, duals: Floats) -> None:
        """Drops unused routes of a high reduced cost, once there are many."""
        room = _KEPT_PER_ROW * self.rows
        if len(self._cost) > (1 + _SPARE_ROUTES) * room:
            excess = np.where(self.weights > 0, -1, self._reduced(duals) - self.least(duals)[self.crew_type])
            self.keep(excess < np.partition(excess, room)[room])

    def add_cuts(self, duals: Floats, most: int) -> bool:
        """False where the weights break none, or there is no room."""
        used = self.in_use()
        starts, lengths, operations = self.paths(used)
        routes = [operations[start : start + length] for start, length in zip(starts, lengths, strict=True)]
        are_new = bool(routes) and self.cuts.add(routes, self.weights[used], self.penalties(duals), most)
        self._index()
        return are_new

    def penalties(self, duals: Floats) -> Floats:
        """By cut."""
        return np.maximum(0, -duals[self.operations : self.first_type]) * self.cuts.are_in_use

    def least(self, duals: Floats) -> Floats:
        """By crew type: the least reduced cost of a known route."""
        least = np.full(len(self.counts), _NEVER)
        np.minimum.at(least, self.crew_type, self._reduced(duals))
        return least

    def propose(self, centre: Floats, stride: float, direction: Floats, scale: float) -> tuple[Floats, float]:
        """A greater `stride` lets the duals move further from the centre. `scale` sets their tolerance.

        They move more freely along the `direction`, in which they gain only if all move together. How far
        they have moved along it is returned with them.
        """
        matrix, weights, (needs, ceilings) = self._matrix, self._weights, self._limits()
        np.minimum(weights, ceilings, out=weights)
        along = matrix @ direction
        direction_stride = stride * self._freedom(direction, along)
        costs = np.append(self._other_costs, np.minimum(self._cost + self.aim.surcharge(self.finish), _NEVER))
        problem = descent.Problem(
            *self._entries, costs, ceilings, along, float(stride), float(direction_stride)
        )
        shortfall = needs - weights @ matrix
        duals, move = centre + stride * shortfall, direction_stride * (shortfall @ direction)
        duals, move = descent.solve(problem, weights, duals, move, _TOLERANCE * scale)
        return duals + move * direction, move

    def _limits(self) -> tuple[Floats, Floats]:
        """What each row sums to, and the most weight of each column."""
        duties, (routes, declined) = self.counts.sum(), self.tallies
        fewest = np.array([duties - min(routes.most, duties), declined.fewest])
        most = np.array([duties - routes.fewest, min(declined.most, self.most_declined)])
        ceilings = np.full(len(self._weights), np.inf)
        ceilings[self._first_route - 2 : self._first_route] = most - fewest
        return np.concatenate((np.ones(self.operations), self.cuts.limits, self.counts, most)), ceilings

    def _freedom(self, direction: Floats, along: Floats) -> float:
        """The direction's stride for a stride of 1. With more, the descent would crawl."""
        weights = self._weights.copy()
        weights[self._first_slack : self._first_route] = 0
        spread = weights @ along**2 + _LEAST_SPREAD * self.counts @ direction[self.type_rows] ** 2
        say = _SAY * weights @ np.diff(self._entries[0])
        return float(say / spread) if spread else 0.0

    def _collected(self, duals: Floats) -> Floats:
        """By route: the duals of its operations, less the cuts' penalties."""
        own = np.zeros(self.rows)
        own[: self.first_type] = np.append(duals[: self.operations], -self.penalties(duals))
        return (self._matrix @ own)[self._first_route :]

    def _reduced(self, duals: Floats) -> Floats:
        return self._cost + self.aim.surcharge(self.finish) - self._collected(duals)

    def _index(self) -> None:
        """The matrix, a line for each column, in which each entry is 1 and may be repeated."""
        ends, (counts, cuts) = self._visits.indptr[1:], self.cuts.charges(self.paths())
        places = np.append(np.repeat(ends, counts), ends)
        added = np.append(self.operations + cuts, self.first_type + self.crew_type)
        rows = np.append(self._other_rows, np.insert(self._visits.indices, places, added)).astype(np.int32)
        starts = np.append(self._other_starts, self._other_starts[-1] + ends + np.cumsum(counts + 1))
        self._entries = starts, rows.view(np.uint32)
        shape = len(starts) - 1, self.rows
        self._matrix = csr_array((np.ones(len(rows)), rows, starts.astype(np.int32)), shape)
