"""A search that a shutdown interrupted goes on later, and never ends worse than it had stood."""

from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

import openshop
from openshop import Best, Instance, Solution, Watch
from openshop.formats import parse_json
from openshop.model.numeric import OPTIMAL_TOLERANCE, reaches
from worker.store.ledger import Interrupted

Json = dict[str, Any]


class Found(NamedTuple):
    id: str
    text: bytes
    stopped: bool
    best: Best | None  # None where nobody watched


def search(instance: Instance, watch: Watch | None, earlier: Interrupted | None) -> Found:
    if earlier is None:
        solution = openshop.solve(instance, watch)
        return Found(solution.id, solution.to_json(), solution.stopped, watch.best if watch else None)
    kept, watch = msgspec.json.decode(earlier.solution), watch or Watch()
    solution = _go_on(instance, earlier, kept, watch)
    new = solution.to_dict()
    plan, other = sorted((new, kept), key=lambda document: _rank(instance, document))
    plan = _with_the_better_proof(plan, other)
    plan.pop("stopped", None)
    if solution.stopped:
        plan["stopped"] = True
    seconds = earlier.best.seconds + (watch.best.seconds if watch.best else 0)
    best = Best(plan["cost"], plan["lower_bound"], plan["gap"], round(seconds, 3))
    return Found(plan["id"], msgspec.json.encode(plan), solution.stopped, best)


def shown(best: Best | None, earlier: Interrupted | None) -> Best | None:
    """The earlier figures, until the search that goes on has caught up with them."""
    if earlier is None:
        return best
    if best is None or _standing(best) > _standing(earlier.best):
        return earlier.best
    return best._replace(seconds=round(earlier.best.seconds + best.seconds, 3))


def _standing(best: Best) -> tuple[bool, float]:
    return best.lower_bound is None, best.cost  # a plan that leaves a job out has no bound


def _go_on(instance: Instance, earlier: Interrupted, kept: Json, watch: Watch) -> Solution:
    """A fresh day starts from the kept plan, with the time that is left. Anything else starts again.

    An open shop has no `previous`, and a replan needs its own.
    """
    if not instance.rules or instance.rules.previous is not None:
        return openshop.solve(instance, watch)
    day = parse_json(earlier.instance)
    day["previous"] = {"routes": kept["routes"]}
    day["objective"] = {**day.get("objective", {}), "changes": 0}
    time_left = max(0, instance.options.time_limit - earlier.best.seconds)
    day["options"] = {**day.get("options", {}), "time_limit": time_left}
    solution = openshop.solve(day, watch)
    return replace(solution, instance=instance, terms=solution.terms._replace(changes=0))


def _rank(instance: Instance, plan: Json) -> tuple[list[int], float]:
    """The required jobs left out, from the highest priority down, and then the cost."""
    if not instance.rules:
        return [], plan["cost"]
    jobs = dict(zip(instance.job_ids, instance.rules.jobs, strict=True))
    left_out = [jobs[entry["job"]] for entry in plan["unassigned"]]
    return sorted((job.priority for job in left_out if job.penalty is None), reverse=True), plan["cost"]


def _with_the_better_proof(plan: Json, other: Json) -> Json:
    """What either search has proved holds for the instance, whichever plan is kept."""
    if plan["lower_bound"] is None:
        return plan | {"status": "infeasible"} if other["status"] == "infeasible" else plan
    cost, bound = plan["cost"], other["lower_bound"] or 0
    if bound <= plan["lower_bound"]:
        return plan
    plan = plan | {"method": plan["method"] | {"bound": other["method"]["bound"]}}
    if reaches(cost, bound, OPTIMAL_TOLERANCE):
        return plan | {"status": "optimal", "lower_bound": cost, "gap": 0}
    return plan | {"lower_bound": bound, "gap": cost / bound - 1}
