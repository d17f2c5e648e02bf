"""A route's breaks: checks those that a plan gives, or fits them in where it gives none."""

from collections.abc import Sequence
from typing import Any

from openshop.formats.plan_schema import PlannedRoute
from openshop.model.phrases import length
from openshop.model.rules import Break, Shift
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.rounding import before

Pause = tuple[float, float]  # a break's start and end


def arrival(leaves: float, leg: float, pauses: Sequence[Pause]) -> float:
    """The machine stands still during each pause. They are in the order of time."""
    arrives = leaves + leg
    for start, end in pauses:
        if end > leaves and before(start, arrives):
            arrives += end - max(start, leaves)
            leaves = end
    return arrives


def latest_departure(arrives: float, leg: float, pauses: Sequence[Pause]) -> float:
    leaves = arrives - leg
    for start, end in reversed(pauses):
        if not before(arrives, end) and before(leaves, end, arrives):
            leaves -= end - start
    return leaves


class RouteBreaks:
    def __init__(self, route: PlannedRoute, shift: Shift, visits: list[Visit], findings: Findings) -> None:
        self.route, self.visits, self.findings = route, visits, findings
        self.opens = max(0.0, shift.opens)
        # A break that had to start before time 0 lies in the past.
        self.due = [
            Break(pause.duration, max(pause.opens, self.opens), pause.start_by)
            for pause in shift.breaks
            if pause.start_by >= 0
        ]

    def taken(self, departure: float, legs: list[float]) -> list[Pause]:
        """The pauses that hold up the route. `legs` ends with the way home."""
        if self.route.breaks is None:
            return self._best_fit(departure, legs)
        pauses = self._check(self.route.breaks)
        finish = arrival(self.visits[-1].end, legs[-1], pauses)
        for pause in self.due[len(self.route.breaks) :]:
            if before(pause.start_by, finish):
                what = f"is out until {self.findings.time(finish)} without {self._name(pause)}"
                self._report(what, latest=pause.start_by)
        return pauses

    def _check(self, starts: list[float]) -> list[Pause]:
        time, scale = self.findings.time, self.visits[0].start
        pauses: list[Pause] = []
        for start in starts[len(self.due) :]:
            self._report(f"takes a break at {time(start)} that its shift does not have", start=start)
        for start, pause in zip(starts, self.due, strict=False):
            what, end = f"starts a break at {time(start)}, but", start + pause.duration
            if before(start, pause.opens, scale):
                what_else = f"{what} may not before {time(pause.opens)}"
                self._report(what_else, start=start, earliest=pause.opens)
            elif before(pause.start_by, start, scale):
                self._report(f"{what} must by {time(pause.start_by)}", start=start, latest=pause.start_by)
            clash = next((v for v in self.visits if before(start, v.end) and before(v.start, end)), None)
            if clash:
                work = self.findings.work(clash.job, clash.skill)
                what = f"{what} does {work} from {time(clash.start)} to {time(clash.end)}"
                self.findings.of_visit("break", clash, what, start=start)
            elif pauses and before(start, free := pauses[-1][1], scale):
                self._report(f"{what} the one before lasts until {time(free)}", start=start, earliest=free)
            else:
                pauses.append((start, end))
        return pauses

    def _best_fit(self, departure: float, legs: list[float]) -> list[Pause]:
        """Early breaks leave most room. But one that can wait until after the first step may let the
        machine leave later, which counts where the plan does not say when it leaves."""
        pauses, missed = self._fit(departure, legs, len(self.due))
        for pause in missed:
            self._report(f"has no room between its steps for {self._name(pause)}", latest=pause.start_by)
        if missed or self.route.departure is not None:
            return pauses
        first, last = self.visits[0], self.visits[-1]
        finish, fits = arrival(last.end, legs[-1], pauses), [pauses]
        for ahead in range(sum(start <= first.start for start, _ in pauses)):
            later, missed = self._fit(departure, legs, ahead)
            if not missed and not before(finish, arrival(last.end, legs[-1], later)):
                fits.append(later)
        return max(fits, key=lambda fit: latest_departure(first.start, legs[0], fit))

    def _fit(self, departure: float, legs: list[float], ahead: int) -> tuple[list[Pause], list[Break]]:
        """Each as early as it can be, with at most `ahead` before the first step, and on the way home only
        if it is due. Also returns those that have no room."""
        pauses: list[Pause] = []
        missed: list[Break] = []
        gap = 0  # the break comes before this visit
        for position, pause in enumerate(self.due):
            for tried in range(gap if position < ahead else max(gap, 1), len(legs)):
                free = self.visits[tried - 1].end if tried else self.opens
                leaves = free if tried else departure
                start = max(free, pause.opens, pauses[-1][1] if pauses else 0.0)
                with_it = [*pauses, (start, start + pause.duration)]
                if tried < len(self.visits):
                    ready = max(with_it[-1][1], arrival(leaves, legs[tried], with_it))
                    if before(self.visits[tried].start, ready):
                        continue
                else:
                    finish = arrival(leaves, legs[tried], pauses)
                    if not any(before(later.start_by, finish) for later in self.due[position:]):
                        return pauses, missed
                if before(pause.start_by, start):
                    missed.append(pause)
                else:
                    pauses, gap = with_it, tried
                break
        return pauses, missed

    def _name(self, pause: Break) -> str:
        lasts, start_by = length(self.findings.instance, pause.duration), self.findings.time(pause.start_by)
        return f"its break of {lasts}, which must start by {start_by}"

    def _report(self, what: str, **fields: Any) -> None:
        self.findings.of_route("break", self.route.machine, self.route.shift, what, **fields)
