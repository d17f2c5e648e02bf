"""From an instance to a vehicle routing problem, and from a peer's timetable to a plan for the verifier."""

from functools import cached_property
from math import ceil, floor, inf

import numpy as np

from benchmarks.bench import Json
from benchmarks.days.peers.routing import (
    BREAKS,
    MAX_DURATION,
    PAID_TIME,
    PRIZES,
    Load,
    Routing,
    Shipment,
    Timetable,
    Vehicle,
    Visit,
)
from benchmarks.days.translation import NOISE, TICKS, day_of
from openshop.model.numeric import Floats, is_integral
from openshop.problem.day import Duty


class RoutingTranslation:
    """Times are rounded to the safe side, so that a peer's timetable holds in the true times.

    Loads and costs are scaled like times: PyVRP's penalties are capped, and must outweigh a unit of cost.
    """

    def __init__(self, instance: Json) -> None:
        self.day = day = day_of(instance)
        self._ticks = 1 if day.prices.whole else TICKS
        self._depots = sorted({stop for duty in day.duties for stop in (duty.start, duty.end)})
        self._stops = np.concatenate((self._depots, day.stop))
        self._tariffs = sorted({(rates.per_travel, rates.per_distance) for rates in day.prices.rates})

    def rules(self) -> list[str]:
        """The day's rules that not every routing solver has. `problem` holds only the last four."""
        day, weights, rates = self.day, self.day.weights, self.day.prices.rates
        limits = [machine.limits for machine in day.rules.machines]
        longest = day.staffing.greatest_duration
        used = {
            "linked operations": day.lags or day.disjunctive.any(),
            "the makespan of several crews": weights.makespan and len(day.duties) > 1,
            "lateness": (day.due < inf).any(),
            "several windows": any(len(spans) != 1 for spans in day.spans),
            "durations by crew": (longest > day.duration).any(),
            "travel times by crew": len(day.layers) > 1 or len(set(day.instance.travel_factors)) > 1,
            "setups": day.setup.any(),
            "groups": day.rules.groups,
            "fair shares": weights.imbalance,
            "prices by job and crew": day.prices.assignment.any(),
            "overtime": any(own.per_overtime for own in rates),
            "fractional wages": not is_integral(np.array([weights.makespan, *(r.per_time for r in rates)])),
            "limits on steps or legs": any(
                min(o.max_steps, o.max_travel, o.max_distance) < inf for o in limits
            ),
            "optional jobs of several visits": any(
                job in day.needs or len(day.operations_of(job)) > 1
                for job in np.flatnonzero(~day.required).tolist()
            ),
            BREAKS: any(duty.breaks for duty in day.duties),
            PAID_TIME: weights.makespan or any(own.per_time for own in rates),
            MAX_DURATION: any(own.max_duration < inf for own in limits),
            PRIZES: not day.required.all(),
        }
        return [rule for rule, is_used in used.items() if is_used]

    def problem(self) -> Routing:
        day = self.day
        return Routing(
            travel=np.ceil(self._ticks * self._travel - NOISE).astype(np.int64),
            leg_costs=[np.rint(self._ticks * self._legs(*own)).astype(np.int64) for own in self._tariffs],
            visits=list(map(self._visit, range(len(day)))),
            shipments=[
                Shipment(own.source, own.target, self._load(own.amount)) for own in day.goods.shipments
            ],
            vehicles=list(map(self._vehicle, day.duties)),
            leaves_at_once=bool(day.weights.makespan),
        )

    def plan(self, timetable: Timetable) -> Json:
        day, instance = self.day, self.day.instance

        def step(operation: int, start: int) -> Json:
            job, skill = day.operation(operation)
            ids = {"job": instance.job_ids[job], "skill": day.rules.skill_ids[skill]}
            return ids | {"start": start / self._ticks}

        return {
            "routes": [
                {
                    "machine": instance.machine_ids[duty.machine],
                    "shift": duty.shift,
                    "steps": [step(*visit) for visit in timetable.routes.get(vehicle, [])],
                }
                for vehicle, duty in enumerate(day.duties)
            ]
        }

    @cached_property
    def _travel(self) -> Floats:
        return self.day.between(0, self._stops[:, None], self._stops[None, :])

    @cached_property
    def _horizon(self) -> float:
        """Stands in for "never": by then one crew could have done all the work."""
        day = self.day
        opens = max(*(spans[0][0] for spans in day.spans), *(duty.opens for duty in day.duties))
        one_by_one = opens + day.duration.sum() + (len(day) + 1) * (self._travel.max() + 1)
        last = max(duty.until for duty in day.duties)
        return float(last if last < inf else one_by_one)

    def _legs(self, per_travel: float, per_distance: float) -> Floats:
        lengths = self.day.distances[0][np.ix_(self._stops, self._stops)] if per_distance else 0
        return per_travel * self._travel + per_distance * lengths

    def _visit(self, operation: int) -> Visit:
        day, job = self.day, self.day.job[operation]
        return Visit(
            place=len(self._depots) + operation,
            duration=self._up(day.duration[operation]),
            window=self._span(*day.spans[operation][0]),
            delivery=self._load(day.goods.delivery[operation]),
            pickup=self._load(day.goods.pickup[operation]),
            prize=None if day.required[job] else round(self._ticks * day.penalty[job]),
        )

    def _vehicle(self, duty: Duty) -> Vehicle:
        day, machine = self.day, duty.machine
        rates, longest = day.prices.rates[machine], day.rules.machines[machine].limits.max_duration
        all_goods = (day.goods.delivery + day.goods.pickup).sum(axis=0)
        all_goods += sum(shipment.amount for shipment in day.goods.shipments)
        return Vehicle(
            start=self._depots.index(duty.start),
            end=self._depots.index(duty.end),
            shift=self._span(duty.opens, duty.until),
            breaks=tuple(
                (self._span(own.opens, own.start_by), self._up(own.duration)) for own in duty.breaks
            ),
            capacity=tuple(map(self._down, np.minimum(day.goods.capacity[machine], all_goods + 1))),
            forbidden=frozenset(np.flatnonzero(~day.able[:, machine]).tolist()),
            max_duration=self._down(longest) if longest < inf else None,
            fixed_cost=round(self._ticks * rates.fixed),
            per_time=round(rates.per_time + day.weights.makespan),
            tariff=self._tariffs.index((rates.per_travel, rates.per_distance)),
        )

    def _span(self, earliest: float, latest: float) -> tuple[int, int]:
        return self._up(earliest), self._down(min(latest, self._horizon))

    def _load(self, amount: Floats) -> Load:
        return tuple(map(self._up, amount))

    def _up(self, value: float) -> int:
        return ceil(self._ticks * value - NOISE)

    def _down(self, value: float) -> int:
        return floor(self._ticks * value + NOISE)
