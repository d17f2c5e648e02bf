"""The ways of machines between any locations, for routes that are under way."""

from collections.abc import Iterable, Sequence

import numpy as np

from openshop.model.instance import Instance
from openshop.model.record import Way
from openshop.model.rules import Operation, Rules
from openshop.network.travel import Travel

_NOISE = 1e-11  # relative: far above the rounding of a solution's times, far below any real difference


def earlier(time: float, other: float) -> bool:
    """Whether it is earlier by more than rounding."""
    return time < other and (other - time >= 1 or other - time > _NOISE * abs(other))


def arrival(leaves: float, length: float, breaks: Iterable[tuple[float, float]]) -> float:
    """A break stops a drive. The breaks are in order of time."""
    arrives = leaves + length
    for start, end in breaks:
        if end > leaves and earlier(start, arrives):
            arrives += end - max(start, leaves)
    return arrives


class Ways:
    def __init__(self, instance: Instance, rules: Rules, travel: Sequence[Travel]) -> None:
        self.instance, self.rules, self.travel = instance, rules, travel
        self.has_places = bool(instance.network or rules.setups)

    def place(self, location: int) -> int:
        """Where locations play no part, all are -1."""
        return location if self.has_places else -1

    def place_of(self, operation: Operation) -> int:
        return self.place(int(self.instance.job_locations[operation.job]))

    def start_of(self, machine: int) -> int:
        return self.place(self.rules.machines[machine].start)

    def home_from(self, machine: int, place: int) -> int | None:
        """The route's end, where the machine has to drive there from this place."""
        crew = self.rules.machines[machine]
        return crew.end if self.instance.network and crew.returns and place != crew.end else None

    def between(self, machine: int, here: int, there: int, to_work: bool) -> Way:
        """Only a machine that comes `to_work` spends the location's setup."""
        return self.along(machine, [here, there], to_work)[0]

    def along(self, machine: int, places: Sequence[int], to_work: bool) -> list[Way]:
        """From each of the places to the next."""
        tails, heads = np.array(places[:-1], np.intp), np.array(places[1:], np.intp)
        moves = tails != heads
        times, lengths = np.zeros((2, len(heads)))
        if self.instance.network is not None and moves.any():
            travel, legs = self.travel[machine], (tails[moves], heads[moves])
            times[moves] = self.instance.travel_factors[machine] * travel.legs(*legs)
            if travel.distances:
                lengths[moves] = travel.distances.legs(*legs)
        setups = np.where(moves & to_work, [self.rules.setups.get(place, 0.0) for place in places[1:]], 0.0)
        return list(map(Way, times.tolist(), lengths.tolist(), setups.tolist()))
