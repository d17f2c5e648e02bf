"""One case, solved by the service and then by each peer, with every plan costed by the verifier."""

from math import inf
from typing import Any, NamedTuple

import openshop
from benchmarks.bench import Json, limited, percent, solve
from benchmarks.days.peers.processes import Peer, ask
from benchmarks.days.routing_translation import RoutingTranslation
from benchmarks.days.sets import Case
from benchmarks.days.translation import Translation

OURS = "openshop"
TOLERANCE = 1e-6  # relative: closer costs count as equal


class Result(NamedTuple):
    cost: float  # infinite without a sound and complete plan
    seconds: float
    remark: str = ""


class Run(NamedTuple):
    case: Case
    solution: Json
    results: dict[str, Result]  # by solver
    lacking: dict[str, list[str]]  # by peer that was not run: the rules that it cannot state

    def excess(self, solver: str = OURS) -> float:
        """In percent over the set's best cost, or where there is none, over the best of this run."""
        cost, best = self.results[solver].cost, self.case.best or self._least_cost
        return inf if cost == inf else 0 if abs(cost - best) <= TOLERANCE * best else percent(cost, best)

    @property
    def gap(self) -> float:
        return inf if self.solution["gap"] is None else 100 * self.solution["gap"]

    @property
    def false_bound(self) -> bool:
        """A peer's plan refutes a bound as well as a published one does."""
        known = min(self.case.best or inf, self._least_cost)
        bound = inf if self.solution["status"] == "infeasible" else self.solution["lower_bound"] or 0
        return bound > known * (1 + TOLERANCE)

    @property
    def misreported(self) -> bool:
        """Whether the verifier rejects a plan that is called complete, or finds another cost."""
        if self.solution["status"] in ("incomplete", "infeasible"):
            return False
        claimed: float = self.solution["cost" if "cost" in self.solution else "makespan"]
        return abs(self.results[OURS].cost - claimed) > TOLERANCE * claimed

    @property
    def _least_cost(self) -> float:
        return min(result.cost for result in self.results.values())


def run_case(service: Any, case: Case, seconds: float, peers: tuple[Peer, ...]) -> Run:
    solution, took = solve(service, limited(case.instance, seconds))
    results = {OURS: Result(_verified_cost(case, solution), took)}
    lacking = {}
    for peer in peers:
        if peer.routing_rules is None:
            results[peer.name] = _peer_result(peer, Translation(case.instance), case, seconds)
            continue
        routing = RoutingTranslation(case.instance)
        if rules := [rule for rule in routing.rules() if rule not in peer.routing_rules]:
            lacking[peer.name] = rules
        else:
            results[peer.name] = _peer_result(peer, routing, case, seconds)
    return Run(case, solution, results, lacking)


def _peer_result(peer: Peer, translation: Any, case: Case, seconds: float) -> Result:
    """The best of its copies. Where the verifier rejects all their plans, the remark says why."""
    replies, took = ask(peer, translation.problem(), seconds)
    plans = [translation.plan(reply.answer) for reply in replies if reply.answer]
    cost = min((_verified_cost(case, plan) for plan in plans), default=inf)
    remarks = [replies[0].remark]
    if plans and cost == inf:
        remarks.append(f"rejected: {openshop.verify(case.instance, plans[0]).violations[0].detail}")
    return Result(cost, took, ", ".join(filter(None, remarks)))


def _verified_cost(case: Case, plan: Json) -> float:
    verdict = openshop.verify(case.instance, plan)
    return verdict.cost if verdict.feasible and verdict.cost is not None else inf
