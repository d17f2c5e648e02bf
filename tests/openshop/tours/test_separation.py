"""Cuts against every tour there is, and the minimum cut against networkx."""

from itertools import permutations

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from openshop.model.clock import Clock
from openshop.network.matrix import MatrixTravel
from openshop.tours.core import Core, Split
from openshop.tours.costs import Costs
from openshop.tours.cuts import Cut, Support
from openshop.tours.separation import Separator, as_rows
from openshop.tours.shrinking import subtour_cuts
from tests import samples

SIZE = 8
TOURS = np.array([(0, *rest) for rest in permutations(range(1, SIZE))])


def core_of(times):
    costs = Costs(MatrixTravel(times), np.arange(len(times)))
    edges = np.nonzero(np.triu(np.ones_like(times), 1) if costs.symmetric else 1 - np.eye(len(times)))
    return Core(costs, *map(np.ascontiguousarray, edges), float(times.sum()))


def random_core(random, symmetric):
    """And for each tour, which of the core's edges it uses."""
    times = random.integers(1, 9, (SIZE, SIZE)) * (1.0 - np.eye(SIZE))
    core = core_of(times + times.T if symmetric else times)
    used = np.zeros((len(TOURS), SIZE, SIZE))
    used[np.arange(len(TOURS))[:, None], TOURS, np.roll(TOURS, -1, axis=1)] = 1
    return core, (used + symmetric * used.transpose(0, 2, 1))[:, core.tails, core.heads]


@given(st.integers(0, 10**6), st.booleans())
def test_prices_under_decisions_bound_every_tour_that_agrees_with_them(seed, symmetric):
    random = np.random.default_rng(seed)
    core, used = random_core(random, symmetric)
    cuts = [Cut(random.permutation(SIZE)[None] < inside, 2) for inside in (2, 2, 3, 4)]
    splits = [Split(row, side) for row, side in zip(*as_rows(core, cuts), strict=True)]
    for _ in range(3):  # each set of decisions must lift the one before
        decisions = {split: bool(random.integers(2)) for split in splits if random.random() < 0.7}
        agrees = np.ones(len(TOURS), bool)
        for split, tight in decisions.items():
            agrees &= (used @ split.row == split.side) == tight
        core.impose(decisions)
        if core.solve(Clock(60)):
            slacks = {split: split.side - split.row @ core.values for split in decisions}
            assert all(slacks[s] < 1e-6 if tight else slacks[s] > 1 - 1e-6 for s, tight in decisions.items())
        else:
            assert not agrees.any()
        prices = core.prices()
        assert (prices.offered + used[agrees] @ prices.reduced <= used[agrees] @ core.times).all()


@given(st.integers(0, 10**6), st.booleans())
def test_no_cut_bars_a_tour_and_no_price_overrates_one(seed, symmetric):
    random = np.random.default_rng(seed)
    core, used = random_core(random, symmetric)
    separator = Separator(core)
    for _ in range(4):  # any point will do, and a wild one brings more cuts than an optimum
        core.values = random.integers(0, 3, len(core.times)) / 2 * (random.random(len(core.times)) < 0.4)
        separator.against_subtours(), separator.by_parity(), separator.by_combs()
    assert len(core.sides)
    assert (used @ core.pool[: len(core.sides)].T <= core.sides).all()
    assert core.solve(Clock(60))
    prices = core.prices()
    assert (prices.offered + used @ prices.reduced <= used @ core.times).all()


def test_parity_closes_the_gap_that_subtours_leave_on_roads():
    core = core_of(1.0 * samples.road_times(40, seed=7))
    separator, bounds = Separator(core), []
    while core.solve(Clock(60)) and len(bounds) < 30:
        if not separator.against_subtours():
            bounds.append(core.times @ core.values)
            if not separator.by_parity():
                break
    assert bounds[0] + 10 < bounds[-1] and np.allclose(core.values, core.values.round())


@given(st.integers(0, 10**6), st.integers(6, 40), st.integers(1, 4))
def test_a_subtour_is_found_wherever_there_is_one(seed, size, layers):
    random, tails, heads = np.random.default_rng(seed), [], []
    for _ in range(layers):  # the mean of some ways to cover the sites with one or two cycles
        order = (
            np.roll(np.arange(size), random.integers(2))
            if random.random() < 0.7
            else random.permutation(size)
        )
        for cycle in np.split(order, [size // 2] if random.random() < 0.6 else []):
            tails, heads = [*tails, *cycle], [*heads, *np.roll(cycle, 1)]
    support = Support.of(size, np.array(tails), np.array(heads), np.full(len(tails), 1 / layers))
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*support[1:], strict=True))
    least = nx.stoer_wagner(graph)[0] if nx.is_connected(graph) else 0
    cuts = subtour_cuts(support)
    assert bool(cuts) == (least < 1.99)
    for (inside,), _ in cuts:
        assert (
            0 < inside.sum() < size
            and support.values[inside[support.tails] != inside[support.heads]].sum() < 2
        )
