"""The previous plan, as far as it still exists, for the search to start from."""

from collections.abc import Iterator, Sequence

from openshop.model.rules import Break, EarlierStep
from openshop.problem.day import Day, Plan, Step
from openshop.problem.ways import earlier


def previous_plan(day: Day) -> Plan | None:
    """Its steps that have not begun, with their starts and breaks. An update may have made it break rules."""
    routes: dict[tuple[int, int], list[EarlierStep]] = {}
    for step in day.rules.previous or ():
        if not (step.left_out or step.operation in day.past.facts):
            routes.setdefault((step.machine, step.shift), []).append(step)
    steps = [
        step
        for number, duty in enumerate(day.duties)
        for step in _route(day, number, routes.get((duty.machine, duty.shift), []))
    ]
    return Plan(steps) if steps else None


def _route(day: Day, number: int, steps: list[EarlierStep]) -> Iterator[Step]:
    """Where the previous plan does not list its breaks, each goes into the first gap with room for it."""
    duty = day.duties[number]
    listed = day.rules.previous_breaks.get((duty.machine, duty.shift))
    planned = _planned_starts(duty.breaks, listed or (), duty.opens)
    here, free, taken = duty.start, duty.opens, 0
    for step in steps:
        operation = day.number(step.operation)
        there = int(day.stop[operation])
        ready = free + float(day.between(duty.machine, here, there) + day.setup[there] * (here != there))
        start = ready if step.start is None else step.start
        duration = day.rules.duration(day.instance.durations, step.operation, duty.machine)
        for pause, was_at in zip(duty.breaks[taken:], planned[taken:], strict=True):
            begins = max(free, pause.opens)
            rested = max(ready, begins) + pause.duration
            if was_at is not None:
                comes_first = not earlier(start, was_at + pause.duration)
            else:
                comes_first = listed is None and not (
                    earlier(start, rested) or earlier(pause.start_by, begins)
                )
            if not (comes_first or earlier(pause.start_by, max(start, ready) + duration)):
                break
            free, ready, taken = begins + pause.duration, rested, taken + 1
        yield Step(operation, number, taken, start)
        here, free = there, max(start, ready) + duration


def _planned_starts(breaks: Sequence[Break], listed: Sequence[float], opens: float) -> list[float | None]:
    """For each break that is still ahead, when the previous plan had it, if that is still possible."""
    ahead = [start for start in listed if not earlier(start, opens)]
    starts: list[float | None] = []
    for pause in breaks:
        fits = ahead and not (earlier(ahead[0], pause.opens) or earlier(pause.start_by, ahead[0]))
        starts.append(ahead.pop(0) if fits else None)
    return starts
