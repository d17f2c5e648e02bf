"""What a user might run instead. All take integer times that obey the triangle inequality."""

from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.sat.python import cp_model

from benchmarks.bench import Json
from openshop.network.matrix import closure


def direct_cp_sat(instance: Json, seconds: float) -> tuple[int | None, bool]:
    """The makespan, if it finds a schedule, and whether that is proved: a circuit per machine, 8 workers."""
    times = closure(np.array(instance["network"]["times"], float)).astype(int).tolist()
    places = [job["location"] for job in instance["jobs"]]
    durations = np.array([job["durations"] for job in instance["jobs"]]).T.tolist()
    depots = range(len(times)) if instance.get("depot") is None else [instance["depot"]]
    horizon = int(np.sum(durations)) + np.max(times) * (len(places) + 1)

    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    chosen = [model.new_bool_var("") for _ in depots]
    model.add_exactly_one(chosen)
    intervals = []
    for work in durations:
        starts = [model.new_int_var(0, horizon, "") for _ in places]
        intervals.append(
            [model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, work, strict=True)]
        )
        model.add_no_overlap(intervals[-1])
        arcs = []
        for job, place in enumerate(places):
            model.add(
                starts[job] >= sum(at * times[depot][place] for at, depot in zip(chosen, depots, strict=True))
            )
            home = sum(at * times[place][depot] for at, depot in zip(chosen, depots, strict=True))
            model.add(makespan >= starts[job] + work[job] + home)
            arcs += [(len(places), job, model.new_bool_var("")), (job, len(places), model.new_bool_var(""))]
            for other, there in enumerate(places):
                if other != job:
                    arcs.append((job, other, used := model.new_bool_var("")))
                    model.add(starts[other] >= starts[job] + work[job] + times[place][there]).only_enforce_if(
                        used
                    )
        model.add_circuit(arcs)
        # Implied, but without it the model proves next to nothing.
        nearest = [min(times[depot][place] for depot in depots) for place in places]
        back = [min(times[place][depot] for depot in depots) for place in places]
        legs = [
            nearest[v] if u == len(places) else back[u] if v == len(places) else times[places[u]][places[v]]
            for u, v, _ in arcs
        ]
        model.add(makespan >= sum(work) + cp_model.LinearExpr.weighted_sum([used for *_, used in arcs], legs))
    for on_job in zip(*intervals, strict=True):
        model.add_no_overlap(on_job)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.value(makespan) if found else None, status == cp_model.OPTIMAL


def or_tools_routing(times: list[list[int]]) -> list[int] | None:
    """Guided local search for one second."""
    manager = pywrapcp.RoutingIndexManager(len(times), 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(times))
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.seconds = 1
    if not (solution := routing.SolveWithParameters(parameters)):
        return None
    order, index = [], routing.Start(0)
    while not routing.IsEnd(index):
        order.append(manager.IndexToNode(index))
        index = solution.Value(routing.NextVar(index))
    return order


def networkx_christofides(times: list[list[int]]) -> list[int] | None:
    matrix = np.array(times)
    if not np.array_equal(matrix, matrix.T):
        return None
    graph = nx.complete_graph(len(times))
    nx.set_edge_attributes(graph, {(u, v): times[u][v] for u, v in graph.edges}, "weight")
    return nx.approximation.christofides(graph)[:-1]


def lkh(times: list[list[int]]) -> list[int] | None:
    """One run. None without the `lkh` extra."""
    try:
        import elkai
    except ImportError:
        return None
    return elkai.DistanceMatrix(times).solve_tsp(runs=1)[:-1]


def length(times: Any, order: list[int]) -> int:
    return sum(times[tail][head] for tail, head in pairwise([*order, order[0]]))
