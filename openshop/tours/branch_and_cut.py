"""Exact tours: branch and cut on the edges that survive reduced-cost elimination."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints
from openshop.tours.cuts import comb_cuts, subtour_cuts
from openshop.tours.relaxation import Relaxation, offer_if_tour

_FREE, _OUT, _IN = 0, 1, 2
_CUT_ROUNDS = 4
_PROBED_EDGES = 4
_PROBE_PIVOTS = 30


class Node(NamedTuple):
    bound: float
    serial: int
    fixed: np.ndarray  # per edge: free, out or in


class BranchAndCut:
    def __init__(self, relaxation: Relaxation, clock: Clock) -> None:
        self.relaxation, self.clock = relaxation, clock
        self.program, self.search, self.costs = relaxation.program, relaxation.search, relaxation.costs

    def run(self, report: Callable[[float], bool]) -> None:
        """Passes ever higher bounds to `report` until it is content, the tree is done or time is up."""
        # Every tour that was set aside, by elimination or with a node, is at least this long.
        self._set_aside = self._cutoff
        if not self.relaxation.eliminate(self._set_aside):
            return
        edges = len(self.program.times)
        self._applied = np.full(edges, _FREE, np.int8)
        self._gains = np.full((2, edges), np.nan)  # what fixing an edge out or in adds, per unit moved
        serials = count(1)
        nodes = [Node(self.relaxation.bound, 0, self._applied.copy())]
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

    @property
    def _cutoff(self) -> float:
        return self.costs.cutoff(self.search.length)

    def _expand(self, node: Node) -> list[tuple[float, np.ndarray]]:
        program, bound, fixed = self.program, node.bound, node.fixed
        self._apply(fixed)
        for round_ in count():
            if bound >= self._cutoff:
                break
            if not program.solve(self.clock):
                if ray := program.infeasibility_duals():
                    bound = max(bound, _bound(ray.offered, program.reduced_costs(ray), fixed))
                break
            duals = program.duals()
            reduced = program.reduced_costs(duals)
            own = _bound(duals.offered, reduced, fixed)
            bound = max(bound, own)
            if bound >= self._cutoff or offer_if_tour(program, self.search):
                break
            fractional = np.flatnonzero(np.abs(program.values - 0.5) < 0.5 - 1e-6)
            if round_ < _CUT_ROUNDS or not fractional.size:
                support = program.support()
                if cuts := subtour_cuts(support) + comb_cuts(support):
                    program.add_cuts(cuts)
                    continue
            if not fractional.size:
                break
            cutoff = self._cutoff
            self._set_aside = min(self._set_aside, cutoff)
            edge = self._choose_edge(fractional, own)
            decided = (fixed == _FREE) & (own + np.abs(reduced) >= cutoff)
            fixed = np.where(decided, np.where(reduced > 0, _OUT, _IN), fixed).astype(np.int8)
            children = [fixed, fixed.copy()]
            children[0][edge], children[1][edge] = _OUT, _IN
            return [(bound, child) for child in children]
        self._set_aside = min(self._set_aside, bound)
        return []

    def _apply(self, fixed: np.ndarray) -> None:
        changed = np.flatnonzero(fixed != self._applied)
        self.program.set_limits(changed, 1.0 * (fixed[changed] == _IN), 1.0 * (fixed[changed] != _OUT))
        self._applied = fixed

    def _choose_edge(self, fractional: Ints, bound: float) -> int:
        """The edge whose two children rise most: by past probes, and by fresh ones of the likeliest."""
        values = self.program.values[fractional]
        moves = np.stack((values, 1 - values))
        room = self._cutoff - bound

        def scores() -> Floats:
            gains = np.nan_to_num(self._gains[:, fractional], nan=room)
            return np.clip(gains * moves, 1e-3 * room, room).prod(axis=0)

        probed = np.argsort(-scores(), kind="stable")[:_PROBED_EDGES]
        for candidate in probed:
            edge = fractional[candidate : candidate + 1]
            for side in (0, 1):
                self.program.set_limits(edge, np.full(1, 1.0 * side), np.full(1, 1.0 * side))
                rise = min(self.program.estimate(self.clock, _PROBE_PIVOTS) - bound, room)
                self._gains[side, edge] = rise / moves[side, candidate]
            self.program.set_limits(edge, np.zeros(1), np.ones(1))
        return int(fractional[probed[scores()[probed].argmax()]])


def _bound(offered: float, reduced: Floats, fixed: np.ndarray) -> float:
    paid = reduced[(fixed == _IN) | ((fixed == _FREE) & (reduced < 0))]
    return float(offered + paid.sum() - 1e-14 * np.abs(paid).sum())
