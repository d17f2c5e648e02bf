"""One round of pricing: for given duals, the routes of least reduced cost of every crew type."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import inf
from threading import Event, Thread

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import Bools, Floats, Ints
from openshop.proofs.routes import memory
from openshop.proofs.routes.bound import Aim
from openshop.proofs.routes.completion import fill_table, new_scratch
from openshop.proofs.routes.crews import Home
from openshop.proofs.routes.labels import Demands, Workspace, label_routes, workspace
from openshop.proofs.routes.precision import SECONDS_PER_WORK
from openshop.proofs.routes.records import Columns, CutSets, Paths, Request, columns
from openshop.proofs.routes.subproblem import Subproblem
from openshop.proofs.routes.tracing import trace_routes

_LABELS = 600_000
_ENTRIES_PER_ROUTE = 100  # on average, that there is room for


class Pricing:
    """At first, the crews of a pool may end at each other's homes, so that one table serves them all."""

    def __init__(self, subproblems: list[Subproblem], counts: Ints) -> None:
        """`counts` has the duties of each crew type."""
        self.subproblems, self.counts, self.day = subproblems, counts, subproblems[0].pool.day
        self.fixed, self._subproblem_of = np.zeros(len(counts)), np.full(len(counts), -1)
        for number, subproblem in enumerate(subproblems):
            for home in subproblem.pool.homes:
                self.fixed[home.crew_type], self._subproblem_of[home.crew_type] = home.fixed, number
        self._most = np.maximum(2, len(self.day) * counts // counts.sum())  # a route for each operation
        self._found = columns(self._most.sum(), _ENTRIES_PER_ROUTE * self._most.sum() + 4 * len(self.day))
        self._halt, self._table = np.zeros(1, bool), np.empty(0, np.float32)
        self._scratch = new_scratch()
        self._seconds_per_work = {False: SECONDS_PER_WORK, True: SECONDS_PER_WORK}  # by `over_all_arcs`
        self.is_pooled = any(len(subproblem.pool.homes) > 1 for subproblem in subproblems)
        self.has_second_resource = False
        self.gave_up = False  # whether the last round ran out of labels
        self._groups = [_Group(subproblem, subproblem.pool.homes) for subproblem in subproblems]

    def unpool(self) -> None:
        self._groups = [_Group(own, [home]) for own in self.subproblems for home in own.pool.homes]
        self.is_pooled = False

    def seconds(self, over_all_arcs: bool) -> float:
        """That a round is likely to take."""
        return self._seconds(over_all_arcs, self.is_pooled)

    @property
    def seconds_unpooled(self) -> float:
        return self._seconds(over_all_arcs=False, pooled=False)

    def aim_at(self, aim: Aim) -> None:
        for subproblem in self.subproblems:
            subproblem.aim_at(aim)

    def price(
        self, duals: Floats, cuts: CutSets, below: Floats, over_all_arcs: bool
    ) -> tuple[Columns, Floats | None]:
        """Routes whose reduced cost is `below` that of their crew type. And for the arcs that it went over, a
        bound on the reduced cost for each duty that could have a route, in no order; None if it was halted.
        """
        began = time.perf_counter()
        bounds: list[Floats] = []
        request = Request(over_all_arcs, self.fixed, below, self._most, self._halt)
        self._found.size[0], self.gave_up = 0, False
        for subproblem in self.subproblems:
            subproblem.charge(duals)
        for group in self._groups:
            table = self._table_for(group.subproblem)
            fill_table(group.subproblem.graph, group.ends, table, request, self._scratch)
            if self._halt[0]:
                return self._found, None
            least = np.sort(self._find_routes(group, table, request, cuts))
            bounds += (own[:count] for own, count in zip(least, self.counts[group.ends.types], strict=True))
        rate = (time.perf_counter() - began) / self._work(over_all_arcs, self.is_pooled)
        self._seconds_per_work[over_all_arcs] = (self._seconds_per_work[over_all_arcs] + rate) / 2
        return self._found, np.concatenate(bounds)

    def bar_cycles(self, paths: Paths) -> bool:
        """In every subproblem that has them. False where there is none, or no room to remember more."""
        has_barred = [subproblem.bar_cycles(paths) for subproblem in self.subproblems]
        return any(has_barred)

    def barred(self, paths: Paths, crew_types: Ints) -> Bools:
        """Which of these, found earlier, go round a cycle that has since been barred."""
        barred, numbers = np.zeros(len(crew_types), bool), self._subproblem_of[crew_types]
        for number, subproblem in enumerate(self.subproblems):
            own = np.flatnonzero(numbers == number)
            marks, chosen = barred[own], Paths(paths.starts[own], paths.lengths[own], paths.operations)
            memory.mark_barred(subproblem.graph, chosen, subproblem.node_of, marks)
            barred[own] = marks
        return barred

    @contextmanager
    def watched(self, clock: Clock) -> Iterator[None]:
        """Compiled code cannot look at the clock, so a thread halts it when time is up."""
        done = Event()

        def watch() -> None:
            while not (done.wait(LOOK_SECONDS / 2) or self._halt[0]):
                self._halt[0] = clock.expired

        self._halt[0], watcher = False, Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    @cached_property
    def _labels(self) -> Workspace:
        shapes = [(*own.graph.windows.shape, own.graph.finishes.shape[1]) for own in self.subproblems]
        return workspace(_LABELS, *np.max(shapes, axis=0))

    def _find_routes(self, group: "_Group", table: np.ndarray, request: Request, cuts: CutSets) -> Floats:
        """Returns, by home, a bound on the reduced cost of the routes with each first node, or each last."""
        graph, ends, least = group.subproblem.graph, group.ends, np.empty(group.ends.out.shape)
        is_limited = self.has_second_resource and group.subproblem.second is not None
        if not (is_limited or cuts.penalties.any()):
            trace_routes(graph, ends, table, request, least, self._found)
            return least
        trace_routes(graph, ends, table, request._replace(most=0 * request.most), least, self._found)
        demands = group.demands if is_limited else group.demands._replace(capacity=inf)
        given = graph, ends, table, request, cuts, demands, self._labels
        for home in np.flatnonzero(least.min(axis=1) < request.below[ends.types]).tolist():
            closer = np.empty(len(graph.nodes))
            if label_routes(*given, home, closer, self._found):
                least[home] = closer
            else:
                self.gave_up = True
        return least

    def _seconds(self, over_all_arcs: bool, pooled: bool) -> float:
        full = self._seconds_per_work[True] * self._work(True, pooled)
        return full if over_all_arcs else min(full, self._seconds_per_work[False] * self._work(False, pooled))

    def _work(self, over_all_arcs: bool, pooled: bool) -> float:
        return sum(
            own.work(over_all_arcs) * (1 if pooled else len(own.pool.homes)) for own in self.subproblems
        )

    def _table_for(self, subproblem: Subproblem) -> np.ndarray:
        size = subproblem.cells.phases * subproblem.table_size
        if size > len(self._table):
            self._table = np.empty(2 * size, np.float32)  # pages that are never written take no memory
        return self._table[:size].reshape(subproblem.cells.phases, -1)


class _Group:
    """The homes that one table serves."""

    def __init__(self, subproblem: Subproblem, homes: list[Home]) -> None:
        self.subproblem, self._homes, self.ends = subproblem, homes, subproblem.ends(homes)

    @cached_property
    def demands(self) -> Demands:
        return self.subproblem.demands(self._homes)
