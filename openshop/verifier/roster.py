"""Which operation each step of a plan is, and whether each is done once, by a machine that can."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from openshop.formats.id_index import IdIndex
from openshop.formats.plan_schema import PlannedRoute
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import Instance
from openshop.model.rules import MachineRules, Operation
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.rounding import before

Visits = dict[int, dict[int, Visit]]  # by job and skill; of repeats, the first


class Roster(NamedTuple):
    routes: list[tuple[PlannedRoute, list[Visit]]]  # without the steps that are no operation
    visits: Visits
    left_out: list[int]  # jobs

    def find(self, operation: Operation) -> Visit | None:
        return self.visits.get(operation.job, {}).get(operation.skill)


def read_roster(
    instance: Instance, crews: Sequence[MachineRules], routes: list[PlannedRoute], findings: Findings
) -> Roster:
    return _Reader(instance, crews, findings).roster(routes)


class _Reader:
    def __init__(self, instance: Instance, crews: Sequence[MachineRules], findings: Findings) -> None:
        self.instance, self.findings = instance, findings
        self.jobs, self.skills = IdIndex(instance.job_ids).positions, IdIndex(instance.skill_ids).positions
        # Sets of skills are bit masks.
        self.able = [sum(1 << skill for skill in crew.skills) for crew in crews]
        self.needed = [0] * len(instance.job_ids)
        skills, jobs = np.nonzero(~np.isnan(instance.durations))
        for skill, job in zip(skills.tolist(), jobs.tolist(), strict=True):
            self.needed[job] |= 1 << skill
        self.visits: Visits = defaultdict(dict)
        self.facts = (
            {fact.operation: fact for fact in instance.rules.progress.facts} if instance.rules else {}
        )
        self.begun: dict[int, int] = defaultdict(int)
        for job, skill in self.facts:
            self.begun[job] |= 1 << skill

    def roster(self, routes: list[PlannedRoute]) -> Roster:
        guesses = self._guess_skills(routes) if self.findings.has_skills else {}
        steps = [(route, list(self._visits(route, guesses))) for route in routes]
        return Roster(steps, self.visits, list(self._report_missing()))

    def _guess_skills(self, routes: list[PlannedRoute]) -> dict[tuple[int, int], int]:
        """By job and machine, for steps that name no skill: the only one that the other steps leave."""
        untaken = list(self.needed)
        unnamed: dict[int, dict[int, tuple[PlannedRoute, int]]] = defaultdict(dict)
        for route in routes:
            for row, (id_, name) in enumerate(zip(route.jobs, route.skills, strict=True)):
                if (job := self.jobs.get(str(id_))) is None:
                    continue
                if name is None:
                    unnamed[job].setdefault(route.machine, (route, row))
                elif str(name) in self.skills:
                    untaken[job] &= ~(1 << self.skills[str(name)])
        guesses = {}
        for job, steps in unnamed.items():
            while steps:
                options = {machine: untaken[job] & self.able[machine] for machine in steps}
                machine = min(options, key=lambda one: options[one].bit_count())
                route, row = steps.pop(machine)
                if options[machine].bit_count() > 1:
                    names = self._names(options[machine], "or")
                    detail = f"Missing: at job {quote(route.jobs[row])}, this step could be {names}."
                    raise InvalidInput.at(f"{route.pointer}/steps/{row}/skill", detail)
                # With no option, it is a repeat, or the job's only skill, which the machine lacks.
                sole = self.needed[job] if self.needed[job].bit_count() == 1 else 0
                if mask := options[machine] or self.needed[job] & self.able[machine] or sole:
                    guesses[job, machine] = next(_members(mask))
                untaken[job] &= ~options[machine]
        return guesses

    def _visits(self, route: PlannedRoute, guesses: dict[tuple[int, int], int]) -> Iterator[Visit]:
        findings, machine, durations = self.findings, route.machine, self.instance.durations
        rules, own = self.instance.rules, None if findings.has_skills else machine
        for id_, start, name in zip(route.jobs, route.starts, route.skills, strict=True):
            job = self.jobs.get(str(id_))
            if job is None:
                what = f"does job {quote(id_)}, which does not exist"
                findings.of_route("unknown_job", machine, route.shift, what, job=id_, start=start)
                continue
            skill = guesses.get((job, machine), own) if name is None else self.skills.get(str(name))
            if skill is None or not self.needed[job] >> skill & 1:
                kind, what = self._why_no_operation(job, quote(id_), name, skill)
                findings.of_route(kind, machine, route.shift, what, job=id_, start=start, skill=name)
                continue
            duration = (
                rules.duration(durations, Operation(job, skill), machine)
                if rules
                else durations.item(skill, job)
            )
            visit = Visit(start, start + duration, machine, route.shift, job, skill)
            if self.facts and (fact := self.facts.get(Operation(job, skill))):
                visit = visit._replace(end=start + fact.end - fact.start, fixed=True)
                if fact.machine != machine or before(start, fact.start) or before(fact.start, start):
                    who = quote(self.instance.machine_ids[fact.machine])
                    findings.of_start(
                        "progress", visit, f"machine {who} began it at {findings.time(fact.start)}"
                    )
            elif not self.able[machine] >> skill & 1:
                what = f"does {self._names(1 << skill)} at {quote(id_)}, but lacks that skill"
                findings.of_visit("skill", visit, what)
            if self.visits[job].setdefault(skill, visit) is not visit:
                work = findings.work(job, skill) if findings.has_skills else f"job {quote(id_)}"
                findings.of_visit("repeated_job", visit, f"does {work} again", job=id_)
            yield visit

    def _why_no_operation(self, job: int, shown: str, name: object, skill: int | None) -> tuple[str, str]:
        if name is not None and skill is None:
            return "skill", f"does {quote(name)} at {shown}, but there is no such skill"
        if name is not None:
            return "skipped_job", f"does {quote(name)} at {shown}, which does not need it"
        if skill is None and self.needed[job]:
            return "skill", f"does job {shown}, but has none of the skills that it needs"
        return "skipped_job", f"does job {shown}, which it skips"

    def _report_missing(self) -> Iterator[int]:
        """Yields the jobs that are left out whole."""
        findings, rules = self.findings, self.instance.rules
        for job, (id_, needed) in enumerate(zip(self.instance.job_ids, self.needed, strict=True)):
            done: Collection[int] = self.visits.get(job, ())
            if len(done) == needed.bit_count():
                continue
            lacking = needed - sum(1 << skill for skill in done)
            optional = rules is not None and rules.jobs[job].penalty is not None
            if self.facts and (begun := self.begun.get(job, 0)):
                if lacking & begun:
                    detail = (
                        f"The plan lacks {self._names(lacking & begun)} at {quote(id_)}, which has begun."
                    )
                    findings.add("progress", detail, job=id_)
                if not (lacking := lacking & ~begun):
                    continue
                done = [skill for skill in done if not begun >> skill & 1]
            if not done:
                yield job
            if rules is None:
                for machine in _members(lacking):
                    findings.of_route("missing_job", machine, 0, f"never does job {quote(id_)}", job=id_)
            elif done:
                rule = "An optional job is planned whole or not at all" if optional else "It is required"
                detail = f"Job {quote(id_)} is planned without its {self._names(lacking)}. {rule}."
                findings.add("partial_job" if optional else "missing_job", detail, job=id_)
            elif not optional:
                findings.add("missing_job", f"Job {quote(id_)} is required, but is left out.", job=id_)

    def _names(self, skills: int, conjunction: str = "and") -> str:
        return f" {conjunction} ".join(quote(self.instance.skill_ids[skill]) for skill in _members(skills))


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
