"""A direct CP-SAT model: routes as circuits, and a start for each operation."""

from itertools import permutations
from typing import Any

import networkx as nx
from ortools.sat.python import cp_model

from benchmarks.days.peers.problem import CORES, Answer, Problem, Reply

Arcs = dict[tuple[int, int], Any]


def solve(problem: Problem, seconds: float, seed: int) -> Reply:
    """The seconds do not include building the model."""
    stated, solver = _Model(problem), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = seconds, seed
    solver.parameters.num_workers = CORES  # eight mostly did worse on two cores, and overran the limit
    status = solver.solve(stated.model)
    assert status not in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE), solver.status_name(status)
    return Reply(None if status == cp_model.UNKNOWN else stated.answer(solver))


def _teams(problem: Problem) -> list[tuple[list[int], list[int]]]:
    """Crews that could take work from each other, and their operations."""
    graph = nx.Graph()
    for crews in problem.able:
        nx.add_path(graph, crews)
    return [
        (sorted(team), [operation for operation, crews in enumerate(problem.able) if crews[0] in team])
        for team in nx.connected_components(graph)
    ]


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.travel = problem, problem.travel.tolist()
        self.model = model = cp_model.CpModel()
        self.starts = [model.new_int_var(*window, "") for window in problem.windows]
        self.makespan = model.new_int_var(0, problem.horizon, "")
        self.teams = _teams(problem)
        self.arcs: Arcs = {}
        self.crew_of: dict[int, Any] = {}

        for operation, start in enumerate(self.starts):
            home = self.travel[operation][problem.depot]
            model.add(start >= self.travel[problem.depot][operation])
            model.add(self.makespan >= start + problem.durations[operation] + home)
        for first, then, least, most in problem.gaps:
            model.add_linear_constraint(self.starts[then] - self.starts[first], least, most)
        for operations in problem.take_turns:
            self._one_at_a_time(operations)
        travel = sum(self._routes(*team) for team in self.teams)
        terms = {"makespan": self.makespan, "travel": travel, **self._lateness()}
        model.minimize(sum(problem.weights[name] * term for name, term in terms.items()))

    def _one_at_a_time(self, operations: list[int]) -> None:
        self.model.add_no_overlap(
            self.model.new_fixed_size_interval_var(self.starts[own], self.problem.durations[own], "")
            for own in operations
        )

    def _routes(self, crews: list[int], operations: list[int]) -> Any:
        """Returns the team's travel."""
        problem, model, depot = self.problem, self.model, self.problem.depot
        if len(crews) == 1:
            self._one_at_a_time(operations)
            if not problem.travel.any():  # a job shop, which a circuit would only slow
                return 0
        arcs = self._arcs(operations)
        nodes = {place: node for node, place in enumerate([depot, *operations])}
        circuit = model.add_circuit if len(crews) == 1 else model.add_multiple_circuit
        circuit([(nodes[tail], nodes[head], used) for (tail, head), used in arcs.items()])
        model.add(sum(arcs[depot, first] for first in operations) <= len(crews))
        if any(problem.able[operation] != crews for operation in operations):
            self._skills(crews, operations, arcs)
        self.arcs |= arcs
        legs = [self.travel[tail][head] for tail, head in arcs]
        travel = cp_model.LinearExpr.weighted_sum(list(arcs.values()), legs)
        if problem.weights["makespan"]:  # implied, but it guides the search
            model.add(
                len(crews) * self.makespan >= travel + sum(problem.durations[own] for own in operations)
            )
        return travel

    def _arcs(self, operations: list[int]) -> Arcs:
        """Those that windows and skills allow."""
        problem, model, arcs = self.problem, self.model, {}
        able = [set(crews) for crews in problem.able]
        for operation in operations:
            arcs[problem.depot, operation] = model.new_bool_var("")
            arcs[operation, problem.depot] = model.new_bool_var("")
        for tail, head in permutations(operations, 2):
            lead = problem.durations[tail] + self.travel[tail][head]
            if problem.windows[tail][0] + lead <= problem.windows[head][1] and able[tail] & able[head]:
                arcs[tail, head] = used = model.new_bool_var("")
                model.add(self.starts[head] >= self.starts[tail] + lead).only_enforce_if(used)
        return arcs

    def _skills(self, crews: list[int], operations: list[int], arcs: Arcs) -> None:
        """A crew handed along each route takes far fewer variables than a circuit for each crew."""
        model, depot, crew_of = self.model, self.problem.depot, self.crew_of
        openers: dict[int, list[Any]] = {crew: [] for crew in crews}
        for operation in operations:
            able = self.problem.able[operation]
            crew_of[operation] = model.new_int_var_from_domain(cp_model.Domain.from_values(able), "")
            for crew in able:
                openers[crew].append(opens := model.new_bool_var(""))
                model.add(crew_of[operation] == crew).only_enforce_if(opens)
            model.add(sum(openers[crew][-1] for crew in able) == arcs[depot, operation])
        for choices in openers.values():
            model.add_at_most_one(choices)
        for (tail, head), used in arcs.items():
            if depot not in (tail, head):
                model.add(crew_of[tail] == crew_of[head]).only_enforce_if(used)

    def _lateness(self) -> dict[str, Any]:
        model, horizon = self.model, self.problem.horizon
        worst, delays = model.new_int_var(0, horizon, ""), []
        for operation, due in self.problem.dues.items():
            delays.append(delay := model.new_int_var(0, horizon, ""))
            model.add(delay >= self.starts[operation] - due)
            model.add(worst >= delay)
        return {"lateness": sum(delays), "max_lateness": worst}

    def answer(self, solver: Any) -> Answer:
        def in_time(operations: list[int]) -> list[int]:
            return sorted(
                operations, key=lambda own: (solver.value(self.starts[own]), self.problem.durations[own])
            )

        depot, routes = self.problem.depot, {}
        chosen = [arc for arc, used in self.arcs.items() if solver.value(used)]
        successor = dict(chosen)
        for crews, operations in self.teams:
            firsts = [head for tail, head in chosen if tail == depot and head in operations]
            if not firsts:
                routes[crews[0]] = in_time(operations)
            for spare, first in zip(crews, firsts, strict=False):
                route = [first]
                while successor[route[-1]] != depot:
                    route.append(successor[route[-1]])
                routes[solver.value(self.crew_of[first]) if first in self.crew_of else spare] = route
        return Answer(routes, tuple(map(in_time, self.problem.take_turns)))
