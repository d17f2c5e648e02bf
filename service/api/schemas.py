"""The answers' shapes, for the spec. The answers themselves are encoded in bulk, and tested against it."""

from typing import Any, ClassVar, get_args

from marshmallow import Schema, fields

from openshop.formats import AmountField, Choice, Identifier, InstanceSchema, PlanSchema, RemedySchema, about
from openshop.imports import SavedReadingSchema
from openshop.model.solution import REASONS, Status
from openshop.verifier import VIOLATION_KINDS

STATES = ("queued", "running", "done", "failed", "cancelled")
_SINCE = "Absent only from solutions that release 1.0 stored."


def _time(description: str, **arguments: Any) -> fields.Float:
    return fields.Float(**{"required": True, **arguments}, metadata=about(description))


def _added_time(description: str) -> fields.Float:
    return _time(f"{description} {_SINCE}", required=False)


def _clock_time() -> fields.DateTime:
    return fields.DateTime(metadata=about("With `start_time` only."))


def _details(whose: str) -> fields.Dict:
    return fields.Dict(fields.String(), fields.String(), metadata=about(f"The {whose}'s, where it has any."))


def _new_term(description: str) -> fields.Float:
    return _time(f"{description} Absent from solutions that earlier releases stored.", required=False)


def _of_a_day(description: str) -> fields.Float:
    return _time(f"{description} With a working day's rules only.", required=False)


class FaultSchema(Schema):
    pointer = fields.String(required=True, metadata=about("A JSON Pointer, such as /jobs/17/durations/1."))
    detail = fields.String(required=True)


class ShownColumnSchema(Schema):
    heading = fields.String(required=True, metadata=about("Where it has none, its position: #3."))
    role = fields.String(
        required=True, allow_none=True, metadata=about("null where the table was refused first.")
    )
    unit = fields.String(required=True, allow_none=True)
    given = fields.String(required=True, allow_none=True, metadata=about("The role, where it is no guess."))
    doubt = fields.String(required=True, allow_none=True, metadata=about("What a warning says of it."))
    cells = fields.List(fields.String(), required=True, metadata=about("Those of the first rows."))


class ShownTableSchema(Schema):
    file = fields.String(required=True, metadata=about("With its sheet, if any."))
    kind = fields.String(required=True, allow_none=True, metadata=about("As in the option `kinds`."))
    kind_given = fields.Boolean(required=True, metadata=about("false: the kind is a guess."))
    row_count = fields.Integer(required=True)
    roles = fields.List(fields.String(), required=True, metadata=about("What its columns could be."))
    columns = fields.List(fields.Nested(ShownColumnSchema), required=True)


def _tables() -> fields.List:
    return fields.List(fields.Nested(ShownTableSchema), metadata=about("Of an import with `explain=tables`."))


class ProblemSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(FaultSchema), metadata=about("For bad input: up to 20 faults."))
    tables = _tables()


class PlannedWindowSchema(Schema):
    class Meta:
        include: ClassVar = {"from": _time("When it opens.")}  # a keyword

    start_by = _time("The latest start.", required=False)
    end_by = _time("The latest end.", required=False)


class StepSchema(Schema):
    job = Identifier(required=True)
    location = Identifier(required=True, allow_none=True)
    arrival = _time("When the machine gets there, after any break that began during the drive.")
    start = _time("Later than `arrival` where it waits.")
    end = _time("It leaves at once.")
    skill = Identifier(metadata=about(f"Without `skills`, the machine's id. {_SINCE}"))
    late = _added_time("How long after the job's `due` it starts, or 0.")
    arrival_at, start_at, end_at = _clock_time(), _clock_time(), _clock_time()
    via = fields.List(Identifier(), metadata=about("With `paths`: the locations passed on the way here."))
    window = fields.Nested(PlannedWindowSchema, metadata=about("Of the job's `windows`, the one it lies in."))
    due = _time("The job's, where it has one.", required=False)
    fixed = fields.Boolean(metadata=about("true for a step from `progress`. Otherwise absent."))
    details = _details("job")
    setup = _time("With any `setup` in `locations`: the part of the time before `arrival`.", required=False)
    load = AmountField("With goods: what is on board after this step.")  # type: ignore[assignment]


class TakenBreakSchema(Schema):
    start = _time("During a drive or a wait, never during an operation.")
    end = _time("Its duration later.")
    start_at, end_at = _clock_time(), _clock_time()
    fixed = fields.Boolean(metadata=about("Only where it had begun before this plan was made."))


