"""The locations that each route passes, in order."""

from typing import NamedTuple

import numpy as np

from openshop.exports.timetable import Itinerary, LeftOut, Timetable
from openshop.formats.id_index import IdIndex
from openshop.model.instance import Graph, Instance
from openshop.model.numeric import Floats, Ints
from openshop.network.layers import travel_by_machine


class Track(NamedTuple):
    route: Itinerary
    machine: int  # its position among the timetable's
    line: Ints  # along the roads where there is a graph


class Tracks(NamedTuple):
    depot: int  # -1 where no route starts or ends at one
    homes: list[int]  # where routes start or end, the depot first
    left_out: dict[int, list[LeftOut]]  # by location
    sites: Ints  # all of those, and where the machines stop
    driven: list[Track]

    def placed_by(self, points: Floats | None) -> bool:
        """Whether every stop has coordinates. Junctions on the way may lack them."""
        return points is not None and not np.isnan(points[self.sites]).any()

    def places(self) -> Ints:
        """The sites, and the junctions on the way."""
        return np.unique(np.concatenate([self.sites, *(track.line for track in self.driven)]))


def tracks_of(instance: Instance, table: Timetable) -> Tracks | None:
    """None where there is no travel, or no place to show."""
    if instance.network is None:
        return None
    places, machines = IdIndex(instance.location_ids), IdIndex(instance.machine_ids)
    ends = [id_ for route in table.routes for id_ in (route.start_location, route.end_location)]
    homes = np.unique(places.find([id_ for id_ in ends if id_ is not None], "")).tolist()
    depot = places.positions[str(table.depot)] if table.depot is not None and table.depot in ends else -1
    left_out = _left_out(instance, table)
    travel = travel_by_machine(instance) if isinstance(instance.network, Graph) else None
    sites, driven = [np.array([*homes, *left_out], np.intp)], []
    for machine, routes in enumerate(table.by_machine.values()):
        for route in routes:
            ids = [route.start_location, *(step.location for step in route.steps), route.end_location]
            ids.insert(1 + sum(step.fixed for step in route.steps), route.by_way_of)
            line = stops = places.find([id_ for id_ in ids if id_ is not None], "")
            if travel:
                paths = travel[machines.positions[str(route.machine)]].paths(stops[:-1], stops[1:])
                legs = zip(paths, stops[1:].tolist(), strict=True)
                line = np.array([stops[0], *(place for via, stop in legs for place in (*via, stop))])
            sites.append(stops)
            driven.append(Track(route, machine, line[np.diff(line, prepend=-1) != 0]))
    homes.sort(key=lambda home: home != depot)
    tracks = Tracks(depot, homes, left_out, np.unique(np.concatenate(sites)), driven)
    return tracks if len(tracks.sites) else None


def _left_out(instance: Instance, table: Timetable) -> dict[int, list[LeftOut]]:
    jobs = IdIndex(instance.job_ids if table.unassigned else [])
    found: dict[int, list[LeftOut]] = {}
    for one in table.unassigned:
        found.setdefault(int(instance.job_locations[jobs.positions[str(one.job)]]), []).append(one)
    return found
