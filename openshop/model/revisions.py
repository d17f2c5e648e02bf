"""How often a day has been replanned, and what its earlier plans gave to each machine."""

from collections.abc import Iterator

from openshop.model.instance import Instance
from openshop.model.record import EarlierEvent


def revision(instance: Instance) -> int:
    """0 for a day's first plan."""
    if (rules := instance.rules) is None:
        return 0
    return rules.revisions.replans if rules.revisions else int(rules.previous is not None)


def first_name(instance: Instance) -> str | None:
    rules = instance.rules
    return rules.revisions.first_name if rules and rules.revisions else instance.name


def earlier_events(instance: Instance) -> Iterator[EarlierEvent]:
    if (rules := instance.rules) is None:
        return
    yield from rules.revisions.events if rules.revisions else ()
    for step in rules.previous or ():
        if step.start is not None:
            job, skill = instance.job_ids[step.operation.job], instance.skill_ids[step.operation.skill]
            yield EarlierEvent(step.machine_id, step.start, job, skill)
