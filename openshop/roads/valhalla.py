"""Valhalla's matrix and route services."""

from typing import Any

import numpy as np

from openshop.model.errors import EngineUnavailable, InvalidInput, quote
from openshop.model.numeric import Floats
from openshop.roads import polyline
from openshop.roads.engine import SNAP_METRES, Engine, TooBig, Unroutable, no_ways, table_of

_COSTINGS = {"car": "auto", "bike": "bicycle", "foot": "pedestrian"}
_UNKNOWN_COSTING, _TOO_MANY, _TOO_FAR, _UNCONNECTED, _OFF_ROAD, _NO_PATH = 125, 150, 154, 170, 171, 442


class Valhalla(Engine):
    name, tile_side = "Valhalla", 50

    def table(self, profile: str, sources: Floats, targets: Floats, deadline: float) -> Floats:
        body = {"sources": _locations(sources), "targets": _locations(targets), "verbose": True}
        with self.reading():
            answer = self._ask("/sources_to_targets", profile, body, deadline)
            if answer is None:  # how it says that every cell is null
                return no_ways(sources, targets)
            rows = answer["sources_to_targets"]
            seconds = [[cell["time"] for cell in row] for row in rows]
            return table_of(
                seconds, [[cell.get("distance") for cell in row] for row in rows], sources, targets
            )

    def missed_way(self, profile: str, source: Floats, target: Floats, deadline: float) -> Floats:
        """By default its matrix stays out of roads that are for access only. A route does not."""
        body = {"locations": _locations(np.vstack((source, target))), "directions_type": "none"}
        with self.reading():
            try:
                answer = self._ask("/route", profile, body, deadline)
            except Unroutable:
                answer = None
            if answer is None:
                return no_ways(source, target)
            summary = answer["trip"]["summary"]
            return table_of([[summary["time"]]], [[summary.get("length")]], source, target)

    def route(self, profile: str, stops: Floats, deadline: float) -> list[str]:
        body = {"locations": _locations(stops), "directions_type": "none"}
        with self.reading():
            if (answer := self._ask("/route", profile, body, deadline)) is None:
                raise Unroutable
            return [polyline.checked(leg["shape"]) for leg in answer["trip"]["legs"]]

    def _ask(self, path: str, profile: str, body: dict[str, Any], deadline: float) -> Any:
        """None where there is no path."""
        answer = self.endpoint.ask(path, deadline, body=body | {"costing": _COSTINGS.get(profile, profile)})
        if "error_code" not in answer:
            return answer
        if (code := int(answer["error_code"])) == _NO_PATH:
            return None
        # For a route, the distance is the sum of its legs.
        if code == _TOO_MANY or (code == _TOO_FAR and len(body.get("locations", ())) > 2):
            raise TooBig
        if code in (_TOO_FAR, _UNCONNECTED, _OFF_ROAD):
            raise Unroutable
        if code == _UNKNOWN_COSTING:
            raise InvalidInput.at("/network/profile", f"The routing engine has no profile {quote(profile)}.")
        raise EngineUnavailable(f"The routing engine refused the request with error {code}.")


def _locations(points: Floats) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon, "search_cutoff": SNAP_METRES} for lat, lon in points.tolist()]
