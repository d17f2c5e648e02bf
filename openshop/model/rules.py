"""The rules of a working day. Jobs, skills, machines and locations are referred to by their position."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Floats
from openshop.model.record import Drive, Hold, Overrun, Revisions, RouteKey, TakenBreak, Whereabouts

Amount = tuple[float, ...]  # one number for each of `Rules.goods`; empty where none is given
UNNAMED_GOODS = "load"  # what an amount that is a bare number is of


class Operation(NamedTuple):
    job: int
    skill: int


class Window(NamedTuple):
    opens: float = 0
    start_by: float = inf
    end_by: float = inf


class Break(NamedTuple):
    duration: float
    opens: float = 0
    start_by: float = inf


class Shift(NamedTuple):
    opens: float = 0
    until: float = inf
    breaks: tuple[Break, ...] = ()
    overtime_from: float = inf


def nearest_shift(shifts: Sequence[Shift], time: float) -> int:
    """The position of the shift that holds the time, or is nearest to it. Of two that touch, the later."""
    away = [(max(shift.opens - time, time - shift.until, 0), -k) for k, shift in enumerate(shifts)]
    return -min(away)[1]


def current_shift(shifts: Sequence[Shift], now: float, at: float) -> int | None:
    """The shift that a machine's report is about: the one that is open `now`, or else at its `at`."""
    for time in (now, max(now, at)):
        if holding := [k for k, shift in enumerate(shifts) if shift.opens <= time <= shift.until]:
            return holding[-1]
    return None


class Link(NamedTuple):
    first: Operation
    then: Operation
    after: str = "end"  # or "start", of `first`
    min_gap: float = 0
    max_gap: float = inf
    different_machines: bool = False


class Pin(NamedTuple):
    operation: Operation
    machine: int | None
    start: float | None


class Preference(NamedTuple):
    """Each operation that is done by none of `machines` costs `penalty`."""

    machines: tuple[int, ...]
    penalty: float


class Group(NamedTuple):
    """The operations of `jobs` go to at most `max_machines` machines."""

    jobs: tuple[int, ...]
    skill: int | None = None  # None: all of their operations
    max_machines: int = 1
    penalty: float | None = None  # for each machine beyond; None: it is a rule


class Shipment(NamedTuple):
    """Goods that one route takes from job `source` to job `target`."""

    source: int
    target: int
    amount: Amount = ()


class Costs(NamedTuple):
    """What a route with steps costs: `fixed` once, and the others for each unit."""

    fixed: float = 0
    per_time: float = 0
    per_travel: float = 0
    per_work: float = 0
    per_distance: float = 0
    per_overtime: float = 0


class RouteLimits(NamedTuple):
    max_steps: float = inf
    max_duration: float = inf
    max_travel: float = inf
    max_distance: float = inf


class JobRules(NamedTuple):
    order: tuple[int, ...] = ()  # skills; its own or the instance's
    exclusive: bool = True
    windows: tuple[Window, ...] = ()  # none: at any time
    due: float = inf
    penalty: float | None = None  # None: the job is required
    priority: int = 0
    allowed_machines: tuple[int, ...] | None = None  # None: any
    forbidden_machines: tuple[int, ...] = ()
    prefers: Preference | None = None
    delivery: Amount = ()
    pickup: Amount = ()
    carried_by: int | None = None  # a skill; None: the job's only one


class MachineRules(NamedTuple):
    skills: tuple[int, ...]
    start: int  # a location; -1 where there is no network and none was named
    end: int
    returns: bool = True
    shifts: tuple[Shift, ...] = (Shift(),)
    work_factor: float = 1
    costs: Costs | None = None
    limits: RouteLimits = RouteLimits()
    capacity: Amount | None = None  # None: it carries anything


class Weights(NamedTuple):
    """The one list of the cost's terms. `Terms` has the same names, and the penalties of jobs left out."""

    makespan: float = 1
    travel: float = 0
    lateness: float = 1
    max_lateness: float = 0
    changes: float = 0
    distance: float = 0
    expenses: float = 1
    preferences: float = 1
    imbalance: float = 0


