"""The one place that picks a method."""

import logging
import math
import secrets
from dataclasses import replace

import numpy as np

from openshop.formats.instance_reader import Source, load
from openshop.formats.solution_json import plain_number
from openshop.model.clock import Clock
from openshop.model.instance import Instance
from openshop.model.numeric import OPTIMAL_TOLERANCE, Ints, reaches
from openshop.model.rules import Weights
from openshop.model.schedule import DaySchedule, Schedule, by_machine, imbalance, route_terms
from openshop.model.solution import Method, Partial, Route, Solution, Status, Terms
from openshop.model.watch import Watch
from openshop.problem.day import Day
from openshop.problem.day_checks import prepare_day
from openshop.problem.doubts import doubts
from openshop.problem.rule_doubts import rule_doubts
from openshop.problem.shop import Shop, enforce_horizon, prepare
from openshop.search.shop.drafts import Drafts
from openshop.search.shop.open_shop import OpenShopSolver
from openshop.search.working_day import plan_day
from openshop.thesis import two_machines
from openshop.thesis.classical import CLASSICAL
from openshop.thesis.corollaries import TourFinder, enforce_site_limit
from openshop.thesis.machine_tours import basic_bound

_UNREPEATABLE = "The time ran out before the `iterations` were done, so this plan may not repeat."


def solve(instance: Source, watch: Watch | None = None) -> Solution:
    """The best schedule found within the instance's time limit, with a proved lower bound.

    Takes an `Instance`, or whatever `load` takes. Raises `InvalidInput`. Through a `watch`, another thread
    sees the best plan so far and can stop the search.
    """
    problem = admit(load(instance))
    if watch is None:
        return _solve(problem, None)
    watch._begin()
    solution = _solve(problem, watch)
    if watch._stop_asked:
        solution = replace(solution, stopped=True)
    watch._end(solution)
    return solution


def _solve(problem: Shop | Day, watch: Watch | None) -> Solution:
    instance = problem.instance
    clock = Clock(instance.options.time_limit, watch=watch)
    depot = -1 if instance.depots is None else int(instance.depots[0])
    if isinstance(problem, Day):
        return _solution(problem, plan_day(problem, clock), depot, None)

    finder = TourFinder(instance.options)
    schedule = (_schedule_with_drafts if watch else _schedule)(problem, finder, clock)
    if instance.network is None:
        schedule = replace(schedule, depot=depot, method=schedule.method._replace(tour="none"))
    routes = [_measured(problem, route) for route in by_machine(schedule.routes, schedule.depot)]
    equal_shares = np.full(len(routes), sum(route.work for route in routes) / len(routes))
    terms = route_terms(routes)._replace(imbalance=imbalance(routes, equal_shares))
    complete = DaySchedule(
        routes, Weights(), terms, [], True, schedule.bound, schedule.method, fell_short=finder.fell_short
    )
    return _solution(problem, complete, schedule.depot, schedule.depot_options)


def admit(instance: Instance) -> Shop | Day:
    """Raises `InvalidInput` for whatever `solve` would refuse before it starts. Takes near-linear time."""
    if instance.rules:
        return prepare_day(instance)
    shop = prepare(instance)
    if instance.network is not None:
        for travel in shop.layers:
            enforce_site_limit(travel, shop.sites, instance.options.tour)
    return shop


def preload() -> None:
    """Load, and compile if need be, what `solve` otherwise loads the first time that it needs it."""
    from openshop.network import floyd_warshall, point_to_point  # noqa: F401
    from openshop.proofs import day_model, fitting, tighter  # noqa: F401
    from openshop.search import portfolio  # noqa: F401
    from openshop.search.shop import stagger  # noqa: F401
    from openshop.tours import stages  # noqa: F401


def _schedule_with_drafts(shop: Shop, finder: TourFinder, clock: Clock) -> Schedule:
    def draft() -> Schedule:
        with finder.drafting():
            return _schedule(shop, finder, Clock(0))

    drafts = Drafts(draft)
    finder.meanwhile = drafts.renew
    clock.show(drafts.figures)
    schedule = _schedule(shop, finder, clock)
    repeats = shop.instance.options.iterations and not finder.fell_short  # which a lucky draft would spoil
    return schedule if repeats else drafts.or_better(schedule)


