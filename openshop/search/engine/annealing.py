"""The main loop: ruin, recreate, and accept or roll back."""

from openshop.kernels import inlined, kernel
from openshop.search.engine.acceptance import accept, draw_threshold, is_accepted
from openshop.search.engine.editing import drop_request, retime
from openshop.search.engine.journal import copy_whole, mark_everything, mark_stale, roll_back
from openshop.search.engine.pricing import confirm_prices, cost_of, energy, reprice_stale
from openshop.search.engine.recreate import list_pending, recreate
from openshop.search.engine.reorder import reorder
from openshop.search.engine.ruin import loosen_ruined, move_depot, pick_seed, ruin, time_of
from openshop.search.engine.state import Engine
from openshop.search.engine.tabu_search import tabu_step, time_afresh
from openshop.search.parameters import (
    BARGAIN_CHANCE,
    BOOST_FADES,
    DECLINE_CHANCE,
    DEPOT_CHANCE,
    DISCOUNT_CHANCE,
    EXCESS_GAIN,
    EXCESS_RANGE,
    EXCESSIVE_SHARE,
    LOOSEN_CHANCE,
    MOST_EXCESS,
    PACKING_RESTRAINT,
    PUSH_WEIGHT,
    ROOM_FADES,
    SPARE_CHANCE,
    SPARE_ROUTES,
    STEERING_BATCH,
    THOROUGH_CHANCE,
)
from openshop.search.rules import hooks, stability
from openshop.search.state.containers import NONE, add, below, chance, clear, members, uniform
from openshop.search.state.native import now

_ENERGY_MEMORY = 100  # batches
_TABU_RESET = 1000  # steps, after which nothing is tabu any more


@kernel
def draw_weights(e: Engine, ceiling: float) -> None:
    """How this iteration prices places. A makespan up to `ceiling` is free."""
    weights, parameters, random = e.weights, e.parameters, e.random
    weights.ceiling, weights.travel = ceiling, e.guides.travel + e.guides.occupied
    weights.path, weights.push = 0.0, e.guides.delay * uniform(random)
    weights.makespan = e.makespan_weight * (e.guides.cost or 1.0)
    if weights.makespan and e.guides.cost:
        weights.travel += weights.makespan * 10 ** (-parameters.travel_decades * uniform(random))
        weights.path = weights.makespan * parameters.path_weight * uniform(random)
        weights.push += weights.makespan * PUSH_WEIGHT * uniform(random) ** 2
    weights.activation = uniform(random) ** 2 if chance(random, DISCOUNT_CHANCE) else 1.0
    weights.penalty_scale = 1 / max(0.01, uniform(random)) ** 2 if chance(random, BARGAIN_CHANCE) else 1.0
    weights.penalty_scale *= 1 + e.guides.penalties
    weights.blink = parameters.blink
    hooks.relax(e.rules, MOST_EXCESS if e.guides.excess else 1.0)
    e.timing.overrun = e.guides.overrun
    weights.nearby = chance(random, parameters.nearby_chance)
    weights.thorough = not weights.nearby and chance(random, THOROUGH_CHANCE)
    luck = uniform(random)
    e.timing.eagerness = 0.0 if luck < 0.6 else uniform(random) if luck < 0.8 else -1.0


@inlined
def _draw_spare_routes(e: Engine) -> None:
    routes = e.plan.routes
    first = below(e.random, len(routes))
    for offset in range(min(SPARE_ROUTES, len(routes))):
        route = first + offset if first + offset < len(routes) else first + offset - len(routes)
        if not routes[route].steps:
            add(e.neighbourhood.spare, route)


@kernel
def _ruin_and_recreate(e: Engine) -> bool:
    """False where the plan must be rolled back."""
    random, parameters = e.random, e.parameters
    clear(e.neighbourhood.ruined)
    clear(e.pending.refused)
    seed = pick_seed(e)
    if seed == NONE:
        return False
    aims_below = not e.guides.cost or chance(random, 0.5)
    draw_weights(
        e, e.plan.totals.makespan * (1 - 0.02 * uniform(random) * e.guides.cost) if aims_below else 0.0
    )
    clear(e.neighbourhood.spare)
    if e.weights.nearby and chance(random, SPARE_CHANCE):
        _draw_spare_routes(e)

    e.weights.packs = e.guides.packing > 0 and chance(random, e.guides.packing)
    restraint = PACKING_RESTRAINT if e.weights.packs else 1.0
    time, reorders = time_of(e, seed), chance(random, restraint * parameters.reorder_chance)
    request = e.requests.request_of[seed]
    is_optional = e.plan.nodes[seed].planned and not len(e.requests.counted_in[request])
    if not reorders or chance(random, 0.7):
        ruin(e, seed, time)
    if len(e.depots) and chance(random, DEPOT_CHANCE):
        move_depot(e, e.depots[below(random, len(e.depots))])
    if e.timing.may_loosen and chance(random, LOOSEN_CHANCE):
        loosen_ruined(e)
    if is_optional and chance(random, restraint * DECLINE_CHANCE):
        drop_request(e, request)
        add(e.pending.refused, request)
    if not retime(e) or (reorders and not reorder(e, seed, time)):
        return False
    list_pending(e, seed)
    return recreate(e)


