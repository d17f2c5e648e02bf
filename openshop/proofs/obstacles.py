"""The jobs that no plan can hold, whatever else is left out, each with its cause in words."""

from math import inf

import numpy as np

from openshop.model.solution import Unassigned
from openshop.proofs.causes import Cause, Causes
from openshop.proofs.declarations import declare
from openshop.proofs.reach import Reach

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs depot_choice"
)


def obstacles(reach: Reach) -> dict[int, Unassigned]:
    """By job. Each sentence is proved."""
    day, words = reach.day, Causes(reach)
    causes: dict[int, Cause] = {}
    for blocked, explain in (
        (~day.staffing.skilled.any(axis=1), words.skill),
        (~(day.staffing.skilled & day.staffing.allowed).any(axis=1), words.not_allowed),
        (~day.able.any(axis=1), words.held_elsewhere),
        (~reach.carries.any(axis=1), words.capacity),
        ((reach.alone == inf) & (reach.fits["miss"] < inf), words.limit),
        (reach.alone == inf, words.alone),
        ((reach.earliest > reach.latest) & (reach.alone < inf), words.lag),
    ):
        for operation in np.flatnonzero(blocked).tolist():
            if (job := int(day.job[operation])) not in causes:
                causes[job] = explain(operation)
    for job in np.flatnonzero(day.disjunctive).tolist():
        if job not in causes and (cause := words.turns(job)):
            causes[job] = cause
    for first, then in day.staffing.apart:
        if not {day.job[first], day.job[then]} & causes.keys() and (cause := words.apart(first, then)):
            causes[int(day.job[then])] = cause
    for source, target, _ in day.goods.shipments:
        if not {day.job[source], day.job[target]} & causes.keys() and (
            cause := words.shipment(source, target)
        ):
            causes[int(day.job[source])] = causes[int(day.job[target])] = cause
    _add_dependants(causes, words)
    return {job: Unassigned(day.instance.job_ids[job], *cause) for job, cause in causes.items()}


def _add_dependants(causes: dict[int, Cause], words: Causes) -> None:
    """The jobs that wait for one that cannot be done, or share a shipment with it."""
    day = words.day
    dependants: dict[int, list[tuple[int, int, bool]]] = {}
    for first, then, *_ in words.reach.lags:
        dependants.setdefault(int(day.job[first]), []).append((first, then, False))
    for source, target, _ in day.goods.shipments:
        for one, other in ((source, target), (target, source)):
            dependants.setdefault(int(day.job[one]), []).append((one, other, True))
    queue = list(causes)
    for job in queue:
        for first, then, ships in dependants.get(job, ()):
            if (dependant := int(day.job[then])) not in causes:
                causes[dependant] = (words.other_end if ships else words.waiting)(first, then)
                queue.append(dependant)
