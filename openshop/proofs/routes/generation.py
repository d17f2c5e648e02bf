"""Raises the bound from routes: always in the weakest branch, and by the cheapest means that is left."""

from collections.abc import Iterator
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.proofs.day_bound import DayBound
from openshop.proofs.routes.ascent import Ascent
from openshop.proofs.routes.bound import Aim, Certificate, RouteBound, Tallies
from openshop.proofs.routes.branches import Branch
from openshop.proofs.routes.rounds import Rounds

_WORTHWHILE = 0.02  # of the gap that is left: a smaller gain is not worth the search's second core
_NARROWEST_GAP = 1e-5  # of the cost
_WIDEST_GAP = 0.15  # a wider one is no reason to stop sooner
_HASTE = 3  # by which the worthwhile gain is greater while a better relaxation is still to come
_LEAD = 2  # worthwhile gains, by which a branch may pass the next weakest before that has its turn
_NEWTON_STEP = 0.7  # the horizon moves on once so much of what the duals promise is proved
_ROUNDS_TO_GAIN = 20  # for which there must be time, before the pricing is made tighter and slower
_MOST_OPERATIONS_TO_CUT = 600  # on more, the few cuts that there is room for gain nothing
_CUTS_AT_ONCE = 40
_PRICE_OF_TIME = 0.015  # of the cost: cuts that would gain less in all of the time leave it to the search
_CUTS_SHARE = 0.08  # of the time. Where `_ROUNDS_TO_GAIN` take more already, no cuts are added
_RETRY_SHARE = 0.04  # of the time. Cuts that have not paid get one more try, if they took less


