"""Who could do each operation and when, were it the only work of the day besides what it waits for."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from math import inf

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints
from openshop.problem.day import Day, Lag
from openshop.proofs.declarations import declare
from openshop.proofs.duties import LENIENCE, Duties
from openshop.proofs.ways import Ways

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs depot_choice"
)


class Reach:
    """Every array is by operation, and holds in any plan that has it.

    Other work and breaks only delay a machine, since no route gets anywhere sooner than its `ways` do.
    """

    def __init__(self, day: Day) -> None:
        self.day, self.ways, self.duties = day, Ways(day), Duties(day)
        self.on_board = _least_on_board(day)  # (operations, goods): just before it, or just after
        self.carries = day.able.copy()  # whether the machine may do it, and has room for its goods
        for goods, capacity in zip(self.on_board.T, day.goods.capacity.T, strict=True):
            self.carries &= goods[:, None] <= capacity * LENIENCE
        self.able = np.zeros_like(day.able)  # whether it also fits one of the machine's shifts and its limits
        self.fits = self._fit_alone()
        self.employable: Bools = np.logical_or.reduce(self.able)  # by machine: whether it can do anything
        self.arrival = self.fits["arrival"]  # the first moment at which such a machine can be there
        self.alone = self.fits["earliest"]  # before orders and links
        self.earliest, self.latest = self.alone.copy(), self.fits["latest"].copy()
        self.finish = self.fits["finish"]  # the first moment at which its machine can be at its end
        self.way_back = self.fits["way_back"]
        self.lags = list(_in_order(day.start_lags))
        self.held_by: dict[int, Lag] = {}  # the lag that sets its earliest start
        self._follow_lags()

    def tails(self, required: Bools) -> Floats:
        """From each start to the last finish, in a plan that has the `required` operations."""
        tails = self.day.duration + self.way_back
        for lag in reversed(self.lags):
            if required[lag.then]:
                tails[lag.first] = max(tails[lag.first], lag.least + tails[lag.then])
        return tails

    def candidates(self, number: int) -> Ints:
        """The operations that this duty might do."""
        duty, goods = self.duties.table[number], self.day.goods
        possible = self.able[:, duty["machine"]] & (self.earliest <= self.latest)
        possible &= (self.earliest <= duty["until"]) & (self.latest >= duty["opens"])
        possible &= (goods.only_duty < 0) | (goods.only_duty == number)
        return np.flatnonzero(possible & ~(goods.at_base & duty["has_left"]))

    def _fit_alone(self) -> np.ndarray:
        from openshop.proofs.fitting import FIT, VISIT, fit_alone  # numba is slow to load

        day, table = self.day, self.duties.table
        fits = np.zeros(len(day), FIT)
        fits[["arrival", "earliest", "latest", "finish", "way_back", "miss"]] = inf, inf, -inf, inf, inf, inf
        first_window = np.cumsum([0, *map(len, day.windows)])
        windows = np.array([window for own in day.windows for window in own], float).reshape(-1, 3)
        # Only a shift that is under way starts elsewhere than the machine's others.
        changes = np.flatnonzero(np.diff(table["machine"]) | np.diff(table["start"])) + 1
        for duties in np.split(table, changes) if len(table) else ():
            machine, start, end = duties[["machine", "start", "end"]][0].tolist()
            own = np.flatnonzero(self.carries[:, machine])
            stops, visits = day.stop[own], np.zeros(len(own), VISIT)
            starts, ends = (day.depots[:, None],) * 2 if day.depots.size else np.array([[[start]], [[end]]])
            visits["operation"], visits["duration"] = own, day.staffing.durations[own, machine]
            visits["only_duty"], visits["at_base"] = day.goods.only_duty[own], day.goods.at_base[own]
            visits["setup"] = day.setup[stops] * (stops != start)
            visits["out"] = self.ways.time(machine, starts, stops).min(axis=0)
            visits["back"] = self.ways.time(machine, stops, ends).min(axis=0)
            visits["distance"] = self.ways.distance(machine, start, stops) + self.ways.distance(
                machine, stops, end
            )
            visits = visits[visits["out"] + visits["back"] < inf]
            fit_alone(duties, visits, first_window, windows, fits)
            self.able[visits["operation"], machine] |= visits["fits"]
        return fits

    def _follow_lags(self) -> None:
        day = self.day
        for lag in self.lags:
            first, then = lag.first, lag.then
            self.latest[then] = min(self.latest[then], day.lenient(max(0, self.latest[first]) + lag.most))
            if (ready := self.earliest[first] + lag.least) > self.earliest[then]:
                starts = (max(opens, ready) for opens, closes in day.spans[then] if ready <= closes)
                self.earliest[then], self.held_by[then] = next(starts, inf), lag
        self.finish = np.maximum(self.finish, self.earliest + day.duration + self.way_back)


def _least_on_board(day: Day) -> Floats:
    before, after = day.goods.delivery.copy(), day.goods.pickup.copy()
    for source, target, amount in day.goods.shipments:
        after[source] += amount
        before[target] += amount
    return np.maximum(before, after)


def _in_order(lags: list[Lag]) -> Iterator[Lag]:
    """Each after all those into its `first`."""
    into: dict[int, list[Lag]] = {}
    for lag in lags:
        into.setdefault(lag.then, []).append(lag)
    graph = {then: [lag.first for lag in own] for then, own in into.items()}
    for operation in TopologicalSorter(graph).static_order():
        yield from into.get(operation, [])
