"""The CP-SAT variables that the routes share, on an integer scale."""

from math import inf
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from openshop.model.numeric import Floats, Ints
from openshop.problem.day import Day
from openshop.proofs.known import Known
from openshop.proofs.reach import Reach
from openshop.proofs.scale import Scale
from openshop.proofs.ways import leg_distances, priced


class Variables:
    """A flag that is certain is `True`, not a variable."""

    def __init__(self, reach: Reach, known: Known) -> None:
        """The model has no plan that costs more than the known one, whose cost may be infinite."""
        self.reach, self.day = reach, reach.day
        day, self.model = reach.day, cp_model.CpModel()
        self.candidates = [reach.candidates(number).tolist() for number in range(len(day.duties))]
        self._dearest = np.ceil(2 * known.cost) + 1  # a price above the known cost is as good as any such
        self.scale = scale = self._scale(known.cost)
        self._choices = np.bincount([k for own in self.candidates for k in own], minlength=len(day))
        self._earliest = np.minimum(scale.down(reach.earliest), scale.horizon).tolist()
        self._latest = np.clip(scale.down(reach.latest * (1 + 1e-12)), self._earliest, scale.horizon).tolist()
        self._before = {(lag.first, lag.then) for lag in day.start_lags if lag.least > 0}
        self._before |= {(source, target) for source, target, _ in day.goods.shipments}
        self.assigned: list[dict[int, Any]] = [{} for _ in range(len(day))]  # by operation, then by duty

        starts = {step.operation: step.start for step in known.plan.steps}
        certain = (day.required & (not any(known.missing))) | (np.diff(day.first_of_job) == 0)
        self.planned = [
            True if sure else self.flag(first in starts)
            for sure, first in zip(certain, day.first_of_job, strict=False)
        ]
        self.start = [
            self.model.new_int_var(*span, "") for span in zip(self._earliest, self._latest, strict=True)
        ]
        self._shortest = scale.down(day.duration)
        # A variable where the machines differ. Each route ties it to its own.
        self.duration = [
            least if least == most else self.model.new_int_var(least, most, "")
            for least, most in zip(self._shortest, scale.down(day.staffing.greatest_duration), strict=True)
        ]
        self.end = list(map(self._end, range(len(day))))
        for operation, start in starts.items():
            self.model.add_hint(self.start[operation], scale.down(start))
        self.makespan = self.model.new_int_var(0, scale.horizon, "makespan")
        self.at_depot = [self.flag(depot == known.plan.depot) for depot in day.depots.tolist()]
        if self.at_depot:
            self.model.add_exactly_one(self.at_depot)

    def flag(self, hint: bool) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hint)
        return flag

    def has(self, operation: int) -> Any:
        return self.planned[self.day.job[operation]]

    def assignment(self, operation: int, duty: int, hint: bool) -> Any:
        """Whether the duty does the operation."""
        flag = self.has(operation) if self._choices[operation] == 1 else self.flag(hint)
        self.assigned[operation][duty] = flag
        return flag

    def by_machine(self, operation: int) -> dict[int, list[Any]]:
        """For each machine that might do the operation: whether each of its duties does."""
        flags: dict[int, list[Any]] = {}
        for duty, flag in self.assigned[operation].items():
            flags.setdefault(self.day.duties[duty].machine, []).append(flag)
        return flags

    def interval(self, operation: int, duration: Any, present: Any) -> Any:
        start = self.start[operation]
        end = start + duration if isinstance(duration, int) else self.end[operation]
        if present is True:
            return self.model.new_interval_var(start, duration, end, "")
        return self.model.new_optional_interval_var(start, duration, end, present, "")

    def require(self, rule: Any, *conditions: Any) -> None:
        self.model.add(rule).only_enforce_if([flag for flag in conditions if flag is not True])

    def hold_to(self, operation: int, spans: list[tuple[float, float]], condition: Any) -> None:
        """The operation starts within one of the spans."""
        if spans != [(0, inf)]:
            allowed = cp_model.Domain.from_intervals(self.scale.down(spans))
            rule = self.model.add_linear_expression_in_domain(self.start[operation], allowed)
            rule.only_enforce_if([] if condition is True else [condition])

    def by_depot(self, times: list[int]) -> Any:
        return times[0] if len(set(times)) == 1 else cp_model.LinearExpr.weighted_sum(self.at_depot, times)

    def may_follow(self, first: int, then: int, leg: int) -> bool:
        in_time = self._earliest[first] + self._shortest[first] + leg <= self._latest[then]
        return in_time and (then, first) not in self._before

    def price(self, prices: Any) -> Any:
        return self.scale.price(np.minimum(prices, self._dearest))

    def leg_prices(self, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
        """Of their travel and distance. 0 where there is no leg."""
        day, rates = self.day, self.day.prices.rates[machine]
        times, distances = day.between(machine, tails, heads), leg_distances(day, machine, tails, heads)
        prices = priced(rates.per_travel, times, rates.per_distance, distances)
        return np.where(prices < inf, prices, 0)

    def _end(self, operation: int) -> Any:
        start, duration = self.start[operation], self.duration[operation]
        if isinstance(duration, int):
            return start + duration
        end = self.model.new_int_var(0, 2 * self.scale.horizon + 1, "")
        self.model.add(end == start + duration)
        return end

    def _scale(self, cost: float) -> Scale:
        day, weights, prices = self.day, self.day.weights, self.day.prices
        legs, leg_prices, arcs = [np.zeros(1)], [], 0
        for duty, own in zip(day.duties, self.candidates, strict=True):
            stops = np.unique(np.concatenate((day.stop[own], day.depots, [duty.start, duty.end])))
            legs.append(day.between(duty.machine, stops[:, None], stops).ravel())
            leg_prices.append(self.leg_prices(duty.machine, stops[:, None], stops).ravel())
            arcs += (len(own) + 2) * (len(stops) + 2)
        times = np.concatenate(legs)
        horizon = _horizon(day, float(times[times < inf].max()), cost)
        parts: list[Any] = [
            *leg_prices,
            day.penalty[day.penalty < inf],
            prices.assignment.ravel(),
            prices.activation,
            prices.idle,
            [prices.sunk.cost, *(group.penalty or 0 for group in day.staffing.groups)],
        ]
        # The imbalance is a difference, so its parts cannot be cut down to the dearest price.
        work = np.concatenate((day.staffing.durations[day.able], np.abs(prices.spare_work)))
        all_prices = np.append(np.minimum(np.concatenate(parts), self._dearest), weights.imbalance * work)
        by_time = [weights.makespan, weights.lateness, weights.max_lateness]
        by_time += [rate for rates in prices.rates for rate in (rates.per_time, rates.per_overtime)]
        departures = [duty.departure or 0 for duty in day.duties]
        times = np.concatenate((day.rule_times(), times, day.due[day.due < 0], departures))
        terms = 3 * len(day) + 6 * len(day.duties) + len(day.penalty) + 3
        terms += arcs * bool(np.concatenate([[0], *leg_prices]).any()) + len(day.staffing.groups) * len(
            day.travel
        )
        return Scale(times, horizon, np.array(by_time, float), all_prices, terms + 2 * int(day.able.sum()))


def _horizon(day: Day, longest_leg: float, cost: float) -> float:
    """A moment by which some best plan of at most this cost is over.

    After the last release, a plan loses nothing by closing up wherever no work, leg, lag or break goes on.
    """
    pauses = [pause for duty in day.duties for pause in duty.breaks]
    releases = [window.opens for windows in day.windows for window in windows]
    releases += [*(duty.opens for duty in day.duties), *(pause.opens for pause in pauses)]
    horizon = max(releases, default=0) + (day.staffing.greatest_duration + day.setup[day.stop]).sum()
    horizon += (len(day) + min(len(day), len(day.duties))) * longest_leg
    horizon += sum(abs(lag.least) for lag in day.lags) + sum(pause.duration for pause in pauses)
    horizon = min(horizon, max((day.lenient(duty.until) for duty in day.duties), default=0))
    if day.weights.makespan:
        horizon = min(horizon, cost / day.weights.makespan)
    # Whatever the past has settled must be on the scale too.
    past = [time for duty in day.duties for time in (duty.lead, duty.idle, duty.departure or 0)]
    idle_finish = max((duty.idle_finish for duty in day.duties), default=0.0)
    return max(horizon, idle_finish, day.prices.sunk.max_lateness, *past) * (1 + 1e-12)
