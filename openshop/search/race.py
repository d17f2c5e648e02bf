"""The search on one core, and on the other the proofs and then a second search."""

import time
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

from openshop.model.clock import Clock
from openshop.model.watch import Figures
from openshop.problem.day import Plan
from openshop.proofs.prover import Known, Prover
from openshop.search.searcher import Searcher

_BOUNDS_SHARE = 0.6  # of the second thread, at most
_PUBLISH_SECONDS = 0.05


class Race:
    def __init__(self, prover: Prover, clock: Clock) -> None:
        self.prover, self.day, self.clock = prover, prover.day, clock
        self.searcher = Searcher(self.day, prover.obstacles, self.day.instance.options.seed)
        self.plan_method = "local_search"
        self._second: Searcher | None = None
        self._offers: SimpleQueue[Plan] = SimpleQueue()

    def figures(self) -> Figures:
        """For a watcher, once the searcher has been started."""
        missing, cost, _ = min(one.standing for one in (self.searcher, self._second) if one)
        return Figures(missing, cost, self.prover.bound)

    @property
    def over(self) -> bool:
        missing, cost, _ = self.searcher.standing
        return self.prover.settles(Known(Plan([]), (missing,), cost))

    def run(self) -> None:
        """Until the best plan is proved, or the time is up. The searcher must have been started."""
        if self.over or self.clock.expired:
            return
        prover, exact = self.prover, self.prover.is_exact
        self.searcher.search(prover.enough, self.clock.share(0.08 if exact else 0.03), rounds=1 + exact)
        second = Searcher(self.day, prover.obstacles, self.day.instance.options.seed, like=self.searcher)
        self._second, clock = second, self.clock.share(1)
        known, published = self._known(), time.perf_counter()

        def offer(plan: Plan) -> None:
            self._offers.put(plan)
            while not (self._offers.empty() or clock.expired):
                time.sleep(0.001)
            time.sleep(0.005)

        def rival() -> None:
            prover.prove(lambda: known, offer, clock.share(1 if exact else _BOUNDS_SHARE))
            second.search(prover.enough, clock, lambda: self.over)

        def interrupted() -> bool:
            nonlocal known, published
            if time.perf_counter() > published + _PUBLISH_SECONDS:
                known, published = self._known(), time.perf_counter()
            return running.done() or self.over or not self._offers.empty()

        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(rival)
            try:
                while not (running.done() or self.over or clock.expired):
                    self.searcher.search(prover.enough, clock, interrupted)
                    self._take_offers()
                    known = self._known()
            finally:
                clock.stop()
        running.result()
        self._take_offers()
        self.searcher.adopt(second)

    def shorten_travel(self, clock: Clock) -> None:
        """Among plans of the best cost."""
        if self.searcher.standing.travel and not clock.expired:
            exact = self.prover.is_exact and self.over
            self.searcher.polish(clock.share(0.5 if exact else 1), 200 + 100 * len(self.day))
            if exact and (plan := self.prover.least_travel(self._known(), clock)):
                self.searcher.start(plan)

    def _known(self) -> Known:
        missing, cost, _ = self.searcher.standing
        return Known(self.searcher.plan(), (missing,), cost)

    def _take_offers(self) -> None:
        while not self._offers.empty():
            before = self.searcher.standing
            self.searcher.start(self._offers.get())
            if self.searcher.standing[:2] < before[:2]:
                self.plan_method = "cp_sat"
