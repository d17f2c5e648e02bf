"""What is refused of a working day, before any search."""

from math import inf

import numpy as np

from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput, quote
from openshop.model.instance import Instance
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel
from openshop.problem.day import Day
from openshop.problem.shop import enforce_horizon, job_at


def prepare_day(instance: Instance, travel: list[Travel] | None = None) -> Day:
    """Raises `InvalidInput` for what cannot be solved as asked. Takes near-linear time."""
    options = instance.options
    if options.algorithm != "auto":
        detail = (
            "knows nothing of a working day's rules, such as order, windows, skills and shifts. Use auto."
        )
        raise InvalidInput.at("/options/algorithm", f"{options.algorithm} {detail}")
    if options.tour in ("given", "christofides"):
        detail = (
            "One tour for all machines cannot respect a working day's rules. Use auto, and pins or links."
        )
        raise InvalidInput.at("/options/tour", detail)
    day = Day(instance, travel or travel_by_machine(instance))
    tables = len(day.layers) * (2 if day.counts_distance else 1)
    entries = tables * len(day.locations) ** 2
    limits.enforce(
        entries, limits.DAY_TRAVEL_TIMES, "travel times and distances between the day's stops", "/jobs"
    )
    enforce_horizon(instance, day.duration.max(initial=0))
    if instance.network is not None:
        _refuse_impossible_past(day)
        _refuse_stranded(day)
    return day


def _refuse_impossible_past(day: Day) -> None:
    for duty, opening in zip(day.duties, day.past.openings, strict=True):
        if inf in (opening.driven.travel, opening.way_home.travel):
            name = quote(day.instance.machine_ids[duty.machine])
            raise InvalidInput.at("/progress", f"There is no way for {name} through its steps and home.")


def _refuse_stranded(day: Day) -> None:
    """A machine that cannot get to its end, or a job that no machine can get to and away from."""
    instance, places = day.instance, day.locations[day.stop]
    labels = {travel: travel.components() for travel in day.layers}
    stranded = np.ones(len(day), bool)
    for machine, (rules, own) in enumerate(zip(day.rules.machines, day.travel, strict=True)):
        start, end, label = np.array([rules.start]), np.array([rules.end]), labels[own]
        travel = own.with_shortcuts  # a way may lead by other jobs
        if rules.returns and label[start] != label[end] and travel.legs(start, end)[0] == inf:
            names = [quote(instance.location_ids[place]) for place in (rules.start, rules.end)]
            raise InvalidInput.at(
                f"/machines/{machine}/end_location", "There is no way from {} to {}.".format(*names)
            )
        stranded &= label[places] != label[start]
        if (left := places[stranded]).size:
            home = travel.between(left, end)[:, 0] if rules.returns else 0
            stranded[stranded] = travel.between(start, left)[0] + home == inf
    detail = "No machine has a way from its start to {}, and on to its end."
    if jobs := np.unique(day.job[stranded])[:MAX_ERRORS].tolist():
        raise InvalidInput(
            *(Fault(f"/jobs/{job}/location", detail.format(job_at(instance, job))) for job in jobs)
        )