def _schedule(shop: Shop, finder: TourFinder, clock: Clock) -> Schedule:
    options = shop.instance.options
    if not shop.fits_a_prime:
        return OpenShopSolver(shop, finder, clock, None).solve()
    if shop.instance.network is None:
        algorithm = "a" if options.algorithm == "auto" else options.algorithm
        routes = CLASSICAL["a" if algorithm == "a_prime" else algorithm](shop.work)
        bound, bound_method = basic_bound(shop)
        return Schedule(routes, -1, bound, Method(algorithm, "none", bound_method))

    may_part = len(shop.layers) > 1 and options.algorithm == "auto" and not finder.prescribed
    schedule = two_machines.with_free_depot(shop, finder, clock.share(0.7) if may_part else clock)
    if may_part and not schedule.proved:
        return OpenShopSolver(shop, finder, clock, schedule).solve()
    return schedule


def _measured(shop: Shop, route: Route) -> Route:
    """With its distance, where the network has lengths."""
    lengths = shop.travel[route.machine].distances
    if lengths is None:
        return route
    stops = np.append(route.start_location, shop.places[route.jobs])
    return replace(route, distance=float(lengths.round_trip(stops).sum()))


def _solution(problem: Shop | Day, schedule: DaySchedule, depot: int, others: Ints | None) -> Solution:
    """`others` are further depots that would do as well."""
    instance, terms = problem.instance, schedule.terms
    enforce_horizon(instance, max([route.finish for route in schedule.routes], default=0))
    cost = plain_number(schedule.cost)
    status, bound, gap = _claims(schedule, cost)
    depots = sorted({depot, *([] if others is None else others.tolist())} - {-1})
    return Solution(
        id=secrets.token_hex(16),
        status=status,
        makespan=plain_number(terms.makespan),
        lower_bound=bound,
        gap=gap,
        depot=instance.location_id(depot),
        method=schedule.method,
        routes=schedule.routes,
        instance=instance,
        warnings=[
            *instance.warnings,
            *doubts(instance),
            *rule_doubts(instance),
            *([schedule.shortfall] if schedule.shortfall else []),
            *([_UNREPEATABLE] if schedule.fell_short else []),
        ],
        paths=[_paths(problem, route) for route in schedule.routes] if instance.options.paths else None,
        depot_options=[instance.location_ids[k] for k in depots] if instance.options.depot_options else None,
        terms=Terms(*map(plain_number, terms)),
        unassigned=schedule.unassigned,
        remedies=schedule.remedies,
        cost=cost,
        partial=_partial(schedule, cost),
    )


def _claims(schedule: DaySchedule, cost: float) -> tuple[Status, float | None, float | None]:
    """The status, the lower bound and the gap."""
    if not schedule.complete:
        return "infeasible" if schedule.bound == math.inf else "incomplete", None, None
    assert schedule.bound < math.inf, "a complete plan contradicts the proof that there is none"
    return _against(schedule.bound, schedule, cost)


def _partial(schedule: DaySchedule, cost: float) -> Partial | None:
    if schedule.complete or schedule.partial_bound is None:
        return None
    _, bound, gap = _against(schedule.partial_bound, schedule, cost)
    return Partial(bound, gap)


def _against(proved: float, schedule: DaySchedule, cost: float) -> tuple[Status, float, float | None]:
    bound = plain_number(proved)
    if bound > cost * (1 + 1e-6) + 1e-9:  # a fault of ours, which must not pass for a proof
        logging.getLogger(__name__).error("The bound %s is above the cost %s, and is dropped.", bound, cost)
        return "feasible", 0, None
    if bound >= cost or reaches(schedule.cost, proved, OPTIMAL_TOLERANCE):
        return "optimal", cost, 0
    return "feasible", bound, cost / bound - 1 if bound else None


def _paths(problem: Shop | Day, route: Route) -> list[list[int]]:
    instance, travel = problem.instance, problem.travel[route.machine]
    if instance.network is None or not len(route.jobs):
        return [[] for _ in range(len(route.jobs) + 1)]
    places = instance.job_locations[route.jobs]
    stops = np.concatenate(
        ([route.start_location], places, [route.end_location if route.end_location >= 0 else places[-1]])
    )
    if route.by_way_of < 0:
        return travel.paths(stops[:-1], stops[1:])
    stops, leg = np.insert(stops, route.fixed + 1, route.by_way_of), route.fixed
    paths = travel.paths(stops[:-1], stops[1:])
    passed = [route.by_way_of] * (route.by_way_of not in (stops[leg], stops[leg + 2]))
    return [*paths[:leg], [*paths[leg], *passed, *paths[leg + 1]], *paths[leg + 2 :]]
