"""Chooses what branch and cut branches on, by trying a few candidates (strong branching).

Branching on single arcs is weak on roads. Most streets take about as long in both directions, so the
programme answers a forbidden arc with its reverse, at almost no cost. Two other questions have no
such cheap answer: are two sites neighbours on the tour, in either direction; and does the tour enter
a district once, or more often? Both ask whether the subtour cut of a set of sites is tight.
"""

import numpy as np

from openshop.model.clock import Clock
from openshop.model.numeric import Bools, Floats, Ints
from openshop.tours.core import Core, Decisions, Split
from openshop.tours.cuts import Cut, Support
from openshop.tours.separation import PARITY_SITES, as_rows
from openshop.tours.shrinking import tight_sets

_PAIRS, _SETS, _TRIED_BEFORE = 2, 3, 2  # candidates of each kind at a node, besides one arc
_REMEMBERED = 100  # splits whose trials are kept
_PIVOTS = 30  # in a trial
_UNDECIDED = 0.05  # a slack this far from 0 and from 1 is worth branching on
_LENGTH_OFFSET = 0.3  # of the mean leg: short edges count for something too


class Brancher:
    def __init__(self, core: Core, clock: Clock) -> None:
        self.core, self.clock = core, clock
        # What each child added to the bound in the last trial, per unit by which the slack had to move.
        self._pseudocosts: dict[Split, Floats] = {}

    def choose(self, decisions: Decisions, bound: float, cutoff: float) -> Split:
        """The split whose two children raise `bound` most. The core's solution must be fractional."""
        core = self.core
        # On whole times the bound often sits exactly at the cutoff, where any rise at all ends a child.
        room = cutoff - bound + 1e-6 * cutoff
        candidates = [self._arc(), *self._sets(), *self._tried_before(room)]
        candidates = list({split.row.tobytes(): split for split in candidates}.values())
        core.hold([*decisions, *candidates])
        best, best_score = candidates[0], 0.0
        for split in candidates:
            rises = np.empty(2)
            for tight in (False, True):
                core.impose({**decisions, split: tight})
                rises[int(tight)] = min(core.estimate(self.clock, _PIVOTS) - bound, room)
            self._pseudocosts[split] = rises / self._moves(split)
            if (score := _score(rises, room)) > best_score:
                best, best_score = split, score
            if score == 1 or self.clock.expired:
                break
        self._pseudocosts = dict(list(self._pseudocosts.items())[-_REMEMBERED:])
        return best

    def _moves(self, split: Split) -> Floats:
        """How far the split's slack is from that of each child: from 1, and from 0."""
        slack = split.side - split.row @ self.core.values
        return np.array([1 - slack, slack])

    def _arc(self) -> Split:
        """Every fractional solution has a fractional arc, so there is always this candidate."""
        core = self.core
        fractional = core.fractional_edges()
        row = np.zeros(len(core.values), np.int8)
        row[fractional[_promise(core.values[fractional], core.times[fractional]).argmax()]] = 1
        return Split(row, 1)

    def _sets(self) -> list[Split]:
        """Pairs and larger sets whose border is crossed about three times, by long edges."""
        core, support = self.core, self.core.support()
        times = core.costs.pairs(support.tails, support.heads)
        edges = _most_promising(support.values, times, _PAIRS)
        sets = np.zeros((len(edges), core.size), bool)
        sets[np.arange(len(edges)), [support.tails[edges], support.heads[edges]]] = True
        if core.size <= PARITY_SITES:
            sets = np.vstack((sets, _districts(support, times)))
        rows, sides = as_rows(core, [Cut(inside[None], 2) for inside in sets])
        return [Split(row, side) for row, side in zip(rows, sides.tolist(), strict=True)]

    def _tried_before(self, room: float) -> list[Split]:
        scores = {
            split: _score(pseudocosts * moves, room)
            for split, pseudocosts in self._pseudocosts.items()
            if (moves := self._moves(split)).min() > _UNDECIDED
        }
        return sorted(scores, key=lambda split: -scores[split])[:_TRIED_BEFORE]


def _score(rises: Floats, room: float) -> float:
    """The product of the children's rises, as shares of the room: 1 where both children end at once."""
    return float(np.clip(rises / room, 0.01, 1).prod())


def _districts(support: Support, times: Floats) -> Bools:
    sets = tight_sets(support)
    crossing = sets[:, support.tails] ^ sets[:, support.heads]
    crossings = crossing @ support.values
    return sets[_most_promising(crossings / 2 - 1, crossing @ (support.values * times) / crossings, _SETS)]


def _most_promising(fractions: Floats, times: Floats, count: int) -> Ints:
    """The positions of up to `count` undecided fractions. Of equally promising ones, one is enough."""
    undecided = np.flatnonzero(np.minimum(fractions, 1 - fractions) > _UNDECIDED)
    if not undecided.size:
        return undecided
    promise = _promise(fractions[undecided], times[undecided])
    return undecided[np.unique(-promise.astype(np.float32), return_index=True)[1][:count]]


def _promise(fractions: Floats, times: Floats) -> Floats:
    """Highest for fractions near one half, on long edges."""
    return np.minimum(fractions, 1 - fractions) * (times / (times.mean() or 1) + _LENGTH_OFFSET)
