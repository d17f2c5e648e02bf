"""The compiled functions that Python calls. Each releases the GIL, and leaves the plan committed."""

from numba import boolean, float64, int64

from openshop.compiling import compiled
from openshop.kernels import inlined
from openshop.search.engine import annealing, booking, construction, postponement
from openshop.search.engine.acceptance import is_accepted, settle
from openshop.search.engine.editing import revise
from openshop.search.engine.journal import commit, mark_everything, roll_back
from openshop.search.engine.pricing import is_better
from openshop.search.engine.state import Engine, Given
from openshop.search.state.native import numba_type
from openshop.search.state.plan import PlanState

_ENGINE, _GIVEN, _PLAN = map(numba_type, (Engine, Given, PlanState))


@inlined
def _keep_if(e: Engine, holds: bool) -> bool:
    if holds:
        commit(e)
        settle(e)
    else:
        roll_back(e)
    return holds


@compiled((_ENGINE, int64, float64, float64), lean=True)
def anneal(e: Engine, iterations: int, deadline: float, enough: float) -> None:
    """A tabu search may still be running afterwards. `interrupt` ends it."""
    annealing.anneal(e, iterations, deadline, enough)


@compiled((_ENGINE,), lean=True)
def interrupt(e: Engine) -> None:
    if e.tabu.patience:
        annealing.end_tabu_search(e)
        if is_accepted(e, e.annealing.energy):
            commit(e)
        else:
            roll_back(e)
    settle(e)


@compiled((_ENGINE,), lean=True)
def adopt(e: Engine) -> None:
    """Accepts the plan that Python has copied in."""
    for route in range(len(e.plan.routes)):
        revise(e.plan, route)
        e.plan.routes[route].measured = e.plan.routes[route].revision
    mark_everything(e.since_accepted)
    commit(e)
    settle(e)


@compiled((_ENGINE, _GIVEN, int64, boolean), lean=True)
def follow(e: Engine, given: Given, depot: int, exactly: bool) -> bool:
    """Accepts the plan of these steps, if it holds. Python must have emptied the plan."""
    return _keep_if(e, construction.follow(e, given.steps, depot, exactly))


@compiled((_ENGINE, _GIVEN, float64), lean=True)
def insert_left_out(e: Engine, given: Given, ceiling: float) -> bool:
    return _keep_if(e, construction.insert_left_out(e, given.numbers, ceiling))


@compiled((_ENGINE, int64, float64), lean=True)
def cheapest_insertion(e: Engine, request: int, deadline: float) -> float:
    return booking.cheapest_insertion(e, request, deadline)


@compiled((_ENGINE, _GIVEN, boolean), lean=True)
def postpone(e: Engine, given: Given, keeps_finishes: bool) -> bool:
    return postponement.postpone(e, given.numbers, keeps_finishes)


@compiled((_ENGINE, _PLAN, _PLAN), lean=True)
def beats(e: Engine, plan: PlanState, other: PlanState) -> bool:
    return is_better(e, plan, other)


@compiled((_ENGINE,), lean=True)
def forget_incumbent(e: Engine) -> None:
    """After Python has overwritten it: it may now differ from the accepted plan anywhere."""
    mark_everything(e.since_incumbent)