class RouteSchema(Schema):
    machine = Identifier(required=True)
    shift = fields.Integer(metadata=about(f"Its position among the machine's shifts, from 0. {_SINCE}"))
    start_location = Identifier(allow_none=True, metadata=about(_SINCE))
    end_location = Identifier(allow_none=True, metadata=about(f"null where it does not return. {_SINCE}"))
    departure = _added_time("When it leaves: 0, or under a day's rules as late as its first step allows.")
    finish = _time("When it reaches its end: departure + work + travel + setup + wait + breaks between.")
    work = _time("The sum of its durations.")
    travel = _time("Its time on the road.")
    wait = _time("Its time waiting at jobs.")
    distance = _time("The length of its way, where the network has lengths.", required=False)
    setup = _of_a_day("The sum of its steps' setups.")
    overtime = _of_a_day("How long after its shift's `overtime_from` it finishes, or 0.")
    expenses = _of_a_day("What it costs by its machine's `costs`.")
    load = AmountField("With goods: what is on board at its start.")  # type: ignore[assignment]
    departure_at, finish_at = _clock_time(), _clock_time()
    by_way_of = Identifier(metadata=about("Its location in `progress`, passed after its fixed steps."))
    return_via = fields.List(Identifier(), metadata=about("With `paths`: the locations on the way home."))
    breaks = fields.List(fields.Nested(TakenBreakSchema), metadata=about(_SINCE))
    details = _details("machine")
    steps = fields.List(fields.Nested(StepSchema), required=True)


class TermsSchema(Schema):
    makespan = _time("The last finish of a route with steps.")
    travel = _time("The sum over routes.")
    lateness = _time("The sum over operations.")
    max_lateness = _time("The largest lateness.")
    changes = _time("How many operations are on another machine than in `previous`.")
    penalties = _time("The sum over the optional jobs left out.")
    distance = _time("The sum over routes, where the network has lengths.", required=False)
    expenses = _new_term("The sum over routes.")
    preferences = _new_term("The penalties of `prefers` and `groups`.")
    imbalance = _new_term("The sum over machines of their work beyond their fair share.")


class PartialSchema(Schema):
    lower_bound = _time("Proved: no plan of the jobs that are in this one costs less.")
    gap = _time("cost / lower_bound − 1. null where the bound is 0 and the cost is not.", allow_none=True)


class UnassignedSchema(Schema):
    job = Identifier(required=True)
    reason = Choice(REASONS, required=True)
    detail = fields.String(required=True, metadata=about("A sentence that a dispatcher can act on."))
    details = _details("job")
    remedies = fields.List(
        fields.Nested(RemedySchema), metadata=about("Up to three changes, each of which lets the job in.")
    )


class MoveSchema(Schema):
    job = Identifier(required=True)
    skill = Identifier(required=True)

    class Meta:
        include: ClassVar = {"from": Identifier(required=True), "to": Identifier(required=True)}


class MethodSchema(Schema):
    schedule = fields.String(required=True)
    tour = fields.String(required=True)
    bound = fields.String(required=True)


class SolutionSchema(Schema):
    id = fields.String(required=True, metadata=about("Names this very schedule."))
    name = fields.String()
    status = Choice(
        get_args(Status),
        required=True,
        metadata=about(
            "`infeasible`: it is proved that no plan does every required job. `incomplete`: none was found "
            "in the time. Both come with the best plan for the other jobs."
        ),
    )
    stopped = fields.Boolean(metadata=about("There, and true, where a stop ended the search."))
    makespan = _time("The last finish of a route with steps.")
    lower_bound = _time(
        "Proved: no plan costs less, with any allowed depot. null where a required job is left out.",
        allow_none=True,
    )
    gap = _time(
        "cost / lower_bound − 1. null without a bound, or where the bound is 0 and the cost is not.",
        allow_none=True,
    )
    partial = fields.Nested(PartialSchema, metadata=about("Where a required job is left out."))  # type: ignore[assignment]
    cost = _added_time("The weighted terms plus the penalties. Without a day's rules, the makespan.")
    terms = fields.Nested(TermsSchema, metadata=about(f"Before their weights. {_SINCE}"))
    depot = Identifier(required=True, allow_none=True)
    depot_options = fields.List(Identifier())
    time_unit = fields.String()
    distance_unit = fields.String(metadata=about("`km` on roads and with `haversine`. Otherwise absent."))
    start_time = _clock_time()
    time_zone = fields.String(metadata=about("As in the instance."))
    method = fields.Nested(MethodSchema, required=True)
    warnings = fields.List(fields.String())
    previous_id = fields.String(metadata=about("The `id` in `previous`."))
    moved = fields.List(
        fields.Nested(MoveSchema), metadata=about("With `previous`: what changed its machine.")
    )
    unassigned = fields.List(fields.Nested(UnassignedSchema), metadata=about(f"The jobs left out. {_SINCE}"))
    routes = fields.List(
        fields.Nested(RouteSchema),
        required=True,
        metadata=about("For each machine and shift, in that order."),
    )


