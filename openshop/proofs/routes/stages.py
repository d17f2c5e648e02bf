"""The runs of column generation: for a bound on the cost, and for a proof that no plan has every job."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats
from openshop.proofs.day_bound import DayBound, by_job
from openshop.proofs.known import Known
from openshop.proofs.routes.ascent import Ascent
from openshop.proofs.routes.bound import RouteBound
from openshop.proofs.routes.crews import Crews, Resource
from openshop.proofs.routes.generation import Generation
from openshop.proofs.routes.pool import Pool, possible_successions
from openshop.proofs.routes.precision import affordable
from openshop.proofs.routes.pricing import Pricing
from openshop.proofs.routes.subproblem import Subproblem

_MOST_OPERATIONS = 2_500
_MOST_ARCS = 20_000_000  # of all pools together
_MOST_STEPS = 600  # that a route could have
_DEAREST_PLAN = 1e25  # pricing is in single precision
_SECONDS_PER_TYPE = 0.002  # to build its subproblem, and price it a few times
_SECONDS_PER_ARC = 3e-7  # likewise
_BINDING_SHARE = 0.75  # a resource of which the plan's routes use less is not what holds them back
_TRIAL_SHARE = 0.25  # of the time, for each of two resources
_FIRST_SHARE = 0.4  # of what the known plan costs beyond the least prices: the first duals have so much
_LEAST_REST = 0.03  # of its cost


def rising_bounds(complete: DayBound, terms: DayBound, known: Known, clock: Clock) -> Iterator[RouteBound]:
    """Yields after each round that proves something. The duals suit the scope of `terms`, which has the plan.

    Where either time or another resource may hold the routes back, each has a trial.
    """
    crews = Crews(complete, known.cost, with_prices=True)
    pools = _pools(crews, clock) if known.cost < _DEAREST_PLAN else []
    bound = RouteBound(crews, routes_are_free=all(pool.is_free for pool in pools))
    choices = _resources(pools, known.steps_per_route)

    def run(generation: Generation, clock: Clock, is_trial: bool) -> Iterator[RouteBound]:
        for _ in generation.run(clock, is_trial):
            if terms is complete:
                bound.proved = max(bound.proved, bound.rounded(generation.total, terms))
            yield bound

    generations = []
    for resources in choices:
        if pricing := _pricing(crews, pools, resources, clock):
            ascent = Ascent(pricing, terms.scope, known.cost, *_first_duals(terms, known))
            generations.append(Generation(bound, ascent, terms))
            if len(choices) > 1:
                yield from run(generations[-1], clock.share(_TRIAL_SHARE), is_trial=True)
    if generations:
        yield from run(max(generations, key=lambda generation: generation.total), clock, is_trial=False)


def refutes(terms: DayBound, still_open: Callable[[], bool], clock: Clock) -> bool:
    """Whether it finds duals by which no routes can hold all required jobs, as in Farkas's lemma.

    They come from the day on which routes are free, and leaving a required job out costs its work.
    """
    crews, work = Crews(terms, inf, with_prices=False), _work(terms) * terms.required
    pools = _pools(crews, clock) if work.any() else []
    scope, choices = terms.scope._replace(penalty=by_job(terms.day, work)), _resources(pools, inf)
    for done, resources in enumerate(choices):
        if pricing := _pricing(crews, pools, resources, clock):
            ascent = Ascent(pricing, scope, inf, work / 2, np.zeros(len(work)))
            generation = Generation(RouteBound(crews, routes_are_free=True), ascent, terms)
            for _ in generation.run(clock.share(1 / (len(choices) - done))):
                if generation.total > 1e-6 * work.sum():
                    return True
                if not still_open():
                    return False
    return False


def _pools(crews: Crews, clock: Clock) -> list[Pool]:
    """There are none where the operations or the crew types are too many for the time."""
    day = crews.day
    if len(day) > _MOST_OPERATIONS or len(crews.counts) * _SECONDS_PER_TYPE > clock.left:
        return []
    pools = [Pool(day, crew, homes, crews.terms.ways_in) for crew, homes in crews.pools(clock)]
    arcs = sum(len(pool.operations) ** 2 for pool in pools)
    return pools if arcs <= min(_MOST_ARCS, clock.left / _SECONDS_PER_ARC) else []


def _resources(pools: list[Pool], steps_per_route: float) -> list[list[Resource]]:
    """The choices of what is counted in cells, each with a resource for each pool."""
    if not pools or any(pool.steps(pool.tightest) > _MOST_STEPS for pool in pools):
        return []
    timed = [
        pool.time if pool.has_timetable and pool.steps(pool.time) <= _MOST_STEPS else pool.tightest
        for pool in pools
    ]
    other_binds = any(
        own is not pool.tightest and _BINDING_SHARE * pool.steps(pool.tightest) < steps_per_route
        for pool, own in zip(pools, timed, strict=True)
    )
    return [[pool.tightest for pool in pools], timed] if other_binds else [timed]


def _pricing(crews: Crews, pools: list[Pool], resources: list[Resource], clock: Clock) -> Pricing | None:
    """None where there is too little time or room."""
    precision = affordable(pools, resources, clock.left)
    if precision is None:
        return None
    may_follow, subproblems = possible_successions(crews.day), []
    for pool, own in zip(pools, resources, strict=True):
        if not (subproblem := Subproblem.of(pool, own, precision, may_follow, clock)):
            return None
        subproblems.append(subproblem)
    return Pricing(subproblems, crews.counts)


def _work(terms: DayBound) -> Floats:
    """By operation: about what it takes of a route. Never 0."""
    day = terms.day
    work = day.duration + np.where(terms.ways_in < inf, terms.ways_in, 0)
    amounts = (day.goods.delivery + day.goods.pickup).sum(axis=1)
    return work / (work.mean() or 1) + amounts / (amounts.mean() or 1) + 0.1


def _first_duals(terms: DayBound, known: Known) -> tuple[Floats, Floats]:
    """Each operation's least price with a share of what else the plan costs; and the price of its work."""
    day, work = terms.day, _work(terms)
    prices, work_prices = (
        np.where(terms.ways_in < inf, own, 0) for own in (terms.least_prices, terms.work_prices)
    )
    least = np.minimum(by_job(day, prices), terms.scope.penalty).sum() + terms.apart_from_routes
    least += day.weights.makespan * terms.makespan[0]
    rest = _FIRST_SHARE * max(known.cost - least, _LEAST_REST * known.cost)
    penalty = (terms.scope.penalty / np.maximum(1, np.diff(day.first_of_job)))[day.job]
    return np.minimum(prices + rest * work / work.sum(), penalty), np.minimum(work_prices, penalty)
