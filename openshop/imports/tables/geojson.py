"""Jobs as GeoJSON points, made into a table whose columns are their properties."""

from typing import Any

from openshop.formats.crs import degrees_from
from openshop.imports.tables.headings import read_heading
from openshop.imports.tables.table import Cell, Row, Table, trimmed
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote


def read_geojson(upload: Upload, document: dict[str, Any]) -> Table:
    """The features count as rows, from 1."""
    try:
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        crs = (document.get("crs") or {}).get("properties", {}).get("name")
        axes = ("lon", "lat") if not crs or degrees_from(crs) else ("x", "y")
        records = [_record(upload, number, feature, axes) for number, feature in enumerate(features, 1)]
    except InvalidInput:
        raise
    except (TypeError, KeyError, AttributeError, ValueError) as error:
        raise upload.fault("Expected GeoJSON features, each with a point and its properties.") from error
    if not records:
        raise upload.fault("It has no features.")
    headings = list(dict.fromkeys(name for record in records for name in record))
    limits.enforce(
        len(headings) * len(records), limits.TABLE_CELLS, f"cells in {upload.name}", upload.pointer
    )
    rows = [Row(k, [_cell(record.get(name)) for name in headings]) for k, record in enumerate(records, 1)]
    return Table(upload.name, upload.pointer, [Row(0, headings), *rows], decimal_point=True)


def _record(upload: Upload, number: int, feature: Any, axes: tuple[str, str]) -> dict[str, Any]:
    geometry = feature["geometry"] or {"type": "nothing"}
    points: Any = (
        geometry["coordinates"] if geometry["type"] == "MultiPoint" else [geometry.get("coordinates")]
    )
    if geometry["type"] not in ("Point", "MultiPoint") or len(points) != 1:
        raise upload.fault(
            f"Feature {number} has {quote(geometry['type'])} for its place. A job needs one point."
        )
    first, second, *_ = points[0]
    properties = {
        name: value
        for name, value in (feature.get("properties") or {}).items()
        if not read_heading(name).is_("lat", "lon", "x", "y")
    }
    named = any(read_heading(name).has("title", "customer", "id") for name in properties)
    own_id = {"id": feature["id"]} if "id" in feature and not named else {}
    return {axes[0]: first, axes[1]: second, **own_id, **properties}


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    return "" if value is None else trimmed(str(value))
