"""The runs of column generation: for a bound on the cost, and for a proof that no plan has every job."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats
from openshop.proofs.day_bound import DayBound, by_job
from openshop.proofs.known import Known
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.generation import Generation
from openshop.proofs.routes.subproblems import Subproblems

_POOLED_ARCS = 50_000  # with more, crews first share their homes
_SECONDS_PER_ARC = 3e-6  # that it takes to get a good bound
_LONG_ROUTE = 12  # steps. With more, ng-sets are small at first
_SMALL_NG_SIZE = 3
_ROUGH_SHARE = 0.4  # of the time
_WORTHWHILE = 0.05  # of the gap that is left: a smaller gain is not worth the search's second core
_WIDEST_GAP = 0.15  # of the cost. A wider one is no reason to stop sooner


def rising_bounds(complete: DayBound, terms: DayBound, known: Known, clock: Clock) -> Iterator[RouteBound]:
    """Yields after each exact round. The duals suit the scope of `terms`, which has the known plan.

    A weaker and quicker relaxation comes first, where there is one: it gives an early bound, and good duals.
    """
    subproblems = Subproblems(complete, known.cost, with_prices=True, clock=clock)
    if not subproblems.network:
        return
    rough = subproblems
    if subproblems.arcs > _POOLED_ARCS and 1.5 * (pooled := subproblems.pooled()).arcs < subproblems.arcs:
        rough = pooled
    if known.steps_per_route > _LONG_ROUTE:
        rough = rough.with_ng_size(_SMALL_NG_SIZE)
    stages = [(subproblems, 1.0, 1)]  # each with its share of the time, and how soon it is content
    if rough is not subproblems:
        affordable = subproblems.arcs * _SECONDS_PER_ARC < clock.left
        stages = [(rough, _ROUGH_SHARE, 4), *stages] if affordable else [(rough, 1.0, 1)]

    duals, values = _first_duals(terms, known), None
    for stage, share, haste in stages:
        bound, own_clock = RouteBound(stage, known.cost), clock.share(share)
        generation = Generation(bound, terms, terms.scope.penalty, duals, own_clock, may_cut=haste == 1)
        if values is not None:  # so that it does not aim at a horizon that is ruled out already
            generation.values = values
        if len(terms.day.duties) == 1:
            generation.add_route(
                [step.operation for step in known.plan.steps], known.cost - bound.settled(terms)
            )

        def worthwhile(generation: Generation = generation, haste: int = haste) -> float:
            gap = 1 - generation.bound.total(generation.values, terms) / known.cost
            return haste * _WORTHWHILE * min(max(gap, 1e-6), _WIDEST_GAP) * known.cost

        for _ in generation.run(own_clock, worthwhile):
            yield bound
        duals, values = generation.duals, generation.values


def refutes(terms: DayBound, still_open: Callable[[], bool], clock: Clock) -> bool:
    """Whether it finds duals by which no routes can hold all required jobs, as in Farkas's lemma.

    They come from the day on which routes are free, and leaving a required job out costs its work.
    """
    subproblems = Subproblems(terms, inf, with_prices=False, clock=clock)
    if not (subproblems.network and terms.required.any()):
        return False
    work = _work(terms) * terms.required
    if subproblems.arcs * _SECONDS_PER_ARC > clock.left:
        subproblems = subproblems.pooled()
    generation = Generation(
        RouteBound(subproblems, inf), terms, by_job(terms.day, work), work / 2, clock, may_cut=False
    )
    for _ in generation.run(clock, lambda: _WORTHWHILE * work.mean()):
        if generation.values.min() > 1e-6 * work.sum():
            return True
        if not still_open():
            break
    return False


def _work(terms: DayBound) -> Floats:
    """By operation: about what it takes of a route. Never 0."""
    day = terms.day
    work = day.duration + np.where(terms.ways_in < inf, terms.ways_in, 0)
    amounts = (day.goods.delivery + day.goods.pickup).sum(axis=1)
    return work / (work.mean() or 1) + amounts / (amounts.mean() or 1) + 0.1


def _first_duals(terms: DayBound, known: Known) -> Floats:
    """Each operation's least price, and a share of what else the known plan costs."""
    day, work = terms.day, _work(terms)
    prices = np.where(terms.ways_in < inf, terms.least_prices, 0)
    least = np.minimum(by_job(day, prices), terms.scope.penalty).sum() + terms.apart_from_routes
    rest = 0.6 * max(known.cost - least, 0.03 * known.cost)
    penalty = (terms.scope.penalty / np.maximum(1, np.diff(day.first_of_job)))[day.job]
    return np.minimum(prices + rest * work / work.sum(), penalty)
