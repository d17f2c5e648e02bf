"""The search alone, without CP-SAT to make up for it."""

from hypothesis import given, settings

from openshop.search.searcher import Searcher
from tests.day_oracle import about, best_day
from tests.day_strategies import EXTRAS, days
from tests.days import admitted
from tests.searching import searched

# Without the triangle inequality, two jobs may fit only together; and paid time may favour a later finish.
FOUND_BY_INSERTION = tuple(extra for extra in EXTRAS if extra not in ("distances", "expenses", "limits"))


@settings(max_examples=2 * settings().max_examples)
@given(days(max_operations=4, extras=FOUND_BY_INSERTION))
def test_it_finds_the_brute_force_optimum_of_tiny_days(instance):
    day = admitted(instance)
    if len(day) and day.duties:
        best = best_day(instance)
        assert searched(day, 1500, rounds=2).standing[:2] == (best.missing, about(best.cost))


@given(days(max_operations=9, extras=EXTRAS))
def test_a_plan_that_it_follows_costs_what_it_did(instance):
    day = admitted(instance)
    if len(day) and day.duties:
        first, second = searched(day, 200), Searcher(day, (), seed=1)
        second.follow(first.plan())
        assert second.standing[:2] == (first.standing.missing, about(first.standing.cost))
