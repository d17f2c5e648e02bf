"""Saved answers of routing engines: OSRM's /table and Valhalla's sources_to_targets. Both give seconds."""

from typing import Any

from openshop.imports.roads import Roads, matrix_roads
from openshop.imports.upload import Upload
from openshop.model.errors import quote

_SQUARE = "Ask for the times from all locations to all, with the same sources and destinations."


def read_osrm(upload: Upload, answer: dict[str, Any]) -> Roads:
    if answer.get("code", "Ok") != "Ok":
        raise upload.fault(
            f"This is OSRM's error {quote(answer['code'])}: {quote(answer.get('message', ''))}."
        )
    if "durations" not in answer:
        raise upload.fault("This answer of OSRM has no durations. Save one from /table?annotations=duration.")
    try:
        sources, targets = (
            [dict(zip(("lon", "lat"), point["location"], strict=True)) for point in answer.get(side) or []]
            for side in ("sources", "destinations")
        )
    except (TypeError, KeyError, ValueError):
        raise upload.fault("Each of OSRM's sources and destinations needs a location [lon, lat].") from None
    return _roads(upload, answer["durations"], sources, targets)


def read_valhalla(upload: Upload, answer: dict[str, Any]) -> Roads:
    try:
        table = answer["sources_to_targets"]
        # It is an object where the request said "verbose": false.
        times = (
            table["durations"]
            if isinstance(table, dict)
            else [[cell["time"] for cell in row] for row in table]
        )
        sources, targets = (_valhalla_points(answer.get(side) or []) for side in ("sources", "targets"))
    except (TypeError, KeyError):
        raise upload.fault(
            "Expected Valhalla's sources_to_targets: a row for each source, with times."
        ) from None
    return _roads(upload, times, sources, targets)


def _valhalla_points(points: Any) -> list[dict[str, Any]]:
    flat = points[0] if points and isinstance(points[0], list) else points  # older versions nest the list
    return [{"lat": point["lat"], "lon": point["lon"]} for point in flat]


def _roads(upload: Upload, times: Any, sources: list[dict[str, Any]], targets: list[dict[str, Any]]) -> Roads:
    if not (isinstance(times, list) and times and all(isinstance(row, list) for row in times)):
        raise upload.fault("Expected a row of times for each source.")
    if len(times[0]) != len(times):
        raise upload.fault(f"It has {len(times)} sources and {len(times[0])} destinations. {_SQUARE}")
    if sources != targets or len(sources) not in (0, len(times)):
        raise upload.fault(f"Its sources are not its destinations. {_SQUARE}")
    locations = [{"id": k, **(sources[k] if sources else {})} for k in range(len(times))]
    return matrix_roads(upload.name, locations, times, "seconds", labelled=False)
