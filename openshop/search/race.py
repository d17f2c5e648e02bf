"""The search on one core, and on the other a proof or a second search. The first to end stops the other."""

from collections.abc import Callable, Collection
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import PROOF_TOLERANCE
from openshop.model.watch import Figures
from openshop.problem.day import Day, Plan
from openshop.proofs.day_bound import DayBound, rounded_up
from openshop.proofs.reach import Reach, candidates
from openshop.search.searcher import Searcher

if TYPE_CHECKING:
    from openshop.proofs.day_model import Aim, DayModel

T = TypeVar("T")

_EXACT_ARCS = 2_500
_EXACT_OPERATIONS = 100
_EXACT_CHOICES = 1_000  # without travel: operations, counted once for each route that might do them
_PROVED_AT_ONCE = 16  # operations, for which CP-SAT needs no help
_BOUNDS_SHARE = 0.6  # of the second thread, at most


class Race:
    def __init__(
        self,
        day: Day,
        clock: Clock,
        reach: Reach | None = None,
        barred: Collection[int] = (),
        terms: DayBound | None = None,
    ) -> None:
        self._terms = terms
        self.day, self.clock, self.barred = day, clock, barred
        self.searcher = Searcher(day, barred, day.instance.options.seed)
        self.bound, self.bound_method = 0.0, "load"  # on the cost of a plan with every required job
        self.fewest_missing = int((day.penalty[list(barred)] == inf).sum())  # proved
        self.plan_method = "local_search"
        self._second: Searcher | None = None
        self._settled = False  # whether the cost is known to be the least
        if reach:
            self.reach = reach

    @cached_property
    def reach(self) -> Reach:
        return Reach(self.day)

    def raise_bound(self, bound: float, method: str) -> None:
        if bound == inf:
            self.fewest_missing = max(1, self.fewest_missing)
        if bound > self.bound:
            self.bound, self.bound_method = bound, method

    def figures(self) -> Figures:
        """For a watcher, once the searcher has been started."""
        missing, cost, _ = min(one.standing for one in (self.searcher, self._second) if one)
        return Figures(missing, cost, self.bound)

    @property
    def enough(self) -> float:
        """The cost at which a complete plan is proved."""
        return (
            self.bound
            if float(self.bound).is_integer() and self.day.whole
            else self.bound * (1 + PROOF_TOLERANCE)
        )

    @property
    def over(self) -> bool:
        standing = self.searcher.standing
        return self._settled or (not standing.missing and standing.cost <= self.enough)

    @cached_property
    def is_small(self) -> bool:
        day = self.day
        if len(day) > _EXACT_CHOICES or len(day.duties) > _EXACT_ARCS:
            return False
        counts = np.array(list(map(len, candidates(self.reach))))
        if len(np.unique(day.stop)) == 1 and not any(duty.breaks for duty in day.duties):
            return bool(counts.sum() <= _EXACT_CHOICES)
        return len(day) <= _EXACT_OPERATIONS and bool((counts**2).sum() <= _EXACT_ARCS)

    def run(self) -> None:
        """Until the best plan is proved, or the time is up. The searcher must have been started."""
        if self.over or self.clock.expired:
            return
        if not self.is_small:
            self.searcher.search(self.enough, self.clock.share(0.03), rounds=1)
            self._race_second(with_bounds=True)
            return
        self.searcher.search(self.enough, self.clock.share(0.08), rounds=2)
        if len(self.day) > _PROVED_AT_ONCE and (bounds := self._bounds(clock := self.clock.share(0.7))):
            self._beside(bounds, clock.stop, self.clock)
        if self.searcher.standing.missing > self.fewest_missing:
            fewest = self._race_model("missing", self.clock.share(0.7))
            self.fewest_missing = max(self.fewest_missing, round(fewest))
        missing = self.searcher.standing.missing
        if not self.over:
            bound = rounded_up(self.day, self._race_model("cost", self.clock))
            standing = self.searcher.standing
            if missing == standing.missing == self.fewest_missing:
                self._settled = standing.cost <= bound * (1 + PROOF_TOLERANCE)
            if not missing:
                self.raise_bound(bound, "cp_sat")
        if not self.over:
            self._race_second(with_bounds=False)

    def shorten_travel(self, clock: Clock) -> None:
        """Among plans of the best cost."""
        if self.searcher.standing.travel and not clock.expired:
            self.searcher.polish(
                clock.share(0.5 if self.is_small and self.over else 1), 200 + 100 * len(self.day)
            )
            if self.is_small and self.over:
                self._race_model("travel", clock)

    def _race_second(self, with_bounds: bool) -> None:
        second = Searcher(self.day, self.barred, self.day.instance.options.seed, like=self.searcher)
        self._second, clock = second, self.clock.share(1)
        bounds = self._bounds(clock.share(_BOUNDS_SHARE)) if with_bounds else None

        def rival() -> None:
            if bounds:
                bounds()
            second.search(self.enough, clock)

        self._beside(rival, clock.stop, clock)
        self.searcher.adopt(second)

    def _bounds(self, clock: Clock) -> Callable[[], None] | None:
        """Work for another thread, where there is travel and a complete plan to go by."""
        missing, cost, travel = self.searcher.standing
        if missing or not travel or self.over:
            return None
        with self.clock.paused():  # slow to load
            from openshop.proofs.tighter import tighten

        plan = self.searcher.plan()

        def report(bound: float, method: str) -> bool:
            self.raise_bound(bound, method)
            return self.over

        return lambda: tighten(
            self.reach, self._terms or DayBound(self.reach, self.barred), plan, cost, clock, report
        )

    def _race_model(self, aim: "Aim", clock: Clock) -> float:
        """Returns the model's bound on its aim."""
        with clock.paused():  # slow to load
            from openshop.proofs.day_model import DayModel
            from openshop.proofs.variables import Known

        if clock.expired:
            return 0.0
        searcher = self.searcher
        missing, cost, _ = searcher.standing
        model = DayModel(self.reach, Known(searcher.plan(), missing, cost), aim, 0 if missing else self.bound)
        if aim == "travel":
            bound, plan = _solve_alone(model, clock)
        else:
            bound, plan = self._beside(lambda: model.solve(clock), model.stop, clock, aim == "missing")
        before = searcher.standing
        if plan:
            searcher.start(plan)
        self.plan_method = "cp_sat" if searcher.standing[:2] < before[:2] else self.plan_method
        return bound

    def _beside(
        self, rival: Callable[[], T], stop: Callable[[], None], clock: Clock, for_room: bool = False
    ) -> T:
        """Searches while the rival runs; `for_room`, only until no more jobs can be fitted in."""
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(rival)

            def done() -> bool:
                return (
                    running.done()
                    or self.over
                    or (for_room and self.searcher.standing.missing <= self.fewest_missing)
                )

            try:
                self.searcher.search(self.enough, clock, done)
            finally:
                _end(running, stop)
        return running.result()


def _solve_alone(model: "DayModel", clock: Clock) -> tuple[float, Plan | None]:
    """CP-SAT takes its time limit up front, so this thread stays free to pass on a stop."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(model.solve, clock)
        try:
            while not (wait([running], LOOK_SECONDS).done or clock.halted):
                pass
        finally:
            _end(running, model.stop)
    return running.result()


def _end(running: Future, stop: Callable[[], None]) -> None:
    while not wait([running], 0.002).done:  # a stop that comes before the start is lost
        stop()
