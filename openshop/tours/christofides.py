"""The Christofides–Serdyukov tour (Corollary 3.2)."""

import networkx as nx
import numpy as np
import rustworkx

from openshop.model.numeric import EPSILON, Ints
from openshop.tours.bounds import spanning_tree
from openshop.tours.costs import Costs

_WEIGHT_BITS = 60  # the matching takes integers; these keep every digit of a double


def christofides(costs: Costs) -> tuple[Ints, float]:
    """An order on symmetric times, and a bound of at least 2/3 of its length. O(n³).

    No tour is shorter than the minimum spanning tree, or than twice the minimum matching of the
    tree's odd vertices; the order is no longer than the tree and the matching together.
    """
    size = costs.size
    if size <= 3:
        return np.arange(size), costs.length(np.arange(size))
    tails, heads = spanning_tree(costs, np.arange(size), np.zeros(size))
    odd = np.flatnonzero(np.bincount(np.concatenate((tails, heads))) % 2)
    left, right = odd[_minimum_matching(costs.rows(odd)[:, odd])].T

    walk = nx.MultiGraph()
    walk.add_edges_from(zip(np.append(tails, left).tolist(), np.append(heads, right).tolist(), strict=True))
    order = np.array(list(dict.fromkeys(site for site, _ in nx.eulerian_circuit(walk, source=0))))
    bound = max(costs.pairs(tails, heads).sum(), 2 * costs.pairs(left, right).sum())
    return order, float(bound) * (1 - size * EPSILON)


def _minimum_matching(times: np.ndarray) -> Ints:
    exponent = np.frexp(times.max())[1]
    weights = 2 ** (_WEIGHT_BITS + 1) - np.ldexp(times, _WEIGHT_BITS - exponent).astype(np.int64)
    tails, heads = np.triu_indices(len(times), 1)
    graph: rustworkx.PyGraph = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(times)))
    graph.add_edges_from(zip(tails.tolist(), heads.tolist(), weights[tails, heads].tolist(), strict=True))
    return np.array(sorted(rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)))
