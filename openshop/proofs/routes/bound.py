"""A bound from whole routes: Lagrange's relaxation of "each operation is done once, or its job is left out".

Give each operation any number, its dual. A plan costs the duals of its operations, the penalties of its
other jobs, and each route's reduced cost: its cost less the duals that it collects. So it costs at least
- for each required job its duals, and for each optional job the lesser of those and its penalty;
- for each duty the least reduced cost of any route of its crew type, or 0 if that is less. Routes of one
  type have different first operations, so the second counts the best with another first operation, and so
  on. The same holds for their last operations.

The makespan is no sum over routes. So its range is cut at a row of horizons, and the bound is the least over
the parts: a plan in one part has at least that part's lowest makespan, and no route beyond its horizon.

`cuts.py` adds penalties to routes, which the bound gives back. So it does for the surcharge of an `Aim`.
Routes that alone cost more than a known plan are left out, so the bound holds up to that plan's cost.
Only pricing over all arcs gives a bound. Any duals will do, so it can stop at any time.
"""

from collections import deque
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.proofs.day_bound import DayBound, rounded_up
from openshop.proofs.declarations import declare
from openshop.proofs.routes.crews import Crews, lenient
from openshop.proofs.scope import Scope

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs"
)

_MOST_UNITS = 8  # that a declined job counts
_HORIZONS = 256
_CERTIFICATES = 60  # the latest, each of which has raised the bound at some horizon
# Where routes are free, any multiple of the duals has that multiple of the reduced costs.
_MULTIPLES = np.append(2.0 ** np.linspace(-3, 3, 25), [1e2, 1e4, 1e8])


class Aim(NamedTuple):
    """Routes must be over by `hard`, and pay `per_excess` for the time after `soft`."""

    soft: float = inf
    hard: float = inf
    per_excess: float = 0

    def surcharge(self, finishes: Floats) -> Floats:
        """Infinite after `hard`."""
        excess = self.per_excess * np.maximum(0, finishes - self.soft) if self.per_excess else 0
        return np.where(finishes > lenient(self.hard), inf, excess)


class Tally(NamedTuple):
    """How many of something a plan has."""

    fewest: int = 0
    most: int = 2**31

    def least_sum(self, prices: Floats) -> Floats:
        """Of so many of the prices, which are sorted along the last axis."""
        if self.fewest > prices.shape[-1]:
            return np.full(prices.shape[:-1], inf)
        optional = np.minimum(0, prices[..., self.fewest : self.most])
        return prices[..., : self.fewest].sum(axis=-1) + optional.sum(axis=-1)


class Tallies(NamedTuple):
    routes: Tally = Tally()  # with work
    declined: Tally = Tally()  # the `penalty_units` of the jobs that are left out, but could be done

    def least_for_jobs(self, duals: Floats, scope: Scope) -> Floats:
        """The least sum of the duals of the jobs done and the others' penalties. `duals` are by job."""
        if self.declined == Tally():
            return np.where(scope.possible, np.minimum(duals, scope.penalty), scope.penalty).sum(axis=-1)
        units = penalty_units(scope)
        jobs = np.repeat(np.arange(len(units)), units)
        losses = np.sort((scope.penalty[jobs] - duals[..., jobs]) / units[jobs])
        return np.where(scope.possible, duals, scope.penalty).sum(axis=-1) + self.declined.least_sum(losses)


def penalty_units(scope: Scope) -> Ints:
    """By job: what it counts if it is declined. Penalties of 60, 120 and 240 count 1, 2 and 4.

    Where they differ more, each counts 1.
    """
    optional = scope.possible & ~scope.required
    penalties = np.where(optional, scope.penalty, 0)
    multiples = np.round(penalties / penalties.min(where=penalties > 0, initial=inf))
    return np.maximum(optional, multiples * (multiples.max() <= _MOST_UNITS)).astype(np.intp)


class Certificate(NamedTuple):
    """What one pricing over all arcs has proved."""

    aim: Aim
    duals: Floats  # summed by job
    routes: Floats  # by duty, sorted: the least reduced costs, with the aim's surcharge
    rebate: float  # for the cuts' penalties, and for rounding


class RouteBound:
    """The certificates so far. They hold for any scope, since pricing includes every possible job."""

    def __init__(self, crews: Crews, routes_are_free: bool) -> None:
        self.day, self.cutoff, self._complete = crews.day, crews.cutoff, crews.terms
        self.weight, self.routes_are_free = self.day.weights.makespan * crews.with_prices, routes_are_free
        self.horizons = self._horizons()
        self.certificates: deque[Certificate] = deque(maxlen=_CERTIFICATES)
        self.proved = 0.0  # for the plans with every required job, perhaps by branching

    def bound(self, terms: DayBound) -> float:
        """On the cost of the plans in the scope of `terms`."""
        totals = [
            self.totals(certificate, terms, terms.scope, Tallies()) for certificate in self.certificates
        ]
        return self.rounded(np.max(totals, axis=0).min(), terms) if totals else 0.0

    def rounded(self, total: float, terms: DayBound) -> float:
        return rounded_up(self.day, max(0.0, min(total + self.apart(terms), self.cutoff)))

    def ends_all_doubt(self, total: float, terms: DayBound) -> bool:
        """Whether no higher total would raise the bound."""
        return self.rounded(total, terms) >= rounded_up(self.day, self.cutoff)

    def apart(self, terms: DayBound) -> float:
        """What a plan costs at least beyond its routes, its penalties and its makespan."""
        return float(terms.apart_from_routes + self.day.prices.idle.sum())

    def lowest(self, terms: DayBound) -> Floats:
        """By horizon: the least makespan in its part. Infinite where no plan in the scope can keep it."""
        lowest = np.maximum(np.append(0, self.horizons[:-1] + self.day.whole), terms.makespan[0])
        return np.where(
            self.horizons < terms.makespan[0] * (1 - 1e-9), inf, np.minimum(lowest, self.horizons)
        )

    def totals(self, certificate: Certificate, terms: DayBound, scope: Scope, tallies: Tallies) -> Floats:
        """By horizon: the least that routes, penalties and the makespan come to.

        Within a part that is concave in the makespan, so it is least at one of its ends.
        """
        aim, lowest = certificate.aim, self.lowest(terms)
        covered = (lowest < inf) & (self.horizons <= aim.hard)
        ends = np.array([lowest, np.where(self.horizons < inf, self.horizons, lowest)])[:, covered]
        surcharges = aim._replace(hard=inf).surcharge(lenient(ends))
        routes = tallies.routes.least_sum(certificate.routes - surcharges[..., None]) - certificate.rebate
        multiples = _MULTIPLES if self.routes_are_free else np.ones(1)
        jobs = tallies.least_for_jobs(multiples[:, None] * certificate.duals, scope)
        sums = self.weight * ends + jobs[:, None, None] + multiples[:, None, None] * routes
        totals = np.where(lowest < inf, -inf, inf)
        totals[covered] = sums.min(axis=1).max(axis=0)
        return totals

    def _horizons(self) -> Floats:
        """Where the makespan has no price or no range, there is one part without an end."""
        lowest = self._complete.makespan[0]
        latest = self.day.lenient(max((duty.until for duty in self.day.duties), default=0))
        highest = min(latest, self.cutoff / self.weight) if self.weight else inf
        if not lowest < highest < inf:
            return np.array([inf])
        horizons = np.linspace(lowest, highest, _HORIZONS)
        return np.unique(np.append(np.floor(horizons[:-1]) if self.day.whole else horizons, highest))
