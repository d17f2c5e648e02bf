"""Why each job that the best plan leaves out is not in it."""

from math import inf

import networkx as nx
import numpy as np

from openshop.model.clock import Clock
from openshop.model.errors import quote
from openshop.model.phrases import figure, operation_name, when
from openshop.model.solution import Unassigned
from openshop.problem.day import Day
from openshop.search.searcher import Searcher

_TRIES_ALONE = 4


def explain_left_out(searcher: Searcher, proved: dict[int, Unassigned], clock: Clock) -> list[Unassigned]:
    """Tries each job once more, as time allows. One that turns out to be worth its place joins the plan."""
    day = searcher.day
    added: dict[int, float | None] = {}
    while not clock.expired:
        before, added = searcher.standing, {}
        for job in searcher.left_out():
            if job not in proved and not clock.expired:
                added[job] = searcher.add(job)
        if searcher.standing == before:
            break
        added = {}

    words, left_out = _Reasons(day), searcher.left_out()
    waits = nx.DiGraph()
    waits.add_nodes_from(left_out)
    waits.add_edges_from((link.then.job, link.first.job) for link in day.rules.links)
    knots = {job: knot for knot in nx.strongly_connected_components(waits) for job in knot}
    gone = set(left_out)
    # Jobs that wait for each other are left out together, and neither is the other's cause.
    waiting = {
        link.then.job: link
        for link in day.rules.links
        if link.first.job in gone and link.first.job not in knots[link.then.job]
    }

    def may_fit_alone(job: int) -> bool:
        if clock.expired or len(knots[job]) > 1:
            return True
        jobs = list(nx.dfs_postorder_nodes(waits, job))
        return any(len(knots[other]) > 1 for other in jobs) or any(
            searcher.fit_alone(jobs) for _ in range(_TRIES_ALONE)
        )

    reasons = []
    for job in left_out:
        if job in proved:
            reasons.append(proved[job])
            continue
        if job in waiting:
            then, first = (
                operation_name(day.instance, one) for one in (waiting[job].then, waiting[job].first)
            )
            cause = "link", f"{then} waits for {first}, which is left out."
        elif day.penalty[job] < inf and (added.get(job, inf) is not None or len(knots[job]) > 1):
            cause = words.penalty(job, added.get(job))
        elif may_fit_alone(job):
            cause = words.no_room(job)
        else:
            cause = words.even_alone(job)
        reasons.append(Unassigned(day.instance.job_ids[job], *cause))
    return reasons


class _Reasons:
    def __init__(self, day: Day) -> None:
        self.day, self.instance = day, day.instance
        self.pinned = {pin.operation.job for pin in day.rules.pins}
        self.linked = {one.job for link in day.rules.links for one in (link.first, link.then)}
        self.waiting = {link.then.job for link in day.rules.links if link.first.job != link.then.job}
        self.shifts_end = any(duty.until < inf for duty in day.duties)

    def penalty(self, job: int, added: float | None) -> tuple[str, str]:
        name, penalty = quote(self.instance.job_ids[job]), figure(self.day.penalty[job])
        if added is None:
            return "penalty", f"No place was found for {name} that costs less than its penalty of {penalty}."
        detail = f"Adding {name} to this plan would cost {figure(added)}, and leaving it out costs {penalty}."
        return "penalty", f"{detail} Raise its penalty, or remove it, to have the job planned."

    def no_room(self, job: int) -> tuple[str, str]:
        own = self.day.operations_of(job)
        skills = " and ".join(
            quote(self.instance.skill_ids[skill]) for skill in self.day.skill[own.start : own.stop][:4]
        )
        name, remedies = quote(self.instance.job_ids[job]), self._remedies(job)
        detail = f"Beside the other jobs, no room was found for {name}{self._hours(job)}"
        advice = _either([*remedies.values(), "another crew"])
        return "no_room", f"{detail} among the crews with {skills}. Try {advice}."

    def even_alone(self, job: int) -> tuple[str, str]:
        day, remedies = self.day, self._remedies(job)
        name, own = quote(self.instance.job_ids[job]), day.operations_of(job)
        if any(duty.breaks and day.able[own.start : own.stop, duty.machine].any() for duty in day.duties):
            rest = {"shift": "another time for a break"}
            # Its windows, pins and shifts have room for a single operation, or it would be an obstacle.
            remedies = rest | remedies | rest if len(own) == 1 and job not in self.linked else remedies | rest
        remedies = remedies or {"shift": "other shifts"}
        what = name if len(own) == 1 else f"all {len(own)} operations of {name}"
        other = "only the jobs that it waits for" if job in self.waiting else "no other job"
        detail = f"Even with {other}, no way was found to fit {what}{self._hours(job)}."
        choices = [*remedies.values(), *["another crew"] * (len(own) > 1 or job in self.waiting)]
        return next(iter(remedies)), f"{detail} Try {_either(choices)}."

    def _remedies(self, job: int) -> dict[str, str]:
        """By the rule that each loosens."""
        rules = {
            "pin": (job in self.pinned, "removing its pin"),
            "link": (job in self.linked, "a looser link"),
            "window": (np.isfinite(self._closes(job)), "a wider window"),
            "shift": (self.shifts_end, "a longer shift"),
        }
        return {reason: remedy for reason, (applies, remedy) in rules.items() if applies}

    def _closes(self, job: int) -> float:
        windows = self.day.rules.jobs[job].windows
        return max((min(window.start_by, window.end_by) for window in windows), default=inf)

    def _hours(self, job: int) -> str:
        windows = self.day.rules.jobs[job].windows
        if self._closes(job) == inf:
            return ""
        if windows[1:]:
            return " in its windows"
        return (
            f" between {when(self.instance, windows[0].opens)} and {when(self.instance, self._closes(job))}"
        )


def _either(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
