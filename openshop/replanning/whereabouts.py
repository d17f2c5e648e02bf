"""Sums the record up in `progress.machines`: where each machine is or is heading, and when it is free."""

from collections.abc import Sequence
from typing import Any

from openshop.model.rules import current_shift
from openshop.problem.opening import Opening, by_route
from openshop.problem.ways import Ways

Json = dict[str, Any]


def whereabouts(ways: Ways, openings: Sequence[Opening], reports: list[Json]) -> list[Json]:
    """The reports, filled in, and then an entry for each other machine of which there is something to say."""
    rules, ids, now = ways.rules, ways.instance.machine_ids, ways.rules.progress.now
    entries = {str(report["id"]): dict(report) for report in reports}
    free = dict.fromkeys(range(len(ids)), now)
    for hold in rules.progress.holds:
        free[hold.machine] = max(free[hold.machine], hold.end)
    current = [current_shift(crew.shifts, now, now) for crew in rules.machines]
    running_over = {one.machine for one in openings if one.finish > now and one.shift != current[one.machine]}
    taken = by_route(rules.progress.breaks)
    for opening in openings:
        machine = opening.machine
        if opening.shift != current[machine] or machine in running_over:
            continue
        entry = entries.setdefault(str(ids[machine]), {"id": ids[machine]})
        ends = [end for _, end in (opening.taken + opening.rested if opening.stops else opening.taken)]
        if opening.has_left and not opening.stops[-1].fact and not opening.reported:
            ends.append(opening.stops[-1].arrives)
        free[machine] = max([free[machine], *ends])
        if opening.has_left and opening.location >= 0 and _is_between_steps(opening, now):
            entry.setdefault("location", ways.instance.location_ids[opening.location])
        begun = [pause.number for pause in taken.get((machine, opening.shift), ()) if pause.start < now]
        if begun and max(begun) >= len(begun):  # an earlier one was missed
            entry["breaks_taken"] = max(max(begun) + 1, entry.get("breaks_taken", 0))
    for machine, time in free.items():
        if time > now:
            entries.setdefault(str(ids[machine]), {"id": ids[machine]})["at"] = time
    return [entry for entry in entries.values() if entry.keys() != {"id"}]


def _is_between_steps(opening: Opening, now: float) -> bool:
    """Whether it does not simply go on from its last step when that ends."""
    last = opening.stops[-1]
    return last.fact is None or (opening.home is not None and max(now, opening.leaves) > last.end)
