"""A first schedule before it is timed: a depot, and each machine's order of jobs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.model.schedule import timed_route
from openshop.model.solution import Route
from openshop.problem.shop import Shop
from openshop.search.shop.dispatch import dispatch


@dataclass(frozen=True, eq=False)
class Orders:
    shop: Shop
    depot: int
    orders: Ints  # (machines, jobs); only the first `counts` of a row are used
    counts: Ints
    legs: Floats  # (machines, jobs + 1), ending with the way home

    @cached_property
    def _timing(self) -> tuple[float, Floats, Floats]:
        starts = np.zeros(self.orders.shape)
        finishes = np.where(self.counts > 0, self.shop.loads + self.legs.sum(axis=1), 0)
        arrays = (self.orders, self.counts, self.legs, self.shop.work)
        return dispatch(*arrays, starts, finishes), starts, finishes

    @property
    def cost(self) -> float:
        """The makespan, with a little of the mean finish to tell equals apart."""
        return self._timing[0]

    def routes(self) -> list[Route]:
        return [
            timed_route(order[:count], work[order[:count]], legs[: count + 1], starts[:count])
            for order, count, work, legs, starts in zip(
                self.orders, self.counts, self.shop.work, self.legs, self._timing[1], strict=True
            )
        ]
