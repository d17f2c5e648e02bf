"""What runs when: the search on one core, and on the other the proofs and then a second search."""

from concurrent.futures import Future, ThreadPoolExecutor
from math import inf
from queue import SimpleQueue
from threading import Event

import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.watch import Figures
from openshop.problem.day import Plan
from openshop.proofs.prover import Known, Prover
from openshop.search.annealers import Annealers, Budget
from openshop.search.engine import entry
from openshop.search.engine.building import copy_of
from openshop.search.engine.guides import travel_has_a_price
from openshop.search.parameters import (
    BOOKING_SHARE,
    FLEET_SHARE,
    LARGE_DAY,
    LARGE_PROOF_SHARE,
    LAST_ROUND,
    LONGEST_ROUND,
    PROOF_SHARE,
    REPLAN_SHARE,
    ROUND_GROWTH,
    TIES_SHARE,
    TRAVEL_SHARE,
    WARM_UP_ROUND,
    WARM_UP_SHARE,
)
from openshop.search.searcher import Searcher


class Portfolio:
    def __init__(self, prover: Prover) -> None:
        self.prover, self.day = prover, prover.day
        self.searcher = Searcher(self.day, prover.obstacles, self.day.instance.options.seed)
        self.plan_method = "local_search"
        self.fell_short = False  # whether the time ran out before a given number of iterations was done
        self._iterations = self.day.instance.options.iterations if self.day.instance.rules else None
        self._annealers = Annealers(self.searcher, self._between_epochs, repeatable=bool(self._iterations))
        self._pool = ThreadPoolExecutor(1)
        self._second: Future[Searcher | None] | None = None  # while the proofs run
        self._offers: SimpleQueue[tuple[Plan, Event]] = SimpleQueue()
        self._breaking_ties, self._first_bound, self._published = False, prover.enough, -1
        self._publish()

    @property
    def iterations(self) -> int:
        return self._annealers.iterations

    def figures(self) -> Figures:
        """For a watcher, from any thread."""
        standing = self._best[1]
        return Figures(sum(standing.missing), standing.cost, self.prover.bound)

    def known(self) -> Known:
        """The best plan as of the last epoch, from any thread."""
        state, standing = self._best
        return Known(self.searcher.plan(state), standing.missing, standing.cost)

    def _publish(self) -> None:
        e = self.searcher.engine
        if e.annealing.improvements != self._published:
            self._best, self._published = (
                (copy_of(e.incumbent), self.searcher.standing),
                e.annealing.improvements,
            )

    @property
    def is_settled(self) -> bool:
        return self.prover.settles(self.searcher.standing)

    def start(self, plan: Plan | None, clock: Clock) -> None:
        """The first plan: as much of the given one as holds, and the rest by greedy insertion."""
        weight, bound = self.day.weights.makespan, self.prover.bound
        if plan:
            self.searcher.follow(plan)
            if self.day.rules.previous:  # so that a job goes in wherever a slot or a remedy has found room
                self.searcher.try_left_out(clock.share(BOOKING_SHARE), every_place=True)
        self.searcher.complete(bound / weight if weight and bound < inf else 0, clock)
        self._publish()

    def run(self, clock: Clock) -> None:
        """Until the best plan is proved, or the time is up. On a working day, ties are then broken."""
        with self._pool:
            self._lower_cost(clock.share(1 - self._share_for_ties()))
            if self.day.instance.rules:
                self._break_ties(clock)
        self._publish()

    @property
    def _has_free_travel(self) -> bool:
        e = self.searcher.engine
        return e.neighbourhood.typical_leg > 0 and not travel_has_a_price(e)

    def _share_for_ties(self) -> float:
        e = self.searcher.engine
        if not self.day.instance.rules or self._iterations:
            return 0
        if e.rules.stability.applies:
            return REPLAN_SHARE
        return TRAVEL_SHARE if self._has_free_travel else TIES_SHARE

    def _lower_cost(self, clock: Clock) -> None:
        if self.is_settled or clock.expired:
            self.fell_short = bool(self._iterations) and not self.is_settled
            return
        length = WARM_UP_ROUND * len(self.day)
        if self._iterations:
            self._annealers.improve(Budget(clock, min(length, self._iterations // 10)))
        else:
            self._annealers.improve(Budget(clock.share(WARM_UP_SHARE), length))
        self._publish()
        proving = clock.share(1)
        self._second = self._pool.submit(self._prove, proving)
        try:
            self._use_fewer_routes(clock)
            if self._iterations:
                self._annealers.improve(Budget(clock, self._iterations - self.iterations))
                self.fell_short = clock.expired
            while not (self._iterations or self.is_settled or clock.expired):
                length = min(ROUND_GROWTH * length, LONGEST_ROUND * len(self.day))
                left = self._annealers.rate * clock.left
                is_last = left < (LAST_ROUND if length < LONGEST_ROUND * len(self.day) else 1.5) * length
                self._annealers.improve(Budget(clock, inf if is_last else length))
        finally:
            proving.stop()
            self._take_second(wait=True)
        self._take_offers()

    def _use_fewer_routes(self, clock: Clock) -> None:
        """Where opening a route costs more than driving it, annealing alone seldom empties one."""
        e, clock = self.searcher.engine, clock if self._iterations else clock.share(FLEET_SHARE)
        used = e.incumbent.routes["used"]
        activation = e.plan.duties["activation"][used]
        if (
            not used.any()
            or e.incumbent.totals.missing
            or e.declined.size
            or np.ptp(activation) > 0.1 * activation.max()
        ):
            return
        iterations = FLEET_SHARE * self._iterations if self._iterations else inf
        if 2 * activation.sum() > e.incumbent.routes["cost"][used].sum():
            while e.incumbent.totals.routes_used > 1 and self._annealers.empty_a_route(
                Budget(clock, iterations - self.iterations)
            ):
                pass

    def _break_ties(self, clock: Clock) -> None:
        e, count = self.searcher.engine, len(self.day)
        is_worth_time = e.rules.stability.applies or self._has_free_travel
        iterations = 200 + (20 * count * count if is_worth_time else 30 * count)
        is_exact = (
            self.prover.is_exact and self.is_settled and not (e.rules.stability.applies or self._iterations)
        )
        totals = e.incumbent.totals
        if e.rules.stability.applies and not (totals.moved or totals.deviation):
            return
        self._breaking_ties = True
        budget = Budget(clock.share(0.5 if is_exact else 1), min(iterations, (self._iterations or inf) / 5))
        self._annealers.break_ties(budget)
        self.fell_short |= bool(self._iterations) and clock.expired
        self._publish()
        if is_exact and totals.travel and (plan := self.prover.least_travel(self.known(), clock)):
            self.searcher.follow(plan)

    # The second thread.

    def _prove(self, clock: Clock) -> Searcher | None:
        """The proofs, and then a second searcher for the first thread to put to work."""

        def offer(plan: Plan) -> None:
            taken = Event()
            self._offers.put((plan, taken))
            while not (taken.wait(LOOK_SECONDS / 10) or clock.expired):
                pass

        share = LARGE_PROOF_SHARE if len(self.day) > LARGE_DAY else PROOF_SHARE
        self.prover.prove(self.known, offer, clock if self.prover.is_exact else clock.share(share))
        if self._iterations or clock.expired or self.prover.settles(self._best[1]):
            return None
        return Searcher(self.day, self.prover.obstacles, self.day.instance.options.seed, like=self.searcher)

    def _take_second(self, wait: bool) -> None:
        if self._second and (wait or self._second.done()):
            second, self._second = self._second.result(), None
            if second:
                self._annealers.add_second(second, self._pool)

    def _take_offers(self) -> None:
        """A plan that must repeat takes none, since they come when they come."""
        while not self._offers.empty():
            (plan, taken), before = self._offers.get(), self.searcher.standing
            if not self._iterations:
                entry.interrupt(self.searcher.engine)
                self.searcher.follow(plan)
                if self.searcher.standing[:2] < before[:2]:
                    self.plan_method = "cp_sat"
                self._publish()
            taken.set()

    def _between_epochs(self) -> float | None:
        self._take_offers()
        self._take_second(wait=False)
        self._publish()
        if self._breaking_ties:
            return -1.0
        if self._iterations:  # only a bound that was there from the start may end it
            standing = self.searcher.standing
            return (
                None
                if not any(standing.missing) and standing.cost <= self._first_bound
                else self._first_bound
            )
        self._annealers.fewest_missing = max(self._annealers.fewest_missing, self.prover.fewest_missing)
        return None if self.is_settled else self.prover.enough