def _next() -> fields.String:
    return fields.String(required=True, allow_none=True, metadata=about("The next page's path, if any."))


class SolutionSummarySchema(Schema):
    id = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    status = Choice(get_args(Status), required=True)
    cost, makespan = _time("As in the solution."), _time("As in the solution.")
    lower_bound = _time("As in the solution.", allow_none=True)
    gap = _time("As in the solution.", allow_none=True)
    start_time = fields.DateTime(required=True, allow_none=True)
    previous_id = fields.String(
        required=True, allow_none=True, metadata=about("The solution that it replans.")
    )
    created_at = fields.DateTime(
        required=True, metadata=about("An estimate, if an earlier release stored it.")
    )


class SolutionListSchema(Schema):
    items = fields.List(fields.Nested(SolutionSummarySchema), required=True)
    next = _next()


class ColumnSchema(Schema):
    file = fields.String(required=True, metadata=about("With its sheet, if any."))
    heading = fields.String(required=True, metadata=about("Where it has none, its position: #3."))
    role = fields.String(required=True, metadata=about("As in the option `columns`."))
    unit = fields.String(required=True, allow_none=True)


class ReadingSchema(Schema):
    instance = fields.Nested(InstanceSchema, required=True)
    columns = fields.List(fields.Nested(ColumnSchema), required=True)
    reading = fields.Nested(SavedReadingSchema, required=True, metadata=about("To send again as a file."))
    tables = _tables()


class EmbedSchema(Schema):
    url = fields.String(required=True, metadata=about("The path of a page to frame or to pass on."))
    token = fields.String(required=True, metadata=about("For the header `X-Embed-Token`."))
    expires_at = fields.DateTime(required=True)


class TilesSchema(Schema):
    url = fields.String(required=True, allow_none=True, metadata=about("With {z}, {x} and {y}; or null."))
    attribution = fields.String(required=True, allow_none=True, metadata=about("Plain text."))


class BestSchema(Schema):
    cost = _time("As in a solution.")
    lower_bound = _time("Proved. null while a required job is left out.", allow_none=True)
    gap = _time("As in a solution.", allow_none=True)
    seconds = _time("How long the solve had run when these figures were taken.")


class CallbackSchema(Schema):
    id = fields.String(required=True, metadata=about("The `webhook-id` of every attempt."))
    state = Choice(("pending", "delivered", "failed"), required=True)
    attempts = fields.Integer(required=True)
    last_attempt_at = fields.DateTime(required=True, allow_none=True)
    last_status = fields.Integer(
        required=True, allow_none=True, metadata=about("The receiver's HTTP status.")
    )
    last_error = fields.String(required=True, allow_none=True)
    next_attempt_at = fields.DateTime(required=True, allow_none=True, metadata=about("After a failed one."))


def _callback() -> fields.Nested:
    description = "How delivery stands; null without a `callback_url`."
    return fields.Nested(CallbackSchema, required=True, allow_none=True, metadata=about(description))


class TaskSchema(Schema):
    id = fields.String(required=True)
    state = Choice(STATES, required=True)
    queue_position = fields.Integer(
        required=True,
        allow_none=True,
        metadata=about("While it is queued: 1 if it starts next. Other owners' turns count too."),
    )
    solution_id = fields.String(required=True, allow_none=True)
    solution_url = fields.String(required=True, allow_none=True)
    error = fields.Nested(ProblemSchema, required=True, allow_none=True)
    best = fields.Nested(BestSchema, required=True, allow_none=True, metadata=about("The best plan so far."))
    created_at = fields.DateTime(required=True)
    callback = _callback()


class TaskListSchema(Schema):
    items = fields.List(fields.Nested(TaskSchema), required=True)
    next = _next()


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
    callback = _callback()


class BatchListSchema(Schema):
    items = fields.List(fields.Nested(BatchSchema), required=True)
    next = _next()


class ItemSchema(Schema):
    index = fields.Integer(required=True)
    state = Choice(tuple(state for state in STATES if state != "running"), required=True)
    solution = fields.Nested(SolutionSchema)
    error = fields.Nested(ProblemSchema, metadata=about("Its pointers are into the item's own instance."))


class ResultsSchema(Schema):
    items = fields.List(fields.Nested(ItemSchema), required=True)
    next = _next()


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
    value = _time("A load, a route's total, or a group's number of machines.", required=False)
    limit = _time("The most that `value` may be.", required=False)
    goods = fields.String(metadata=about("The name of what is over capacity."))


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
