"""The rules on who does an operation: a job's own machines, groups, and links that need two machines."""

from collections.abc import Iterable

from openshop.model.errors import quote
from openshop.model.phrases import listed, operation_name
from openshop.model.rules import Group, Operation, Rules
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.roster import Roster


def check_staffing(rules: Rules, roster: Roster, findings: Findings) -> None:
    instance = findings.instance
    for _, visits in roster.routes:
        for visit in visits:
            if not visit.fixed and (why_not := _why_barred(rules, visit)):
                what = f"does {findings.work(visit.job, visit.skill)}, but {why_not}"
                findings.of_visit("machine", visit, what)
    for link in rules.links:
        first, then = roster.find(link.first), roster.find(link.then)
        if not (link.different_machines and first and then) or (first.fixed and then.fixed):
            continue
        if first.machine == then.machine:
            both = f"{operation_name(instance, link.first)} and {operation_name(instance, link.then)}"
            what = f"does both {both}, which need different machines"
            findings.of_visit("different_machines", then, what, other_job=instance.job_ids[first.job])
    for position, group in enumerate(rules.groups):
        if group.penalty is None:
            _check_group(position, group, roster, findings)


def preference_penalties(rules: Rules, roster: Roster) -> Iterable[float]:
    for job, visits in roster.visits.items():
        if prefers := rules.jobs[job].prefers:
            yield from (prefers.penalty for visit in visits.values() if visit.machine not in prefers.machines)
    for group in rules.groups:
        if group.penalty:
            machines = {visit.machine for visit in _members(group, roster)}
            yield group.penalty * max(0, len(machines) - group.max_machines)


def _why_barred(rules: Rules, visit: Visit) -> str | None:
    job, machine = rules.jobs[visit.job], visit.machine
    if machine in job.forbidden_machines:
        return "is among the job's `forbidden_machines`"
    if job.allowed_machines is not None and machine not in job.allowed_machines:
        return "is not among the job's `allowed_machines`"
    if machine not in rules.machine_durations.get(Operation(visit.job, visit.skill), (machine,)):
        return "the job's `durations` name only other machines"
    return None


def _check_group(position: int, group: Group, roster: Roster, findings: Findings) -> None:
    """Machines that have begun some of its work are allowed, however many they are."""
    instance, visits = findings.instance, sorted(_members(group, roster))
    machines = list(dict.fromkeys(visit.machine for visit in visits))
    begun = {visit.machine for visit in visits if visit.fixed}
    if len(machines) <= max(group.max_machines, len(begun)):
        return
    newest = next(machine for machine in reversed(machines) if machine not in begun)
    visit = next(visit for visit in visits if visit.machine == newest)
    names = listed([quote(instance.machine_ids[machine]) for machine in machines])
    what = (
        f"does {findings.work(visit.job, visit.skill)}, so the jobs of group {position} go to {names}. "
        f"The group allows {group.max_machines}"
    )
    findings.of_visit("group", visit, what, value=len(machines), limit=group.max_machines)


def _members(group: Group, roster: Roster) -> list[Visit]:
    visits = (visit for job in group.jobs for visit in roster.visits.get(job, {}).values())
    return [visit for visit in visits if group.skill in (None, visit.skill)]
