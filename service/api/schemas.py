"""The answers' shapes, for the spec. The answers themselves are encoded in bulk, and tested against it."""

from typing import Any

from marshmallow import Schema, fields

from openshop.formats import Choice, Identifier, InstanceSchema, PlanSchema, about
from openshop.verifier import VIOLATION_KINDS

STATES = ("queued", "running", "done", "failed", "cancelled")


def _time(description: str, **arguments: Any) -> fields.Float:
    return fields.Float(**{"required": True, **arguments}, metadata=about(description))


def _clock_time() -> fields.DateTime:
    return fields.DateTime(metadata=about("With `start_time` only."))


class FaultSchema(Schema):
    pointer = fields.String(required=True, metadata=about("A JSON Pointer, such as /jobs/17/durations/1."))
    detail = fields.String(required=True)


class ProblemSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(FaultSchema), metadata=about("For bad input: up to 20 faults."))


class StepSchema(Schema):
    job = Identifier(required=True)
    location = Identifier(required=True, allow_none=True)
    arrival = _time("When the machine gets there.")
    start = _time("Later than `arrival` where it waits for another machine.")
    end = _time("It leaves at once.")
    arrival_at, start_at, end_at = _clock_time(), _clock_time(), _clock_time()
    via = fields.List(Identifier(), metadata=about("With `paths`: the locations passed on the way here."))


class RouteSchema(Schema):
    machine = Identifier(required=True)
    finish = _time("When it is back at the depot: work + travel + wait.")
    work = _time("The sum of its durations.")
    travel = _time("Its time on the road.")
    wait = _time("Its time waiting for other machines.")
    finish_at = _clock_time()
    return_via = fields.List(Identifier(), metadata=about("With `paths`: the locations on the way home."))
    steps = fields.List(fields.Nested(StepSchema), required=True)


class MethodSchema(Schema):
    schedule = fields.String(required=True)
    tour = fields.String(required=True)
    bound = fields.String(required=True)


class SolutionSchema(Schema):
    id = fields.String(required=True, metadata=about("Names this very schedule."))
    name = fields.String()
    status = Choice(("optimal", "feasible"), required=True)
    makespan = _time("When the last machine is back.")
    lower_bound = _time("Proved: no schedule is shorter, with any tour and any allowed depot.")
    gap = _time("makespan / lower_bound − 1.")
    depot = Identifier(required=True, allow_none=True)
    depot_options = fields.List(Identifier())
    time_unit = fields.String()
    start_time = _clock_time()
    method = fields.Nested(MethodSchema, required=True)
    warnings = fields.List(fields.String())
    routes = fields.List(fields.Nested(RouteSchema), required=True, metadata=about("In the machines' order."))


class TaskSchema(Schema):
    id = fields.String(required=True)
    state = Choice(STATES, required=True)
    solution_url = fields.String(required=True, allow_none=True)
    error = fields.Nested(ProblemSchema, required=True, allow_none=True)
    created_at = fields.DateTime(required=True)


class BatchRequestSchema(Schema):
    instances = fields.List(fields.Nested(InstanceSchema), required=True, metadata={"minItems": 1})


class BatchSchema(Schema):
    id = fields.String(required=True)
    state = Choice(tuple(state for state in STATES if state != "failed"), required=True)
    total = fields.Integer(required=True)
    done = fields.Integer(required=True, metadata=about("Items that have a solution."))
    failed = fields.Integer(required=True)
    cancelled = fields.Integer(required=True)
    results_url = fields.String(required=True)
    created_at = fields.DateTime(required=True)


class ItemSchema(Schema):
    index = fields.Integer(required=True)
    state = Choice(tuple(state for state in STATES if state != "running"), required=True)
    solution = fields.Nested(SolutionSchema)
    error = fields.Nested(ProblemSchema, metadata=about("Its pointers are into the item's own instance."))


class ResultsSchema(Schema):
    items = fields.List(fields.Nested(ItemSchema), required=True)
    next = fields.String(required=True, allow_none=True)


class VerifyRequestSchema(Schema):
    instance = fields.Nested(InstanceSchema, required=True)
    solution = fields.Nested(PlanSchema, required=True)


class ViolationSchema(Schema):
    kind = Choice(VIOLATION_KINDS, required=True)
    detail = fields.String(required=True)
    machine, job, other_machine = Identifier(), Identifier(), Identifier()
    start = _time("When the plan starts the operation or break.", required=False)
    earliest = _time("When it could start at the soonest.", required=False)
    latest = _time("When it had to start. For a shift, when the route had to be finished.", required=False)
    skill, other_job = Identifier(), Identifier()
    shift = fields.Integer(metadata=about("Its position among the machine's shifts."))


class VerdictSchema(Schema):
    feasible = fields.Boolean(required=True)
    makespan = _time("By the plan's own starts; null where a machine cannot get round.", allow_none=True)
    cost = _time("The weighted terms plus the penalties; null where the makespan is.", allow_none=True)
    terms = fields.Dict(
        fields.String(),
        fields.Float(),
        required=True,
        allow_none=True,
        metadata=about("The parts of the cost before their weights, as in a solution."),
    )
    violations = fields.List(fields.Nested(ViolationSchema), required=True)


class HealthSchema(Schema):
    status = fields.String(required=True)
    workers = fields.Integer(metadata=about("Workers heard from in the last few seconds."))
