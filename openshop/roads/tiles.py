"""Fills a table of times and distances in tiles that the engine takes."""

import hashlib
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from openshop.model.numeric import Bools, Floats, Ints
from openshop.roads.engine import AT_ONCE, SECONDS, Engine, TooBig, Unroutable, few_at_once

Tile = tuple[Ints, Ints]  # rows and columns
Finished = dict[str, Floats]  # the engine's answers, by a digest of what was asked


class Refused(Exception):
    """The engine has no road near the `culprits` or, given an `origin`, none from them to that."""

    def __init__(self, culprits: Floats, origin: Floats | None = None) -> None:
        self.culprits, self.origin = culprits, origin


class Tiles:
    def __init__(
        self, engine: Engine, profile: str, points: Floats, deadline: float, finished: Finished
    ) -> None:
        self.engine, self.profile, self.points, self.deadline = engine, profile, points, deadline
        self.finished = finished

    def fill(self, table: Floats, new: Bools) -> None:
        """Asks for the rows and columns of the new points."""
        fresh, old, side = np.flatnonzero(new), np.flatnonzero(~new), self.engine.tile_side
        tiles = [
            (rows[top : top + side], columns[left : left + side])
            for rows, columns in ((fresh, np.arange(len(new))), (old, fresh))
            for top in range(0, len(rows), side)
            for left in range(0, len(columns), side)
        ]
        self._enter(table, tiles, self._explained)
        table[np.diag_indices(len(table))] = 0
        self._look_again(table, new)

    def _enter(self, table: Floats, tiles: list[Tile], ask: Callable[[Tile], Floats]) -> None:
        def once(tile: Tile) -> Floats:
            asked = (ask.__name__, self.profile, *(self.points[side].tolist() for side in tile))
            name = hashlib.sha256(repr(asked).encode()).hexdigest()
            if name not in self.finished:
                self.finished[name] = ask(tile)
            return self.finished[name]

        for tile, answer in zip(tiles, few_at_once(once, tiles), strict=True):
            table[np.ix_(*tile)] = answer

    def _look_again(self, table: Floats, new: Bools) -> None:
        """At each new cell without a way, unless another shows that there is none: an island costs few."""
        seconds = table[:, :, SECONDS]
        doubted = np.isinf(seconds) & (new | new[:, None])
        for row in np.flatnonzero(doubted.any(axis=1)):
            while len(columns := np.flatnonzero(doubted[row])[:AT_ONCE]):
                cells = [(np.array([row]), np.array([column])) for column in columns]
                self._enter(table, cells, self._missed_way)
                doubted[row, columns] = False
                for column in columns[np.isinf(seconds[row, columns])]:
                    # Nothing that the row's point reaches has a way to what reaches the column's.
                    doubted[np.ix_(np.isfinite(seconds[row]), np.isfinite(seconds[:, column]))] = False

    def _missed_way(self, cell: Tile) -> Floats:
        return self.engine.missed_way(self.profile, self.points[cell[0]], self.points[cell[1]], self.deadline)

    def _explained(self, tile: Tile) -> Floats:
        try:
            return self._ask(*tile)
        except Unroutable as error:
            if error.off_road is not None:
                raise Refused(error.off_road) from None
        raise self._culprit(np.union1d(*tile))

    def _ask(self, rows: Ints, columns: Ints) -> Floats:
        """In halves, where the engine's limits are lower than its defaults."""
        try:
            return self.engine.table(self.profile, self.points[rows], self.points[columns], self.deadline)
        except TooBig:
            if len(rows) == len(columns) == 1:
                raise
        if len(rows) > len(columns):
            return np.vstack([self._ask(half, columns) for half in np.array_split(rows, 2)])
        return np.hstack([self._ask(rows, half) for half in np.array_split(columns, 2)])

    def _culprit(self, places: Ints) -> Refused:
        """The engine does not say which point it refuses, so ever fewer are tried against the first."""

        def refused(sources: Ints, target: int) -> bool:
            try:
                self._ask(sources, np.array([target]))
            except Unroutable:
                return True
            return False

        last = bisect_left(range(len(places)), True, key=lambda k: refused(places[: k + 1], places[0]))
        culprit = places[last : last + 1]
        if not len(culprit) or refused(culprit, culprit[0]):
            return Refused(self.points[culprit])
        # Of two that are not connected, the one at fault is the one that a third cannot reach either.
        pair = np.array([places[0], culprit[0]])
        if last == 1 and len(places) > 2 and refused(places[2:3], places[0]):
            pair = pair[::-1]
        return Refused(self.points[pair[1:]], self.points[pair[:1]])
