from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import floyd_warshall

from openshop.model.clock import Clock
from openshop.tours import branch_and_cut as module
from openshop.tours.branch_and_cut import branch_and_cut
from openshop.tours.branching import Brancher
from openshop.tours.costs import Costs
from openshop.tours.relaxation import Relaxation
from openshop.tours.search import TourSearch
from openshop.tours.separation import Separator
from tests import samples
from tests.openshop.tours.test_stages import costs, shortest


def no_cuts(_):
    return False


def solved(costs, edges_per_site=60, cuts=True, search=None):
    """The tour's length and the highest bound, starting from the sites in their given order."""
    search, reported = search or TourSearch(costs), []
    relaxation = Relaxation(search)
    with (
        patch.object(module, "_EDGES_PER_SITE", edges_per_site),
        nullcontext() if cuts else patch.multiple(Separator, by_parity=no_cuts, by_combs=no_cuts),
    ):
        if relaxation.tighten(Clock(60), reported.append, combs=False):
            branch_and_cut(relaxation, Clock(60), reported.append)
    return search.length, costs.round_up(max(reported))


@given(costs(), st.sampled_from([1, 60]), st.booleans())
def test_it_finds_the_optimum_from_a_bad_tour_and_never_overshoots(costs, edges_per_site, cuts):
    """With one edge for each site, the core must grow. With only subtour cuts, the tree must."""
    length, bound = solved(costs, edges_per_site, cuts)
    optimum = shortest(costs)
    assert length == pytest.approx(optimum, rel=1e-10)
    assert optimum * (1 - 1e-9) <= bound <= optimum * (1 + 1e-14)


@pytest.mark.parametrize("seed", range(4))
def test_a_deep_tree_on_growing_cores_ends_at_the_same_optimum_as_cuts_do(seed):
    roads = Costs.of_matrix(floyd_warshall(samples.road_times(36, seed) + 1.0))
    length, bound = solved(roads)
    assert solved(roads, edges_per_site=2, cuts=False) == (length, bound) == (length, length)


def test_a_shorter_tour_from_the_search_restarts_the_tree_on_fewer_edges():
    roads = Costs.of_matrix(floyd_warshall(samples.road_times(40, seed=7) + 1.0))
    best, choose, widths = TourSearch(roads), Brancher.choose, []
    optimum, _ = solved(roads, search=best)
    search = TourSearch(roads)

    def choose_and_offer(brancher, *arguments):
        widths.append(len(brancher.core.times))
        search.offer(best.order)
        return choose(brancher, *arguments)

    with patch.object(Brancher, "choose", choose_and_offer):
        assert solved(roads, cuts=False, search=search) == (optimum, optimum)
    assert widths[-1] < widths[0] / 2


def test_a_poor_tour_does_not_keep_the_proof_from_starting():
    """Against this first tour, reduced costs rule out none of the 79 arcs from each site."""
    roads = Costs.of_matrix(floyd_warshall(samples.road_times(80) + 1.0))
    length, bound = solved(roads)
    assert bound == length < roads.length(np.arange(80)) / 4
