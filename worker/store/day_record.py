"""What is stored of a day: the plans that it has published, the reports from the field, and its links."""

import math
import time
from datetime import UTC, datetime
from typing import Self

import msgspec

from openshop.exports import Timetable
from openshop.model.instance import SECONDS_PER, Id

HISTORY = 100  # plans. Earlier ones leave the day, and then expire like any other
LINKS_OF_A_DAY = 500
_SAME_TIME = 1e-6
_CENTURY = 100 * 365 * 24 * 3600  # a plan may end later than Redis can count

Time = int | float | str  # a number on the plan's clock, or an ISO 8601 moment


def present() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def end_of(plan: Timetable) -> float:
    """When the plan's last route finishes, in seconds since 1970. A plan without a clock ends at 0."""
    if not (plan.start_time and plan.time_unit):
        return 0
    return datetime.fromisoformat(plan.start_time).timestamp() + plan.makespan * SECONDS_PER[plan.time_unit]


def seconds_until(moment: float) -> int:
    """0 for one that is past."""
    return math.ceil(min(max(0, moment - time.time()), _CENTURY))


def on_the_clock(plan: Timetable, given: Time) -> float:
    """The time as a number. NaN for a moment where the plan has no clock."""
    if not isinstance(given, str):
        return given
    if not (plan.start_time and plan.time_unit):
        return math.nan
    since = datetime.fromisoformat(given) - datetime.fromisoformat(plan.start_time)
    return since.total_seconds() / SECONDS_PER[plan.time_unit]


class Edition(msgspec.Struct):
    """One published plan, with the figures that a list shows."""

    solution_id: str
    published_at: datetime
    status: str
    cost: int | float
    makespan: int | float
    jobs: int
    machines: int
    unassigned: int
    start_time: str | None
    time_unit: str | None

    @classmethod
    def of(cls, solution_id: str, plan: Timetable) -> Self:
        return cls(
            solution_id=solution_id,
            published_at=present(),
            status=plan.status,
            cost=plan.cost,
            makespan=plan.makespan,
            jobs=len({step.job for step in plan.steps()}),
            machines=len({route.machine for route in plan.routes if route.steps}),
            unassigned=len(plan.unassigned),
            start_time=plan.start_time,
            time_unit=plan.time_unit,
        )


class Report(msgspec.Struct, omit_defaults=True):
    """What is known of one operation. A later report on it gets a new id, and keeps the time it omits."""

    id: str
    job: Id
    skill: Id
    machine: Id
    reported_at: datetime
    start: Time | None = None
    end: Time | None = None

    @property
    def operation(self) -> tuple[str, str]:
        return str(self.job), str(self.skill)

    @property
    def times(self) -> dict[str, Time]:
        return {name: at for name, at in (("start", self.start), ("end", self.end)) if at is not None}


class Link(msgspec.Struct):
    id: str
    machine: Id | None  # None: the whole plan
    created_at: datetime
    token_hash: str
    issuer: str  # the id of the API key that made it, which it does not outlive


class Replan(msgspec.Struct):
    """A replan of the day's current plan."""

    reports: list[str]  # the ids of the waiting reports that it takes in
    overruled: list[str]  # and of those, waiting or not, that its update corrects
    task_id: str | None = None  # while a worker has it


class Day(msgspec.Struct):
    name: str
    history: list[Edition] = []  # oldest first, so the last is current
    reports: list[Report] = []  # waiting for the next replan
    applied_reports: list[Report] = []  # in the current plan. They wait again if an earlier one returns
    links: list[Link] = []
    replan: Replan | None = None
    plan_ends: float = 0

    @property
    def solution_id(self) -> str:
        return self.history[-1].solution_id

    def report_on(self, operation: tuple[str, str]) -> Report | None:
        return next((one for one in self.reports + self.applied_reports if one.operation == operation), None)

    def add_report(self, report: Report) -> None:
        self.reports = [*(one for one in self.reports if one.operation != report.operation), report]
        self.applied_reports = [one for one in self.applied_reports if one.operation != report.operation]

    def publish(self, solution_id: str, plan: Timetable) -> None:
        """Any plan. A report on its work waits unless the plan has it already."""
        if self.history and self.solution_id == solution_id:
            return
        earlier = self.history[-1] if self.history else None
        same_clock = earlier and (earlier.start_time, earlier.time_unit) == (plan.start_time, plan.time_unit)
        steps = {(str(step.job), str(step.skill)): step for step in plan.steps()}
        left_out = {str(entry.job) for entry in plan.unassigned}
        known, self.reports, self.applied_reports = self.applied_reports + self.reports, [], []
        for report in known:
            step = steps.get(report.operation)
            times = {name: on_the_clock(plan, at) for name, at in report.times.items()}
            # On another clock a number means another time, and an earlier moment belongs to another day.
            still_holds = same_clock or all(
                isinstance(report.times[name], str) and at >= 0 for name, at in times.items()
            )
            if not still_holds or not (step or str(report.job) in left_out):
                continue
            is_applied = (
                step
                and step.fixed
                and all(abs(getattr(step, name) - at) < _SAME_TIME for name, at in times.items())
            )
            (self.applied_reports if is_applied else self.reports).append(report)
        self._add_edition(solution_id, plan)

    def publish_replan(self, solution_id: str, plan: Timetable, replan: Replan) -> None:
        """Reports that came in while it was made go on waiting, unless it has cancelled their job."""
        jobs = {str(step.job) for step in plan.steps()} | {str(entry.job) for entry in plan.unassigned}
        late = [one for one in self.reports if one.id not in replan.reports and str(one.job) in jobs]
        applied = self.applied_reports + [one for one in self.reports if one.id in replan.reports]
        self.applied_reports = [one for one in applied if one.id not in replan.overruled]
        self.reports = late
        self._add_edition(solution_id, plan)

    def _add_edition(self, solution_id: str, plan: Timetable) -> None:
        self.history = [*self.history, Edition.of(solution_id, plan)][-HISTORY:]
        self.plan_ends, self.replan = end_of(plan), None
