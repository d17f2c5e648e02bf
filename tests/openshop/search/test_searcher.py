"""The search alone, without CP-SAT to make up for it."""

from hypothesis import given, settings

from openshop.model.clock import Clock
from openshop.search.searcher import Searcher
from tests.day_oracle import about, best_day
from tests.day_strategies import days
from tests.days import admitted


def searched(day, enough=-1, rounds=3):
    searcher = Searcher(day, (), seed=0)
    searcher.start(None)
    searcher.search(enough, Clock(600), rounds=rounds)
    return searcher


@settings(max_examples=2 * settings().max_examples)
@given(days(max_operations=4))
def test_it_finds_the_brute_force_optimum_of_tiny_days(instance):
    day = admitted(instance)
    if len(day) and day.duties:
        best = best_day(instance)
        found = searched(day, best.cost * (1 + 1e-10), rounds=3 if best.left_out else 5)
        assert found.standing[:2] == (best.left_out, about(best.cost))


@given(days(max_operations=9))
def test_a_plan_that_it_follows_costs_what_it_did(instance):
    day = admitted(instance)
    if len(day) and day.duties:
        first, second = searched(day), Searcher(day, (), seed=1)
        second.start(first.plan())
        assert second.standing[:2] == (first.standing.missing, about(first.standing.cost))
