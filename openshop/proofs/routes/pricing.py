"""One round of pricing over all crew types, each within its share of the time."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from threading import Event, Thread

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import Floats, Ints
from openshop.proofs.routes.aim import Aim
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.labels import price
from openshop.proofs.routes.records import REQUEST, Columns, columns, workspace

_LABELS = 1_500_000
_COMPLETION_ENTRIES = 600_000
_WORK_PER_SECOND = 4e8  # in arcs
_MOST_SHARE = 0.4  # of the time left, for one crew type
_SPREAD = 1.5  # how far a crew type may exceed its share of the time
_SECONDS_PER_ARC = 2e-6  # that a few exact rounds take
_COARSEST_GRAIN = 0.3  # of a step
_SLOW_NG_SIZE = 4
_QUICK_ARCS = 8
_COLUMNS_PER_ROW = 1
_CELLS_PER_STEP = 32  # at first
_WORK_PER_CELL = 20  # of one node's completion bound, in arcs


class Pricing:
    def __init__(self, bound: RouteBound, seconds: float) -> None:
        """If exact rounds would be slow for so many `seconds`, they are of a weaker, quicker relaxation."""
        assert bound.subproblems.network
        self._given = bound.subproblems.network.subproblems
        self._rows = rows = self._given.copy()  # the aim changes how late they may finish, and at what price
        self._network, self.counts = bound.subproblems.network._replace(subproblems=rows), rows["count"]
        operations, nodes = len(bound.day), int((rows["last"] - rows["first"]).max())
        self._space = workspace(operations, nodes, _LABELS, min(2048, _COMPLETION_ENTRIES // nodes))
        self._requests = np.zeros(len(rows), REQUEST)
        self._requests["ng_size"], self._requests["cell_width"] = (
            bound.subproblems.ng_size,
            rows["step"] / _CELLS_PER_STEP,
        )
        self.is_slow = bound.subproblems.arcs * _SECONDS_PER_ARC > seconds
        if self.is_slow:
            self._coarsen(bound)
        self._most = max(3, round(_COLUMNS_PER_ROW * operations / len(rows)))
        self._found = columns(self._most * len(rows), 100 * self._most * len(rows) + 4 * operations)
        # By subproblem: the horizons on its own clock.
        horizons = bound.horizons * (1 + 1e-11)
        self._horizons = np.array(
            [own.most(horizons) if own else horizons + inf for own in bound.subproblems.clocks]
        )
        self._hard, self._per_excess = len(horizons) - 1, 0.0

    def _coarsen(self, bound: RouteBound) -> None:
        """Smaller ng-sets, and times rounded down as far as the routes have time to spare."""
        rows, requests = self._rows, self._requests
        room = (rows["count"] * (rows["until"] - rows["opens"]) / rows["step"]).sum()
        spare = min(max(0.0, 1 - len(bound.day) / room), _COARSEST_GRAIN)
        requests["ng_size"], requests["grain"] = (
            np.minimum(requests["ng_size"], _SLOW_NG_SIZE),
            spare * rows["step"],
        )
        requests["cell_width"] = np.maximum(2 * requests["cell_width"], requests["grain"] / 2)
        requests["margin"] = inf if spare == _COARSEST_GRAIN else 0

    def aim_at(self, aim: Aim) -> None:
        """An aim with a price for excess is for routes that have no other, so it is priced as overtime."""
        rows, self._hard, self._per_excess = self._rows, aim.hard, aim.per_excess
        rows["until"] = np.clip(self._horizons[:, aim.hard], rows["opens"], self._given["until"])
        if aim.per_excess:
            rows["overtime_from"], rows["per_overtime"] = self._horizons[:, aim.soft], aim.per_excess

    def relax(self) -> bool:
        """Makes exact pricing easier by smaller ng-sets. False where they are empty already."""
        had_any = bool(self._requests["ng_size"].all())
        self._requests["ng_size"] //= 2
        return had_any

    def surcharge(self, subproblems: Ints, finishes: Floats) -> Floats:
        """What the aim adds to the cost of routes. One that it rules out is never chosen."""
        rows = self._rows.take(subproblems, mode="clip")
        excess = self._per_excess * np.maximum(0, finishes - rows["overtime_from"]) if self._per_excess else 0
        return np.where(finishes > rows["until"], 1e100, excess)

    def price(
        self, duals: Floats, triples: Ints, known: Floats, exact: bool, clock: Clock
    ) -> tuple[Columns, Floats]:
        """Routes whose reduced cost is below the `known` ones of their subproblem, at their own cost.

        `duals` ends with those of the cuts on the `triples`.
        In an exact round, also a bound on each subproblem's reduced costs, which may be -inf.
        """
        requests, found, least = self._requests, self._found, np.full(len(known), -inf)
        requests["threshold"], requests["arcs"], requests["gave_up"] = (
            known,
            0 if exact else _QUICK_ARCS,
            False,
        )
        requests["spent"], found.size[0] = 0, 0
        cuts, penalties = np.zeros_like(self._network.cuts), -duals[len(self._network.cuts) :]
        for cut in np.flatnonzero(penalties).tolist():
            cuts[triples[cut]] |= 1 << cut
        network = self._network._replace(cuts=cuts, penalties=penalties)
        sizes = (self._rows["last"] - self._rows["first"]).astype(float) ** 3
        shares = sizes / np.cumsum(sizes[::-1])[::-1]  # of the time that those before have left
        for number, share in enumerate(shares.tolist()):
            if not (left := clock.left):
                break
            seconds = left * min(_MOST_SHARE, _SPREAD * share)
            requests["budget"][number] = seconds * _WORK_PER_SECOND
            least[number] = price(network, number, self._space, duals, requests, self._most, found)
        if self._per_excess:
            found.cost[:] = 0
        if exact:
            self._fit_cells()
            requests["ng_size"] -= requests["gave_up"] * (requests["ng_size"] // 2)
        return found, least

    def by_horizon(self, least: Floats) -> Floats:
        """From the bounds under the aim: those on routes that are over by each horizon, at their own cost."""
        bounds = np.repeat(least[:, None], self._horizons.shape[1], axis=1)
        if self._per_excess:
            finishes = np.minimum(self._horizons, self._rows["until"][:, None])
            bounds -= self._per_excess * np.maximum(0, finishes - self._rows["overtime_from"][:, None])
        bounds[:, self._hard + 1 :] = -inf
        return bounds

    @contextmanager
    def watched(self, clock: Clock) -> Iterator[None]:
        """The labelling cannot look at the clock, so a thread takes its budget away when time is up."""
        done = Event()

        def watch() -> None:
            while not done.wait(LOOK_SECONDS / 2):
                if clock.expired:
                    self._requests["budget"] = 0

        Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _fit_cells(self) -> None:
        """Finer cells take longer, and spare labels. The two kinds of work should be about equal."""
        rows, requests = self._rows, self._requests
        work = (
            _WORK_PER_CELL
            * (rows["last"] - rows["first"])
            * (rows["until"] - rows["opens"])
            / requests["cell_width"]
        )
        change = np.clip((work + 1) / (requests["spent"] + 1), 1 / 16, 4) ** 0.25
        requests["cell_width"] = np.clip(requests["cell_width"] * change, rows["step"] / 32, rows["step"] / 3)
