"""A solution for the terminal."""

from collections.abc import Iterator

from openshop.exports.timetable import Itinerary, Pause, Timetable, detail_lines, figure, label
from openshop.formats.solution_json import Step
from openshop.model.instance import Details


def plan_text(table: Timetable) -> str:
    lines = [label(table.name)] if table.name else []
    lines += _summary(table)
    if table.depot is not None:
        lines.append(f"Depot: {label(table.depot)}")
    lines += (f"Warning: {label(warning)}" for warning in table.warnings)
    if table.unassigned:
        lines += ["", "Left out:"]
        lines += (
            label(f"  {one.job} ({one.reason}): {one.detail}{_details(one.details)}")
            for one in table.unassigned
        )
    if table.moved:
        lines += ["", "Moved:"]
        lines += (label("  {job} ({skill}): from {from} to {to}".format_map(move)) for move in table.moved)
    for route in table.driven:
        lines += ["", *_itinerary(table, route)]
    idle = [str(machine) for machine, routes in table.by_machine.items() if not routes]
    if idle:
        lines += ["", label(f"Without a job: {', '.join(idle)}")]
    return "\n".join(lines)


def _summary(table: Timetable) -> Iterator[str]:
    bound = ""
    if table.status != "optimal" and table.lower_bound is not None:
        bound = f" (lower bound {(table.length if table.cost_is_makespan else figure)(table.lower_bound)})"
    yield f"{table.summary()}{bound}."
    if table.terms and not table.cost_is_makespan:
        untimed = ("penalties", "changes", "distance", "expenses", "preferences")
        terms = [
            f"{name.replace('_', ' ')} {(figure if name in untimed else table.length)(value)}"
            for name, value in table.terms.items()
            if value
        ]
        if terms:
            yield f"Terms: {', '.join(terms)}."


def _itinerary(table: Timetable, route: Itinerary) -> Iterator[str]:
    totals = ", ".join(f"{name} {table.length(getattr(route, name))}" for name in ("work", "travel", "wait"))
    times = f"done at {table.when(route.finish)}"
    if table.is_day:
        start = "starts" if route.start_location is None else f"leaves {route.start_location}"
        end = "done" if route.end_location is None else f"reaches {route.end_location}"
        times = f"{start} at {table.when(route.departure)}, {end} at {table.when(route.finish)}"
    yield label(f"{table.route_name(route)}: {times} ({totals}){_details(route.details)}", 2000)
    rows = [("arrive", "start", "end", "job")]
    for entry in route.in_order():
        span = table.when(entry.start), table.when(entry.end)
        if isinstance(entry, Pause):
            rows.append(("", *span, "(break)"))
        else:
            rows.append((table.when(entry.arrival), *span, label(_step(table, route, entry))))
    width = max(len(time) for row in rows for time in row[:3]) + 2
    for *times_shown, job in rows if route.steps else []:
        yield "".join(time.rjust(width) for time in times_shown) + f"  {job}"


def _step(table: Timetable, route: Itinerary, step: Step) -> str:
    return (
        route.step_name(step)
        + (f", {table.length(step.late)} late" if step.late else "")
        + " [begun]" * step.fixed
        + _details(step.details)
    )


def _details(details: Details | None) -> str:
    return "".join(f" | {line}" for line in detail_lines(details))
