"""What the engine keeps by difference equals what it would work out afresh."""

import numpy as np
import pytest
from hypothesis import given

import openshop
from openshop.model.clock import Clock
from openshop.model.solution import Method
from openshop.search.accounts import day_schedule
from openshop.search.annealers import Budget
from openshop.search.engine import entry
from openshop.search.searcher import Searcher
from openshop.search.state.records import as_bytes
from openshop.solver import admit
from tests.day_oracle import about
from tests.day_strategies import EXTRAS, days
from tests.days import admitted, utility
from tests.searching import annealers_of

TOTALS = ("additive_cost", "missing", "routes_used", "travel", "finishes", "busy", "moved", "deviation")


def close(values):
    return pytest.approx(np.asarray(values), rel=1e-9, abs=1e-9)


def assert_as_afresh(searcher):
    """Against another engine that is given only the sequences."""
    e, day = searcher.engine, searcher.day
    assert (as_bytes(e.plan.nodes) == as_bytes(e.accepted.nodes)).all()
    fresh = Searcher(day, (), seed=1, like=searcher)
    fresh.follow(searcher.plan(e.accepted))
    own, other = e.accepted, fresh.engine.accepted
    if (own.nodes["job_next"] != other.nodes["job_next"]).any():
        assert not day.duration.all()  # starts do not tell the order of operations that take no time
        return
    routed = own.nodes["route"] >= 0
    for name in ("next", "previous", "route", "planned", "breaks"):
        assert (own.nodes[name] == other.nodes[name]).all(), name
    for name in ("start", "end", "leg", "duration"):
        assert own.nodes[name][routed] == close(other.nodes[name][routed]), name
    for name in ("steps", "travel", "distance", "work", "cost", "finish"):
        assert own.routes[name] == close(other.routes[name]), name
    for name in TOTALS:
        assert getattr(own.totals, name) == close(getattr(other.totals, name)), name
    assert searcher.standing_of(own)[:2] == (
        fresh.standing_of(other).missing,
        about(fresh.standing_of(other).cost),
    )
    if e.timing.needs_slack and not e.rules.lags.cyclic:  # on a cycle, slack may stay too small for a while
        for name in ("latest", "tail"):
            assert own.nodes[name][routed] == close(other.nodes[name][routed]), name


def assert_priced_as_the_answer(searcher):
    day = searcher.day
    left_out = [(job, None) for job in searcher.left_out()]
    answer = day_schedule(day, searcher.final_plan(), left_out, 0, Method("", "", ""))
    assert day.missing(searcher.left_out()) == searcher.standing.missing
    if searcher.engine.rules.wages.applies and searcher.engine.rules.lags.applies:
        assert answer.cost <= searcher.standing.cost * (1 + 1e-9) + 1e-9  # routes are postponed together
    else:
        assert answer.cost == about(searcher.standing.cost)


def check_along_a_search(day, looks, iterations):
    annealers = annealers_of(day)
    searcher = annealers.first
    annealers.improve(Budget(Clock(600), 1))
    searcher.engine.annealing.first_acceptance = searcher.engine.annealing.last_acceptance = 0.5
    for _ in range(looks):
        entry.anneal(searcher.engine, iterations, np.inf, -1.0)
        if searcher.engine.tabu.patience:
            entry.interrupt(searcher.engine)
        assert_as_afresh(searcher)
    assert_priced_as_the_answer(searcher)


@given(days(max_operations=12, max_routes=4, extras=EXTRAS))
def test_on_small_days_with_any_rules(instance):
    day = admitted(instance)
    if len(day) and day.duties:
        check_along_a_search(day, looks=3, iterations=40)


@pytest.mark.parametrize("objective", [{}, {"makespan": 0, "travel": 1}])
def test_on_a_day_that_is_large_enough_for_neighbour_lists(objective):
    day = admit(openshop.load(utility(150, 8, days=2) | {"objective": objective}))
    check_along_a_search(day, looks=5, iterations=300)
