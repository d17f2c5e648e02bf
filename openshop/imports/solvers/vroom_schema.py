"""The shape of a request to VROOM. Other fields pass, and are then warned of by name."""

from marshmallow import INCLUDE, Schema, fields, validate

from openshop.formats.bulk_fields import Matrices
from openshop.formats.fields import Identifier, Items, Number, Text, Whole
from openshop.model import limits


class _Open(Schema):
    class Meta:
        unknown = INCLUDE


def _pair(low: float = 0) -> fields.List:
    return fields.List(Number(low), validate=validate.Length(equal=2))


def _windows() -> Items:
    return Items(_pair(), limits.WINDOWS, "time windows", "")


def _amounts() -> Items:
    return Items(Number(), limits.GOODS, "amounts", "")


def _skills() -> Items:
    return Items(Identifier(), 10_000, "skills", "")


class StopSchema(_Open):
    id = Identifier(required=True)
    description = fields.String()
    location = _pair(-180)
    location_index = Whole()
    setup = Number()
    service = Number()
    service_per_type = fields.Dict(fields.String(), Number())
    time_windows = _windows()


class JobSchema(StopSchema):
    amount = _amounts()  # the earlier name of `delivery`
    delivery = _amounts()
    pickup = _amounts()
    skills = _skills()
    priority = Whole()


class ShipmentSchema(_Open):
    pickup = fields.Nested(StopSchema, required=True)
    delivery = fields.Nested(StopSchema, required=True)
    amount = _amounts()
    skills = _skills()
    priority = Whole()


class BreakSchema(_Open):
    id = Identifier()
    description = fields.String()
    time_windows = _windows()
    service = Number()


class CostsSchema(_Open):
    fixed = Number()
    per_hour = Number()
    per_task_hour = Number()
    per_km = Number()


class VehicleSchema(_Open):
    id = Identifier(required=True)
    description = fields.String()
    type = fields.String()
    profile = Text()
    start = _pair(-180)
    start_index = Whole()
    end = _pair(-180)
    end_index = Whole()
    capacity = _amounts()
    costs = fields.Nested(CostsSchema)
    skills = _skills()
    time_window = _pair()
    breaks = Items(fields.Nested(BreakSchema), limits.BREAKS, "breaks", "")
    speed_factor = Number(limits.SMALLEST_RATE)
    max_tasks = Whole()
    max_travel_time = Number()
    max_distance = Number()


class MatricesSchema(_Open):
    durations = Matrices()
    distances = Matrices()


class RequestSchema(_Open):
    jobs = Items(fields.Nested(JobSchema), limits.DAY_OPERATIONS, "jobs", "")
    shipments = Items(fields.Nested(ShipmentSchema), limits.SHIPMENTS, "shipments", "")
    vehicles = Items(
        fields.Nested(VehicleSchema),
        limits.MACHINES_WITH_SKILLS,
        "vehicles",
        "",
        validate=validate.Length(min=1),
    )
    matrices = fields.Dict(fields.String(), fields.Nested(MatricesSchema))
    matrix = Matrices()  # the earlier name of one profile's durations


def unknown_fields(schema: Schema, data: dict, path: str = "") -> set[str]:
    """Such as vehicles.steps, in data that the schema has loaded."""
    unknown = {path + name for name in data if name not in schema.fields}
    for name in data.keys() & schema.fields.keys():
        field, values = schema.fields[name], [data[name]]
        if isinstance(field, fields.List):
            field, values = field.inner, data[name]
        elif isinstance(field, fields.Dict) and field.value_field:
            field, values = field.value_field, data[name].values()
        for value in values if isinstance(field, fields.Nested) else ():
            unknown |= unknown_fields(field.schema, value, f"{path}{name}.")  # type: ignore[attr-defined]
    return unknown
