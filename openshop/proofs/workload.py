"""Work that only some machines can do must fit into their shifts, their limits and their capacity."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice
from math import inf
from typing import Any, NamedTuple

import numpy as np

from openshop.model.errors import quote
from openshop.model.numeric import Bools, Floats, Ints
from openshop.model.phrases import amount, figure, length, listed, when
from openshop.problem.day import ROUNDING
from openshop.proofs.reach import Reach

_MOST_TEAMS = 40
_TEAM_ENTRIES = 400_000  # duties and operations, summed over the teams that are looked at
_RELEASES = 3  # for each team


class Workload(NamedTuple):
    """Required operations, and all the machines that could do any of them."""

    machines: Bools
    operations: Ints
    work: float  # their least durations, and the shortest ways that lead to them
    release: float  # none of them starts earlier
    way_in: float  # the longest of those ways: only the one to a route's first operation can lie earlier
    way_back: float  # the shortest from any of them
    is_all: bool  # of those machines' work, and not only what starts late

    def spans(self, reach: Reach) -> tuple[Floats, Floats]:
        return working_spans(reach, self.machines, self.release, self.way_in, self.way_back)


def workloads(reach: Reach, required: Bools, ways_in: Floats) -> Iterator[Workload]:
    """For the likeliest teams: all of their work, and what is left of it from a few later moments on."""
    day, operations = reach.day, np.flatnonzero(required)
    able = reach.able[operations]
    for team in _teams(reach, operations):
        own = operations[~able[:, ~team].any(axis=1)]
        earliest = np.sort(reach.earliest[own])
        for release in np.unique(earliest[np.arange(_RELEASES + 1) * len(own) // (_RELEASES + 1)]).tolist():
            late = own[reach.earliest[own] >= release]
            work = float((day.duration[late] + ways_in[late]).sum())
            way_in, way_back = ways_in[late].max(), reach.way_back[late].min()
            yield Workload(team, late, work, release, way_in, way_back, is_all=len(late) == len(own))


def _teams(reach: Reach, operations: Ints) -> list[Bools]:
    """Those who share a skill, everybody, and those whom operations most often need, also in pairs."""
    able, skills = reach.able[operations], reach.day.skill[operations]
    most = max(2, min(_MOST_TEAMS, _TEAM_ENTRIES // (_RELEASES * (len(reach.day.duties) + len(operations)))))
    by_skill = [able[skills == skill].any(axis=0) for skill, _ in Counter(skills.tolist()).most_common(most)]
    common = [np.frombuffer(team, bool) for team, _ in Counter(map(bytes, able)).most_common(most)]
    pairs = [one | other for one, other in islice(combinations(by_skill, 2), most)]
    teams: list[Any] = [*by_skill[: most // 2], able.any(axis=0), *by_skill[most // 2 :], *common, *pairs]
    return list({team.tobytes(): team for team in teams}.values())[:most]


def working_spans(
    reach: Reach, machines: Bools, release: float = 0, way_in: float = 0, way_back: float = 0
) -> tuple[Floats, Floats]:
    """Starts and ends, each (spans, duties). A route that is over by some moment has no more time for work
    and the ways to it than its spans hold before that moment.

    A route that ends after a break's latest start has taken that break. It has most time by doing so then.
    """
    own = machines[reach.duties.table["machine"]]
    duties = reach.duties.table[own]
    opens, until = np.maximum(duties["opens"], release - way_in) + way_back, duties["until"]
    starts, ends = [], []
    for duration, earliest, latest in reach.duties.breaks[..., own]:
        due = (earliest >= np.maximum(duties["opens"], release)) & (opens <= latest) & (latest < until)
        starts.append(opens)
        ends.append(np.where(due, latest, opens))
        opens = np.where(due, latest + duration, opens)
    return np.array([*starts, opens]), np.array([*ends, np.maximum(opens, until)])


def rooms(reach: Reach, workload: Workload) -> Floats:
    """By duty of its machines: the most of the workload that the shift and `max_duration` allow."""
    duties = reach.duties.table[workload.machines[reach.duties.table["machine"]]]
    starts, ends = workload.spans(reach)
    return np.minimum((ends - starts).sum(axis=0), np.maximum(0, duties["max_duration"] - workload.way_back))


def filled_by(starts: Floats, ends: Floats, work: float) -> float:
    """The first moment by which these spans hold so much time. 0 if they never do."""
    moments = np.concatenate((starts.ravel(), ends.ravel()))
    order = np.argsort(moments, kind="stable")
    busy, moments = np.cumsum(np.repeat([1, -1], starts.size)[order])[:-1], moments[order]
    parts = np.flatnonzero((busy > 0) & (moments[:-1] < moments[1:]))
    busy, begins, closes = busy[parts], moments[parts], moments[parts + 1]
    held = np.cumsum(busy * (closes - begins))
    # A shift that is full but for rounding must not send the rest to the next day.
    enough = np.flatnonzero(held + 1e3 * ROUNDING * closes >= work)
    if not (enough.size and work):
        return 0.0
    k = enough[0]
    return float(min(closes[k], begins[k] + (work - (held[k - 1] if k else 0)) / busy[k]))


def demands(reach: Reach, workload: Workload) -> Iterator[tuple[str, int, float, Floats]]:
    """What the workload needs, and what each duty offers of it: time, steps, and room for goods.

    Each comes with its kind and, for goods, their column.
    """
    goods, own = reach.day.goods, workload.machines[reach.duties.table["machine"]]
    yield "time", 0, workload.work, rooms(reach, workload)
    yield "steps", 0, len(workload.operations), np.maximum(0, reach.duties.table["steps"][own])
    for kind, amounts in (("deliver", goods.delivery), ("pick up", goods.pickup)):
        for column, total in enumerate(amounts[workload.operations].sum(axis=0).tolist()):
            yield kind, column, total, np.maximum(0, reach.duties.capacity[own, column])


def shortfall(reach: Reach, workload: Workload) -> str | None:
    """Where the machines cannot do all of the workload: a sentence that says by how much they fall short."""
    instance, moments = reach.day.instance, reach.duties.table["until"]
    for kind, column, needed, offers in demands(reach, workload):
        offered = float(offers.sum())
        rounding = 1e3 * ROUNDING * (needed + (moments[moments < inf].sum() if kind == "time" else 0))
        if needed <= offered + rounding:
            continue
        skills = [quote(instance.skill_ids[k]) for k in np.unique(reach.day.skill[workload.operations])]
        names = [quote(instance.machine_ids[k]) for k in np.flatnonzero(workload.machines).tolist()]
        work, crews = f"The work for {listed(skills)} that only {listed(names)} can do", "they have"
        if len(names) == 1:
            crews = "it has"
        if kind == "time":
            since = "" if workload.is_all else f" from {when(instance, workload.release)} on"
            takes, has, lacks = (length(instance, time) for time in (needed, offered, needed - offered))
            return (
                f"{work}{since} takes at least {takes}, and {crews} time for at most {has}: {lacks} too few."
            )
        if kind == "steps":
            takes, has, lacks = map(figure, (needed, offered, needed - offered))
            return f"{work} has {takes} steps, and `max_steps` allows {has}: {lacks} too few."
        name = reach.day.rules.goods[column]
        takes, has, lacks = (amount(name, value) for value in (needed, offered, needed - offered))
        return f"{work} is to {kind} {takes}, and {crews} room for {has}: {lacks} too little."
    return None
