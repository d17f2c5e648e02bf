"""Checks anybody's plan against an instance. It shares no scheduling code with the solver."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.instance_reader import Source, load
from openshop.formats.plan_schema import read_plan
from openshop.formats.solution_json import plain_numbers
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Id, Instance
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel

VIOLATION_KINDS = (
    "depot",
    "unknown_job",
    "skipped_job",
    "repeated_job",
    "missing_job",
    "unreachable",
    "too_early",
    "overlap",
)
_ROUNDING = 1e-11  # relative; far above the noise of summing floats, far below any real slip


@dataclass(frozen=True)
class Violation:
    kind: str
    detail: str
    machine: Id | None = None
    job: Id | None = None
    start: float | None = None  # when the plan starts the operation
    earliest: float | None = None  # when it could start at the soonest
    other_machine: Id | None = None


@dataclass(frozen=True)
class Verdict:
    feasible: bool
    makespan: float | None  # by the plan's own starts; None where a machine cannot get round
    violations: list[Violation]

    def to_dict(self) -> dict[str, Any]:
        violations = [
            {name: value for name, value in asdict(violation).items() if value is not None}
            for violation in self.violations
        ]
        return {"feasible": self.feasible, "makespan": self.makespan, "violations": violations}


class _Visit(NamedTuple):
    start: float
    end: float
    machine: int


def verify(instance: Source, solution: Any) -> Verdict:
    """Every way in which a plan breaks the rules, and its true makespan.

    Of `solution`, a `Solution` or its JSON, only the depot and each route's jobs and starts are read.
    Raises `InvalidInput` where either argument is malformed.
    """
    try:
        instance = load(instance)
    except InvalidInput as error:
        raise error.below("/instance") from None
    if not isinstance(solution, Mapping) and hasattr(solution, "to_dict"):
        solution = solution.to_dict()
    try:
        return _Check(instance, *read_plan(solution, instance)).verdict()
    except InvalidInput as error:
        raise error.below("/solution") from None


class _Check:
    def __init__(
        self, instance: Instance, depot: Id | None, routes: list[tuple[list[Id], list[float]]]
    ) -> None:
        self.instance, self.routes = instance, routes
        self.violations: list[Violation] = []
        self.depot = self._depot(depot)
        self.jobs = IdIndex(instance.job_ids).positions
        self.visits: dict[int, list[_Visit]] = defaultdict(list)

    def verdict(self) -> Verdict:
        finishes = [self._route(*pair) for pair in enumerate(travel_by_machine(self.instance))]
        for job, visits in self.visits.items():
            self._one_at_a_time(job, visits)
        makespan = _plain(max(finishes)) if math.isfinite(max(finishes)) else None
        return Verdict(not self.violations, makespan, self.violations)

    def _depot(self, depot: Id | None) -> int:
        if self.instance.network is None:
            return 0
        allowed = self.instance.depots
        if depot is None:
            if allowed is None or len(allowed) > 1:
                raise InvalidInput.at("/depot", "Missing: the plan must say where the machines start.")
            return int(allowed[0])
        location = int(IdIndex(self.instance.location_ids).find([depot], "/depot")[0])
        if allowed is not None and location not in allowed:
            self.violations.append(Violation("depot", f"The instance does not allow depot {quote(depot)}."))
        return location

    def _report(self, kind: str, machine: int, job: Id | None, what: str, **more: Any) -> None:
        name = self.instance.machine_ids[machine]
        self.violations.append(Violation(kind, f"Machine {quote(name)} {what}.", name, job, **more))

    def _steps(self, machine: int) -> list[tuple[int, float]]:
        """The steps that name a job of this machine; the others are reported."""
        due = (~np.isnan(self.instance.durations[machine])).tolist()
        seen, steps = set(), []
        for id_, start in zip(*self.routes[machine], strict=True):
            job = self.jobs.get(str(id_))
            if job is None or not due[job]:
                kind, why = ("unknown_job", "does not exist") if job is None else ("skipped_job", "it skips")
                self._report(kind, machine, id_, f"does job {quote(id_)}, which {why}", start=_plain(start))
                continue
            if job in seen:
                self._report(
                    "repeated_job", machine, id_, f"does job {quote(id_)} again", start=_plain(start)
                )
            seen.add(job)
            steps.append((job, start))
        for job, id_ in enumerate(self.instance.job_ids):
            if due[job] and job not in seen:
                self._report("missing_job", machine, id_, f"never does job {quote(id_)}")
        return steps

    def _route(self, machine: int, travel: Travel) -> float:
        instance, steps = self.instance, self._steps(machine)
        places = [instance.job_locations[job] if instance.network else 0 for job, _ in steps]
        stops = np.array([self.depot, *places, self.depot])
        legs = (instance.travel_factors[machine] * travel.legs(stops[:-1], stops[1:])).tolist()
        durations = instance.durations[machine].tolist()
        free = last_end = 0.0
        for (job, start), leg in zip(steps, legs, strict=False):
            id_ = instance.job_ids[job]
            if math.isinf(leg):
                self._report(
                    "unreachable", machine, id_, f"has no way to job {quote(id_)}", start=_plain(start)
                )
            elif _before(start, free + leg):
                times = {"start": _plain(start), "earliest": _plain(free + leg)}
                what = "starts job {} at {start}, but cannot be there before {earliest}"
                self._report("too_early", machine, id_, what.format(quote(id_), **times), **times)
            free = start + durations[job]
            last_end = max(last_end, free)
            self.visits[job].append(_Visit(start, free, machine))
        if math.isinf(legs[-1]):
            self._report(
                "unreachable", machine, instance.job_ids[steps[-1][0]], "has no way back to the depot"
            )
        return math.inf if math.isinf(max(legs)) else max(last_end, free + legs[-1])

    def _one_at_a_time(self, job: int, visits: list[_Visit]) -> None:
        id_ = self.instance.job_ids[job]
        # Repeats are reported already, and a flood of them must not make this quadratic.
        visits = sorted({visit.machine: visit for visit in reversed(visits)}.values())
        for count, later in enumerate(visits):
            for earlier in visits[:count]:
                if _before(later.start, earlier.end) and _before(earlier.start, later.end):
                    other = self.instance.machine_ids[earlier.machine]
                    start, end = _plain(later.start), _plain(earlier.end)
                    what = (
                        f"starts job {quote(id_)} at {start}, but machine {quote(other)} has it until {end}"
                    )
                    self._report(
                        "overlap", later.machine, id_, what, start=start, earliest=end, other_machine=other
                    )


def _before(moment: float, other: float) -> bool:
    whole = moment.is_integer() and other.is_integer()
    return moment < other - (0 if whole else _ROUNDING * abs(other))


def _plain(time: float) -> float:
    return plain_numbers(np.array([time]))[0] if abs(time) < 2**62 else time
