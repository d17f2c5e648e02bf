"""What has happened so far, and what that leaves to be planned."""

from dataclasses import replace
from math import inf

import numpy as np

from openshop.model.instance import Instance
from openshop.model.numeric import Floats
from openshop.model.rules import Fact, Operation, Rules
from openshop.network.travel import Travel
from openshop.problem.opening import Span, openings
from openshop.problem.ways import Ways


class Past:
    def __init__(self, instance: Instance, rules: Rules, travel: list[Travel]) -> None:
        self.instance, self.now = instance, rules.progress.now
        self._given, self.facts = rules, {fact.operation: fact for fact in rules.progress.facts}
        self._at_job: dict[int, list[Fact]] = {}
        for fact in rules.progress.facts:
            self._at_job.setdefault(fact.operation.job, []).append(fact)
        self.limits: dict[Operation, Span] = {}  # on starts, by links from facts
        self.rules = self._remaining_rules() if self.facts else rules
        self.durations: Floats = instance.durations.copy() if self.facts else instance.durations
        for job, skill in self.facts:
            self.durations[skill, job] = np.nan
        self.openings = openings(rules, Ways(instance, rules, travel))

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
