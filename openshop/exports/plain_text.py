"""A solution for the terminal."""

from collections.abc import Iterator

from openshop.exports.timetable import Itinerary, Timetable, label


def plan_text(table: Timetable) -> str:
    lines = [label(table.name)] if table.name else []
    bound = "" if table.status == "optimal" else f" (lower bound {table.length(table.lower_bound)})"
    lines.append(f"Makespan {table.length(table.makespan)}, {table.proof()}{bound}.")
    if table.depot is not None:
        lines.append(f"Depot: {label(table.depot)}")
    lines += (f"Warning: {label(warning)}" for warning in table.warnings)
    for route in table.routes:
        lines += ["", *_itinerary(table, route)]
    return "\n".join(lines)


def _itinerary(table: Timetable, route: Itinerary) -> Iterator[str]:
    totals = ", ".join(f"{name} {table.length(getattr(route, name))}" for name in ("work", "travel", "wait"))
    yield f"{label(route.machine)}: done at {table.when(route.finish)} ({totals})"
    rows = [("arrive", "start", "end", "job")]
    for step in route.steps:
        place = "" if step.location is None or str(step.location) == str(step.job) else f" at {step.location}"
        times = table.when(step.arrival), table.when(step.start), table.when(step.end)
        rows.append((*times, label(f"{step.job}{place}")))
    width = max(len(time) for row in rows for time in row[:3]) + 2
    for *times_shown, job in rows if route.steps else []:
        yield "".join(time.rjust(width) for time in times_shown) + f"  {job}"
