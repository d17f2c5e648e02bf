"""The shape of an instance. These schemas validate requests and generate the OpenAPI spec."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, ClassVar

from marshmallow import Schema, ValidationError, fields

from openshop.formats.bulk_fields import Matrices, PerMachine, Table
from openshop.formats.fields import Choice, Flag, Identifier, Number, OneOrList, Text
from openshop.formats.strict import Strict, describe
from openshop.model import limits
from openshop.model.instance import ALGORITHMS, SECONDS_PER, TOUR_METHODS


def about(description: str, **keywords: Any) -> dict[str, Any]:
    return {"description": description, **keywords}


class JobSchema(Strict):
    synonyms: ClassVar = {"name": "id", "site": "location", "service": "durations", "times": "durations"}

    id = Identifier(metadata=about("Default: the job's position, from 0."))
    location = Identifier(metadata=about("Required where there is a network."))
    durations = PerMachine(
        Number(allow_none=True),
        required=True,
        metadata=about("One per machine. 0 still needs the visit; null means that the machine skips it."),
    )


class MachineSchema(Strict):
    synonyms: ClassVar = {"name": "id", "speed": "travel_factor", "speed_factor": "travel_factor"}

    id = Identifier(metadata=about("Default: M1, M2, …"))
    travel_factor = Number(limits.SMALLEST_RATE, metadata=about("Multiplies its travel times.", default=1))


class LocationSchema(Strict):
    synonyms: ClassVar = {"name": "id", "lng": "lon", "longitude": "lon", "latitude": "lat"}

    id = Identifier(required=True)
    x = Number(-limits.NUMBER)
    y = Number(-limits.NUMBER)
    lat = Number(-90, 90, hint="Are latitude and longitude swapped?")
    lon = Number(-180, 180, hint="Longitudes are in degrees, negative to the west.")


class EdgeSchema(Strict):
    synonyms: ClassVar = {"source": "from", "target": "to"} | dict.fromkeys(
        ("weight", "cost", "duration", "distance", "length", "travel_time"), "time"
    )

    class Meta:
        # "from" is a keyword, so these cannot be attributes.
        include: ClassVar = {"from": Identifier(required=True), "to": Identifier(required=True)}

    time = PerMachine(Number(), or_one=True, required=True, metadata=about("A number, or one per machine."))


class GraphSchema(Strict):
    synonyms: ClassVar = {"links": "edges", "arcs": "edges"}

    type = Choice(("graph",), required=True)
    edges = Table(EdgeSchema, limits.EDGES, "edges", required=True)
    directed = Flag(load_default=False)


class MatrixSchema(Strict):
    synonyms: ClassVar = {"durations": "times", "matrix": "times"}

    type = Choice(("matrix",), required=True)
    times = Matrices(
        required=True,
        metadata=about(
            "A square matrix, or one per machine, in the order of `locations`. It may be asymmetric. "
            "null: no direct way. The diagonal is ignored."
        ),
    )


class PlaneSchema(Strict):
    type = Choice(("euclidean", "manhattan"), required=True)
    speed = Number(limits.SMALLEST_RATE, load_default=1.0, metadata=about("Units of x and y per time unit."))


class HaversineSchema(Strict):
    type = Choice(("haversine",), required=True)
    speed_kmh = Number(limits.SMALLEST_RATE, required=True)


class NetworkField(fields.Field):
    """One of the network schemas, chosen by `type`."""

    schemas: ClassVar[dict[str, Schema]] = {
        "graph": GraphSchema(),
        "matrix": MatrixSchema(),
        "euclidean": PlaneSchema(),
        "manhattan": PlaneSchema(),
        "haversine": HaversineSchema(),
    }
    kind = Choice(tuple(schemas))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValidationError(f"Expected an object, not {describe(value)}.")
        try:
            kind = self.kind.deserialize(value.get("type") or "")
        except ValidationError as error:
            missing = [f"Missing: give one of {', '.join(self.schemas)}."]
            raise ValidationError({"type": error.messages if "type" in value else missing}) from None
        return self.schemas[str(kind)].load(value)


class Moment(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> datetime:
        try:
            moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None:
            expected = "an ISO 8601 moment with an offset, such as 2027-03-01T08:00:00+01:00"
            raise ValidationError(f"Expected {expected}, not {describe(value)}.")
        return moment


class OptionsSchema(Strict):
    synonyms: ClassVar = {"timeout": "time_limit"}

    algorithm = Choice(ALGORITHMS, metadata=about("Refused where it does not fit.", default="auto"))
    tour = OneOrList(
        Choice(TOUR_METHODS),
        metadata=about("A method, or the locations to visit in this cyclic order.", default="auto"),
    )
    time_limit = Number(0, limits.TIME_LIMIT, metadata=about("Seconds for search and proof.", default=1))
    paths = Flag(metadata=about("List the locations that each leg passes."))
    depot_options = Flag(metadata=about("List the depots that reach the same makespan with this tour."))


class InstanceSchema(Strict):
    synonyms: ClassVar = {"vehicles": "machines", "crews": "machines", "nodes": "locations", "tasks": "jobs"}

    name = Text(metadata=about("A label, echoed in the solution."))
    jobs = Table(JobSchema, limits.JOBS, "jobs", required=True, metadata={"minItems": 1})
    machines = Table(MachineSchema, limits.MACHINES, "machines")
    locations = Table(LocationSchema, limits.LOCATIONS, "locations")
    network = NetworkField(allow_none=True, metadata=about("Absent: no travel, the classical open shop."))
    depot = OneOrList(
        Identifier(allow_none=True),
        allow_none=True,
        metadata=about("Absent or null: the solver picks any location. A list: it picks one of them."),
    )
    time_unit = Choice(tuple(SECONDS_PER), metadata=about("Required with `haversine` or `start_time`."))
    start_time = Moment(metadata=about("ISO 8601 with an offset. Adds clock times.", format="date-time"))
    options = fields.Nested(OptionsSchema)
