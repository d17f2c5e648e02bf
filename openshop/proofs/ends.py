"""Bounds on the makespan, where some work can be done by one machine only.

Take that machine's first such operation f and its last one l. It cannot start f before f's earliest start.
It then does all of that work and drives between it. After l, the rest of l's job and the way home still
take time, which is l's tail. The least total over all f and l is a shortest circuit, in which the arc from
home to f costs f's earliest start and the arc from l to home costs l's tail. Other work only adds to it.

Several such machines cannot all begin at the same exclusive job without waiting: the k-th to work there
waits at least for its k − 1 shortest operations, and likewise at the end. Call a job with a position k a
turn. In any plan, the machines hold different first turns and different last turns, which is a matching
between the two. The r busiest machines hold a matching of size r, so one of them takes at least as long as
the least bottleneck of such a matching.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats, Ints
from openshop.problem.day import Plan
from openshop.proofs.circuit import Circuit
from openshop.proofs.declarations import declare
from openshop.proofs.reach import Reach
from openshop.tours.cuts import comb_cuts
from openshop.tours.relaxation import Relaxation
from openshop.tours.shrinking import subtour_cuts

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs depot_choice"
)

_MOST_OPERATIONS = 1_000
_MATCHED_OPERATIONS = 120
_TURNS = 6  # at one job; any further machines wait no longer than the last of these
_CUT_ROUNDS = 8


class Team(NamedTuple):
    """Machines with the same jobs, travel, earliest starts and tails. The busiest come first."""

    operations: Ints  # (machines, jobs)
    arcs: Floats  # between the jobs, with home last
    loads: Floats


def bound_by_ends(
    reach: Reach, required: Bools, plan: Plan, clock: Clock, report: Callable[[float], bool]
) -> None:
    """Passes ever higher bounds to `report`, until it is content. `plan` has every `required` operation."""
    starts = np.zeros(len(reach.day))
    starts[[step.operation for step in plan.steps]] = [step.start for step in plan.steps]
    makespan = float(starts.max())
    circuits = []
    for team in _teams(reach, required):
        if clock.expired:
            return
        circuit = Circuit(team.arcs, np.append(np.argsort(starts[team.operations[0]]), len(team.arcs) - 1))
        circuits.append((team.loads[0] + circuit.search.length, team, circuit))
    circuits.sort(key=lambda entry: -entry[0])
    best = 0.0

    def note(bound: float) -> bool:
        nonlocal best
        best = max(best, bound)
        return report(best)

    for done, (most, team, circuit) in enumerate(circuits):
        crowded = len(team.loads) > 1 and len(team.arcs) <= _MATCHED_OPERATIONS
        if clock.expired or report(best) or (most <= best and not crowded) or most < 0.8 * makespan:
            continue
        share = clock.share(1 / min(len(circuits) - done, 3))

        def report_length(length: float, load: float = team.loads[0]) -> bool:
            return note(load + length)

        if not crowded:
            circuit.solve(share, report_length)
        elif relaxation := circuit.relax(share, report_length):
            _Crowd(reach, team, circuit, relaxation).tighten(share, note)


def _teams(reach: Reach, required: Bools) -> Iterator[Team]:
    day = reach.day
    tails = reach.tails(required) - day.duration
    alone = required & (reach.able.sum(axis=1) == 1)
    alike: dict[tuple, list[tuple[int, Ints]]] = {}
    for machine, rules in enumerate(day.rules.machines):
        own = np.flatnonzero(alone & reach.able[:, machine])
        # Between two shifts a machine may get from its end to its start in no time.
        if len(rules.shifts) == 1 and 3 <= len(own) <= _MOST_OPERATIONS and len(set(day.stop[own])) > 1:
            ends = np.round(np.append(reach.earliest[own], tails[own]), 9)
            key = (
                day.layer[machine],
                day.instance.travel_factors[machine],
                day.job[own].tobytes(),
                ends.tobytes(),
            )
            alike.setdefault(key, []).append((machine, own))
    for members in alike.values():
        operations = np.array([own for _, own in members])
        operations = operations[np.argsort(-day.duration[operations].sum(axis=1), kind="stable")]
        stops, arcs = day.stop[operations[0]], np.zeros((operations.shape[1] + 1,) * 2)
        arcs[:-1, :-1] = reach.ways.time(members[0][0], stops[:, None], stops)
        arcs[-1, :-1], arcs[:-1, -1] = reach.earliest[operations].min(axis=0), tails[operations].min(axis=0)
        yield Team(operations, arcs, day.duration[operations].sum(axis=1))


class _Crowd:
    """`lengths[f, l]` bounds the circuits that begin with f and end with l. Few need to be solved."""

    def __init__(self, reach: Reach, team: Team, circuit: Circuit, relaxation: Relaxation) -> None:
        self.team, self.circuit, self.program = team, circuit, relaxation.program
        self.size = size = len(team.arcs) - 1
        self.lengths, self.solved = np.zeros((size, size)), np.eye(size, dtype=bool)
        np.fill_diagonal(self.lengths, np.inf)
        self._lift()
        keys = np.append(size * (size + 1) + np.arange(size), np.arange(size) * (size + 1) + size)
        relaxation.add(keys)
        self._columns = relaxation.columns_of(keys).reshape(2, size)
        self._relaxation = relaxation

        day = reach.day
        exclusive = np.array([day.rules.jobs[job].exclusive for job in day.job[team.operations[0]]])
        shortest = np.sort(day.duration[team.operations], axis=0) * exclusive
        turns = np.minimum(np.arange(len(team.loads)), _TURNS - 1)
        self.waits = (np.cumsum(shortest, axis=0) - shortest)[turns]  # (turns, jobs)

    def tighten(self, clock: Clock, report: Callable[[float], bool]) -> None:
        while not clock.expired:
            bound, pairs = self._bottleneck()
            unsolved = [pair for pair in pairs if not self.solved[pair]]
            if report(bound) or not unsolved:
                return
            for first, last in unsolved:
                self._solve(first, last, clock)

    def _bottleneck(self) -> tuple[float, list[tuple[int, int]]]:
        """The bound, and the pairs of jobs that hold it down."""
        loads, waits = self.team.loads, self.waits.ravel()
        jobs = np.tile(np.arange(self.size), len(self.waits))
        table = self.lengths[np.ix_(jobs, jobs)] + waits[:, None] + waits
        # All machines can take turns at the best pair, so no higher level is needed.
        levels = np.unique(table[table <= (self.lengths.min() + 2 * waits.max()) * (1 + 1e-12)])
        bound, low, count = 0.0, 0, 1
        pairs: dict[tuple[int, int], None] = {}
        while count <= len(loads):
            # The first level at which the next machine could raise the bound, if it has no turn below.
            low = max(low, int(np.searchsorted(levels, bound - loads[count - 1], "right")) - 1)
            matched, stride = _matching(table <= levels[low]), 1
            if len(matched) < count:
                high = low
                while len(matched) < count and high < len(levels) - 1:
                    low, high, stride = high + 1, min(high + stride, len(levels) - 1), 2 * stride
                    matched = _matching(table <= levels[high])
                while low < high:
                    found = _matching(table <= levels[middle := (low + high) // 2])
                    low, high, matched = (
                        (low, middle, found) if len(found) >= count else (middle + 1, high, matched)
                    )
            bound = max(bound, loads[count - 1] + levels[low])
            pairs |= {(int(jobs[first]), int(jobs[last])): None for first, last in matched}
            count = max(count, len(matched)) + 1
        return float(bound), list(pairs)

    def _solve(self, first: int, last: int, clock: Clock) -> None:
        program, columns = self.program, self._columns[[0, 1], [first, last]]
        program.set_limits(columns, np.ones(2), np.ones(2))
        for round_ in range(_CUT_ROUNDS + 1):
            if not program.solve(clock):
                break
            if round_ < _CUT_ROUNDS and (
                cuts := subtour_cuts(support := program.support()) or comb_cuts(support)
            ):
                program.add_cuts(cuts)
            elif not self._relaxation.add(self._lift()):
                break
        self._lift()
        program.set_limits(columns, np.zeros(2), np.ones(2))
        self.solved[first, last] = True

    def _lift(self) -> Ints:
        """Any multipliers bound every pair. Returns the arcs between jobs whose reduced cost is negative."""
        duals, home = self.program.duals(), self.size
        reduced = np.concatenate([block for _, block in self.program.all_reduced_costs(duals)])
        inner = np.minimum(reduced[:home, :home], 0)
        ends = reduced[home, :home, None] + reduced[:home, home]
        bounds = duals.offered + inner.sum() * (1 + 1e-14) + ends - 1e-14 * np.abs(ends)
        if self.circuit.costs.steps == 1:
            bounds = np.ceil(bounds)
        self.lengths = np.maximum(self.lengths, bounds)
        tails, heads = np.nonzero(inner < -1e-9 * self.circuit.search.length)
        return tails * (home + 1) + heads


def _matching(allowed: np.ndarray) -> list[tuple[int, int]]:
    partners = maximum_bipartite_matching(csr_array(allowed), perm_type="column")
    return [(first, last) for first, last in enumerate(partners.tolist()) if last >= 0]
