"""A street's bends, from the `geometry` that OSMnx gives an edge."""

import math
import re
from collections.abc import Callable
from typing import Any

from openshop.formats.crs import Place

_LINE = re.compile(r"LINESTRING ?\(([^()]*)\)")


def bends_of(geometry: Any, tail: Place, to_degrees: Callable[[Place], Place]) -> list[list[float]]:
    """The [lat, lon] between the edge's ends. `geometry` is WKT, or prints as such.

    One that cannot be read has none: it only serves the picture.
    """
    line = _LINE.fullmatch(str(geometry))
    try:
        pairs = [point.split() for point in line[1].split(",")] if line else []
        places = [to_degrees({"x": float(x), "y": float(y)}) for x, y in pairs]
        points = [[place["lat"], place["lon"]] for place in places]
        start = (tail["lat"], tail["lon"])
        # An undirected graph may name the ends in either order.
        if math.dist(points[-1], start) < math.dist(points[0], start):
            points.reverse()
    except (ValueError, LookupError, TypeError):
        return []
    return points[1:-1] if all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in points) else []
