"""From a plan's starts to its routes: departures, arrivals, breaks and totals."""

import numpy as np

from openshop.model.rules import Break
from openshop.model.solution import Route
from openshop.problem.day import ROUNDING, Day, Duty, Plan, Step
from openshop.problem.opening import Opening
from openshop.search.begun import with_past
from openshop.search.break_times import departure, finish_after

Spans = list[tuple[float, float]]


def timed_routes(day: Day, plan: Plan) -> list[Route]:
    steps: list[list[Step]] = [[] for _ in day.duties]
    for step in plan.steps:
        steps[step.duty].append(step)
    at_depot = {"start": plan.depot, "end": plan.depot} if plan.depot >= 0 else {}
    return [
        with_past(day, _route(day, duty._replace(**at_depot), opening, own), opening)  # type: ignore[arg-type]
        for duty, opening, own in zip(day.duties, day.past.openings, steps, strict=True)
    ]


def _route(day: Day, duty: Duty, opening: Opening, steps: list[Step]) -> Route:
    if not steps:  # quickly, since a roster may have thousands of shifts
        return _idle_route(day, duty, opening.leaves if opening.stops else duty.opens)
    operations = np.array([step.operation for step in steps], np.intp)
    start = np.array([step.start for step in steps], float)
    durations = day.staffing.durations[operations, duty.machine]
    end = start + durations
    stops = np.concatenate(([duty.start], day.stop[operations], [duty.end]))
    drives = day.between(duty.machine, stops[:-1], stops[1:])
    setups = np.where(stops[:-2] == stops[1:-1], 0.0, day.setup[stops[1:-1]])
    legs = drives + np.append(setups, 0.0)  # a break stops a setup as it does a drive
    leaves = np.append(duty.opens, end)
    pauses = [pause._replace(start_by=day.lenient(pause.start_by)) for pause in duty.breaks]
    breaks = _breaks(pauses, steps, leaves, float(legs[-1]))
    if opening.stops:  # it is on its way, and drives on at once
        leaves[0] = opening.leaves
    elif day.instance.rules:
        leaves[0] = max(duty.opens, departure(pauses[: steps[0].breaks], duty.opens, start[0], legs[0]))

    arrives, resting = leaves + legs, 0.0
    for begins, ends in opening.rested:
        if leaves[0] * (1 - 1e-9) <= begins < arrives[0] * (1 - 1e-9):  # just as it would leave
            arrives[0] += ends - begins
    before = [0, *(step.breaks for step in steps), len(breaks)]
    for leg in range(len(legs) if breaks else 0):
        for begins, ends in breaks[before[leg] : before[leg + 1]]:
            if begins >= leaves[leg] * (1 - ROUNDING):
                resting += ends - begins
                arrives[leg] += (ends - begins) * (arrives[leg] > day.lenient(begins))
    finish, work, travel = float(arrives[-1]), float(durations.sum()), float(drives.sum())
    wait = finish - leaves[0] - work - travel - float(setups.sum()) - resting
    rules = day.rules.machines[duty.machine]
    return Route(
        day.job[operations],
        np.minimum(arrives[:-1], start),
        start,
        end,
        finish,
        work,
        travel,
        wait if wait > (0 if day.whole else 10 * ROUNDING * finish) else 0.0,
        skills=day.skill[operations],
        late=_lateness(day, start, day.due[operations]),
        machine=duty.machine,
        shift=duty.shift,
        departure=float(leaves[0]),
        breaks=tuple(breaks),
        start_location=rules.start,
        end_location=rules.end if rules.returns else -1,
        setups=setups,
    )


def _idle_route(day: Day, duty: Duty, leaves: float) -> Route:
    rules, numbers, times = day.rules.machines[duty.machine], np.empty(0, np.intp), np.empty(0)
    return Route(
        numbers,
        arrival=times,
        start=times,
        end=times,
        finish=float(leaves),
        work=0.0,
        travel=0.0,
        wait=0.0,
        machine=duty.machine,
        shift=duty.shift,
        departure=float(leaves),
        start_location=rules.start,
        end_location=rules.end if rules.returns else -1,
        setups=times,
    )


def _lateness(day: Day, start: np.ndarray, due: np.ndarray) -> np.ndarray:
    return np.where(start - due > (0 if day.whole else ROUNDING * start), start - due, 0.0)


def _breaks(pauses: list[Break], steps: list[Step], leaves: np.ndarray, way_home: float) -> Spans:
    """When each is taken. `leaves` says when the machine is free for each leg."""
    _, due = finish_after(pauses[steps[-1].breaks :], leaves[-1], way_home)
    taken = [0, *(step.breaks for step in steps), steps[-1].breaks + due]
    spans: Spans = []
    for free, first, end in zip(leaves.tolist(), taken, taken[1:], strict=False):
        for pause in pauses[first:end]:
            begins = float(max(free, pause.opens))
            spans.append((begins, free := begins + pause.duration))
    return spans
