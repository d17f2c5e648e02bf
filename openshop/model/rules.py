"""The rules of a working day. Jobs, skills, machines and locations are referred to by their position."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Floats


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


class Link(NamedTuple):
    first: Operation
    then: Operation
    after: str = "end"  # or "start", of `first`
    min_gap: float = 0
    max_gap: float = inf


class Pin(NamedTuple):
    operation: Operation
    machine: int | None
    start: float | None


class JobRules(NamedTuple):
    order: tuple[int, ...] = ()  # skills; its own or the instance's
    exclusive: bool = True
    windows: tuple[Window, ...] = ()  # none: at any time
    due: float = inf
    penalty: float | None = None  # None: the job is required


class MachineRules(NamedTuple):
    skills: tuple[int, ...]
    start: int  # a location; -1 where there is no network and none was named
    end: int
    returns: bool = True
    shifts: tuple[Shift, ...] = (Shift(),)


class Weights(NamedTuple):
    makespan: float = 1
    travel: float = 0
    lateness: float = 1
    max_lateness: float = 0
    changes: float = 0


class Fact(NamedTuple):
    """An operation that is done or under way."""

    operation: Operation
    machine: int
    shift: int
    start: float
    end: float


class Whereabouts(NamedTuple):
    machine: int
    shift: int  # the one during which it was reported
    location: int | None
    at: float
    breaks_taken: int


class Progress(NamedTuple):
    now: float = 0
    facts: tuple[Fact, ...] = ()  # in order of time
    machines: tuple[Whereabouts, ...] = ()


class EarlierStep(NamedTuple):
    operation: Operation
    machine: int  # -1 where it no longer exists
    machine_id: str | int
    shift: int
    start: float | None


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

    def order_links(self, durations: Floats) -> Iterator[Link]:
        """Each job's `order` as links, passing over the skills that it does not need."""
        for job, rules in enumerate(self.jobs):
            needed = [Operation(job, skill) for skill in rules.order if not np.isnan(durations[skill, job])]
            yield from (Link(first, then) for first, then in pairwise(needed))

    def breaks_behind(self, machine: int, shift: int) -> int:
        """How many of the shift's breaks are taken, or past their time."""
        taken = next((one.breaks_taken for one in self.progress.machines if one[:2] == (machine, shift)), 0)
        breaks = self.machines[machine].shifts[shift].breaks
        return taken + sum(pause.start_by < self.progress.now for pause in breaks[taken:])
