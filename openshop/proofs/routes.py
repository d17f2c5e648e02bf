"""A bound from whole routes: Lagrange's relaxation of "each required operation is done once".

Give each operation any prize. A plan costs all prizes plus, for each route, its cost less the prizes
that it collects, and that is at least what the cheapest route of its kind comes to, or 0 if it is idle.
A route's cost is its travel, its lateness and its finish divided by the number of routes, each weighted.
Breaks and the waits for other routes are left out, which only makes routes earlier. Routes that would
alone cost more than a known plan are left out too, so the bound holds up to that plan's cost.

HiGHS only proposes the prizes, by column generation within a box around the best so far.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.problem.day import Duty, Plan
from openshop.proofs.labels import LABEL, NEIGHBOURS, STOP, cheapest_routes, memories
from openshop.proofs.legs import possible_legs
from openshop.proofs.reach import Reach
from openshop.tours.highs import run_highs

_LABELS = 400_000
_STEPS_PER_SECOND = 5e7  # from a label to a stop: a search for routes cannot be interrupted
_NEW_ROUTES = 60  # per round
_BOX = 0.15  # of the mean prize
_SETTLED = 1e-5  # of the known cost


class Kind(NamedTuple):
    """Shifts that are alike."""

    duties: list[int]
    opens: float
    toll: float  # what a route with work travels beyond its legs, less what an idle one does
    rows: Ints  # of its operations, among the required
    stops: np.ndarray
    legs: Floats


class RouteBound:
    def __init__(self, reach: Reach, plan: Plan, cost: float) -> None:
        """`plan` has every required job, and costs `cost`."""
        self.day = day = reach.day
        self.cost, self.operations = cost, np.flatnonzero(day.required[day.job])
        self.kinds = _kinds(reach, self.operations, cost)
        routes = max(1, sum(len(kind.duties) for kind in self.kinds))
        self.weights = np.array(
            [day.weights.travel, day.weights.lateness, day.weights.makespan / routes], float
        )
        self._idle = day.weights.travel * sum(duty.idle for duty in day.duties)
        self._labels = np.empty(_LABELS, LABEL)
        self._unit = cost / len(self.operations)
        self._highs = highs = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("presolve", "off"),
            ("simplex_strategy", 4),
        ):
            highs.setOptionValue(option, value)
        count, none = len(self.operations), np.zeros(0, np.int32)
        lower = np.append(np.ones(count), np.full(len(self.kinds), -np.inf))
        upper = np.append(np.ones(count), [len(kind.duties) for kind in self.kinds])
        highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), none, np.zeros(0))
        # Two columns for each operation keep its prize in the box.
        own, rows = np.arange(2 * count, dtype=np.int32), np.tile(np.arange(count, dtype=np.int32), 2)
        zeros = np.zeros(2 * count)
        highs.addCols(
            2 * count, zeros, zeros, zeros + np.inf, 2 * count, own, rows, np.repeat([1.0, -1.0], count)
        )
        self._known: set[tuple[int, ...]] = set()
        self._first_prizes = self._add_plan(plan)

    def tighten(self, clock: Clock, report: Callable[[float], bool]) -> None:
        """Passes ever higher bounds to `report`, until it is content. Memories grow as the bound settles."""
        centre, best = self._first_prizes, -np.inf
        for neighbours in (3, NEIGHBOURS):
            bits = [memories(kind.legs, neighbours) for kind in self.kinds]
            self._forbid_circles(bits)
            prizes, limits, box = centre, np.zeros(len(self.kinds)), _BOX * self._unit
            while not clock.expired:
                bound, added = self._price(prizes, limits, bits, clock)
                if bound is None:
                    return
                if improved := bound > best + _SETTLED * self.cost:
                    centre = prizes
                if bound > best and report(min(best := bound, self.cost)):
                    return
                if not (added or improved or prizes is centre):
                    break
                if not (found := self._propose(centre, box, clock)):
                    return
                prizes, limits, ceiling = found
                if ceiling <= best + (_SETTLED if neighbours == NEIGHBOURS else 2e-3) * self.cost:
                    break

    def _price(self, prizes: Floats, limits: Floats, bits: list, clock: Clock) -> tuple[float | None, int]:
        """The bound by these prizes, and how many routes it has added to the programme."""
        bound, size, added = float(prizes.sum()) + self._idle, float(np.abs(prizes).sum()) + self.cost, 0
        for number, (kind, own) in enumerate(zip(self.kinds, bits, strict=True)):
            least, ends = np.empty(len(kind.rows)), np.empty(len(kind.rows), np.int64)
            table = (kind.stops, kind.legs, own, prizes[kind.rows], self.weights, kind.opens)
            room = self._labels[: int(clock.left * _STEPS_PER_SECOND / len(kind.rows))]
            if not cheapest_routes(*table, room, least, ends):
                return None, 0
            least += self.weights[0] * kind.toll
            bound += len(kind.duties) * (min(0.0, least.min()) - 1e-11 * size)
            for last in np.argsort(least)[: _NEW_ROUTES // len(self.kinds) + 5].tolist():
                if least[last] < limits[number] - 1e-7 * self._unit:
                    added += self._add_route(number, self._path(int(ends[last])))
        return bound, added

    def _path(self, label: int) -> list[int]:
        path, stops, parents = [], self._labels["stop"], self._labels["parent"]
        while label >= 0:
            path.append(int(stops[label]))
            label = parents[label]
        return path[::-1]

    def _shares(self, kind: Kind, path: list[int]) -> Floats:
        """Of the route's cost, by its stops."""
        stops, (of_travel, of_lateness, of_finish) = kind.stops[path], self.weights
        legs = np.concatenate((stops["out"][:1], kind.legs[path[:-1], path[1:]], stops["back"][-1:]))
        offsets = np.cumsum(legs[:-1] + stops["duration"]) - stops["duration"]
        starts = offsets + np.maximum.accumulate(np.maximum(stops["opens"] - offsets, kind.opens))
        ways = (legs[:-1] + legs[1:]) / 2
        ways[0] += legs[0] / 2
        ways[-1] += legs[-1] / 2
        shares = (of_travel + of_finish) * ways + of_finish * stops["duration"]
        waiting = starts[-1] - offsets[-1]
        return shares + of_lateness * np.maximum(0, starts - stops["due"]) + of_finish * waiting / len(path)

    def _add_route(self, number: int, path: list[int]) -> bool:
        if (key := (number, *path)) in self._known:
            return False
        self._known.add(key)
        self._paths.append(key)
        kind = self.kinds[number]
        rows, visits = np.unique(
            np.append(kind.rows[path], len(self.operations) + number), return_counts=True
        )
        cost = (self._shares(kind, path).sum() + self.weights[0] * kind.toll) / self._unit
        self._highs.addCol(cost, 0, np.inf, len(rows), rows.astype(np.int32), visits.astype(float))
        return True

    def _add_plan(self, plan: Plan) -> Floats:
        """Returns each operation's share of the plan's cost, less a little, as a first prize."""
        self._paths: list[tuple[int, ...]] = []
        prizes = np.zeros(len(self.operations))
        for number, kind in enumerate(self.kinds):
            place = dict(zip(self.operations[kind.rows].tolist(), range(len(kind.rows)), strict=True))
            for duty in kind.duties:
                path = [
                    place[step.operation]
                    for step in plan.steps
                    if step.duty == duty and step.operation in place
                ]
                if path and np.isfinite(kind.legs[path[:-1], path[1:]]).all():
                    self._add_route(number, path)
                    prizes[kind.rows[path]] = self._shares(kind, path)
        return 0.7 * np.minimum(prizes, 2 * np.median(prizes))

    def _forbid_circles(self, bits: list) -> None:
        """The routes that longer memories no longer allow."""
        gone = [k for k, (number, *path) in enumerate(self._paths) if _remembers(bits[number], path)]
        columns = 2 * len(self.operations) + np.array(gone, np.int32)
        self._highs.changeColsBounds(len(gone), columns, np.zeros(len(gone)), np.zeros(len(gone)))

    def _propose(self, centre: Floats, box: float, clock: Clock) -> tuple[Floats, Floats, float] | None:
        """Prizes, what a route of each kind must beat, and the most that the bound could be in the box."""
        highs, count = self._highs, len(centre)
        costs = np.append(centre + box, box - centre) / self._unit
        highs.changeColsCost(2 * count, np.arange(2 * count, dtype=np.int32), costs)
        if run_highs(highs, clock) != highspy.HighsModelStatus.kOptimal:
            return None
        duals = np.array(highs.getSolution().row_dual) * self._unit
        return duals[:count], duals[count:], highs.getObjectiveValue() * self._unit + self._idle