class Generation:
    """Totals leave out what a plan costs apart from its routes, its penalties and its makespan."""

    def __init__(self, bound: RouteBound, ascent: Ascent, terms: DayBound) -> None:
        self.bound, self.ascent, self.terms, self.scope = bound, ascent, terms, ascent.scope
        self._pricing, self._master, self._lowest = ascent.pricing, ascent.master, bound.lowest(terms)
        totals = np.where(self._lowest < inf, -inf, inf)
        self._branches = [Branch(range(len(totals)), Tallies(), totals, ascent.centre)]
        self._ceiling = bound.cutoff - bound.apart(terms)  # the known plan's total
        self._is_trial, self._seconds = False, inf  # of the running call
        self._at_last_cuts, self._cuts_have_paid = (-inf, 0.0), True  # the total, and the seconds left

    @property
    def total(self) -> float:
        return min(branch.total for branch in self._branches)

    def run(self, clock: Clock, is_trial: bool = False) -> Iterator[None]:
        """Yields after each round over all arcs. A trial is soon content, and tightens nothing."""
        self._is_trial, self._seconds, clock = is_trial, clock.left, clock.share(1)
        self._unsettle()
        with self._pricing.watched(clock):
            while not clock.expired and not self.bound.ends_all_doubt(self.total, self.terms):
                weakest = min(self._branches, key=lambda branch: branch.total)
                # Only the branch that was raised last has its weights in the master.
                if not (weakest.is_settled and weakest.centre is self.ascent.centre):
                    yield from self._raise(weakest, clock)
                elif not self._go_further(weakest, clock):
                    return

    def _raise(self, branch: Branch, clock: Clock) -> Iterator[None]:
        """Until it is settled, or is clearly no longer the weakest."""
        ascent, rounds = self.ascent, Rounds(self.ascent)
        ascent.centre = branch.centre
        ascent.aim_at(self._aim(branch), branch.tallies)
        ascent.price(ascent.centre, over_all_arcs=False)
        rival = min((other.total for other in self._branches if other is not branch), default=inf)
        while not (clock.expired or rounds.is_settled):
            worthwhile, floor = self._worthwhile(clock), self._price_of_makespan()
            goal = min(rival + _LEAD * worthwhile, self._ceiling)
            certificate = rounds.run_one(clock, worthwhile, goal + worthwhile - floor)
            branch.centre = ascent.centre
            if certificate:
                self._record(certificate)
                yield
            if rounds.is_out_of_time:
                clock.stop()
            if branch.total > goal or self.bound.ends_all_doubt(branch.total, self.terms):
                return
            aim = self._aim(branch)
            if aim != self._master.aim and (
                rounds.is_settled or branch.total - floor > _NEWTON_STEP * ascent.value
            ):
                ascent.aim_at(aim, branch.tallies)
                rounds.start_afresh()
        branch.is_settled = True

    def _worthwhile(self, clock: Clock) -> float:
        """The least gain that is worth some more rounds."""
        cutoff = self.bound.cutoff
        if cutoff == inf:
            return _WORTHWHILE * float(self.scope.penalty.mean())
        gap = float(np.clip(self._ceiling - self.total, _NARROWEST_GAP * cutoff, _WIDEST_GAP * cutoff))
        return _WORTHWHILE * gap * (_HASTE if self._is_trial or self._may_unpool(clock) else 1)

    def _aim(self, branch: Branch) -> Aim:
        """Each route pays its share of the makespan's weight, from the first horizon that is not ruled out.

        Where the makespan is the whole cost, that is a step of Newton's method. It then pays from the horizon
        before, since at one that routes can keep, the best duals are all 0 and say nothing.
        """
        horizons, own = self.bound.horizons, np.array(branch.horizons)
        if len(horizons) == 1:
            return Aim()
        first, last = own[branch.totals[own] <= max(self._ceiling, branch.total)][[0, -1]]
        soft = self._lowest[first]
        if self.bound.routes_are_free and not self.scope.penalty[~self.scope.required].any():
            soft = horizons[first - 1] if first else 2 * horizons[0] - horizons[1]
        return Aim(soft, horizons[last], self.bound.weight / self._pricing.counts.sum())

    def _price_of_makespan(self) -> float:
        """What a total has on top of the ascent's value."""
        aim = self._master.aim
        return self.bound.weight * float(aim.soft if aim.per_excess else self._lowest.min())

    def _record(self, certificate: Certificate) -> None:
        """It holds in every branch."""
        totals = {
            tallies: self.bound.totals(certificate, self.terms, self.scope, tallies)
            for tallies in {branch.tallies for branch in self._branches}
        }
        has_raised = [branch.raise_to(totals[branch.tallies]) for branch in self._branches]
        if any(has_raised):
            self.bound.certificates.append(certificate)

    # Where the weakest branch is settled.

    def _go_further(self, branch: Branch, clock: Clock) -> bool:
        """False where nothing is left that is worth its time."""
        pricing = self._pricing
        if pricing.gave_up or pricing.seconds(over_all_arcs=False) * _ROUNDS_TO_GAIN / 2 > clock.left:
            return False
        if self._split(branch, self._by_horizon(branch, self._worthwhile(clock))):
            return True
        if self._is_trial:
            return False
        if self._may_unpool(clock):
            pricing.unpool()
            self.ascent.forget_routes()
        elif not pricing.has_second_resource and any(own.second for own in pricing.subproblems):
            pricing.has_second_resource = True
            self.ascent.forget_routes()
        elif self._split(branch, self._by_tally(branch)):
            return True
        elif not self._add_cuts(clock):
            return False
        self._unsettle()
        return True

    def _unsettle(self) -> None:
        for branch in self._branches:
            branch.is_settled = False

    def _may_unpool(self, clock: Clock) -> bool:
        return self._pricing.is_pooled and self._pricing.seconds_unpooled * _ROUNDS_TO_GAIN < clock.left

    def _split(self, branch: Branch, parts: list[Branch]) -> bool:
        if parts:
            self._branches = [*(other for other in self._branches if other is not branch), *parts]
        return bool(parts)

    def _by_horizon(self, branch: Branch, worthwhile: float) -> list[Branch]:
        """Between the makespan that the routes pay for, and the finish of the last of them."""
        master, aim = self._master, self._master.aim
        if not aim.per_excess:
            return []
        paid = aim.soft + master.weights @ np.maximum(0, master.finish - aim.soft) / master.counts.sum()
        last = master.finish[master.in_use()].max(initial=0)
        horizon = int(np.searchsorted(self.bound.horizons, (paid + last) / 2))
        is_worthwhile = self.bound.weight * (last - paid) > _LEAD * worthwhile
        return branch.split_at(horizon) if is_worthwhile and horizon in branch.horizons[1:] else []

    def _by_tally(self, branch: Branch) -> list[Branch]:
        """Half a route matters only where routes have a fixed price."""
        master = self._master
        if self.bound.cutoff == inf:
            return []
        parts = branch.split_by_declined(min(master.declined, master.most_declined))
        if parts or self._pricing.fixed.max() <= 0:
            return parts
        return branch.split_by_routes(min(master.weights.sum(), master.counts.sum()))

    def _add_cuts(self, clock: Clock) -> bool:
        """False where the last ones have gained too little for their time, or there are no more."""
        (before, left), self._at_last_cuts = self._at_last_cuts, (self.total, clock.left)
        share = max(0.0, left - clock.left) / self._seconds
        price = min(_PRICE_OF_TIME * self.bound.cutoff, self._ceiling - self.total)
        have_paid = self.total - before > max(self._worthwhile(clock), share * price if price < inf else 0)
        may_retry, self._cuts_have_paid = self._cuts_have_paid and share < _RETRY_SHARE, have_paid
        seconds = self._pricing.seconds(over_all_arcs=True) * _ROUNDS_TO_GAIN
        has_time = seconds < min(clock.left, _CUTS_SHARE * self._seconds)
        is_promising = (have_paid or may_retry) and len(self.terms.day) <= _MOST_OPERATIONS_TO_CUT
        return has_time and is_promising and self._master.add_cuts(self.ascent.centre, _CUTS_AT_ONCE)
