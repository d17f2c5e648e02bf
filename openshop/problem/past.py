"""What has happened so far, and what that leaves to be planned."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.instance import Instance
from openshop.model.numeric import Floats
from openshop.model.rules import Break, Fact, Operation, Rules, Shift, Whereabouts
from openshop.network.travel import Travel

Span = tuple[float, float]  # of starts, or of a break


class Opening(NamedTuple):
    """How a route has begun, and from where and when it can go on."""

    facts: list[Fact]
    legs: list[float]  # into each fact
    location: int
    reported: bool  # whether that is a location of its report
    lead: float  # the way there from its last fact, or from its start
    leaves: float
    free: float  # no earlier than `leaves`: a break may have to come first
    rested: tuple[Span, ...]  # breaks that it takes before it is free
    breaks: tuple[Break, ...]  # still ahead after those
    way_home: float  # where it has facts and gets no further work
    finish: float  # likewise


class Past:
    def __init__(self, instance: Instance, rules: Rules, travel: list[Travel]) -> None:
        self.instance, self.travel, self.now = instance, travel, rules.progress.now
        self._given, self.facts = rules, {fact.operation: fact for fact in rules.progress.facts}
        self._reports = {(report.machine, report.shift): report for report in rules.progress.machines}
        self._on_route: dict[tuple[int, int], list[Fact]] = {}
        self._at_job: dict[int, list[Fact]] = {}
        for fact in rules.progress.facts:
            self._on_route.setdefault((fact.machine, fact.shift), []).append(fact)
            self._at_job.setdefault(fact.operation.job, []).append(fact)
        self.limits: dict[Operation, Span] = {}  # on starts, by links from facts
        self.rules = self._remaining_rules() if self.facts else rules
        self.durations: Floats = instance.durations.copy() if self.facts else instance.durations
        for job, skill in self.facts:
            self.durations[skill, job] = np.nan
        self.openings = [opening for machine in range(len(travel)) for opening in self._openings(machine)]

    @property
    def lateness(self) -> list[float]:
        return [max(0.0, fact.start - self._given.jobs[job].due) for (job, _), fact in self.facts.items()]

    def allowed(self, operation: Operation, duration: float, spans: list[Span]) -> list[Span]:
        """The starts that facts leave it: by their links, and by being at its job."""
        low, high = self.limits.get(operation, (0, inf))
        spans = [(max(first, low), min(last, high)) for first, last in spans]
        for fact in self._at_job.get(operation.job, []) if self.rules.jobs[operation.job].exclusive else ():
            before = [(first, min(last, fact.start - duration)) for first, last in spans]
            spans = [span for span in before if span[0] <= span[1]] + [
                (max(first, fact.end), last) for first, last in spans
            ]
        return spans

    def _remaining_rules(self) -> Rules:
        """A begun job's order becomes links, since its chain may now have holes."""
        rules, links = self._given, []
        begun = (
            link for link in rules.order_links(self.instance.durations) if link.first.job in self._at_job
        )
        for link in (*begun, *rules.links):
            if link.then in self.facts:
                continue
            if fact := self.facts.get(link.first):
                since, (low, high) = (
                    fact.end if link.after == "end" else fact.start,
                    self.limits.get(link.then, (0, inf)),
                )
                self.limits[link.then] = max(low, since + link.min_gap), min(high, since + link.max_gap)
            else:
                links.append(link)
        jobs = [job._replace(order=()) if k in self._at_job else job for k, job in enumerate(rules.jobs)]
        return replace(
            rules, jobs=jobs, links=links, pins=[pin for pin in rules.pins if pin.operation not in self.facts]
        )

    def _openings(self, machine: int) -> Iterator[Opening]:
        busy_until = 0.0
        for position, shift in enumerate(self._given.machines[machine].shifts):
            facts, report = (
                self._on_route.get((machine, position), []),
                self._reports.get((machine, position)),
            )
            opening = self._opening(machine, shift, facts, report, busy_until)
            busy_until = max(busy_until, opening.finish)
            yield opening

    def _opening(
        self, machine: int, shift: Shift, facts: list[Fact], report: Whereabouts | None, busy_until: float
    ) -> Opening:
        crew, reported = self._given.machines[machine], report is not None and report.location is not None
        places = [crew.start, *(int(self.instance.job_locations[fact.operation.job]) for fact in facts)]
        places.append(places[-1] if report is None or report.location is None else report.location)
        places.append(crew.end if crew.returns else places[-1])
        *legs, lead, way_home = self._legs(machine, places) if facts or reported else (0.0, 0.0)
        ended = facts[-1].end if facts else max(shift.opens, busy_until)
        leaves = max(self.now, ended, report.at if report and reported else 0)
        ahead = _breaks_ahead(shift, self.now, report.breaks_taken if report else 0)
        rested = tuple(_rested(ahead, max(self.now, ended), leaves))
        free = max([leaves, *(end for _, end in rested)])
        ahead = ahead[len(rested) :]
        finish = (leaves if reported else ended) + way_home if facts else 0.0
        return Opening(
            facts,
            legs,
            places[-2],
            reported,
            lead,
            leaves,
            free,
            rested,
            ahead,
            way_home if facts else 0.0,
            finish,
        )

    def _legs(self, machine: int, places: list[int]) -> list[float]:
        if self.instance.network is None:
            return [0.0] * (len(places) - 1)
        stops = np.array(places)
        return (
            self.instance.travel_factors[machine] * self.travel[machine].legs(stops[:-1], stops[1:])
        ).tolist()


def _breaks_ahead(shift: Shift, now: float, taken: int) -> tuple[Break, ...]:
    """They go in order, so none may start later than the next one."""
    breaks, latest = [], inf
    for pause in reversed(shift.breaks[taken:]):
        if pause.start_by >= now:
            latest = min(latest, pause.start_by)
            breaks.append(Break(pause.duration, max(pause.opens, shift.opens, now), latest))
    return tuple(pause for pause in reversed(breaks) if pause.start_by < inf)


def _rested(breaks: tuple[Break, ...], since: float, leaves: float) -> Iterator[Span]:
    """On its way to a reported location, a machine takes the breaks that fit there or cannot wait."""
    for pause in breaks:
        start = max(pause.opens, since)
        if not (
            start < leaves
            and start <= pause.start_by
            and (start + pause.duration <= leaves or pause.start_by < leaves)
        ):
            return
        since = start + pause.duration
        yield start, since
