"""A late machine misses deadlines of its shift. They move with it, and move back where a report allows."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from openshop.model.errors import quote
from openshop.model.instance import Instance
from openshop.model.record import Overrun, RouteKey
from openshop.model.rules import Rules
from openshop.problem.opening import Opening, by_route
from openshop.problem.ways import earlier

Json = dict[str, Any]


class Postponement(NamedTuple):
    overrun: Overrun
    time: float  # the new deadline


def restore_deadlines(day: Json, rules: Rules) -> None:
    for overrun in rules.progress.overruns:
        _set_deadline(day, overrun, overrun.deadline)


def postponements(
    rules: Rules, openings: Sequence[Opening], owed: Mapping[RouteKey, Collection[int]]
) -> Iterator[Postponement]:
    """`owed` has the breaks that were not past their time before this update."""
    taken = by_route(rules.progress.breaks)
    behind = {(report.machine, report.shift): report.breaks_taken for report in rules.progress.machines}
    for opening in openings:
        if not opening.has_left:
            continue
        route, shifts = (opening.machine, opening.shift), rules.machines[opening.machine].shifts
        shift, now = shifts[opening.shift], rules.progress.now
        next_opens = shifts[opening.shift + 1].opens if opening.shift + 1 < len(shifts) else inf
        if earlier(shift.until, until := min(opening.finish, next_opens)) and until < inf:
            yield Postponement(Overrun(*route, None, shift.until), until)

        starts = {pause.number: pause.start for pause in taken.get(route, ())}
        first = max([behind.get(route, 0), *(number + 1 for number in starts)])
        is_out, ready = opening.finish >= now and not opening.stops[-1].home, opening.idle_from
        for number, pause in enumerate(shift.breaks):
            overrun = Overrun(*route, number, pause.start_by)
            if starts.get(number, -inf) >= now and earlier(pause.start_by, starts[number]):
                yield Postponement(overrun, starts[number])
            elif is_out and number >= first and (pause.start_by >= now or number in owed.get(route, ())):
                if earlier(pause.start_by, ready):
                    yield Postponement(overrun, ready)
                ready = max(ready, pause.opens) + pause.duration


def postpone(day: Json, postponement: Postponement) -> None:
    """The record keeps the deadline as it was at first."""
    overrun = postponement.overrun
    _set_deadline(day, overrun, postponement.time)
    row = {"machine": day["machines"][overrun.machine]["id"], "shift": overrun.shift}
    row |= {} if overrun.number is None else {"number": overrun.number}
    rows = day["progress"].setdefault("overruns", [])
    if not any(known == row | {"deadline": known["deadline"]} for known in rows):
        rows.append(row | {"deadline": overrun.deadline})


def warnings(instance: Instance, postponed: list[Postponement], before: Rules, out: list[Any]) -> list[str]:
    """Of the deadlines that have not moved before. A machine that is taken out is bound to finish late."""
    known, gone = {overrun[:3] for overrun in before.progress.overruns}, set(map(str, out))
    found = []
    for overrun, _ in postponed:
        machine = instance.machine_ids[overrun.machine]
        if overrun[:3] in known or str(machine) in gone:
            continue
        if overrun.number is None:
            found.append(f"Machine {quote(machine)} finishes after the end of its shift.")
        else:
            found.append(f"Machine {quote(machine)} works past the time for its break, which now follows.")
    return found


def _set_deadline(day: Json, overrun: Overrun, time: float) -> None:
    machine = day["machines"][overrun.machine]
    shifts = machine["shifts"] = [dict(shift) for shift in machine.get("shifts", [{}])]
    if overrun.number is None:
        shifts[overrun.shift]["until"] = time
    else:
        breaks = shifts[overrun.shift]["breaks"] = list(shifts[overrun.shift]["breaks"])
        breaks[overrun.number] = breaks[overrun.number] | {"start_by": time}
