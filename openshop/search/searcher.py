"""One thread's search, as Python sees it: plans go in and out, and the compiled engine does the rest."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import OPTIMAL_TOLERANCE, Floats, tidy
from openshop.model.rules import Window
from openshop.problem.day import Day, Plan, Step
from openshop.search.engine import entry
from openshop.search.engine.building import copy_into, copy_of, engine_for
from openshop.search.engine.guides import guide_by_cost
from openshop.search.engine.pricing import cost_of
from openshop.search.engine.state import Engine, Given, GivenStep
from openshop.search.state.native import now
from openshop.search.state.plan import NEVER, PlanState

_INSERTED_AT_ONCE = 64  # requests, between two looks at the clock


class Standing(NamedTuple):
    """How good a plan is. Lower is better."""

    missing: tuple[int, ...]  # as `Day.missing` counts them
    cost: float
    travel: float


class Insertion(NamedTuple):
    added_cost: float  # with no regard to the job's penalty
    plan: Plan


class Searcher:
    """It holds two plans: the accepted one, which the search goes on from, and the best so far."""

    def __init__(
        self, day: Day, excluded: Collection[int], seed: int, like: "Searcher | None" = None
    ) -> None:
        """The `excluded` jobs are never tried. `like` is a searcher of the same day, to share tables with."""
        self.day = day
        self.engine: Engine = engine_for(day, excluded, like.engine if like else None)
        self.engine.random.state = np.random.SeedSequence([seed % 2**64, like is not None]).generate_state(
            1, np.uint64
        )[0]
        self._ranks = len(day.missing(()))
        entry.adopt(self.engine)
        self._empty = copy_of(self.engine.plan)
        self.take_as_best(self._empty)
        guide_by_cost(self.engine, 0.0)

    # Its plans.

    @property
    def standing(self) -> Standing:
        return self.standing_of(self.engine.incumbent)

    def standing_of(self, state: PlanState) -> Standing:
        missing = tuple(map(int, state.missing[: self._ranks]))
        return Standing(missing, cost_of(self.engine, state.totals), state.totals.travel)

    def plan(self, state: PlanState | None = None) -> Plan:
        """The best, or the one in `state`, with each step as early as it may be."""
        state = state or self.engine.incumbent
        following, starts, breaks = (state.nodes[name].tolist() for name in ("next", "start", "breaks"))
        steps = []
        for duty, first in enumerate(range(len(self.day), len(following), 2)):
            node = following[first]
            while node != first + 1:
                steps.append(Step(node, duty, breaks[node], starts[node]))
                node = following[node]
        return Plan(steps, state.totals.depot)

    def left_out(self) -> list[int]:
        """The jobs that the best plan leaves out."""
        return np.unique(self.day.job[~self.engine.incumbent.nodes["planned"][: len(self.day)]]).tolist()

    def excluded_jobs(self) -> list[int]:
        requests = self.engine.requests
        return np.unique(self.day.job[requests.rows["excluded"][requests.request_of]]).tolist()

    def resume(self, state: PlanState) -> None:
        """Goes on from this plan, which may be another searcher's."""
        copy_into(self.engine.plan, state)
        entry.adopt(self.engine)

    def take_as_best(self, state: PlanState) -> None:
        """The accepted plan stays."""
        copy_into(self.engine.incumbent, state)
        entry.forget_incumbent(self.engine)
        self.engine.annealing.improvements += 1

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Whatever is tried within leaves both of its plans as they were."""
        accepted, best = copy_of(self.engine.accepted), copy_of(self.engine.incumbent)
        try:
            yield
        finally:
            copy_into(self.engine.incumbent, best)
            self.resume(accepted)

    # First plans.

    def follow(self, plan: Plan) -> None:
        """Goes on from as much of the plan as holds. Of the jobs that it leaves out, none is inserted."""
        rules, steps = self.engine.rules, self._in_order_of_time(plan)
        holds = False
        if rules.wages.applies or rules.stability.applies:  # a later start may be cheaper, or nearer
            self.engine.timing.may_loosen = True
            holds = self._follow(steps, plan.depot, steps["start"])
        if not (self._follow(steps, plan.depot, 0.0) or holds):
            self._follow(steps, plan.depot, 0.0, exactly=False)

    def _follow(self, steps: np.ndarray, depot: int, releases: Floats | float, exactly: bool = True) -> bool:
        steps["release"] = releases
        copy_into(self.engine.plan, self._empty)
        return entry.follow(self.engine, Given(steps=steps, numbers=[]), depot, exactly)

    def _in_order_of_time(self, plan: Plan) -> np.ndarray:
        """So that each job's operations come in order too. Rounding must not disturb any route's order."""
        durations = self.day.duration.tolist()
        rows: list[tuple] = []
        latest: dict[int, tuple[float, float]] = {}
        for operation, duty, breaks, start in plan.steps:
            latest[duty] = max(latest.get(duty, (0, 0)), (start, start + durations[operation]))
            rows.append((latest[duty], len(rows), (start, 0, operation, duty, breaks)))
        return np.array([step for *_, step in sorted(rows)], GivenStep.dtype)

    def complete(self, makespan: float = 0, clock: Clock | None = None) -> None:
        """Inserts what is left out, greedily, where a makespan up to `makespan` is free.

        Once the clock has run out, operations go only near the ends of routes.
        """
        e, order = self.engine, self._order_of_insertion()
        for first in range(0, len(order), _INSERTED_AT_ONCE):
            e.weights.hurried = e.weights.at_ends = e.weights.hurried or bool(clock and clock.expired)
            batch = order[first : first + _INSERTED_AT_ONCE]
            if not self._insert(batch, makespan):
                for position in range(len(batch)):
                    self._insert(batch[position : position + 1], makespan)
        if e.weights.hurried:
            e.weights.hurried = e.weights.at_ends = False
            self.follow(self.plan(e.accepted))  # for its slack

    def _insert(self, requests: np.ndarray, makespan: float) -> bool:
        return entry.insert_left_out(self.engine, Given(steps=[], numbers=requests), makespan)

    def _order_of_insertion(self) -> np.ndarray:
        """By priority, and then by time if there are deadlines, or else the largest or farthest first."""
        e = self.engine
        table, firsts = e.requests.rows, e.requests.operations.items[e.requests.operations.offsets[:-1]]
        nodes = e.accepted.nodes[firsts]
        closes = np.minimum(nodes["deadline"], e.rules.lateness.due[firsts])
        if (closes < NEVER / 4).any():
            key = nodes["release"] + closes
        elif e.rules.loads.applies:
            key = -table["bulk"]
        else:
            key = -self.day.times[0, self.day.duties[0].start][nodes["stop"]] - nodes["duration"]
        key = np.where(table["needed"], -inf, key)  # these keep their order, which is topological
        order = np.lexsort((key, table["rank"]))
        return order[~nodes["planned"][order]]

    # Single jobs.

    def cheapest_insertion(
        self, job: int, window: Window | None = None, seconds: float = inf
    ) -> Insertion | None:
        """Into the accepted plan, whose steps keep their routes and their order. That plan stays as it is.

        The job keeps to `window` as well as to its own windows. After so many seconds, no more is tried.
        """
        with self._narrowed(job, window or Window()):
            added = self.added_cost(job, seconds)
            if added is None:
                return None
            with self.aside():
                self.resume(self.engine.spare_plan)
                return Insertion(added, self._timed())

    def added_cost(self, job: int, seconds: float = inf) -> float | None:
        """Of that insertion, whose plan is left in the engine's `spare_plan`."""
        e = self.engine
        request = self._request_of(job)
        needed = [e.requests.operations[other][0] for other in e.requests.needs[request]]
        if e.requests.rows["excluded"][request] or not e.accepted.nodes["planned"][needed].all():
            return None
        cost = entry.cheapest_insertion(e, request, now() + seconds)
        if cost >= NEVER:
            return None
        return cost + float(e.requests.rows["penalty"][request]) - self.standing_of(e.accepted).cost

    def try_left_out(self, clock: Clock, every_place: bool) -> dict[int, float | None]:
        """Tries to add each job to the best plan, by priority, and keeps those that make it better.

        Returns what each of the others would add, or None where it has no place, as far as time allows.
        """
        e = self.engine
        while True:
            self.resume(e.incumbent)
            added: dict[int, float | None] = {}
            improvements = e.annealing.improvements
            for job in sorted(
                self.left_out(), key=lambda job: e.requests.rows["rank"][self._request_of(job)]
            ):
                if clock.expired or e.accepted.nodes["planned"][self.day.first_of_job[job]]:
                    continue
                added[job] = self.added_cost(job, clock.left if every_place else 0)
                if added[job] is not None and self.standing_of(e.spare_plan)[:2] < self.standing[:2]:
                    self.resume(e.spare_plan)
                    self.resume(e.incumbent)
            if e.annealing.improvements == improvements:
                return added

    def fit_alone(self, jobs: list[int]) -> bool:
        """Whether places are found for these, one after the other, in an empty plan."""
        with self.aside():
            self.resume(self._empty)
            for job in jobs:
                if not self.engine.accepted.nodes["planned"][self.day.first_of_job[job]]:
                    if self.added_cost(job) is None:
                        return False
                    self.resume(self.engine.spare_plan)
            return True

    def _request_of(self, job: int) -> int:
        return int(self.engine.requests.request_of[int(self.day.first_of_job[job])])

    @contextmanager
    def _narrowed(self, job: int, window: Window) -> Iterator[None]:
        e, own = self.engine, self.day.operations_of(job)
        windows, span = e.rules.windows.by_operation, slice(own.start, own.stop)
        rows = windows.items[windows.offsets[own.start] : windows.offsets[own.stop]]
        before = rows.copy(), e.accepted.nodes[span].copy()  # type: ignore[attr-defined]
        rows["opens"] = np.maximum(rows["opens"], window.opens)
        for name, limit in (("start_by", window.start_by), ("end_by", window.end_by)):
            rows[name] = np.minimum(rows[name], self.day.lenient(limit))
        for state in (e.plan, e.accepted):
            nodes = state.nodes[span]
            closes = np.minimum(
                self.day.lenient(window.start_by), self.day.lenient(window.end_by) - nodes["duration"]
            )
            nodes["release"], nodes["deadline"] = (
                np.maximum(nodes["release"], window.opens),
                np.minimum(nodes["deadline"], closes),
            )
        try:
            yield
        finally:
            rows[:], e.plan.nodes[span], e.accepted.nodes[span] = before[0], before[1], before[1]

    # The last touch.

    def final_plan(self) -> Plan:
        """The best plan, timed as people want it at no extra cost."""
        with self.aside():
            self.resume(self.engine.incumbent)
            return self._timed()

    def _timed(self) -> Plan:
        """In a replan, steps keep their earlier starts if they can. Then each route leaves at its latest."""
        e, count = self.engine, len(self.day)
        if e.rules.stability.applies:
            self._hold(np.asarray(e.rules.stability.earlier_start), keeps_finishes=False)
        firsts = e.accepted.nodes["next"][count::2][[duty.departure is None for duty in self.day.duties]]
        wishes = np.zeros(count)
        wishes[firsts[firsts < count]] = inf
        self._hold(wishes, keeps_finishes=True)
        return self.plan(e.accepted)

    def _hold(self, wishes: Floats, keeps_finishes: bool) -> None:
        """Starts each operation as near to its wish as it can for free, but no earlier than now."""
        e = self.engine
        if not (wishes > e.accepted.nodes["start"][: len(wishes)]).any():
            return
        steps = self._in_order_of_time(self.plan(e.accepted))
        nodes, before = steps["node"], copy_of(e.accepted)
        if not entry.postpone(e, Given(steps=[], numbers=nodes[::-1]), keeps_finishes):
            return
        latest = e.rules.wages.postponing.starts[nodes]
        wished = np.minimum(wishes[nodes], latest if self.day.whole else tidy(latest))
        releases = np.where(wished > steps["start"] * (1 + 1e-11), wished, before.nodes["release"][nodes])
        holds = self._follow(steps, before.totals.depot, releases)
        if not holds or self.standing_of(e.accepted).cost > self.standing_of(before).cost * (
            1 + OPTIMAL_TOLERANCE / 10
        ):
            self.resume(before)
