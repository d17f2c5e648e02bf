"""The previous plan, as far as it still exists, for the search to start from."""

from openshop.problem.day import ROUNDING, Day, Plan, Step


def previous_plan(day: Day) -> Plan | None:
    """Each break goes into the first gap that has room for it, which is as good as wherever it was."""
    routes: dict[tuple[int, int], list[tuple[int, float | None]]] = {}
    for step in day.rules.previous or ():
        if step.operation not in day.past.facts:
            routes.setdefault((step.machine, step.shift), []).append((day.number(step.operation), step.start))
    steps = []
    for number, duty in enumerate(day.duties):
        here, free, taken = duty.start, duty.opens, 0
        for operation, start in routes.get((duty.machine, duty.shift), []):
            ready = free + float(day.between(duty.machine, here, int(day.stop[operation])))
            start = ready if start is None else start
            for pause in duty.breaks[taken:]:
                ends = max(free, pause.opens) + pause.duration
                if max(ready + pause.duration, ends) > start * (1 + ROUNDING) or max(
                    free, pause.opens
                ) > day.lenient(pause.start_by):
                    break
                free, ready, taken = ends, max(ready + pause.duration, ends), taken + 1
            steps.append(Step(operation, number, taken, start))
            here, free = int(day.stop[operation]), start + float(day.duration[operation])
    return Plan(steps) if steps else None