class Fact(NamedTuple):
    """An operation that is done or under way. A time is assumed where nobody has reported it."""

    operation: Operation
    machine: int
    shift: int
    start: float
    end: float
    start_assumed: bool = False
    end_assumed: bool = False


class Progress(NamedTuple):
    """The record of a day under way."""

    now: float = 0
    facts: tuple[Fact, ...] = ()  # in order of time
    machines: tuple[Whereabouts, ...] = ()
    drives: tuple[Drive, ...] = ()  # each route's in their order
    breaks: tuple[TakenBreak, ...] = ()  # likewise
    holds: tuple[Hold, ...] = ()
    overruns: tuple[Overrun, ...] = ()


class EarlierStep(NamedTuple):
    operation: Operation
    machine: int  # -1 where it no longer exists
    machine_id: str | int
    shift: int
    start: float | None
    left_out: bool = False  # it was not in the plan, but its delivery is on board of this route


@dataclass(frozen=True, eq=False)
class Rules:
    skill_ids: Sequence[str | int]
    jobs: Sequence[JobRules]
    machines: Sequence[MachineRules]
    links: Sequence[Link] = ()
    pins: Sequence[Pin] = ()
    weights: Weights = Weights()  # noqa: RUF009 (a tuple)
    progress: Progress = Progress()  # noqa: RUF009
    previous: Sequence[EarlierStep] | None = None  # route by route
    previous_id: str | None = None
    # When the previous plan's breaks started, where it says.
    previous_breaks: Mapping[RouteKey, Sequence[float]] = field(default_factory=dict)
    revisions: Revisions | None = None
    groups: Sequence[Group] = ()
    shipments: Sequence[Shipment] = ()
    goods: Sequence[str] = ()  # the names in amounts
    setups: Mapping[int, float] = field(default_factory=dict)  # by location, where there is one
    # Only these machines can do the operation. `Instance.durations` has the least of their times.
    machine_durations: Mapping[Operation, Mapping[int, float]] = field(default_factory=dict)

    @property
    def counts_distance(self) -> bool:
        """Whether distance has a price or a limit."""
        return bool(self.weights.distance) or any(
            machine.limits.max_distance < inf or (machine.costs and machine.costs.per_distance)
            for machine in self.machines
        )

    def duration(self, durations: Floats, operation: Operation, machine: int) -> float:
        """The machine's own. One that the job's durations pass over is given the least of them."""
        least = durations.item(operation.skill, operation.job)
        stated = self.machine_durations.get(operation, {}).get(machine, least)
        return stated * self.machines[machine].work_factor

    def order_links(self, durations: Floats) -> Iterator[Link]:
        """Each job's `order` as links, passing over the skills that it does not need."""
        for job, rules in enumerate(self.jobs):
            needed = [Operation(job, skill) for skill in rules.order if not np.isnan(durations[skill, job])]
            yield from (Link(first, then) for first, then in pairwise(needed))

    def breaks_ahead(self) -> dict[RouteKey, list[int]]:
        """The positions of each shift's breaks that are not taken, and not past their time."""
        progress = self.progress
        behind = {(report.machine, report.shift): report.breaks_taken for report in progress.machines}
        for machine, position, number, *_ in progress.breaks:
            behind[machine, position] = max(number + 1, behind.get((machine, position), 0))
        return {
            (machine, position): [
                number
                for number in range(behind.get((machine, position), 0), len(shift.breaks))
                if shift.breaks[number].start_by >= progress.now
            ]
            for machine, crew in enumerate(self.machines)
            for position, shift in enumerate(crew.shifts)
        }

    def break_numbers(self) -> dict[RouteKey, list[int]]:
        """The positions among each shift's breaks of those that a plan lists, in their order."""
        numbers = self.breaks_ahead()
        for machine, shift, number, *_ in reversed(self.progress.breaks):
            numbers[machine, shift].insert(0, number)
        return numbers
