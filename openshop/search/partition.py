"""Splits a large plan in two, so that each core searches one half, and joins the halves again."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from openshop.model.numeric import Bools
from openshop.search.engine import entry
from openshop.search.engine.state import Engine
from openshop.search.parameters import SPLIT_ROUTES, SPLIT_SHARE
from openshop.search.state.containers import NONE
from openshop.search.state.records import as_bytes


class Partition:
    """Routes and requests are the vertices of a graph, and each of its components goes to one half."""

    def __init__(self, e: Engine, seed: int) -> None:
        self._random = np.random.default_rng(seed % 2**64)
        self._routes, self._request_of = len(e.plan.routes), np.asarray(e.requests.request_of)
        self._ties = self._routes + self._tied_requests(e)

    @staticmethod
    def suits(e: Engine) -> bool:
        """Whether the cost is a sum over routes and requests, of which there are enough."""
        lateness = e.rules.lateness
        is_global = e.makespan_weight or e.rules.balance.weight or (lateness.applies and lateness.max_weight)
        return (
            not is_global
            and e.neighbourhood.typical_leg > 0
            and e.accepted.totals.routes_used >= SPLIT_ROUTES
        )

    def _tied_requests(self, e: Engine) -> np.ndarray:
        """Pairs: by links, and by groups."""
        needs, groups = e.requests.needs, e.rules.groups.operations
        needing = np.repeat(np.arange(len(needs.offsets) - 1), np.diff(needs.offsets))
        leaders = groups.items[np.repeat(groups.offsets[:-1], np.diff(groups.offsets))]
        return np.hstack(([needing, needs.items], self._request_of[np.array([leaders, groups.items])]))

    def split(self, first: Engine, second: Engine) -> bool:
        """Gives each engine a half of the plan that both have. False where no even split was found."""
        halves = self._halves(first)
        if halves is None:
            return False
        for e, foreign in ((first, halves), (second, ~halves)):
            e.neighbourhood.frozen[:], e.neighbourhood.foreign[:] = (
                foreign[: self._routes],
                foreign[self._routes :],
            )
        return True

    def _halves(self, e: Engine) -> Bools | None:
        """By route and then by request: whether it lies nearer to the second of two random operations."""
        operations = e.accepted.nodes[: e.plan.operations]
        routed, vertices = operations["route"] != NONE, self._routes + len(e.requests.rows)
        edges = np.hstack(
            ([operations["route"][routed], self._routes + self._request_of[routed]], self._ties)
        )
        graph = coo_array((np.ones(edges.shape[1], bool), tuple(edges)), (vertices, vertices))
        count, component = connected_components(graph, directed=False)

        one, other = operations["stop"][self._random.integers(len(operations), size=2)]
        times = np.asarray(e.plan.travel.times_from)
        nearer = (
            np.minimum(times[one], 1e100)[operations["stop"]]
            - np.minimum(times[other], 1e100)[operations["stop"]]
        )
        own = component[self._routes + self._request_of]
        sizes = np.bincount(own, minlength=count)
        order = np.argsort(np.bincount(own, nearer, count) / np.maximum(sizes, 1))
        is_second = np.empty(count, bool)
        is_second[order] = np.cumsum(sizes[order]) - sizes[order] / 2 > len(operations) / 2
        is_second[sizes == 0] = self._random.random((sizes == 0).sum()) < 0.5
        share = sizes[is_second].sum() / len(operations)
        return is_second[component] if min(share, 1 - share) >= SPLIT_SHARE else None

    def join(self, first: Engine, second: Engine) -> None:
        """The first engine goes on from both halves."""
        routes, plan, other = np.asarray(first.neighbourhood.frozen), first.plan, second.accepted
        operations = np.asarray(first.neighbourhood.foreign)[self._request_of]
        nodes, jobs = np.append(operations, routes.repeat(2)), np.asarray(first.requests.job_of)[operations]
        as_bytes(plan.nodes)[nodes] = as_bytes(other.nodes)[nodes]
        as_bytes(plan.routes)[routes] = as_bytes(other.routes)[routes]
        plan.first_at_job[jobs] = other.first_at_job[jobs]
        for e in (first, second):
            e.neighbourhood.frozen[:], e.neighbourhood.foreign[:] = False, False
        entry.adopt(first)
