"""Rounds of annealing, on one core or two.

A round is cut into epochs of a few milliseconds, between which Python looks at the clock and the proofs.
On a large day two searchers take a half of one plan each. Otherwise each has a plan of its own, and late in
the round the one that is behind takes over the other's.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from math import inf
from typing import NamedTuple

from openshop.model.clock import Clock
from openshop.search.engine import entry
from openshop.search.engine.guides import guide_by_cost, guide_by_ties
from openshop.search.engine.parameters import ABSENCE
from openshop.search.partition import Partition
from openshop.search.searcher import Searcher
from openshop.search.state.native import now
from openshop.search.state.records import assign

_EPOCH_SECONDS = 0.02
_SMALL_EPOCH_SECONDS = 0.004  # on a day that may be proved at any moment
_SMALL = 100  # operations
_SCARCE = 3000  # iterations for each operation, below which a large day is split
_AMPLE = 500  # and from which there is time to melt more
_CATCH_UP = (0.5, 0.65, 0.8, 0.9)  # shares of a round
_RESTLESS = 0.7  # the share of a round in which missing jobs take turns
_FEW_MISSING = 0.03  # of the requests. With more, taking turns only swaps short jobs for long ones
_UNLIMITED = 2**62


class Budget(NamedTuple):
    """A round ends with the first of these. It cools by whichever is further on."""

    clock: Clock
    iterations: float = inf  # for each searcher


class Annealers:
    def __init__(self, first: Searcher, between_epochs: Callable[[], float | None], repeatable: bool) -> None:
        """`between_epochs` gives the cost that is enough, or None to end the round."""
        self.first = first
        self.second: Searcher | None = None
        self.rate = 0.0  # iterations a second, of one searcher
        self.iterations = 0
        self._between_epochs, self._repeatable = between_epochs, repeatable
        self._pool: Executor | None = None
        self._partition: Partition | None = None

    @property
    def searchers(self) -> list[Searcher]:
        return [self.first, self.second] if self.second else [self.first]

    def add_second(self, second: Searcher, pool: Executor) -> None:
        """Between two epochs. It takes up the running round, from the first one's plan."""
        self.second, self._pool = second, pool
        self._copy_round()
        second.resume(self.first.engine.accepted)

    def _copy_round(self) -> None:
        if self.second:
            own, other = self.first.engine, self.second.engine
            assign(other.guides, own.guides)
            other.timing.may_loosen = own.timing.may_loosen
            for name, value in own.annealing.fields().items():
                if isinstance(value, int | float) and name != "improvements":
                    setattr(other.annealing, name, value)

    def gather(self) -> None:
        """The first searcher gets the best plan of both."""
        first = self.first.engine
        if self.second and entry.beats(first, self.second.engine.incumbent, first.incumbent):
            self.first.take_as_best(self.second.engine.incumbent)

    def improve(self, budget: Budget) -> None:
        """One round on the cost, from the best plan."""
        e, standing = self.first.engine, self.first.standing
        guide_by_cost(e, standing.cost / standing.travel if standing.travel else 0.0)
        expected = min(budget.iterations, inf if self._repeatable else self.rate * budget.clock.left) / len(
            self.first.day
        )
        first = e.parameters.first_temperature
        first = min(max(first, first * expected / _AMPLE), max(first, 2))
        self._begin(budget, first, e.parameters.last_temperature)
        self._run(budget, splits=expected < _SCARCE and not e.missing.size and Partition.suits(e))

    def break_ties(self, budget: Budget) -> None:
        """One round among the plans that cost no more than the best."""
        e = self.first.engine
        guide_by_ties(e)
        e.annealing.losses = 0
        first, last = (0.01, 0.001) if e.rules.stability.applies else (0.5, 0.03)
        self._begin(budget, first, last)
        self._run(budget, splits=False)

    def empty_a_route(self, budget: Budget) -> bool:
        """Takes the work off the shortest route, and searches for room for it on the others."""
        e, plan = self.first.engine, self.first.plan()
        steps, used = e.incumbent.routes["steps"], e.incumbent.totals.routes_used
        shortest = min(steps.nonzero()[0], key=steps.__getitem__)
        gone = {e.requests.request_of[step.operation] for step in plan.steps if step.duty == shortest}
        self._begin(budget, 0.5, 0.5)
        self.first.follow(
            plan._replace(
                steps=[step for step in plan.steps if e.requests.request_of[step.operation] not in gone]
            )
        )
        e.annealing.route_limit, e.annealing.most_missing, e.annealing.absence = (
            used - 1,
            len(plan.steps),
            ABSENCE,
        )
        self._copy_round()
        if self.second:
            self.second.resume(e.accepted)
        while e.incumbent.totals.routes_used >= used and all(
            one.engine.missing.size for one in self.searchers
        ):
            if not self._epoch(budget, splits=False):
                break
        self._end()
        return e.incumbent.totals.routes_used < used

    def _begin(self, budget: Budget, first_temperature: float, last_temperature: float) -> None:
        annealing = self.first.engine.annealing
        annealing.first_temperature, annealing.last_temperature = first_temperature, last_temperature
        annealing.began, annealing.seconds = now(), inf if self._repeatable else max(budget.clock.left, 1e-9)
        annealing.iterations, annealing.done = budget.iterations, 0
        annealing.route_limit, annealing.absence = len(self.first.engine.plan.routes), 0
        annealing.target = self.first.engine.incumbent.totals.makespan * (
            1 - self.first.engine.parameters.target_margin
        )
        self._copy_round()
        self._resume_best()

    def _resume_best(self) -> None:
        for searcher in self.searchers:
            searcher.engine.annealing.absences[:] = 0
            searcher.resume(self.first.engine.incumbent)

    def _progress(self) -> float:
        annealing = self.first.engine.annealing
        return max(annealing.done / annealing.iterations, (now() - annealing.began) / annealing.seconds)

    def _run(self, budget: Budget, splits: bool) -> None:
        e, catch_ups = self.first.engine, list(_CATCH_UP)
        for share in (_RESTLESS, 1.0):
            restless = share < 1 and e.guides.cost > 0
            if not restless and e.annealing.absences.any():  # type: ignore[attr-defined]
                self._end()
                self._resume_best()
            for searcher in self.searchers:
                few = e.missing.size <= 3 + _FEW_MISSING * len(e.requests.rows)
                searcher.engine.annealing.absence = ABSENCE * (restless and few)
                searcher.engine.annealing.most_missing = e.incumbent.totals.missing + 2
            part = budget._replace(iterations=share * budget.iterations)
            while (share == 1 or self._progress() < share) and self._epoch(part, splits):
                if catch_ups and self._progress() > catch_ups[0] and not splits:
                    del catch_ups[0]
                    self._catch_up()
        self._end()

    def _catch_up(self) -> None:
        if self.second:
            for searcher in self.searchers:
                entry.interrupt(searcher.engine)
            ahead, behind = sorted(
                self.searchers, key=lambda one: (one.engine.missing.size, one.engine.annealing.energy)
            )
            behind.resume(ahead.engine.accepted)

    def _end(self) -> None:
        for searcher in self.searchers:
            entry.interrupt(searcher.engine)
        self.gather()

    def _epoch(self, budget: Budget, splits: bool) -> bool:
        """False where the round is over instead."""
        enough, first = self._between_epochs(), self.first.engine
        iterations = int(min(budget.iterations - first.annealing.done, _UNLIMITED))
        if enough is None or iterations <= 0 or budget.clock.expired:
            return False
        began, done = now(), first.annealing.done
        deadline = began + min(
            budget.clock.left, _EPOCH_SECONDS if len(self.first.day) > _SMALL else _SMALL_EPOCH_SECONDS
        )
        if self.second and self._pool:
            second, is_split = self.second.engine, splits and self._split(self.second)
            before = second.annealing.done = first.annealing.done
            running = self._pool.submit(entry.anneal, second, iterations, deadline, enough)
            entry.anneal(first, iterations, deadline, enough)
            running.result()
            self.iterations += second.annealing.done - before
            if is_split and self._partition:
                self._partition.join(first, second)
            self.gather()
        else:
            entry.anneal(first, iterations, deadline, enough)
        self.iterations += first.annealing.done - done
        self.rate = (first.annealing.done - done) / (now() - began) or self.rate
        return True

    def _split(self, second: Searcher) -> bool:
        self._partition = self._partition or Partition(
            self.first.engine, self.first.day.instance.options.seed
        )
        second.resume(self.first.engine.accepted)
        return self._partition.split(self.first.engine, second.engine)
