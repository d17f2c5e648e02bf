"""How exact the pricing can afford to be. A coarser one proves less, but has time for more rounds."""

from typing import NamedTuple

import numpy as np

from openshop.proofs.routes.cells import Cells
from openshop.proofs.routes.crews import Resource
from openshop.proofs.routes.lanes import LANES
from openshop.proofs.routes.pool import Pool

SECONDS_PER_WORK = 3.5e-9  # for an arc of a block, until it is measured
MOST_ENTRIES = 30_000_000  # of a table of completions
_WORK_PER_BLOCK = 70
_STATES_WANTED = 8  # that a table should have room for
_FULL = 0.85  # where the work takes this share of the shifts, a minute lost by rounding is dear

# Rounds for which there must be time.
_ROUNDS_FOR_FINE = 200  # for each crew type. The others are for each pool
_AMPLE_ROUNDS = 120
_FEW_ROUNDS = 15
_FEWEST_ROUNDS = 8


class Precision(NamedTuple):
    cells_per_step: float
    has_phases: bool
    neighbours: int  # to which a path may not go and come straight back, at first

    def cells(self, pool: Pool, resource: Resource) -> Cells:
        """A break that is paid for needs its phases."""
        cells = pool.cells(resource, self.cells_per_step)
        return cells._replace(has_phases=self.has_phases or pool.crew.per_time > 0)


def affordable(pools: list[Pool], resources: list[Resource], seconds: float) -> Precision | None:
    """The best that there is time and room for, if any."""
    pairs, homes = list(zip(pools, resources, strict=True)), np.array([len(pool.homes) for pool in pools])
    before_coarser = _FEW_ROUNDS if _is_full(pairs) else _AMPLE_ROUNDS
    for precision, rounds in (
        *((Precision(cells, True, 3), _ROUNDS_FOR_FINE * homes) for cells in (256, 128, 72)),
        (Precision(48, True, 3), _AMPLE_ROUNDS),
        (Precision(48, False, 2), before_coarser),
        (Precision(24, False, 2), before_coarser),
        (Precision(12, False, 2), _FEWEST_ROUNDS),
    ):
        entries, blocks = np.transpose([_table(pool, own, precision) for pool, own in pairs])
        has_room = _STATES_WANTED * entries.max() <= MOST_ENTRIES
        if has_room and SECONDS_PER_WORK * _WORK_PER_BLOCK * (rounds * blocks).sum() <= seconds:
            return precision
    return None


def _table(pool: Pool, resource: Resource, precision: Precision) -> tuple[float, float]:
    """About how many entries it has for one state of each node, and how many blocks."""
    cells = precision.cells(pool, resource)
    lengths = (pool.window_lengths(resource) + pool.step(resource)) / cells.width
    strides = np.clip(pool.takes(resource) / cells.width, 1, LANES)
    return cells.phases * lengths.sum(), (1 + cells.phases) / 2 * (lengths / strides).sum()


def _is_full(pairs: list[tuple[Pool, Resource]]) -> bool:
    """The makespan counts every minute too."""
    day = pairs[0][0].day
    duties = np.bincount(day.crew_type)
    steps = sum(pool.steps(own) * duties[home.crew_type] for pool, own in pairs for home in pool.homes)
    return bool(day.weights.makespan or len(day) > _FULL * steps)
