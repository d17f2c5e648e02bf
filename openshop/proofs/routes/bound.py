"""A bound from whole routes: Lagrange's relaxation of "each operation is done once, or its job is left out".

Give each operation any number, its dual. A plan costs the duals of its operations, the penalties of its
other jobs, and each route's reduced cost: its cost less the duals that it collects. So it costs at least
- for each required job its duals, and for each optional job the lesser of those and its penalty;
- for each duty the least reduced cost of any route of its crew type, or 0 if that is less.

The makespan is no sum over routes. So its range is cut at a row of horizons, and the bound is the least over
the parts: a plan in one part has at least that part's lowest makespan, and no route beyond its horizon.

`cuts.py` adds penalties to routes, which the bound gives back.
Routes that alone cost more than a known plan are left out, so the bound holds up to that plan's cost.
Only pricing over all arcs gives a bound. Any duals will do, so it can stop at any time.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Floats
from openshop.proofs.day_bound import DayBound, by_job, rounded_up
from openshop.proofs.declarations import declare
from openshop.proofs.routes.subproblems import Subproblems
from openshop.proofs.scope import Scope

HOLDS_UNDER = declare(
    "windows shifts breaks links pins lateness penalties priorities changes progress allowed preferences "
    "groups different_machines durations setups distance expenses limits imbalance loads shipments "
    "direct_legs"
)

_HORIZONS = 256
_CERTIFICATES = 60  # the latest, each of which has raised the bound at some horizon
_ROUNDING = 1e-11
# Where routes are free, any multiple of the duals has that multiple of the reduced costs.
_MULTIPLES = np.append(2.0 ** np.linspace(-3, 3, 25), [1e2, 1e4, 1e8])


class Certificate(NamedTuple):
    """What one exact pricing has proved."""

    duals: Floats  # summed by job
    routes: Floats  # by horizon: the duties' least reduced costs, and the cuts' duals


class RouteBound:
    """The certificates so far. They hold for any scope, since pricing includes every possible job."""

    def __init__(self, subproblems: Subproblems, cutoff: float) -> None:
        assert subproblems.network
        self.subproblems, self.day, self.cutoff = subproblems, subproblems.day, cutoff
        day, (nodes, rows, *_) = self.day, subproblems.network
        self.weight = day.weights.makespan * (subproblems.with_prices and not subproblems.prices_makespan)
        self.horizons = self._horizons()
        prices = [rows[name] for name in ("fixed", "price_per_leg", "price_per_distance", "per_overtime")]
        is_late = rows["lateness"].any() and (nodes["due"] < nodes["closes"]).any()
        self.routes_are_free = not (is_late or nodes["price"].any() or np.any(prices))
        self.certificates: list[Certificate] = []

    def certify(self, duals: Floats, least: Floats) -> Certificate:
        """`least` bounds, by subproblem and horizon, the reduced cost of any route that is over by then.

        After the operations' duals come those of the cuts, which are 0 at most.
        """
        assert self.subproblems.network
        day, counts = self.day, self.subproblems.network.subproblems["count"]
        routes = (counts[:, None] * np.minimum(0, least)).sum(axis=0) + duals[len(day) :].sum()
        size = (
            np.abs(duals).sum()
            - routes.min(initial=0, where=routes > -inf)
            + (0 if self.routes_are_free else min(self.cutoff, 1e300))
        )
        return Certificate(by_job(day, duals[: len(day)]), routes - _ROUNDING * size * counts.sum())

    def bound(self, terms: DayBound) -> float:
        """On the cost of the plans in the scope of `terms`."""
        latest = self.certificates[-_CERTIFICATES:]
        values = [self.values(certificate, terms.scope) for certificate in latest]
        return self.total(np.max(values, axis=0), terms) if values else 0.0

    def values(self, certificate: Certificate, scope: Scope) -> Floats:
        """By horizon: the least that the routes and the jobs left out add to idle duties."""
        multiples = _MULTIPLES[:, None] if self.routes_are_free else np.ones((1, 1))
        jobs = np.where(
            scope.possible, np.minimum(multiples * certificate.duals, scope.penalty), scope.penalty
        )
        return (jobs.sum(axis=1, keepdims=True) + multiples * certificate.routes).max(axis=0)

    def by_horizon(self, values: Floats, terms: DayBound) -> Floats:
        """With the weighted makespan. Infinite for a horizon that no plan in the scope can keep."""
        lowest = np.append(0, self.horizons[:-1] + self.day.whole)
        totals = self.weight * np.maximum(lowest, terms.makespan[0]) + values
        totals[:-1][self.horizons[:-1] < terms.makespan[0] * (1 - 1e-9)] = inf
        return totals

    def settled(self, terms: DayBound) -> float:
        """What a plan costs at least beyond its routes, its penalties and its horizon."""
        day = self.day
        settled = terms.apart_from_routes + day.prices.idle.sum()
        if self.subproblems.prices_makespan:
            settled += day.weights.makespan * day.prices.sunk.makespan
        return float(settled)

    def total(self, values: Floats, terms: DayBound) -> float:
        least = self.by_horizon(values, terms).min() + self.settled(terms)
        return rounded_up(self.day, max(0.0, min(least, self.cutoff)))

    def _horizons(self) -> Floats:
        """The last part has no end."""
        lowest = self.subproblems.terms.makespan[0]
        latest = self.day.lenient(max(duty.until for duty in self.day.duties))
        highest = min(latest, self.cutoff / self.weight) if self.weight else inf
        if not lowest < highest < inf:
            return np.array([inf])
        horizons = np.linspace(lowest, highest, _HORIZONS, endpoint=False)
        return np.append(np.unique(np.floor(horizons)) if self.day.whole else horizons, inf)
