"""The shape of an instance. These schemas validate requests and generate the OpenAPI spec."""

from collections.abc import Mapping
from typing import Any, ClassVar

from marshmallow import Schema, ValidationError, fields

from openshop.formats.bulk_fields import Matrices, PerMachine, Table
from openshop.formats.details import DetailsField
from openshop.formats.durations import Durations
from openshop.formats.fields import (
    Choice,
    Flag,
    Identifier,
    Items,
    Moment,
    Number,
    OneOrList,
    Text,
    Time,
    Whole,
    Zone,
    about,
)
from openshop.formats.goods import AmountField, ShipmentSchema
from openshop.formats.progress_schemas import PreviousSchema, ProgressSchema
from openshop.formats.roads_json import Points, RoadsSchema
from openshop.formats.rule_schemas import (
    CostsSchema,
    GroupSchema,
    LinkSchema,
    ObjectiveSchema,
    PinSchema,
    PreferenceSchema,
    ShiftSchema,
    WindowSchema,
    machine_list,
    skill_list,
)
from openshop.formats.strict import Strict, describe
from openshop.model import limits
from openshop.model.instance import ALGORITHMS, SECONDS_PER, TOUR_METHODS


class JobSchema(Strict):
    synonyms: ClassVar = {
        "name": "id",
        "site": "location",
        "service": "durations",
        "times": "durations",
        "time_windows": "windows",
        "deadline": "due",
        "prize": "penalty",
        "demand": "delivery",
        "amount": "delivery",
        "preferred_machines": "prefers",
    }

    id = Identifier(metadata=about("Default: the job's position, from 0."))
    details = DetailsField("Your own texts, such as an address. Its steps and the exports repeat them.")
    location = Identifier(metadata=about("Required where there is a network."))
    durations = Durations(
        required=True,
        metadata=about(
            "A list in the order of `skills`, or an object by skill. Without `skills`, each machine is one. "
            "0 still needs the visit; null or absent means that the skill is not needed. "
            "An entry may be an object by machine: only those can do it, each in its own time."
        ),
    )
    order = skill_list("Replaces the instance's `order` for this job. [] frees it.")
    exclusive = Flag(metadata=about("false: its operations may overlap.", default=True))
    windows = Items(fields.Nested(WindowSchema), limits.WINDOWS, "windows", "Each operation lies within one.")
    due = Time("A soft latest start: each operation that starts after it is late by the difference.")
    penalty = Number(metadata=about("Makes the job optional: leaving it out costs this much."))
    priority = Whole(metadata=about("Where not all required jobs fit, the higher ones go first.", default=0))
    allowed_machines = machine_list("Only these may do its operations. Default: any.")
    forbidden_machines = machine_list("None of these may do its operations.")
    prefers = fields.Nested(PreferenceSchema)
    delivery = AmountField("On board from the route's start, until this job.")
    pickup = AmountField("On board from this job, until the route's end.")
    carried_by = Identifier(
        metadata=about("The skill whose machine hands the goods over. Required with several operations.")
    )


class MachineSchema(Strict):
    synonyms: ClassVar = {
        "name": "id",
        "speed": "travel_factor",
        "speed_factor": "travel_factor",
        "start": "start_location",
        "home": "start_location",
        "end": "end_location",
        "time_window": "shifts",
        "breaks": "shifts",
        "max_tasks": "max_steps",
        "max_stops": "max_steps",
        "max_jobs": "max_steps",
    }

    id = Identifier(metadata=about("Default: M1, M2, …"))
    details = DetailsField("Your own texts, such as a number plate. Its routes and the exports repeat them.")
    travel_factor = Number(limits.SMALLEST_RATE, metadata=about("Multiplies its travel times.", default=1))
    skills = skill_list("What it can do. Default: all. Needs the instance's `skills`.")
    start_location = Identifier(metadata=about("Default: the depot."))
    end_location = Identifier(metadata=about("Default: where it starts."))
    returns = Flag(metadata=about("false: its route ends with its last operation.", default=True))
    shifts = Items(
        fields.Nested(ShiftSchema),
        limits.SHIFTS,
        "shifts",
        "In order, not overlapping. Each is a route of its own. Default: one from 0 without end.",
    )
    work_factor = Number(limits.SMALLEST_RATE, metadata=about("Multiplies its durations.", default=1))
    costs = fields.Nested(CostsSchema, metadata=about("The prices of each of its routes that has steps."))
    max_steps = Whole(metadata=about("On each of its routes."))
    max_duration = Number(metadata=about("Of each of its routes, from `departure` to `finish`."))
    max_travel = Number(metadata=about("Of each of its routes."))
    max_distance = Number(metadata=about("Of each of its routes."))
    capacity = AmountField("The most on board at any time, and none of what it does not name. Default: any.")


