"""What each round of column generation does, and when the duals have settled.

Most rounds are quick: they price the active arcs alone, and only improve the duals. A round over all arcs
proves a bound, and activates the arcs that were missed. Now and then, the cycles that pay are barred.
"""

from math import inf

from openshop.model.clock import Clock
from openshop.proofs.routes.ascent import Ascent
from openshop.proofs.routes.bound import Certificate

_STALL = 3  # rounds
_MOST_ROUNDS = 300
_ALWAYS_ALL_ARCS = 1.6  # where that takes less than so many quick rounds
_QUICK_PER_PROOF = 2.5  # in time
_LAST_CALL = 1.3  # a proof begins while so many times its length is left
_ROUNDS_PER_BARRING = 4
_ROUNDS_AFTER_BARRING = 14  # for which there must be time
_NEARLY_SETTLED = 15  # cycles are barred once rounds hope for less than so many worthwhile gains


class Rounds:
    """For one aim and one set of tallies."""

    def __init__(self, ascent: Ascent) -> None:
        self.ascent, self.pricing = ascent, ascent.pricing
        self.is_settled = self.is_out_of_time = self._is_near = False
        self._hopes, self._value_when_barred, self._quick_seconds = [inf] * _STALL, -inf, 0.0

    def run_one(self, clock: Clock, worthwhile: float, goal: float) -> Certificate | None:
        """A gain below `worthwhile` is worth no more rounds. A value above the `goal` is proved at once."""
        ascent, has_stalled = self.ascent, sum(self._hopes[-_STALL:]) < worthwhile
        quick, full = self.pricing.seconds(over_all_arcs=False), self.pricing.seconds(over_all_arcs=True)
        if quick * _ROUNDS_AFTER_BARRING < clock.left and self._bar_cycles(has_stalled, worthwhile):
            has_stalled = False
            self._hopes.append(worthwhile)
        self.is_out_of_time = clock.left < _LAST_CALL * full + quick
        is_overdue = self._quick_seconds > _QUICK_PER_PROOF * full
        if has_stalled or self.is_out_of_time or is_overdue or (self._quick_seconds and ascent.value > goal):
            return self._prove(has_stalled, worthwhile)
        over_all_arcs = full <= _ALWAYS_ALL_ARCS * quick
        hope, certificate = ascent.step(over_all_arcs)
        self._hopes.append(hope)
        self._quick_seconds = 0.0 if over_all_arcs else self._quick_seconds + quick
        self.is_settled = len(self._hopes) > _MOST_ROUNDS and over_all_arcs
        return certificate

    def start_afresh(self) -> None:
        """After a small change of aim."""
        self.is_settled = False
        self._hopes.append(inf)

    def _prove(self, has_stalled: bool, worthwhile: float) -> Certificate | None:
        """At the best duals so far."""
        expected, self._quick_seconds = self.ascent.value, 0.0
        certificate = self.ascent.price(self.ascent.centre, over_all_arcs=True)
        is_confirmed = has_stalled and self.ascent.value > expected - worthwhile
        self.is_settled = is_confirmed or self.pricing.gave_up or len(self._hopes) > _MOST_ROUNDS
        if has_stalled:
            self._hopes.append(worthwhile)
        return certificate

    def _bar_cycles(self, has_stalled: bool, worthwhile: float) -> bool:
        """Not too early, since the routes that it rules out are lost to the master."""
        self._is_near |= max(self._hopes[-2:]) < _NEARLY_SETTLED * worthwhile
        if not (has_stalled or (self._is_near and len(self._hopes) % _ROUNDS_PER_BARRING == 0)):
            return False
        before, self._value_when_barred = self._value_when_barred, self.ascent.value
        has_paid = self._value_when_barred - before > worthwhile
        return (has_paid or not has_stalled) and self.ascent.bar_cycles()
