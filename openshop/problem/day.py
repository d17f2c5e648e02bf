"""Any instance as one kind of problem: operations, the lags between them, and routes to put them on."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.instance import Instance
from openshop.model.numeric import Bools, Floats, Ints, is_integral
from openshop.model.rules import Amount, Break, Fact, JobRules, MachineRules, Operation, Rules, Window
from openshop.network.travel import Travel
from openshop.problem.goods import Goods
from openshop.problem.opening import Opening, Span
from openshop.problem.past import Past
from openshop.problem.prices import Prices
from openshop.problem.staffing import Staffing

# Relative. Where times are not whole, a sum may pass a deadline by its rounding alone.
ROUNDING = 1e-12


class Lag(NamedTuple):
    """Operation `then` starts between `least` and `most` after the start, or the end, of `first`."""

    first: int
    then: int
    least: float
    most: float
    after_end: bool = False


class Totals(NamedTuple):
    """What a route has used."""

    steps: int = 0
    travel: float = 0
    distance: float = 0
    work: float = 0


class Duty(NamedTuple):
    """One shift of one machine, which becomes a route. `start` and `end` are stops.

    On a day under way it is the rest of the shift: `start` and `opens` say where and when it can go on.
    """

    machine: int
    shift: int
    start: int
    end: int
    opens: float
    until: float
    breaks: tuple[Break, ...]
    lead: float = 0  # travel that counts only where it gets work
    idle: float = 0  # travel that counts only where it gets none
    overtime_from: float = inf
    lead_distance: float = 0
    idle_distance: float = 0
    done: Totals = Totals()  # by the steps that have begun
    departure: float | None = None  # where it has left already
    idle_finish: float = 0  # where it has steps that have begun, and gets no more
    carried: Amount = ()  # picked up already, and on board until its end


class Step(NamedTuple):
    operation: int
    duty: int
    breaks: int  # how many of the duty's breaks come before it
    start: float


class Plan(NamedTuple):
    """The steps go route by route."""

    steps: list[Step]
    depot: int = -1  # a stop, where there is a choice


class Day:
    """What is left to plan. Operations are numbered job by job.
    Stops number the locations at which a machine may halt."""

    def __init__(self, instance: Instance, travel: list[Travel], depots: Ints | None = None) -> None:
        """An instance without rules comes with the `depots` to choose from."""
        self.instance, self.travel = instance, travel
        given = instance.rules or _open_shop_rules(instance, -1 if depots is None else depots[0])
        self.past = Past(instance, given, travel)
        self.rules = rules = self.past.rules
        self.weights = rules.weights
        self.job, self.skill = np.nonzero(~np.isnan(self.past.durations.T))
        self.first_of_job = np.searchsorted(self.job, np.arange(len(rules.jobs) + 1))
        self.due = np.array([job.due for job in rules.jobs])[self.job]
        self.penalty = np.array([inf if job.penalty is None else job.penalty for job in rules.jobs])

        homes = [place for machine in rules.machines for place in (machine.start, machine.end)]
        homes += (opening.location for opening in self.past.openings)
        places = np.concatenate((instance.job_locations[self.job], homes, () if depots is None else depots))
        self._has_places = bool(instance.network or rules.setups)
        self.locations = np.unique(places if self._has_places else [0]).astype(np.intp)
        self.setup = np.array([*(rules.setups.get(place, 0.0) for place in self.locations.tolist()), 0.0])
        self.nowhere = len(self.locations)  # the stop at which a route without a return ends
        self.stop = self.stops_at(instance.job_locations[self.job])
        self.depots = self.stops_at(np.empty(0, np.intp) if depots is None or len(depots) < 2 else depots)
        self.layers = list(dict.fromkeys(travel))
        self.layer = np.array([self.layers.index(own) for own in travel])
        self.duties = list(self._duties())
        self.goods, self.staffing, self.prices = Goods(self), Staffing(self), Prices(self)

    def __len__(self) -> int:
        return len(self.job)

    @property
    def has_skills(self) -> bool:
        """Otherwise each machine is a skill of its own name."""
        return list(self.instance.skill_ids) != list(self.instance.machine_ids)

    def stops_at(self, locations: Ints) -> Ints:
        return np.searchsorted(self.locations, locations if self._has_places else 0 * locations)

    def operations_of(self, job: int) -> range:
        return range(self.first_of_job[job], self.first_of_job[job + 1])

    def number(self, operation: Operation) -> int:
        own = self.operations_of(operation.job)
        return own.start + int(np.searchsorted(self.skill[own.start : own.stop], operation.skill))

    def operation(self, number: int) -> Operation:
        return Operation(int(self.job[number]), int(self.skill[number]))

    @cached_property
    def times(self) -> Floats:
        """(layers, stops, stops), before the machines' factors. Infinite where there is no way."""
        return self._among_stops(self.layers)

    @cached_property
    def counts_distance(self) -> bool:
        """Whether distance has a price or a limit."""
        return self.rules.counts_distance

    @cached_property
    def distances(self) -> Floats:
        """(layers, stops, stops). Only for a network with lengths."""
        return self._among_stops([travel.distances for travel in self.layers if travel.distances])

    def _among_stops(self, layers: list[Travel]) -> Floats:
        tables = np.zeros((len(layers), self.nowhere + 1, self.nowhere + 1))
        for table, travel in zip(tables, layers, strict=True):
            table[:-1, :-1] = travel.among(self.locations)
        return tables

    def between(self, machine: int, tails: Ints | int, heads: Ints | int) -> Floats:
        """The machine's own times between stops."""
        return self.instance.travel_factors[machine] * self.times[self.layer[machine]][tails, heads]

    @property
    def able(self) -> Bools:
        """(operations, machines): whether the rules let the machine do it."""
        return self.staffing.able

    @property
    def duration(self) -> Floats:
        """Each operation's least. `staffing.durations` has each machine's own."""
        return self.staffing.least_duration

    @cached_property
    def windows(self) -> list[list[Window]]:
        """When the job's windows, pins and what has happened let each operation be done, by opening."""
        windows = [list(self._job_windows[job]) for job in self.job.tolist()]
        for number in range(len(self)) if self.past.facts else ():
            allowed = self.past.allowed(self.operation(number), self.duration[number], [(0.0, inf)])
            windows[number] = sorted(
                Window(max(opens, low), min(start_by, self.lenient(high)), end_by)
                for opens, start_by, end_by in windows[number]
                for low, high in allowed
            )
        for operation, _, start in self.rules.pins:
            if start is not None:
                number, latest = self.number(operation), self.lenient(start)
                windows[number] = [
                    Window(start, latest, end_by)
                    for opens, start_by, end_by in windows[number]
                    if opens <= latest and start <= start_by
                ]
        return windows

    @cached_property
    def _job_windows(self) -> list[list[Window]]:
        return [
            sorted(
                Window(max(0.0, opens), self.lenient(start_by), self.lenient(end_by))
                for opens, start_by, end_by in job.windows or [Window()]
            )
            for job in self.rules.jobs
        ]

    @cached_property
    def open_spans(self) -> list[list[Span]]:
        """When the job's windows alone let each operation start, at its least duration."""
        own = (self._job_windows[job] for job in self.job.tolist())
        return list(map(start_spans, own, self.duration.tolist()))

    @cached_property
    def spans(self) -> list[list[Span]]:
        """When `windows` let each operation start, at its least duration."""
        return list(map(start_spans, self.windows, self.duration.tolist()))

    @cached_property
    def lags(self) -> list[Lag]:
        """Of orders and links."""
        return [
            Lag(
                self.number(link.first),
                self.number(link.then),
                link.min_gap,
                link.max_gap,
                link.after == "end",
            )
            for link in (*self.rules.order_links(self.past.durations), *self.rules.links)
        ]

    @cached_property
    def start_lags(self) -> list[Lag]:
        """The lags between starts that hold whichever machines do the work."""
        shortest, longest = self.duration.tolist(), self.staffing.greatest_duration.tolist()
        return [
            Lag(first, then, least + after_end * shortest[first], most + after_end * longest[first])
            for first, then, least, most, after_end in self.lags
        ]

    @cached_property
    def disjunctive(self) -> Bools:
        """The exclusive jobs whose `order` leaves open which operation comes when."""
        needed = ~np.isnan(self.past.durations)
        counts = np.diff(self.first_of_job).tolist()
        return np.array(
            [
                rules.exclusive and count > 1 and needed[list(rules.order), job].sum() < count
                for job, (rules, count) in enumerate(zip(self.rules.jobs, counts, strict=True))
            ]
        )

    @cached_property
    def needs(self) -> dict[int, list[int]]:
        """The jobs that a job cannot do without: those it waits for, and its shipments' other ends."""
        pairs = {(link.then.job, link.first.job) for link in self.rules.links}
        for shipment in self.goods.shipments:
            source, target = int(self.job[shipment.source]), int(self.job[shipment.target])
            pairs |= {(source, target), (target, source)}
        needs: dict[int, list[int]] = {}
        for job, needed in sorted(pairs):
            if job != needed:
                needs.setdefault(job, []).append(needed)
        return needs

    @cached_property
    def required(self) -> Bools:
        """The jobs without a penalty, and those that they need."""
        required, needs = self.penalty == inf, dict(self.needs)
        stack = [job for job in needs if required[job]]
        while stack:
            for job in needs.pop(stack.pop(), []):
                required[job] = True
                stack.append(job)
        return required

    @cached_property
    def rank(self) -> Ints:
        """By job: 0 for the highest priority, 1 for the next, and so on. -1 for a job with a penalty."""
        priorities = np.array([job.priority for job in self.rules.jobs])
        ranks, counted = np.full(len(priorities), -1), self.penalty == inf
        ranks[counted] = np.unique(-priorities[counted], return_inverse=True)[1]
        return ranks

    def missing(self, left_out: Collection[int]) -> tuple[int, ...]:
        """How many of these jobs there are of each rank. Of two plans, the lower tuple is the better."""
        ranks = self.rank[np.array(list(left_out), np.intp)]
        return tuple(np.bincount(ranks[ranks >= 0], minlength=max(1, self.rank.max(initial=0) + 1)).tolist())

    @cached_property
    def crew_type(self) -> Ints:
        """By duty. Duties of one type can do the same routes at the same cost.

        Groups, different machines and fair shares join a machine's routes to others, and are not considered.
        """
        machines = [
            (
                rules._replace(skills=(), shifts=()),
                self.layer[machine],
                self.instance.travel_factors[machine],
                self.staffing.durations[:, machine].tobytes(),
                self.prices.assignment[:, machine].tobytes(),
            )
            for machine, rules in enumerate(self.rules.machines)
        ]
        kinds, loaded = _numbered(machines), set(self.goods.only_duty.tolist())
        return np.array(
            _numbered(
                (kinds[duty.machine], duty._replace(machine=0, shift=0), number if number in loaded else None)
                for number, duty in enumerate(self.duties)
            )
        )

    def rule_times(self) -> Floats:
        """Every finite time and length of the instance, travel aside."""
        rules = self.rules
        shifts = [shift for machine in rules.machines for shift in machine.shifts]
        values = [
            *(time for job in rules.jobs for window in job.windows for time in window),
            *(time for shift in shifts for time in (shift.opens, shift.until, shift.overtime_from)),
            *(
                time
                for machine in rules.machines
                for time in (machine.limits.max_duration, machine.limits.max_travel)
            ),
            *(time for shift in shifts for pause in shift.breaks for time in pause),
            *(gap for link in rules.links for gap in (link.min_gap, link.max_gap)),
            *(pin.start or 0 for pin in rules.pins),
            *(time for duty in self.duties for time in (duty.opens, duty.lead, duty.idle)),
            *(time for fact in self.past.facts.values() for time in (fact.start, fact.end)),
            *(time for opening in self.past.openings for time in opening.times()),
            *self.past.lateness,
        ]
        times = np.abs(
            np.concatenate((self.duration, self.staffing.durations[self.able], self.setup, self.due, values))
        )
        return times[times < inf]

    @cached_property
    def whole(self) -> bool:
        """Whether every time is an integer, so that sums are exact."""
        kinds = set(zip(self.layer.tolist(), self.instance.travel_factors.tolist(), strict=True))
        height = 1 + 100_000 // (self.nowhere + 1)
        return is_integral(self.rule_times()) and all(
            is_integral(factor * self.times[layer, row : row + height])
            for layer, factor in kinds
            for row in range(0, self.nowhere, height)
        )

    def lenient(self, deadline: float) -> float:
        return deadline if self.whole or deadline < 0 else deadline * (1 + ROUNDING)

    def _duties(self) -> Iterator[Duty]:
        openings = iter(self.past.openings)
        for machine, rules in enumerate(self.rules.machines):
            for position, shift in enumerate(rules.shifts):
                opening = next(openings)
                start, end = self.stops_at(np.array([opening.location, rules.end])).tolist()
                duty = Duty(
                    machine,
                    position,
                    start,
                    end if rules.returns else self.nowhere,
                    opening.free,
                    opening.until,
                    opening.breaks,
                    overtime_from=shift.overtime_from,
                )
                yield self._under_way(duty, opening) if opening.stops else duty

    def _under_way(self, duty: Duty, opening: Opening) -> Duty:
        facts, driven, home = opening.facts, opening.driven, opening.way_home
        duty = duty._replace(departure=opening.departure)
        if not facts:
            duty = duty._replace(lead=driven.travel, lead_distance=driven.distance)
            if not opening.has_left:
                return duty
            return duty._replace(
                idle=driven.travel + home.travel, idle_distance=driven.distance + home.distance
            )
        work = sum(fact.end - fact.start for fact in facts)
        return duty._replace(
            idle=home.travel,
            idle_distance=home.distance,
            done=Totals(len(facts), driven.travel, driven.distance, work),
            idle_finish=opening.finish,
            carried=self._picked_up(facts),
        )

    def _picked_up(self, facts: list[Fact]) -> Amount:
        jobs = ((self.rules.jobs[fact.operation.job], fact.operation.skill) for fact in facts)
        pickups = [job.pickup for job, skill in jobs if job.pickup and job.carried_by in (None, skill)]
        return tuple(map(sum, zip(*pickups, strict=True)))


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    """Equal keys get equal numbers."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def start_spans(windows: list[Window], duration: float) -> list[Span]:
    """When work of this duration can start: in order, and apart."""
    spans = ((opens, min(start_by, end_by - duration)) for opens, start_by, end_by in windows)
    merged: list[Span] = []
    for low, high in sorted(span for span in spans if span[0] <= span[1]):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged


def _open_shop_rules(instance: Instance, depot: int) -> Rules:
    machines = [MachineRules((own,), depot, depot) for own in range(len(instance.machine_ids))]
    return Rules(instance.machine_ids, [JobRules()] * len(instance.job_ids), machines)