def _remembers(bits: np.ndarray, path: list[int]) -> bool:
    last: dict[int, int] = {}
    for position, stop in enumerate(path):
        if stop in last and bits[path[last[stop] + 1 : position], stop].all():
            return True
        last[stop] = position
    return False


def _kinds(reach: Reach, operations: Ints, cost: float) -> list[Kind]:
    day, able = reach.day, reach.able[operations]
    alike: dict[tuple, list[int]] = {}
    for number, duty in enumerate(day.duties):
        travel = day.layer[duty.machine], day.instance.travel_factors[duty.machine]
        alike.setdefault(
            (*travel, able[:, duty.machine].tobytes(), *duty[2:6], duty.lead, duty.idle), []
        ).append(number)
    kinds = []
    for duties in alike.values():
        duty = day.duties[duties[0]]
        stops = _stops(reach, duty, operations, cost)
        rows = np.flatnonzero(able[:, duty.machine] & (stops["opens"] <= stops["closes"]))
        if rows.size:
            kinds.append(
                Kind(
                    duties,
                    duty.opens,
                    duty.lead - duty.idle,
                    rows,
                    stops[rows],
                    possible_legs(reach, duty.machine, operations[rows]),
                )
            )
    return kinds


def _stops(reach: Reach, duty: Duty, operations: Ints, cost: float) -> np.ndarray:
    day, weights, stops = reach.day, reach.day.weights, np.zeros(len(operations), STOP)
    stops["duration"], stops["due"] = day.duration[operations], day.due[operations]
    stops["out"] = day.between(duty.machine, duty.start, day.stop[operations])
    stops["back"] = day.between(duty.machine, day.stop[operations], duty.end)
    stops["opens"] = np.maximum(reach.earliest[operations], duty.opens + stops["out"])
    until = min(day.lenient(duty.until), cost / weights.makespan if weights.makespan else 1e300)
    closes = np.minimum(reach.latest[operations], until - stops["back"] - stops["duration"])
    if late := weights.lateness + weights.max_lateness:
        closes = np.minimum(closes, stops["due"] + cost / late)
    rounding = 1e-11 * (
        np.maximum(closes, 0) + stops["back"] + stops["duration"] + np.abs(late and cost / late)
    )
    stops["closes"] = closes + np.where(closes > -np.inf, rounding, 0)
    return stops
