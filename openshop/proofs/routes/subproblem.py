"""A pool's routes as paths in a graph, in which every real route is a path.

Of all that a route can run out of, one `resource` is counted in cells: time, or else a load or a limit.
"""

from functools import cached_property
from math import inf

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats
from openshop.proofs.routes import memory
from openshop.proofs.routes.arcs import DEAREST, as_arcs, list_arcs, list_blocks, single
from openshop.proofs.routes.bound import Aim
from openshop.proofs.routes.cells import MOST_CELLS, Cells
from openshop.proofs.routes.crews import Home, Resource, lenient
from openshop.proofs.routes.labels import Demands
from openshop.proofs.routes.lanes import LANES
from openshop.proofs.routes.pool import Pool
from openshop.proofs.routes.precision import MOST_ENTRIES, Precision
from openshop.proofs.routes.records import NEAR_ARCS, NG_SIZE, NODE, ROW, STATES, Ends, Graph, Paths

_ACTIVE_ARCS = 24  # out of each node, at first
# The work of filling a block, in arcs.
_WORK_PER_BLOCK = 10
_WORK_PER_STATE = 6


class Subproblem:
    @classmethod
    def of(
        cls, pool: Pool, resource: Resource, precision: Precision, may_follow: Bools, clock: Clock
    ) -> "Subproblem | None":
        """None once time is up, or where its table would be too large."""
        cells = precision.cells(pool, resource)
        arcs = list_arcs(pool, resource, cells, may_follow, clock)
        if arcs is None:
            return None
        cells = cells._replace(spare=int((arcs["cells"].min(axis=1) == 0).sum()))
        np.maximum(arcs["cells"], 1, out=arcs["cells"])
        subproblem = cls(pool, resource, cells, arcs, may_follow)
        if subproblem._most_states < 1:
            return None
        if not subproblem.bar_cycles(_round_trips(pool, arcs, precision.neighbours)):
            subproblem._lay_out()
        return subproblem

    def __init__(
        self, pool: Pool, resource: Resource, cells: Cells, arcs: np.ndarray, may_follow: Bools
    ) -> None:
        self.pool, self.resource, self.cells, self._may_follow = pool, resource, cells, may_follow
        self.is_timed, self.second = resource is pool.time, pool.second_to(resource)
        crew, own, shortest_steps = pool.crew, pool.operations, arcs["cells"].min(axis=1).astype(np.intp)
        self.most_steps = min(len(own), cells.size // int(shortest_steps.min()) + 1)
        self.node_of = np.full(len(pool.day), -1)
        self.node_of[own] = np.arange(len(own))

        nodes, windows = np.zeros(len(own), NODE), self._windows()
        nodes["operation"], nodes["degree"] = own, (arcs["price"] < inf).sum(axis=1)
        nodes["active"] = np.minimum(nodes["degree"], _ACTIVE_ARCS)
        blocks = [list_blocks(phase, shortest_steps) for phase in windows]
        finishes, self._finish_prices = self._finishes()
        finishes = np.pad(finishes, ((0, 0), (0, LANES)), constant_values=inf)
        self.graph = Graph(
            nodes,
            arcs,
            windows,
            np.zeros(len(own), ROW),
            np.concatenate(blocks),
            np.cumsum([0, *map(len, blocks)]),
            single(crew.per_time * np.array([*(pause.duration for pause in cells.breaks), 0.0])),
            float(min(crew.lateness * cells.width, DEAREST / MOST_CELLS) * self.is_timed),
            finishes,
            np.full(finishes.shape, inf, np.float32),
            np.zeros((len(own), NG_SIZE), np.int32),
            np.zeros((len(own), STATES), np.uint8),
            np.zeros((len(own), STATES, NEAR_ARCS), np.int8),
        )
        self._block_counts = np.bincount(self.graph.blocks["node"], minlength=len(own))

        # In a row, a block of waiting comes before the node's windows, and one of infinities after them.
        self._first_cells = windows["first"].min(axis=0).astype(np.intp) - LANES
        self._lengths = np.maximum(windows["last"].max(axis=0) + 1 - self._first_cells, LANES) + LANES
        self._most_states = min(STATES, MOST_ENTRIES // (cells.phases * int(self._lengths.sum())))
        self.table_size = 0  # of one phase

    def bar_cycles(self, paths: Paths) -> bool:
        """As far as there is room, the first paths' first. False where nothing has changed."""
        if barred := memory.bar_cycles(self.graph, paths, self.node_of):
            self._lay_out()
        return bool(barred)

    def work(self, over_all_arcs: bool) -> float:
        """Of filling the table once, in arcs."""
        nodes = self.graph.nodes
        far = nodes["degree" if over_all_arcs else "active"] + _WORK_PER_BLOCK
        return float(1 + self._block_counts @ (far + nodes["states"] * (nodes["near"] + _WORK_PER_STATE)))

    def ends(self, homes: list[Home]) -> Ends:
        """With several homes, a route may end at any of them."""
        resource, cells, own = self.resource, self.cells, self.pool.operations
        opens = np.array([[home.opens - cells.origin] for home in homes]) * self.is_timed
        out = opens + [home.out.use(resource)[own] for home in homes]
        back = resource.demands[own] + np.min([home.back.use(resource)[own] for home in homes], axis=0)
        return Ends(
            np.array([home.crew_type for home in homes]),
            1 if self.pool.crew.pays_every_break else cells.phases,
            as_arcs(cells.within(out), np.array([home.out.price[own] for home in homes])),
            as_arcs(cells.within(back), np.min([home.back.price[own] for home in homes], axis=0)),
        )

    def demands(self, homes: list[Home]) -> Demands:
        """Of the `second` resource."""
        second, own = self._second_or_endless, self.pool.operations
        out = np.array([home.out.use(second)[own] + second.demands[own] for home in homes])
        back = np.min([home.back.use(second)[own] for home in homes], axis=0)
        return Demands(float(lenient(second.capacity)), self._arc_demands, out, back)

    def charge(self, duals: Floats) -> None:
        own = self.pool.operations
        self.graph.nodes["cost"] = single(self.pool.crew.prices[own] - duals[own])

    def aim_at(self, aim: Aim) -> None:
        finishes = self.graph.finishes[:, :-LANES]
        self.graph.finish_prices[:, :-LANES] = single(self._finish_prices + aim.surcharge(finishes))

    @property
    def _second_or_endless(self) -> Resource:
        return self.second or Resource(np.zeros(len(self.pool.day)), inf)

    @cached_property
    def _arc_demands(self) -> Floats:
        second, own = self._second_or_endless, self.pool.operations
        demands = np.tile(second.demands[own], (len(own), 1))
        if second.per_travel:
            demands += self.pool.legs(np.arange(len(own)), self._may_follow).use(second)
        return demands

    def _windows(self) -> np.ndarray:
        pool, demands = self.pool, self.resource.demands[self.pool.operations]
        if self.is_timed:
            return self.cells.windows(pool.earliest, pool.latest, pool.day.due[pool.operations], demands)
        endless = np.full(len(demands), inf)
        return self.cells.windows(np.zeros(len(demands)), endless, endless, demands)

    def _finishes(self) -> tuple[Floats, Floats]:
        """(phases, cells): the time, and the price of overtime and of the breaks on the way home."""
        if not self.is_timed:
            return np.zeros((1, self.cells.size)), np.zeros((1, self.cells.size))
        crew, (finishes, resting) = self.pool.crew, self.cells.finishes()
        overtime = np.maximum(0, finishes - lenient(crew.overtime_from))
        prices = crew.per_overtime * overtime + crew.per_time * resting
        return finishes, np.where(finishes > lenient(self.pool.until), inf, prices)

    def _lay_out(self) -> None:
        """Lists the states that the ng-sets allow, and gives each its row of the table."""
        graph, rows, lengths = self.graph, self.graph.rows, self._lengths
        scratch = np.empty((len(rows), 2**NG_SIZE), np.int8), np.empty(len(rows), np.intp)
        memory.list_states(graph, self._most_states, *scratch)
        sizes = lengths * graph.nodes["states"]
        lowest = LANES + np.cumsum(sizes) - sizes
        rows["origin"], rows["length"] = lowest - self._first_cells, lengths
        rows["lowest"], rows["highest"] = lowest, lowest + lengths - LANES
        self.table_size = LANES + int(sizes.sum())


def _round_trips(pool: Pool, arcs: np.ndarray, count: int) -> Paths:
    """From each node to so many of its nearest, and back."""
    own = pool.operations.astype(np.int32)
    neighbours = own[arcs["head"][:, :count]]
    trips = np.stack(np.broadcast_arrays(own[:, None], neighbours, own[:, None]), axis=2)
    return Paths(3 * np.arange(neighbours.size), np.full(neighbours.size, 3), trips.ravel())
