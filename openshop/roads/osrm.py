"""OSRM's table and route services."""

import re
from typing import Any

import numpy as np

from openshop.model.errors import EngineUnavailable
from openshop.model.numeric import Floats
from openshop.roads import polyline
from openshop.roads.engine import SNAP_METRES, Engine, TooBig, Unroutable, table_of


class Osrm(Engine):
    name, tile_side = "OSRM", 100

    def table(self, profile: str, sources: Floats, targets: Floats, deadline: float) -> Floats:
        points = np.vstack((sources, targets))
        numbers = list(map(str, range(len(points))))
        query = (
            f"sources={';'.join(numbers[: len(sources)])}&destinations={';'.join(numbers[len(sources) :])}"
        )
        with self.reading():
            answer = self._ask("table", profile, points, query + "&annotations=duration,distance", deadline)
            # It snaps a point to a road however far that is.
            metres = [
                point.get("distance", 0) for point in map(dict, answer["sources"] + answer["destinations"])
            ]
            if len(off_road := points[np.array(metres, float) > SNAP_METRES]):
                raise Unroutable(off_road)
            kilometres = np.array(answer["distances"], float) / 1000 if "distances" in answer else None
            return table_of(answer["durations"], kilometres, sources, targets)

    def route(self, profile: str, stops: Floats, deadline: float) -> list[str]:
        # A crew may turn round at a stop, as the table's times assume.
        query = "overview=full&geometries=polyline6&continue_straight=false"
        with self.reading():
            shape = self._ask("route", profile, stops, query, deadline)["routes"][0]["geometry"]
            return [polyline.checked(shape)]

    def _ask(self, service: str, profile: str, points: Floats, query: str, deadline: float) -> Any:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        answer = self.endpoint.ask(
            f"/{service}/v1/{profile}/{places}", deadline, query + "&generate_hints=false"
        )
        if (code := answer["code"]) == "Ok":
            return answer
        if code == "TooBig":
            raise TooBig
        if code in ("NoSegment", "NoRoute", "NoTable"):
            raise Unroutable
        # Its message is left out, since that may quote the URL.
        reason = code if re.fullmatch("[A-Za-z]{1,20}", code) else "an unknown code"
        raise EngineUnavailable(f"The routing engine refused the request with {reason}.")