@inlined
def _note_tabu_best(e: Engine) -> None:
    e.tabu.patience = max(1, int(e.parameters.tabu_patience * e.plan.operations))
    copy_whole(e.plan, e.spare_plan)


@inlined
def _begin_tabu_search(e: Engine) -> None:
    e.tabu.step += _TABU_RESET
    _note_tabu_best(e)
    if not time_afresh(e):  # lengths that are lost in rounding have formed a cycle
        e.tabu.patience = 1


@kernel
def end_tabu_search(e: Engine) -> None:
    """Goes back to the best plan that it met, and prices that in full."""
    e.tabu.patience = 0
    copy_whole(e.spare_plan, e.plan)
    mark_everything(e.since_accepted)
    for route in range(len(e.plan.routes)):
        mark_stale(e, route)
    e.plan.totals.peak_fell = True
    reprice_stale(e)
    confirm_prices(e)
    stability.recount(e.rules.stability, e.plan)


@inlined
def _continue_tabu_search(e: Engine) -> None:
    e.tabu.patience = e.tabu.patience - 1 if tabu_step(e) else -1
    if e.tabu.patience >= 0 and e.plan.totals.makespan < e.spare_plan.totals.makespan:
        _note_tabu_best(e)
    if e.tabu.patience <= 0:
        end_tabu_search(e)


@inlined
def _iterate(e: Engine) -> None:
    """Now and then a tabu search goes on from a move, which is judged by the best plan that it meets."""
    threshold = draw_threshold(e)
    if e.tabu.patience:
        _continue_tabu_search(e)
    elif not _ruin_and_recreate(e):
        roll_back(e)
        return
    elif e.parameters.tabu_chance and e.guides.cost and chance(e.random, e.parameters.tabu_chance):
        _begin_tabu_search(e)
    if e.tabu.patience:
        return
    if is_accepted(e, threshold):
        accept(e)
    else:
        roll_back(e)


@inlined
def _steer(e: Engine, progress: float) -> None:
    """Cools, and lets the guides fade. `progress` is the share of the round that is over."""
    annealing, guides = e.annealing, e.guides
    fall = annealing.last_acceptance / annealing.first_acceptance
    annealing.acceptance = annealing.first_acceptance * fall ** (min(1.0, progress) ** e.parameters.linger)
    for request in members(e.missing):
        annealing.absences[request] += STEERING_BATCH * annealing.absence
    if not e.tabu.patience:
        guides.excess *= 1 + EXCESS_GAIN * ((e.plan.totals.excessive > 0) - EXCESSIVE_SHARE)
        guides.excess = min(
            max(guides.excess, guides.first_excess / EXCESS_RANGE), guides.first_excess * EXCESS_RANGE
        )
        guides.penalties = guides.first_penalties * max(0.0, 1 - progress / BOOST_FADES)
        guides.occupied = guides.first_occupied * max(0.0, 1 - progress / ROOM_FADES)
        annealing.energy = energy(e)
    annealing.recent_energy += (annealing.energy - annealing.recent_energy) / _ENERGY_MEMORY


@inlined
def _has_ended(e: Engine, enough: float) -> bool:
    if e.annealing.route_limit < len(e.plan.routes):
        return not e.missing.size
    return not e.incumbent.totals.missing and cost_of(e, e.incumbent.totals) <= enough


@kernel
def anneal(e: Engine, iterations: int, deadline: float, enough: float) -> None:
    """Goes on with the running round, for so many iterations or until the deadline.

    It stops early at a complete plan that costs no more than `enough`, or that keeps to a limit on routes.
    """
    annealing = e.annealing
    for _ in range(iterations):
        moment = now()
        if moment >= deadline or _has_ended(e, enough):
            break
        if annealing.done % STEERING_BATCH == 0:
            _steer(
                e, max(annealing.done / annealing.iterations, (moment - annealing.began) / annealing.seconds)
            )
        _iterate(e)
        annealing.done += 1
