"""The bounds on days that are too large for brute force, but have a planted plan."""

import random
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from openshop.model.clock import Clock
from openshop.problem.day import Plan, Step
from openshop.proofs.giant_tour import Tariff, bound_driving
from openshop.proofs.known import Known
from openshop.proofs.routes.stages import refutes, rising_bounds
from tests.days import admitted
from tests.openshop.proofs.plans import at_most, highest, quick_bound
from tests.planted_days import planted_day

SEEDS = st.integers(0, 2**32)


def planted(seed, operations):
    instance, cost = planted_day(random.Random(seed), operations)
    day = admitted(instance)
    # The bounds need only its size, and a cost that is no less than the optimum.
    steps = [Step(k, k % len(day.duties), 0, 0) for k in range(len(day))]
    return quick_bound(day), Known(Plan(steps), (0,), 1.3 * cost + 1), cost


@settings(max_examples=settings().max_examples // 10)
@given(SEEDS, st.integers(20, 100))
def test_no_bound_is_above_the_planted_plan(seed, operations):
    terms, known, cost = planted(seed, operations)
    assert at_most(terms.total()[0], cost)
    assert all(at_most(bound.proved, cost) for bound in rising_bounds(terms, terms, known, Clock(0.3)))
    assert not refutes(terms, lambda: True, Clock(0.1))
    tariff = Tariff.of_prices(terms.day)
    driving = highest(
        lambda clock, report: bound_driving(
            terms.reach, terms.required, tariff, known.plan, Clock(0.1), report
        )
    )
    terms.driving = max(terms.driving, (driving, "giant_tour"))
    assert at_most(terms.total()[0], cost)


@pytest.mark.parametrize("seed", range(3))
def test_routes_come_near_the_planted_plan(seed):
    terms, known, cost = planted(seed, 24)
    assert 0.7 * cost < max(bound.proved for bound in rising_bounds(terms, terms, known, Clock(60))) < inf
