"""A solution for the terminal."""

from collections.abc import Iterator

from openshop.exports.timetable import Itinerary, Pause, Timetable, detail_lines, figure, label, load_in_words
from openshop.exports.totals import has_bill, in_words, totals_of, with_unit
from openshop.formats.solution_json import Step
from openshop.model.instance import Details

_TIMED_TERMS = ("makespan", "lateness", "max_lateness", "imbalance")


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
    if has_bill(table):
        lines += ["", *_totals(table)]
    return "\n".join(lines)


def _summary(table: Timetable) -> Iterator[str]:
    bound = ""
    if table.status != "optimal" and table.lower_bound is not None:
        bound = f" (lower bound {(table.length if table.cost_is_makespan else figure)(table.lower_bound)})"
    yield f"{table.summary()}{bound}."
    if table.terms and not table.cost_is_makespan:
        terms = [_term(table, name, value) for name, value in table.terms.items() if value]
        if terms:
            yield f"Terms: {', '.join(terms)}."


def _term(table: Timetable, name: str, value: float) -> str:
    shown = table.length(value) if name in _TIMED_TERMS else with_unit(table, name, value)
    return f"{name.replace('_', ' ')} {shown}"


def _itinerary(table: Timetable, route: Itinerary) -> Iterator[str]:
    totals = in_words(table, totals_of(table, [route]))
    times = f"done at {table.when(route.finish)}"
    if table.is_day:
        start = "starts" if route.start_location is None else f"leaves {route.start_location}"
        start += "" if route.load is None else f" with {load_in_words(route.load)}"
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


def _totals(table: Timetable) -> Iterator[str]:
    """A table with a row for each machine that works, and one for all."""
    groups = [(label(machine, 30), routes) for machine, routes in table.by_machine.items() if routes]
    rows = [["", "steps", *totals_of(table, [])]]
    for name, routes in [*groups, ("in all", table.driven)]:
        totals = [with_unit(table, *total) for total in totals_of(table, routes).items()]
        rows.append([name, figure(sum(len(route.steps) for route in routes)), *totals])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield name.ljust(first) + "".join(
            cell.rjust(width + 2) for cell, width in zip(cells, widths, strict=True)
        )


def _step(table: Timetable, route: Itinerary, step: Step) -> str:
    return (
        route.step_name(step)
        + (f", {table.length(step.late)} late" if step.late else "")
        + ("" if step.load is None else f", then carries {load_in_words(step.load)}")
        + " [begun]" * step.fixed
        + _details(step.details)
    )


def _details(details: Details | None) -> str:
    return "".join(f" | {line}" for line in detail_lines(details))
