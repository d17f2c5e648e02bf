"""Whether a changed plan is kept: by the jobs that it misses, and then by simulated annealing."""

import math

from openshop.kernels import inlined, kernel
from openshop.search.engine.journal import commit, is_planned, keep_as_incumbent
from openshop.search.engine.pricing import cost_of, energy, is_better, recount
from openshop.search.engine.state import Engine
from openshop.search.parameters import FIRST_LOSSES, SLIGHT_LOSS, TEMPERATURE_GAIN, TIE
from openshop.search.state.containers import members, uniform
from openshop.search.state.plan import NEVER
from openshop.search.state.records import assign


@inlined
def draw_threshold(e: Engine) -> float:
    """The energy up to which the next move is accepted. Drawn first, it lets a hopeless move stop early."""
    annealing = e.annealing
    threshold = annealing.energy + TIE * abs(annealing.energy)
    is_calibrated = annealing.losses >= FIRST_LOSSES
    if is_calibrated:
        threshold -= annealing.temperature * math.log(1 - uniform(e.random))
    # A guide is no part of the cost, so a move that it rules out might still have been the best so far.
    is_telling = is_calibrated and not (e.missing.size or e.makespan_weight * e.guides.cost)
    annealing.cutoff = threshold if is_telling else NEVER
    return threshold


@inlined
def note_loss(e: Engine, loss: float, accepted: bool) -> None:
    """Steers the temperature so that the wanted share of losses is accepted (Lam and Delosme 1988).

    That share means the same on every day, whatever its units and its size. Moves that drop a job do not
    count: their losses are of another order, and would melt the routes.
    """
    annealing, slight = e.annealing, SLIGHT_LOSS * abs(e.annealing.energy)
    if loss <= slight or e.plan.totals.penalties - e.pending.prospect > e.accepted.totals.penalties + slight:
        return
    annealing.losses += 1
    if annealing.losses <= FIRST_LOSSES:
        annealing.temperature = loss if annealing.losses == 1 else min(annealing.temperature, loss)
    else:
        annealing.temperature *= 1 + TEMPERATURE_GAIN * (annealing.acceptance - accepted)


@inlined
def weight_if_missing(e: Engine, request: int) -> float:
    return len(e.requests.counted_in[request]) * (1 + e.annealing.absences[request])


@inlined
def _shortfall(e: Engine) -> float:
    """How much more is missing than in the accepted plan, in the first rank that differs.

    A request that has long been missing weighs more, so others take their turn (SISR's absence counters).
    """
    by_rank, first, shortfall = e.annealing.shortfall, len(e.annealing.shortfall), 0.0
    for request in members(e.since_accepted.requests):
        change = is_planned(e, e.accepted, request) - is_planned(e, e.plan, request)
        for rank in e.requests.counted_in[request]:
            by_rank[rank] += change * (1 + e.annealing.absences[request])
    for request in members(e.since_accepted.requests):
        for rank in e.requests.counted_in[request]:
            if rank < first and abs(by_rank[rank]) > 1e-6:
                first, shortfall = rank, by_rank[rank]
            by_rank[rank] = 0.0
    return shortfall


@kernel
def is_accepted(e: Engine, threshold: float) -> bool:
    annealing, totals = e.annealing, e.plan.totals
    if not e.guides.cost and cost_of(e, totals) > cost_of(e, e.incumbent.totals) * (1 + TIE):
        return is_better(e, e.plan, e.incumbent)
    if totals.missing or e.accepted.totals.missing:
        shortfall = _shortfall(e)
        if shortfall:
            return (shortfall < 0 and totals.missing <= annealing.most_missing) or is_better(
                e, e.plan, e.incumbent
            )
    accepted = energy(e) <= threshold
    note_loss(e, energy(e) - annealing.energy, accepted)
    return accepted or is_better(e, e.plan, e.incumbent)


@kernel
def settle(e: Engine) -> None:
    """Sums the accepted plan's totals afresh, and keeps it if it is the best so far."""
    recount(e)
    assign(e.accepted.totals, e.plan.totals)
    for rank in range(len(e.plan.missing)):
        e.accepted.missing[rank] = e.plan.missing[rank]
    if is_better(e, e.plan, e.incumbent):
        keep_as_incumbent(e)
    e.annealing.energy = energy(e)


@inlined
def accept(e: Engine) -> None:
    commit(e)
    if is_better(e, e.plan, e.incumbent):
        settle(e)
    e.annealing.energy = energy(e)
