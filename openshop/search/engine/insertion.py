"""Puts one operation in its best place: the likeliest places are tried, in order of their estimates."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.editing import attach, keep, take_back
from openshop.search.engine.pricing import cost_of
from openshop.search.engine.scanning import find_places, makespan_price
from openshop.search.engine.state import Candidate, Engine
from openshop.search.parameters import SCANS, THOROUGH_SCANS
from openshop.search.state.containers import NONE, uniform
from openshop.search.state.plan import NEVER


@inlined
def _true_score(e: Engine, candidate: Candidate) -> float:
    """Of the running trial. It is never taken to be below the estimate, which also sees what is unrouted."""
    before, totals = e.undo.totals, e.plan.totals
    added = cost_of(e, totals) - cost_of(e, before) - e.makespan_weight * (totals.makespan - before.makespan)
    added += makespan_price(e, max(candidate.path, totals.makespan), before.makespan)
    return max(candidate.score, candidate.guide + added)


@inlined
def _try_candidates(e: Engine, node: int) -> bool:
    """Keeps the best that holds. One more round than there are candidates serves to go back to that."""
    candidates, best, least = e.scan.candidates[: e.scan.count], NONE, NEVER
    for position in range(len(candidates) + 1):
        settled = position == len(candidates) or candidates[position].score >= least
        if settled and best == NONE:
            return False
        place = candidates[best if settled else position]
        allowance = NEVER if settled else least - place.certain
        if attach(e, node, place.after, place.job_previous, place.breaks, allowance):
            score = _true_score(e, place)
            is_last = position + 1 >= len(candidates)
            if settled or (score < least and (is_last or score <= candidates[position + 1].score)):
                keep(e, node)
                return True
            if score < least:
                best, least = position, score
        take_back(e, node)
        if settled:
            break
    return False


@kernel
def insert(e: Engine, node: int, nearby: bool, limit: float) -> float:
    """Returns what it has added to the cost, or NEVER where it found no place with a score below `limit`."""
    before, floor = cost_of(e, e.plan.totals), -NEVER
    e.scan.salt = 1000 * (1 + uniform(e.random))
    for _ in range(THOROUGH_SCANS if e.weights.thorough else SCANS):
        find_places(e, node, nearby, floor, limit)
        if _try_candidates(e, node):
            return cost_of(e, e.plan.totals) - before
        if e.scan.count < e.parameters.candidates:
            break
        floor = e.scan.candidates[e.scan.count - 1].score
    return NEVER
