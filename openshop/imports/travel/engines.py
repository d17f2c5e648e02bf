"""Saved answers of routing engines: OSRM, Valhalla, Google and GraphHopper. All give seconds."""

from collections.abc import Callable
from typing import Any

from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed
from openshop.imports.travel.roads import Roads, matrix_roads
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import quote

SNAP_WARNING_KM = 1
_SQUARE = "Ask for the times from all locations to all, with the same sources and destinations."


def read_engine_answer(upload: Upload, answer: Any, report: Report) -> Roads | None:
    """None where the JSON is no such answer."""
    if not (found := _reader_for(answer)):
        return None
    read, expected = found
    try:
        return read(upload, answer, report)
    except (TypeError, KeyError, IndexError, AttributeError, OverflowError) as error:
        raise upload.fault(expected) from error


def _reader_for(answer: Any) -> tuple[Callable[[Upload, Any, Report], Roads], str] | None:
    if isinstance(answer, list):
        routes = (
            answer
            and isinstance(answer[0], dict)
            and answer[0].keys() & {"originIndex", "condition", "error"}
        )
        return (
            (_google_routes, "Expected Google's route matrix, with indices and durations.")
            if routes
            else None
        )
    keys = answer.keys() if isinstance(answer, dict) else set()
    if keys & {"sources_to_targets", "error_code"}:
        return _valhalla, "Expected Valhalla's sources_to_targets: a row for each source, with times."
    if keys & {"code", "durations"}:
        return _osrm, "Each of OSRM's sources and destinations needs a location [lon, lat]."
    if keys & {"origin_addresses", "error_message"} or keys >= {"rows", "status"}:
        return _google, "Expected Google's distance matrix: rows of elements with a duration."
    if keys & {"times", "distances", "weights", "solution", "hints"}:
        return _graphhopper, "Expected GraphHopper's matrix, with times."
    return None


def _osrm(upload: Upload, answer: Any, report: Report) -> Roads:
    if answer.get("code", "Ok") != "Ok":
        raise upload.fault(
            f"This is OSRM's error {quote(answer['code'])}: {quote(answer.get('message', ''))}."
        )
    if "durations" not in answer:
        raise upload.fault("This answer of OSRM has no durations. Save one from /table?annotations=duration.")
    sources, targets = (
        [{"lon": point["location"][0], "lat": point["location"][1]} for point in answer.get(side) or []]
        for side in ("sources", "destinations")
    )
    moved = [
        (k, (point.get("distance") or 0) / 1000) for k, point in enumerate(answer.get("sources") or [], 1)
    ]
    if far := [f"place {k} by {km:,.1f} km" for k, km in moved if km >= SNAP_WARNING_KM]:
        report.warn(f"{upload.name}: To reach a road, OSRM moved {listed(far, 5)}. Check the coordinates.")
    if answer.get("fallback_speed_cells"):
        report.warn(f"{upload.name}: OSRM found no road for some pairs, and gave times as the crow flies.")
    roads = _roads(upload, answer["durations"], sources, targets)
    # Between points that nearly coincide, its rounding can give −0.1.
    for row in roads.network["times"]:
        row[:] = (0 if type(time) in (int, float) and -1 <= time < 0 else time for time in row)
    return roads


def _valhalla(upload: Upload, answer: Any, report: Report) -> Roads:
    if "error_code" in answer:
        raise upload.fault(
            f"This is Valhalla's error {quote(answer['error_code'])}: {quote(answer.get('error', ''))}."
        )
    table = answer["sources_to_targets"]
    # It is an object where the request said "verbose": false.
    times = (
        table["durations"] if isinstance(table, dict) else [[cell["time"] for cell in row] for row in table]
    )
    sides = []
    for side in ("sources", "targets"):
        points = answer.get(side) or []
        points = (
            points[0] if points and isinstance(points[0], list) else points
        )  # older versions nest the list
        if None in points:
            raise upload.fault(
                f"Valhalla found no road near place {points.index(None) + 1}. Check its coordinates."
            )
        sides.append([{"lat": point["lat"], "lon": point["lon"]} for point in points])
    return _roads(upload, times, *sides)


def _google(upload: Upload, answer: Any, report: Report) -> Roads:
    if answer.get("status", "OK") != "OK":
        message = quote(answer.get("error_message", ""))
        raise upload.fault(f"This is Google's error {quote(answer['status'])}: {message}.")
    rows = [row["elements"] for row in answer["rows"]]
    for k, row in enumerate(rows):
        if k < len(row) and row[k].get("status") == "NOT_FOUND":
            raise upload.fault(f"Google did not find the address of place {k + 1}.")
    times = [
        [
            (cell.get("duration_in_traffic") or cell["duration"])["value"]
            if cell.get("status", "OK") == "OK"
            else None
            for cell in row
        ]
        for row in rows
    ]
    origins, destinations = (answer.get(f"{side}_addresses") or [] for side in ("origin", "destination"))
    if origins != destinations:
        raise upload.fault(f"Its origins are not its destinations. {_SQUARE}")
    return _roads(upload, times, [], [], addresses=tuple(map(str, origins)))


def _google_routes(upload: Upload, elements: Any, report: Report) -> Roads:
    for element in elements:
        if error := element.get("error") or element.get("status"):
            raise upload.fault(
                f"This is Google's error {quote(error.get('code'))}: {quote(error.get('message'))}."
            )
    cells = {(cell.get("originIndex", 0), cell.get("destinationIndex", 0)): cell for cell in elements}
    size = 1 + max(map(max, cells))
    limits.enforce(size, limits.MATRIX_LOCATIONS, f"locations in {upload.name}", upload.pointer)
    if len(cells) < size * (size - 1) or min(map(min, cells)) < 0:
        raise upload.fault(f"It lacks some pairs of its {size} locations. {_SQUARE}")
    times: list[list[float | None]] = [[0 if j == k else None for j in range(size)] for k in range(size)]
    for (origin, destination), cell in cells.items():
        if cell.get("condition") != "ROUTE_NOT_FOUND" and origin != destination:
            seconds = cell["duration"].removesuffix("s")
            if not seconds.replace(".", "", 1).isdecimal():
                raise upload.fault(f"Expected a duration such as 160s, not {quote(cell['duration'])}.")
            times[origin][destination] = float(seconds)
    return _roads(upload, times, [], [])


def _graphhopper(upload: Upload, answer: Any, report: Report) -> Roads:
    answer = answer.get("solution") or answer
    if "times" in answer:
        return _roads(upload, answer["times"], [], [])
    if "message" in answer:
        raise upload.fault(f"This is GraphHopper's error: {quote(answer['message'])}.")
    raise upload.fault("This answer of GraphHopper has no times. Save one with out_array=times.")


def _roads(
    upload: Upload, times: Any, sources: list[dict[str, Any]], targets: list[dict[str, Any]], **rest: Any
) -> Roads:
    if not (isinstance(times, list) and times and all(isinstance(row, list) for row in times)):
        raise upload.fault("Expected a row of times for each source.")
    if len(times[0]) != len(times):
        raise upload.fault(f"It has {len(times)} sources and {len(times[0])} destinations. {_SQUARE}")
    if sources != targets or len(sources) not in (0, len(times)):
        raise upload.fault(f"Its sources are not its destinations. {_SQUARE}")
    locations = [{"id": k, **(sources[k] if sources else {})} for k in range(len(times))]
    return matrix_roads(upload.name, locations, times, "seconds", labelled=False, **rest)
