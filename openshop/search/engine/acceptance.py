"""Whether a changed plan is kept: by the jobs that it misses, and then by simulated annealing."""

import math

from openshop.kernels import inlined, kernel
from openshop.search.engine.journal import commit, is_planned, keep_as_incumbent
from openshop.search.engine.parameters import TIE
from openshop.search.engine.pricing import cost_of, energy, is_better, recount
from openshop.search.engine.state import Engine
from openshop.search.state.containers import members, uniform
from openshop.search.state.plan import NEVER
from openshop.search.state.records import assign

_LOSS_MEMORY = 500  # moves
_LOSS_SAMPLING = 8  # one move in so many runs to its end whatever it costs, to measure the typical loss


@inlined
def draw_threshold(e: Engine) -> float:
    """The energy up to which the next move is accepted. Drawn first, it lets a hopeless move stop early."""
    annealing = e.annealing
    threshold = annealing.energy + TIE * abs(annealing.energy)
    if annealing.losses:
        threshold -= (
            annealing.temperature * math.exp(annealing.typical_loss) * math.log(1 - uniform(e.random))
        )
    is_sample = annealing.losses < _LOSS_MEMORY or annealing.done % _LOSS_SAMPLING == 0
    # A guide is no part of the cost, so a move that it rules out might still have been the best so far.
    annealing.cutoff = (
        NEVER if is_sample or e.missing.size or e.makespan_weight * e.guides.cost else threshold
    )
    return threshold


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
    loss = energy(e) - annealing.energy
    if annealing.cutoff >= NEVER and loss > 1e-7 * abs(annealing.energy):
        annealing.losses += 1
        annealing.typical_loss += (math.log(loss) - annealing.typical_loss) / min(
            annealing.losses, _LOSS_MEMORY
        )
    return energy(e) <= threshold or is_better(e, e.plan, e.incumbent)


@kernel
def settle(e: Engine) -> None:
    """Sums the accepted plan's totals afresh, and keeps it if it is the best so far."""
    recount(e)
    if is_better(e, e.plan, e.incumbent):
        if e.guides.overrun:
            e.annealing.target = e.plan.totals.makespan * (1 - e.parameters.target_margin)
            recount(e)
        _share_totals(e)
        keep_as_incumbent(e)
    _share_totals(e)
    e.annealing.energy = energy(e)


@inlined
def _share_totals(e: Engine) -> None:
    assign(e.accepted.totals, e.plan.totals)
    for rank in range(len(e.plan.missing)):
        e.accepted.missing[rank] = e.plan.missing[rank]


@inlined
def accept(e: Engine) -> None:
    commit(e)
    if is_better(e, e.plan, e.incumbent):
        settle(e)
    e.annealing.energy = energy(e)
