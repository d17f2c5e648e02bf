"""Exact tours: branch and cut on the edges that survive reduced-cost elimination."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.tours.core import Core, Prices
from openshop.tours.relaxation import Relaxation, offer_if_tour
from openshop.tours.separation import Separator

_FREE, _OUT, _IN = 0, 1, 2
_PROBED_EDGES, _PROBE_PIVOTS = 3, 30
_WORTH_DROPPING = 0.15  # of the edges
Report = Callable[[float], bool]


class Patience(NamedTuple):
    """Cutting goes on while so many rounds close this share of the gap."""

    rounds: int
    share: float


_AT_THE_ROOT, _IN_THE_TREE = Patience(6, 0.08), Patience(2, 0.1)


class Node(NamedTuple):
    bound: float
    serial: int
    fixed: np.ndarray  # per edge: free, out or in


class BranchAndCut:
    def __init__(self, relaxation: Relaxation, clock: Clock) -> None:
        self.relaxation, self.clock = relaxation, clock
        self.search, self.costs = relaxation.search, relaxation.costs

    def run(self, report: Report) -> None:
        """Passes ever higher bounds to `report` until it is content, the tree is done or time is up."""
        # Every tour that was set aside, by elimination or with a node, is at least this long.
        self._set_aside = self._cutoff
        if not (edges := self.relaxation.core_edges(self._set_aside)):
            return
        self.core = Core(self.costs, *edges, self.search.length)
        self.separator = Separator(self.core)
        self.separator.add(self.relaxation.program.duals().cuts)
        self._applied = np.full(len(self.core.times), _FREE, np.int8)
        bound, prices = self._cut(self.relaxation.bound, report)
        if prices:
            self._branch(bound, report)
        else:
            report(min(bound, self._set_aside))

    @property
    def _cutoff(self) -> float:
        return self.costs.cutoff(self.search.length)

    def _branch(self, bound: float, report: Report) -> None:
        self._gains = np.full((2, len(self._applied)), np.nan)  # what fixing an edge out or in adds, per unit
        serials = count(1)
        nodes = [Node(bound, 0, self._applied.copy())]
        while nodes and not self.clock.expired and not report(min(nodes[0].bound, self._set_aside)):
            node: Node | None = heappop(nodes)
            # One child follows at once, since its programme is nearly solved already.
            while node and not self.clock.expired:
                children = [Node(bound, next(serials), fixed) for bound, fixed in self._expand(node)]
                node = children.pop() if children else None
                for child in children:
                    heappush(nodes, child)
            if node:
                heappush(nodes, node)
        report(min([self._set_aside] + [node.bound for node in nodes[:1]]))

    def _cut(self, bound: float, at_root: Report | None = None) -> tuple[float, Prices | None]:
        """The node's bound and, unless that is the end of it, its prices. The root drops edges as it goes."""
        core, separator, rises = self.core, self.separator, []
        patience = _AT_THE_ROOT if at_root else _IN_THE_TREE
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
            rises.append(bound)
            earlier = rises[-patience.rounds - 1] if len(rises) > patience.rounds else -np.inf
            if bound - earlier < patience.share * (self._cutoff - earlier) or not separator.by_parity():
                return bound, prices
        return bound, None

    def _drop_edges(self, prices: Prices, bound: float) -> bool:
        cutoff = self._cutoff
        kept = (bound + prices.reduced < cutoff) | (self.core.values > 0) | (prices.reduced < 1e-9 * cutoff)
        if kept.mean() > 1 - _WORTH_DROPPING:
            return False
        self._set_aside = min(self._set_aside, cutoff)
        self.core.keep_edges(kept)
        self._applied = self._applied[kept]
        return True

    def _expand(self, node: Node) -> list[tuple[float, np.ndarray]]:
        fixed = node.fixed
        self._apply(fixed)
        bound, prices = self._cut(node.bound)
        fractional = np.flatnonzero(np.abs(self.core.values - 0.5) < 0.5 - 1e-6)
        if not prices or not fractional.size:
            self._set_aside = min(self._set_aside, bound)
            return []
        own, cutoff = _bound(prices, fixed), self._cutoff
        self._set_aside = min(self._set_aside, cutoff)
        edge = self._choose_edge(fractional, own)
        decided = (fixed == _FREE) & (own + np.abs(prices.reduced) >= cutoff)
        fixed = np.where(decided, np.where(prices.reduced > 0, _OUT, _IN), fixed).astype(np.int8)
        children = [fixed, fixed.copy()]
        children[0][edge], children[1][edge] = _OUT, _IN
        return [(bound, child) for child in children]

    def _apply(self, fixed: np.ndarray) -> None:
        changed = np.flatnonzero(fixed != self._applied)
        self.core.set_limits(changed, 1.0 * (fixed[changed] == _IN), 1.0 * (fixed[changed] != _OUT))
        self._applied = fixed

    def _choose_edge(self, fractional: Ints, bound: float) -> int:
        """The edge whose two children rise most: by past probes, and by fresh ones of the likeliest."""
        values = self.core.values[fractional]
        moves = np.stack((values, 1 - values))
        room = self._cutoff - bound

        def scores() -> Floats:
            gains = np.nan_to_num(self._gains[:, fractional], nan=room)
            return np.clip(gains * moves, 1e-3 * room, room).prod(axis=0)

        probed = np.argsort(-scores(), kind="stable")[:_PROBED_EDGES]
        for candidate in probed:
            edge = fractional[candidate : candidate + 1]
            for side in (0, 1):
                self.core.set_limits(edge, np.full(1, 1.0 * side), np.full(1, 1.0 * side))
                rise = min(self.core.estimate(self.clock, _PROBE_PIVOTS) - bound, room)
                self._gains[side, edge] = rise / moves[side, candidate]
            self.core.set_limits(edge, np.zeros(1), np.ones(1))
        return int(fractional[probed[scores()[probed].argmax()]])


def _bound(prices: Prices, fixed: np.ndarray) -> float:
    paid = prices.reduced[(fixed == _IN) | ((fixed == _FREE) & (prices.reduced < 0))]
    return float(prices.offered + paid.sum() - 1e-14 * np.abs(paid).sum())
