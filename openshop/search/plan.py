"""A general schedule before it is timed: a depot, and each machine's order of jobs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.model.schedule import timed_route
from openshop.model.solution import Route
from openshop.network.shop import Shop
from openshop.search import kernels


@dataclass(frozen=True, eq=False)
class Plan:
    shop: Shop
    depot: int
    orders: Ints  # (machines, jobs); only the first `counts` of a row are used
    counts: Ints
    legs: Floats  # (machines, jobs + 1), ending with the way home
    patience: Floats  # (machines, jobs), by job: see `kernels.dispatch`

    @cached_property
    def _timing(self) -> tuple[float, Floats, Floats]:
        starts, free = np.zeros(self.orders.shape), np.empty(self.orders.shape[1])
        finishes = np.where(self.counts > 0, self.shop.loads + self.legs.sum(axis=1), 0)
        arrays = (self.orders, self.counts, self.legs, self.shop.work, self.patience)
        return kernels.dispatch(*arrays, np.inf, starts, finishes, free), starts, finishes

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


def padded(orders: list[Ints], jobs: int) -> Ints:
    table = np.zeros((len(orders), jobs), np.intp)
    for row, order in zip(table, orders, strict=True):
        row[: len(order)] = order
    return table
