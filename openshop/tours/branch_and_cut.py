"""Proves a tour optimal, or finds a shorter one, by branch and cut.

The search looks for tours below a *cutoff*, on the core: the edges that such a tour can use. Whatever it
sets aside, an edge or a node of its tree, belongs only to tours that reach a known length. So at any
moment, the least of those lengths and of the open nodes' bounds is a bound on every tour.

The cutoff is just below the best tour's length. Where that would leave too many edges, the search first
takes a lower one, which raises the bound that far, and then starts again on twice as many edges.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Ints
from openshop.tours.branching import Brancher
from openshop.tours.core import Core, Decisions, Prices
from openshop.tours.relaxation import Relaxation, offer_if_tour
from openshop.tours.separation import Separator

_FREE, _OUT, _IN = 0, 1, 2
_EDGES_PER_SITE = 60  # in the first core
_MOST_EDGES = 150_000  # in any core, since each cut has a coefficient for each edge
_WORTH_DROPPING, _WORTH_RESTARTING = 0.15, 0.4  # shares of the edges
Report = Callable[[float], bool]  # takes a bound, and says whether that will do


class Patience(NamedTuple):
    """A node gets more cuts for as long as the last `rounds` rounds closed `share` of its gap."""

    rounds: int
    share: float


_AT_THE_ROOT, _IN_THE_TREE = Patience(5, 0.08), Patience(2, 0.1)
_BY_COMBS_ALONE = Patience(1, 0.05)  # parity cuts take several times as long to find


class Node(NamedTuple):
    bound: float
    serial: int
    fixed: np.ndarray  # per edge: free, or out or in by its reduced cost
    decisions: Decisions


def branch_and_cut(relaxation: Relaxation, clock: Clock, report: Report) -> None:
    """Passes ever higher bounds to `report`, until it is content, the best tour is proved or time is up."""
    search, costs = relaxation.search, relaxation.costs
    most = _EDGES_PER_SITE * costs.size
    while not clock.expired:
        tails, heads, ceiling = relaxation.core_edges(costs.cutoff(search.length), min(most, _MOST_EDGES))
        content = report(_Tree(relaxation, tails, heads, ceiling, clock).search_through(report))
        if content or ceiling >= costs.cutoff(search.length) or most >= _MOST_EDGES:
            return
        most *= 2


class _Tree:
    def __init__(
        self, relaxation: Relaxation, tails: Ints, heads: Ints, ceiling: float, clock: Clock
    ) -> None:
        """Every tour that is shorter than `ceiling` must keep to these edges."""
        self.search, self.costs, self.clock = relaxation.search, relaxation.costs, clock
        self.core = Core(self.costs, tails, heads, self.search.length)
        self.separator = Separator(self.core)
        self.separator.add(relaxation.program.duals().cuts)
        self._first_bound, self._ceiling = relaxation.bound, ceiling
        self._set_aside = ceiling  # no tour that has been set aside is shorter
        self._applied = np.full(len(tails), _FREE, np.int8)
        self._with_edge = np.zeros(len(tails))  # a bound on the tours that use each edge

    def search_through(self, report: Report) -> float:
        """Returns the bound at the end, and reports those on the way."""
        bound, prices = self._cut(self._first_bound, report)
        while prices:
            bound = max(bound, self._branch(bound, report))
            if not self._is_outdated():
                break
            self._apply(np.full(len(self._applied), _FREE, np.int8), {})
            bound, prices = self._cut(bound, report)
        return min(bound, self._set_aside)

    @property
    def _cutoff(self) -> float:
        return min(self._ceiling, self.costs.cutoff(self.search.length))

    def _is_outdated(self) -> bool:
        """Whether a shorter tour has ruled out so many edges that a new tree without them is quicker."""
        return (
            self._cutoff < self._root_cutoff and (self._with_edge >= self._cutoff).mean() > _WORTH_RESTARTING
        )

    def _branch(self, bound: float, report: Report) -> float:
        """Expands the node with the least bound first. Returns the least bound of those that are left."""
        brancher, serials = Brancher(self.core, self.clock), count(1)
        nodes = [Node(bound, 0, self._applied.copy(), {})]
        self._root_cutoff = self._cutoff

        def over() -> bool:
            return self.clock.expired or self._is_outdated()

        while nodes and not over() and not report(min(nodes[0].bound, self._set_aside)):
            node: Node | None = heappop(nodes)
            # One child follows at once, since its programme is nearly solved already.
            while node and not over():
                children = [child._replace(serial=next(serials)) for child in self._expand(node, brancher)]
                node = children.pop() if children else None
                for child in children:
                    heappush(nodes, child)
            if node:
                heappush(nodes, node)
        return nodes[0].bound if nodes else np.inf

    def _cut(self, bound: float, at_root: Report | None = None) -> tuple[float, Prices | None]:
        """Adds cuts to a node. Returns its bound, and its prices if it needs branching.

        The root also reports its bounds, and drops edges as it goes.
        """
        core, separator, bounds = self.core, self.separator, []
        while bound < self._cutoff:
            solved = core.solve(self.clock)
            prices = core.prices()
            bound = max(bound, own := _bound(prices, self._applied))
            if not solved or bound >= self._cutoff or offer_if_tour(core, self.search):
                break
            if at_root and at_root(min(bound, self._set_aside)):
                break
            if at_root and self._drop_edges(prices, own):
                continue
            if separator.against_subtours() | separator.from_pool():
                continue
            bounds.append(bound)
            if not self._is_rising(bounds, _AT_THE_ROOT if at_root else _IN_THE_TREE):
                return bound, prices
            combs = separator.by_combs()
            if combs and self._is_rising(bounds, _BY_COMBS_ALONE):
                continue
            if not (separator.by_parity() or combs):
                return bound, prices
        return bound, None

    def _is_rising(self, bounds: list[float], patience: Patience) -> bool:
        if len(bounds) <= patience.rounds:
            return True
        earlier = bounds[-patience.rounds - 1]
        return bounds[-1] - earlier >= patience.share * (self._cutoff - earlier)

    def _drop_edges(self, prices: Prices, bound: float) -> bool:
        cutoff = self._cutoff
        self._with_edge = np.maximum(self._with_edge, bound + prices.reduced)
        # Dropping an edge of the basis would cost HiGHS its warm start.
        kept = (self._with_edge < cutoff) | (self.core.values > 0) | (prices.reduced < 1e-9 * cutoff)
        if kept.mean() > 1 - _WORTH_DROPPING:
            return False
        self._set_aside = min(self._set_aside, cutoff)
        self.core.keep_edges(kept)
        self._applied, self._with_edge = self._applied[kept], self._with_edge[kept]
        return True

    def _expand(self, node: Node, brancher: Brancher) -> list[Node]:
        """The node's two children, or none if it is set aside."""
        fixed = node.fixed
        self._apply(fixed, node.decisions)
        bound, prices = self._cut(node.bound)
        if not prices or not self.core.fractional_edges().size:
            self._set_aside = min(self._set_aside, bound)
            return []
        own, cutoff = _bound(prices, fixed), self._cutoff
        self._set_aside = min(self._set_aside, cutoff)
        decided = (fixed == _FREE) & (own + np.abs(prices.reduced) >= cutoff)
        fixed = np.where(decided, np.where(prices.reduced > 0, _OUT, _IN), fixed).astype(np.int8)
        split = brancher.choose(node.decisions, own, cutoff)
        return [Node(bound, 0, fixed, {**node.decisions, split: tight}) for tight in (False, True)]

    def _apply(self, fixed: np.ndarray, decisions: Decisions) -> None:
        changed = np.flatnonzero(fixed != self._applied)
        self.core.set_limits(changed, 1.0 * (fixed[changed] == _IN), 1.0 * (fixed[changed] != _OUT))
        self.core.impose(decisions)
        self._applied = fixed


def _bound(prices: Prices, fixed: np.ndarray) -> float:
    """A tour pays for the edges that are fixed in, and at best gains by each free one that costs below 0."""
    paid = prices.reduced[(fixed == _IN) | ((fixed == _FREE) & (prices.reduced < 0))]
    return float(prices.offered + paid.sum() - 1e-14 * np.abs(paid).sum())
