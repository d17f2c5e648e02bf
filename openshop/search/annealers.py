"""Rounds of annealing, on one core or two.

A round is cut into epochs of a few milliseconds, between which Python looks at the clock and the proofs.
Where iterations are scarce, two searchers take a half of one plan each. Otherwise each has a plan of its own,
and several times in a round the one that is behind takes over the other's.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from math import inf
from typing import NamedTuple

from openshop.model.clock import Clock
from openshop.search import parameters
from openshop.search.engine import entry, guides
from openshop.search.partition import Partition
from openshop.search.searcher import Searcher
from openshop.search.state.native import now
from openshop.search.state.records import assign

_UNLIMITED = 2**62


class Budget(NamedTuple):
    """A round ends with the first of these. It cools by whichever is further on."""

    clock: Clock
    iterations: float = inf  # for each searcher

    def share(self, fraction: float) -> "Budget":
        return Budget(self.clock.share(fraction), fraction * self.iterations)


class Annealers:
    def __init__(self, first: Searcher, between_epochs: Callable[[], float | None], repeatable: bool) -> None:
        """`between_epochs` gives the cost that is enough, or None to end the round.

        Rounds that are `repeatable` go by their iterations alone.
        """
        self.first = first
        self.second: Searcher | None = None
        self.rate = 0.0  # iterations a second, of one searcher
        self.iterations = 0  # of both
        self._excluded = first.day.missing(first.excluded_jobs())
        self.fewest_missing = self._excluded  # as far as it is proved
        self._between_epochs, self._repeatable = between_epochs, repeatable
        self._pool: Executor | None = None
        self._partition: Partition | None = None

    @property
    def _searchers(self) -> list[Searcher]:
        return [self.first, self.second] if self.second else [self.first]

    def add_second(self, second: Searcher, pool: Executor) -> None:
        """Between two epochs. It takes up the running round."""
        self.second, self._pool = second, pool
        self._share_round()

    # The kinds of round. Each starts from the best plan.

    def improve(self, budget: Budget) -> None:
        """On the cost, after a search for room where a few jobs are missing."""
        e, before = self.first.engine, self.iterations
        self._resume_best()
        if self._may_fit_more and e.missing.size <= 3 + parameters.FEW_MISSING * len(e.requests.rows):
            self._seek_room(budget)
            budget = budget._replace(
                iterations=budget.iterations - (self.iterations - before) / len(self._searchers)
            )
        self._begin(budget, e.parameters.first_acceptance, e.parameters.last_acceptance)
        expected = (
            budget.iterations if self._repeatable else min(budget.iterations, self.rate * budget.clock.left)
        )
        is_scarce = expected < parameters.SPLIT_BELOW * len(self.first.day)
        splits, cost = is_scarce and not e.missing.size and Partition.suits(e), self.first.standing.cost
        guides.guide_by_cost(e, cost)
        guides.guide_a_full_day(e, cost)
        if not splits:
            guides.allow_excess(e, cost)
        if e.guides.penalties:
            self.first.complete()
        self._cool(budget, splits)

    def _seek_room(self, budget: Budget) -> None:
        """First the missing jobs take turns: each grows dearer while it is missing, until another gives way.

        Then they are squeezed in, at a price for the excess.
        """
        e, part = self.first.engine, budget.share(parameters.TURNS_SHARE)
        self._begin(part, *parameters.TURNS_ACCEPTANCE)
        guides.guide_by_room(e)
        e.annealing.absence, e.annealing.losses = parameters.ABSENCE, 0
        self._fit_more(part)
        if self._may_fit_more and self.fewest_missing == self._excluded:  # else it is proved that not all fit
            part = budget.share(parameters.SQUEEZE_SHARE)
            self._begin(part, *parameters.SQUEEZE_ACCEPTANCE)
            guides.allow_overruns(e)
            self._fit_more(part)
        e.annealing.losses = 0

    def break_ties(self, budget: Budget) -> None:
        """Among the plans that cost no more than the best."""
        e = self.first.engine
        self._begin(
            budget, *parameters.REPLAN_ACCEPTANCE if e.rules.stability.applies else parameters.TIES_ACCEPTANCE
        )
        guides.guide_by_ties(e)
        e.annealing.losses = 0
        self._cool(budget, splits=False)

    def empty_a_route(self, budget: Budget) -> bool:
        """Takes the work off the shortest route, and searches for room for it on the others."""
        e, plan = self.first.engine, self.first.plan()
        steps, used = e.incumbent.routes["steps"], e.incumbent.totals.routes_used
        shortest = min(steps.nonzero()[0], key=steps.__getitem__)
        gone = {e.requests.request_of[step.operation] for step in plan.steps if step.duty == shortest}
        rest = [step for step in plan.steps if e.requests.request_of[step.operation] not in gone]
        self._begin(budget, *parameters.TURNS_ACCEPTANCE)
        guides.guide_by_room(e)
        self.first.follow(plan._replace(steps=rest))
        e.annealing.route_limit, e.annealing.most_missing = used - 1, len(plan.steps)
        e.annealing.absence = parameters.ABSENCE
        self._share_round()
        while all(one.engine.missing.size for one in self._searchers) and self._epoch(budget, splits=False):
            pass
        self._end()
        return e.incumbent.totals.routes_used < used

    # Their parts.

    def _begin(self, budget: Budget, first_acceptance: float, last_acceptance: float) -> None:
        annealing = self.first.engine.annealing
        annealing.first_acceptance, annealing.last_acceptance = first_acceptance, last_acceptance
        annealing.began, annealing.seconds = now(), inf if self._repeatable else max(budget.clock.left, 1e-9)
        annealing.iterations, annealing.done = max(1, budget.iterations), 0
        annealing.route_limit = len(self.first.day.duties)
        self._resume_best()

    def _resume_best(self) -> None:
        e = self.first.engine
        e.annealing.absence, e.annealing.absences[:] = 0, 0
        e.annealing.most_missing = e.incumbent.totals.missing + 2 * e.requests.ranks
        self.first.resume(e.incumbent)

    def _share_round(self) -> None:
        """Gives the second searcher the first one's plan, guides and temperature."""
        if self.second:
            own, other = self.first.engine, self.second.engine
            assign(other.guides, own.guides)
            other.timing.may_loosen, other.annealing.absences[:] = (
                own.timing.may_loosen,
                own.annealing.absences,
            )
            for name, value in own.annealing.fields().items():
                if isinstance(value, int | float) and name != "improvements":
                    setattr(other.annealing, name, value)
            self.second.take_as_best(own.incumbent)
            self.second.resume(own.accepted)

    @property
    def _progress(self) -> float:
        annealing = self.first.engine.annealing
        return max(annealing.done / annealing.iterations, (now() - annealing.began) / annealing.seconds)

    @property
    def _may_fit_more(self) -> bool:
        return self.first.standing.missing > self.fewest_missing

    def _fit_more(self, budget: Budget) -> None:
        self._share_round()
        while (self._may_fit_more or self._repeatable) and self._epoch(budget, splits=False):
            pass
        self._end()

    def _cool(self, budget: Budget, splits: bool) -> None:
        catch_ups = [] if splits else list(parameters.CATCH_UP)
        self._share_round()
        while self._epoch(budget, splits):
            if catch_ups and self._progress > catch_ups[0]:
                del catch_ups[0]
                self._catch_up()
        self._end()

    def _catch_up(self) -> None:
        if self.second:
            self._end()
            ahead, behind = sorted(
                self._searchers, key=lambda one: (one.engine.missing.size, one.engine.annealing.recent_energy)
            )
            behind.resume(ahead.engine.accepted)

    def _end(self) -> None:
        for searcher in self._searchers:
            entry.interrupt(searcher.engine)
        self._gather()

    def _gather(self) -> None:
        """The first searcher gets the best plan of both."""
        first = self.first.engine
        if self.second and entry.beats(first, self.second.engine.incumbent, first.incumbent):
            self.first.take_as_best(self.second.engine.incumbent)

    def _epoch(self, budget: Budget, splits: bool) -> bool:
        """False where the round is over instead."""
        enough, first = self._between_epochs(), self.first.engine
        iterations = int(min(budget.iterations - first.annealing.done, _UNLIMITED))
        if enough is None or iterations <= 0 or budget.clock.expired:
            return False
        is_small = len(self.first.day) <= parameters.SMALL_DAY
        seconds = min(
            budget.clock.left, parameters.SMALL_EPOCH_SECONDS if is_small else parameters.EPOCH_SECONDS
        )
        began, done = now(), first.annealing.done
        if self.second and self._pool:
            second, partition = self.second.engine, self._split(self.second) if splits else None
            second.annealing.done = done
            running = self._pool.submit(entry.anneal, second, iterations, began + seconds, enough)
            entry.anneal(first, iterations, began + seconds, enough)
            running.result()
            self.iterations += second.annealing.done - done
            if partition:
                partition.join(first, second)
            self._gather()
        else:
            entry.anneal(first, iterations, began + seconds, enough)
        self.iterations += first.annealing.done - done
        self.rate = (first.annealing.done - done) / (now() - began) or self.rate
        return True

    def _split(self, second: Searcher) -> Partition | None:
        self._partition = self._partition or Partition(
            self.first.engine, self.first.day.instance.options.seed
        )
        second.resume(self.first.engine.accepted)
        return self._partition if self._partition.split(self.first.engine, second.engine) else None
