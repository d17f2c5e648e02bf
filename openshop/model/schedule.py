"""From an order of jobs to a timed route, and the result that every scheduler hands back."""

from dataclasses import dataclass, field, replace

import numpy as np

from openshop.model.instance import Id
from openshop.model.numeric import OPTIMAL_TOLERANCE, Floats, Ints, reaches
from openshop.model.rules import EarlierStep, Rules, Weights
from openshop.model.solution import Method, Remedy, Route, Terms, Unassigned

_SUMMING = 1e-13  # relative: the same durations, added in another order


@dataclass(frozen=True, eq=False)
class Schedule:
    routes: list[Route]
    depot: int  # -1: none
    bound: float
    method: Method
    depot_options: Ints | None = None

    @property
    def makespan(self) -> float:
        return max(route.finish for route in self.routes)

    @property
    def proved(self) -> bool:
        return reaches(self.makespan, self.bound, OPTIMAL_TOLERANCE)

    def bounded(self, bound: float, method: str) -> "Schedule":
        """The same schedule with this bound, if it is the higher one."""
        if bound <= self.bound:
            return self
        return replace(self, bound=bound, method=self.method._replace(bound=method))


@dataclass(frozen=True, eq=False)
class DaySchedule:
    routes: list[Route]
    weights: Weights
    terms: Terms
    unassigned: list[Unassigned]
    complete: bool  # whether it has every required job
    bound: float  # on the cost of a complete plan; infinite where there is none
    method: Method
    partial_bound: float | None = None  # where it is not complete: on the cost of a plan of its own jobs
    remedies: dict[Id, list[Remedy]] = field(default_factory=dict)
    fell_short: bool = False  # the time ran out before the `iterations` that were asked for
    shortfall: str | None = None  # by how much the crews fall short of the required work, if that is proved

    @property
    def cost(self) -> float:
        weighted = (weight * getattr(self.terms, name) for name, weight in self.weights._asdict().items())
        return float(sum(weighted) + self.terms.penalties)


def route_terms(routes: list[Route]) -> Terms:
    """Those that the routes alone settle."""
    used = [route for route in routes if len(route.jobs)]
    return Terms(
        makespan=max([0.0, *(route.finish for route in used)]),
        travel=sum(route.travel for route in routes),
        lateness=sum(route.late.sum() for route in used),
        max_lateness=max((route.late.max() for route in used), default=0.0),
        distance=sum(route.distance or 0.0 for route in used),
        expenses=sum(route.expenses for route in used),
    )


def imbalance(routes: list[Route], fair_work: Floats) -> float:
    """The sum of the machines' work beyond their fair shares."""
    work = [0.0] * len(fair_work)
    for route in routes:
        work[route.machine] += route.work
    pairs = zip(work, fair_work.tolist(), strict=True)
    return sum(own - fair for own, fair in pairs if not reaches(own, fair, _SUMMING))


def moves(rules: Rules, routes: list[Route]) -> list[tuple[EarlierStep, int]]:
    """The steps of the previous plan that are now on another machine, each with that one."""
    if not rules.previous:
        return []
    now_on = {
        operation: route.machine
        for route in routes
        for operation in zip(route.jobs.tolist(), route.skills.tolist(), strict=True)
    }
    return [
        (step, now_on[step.operation])
        for step in rules.previous
        if now_on.get(step.operation, step.machine) != step.machine
    ]


def by_machine(routes: list[Route], depot: int = -1) -> list[Route]:
    """Fills in the routes of an open shop, where each machine is its own skill and has one shift."""
    return [
        replace(
            route,
            skills=np.broadcast_to(np.intp(machine), len(route.jobs)),
            late=np.broadcast_to(0.0, len(route.jobs)),
            setups=np.broadcast_to(0.0, len(route.jobs)),
            machine=machine,
            start_location=depot,
            end_location=depot,
        )
        for machine, route in enumerate(routes)
    ]


def timed_route(jobs: Ints, work: Floats, legs: Floats | None, release: Floats | None = None) -> Route:
    """Each job starts once the machine is there and the job's `release` has come. O(n).

    `work` and `release` follow `jobs`. `legs` has the way to each job and then home; None is no travel.
    """
    if legs is None:
        moments = np.zeros(len(jobs) + 1)
        np.cumsum(work, out=moments[1:])
        arrival, end = moments, moments[1:]
    else:
        # One running sum, so that a job starts at exactly the moment of arrival, in floats too.
        moments = np.empty(2 * len(jobs) + 1)
        moments[0::2], moments[1::2] = legs, work
        np.cumsum(moments, out=moments)
        arrival, end = moments[0::2], moments[1::2]
    start, wait = arrival[:-1], 0.0
    if release is not None and (release > start).any():
        # In place: on a million jobs, fresh memory costs more than the arithmetic.
        waited = release - start
        np.maximum.accumulate(np.maximum(waited, 0, out=waited), out=waited)
        wait, start = float(waited[-1]), start + waited
        end += waited
        if legs is not None:  # otherwise the arrivals are the ends
            arrival[1:] += waited
    travel = 0.0 if legs is None else float(legs.sum())
    return Route(jobs, arrival[:-1], start, end, float(arrival[-1]), float(work.sum()), travel, wait)