class LocationSchema(Strict):
    synonyms: ClassVar = {"name": "id", "lng": "lon", "longitude": "lon", "latitude": "lat"}

    id = Identifier(required=True)
    x = Number(-limits.NUMBER)
    y = Number(-limits.NUMBER)
    lat = Number(-90, 90, hint="Are latitude and longitude swapped?")
    lon = Number(-180, 180, hint="Longitudes are in degrees, negative to the west.")
    setup = Number(metadata=about("Time spent on coming here for a job from elsewhere, such as parking."))


class EdgeSchema(Strict):
    synonyms: ClassVar = {"source": "from", "target": "to", "length": "distance"} | dict.fromkeys(
        ("weight", "cost", "duration", "travel_time"), "time"
    )

    class Meta:
        # "from" is a keyword, so these cannot be attributes.
        include: ClassVar = {"from": Identifier(required=True), "to": Identifier(required=True)}

    time = PerMachine(Number(), or_one=True, required=True, metadata=about("A number, or one per machine."))
    distance = Number(metadata=about("Its length, in any unit. Give it for every edge or for none."))
    shape = Points("For the map: the [lat, lon] that it passes between `from` and `to`.")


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
    distances = Matrices(
        metadata=about("The lengths of the same ways, in any unit, in the shape of `times`.")
    )
    shortcuts = Flag(
        metadata=about(
            "false: each leg takes the time that is given, even where a way round is quicker. "
            "Default: true, or false with `distances`."
        )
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
        "roads": RoadsSchema(),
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
    seed = Whole(low=-(2**63), high=2**64, metadata=about("For the search's random choices.", default=0))
    iterations = Whole(
        low=1,
        high=2**31,
        metadata=about(
            "So many steps of the search, whatever the clock, so that one seed gives one plan. On a working "
            "day they are moves; for two machines with a free depot, generations of the tour search."
        ),
    )


class InstanceSchema(Strict):
    synonyms: ClassVar = {"vehicles": "machines", "crews": "machines", "nodes": "locations", "tasks": "jobs"}

    name = Text(metadata=about("A label, echoed in the solution."))
    jobs = Table(JobSchema, limits.JOBS, "jobs", required=True, metadata={"minItems": 1})
    machines = Table(MachineSchema, limits.MACHINES_WITH_SKILLS, "machines")
    locations = Table(LocationSchema, limits.LOCATIONS, "locations")
    network = NetworkField(allow_none=True, metadata=about("Absent: no travel, the classical open shop."))
    depot = OneOrList(
        Identifier(allow_none=True),
        allow_none=True,
        metadata=about(
            "Absent or null: the solver picks any location. A list: it picks one of them. With any rule of a "
            "working day it is one id, unless every machine has a `start_location`."
        ),
    )
    time_unit = Choice(
        tuple(SECONDS_PER), metadata=about("Required with `haversine`, `roads` or `start_time`.")
    )
    start_time = Moment(metadata=about("ISO 8601 with an offset. Adds clock times.", format="date-time"))
    time_zone = Zone(metadata=about("Such as Europe/Berlin: clock times then follow its summer time."))
    warnings = Items(
        Text(limits.WARNING_LENGTH), limits.WARNINGS, "warnings", "Sentences that the solution repeats."
    )
    skills = skill_list("The names of the entries of `durations`. Absent: each machine is its own skill.")
    order = skill_list("Skills that follow each other at a job: each starts once the one before has ended.")
    links = Items(
        fields.Nested(LinkSchema), limits.LINKS, "links", "Least and greatest gaps between operations."
    )
    pins = Items(
        fields.Nested(PinSchema), limits.PINS, "pins", "Operations that are held to a machine or a start."
    )
    groups = Items(
        fields.Nested(GroupSchema), limits.GROUPS, "groups", "Jobs that are shared by only so many machines."
    )
    shipments = Items(
        fields.Nested(ShipmentSchema),
        limits.SHIPMENTS,
        "shipments",
        "Goods that one route takes from one job to another. Both are planned, or neither.",
    )
    objective = fields.Nested(ObjectiveSchema)
    progress = fields.Nested(ProgressSchema)
    previous = fields.Nested(
        PreviousSchema, metadata=about("An earlier solution, which the search starts from.")
    )
    options = fields.Nested(OptionsSchema)
