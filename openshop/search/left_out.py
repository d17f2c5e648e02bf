"""Why each job that the best plan leaves out is not in it. Only the proofs' reasons are worded as certain."""

from math import inf

import networkx as nx
import numpy as np

from openshop.model.clock import Clock
from openshop.model.errors import quote
from openshop.model.phrases import figure, operation_name, when
from openshop.model.rules import RouteLimits
from openshop.model.solution import Unassigned
from openshop.search.parameters import SMALL_DAY
from openshop.search.searcher import Searcher

Cause = tuple[str, str]  # a reason, and its detail


def explain_left_out(searcher: Searcher, proved: dict[int, Unassigned], clock: Clock) -> list[Unassigned]:
    """Tries each job once more, as time allows. One that turns out to be worth its place joins the plan."""
    added = searcher.try_left_out(clock, every_place=len(searcher.day) <= SMALL_DAY)
    causes, job_ids = _Causes(searcher, added, clock), searcher.day.instance.job_ids
    return [proved.get(job) or Unassigned(job_ids[job], *causes.of(job)) for job in causes.left_out]


class _Causes:
    def __init__(self, searcher: Searcher, added: dict[int, float | None], clock: Clock) -> None:
        """`added` has what each job that was tried would add to the plan, or None where it found no place."""
        self.searcher, self.added, self.clock = searcher, added, clock
        self.day = day = searcher.day
        self.instance, self.left_out = day.instance, searcher.left_out()
        self.pinned = {pin.operation.job for pin in day.rules.pins}
        self.linked = {one.job for link in day.rules.links for one in (link.first, link.then)}
        self.shipped = {job for shipment in day.rules.shipments for job in shipment[:2]}
        self.grouped = {job for group in day.rules.groups if group.penalty is None for job in group.jobs}
        self.needs = nx.DiGraph(day.needs)
        # Jobs that need each other are left out together, and neither is the other's cause.
        self.together = {job: jobs for jobs in nx.strongly_connected_components(self.needs) for job in jobs}
        gone = set(self.left_out)
        self.waiting = {
            job: link
            for link in day.rules.links
            if link.first.job in gone and link.first.job not in self._request(link.then.job)
            for job in self._request(link.then.job)
        }

    def _request(self, job: int) -> set[int]:
        return self.together.get(job, {job})

    def of(self, job: int) -> Cause:
        if link := self.waiting.get(job):
            then, first = (operation_name(self.instance, one) for one in (link.then, link.first))
            own = "" if link.then.job == job else f"{self._name(job)} cannot be done without {then}, and "
            return "link", f"{own}{then} waits for {first}, which is left out."
        if self.day.penalty[job] < inf and self.added.get(job, inf) is not None:
            return self._penalty(job, self.added.get(job))
        jobs = list(nx.dfs_postorder_nodes(self.needs, job)) if job in self.needs else [job]
        if self.clock.expired or self.searcher.fit_alone(jobs):
            return self._no_room(job)
        return self._even_alone(job, has_company=len(jobs) > 1)

    def _penalty(self, job: int, added: float | None) -> Cause:
        name, penalty, others = self._name(job), self.day.penalty[job], list(self._request(job) - {job})
        if added is None or others or added < penalty:
            together = ", together with the jobs that it cannot do without," if others else ""
            detail = (
                f"No place was found for {name}{together} that is worth its penalty of {figure(penalty)}."
            )
            return "penalty", detail
        detail = f"The cheapest place that was found for {name} adds {figure(added)}"
        advice = "Raise its penalty, or remove it, to have the job planned."
        return "penalty", f"{detail}, and leaving it out costs {figure(penalty)}. {advice}"

    def _no_room(self, job: int) -> Cause:
        own = self.day.operations_of(job)
        skills = (quote(self.instance.skill_ids[skill]) for skill in self.day.skill[own.start : own.stop][:4])
        detail = f"Beside the other jobs, no room was found for {self._name(job)}{self._hours(job)}"
        advice = _either([*self._loosenings(job).values(), "another crew"])
        among = f" among the crews with {' and '.join(skills)}" if self.day.has_skills else ""
        return "no_room", f"{detail}{among}. Try {advice}."

    def _even_alone(self, job: int, has_company: bool) -> Cause:
        day, loosenings = self.day, self._loosenings(job)
        name, own = self._name(job), day.operations_of(job)
        if any(duty.breaks and day.able[own.start : own.stop, duty.machine].any() for duty in day.duties):
            rest = {"shift": "another time for a break"}
            # Its windows, pins and shifts have room for a single operation, or it would be an obstacle.
            is_single = len(own) == 1 and not has_company and job not in self.linked
            loosenings = rest | loosenings | rest if is_single else loosenings | rest
        loosenings = loosenings or {"shift": "other shifts"}
        what = name if len(own) == 1 else f"all {len(own)} operations of {name}"
        other = "only the jobs that it cannot do without" if has_company else "no other job"
        detail = f"Even with {other}, no way was found to fit {what}{self._hours(job)}."
        choices = [*loosenings.values(), *["another crew"] * (len(own) > 1 or has_company)]
        return next(iter(loosenings)), f"{detail} Try {_either(choices)}."

    def _loosenings(self, job: int) -> dict[str, str]:
        """By the rule that each loosens. Only rules that bear on the job are named."""
        day, own, rules = self.day, self.day.operations_of(job), self.day.rules.jobs[job]
        able = day.able[own.start : own.stop]
        machines = [day.rules.machines[machine] for machine in np.flatnonzero(able.any(axis=0)).tolist()]
        has_goods = bool(rules.delivery or rules.pickup) or job in self.shipped
        is_choosy = job in self.grouped or not day.staffing.allowed[own.start : own.stop].all()
        loosenings = {
            "pin": (job in self.pinned, "removing its pin"),
            "link": (job in self.linked, "a looser link"),
            "window": (self._closes(job) < inf, "a wider window"),
            "limit": (any(one.limits != RouteLimits() for one in machines), "higher limits on a route"),
            "shift": (any(shift.until < inf for one in machines for shift in one.shifts), "a longer shift"),
            "capacity": (has_goods and any(one.capacity is not None for one in machines), "a larger vehicle"),
            "machine": (is_choosy, "letting more crews do it"),
        }
        return {reason: advice for reason, (applies, advice) in loosenings.items() if applies}

    def _name(self, job: int) -> str:
        return quote(self.instance.job_ids[job])

    def _closes(self, job: int) -> float:
        windows = self.day.rules.jobs[job].windows
        return max((min(window.start_by, window.end_by) for window in windows), default=inf)

    def _hours(self, job: int) -> str:
        windows, closes = self.day.rules.jobs[job].windows, self._closes(job)
        if closes == inf:
            return ""
        if windows[1:]:
            return " in its windows"
        return f" between {when(self.instance, windows[0].opens)} and {when(self.instance, closes)}"


def _either(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
