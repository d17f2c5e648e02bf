"""The shape of `routes.geojson`, for the spec."""

from marshmallow import INCLUDE, Schema, fields

from openshop.formats import Choice, Identifier, about

_POSITION = {"type": "array", "items": {"type": "number"}, "description": "[lon, lat]"}
_LINE = {"type": "array", "items": _POSITION}
_COORDINATES = {"Point": _POSITION, "LineString": _LINE, "MultiLineString": {"type": "array", "items": _LINE}}
_GEOMETRIES = [
    {
        "type": "object",
        "title": kind,
        "required": ["type", "coordinates"],
        "properties": {"type": {"type": "string", "enum": [kind]}, "coordinates": coordinates},
    }
    for kind, coordinates in _COORDINATES.items()
]


class _Open(Schema):
    class Meta:
        unknown = INCLUDE


class VisitSchema(_Open):
    """It also has its step's clock times, `setup`, `load` and `details`."""

    machine, job, skill = Identifier(required=True), Identifier(required=True), Identifier(required=True)
    shift = fields.Integer(required=True)
    step = fields.Integer(required=True, metadata=about("Its position in the route, from 1."))
    start, end, late = fields.Float(required=True), fields.Float(required=True), fields.Float(required=True)


class FeaturePropertiesSchema(_Open):
    """A route's also has its totals, as in a solution."""

    kind = Choice(("route", "depot", "home", "site"), required=True)
    machine = Identifier(metadata=about("Of a route."))
    shift = fields.Integer(metadata=about("Of a route."))
    stroke = fields.String(metadata=about("A route's colour."))
    location = Identifier(metadata=about("Of a point."))
    visits = fields.List(fields.Nested(VisitSchema), metadata=about("Of a point."))


class FeatureSchema(Schema):
    type = Choice(("Feature",), required=True)
    geometry = fields.Raw(required=True, metadata={"oneOf": [*_GEOMETRIES, {"type": "null"}]})
    properties = fields.Nested(FeaturePropertiesSchema, required=True)


class FeatureCollectionSchema(_Open):
    type = Choice(("FeatureCollection",), required=True)
    features = fields.List(fields.Nested(FeatureSchema), required=True)
