"""The rule for what is answered at once and what goes to a worker."""

import numpy as np

from openshop import Instance
from openshop.model.instance import Graph, Matrix, Streets

TIME_LIMIT = 2
OPERATIONS = 10_000
DAY_OPERATIONS = 2_000
DAY_ROUTES = 1_000
SITES = 2_500
ROAD_SITES = 1_000
CHRISTOFIDES_SITES = 500
ENGINE_CELLS = 250**2  # times to ask a routing engine for
DIJKSTRA_STEPS = 10_000_000  # sites × edges, for each set of travel times


def is_small(instance: Instance) -> bool:
    network, options = instance.network, instance.options
    if options.time_limit > TIME_LIMIT or not _few_operations(instance):
        return False
    most_sites = CHRISTOFIDES_SITES if options.tour == "christofides" else SITES
    return network is None or (_sites(instance) <= most_sites and has_quick_paths(instance))


def has_quick_paths(instance: Instance) -> bool:
    network = instance.network
    if isinstance(network, Graph):
        searches = 1 if network.distances is None else 3  # distances need the times again, and their own
        return searches * _sites(instance) * network.times.size <= DIJKSTRA_STEPS
    if isinstance(network, Matrix):
        matrices = len(network.times)
        if network.distances is not None and not isinstance(network, Streets):
            matrices += len(network.distances)
        return matrices * len(instance.location_ids) ** 3 <= ROAD_SITES**3
    return True


def _sites(instance: Instance) -> int:
    machines = instance.rules.machines if instance.rules else ()
    homes = [place for machine in machines for place in (machine.start, machine.end)]
    return len(np.union1d(instance.job_locations, homes))


def _few_operations(instance: Instance) -> bool:
    """A day may have many skills, of which each job needs few."""
    if not instance.rules:
        return instance.durations.size <= OPERATIONS
    routes = sum(len(machine.shifts) for machine in instance.rules.machines)
    return bool(np.count_nonzero(~np.isnan(instance.durations)) <= DAY_OPERATIONS) and routes <= DAY_ROUTES
