"""What a graph's `crs` says of its x and y: a plane, or longitude and latitude."""

import ast
import math
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any

Place = dict[str, Any]


def degrees_from(crs: Any) -> Callable[[Place], Place] | None:
    """Turns a place's x and y into lon and lat. None where they are on a plane, or the CRS is unknown.

    Datums differ by too little to show on our maps, so only the unit and the prime meridian count.
    """
    system = _parse(crs) if crs else None
    if system is None or not system.is_geographic:
        return None
    unit = round(math.degrees(system.axis_info[0].unit_conversion_factor), 12)
    meridian = math.degrees(system.prime_meridian.longitude * system.prime_meridian.unit_conversion_factor)

    def convert(place: Place) -> Place:
        x, y = place.get("x"), place.get("y")
        if (unit, meridian) != (1, 0) and isinstance(x, Real) and isinstance(y, Real):
            return {"lon": (float(x) * unit + meridian + 180) % 360 - 180, "lat": float(y) * unit}
        return {ours: place[name] for name, ours in (("x", "lon"), ("y", "lat")) if name in place}

    return convert


def _parse(crs: Any) -> Any:
    import pyproj  # slow to load, and only graphs need it

    try:
        if isinstance(crs, str) and crs.startswith("{'") and len(crs) < 1000:  # early OSMnx saved a dict
            crs = ast.literal_eval(crs)
        with warnings.catch_warnings(action="ignore"):  # +init= is deprecated
            return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, ValueError, TypeError, SyntaxError):
        return None
