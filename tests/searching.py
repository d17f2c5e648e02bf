"""The search alone, by a count of iterations: without the clock, and without CP-SAT to make up for it."""

from openshop.model.clock import Clock
from openshop.search.annealers import Annealers, Budget
from openshop.search.searcher import Searcher


def annealers_of(day, seed=0):
    searcher = Searcher(day, (), seed)
    searcher.complete()
    return Annealers(searcher, lambda: -1.0, repeatable=True)


def searched(day, iterations, seed=0, rounds=1):
    annealers = annealers_of(day, seed)
    for _ in range(rounds):
        annealers.improve(Budget(Clock(600), iterations))
    return annealers.first
