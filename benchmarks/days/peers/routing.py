"""A day as PyVRP and VROOM get it, a vehicle routing problem in integers, and what they answer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Span = tuple[int, int]  # the earliest and the latest
Load = tuple[int, ...]  # by kind of goods

# The rules that `Routing` can hold, but that not every routing solver has.
BREAKS = "breaks"
PAID_TIME = "a price on a route's time"
MAX_DURATION = "a longest route"
PRIZES = "penalties for jobs left out"


class Visit(NamedTuple):
    place: int
    duration: int
    window: Span  # of its start
    delivery: Load
    pickup: Load
    prize: int | None  # what it costs to leave it out; None where it is required


class Shipment(NamedTuple):
    source: int  # a visit
    target: int
    amount: Load


class Vehicle(NamedTuple):
    """One shift of one crew."""

    start: int  # a place
    end: int
    shift: Span
    breaks: tuple[tuple[Span, int], ...]  # when each may start, and its duration
    capacity: Load
    forbidden: frozenset[int]  # visits
    max_duration: int | None
    fixed_cost: int
    per_time: int
    tariff: int  # its table in `Routing.leg_costs`


class Routing(NamedTuple):
    travel: NDArray[np.int64]  # between places: one for each depot, and then one for each visit
    leg_costs: list[NDArray[np.int64]]
    visits: list[Visit]
    shipments: list[Shipment]
    vehicles: list[Vehicle]
    leaves_at_once: bool  # whether a route's time is paid from the start of its shift

    @property
    def depots(self) -> int:
        return len(self.travel) - len(self.visits)

    @property
    def single_visits(self) -> list[int]:
        """Those that are no end of a shipment."""
        ends = {end for shipment in self.shipments for end in (shipment.source, shipment.target)}
        return [visit for visit in range(len(self.visits)) if visit not in ends]


class Timetable(NamedTuple):
    routes: dict[int, list[tuple[int, int]]]  # by vehicle: each visit and its start
