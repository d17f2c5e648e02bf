"""The rules on when operations start: one machine at a time, windows, order, links and pins."""

from collections.abc import Iterable, Sequence
from math import inf

from openshop.model.errors import quote
from openshop.model.instance import Instance
from openshop.model.phrases import length, operation_name
from openshop.model.rules import Link, Operation, Pin, Window
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before


def check_operations(instance: Instance, roster: Roster, findings: Findings) -> None:
    rules = instance.rules
    for job, by_skill in roster.visits.items():
        if rules is None or rules.jobs[job].exclusive:
            _one_at_a_time(by_skill.values(), findings)
        if rules and rules.jobs[job].windows:
            for visit in by_skill.values():
                if not visit.fixed:
                    _within_a_window(visit, rules.jobs[job].windows, findings)
    if rules is None:
        return

    def find_new(operation: Operation) -> Visit | None:
        return None if (visit := roster.find(operation)) is None or visit.fixed else visit

    for link in rules.order_links(instance.durations):
        if (first := roster.find(link.first)) and (then := find_new(link.then)):
            _within_gaps("order", link, first, then, findings)
    for link in rules.links:
        if (then := find_new(link.then)) and (first := roster.find(link.first)):
            _within_gaps("link", link, first, then, findings)
        elif then:
            why_not = f"it follows {operation_name(instance, link.first)}, which is left out"
            findings.of_start("missing_first", then, why_not, other_job=instance.job_ids[link.first.job])
    for pin in rules.pins:
        if pinned := find_new(pin.operation):
            _as_pinned(pin, pinned, findings)


def _one_at_a_time(visits: Iterable[Visit], findings: Findings) -> None:
    ordered = sorted(visits)
    for count, later in enumerate(ordered):
        for earlier in ordered[:count]:
            # A machine's clash with itself is its route's fault.
            clash = before(later.start, earlier.end) and before(earlier.start, later.end)
            if clash and earlier.machine != later.machine and not (earlier.fixed and later.fixed):
                other = findings.instance.machine_ids[earlier.machine]
                what = "is at work there" if findings.has_skills else "has it"
                why_not = f"machine {quote(other)} {what} until {findings.time(earlier.end)}"
                findings.of_start("overlap", later, why_not, earliest=earlier.end, other_machine=other)
                if findings.has_skills:  # too many to report each pair
                    break


def _within_a_window(visit: Visit, windows: Sequence[Window], findings: Findings) -> None:
    start, end, time = visit.start, visit.end, findings.time
    if not all(before(start, w.opens) or before(w.start_by, start) or before(w.end_by, end) for w in windows):
        return
    nearest = min(windows, key=lambda w: max(w.opens - start, start - w.start_by, end - w.end_by))
    window = "the job's nearest window" if len(windows) > 1 else "the job's window"
    latest = min(nearest.start_by, nearest.end_by - (end - start))
    if before(start, nearest.opens):
        why_not = f"{window} opens at {time(nearest.opens)}"
        findings.of_start("window", visit, why_not, earliest=nearest.opens)
    elif before(nearest.start_by, start):
        why_not = f"{window} needs a start by {time(nearest.start_by)}"
        findings.of_start("window", visit, why_not, latest=latest)
    else:
        why_not = f"ends at {time(end)}, and {window} closes at {time(nearest.end_by)}"
        findings.of_start("window", visit, why_not, latest=latest)


def _within_gaps(kind: str, link: Link, first: Visit, then: Visit, findings: Findings) -> None:
    instance, since = findings.instance, first.end if link.after == "end" else first.start
    if before(then.start, since + link.min_gap):
        must, gap, limit = "must wait until", link.min_gap, "earliest"
    elif link.max_gap < inf and before(since + link.max_gap, then.start):
        must, gap, limit = "must start by", link.max_gap, "latest"
    else:
        return
    distance = f"{length(instance, gap)} after" if gap else "when"
    event = f"{operation_name(instance, link.first)} {link.after}s"
    why_not = f"{must} {findings.time(since + gap)}, {distance} {event}"
    others = {"other_machine": instance.machine_ids[first.machine], "other_job": instance.job_ids[first.job]}
    findings.of_start(kind, then, why_not, **{limit: since + gap}, **others)


def _as_pinned(pin: Pin, visit: Visit, findings: Findings) -> None:
    if pin.machine is not None and pin.machine != visit.machine:
        other = findings.instance.machine_ids[pin.machine]
        what = f"does {findings.work(visit.job, visit.skill)}, which is pinned to machine {quote(other)}"
        findings.of_visit("pin", visit, what, other_machine=other)
    if pin.start is not None and (before(visit.start, pin.start) or before(pin.start, visit.start)):
        why_not = f"it is pinned to {findings.time(pin.start)}"
        findings.of_start("pin", visit, why_not, earliest=pin.start, latest=pin.start)
