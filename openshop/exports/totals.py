"""What the routes come to, by machine and in all."""

import math
from collections.abc import Iterable

from openshop.exports.svg import element, tip
from openshop.exports.timetable import Itinerary, Timetable, detail_lines, figure
from openshop.formats.solution_json import plain_number
from openshop.model.instance import Id

Totals = dict[str, int | float]  # by the names of a route's fields

_TIMES = ("work", "travel", "setup", "wait", "overtime")
_BILLED = ("distance", "overtime", "expenses")


def totals_of(table: Timetable, routes: Iterable[Itinerary]) -> Totals:
    """Work, travel and wait, and those other totals that the plan has."""
    routes = list(routes)
    return {
        name: plain_number(math.fsum(getattr(route, name) or 0 for route in routes))
        for name in ("work", "travel", "wait", *table.extra_totals)
    }


def has_bill(table: Timetable) -> bool:
    """Whether it is a working day with distance, overtime or expenses."""
    return table.is_day and any(name in _BILLED for name in table.extra_totals)


def bill(table: Timetable, routes: Iterable[Itinerary]) -> Totals:
    """Distance, overtime and expenses, as far as the plan has them."""
    return {name: value for name, value in totals_of(table, routes).items() if name in _BILLED}


def bill_in_all(table: Timetable) -> str:
    return f"In all: {in_words(table, bill(table, table.driven))}"


def in_words(table: Timetable, totals: Totals) -> str:
    return ", ".join(f"{name} {with_unit(table, name, value)}" for name, value in totals.items())


def with_unit(table: Timetable, name: str, value: float) -> str:
    if name in _TIMES:
        return table.length(value)
    if name == "expenses" and value % 1:
        return f"{value:,.2f}"
    return figure(value) + (f" {table.distance_unit}" if name == "distance" and table.distance_unit else "")


def column_heading(table: Timetable, name: str) -> str:
    """For a column of bare numbers."""
    unit = table.time_unit if name in _TIMES else table.distance_unit if name == "distance" else None
    return name.capitalize() + (f" ({unit})" if unit else "")


def with_machine_tip(table: Timetable, machine: Id, shape: str) -> str:
    """A picture's mark for a machine, with its bill and its details as the tooltip."""
    routes = table.by_machine[machine]
    words = [in_words(table, bill(table, routes))] if has_bill(table) else []
    words += detail_lines(routes[0].details) if routes else ()
    return element("g", tip(f"{machine}: {'; '.join(words)}"), shape) if words else shape
