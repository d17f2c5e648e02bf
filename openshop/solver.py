"""The one place that picks a method."""

import secrets
from dataclasses import replace

import numpy as np

from openshop.formats.instance_reader import Source, load
from openshop.formats.solution_json import Solution, plain_number, plain_numbers
from openshop.model.clock import Clock
from openshop.model.errors import quote
from openshop.model.instance import Instance, Matrix
from openshop.model.schedule import Schedule, by_machine
from openshop.model.solution import Method, Terms
from openshop.network.shop import Shop, enforce_horizon, prepare
from openshop.search.portfolio import GeneralSolver
from openshop.thesis import two_machines
from openshop.thesis.classical import CLASSICAL
from openshop.thesis.corollaries import TourFinder, enforce_site_limit
from openshop.thesis.machine_tours import basic_bound


def solve(instance: Source) -> Solution:
    """The best schedule found within the instance's time limit, with a proved lower bound.

    Takes an `Instance`, or whatever `load` takes. Raises `InvalidInput`.
    """
    shop = admit(load(instance))
    schedule = _schedule(shop, Clock(shop.instance.options.time_limit))
    if shop.instance.network is None:
        depots = shop.instance.depots
        depot = -1 if depots is None else int(depots[0])
        schedule = replace(schedule, depot=depot, method=schedule.method._replace(tour="none"))
    enforce_horizon(shop.instance, schedule.makespan)
    return _solution(shop, schedule)


def admit(instance: Instance) -> Shop:
    """Raises `InvalidInput` for whatever `solve` would refuse before it starts. Takes near-linear time."""
    shop = prepare(instance)
    if instance.network is not None:
        for travel in shop.layers:
            enforce_site_limit(travel, shop.sites, instance.options.tour)
    return shop


def preload() -> None:
    """Load, and compile if need be, what `solve` otherwise loads the first time that it needs it."""
    from openshop.network import floyd_warshall  # noqa: F401
    from openshop.proofs import exact  # noqa: F401
    from openshop.search import annealing  # noqa: F401


def _schedule(shop: Shop, clock: Clock) -> Schedule:
    options = shop.instance.options
    finder = TourFinder(options)
    if not shop.fits_a_prime:
        return GeneralSolver(shop, finder, clock, None).solve()
    if shop.instance.network is None:
        algorithm = "a" if options.algorithm == "auto" else options.algorithm
        routes = CLASSICAL["a" if algorithm == "a_prime" else algorithm](shop.work)
        bound, bound_method = basic_bound(shop)
        return Schedule(routes, -1, bound, Method(algorithm, "none", bound_method))

    may_part = len(shop.layers) > 1 and options.algorithm == "auto" and not finder.prescribed
    schedule = two_machines.with_free_depot(shop, finder, clock.share(0.7) if may_part else clock)
    if may_part and not schedule.proved:
        return GeneralSolver(shop, finder, clock, schedule).solve()
    return schedule


def _solution(shop: Shop, schedule: Schedule) -> Solution:
    instance, proved = shop.instance, schedule.proved
    makespan = plain_numbers(np.array([schedule.makespan]))[0]
    bound = makespan if proved else plain_numbers(np.array([schedule.bound]))[0]
    depot_options = None
    if instance.options.depot_options:
        others = [] if schedule.depot_options is None else schedule.depot_options.tolist()
        depot_options = [instance.location_ids[k] for k in sorted({schedule.depot, *others} - {-1})]
    return Solution(
        id=secrets.token_hex(16),
        status="optimal" if proved else "feasible",
        makespan=makespan,
        lower_bound=bound,
        gap=0 if proved else makespan / bound - 1,
        depot=instance.location_id(schedule.depot),
        method=schedule.method,
        routes=by_machine(schedule.routes, schedule.depot),
        cost=makespan,
        terms=Terms(makespan, plain_number(sum(route.travel for route in schedule.routes))),
        instance=instance,
        warnings=_warnings(shop),
        paths=_paths(shop, schedule) if instance.options.paths else None,
        depot_options=depot_options,
    )


def _paths(shop: Shop, schedule: Schedule) -> list[list[list[int]]]:
    depot = [schedule.depot if shop.instance.network else 0]
    stops = [np.concatenate((depot, shop.places[route.jobs], depot)) for route in schedule.routes]
    return [travel.paths(own[:-1], own[1:]) for travel, own in zip(shop.travel, stops, strict=True)]


def _warnings(shop: Shop) -> list[str]:
    instance, warnings = shop.instance, []
    network = instance.network
    if isinstance(network, Matrix) and len(instance.location_ids) > 1 and not network.times.any():
        warnings.append("Every travel time is 0. Were the locations matched to the roads correctly?")
    if not shop.needed.all() and (unvisited := np.flatnonzero(~shop.needed.any(axis=0))).size:
        more = f" and {unvisited.size - 1} more" if unvisited.size > 1 else ""
        warnings.append(f"Every machine skips job {quote(instance.job_ids[unvisited[0]])}{more}.")
    return warnings
