"""The edges and cuts that the programme gets first. A poor choice delays the bound, but cannot falsify it.

Sites often form towns. A site's nearest neighbours are then all in its own town, while most of the
tour's length is in the roads between towns. So those roads are added on purpose.
"""

import math

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from openshop.model.numeric import Floats, Ints, rotate
from openshop.tours.costs import Costs
from openshop.tours.cuts import Cut

_ONE_TOWN_SITES = 100  # so few settle quickly, however they lie
_NEAR_STRETCH_ENDS = 16
_MOAT = 1.2  # a town is this much farther from the rest than any of its parts are from each other


def near_edges(costs: Costs, order: Ints) -> tuple[Ints, Ints]:
    """The edges to each site's nearest neighbours, along the tour `order`, and between nearby towns.

    Each edge is listed once, with the lower site first.
    """
    owners = np.repeat(np.arange(costs.size), costs.neighbours.shape[1])
    pairs = [(owners, costs.neighbours.ravel()), (order, rotate(order, 1))]
    if costs.size > _ONE_TOWN_SITES:
        pairs.append(_between_stretches(costs, order))
    ends = np.hstack(pairs)
    return np.divmod(np.unique(ends.min(axis=0) * costs.size + ends.max(axis=0)), costs.size)


def most_wanted(costs: Costs, order: Ints, keys: Ints) -> Ints:
    """Picks as many edges as there are sites from `keys`, which are sorted with the best first.

    The best edges may all join the same two towns, so each pair of towns takes its turn.
    """
    if len(keys) <= costs.size:
        return keys
    labels = _stretches(costs, order)
    pairs = labels[keys // costs.size] * costs.size + labels[keys % costs.size]
    by_pair = np.argsort(pairs, kind="stable")
    turns = np.empty(len(keys), np.intp)
    turns[by_pair] = np.arange(len(keys)) - np.searchsorted(pairs[by_pair], pairs[by_pair])
    return keys[np.argsort(turns, kind="stable")[: costs.size]]


def town_cuts(size: int, tails: Ints, heads: Ints, times: Floats) -> list[Cut]:
    """A tour enters and leaves each town. The towns are found by single linkage on these edges."""
    if size <= _ONE_TOWN_SITES:
        return []
    weights = times + np.finfo(float).tiny  # scipy takes a weight of 0 for no edge
    ends = tails.astype(np.int32), heads.astype(np.int32)
    tree = minimum_spanning_tree(csr_array((weights, ends), (size, size))).tocoo()
    groups, longest_link, cuts = DisjointSet(range(size)), [0.0] * size, []
    for time, *pair in sorted(zip(tree.data.tolist(), tree.row.tolist(), tree.col.tolist(), strict=True)):
        for site in pair:
            if time > _MOAT * longest_link[groups[site]] and 3 <= groups.subset_size(site) <= size - 3:
                inside = np.zeros((1, size), bool)
                inside[0, list(groups.subset(site))] = True
                cuts.append(Cut(inside, 2))
        groups.merge(*pair)
        longest_link[groups[pair[0]]] = time
    return cuts


def _stretches(costs: Costs, order: Ints) -> Ints:
    """Cuts the tour into stretches at its longest legs, and gives the number of each site's stretch."""
    opens = np.zeros(costs.size, bool)
    opens[np.argsort(-costs.legs(order))[: 2 * math.isqrt(costs.size)]] = True
    labels = np.empty(costs.size, np.intp)
    labels[order] = np.cumsum(opens) % opens.sum()
    return labels


def _between_stretches(costs: Costs, order: Ints) -> tuple[Ints, Ints]:
    labels = _stretches(costs, order)[order]
    ends = order[(labels != rotate(labels, 1)) | (labels != rotate(labels, -1))]
    nearest = np.argsort(costs.rows(ends)[:, ends], axis=1)[:, :_NEAR_STRETCH_ENDS]
    tails, heads = np.repeat(ends, nearest.shape[1]), ends[nearest].ravel()
    return tails[tails != heads], heads[tails != heads]
