"""The arcs of a subproblem's graph, and the order in which its table is filled."""

from math import inf
from typing import Any

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats, Ints
from openshop.proofs.routes.cells import Cells
from openshop.proofs.routes.crews import Resource
from openshop.proofs.routes.lanes import LANES
from openshop.proofs.routes.pool import Pool
from openshop.proofs.routes.records import ARC, BLOCK

DEAREST = 1e30  # single precision holds sums of many such prices
_ARCS_AT_ONCE = 50_000  # between two looks at the clock


def single(prices: Any) -> np.ndarray:
    """In single precision. A finite price stays so."""
    return np.where(prices < inf, np.minimum(prices, DEAREST), inf).astype(np.float32)


def as_arcs(cells: Ints, prices: Floats) -> np.ndarray:
    """The last axis is the head."""
    arcs = np.empty(cells.shape, ARC)
    arcs["head"], arcs["cells"], arcs["price"] = np.arange(cells.shape[-1]), cells, single(prices)
    return arcs


def list_arcs(
    pool: Pool, resource: Resource, cells: Cells, may_follow: Bools, clock: Clock
) -> np.ndarray | None:
    """(nodes, nodes), or None once time is up. Those that no route can take come last.

    A node's first arcs are to heads that are near, or nearer to it than to most other nodes.
    """
    count = len(pool.operations)
    arcs, demands = np.empty((count, count), ARC), resource.demands[pool.operations]
    for tails in np.array_split(np.arange(count), 1 + count**2 // _ARCS_AT_ONCE):
        if clock.expired:
            return None
        legs = pool.legs(tails, may_follow)
        own = as_arcs(cells.within(demands[tails, None] + legs.use(resource)), legs.price)
        promise = np.where(legs.price < inf, legs.travel - pool.ways_in / 2, inf)
        arcs[tails] = np.take_along_axis(own, np.argsort(promise, axis=1), axis=1)
    return arcs


def list_blocks(windows: np.ndarray, shortest_steps: Ints) -> np.ndarray:
    """For one phase, the latest first. A block adds no more cells to a node's than its shortest step takes,
    so the cells that it needs are done."""
    strides = np.minimum(LANES, shortest_steps)
    counts = np.maximum(0, (windows["last"] - windows["first"]) // strides + 1)
    nodes = np.repeat(np.arange(len(windows)), counts)
    ranks = np.arange(len(nodes)) - (np.cumsum(counts) - counts)[nodes]
    blocks = np.empty(len(nodes), BLOCK)
    blocks["node"], blocks["first"] = nodes, windows["first"][nodes] + ranks * strides[nodes]
    return blocks[np.argsort(-(blocks["first"] + strides[nodes]), kind="stable")]
