"""PyVRP, for equal crews by travel, or one crew by makespan."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.days.peers.problem import Answer, Problem


def solve(problem: Problem, seconds: float, seed: int) -> Answer | None:
    by_makespan = bool(problem.weights["makespan"])
    assert problem.crews == 1 or not by_makespan
    clients = [
        pyvrp.Client(place, service_duration=duration, tw_early=earliest, tw_late=latest)
        for place, (duration, (earliest, latest)) in enumerate(
            zip(problem.durations, problem.windows, strict=True)
        )
    ]
    vans = pyvrp.VehicleType(
        problem.crews,
        tw_late=problem.horizon,
        unit_distance_cost=int(not by_makespan),
        unit_duration_cost=int(by_makespan),
        start_late=0 if by_makespan else None,  # a route that leaves at 0 lasts until the makespan
    )
    places = [pyvrp.Location(0, 0) for _ in problem.travel]  # the search reads only the matrices
    travel = np.ascontiguousarray(problem.travel)
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(problem.depot)], [vans], [travel], [travel])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    routes = [[visit.idx for visit in route if visit.is_client()] for route in best.routes()]
    return Answer(dict(enumerate(routes)))
