"""Bounds on the shortest circuit through a table of arcs, which need not be travel times."""

from collections.abc import Callable

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints, reaches
from openshop.tours.bounds import assignment_bound
from openshop.tours.branch_and_cut import branch_and_cut
from openshop.tours.costs import Costs
from openshop.tours.relaxation import Relaxation
from openshop.tours.search import TourSearch

Report = Callable[[float], bool]  # takes a bound, and says whether that will do


class Circuit:
    """The tour's programme, used with nothing that rests on the triangle inequality."""

    def __init__(self, arcs: Floats, order: Ints) -> None:
        """`order` is a good circuit. An infinite arc counts as merely long, which keeps every bound true."""
        known = arcs[order, np.roll(order, -1)]
        self.arcs = np.minimum(arcs, np.ceil(2 * known[known < np.inf].sum()) + 1)
        np.fill_diagonal(self.arcs, 0)
        self.costs = Costs.of_arcs(self.arcs)
        self.search = TourSearch(self.costs)
        self.search.offer(order)

    def relax(self, clock: Clock, report: Report) -> Relaxation | None:
        """The programme with its cuts, unless time is up or `report` is content."""

        def rounded(bound: float) -> bool:
            return report(self.costs.round_up(bound))

        if clock.expired or rounded(assignment_bound(self.costs)) or clock.expired:
            return None
        relaxation = Relaxation(self.search)
        solved = all(relaxation.tighten(clock, rounded, combs) for combs in (False, True))
        return relaxation if solved else None

    def solve(self, clock: Clock, report: Report) -> None:
        def settled(bound: float) -> bool:
            bound = self.costs.round_up(bound)
            return report(bound) or reaches(self.search.length, bound)

        if relaxation := self.relax(clock, settled):
            branch_and_cut(relaxation, clock, settled)
