"""The locations that each machine passes, in order."""

from typing import NamedTuple

import numpy as np

from openshop.exports.timetable import Timetable
from openshop.formats.id_index import IdIndex
from openshop.model.instance import Graph, Instance
from openshop.model.numeric import Floats, Ints
from openshop.network.layers import travel_by_machine


class Tracks(NamedTuple):
    depot: int
    sites: Ints  # where the machines stop, the depot included
    lines: list[Ints]  # per machine, from the depot and back; along the roads where there is a graph

    def placed_by(self, points: Floats | None) -> bool:
        """Whether every stop has coordinates. Junctions on the way may lack them."""
        return points is not None and not np.isnan(points[self.sites]).any()


def tracks_of(instance: Instance, table: Timetable) -> Tracks | None:
    """None where there is no travel."""
    if instance.network is None or table.depot is None:
        return None
    places = IdIndex(instance.location_ids)
    stops = [
        places.find([table.depot, *(str(step.location) for step in route.steps), table.depot], "")
        for route in table.routes
    ]
    lines = stops
    if isinstance(instance.network, Graph):
        lines = []
        for travel, own in zip(travel_by_machine(instance), stops, strict=True):
            legs = zip(travel.paths(own[:-1], own[1:]), own[1:].tolist(), strict=True)
            lines.append(np.array([own[0], *(place for via, stop in legs for place in (*via, stop))]))
    without_repeats = [line[np.diff(line, prepend=-1) != 0] for line in lines]
    return Tracks(int(stops[0][0]), np.unique(np.concatenate(stops)), without_repeats)
