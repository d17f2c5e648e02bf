"""One thread's search: drives the compiled engine in short slices, so that a stop is felt at once."""

import time
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.rules import Window
from openshop.problem.day import Day, Plan, Step
from openshop.search.engine import entry
from openshop.search.engine.recreate import BY_TIME, FAR_FIRST
from openshop.search.engine.state import RECORD, STEP, WORKING, Engine
from openshop.search.engine.temper import Temper
from openshop.search.tables import engine_for, twin_of

_SLICE_SECONDS = 0.004
_NO_STEPS = np.zeros(0, STEP)
_INSERTED_AT_ONCE = 50
_HURRIED_PLACES = 4
_AMPLE = 500  # iterations per operation
_FIRST_ROUND = 30  # iterations per operation
_ROUND_GROWTH = 6
_ABSENCE = 0.01  # what an iteration adds to the price of a required job that is left out


class Standing(NamedTuple):
    """Lower is better."""

    missing: int
    cost: float
    travel: float


class Insertion(NamedTuple):
    added_cost: float
    plan: Plan


class Searcher:
    def __init__(self, day: Day, barred: Collection[int], seed: int, like: "Searcher | None" = None) -> None:
        """`like` is another searcher of the same day, whose plans this one starts with."""
        self.day = day
        self._engine: Engine = twin_of(like._engine) if like else engine_for(day, barred)
        e = self._engine
        e.random[:] = np.random.SeedSequence([seed % 2**64, like is not None]).generate_state(1, np.uint64)
        self._empty: np.ndarray = like._empty if like else e.plans[WORKING].copy()
        self._per_slice, self._rate, self.iterations = 2, 0.0, 0
        self._round = _FIRST_ROUND * len(day)
        self._run(entry.RESUME)

    @property
    def standing(self) -> Standing:
        record = self._engine.record[0]
        return Standing(int(record["missing"]), float(record["cost"]), float(record["travel"]))

    def start(self, plan: Plan | None, makespan: float = 0, clock: Clock | None = None) -> None:
        """Follows as much of the plan as holds, and inserts the rest, aiming at `makespan`.

        Once the clock has run out, operations only go near the ends of routes.
        """
        e = self._engine
        e.plans[WORKING] = self._empty
        if plan:
            entry.run(e, entry.FOLLOW, self._by_time(plan), plan.depot, 0.0)
            # First without the jobs that it leaves out, in case that is the better plan.
            barred = e.jobs["barred"].copy()
            e.jobs["barred"] |= e.progress["planned"] == 0
            self._complete(makespan, clock)
            e.jobs["barred"] = barred
        if not (plan and (e.progress["planned"] | e.jobs["barred"]).all()):
            self._complete(makespan, clock)

    def _complete(self, makespan: float, clock: Clock | None) -> None:
        e = self._engine
        timed = e.rules[0]["has_deadlines"] or e.rules[0]["lateness"]
        self._run(entry.LIST, BY_TIME if timed else FAR_FIRST, makespan)
        while self._run(entry.INSERT, _INSERTED_AT_ONCE) and e.cursor[0]["pending"]:
            if clock and clock.expired:
                e.cursor["hurried"], e.cursor["reach"] = 1, _HURRIED_PLACES
        self._run(entry.RESUME)

    def _by_time(self, plan: Plan) -> np.ndarray:
        """So that each job's turns come in order too, and rounding disturbs no route's."""
        durations = self.day.duration.tolist()
        rows: list[tuple] = []
        latest: dict[int, tuple[float, float]] = {}
        for operation, duty, breaks, start in plan.steps:
            latest[duty] = max(latest.get(duty, (0, 0)), (start, start + durations[operation]))
            rows.append((latest[duty], len(rows), (operation, duty, breaks, 0)))
        return np.array([step for *_, step in sorted(rows)], STEP)

    def search(
        self, enough: float, clock: Clock, done: Callable[[], bool] = bool, rounds: float = np.inf
    ) -> None:
        """Rounds of annealing, each longer and from the best so far, until a plan costs just `enough`."""

        def over() -> bool:
            standing = self.standing
            return clock.expired or done() or (not standing.missing and standing.cost <= enough)

        while rounds > 0 and not over():
            rounds -= 1
            last = self._rate * clock.left < _ROUND_GROWTH * self._round and self._rate
            self._cool(np.inf if last else self._round, enough, clock, over)
            self._round *= _ROUND_GROWTH

    def polish(self, clock: Clock, iterations: int) -> None:
        """Less travel at no more cost."""
        self._engine.cursor["polishing"], self._engine.cursor["losses"] = 1, 0
        self._cool(iterations, -1.0, clock, lambda: clock.expired)
        self._engine.cursor["polishing"], self._engine.cursor["losses"] = 0, 0

    def _cool(self, iterations: float, enough: float, clock: Clock, over: Callable[[], bool]) -> None:
        e, seconds, count = self._engine, clock.left, 0
        cursor, restless = e.cursor[0], True
        first, last = e.temper[0]["first_heat"], e.temper[0]["last_heat"]
        # With many iterations for each operation, there is time to melt more.
        expected = min(iterations, self._rate * seconds) / len(self.day)
        first = min(max(first, first * expected / _AMPLE), max(first, Temper().first_heat))
        self._resume_record()
        while not over() and count < iterations:
            progress = max(count / iterations, 1 - clock.left / seconds)
            if restless and progress > 0.7 and e.jobs["absences"].any():
                self._resume_record()
            restless = progress <= 0.7
            cursor["absence"] = _ABSENCE * restless
            cursor["heat"] = first * (last / first) ** progress
            batch, began = int(min(self._per_slice, iterations / 16 + 1)), time.perf_counter()
            self._run(entry.ANNEAL, batch, enough)
            self._rate = batch / (time.perf_counter() - began)
            self._per_slice = max(1, min(int(self._rate * _SLICE_SECONDS), 4 * self._per_slice))
            count += batch
        self.iterations += count

    def _resume_record(self) -> None:
        e = self._engine
        e.plans[WORKING], e.jobs["absences"] = e.plans[RECORD], 0
        self._run(entry.RESUME)

    def _run(self, command: int, count: int = 0, number: float = 0.0) -> bool:
        return entry.run(self._engine, command, _NO_STEPS, count, float(number))

    def adopt(self, other: "Searcher") -> None:
        """Takes the other's best plan, if that is better. Neither may be running."""
        if other.standing < self.standing:
            self._engine.plans[RECORD] = other._engine.plans[RECORD]

    def add(self, job: int) -> float | None:
        """What the job adds to the best plan; None if it finds no place there. A better plan is kept."""
        e = self._engine
        e.plans[WORKING] = e.plans[RECORD]
        if not self._added(job):
            return None
        added = float(e.jobs[job]["spent"])
        self._run(entry.RESUME)
        return added

    def follow(self, plan: Plan) -> None:
        """Goes on from as much of the plan as holds. Of the jobs that it leaves out, none is inserted."""
        e = self._engine
        e.plans[WORKING], e.record["missing"] = self._empty, len(e.jobs) + 1
        entry.run(e, entry.FOLLOW, self._by_time(plan), plan.depot, 0.0)
        self._run(entry.RESUME)

    def cheapest_insertion(
        self, job: int, window: Window | None = None, seconds: float = np.inf
    ) -> Insertion | None:
        """Into the best plan, which stays as it is. The job keeps to `window` as well as to its own."""
        e, own, window = self._engine, self.day.operations_of(job), window or Window()
        plans, record, operations = e.plans.copy(), e.record.copy(), e.operations.copy()
        cost, narrowed = self.standing.cost, e.operations[own.start : own.stop]
        narrowed["opens"] = np.maximum(narrowed["opens"], window.opens)
        latest = np.minimum(window.start_by, window.end_by - narrowed["duration"])
        narrowed["closes"] = np.minimum(narrowed["closes"], latest)
        e.plans[WORKING], e.record["missing"], insertion = e.plans[RECORD], len(e.jobs) + 1, None
        if seconds > 0 and (narrowed["opens"] <= narrowed["closes"]).all() and self._added(job):
            self._run(entry.RESUME)
            penalty = self.day.penalty[job] if self.day.penalty[job] < np.inf else 0.0
            insertion = Insertion(self.standing.cost - cost + penalty, self.plan())
        e.plans[:], e.record[:], e.operations[:] = plans, record, operations
        return insertion

    def fit_alone(self, jobs: list[int]) -> bool:
        """Whether places are found for these, one after the other, in an empty plan."""
        self._engine.plans[WORKING] = self._empty
        return all(map(self._added, jobs))

    def _added(self, job: int) -> bool:
        return self._run(entry.ADD_JOB, job) and bool(self._engine.progress[job]["planned"])

    def left_out(self) -> list[int]:
        e = self._engine
        e.plans[WORKING] = e.plans[RECORD]
        return np.flatnonzero(e.progress["planned"] == 0).tolist()

    def plan(self) -> Plan:
        e = self._engine
        working, e.plans[WORKING] = e.plans[WORKING].copy(), e.plans[RECORD]
        following, starts, breaks = (e.nodes[name].tolist() for name in ("next", "start", "breaks"))
        steps = []
        for duty, head in enumerate(range(len(self.day), len(e.nodes), 2)):
            node = following[head]
            while node != head + 1:
                steps.append(Step(node, duty, breaks[node] - breaks[head], starts[node]))
                node = following[node]
        plan = Plan(steps, int(e.totals[0]["depot"]))
        e.plans[WORKING] = working
        return plan
