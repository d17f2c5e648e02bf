"""The shapes of what has happened so far, and of an earlier plan."""

from typing import ClassVar

from marshmallow import fields

from openshop.formats.fields import Choice, Flag, Identifier, Items, Number, Text, Time, Whole, about
from openshop.formats.strict import Lenient, Strict
from openshop.model import limits


class BegunStepSchema(Strict):
    job = Identifier(required=True)
    skill = Identifier(metadata=about("Not needed without `skills`, or where the job has only one."))
    machine = Identifier(metadata=about("Not needed without `skills`."))
    start = Time("When it began.")
    end = Time("When it ended, or is expected to. Default: after its duration.")


class RecordedStepSchema(BegunStepSchema):
    shift = Whole(metadata=about("Its position among the machine's. Default: the one nearest to `start`."))
    assumed = Items(
        Choice(("start", "end")), 2, "times", "The times that nobody reported. A later report may move them."
    )


class WhereaboutsSchema(Strict):
    synonyms: ClassVar = {"machine": "id"}

    id = Identifier(required=True)
    location = Identifier(metadata=about("Where it is or is heading. The way there counts as travel."))
    at = Time("When it is free. It begins no new work or drive before this. Default: `now`.")
    breaks_taken = Whole(metadata=about("So many of its shift's breaks are behind it.", default=0))


def _time(description: str) -> Number:
    return Number(-limits.MAKESPAN, limits.MAKESPAN, required=True, metadata=about(description))


class _OfRouteSchema(Strict):
    machine = Identifier(required=True)
    shift = Whole(metadata=about("Its position among the machine's.", default=0))


class DriveSchema(_OfRouteSchema):
    after_steps = Whole(metadata=about("So many of the route's steps come before it.", default=0))
    to = Identifier(metadata=about("A location. Not needed without a network."))
    start = _time("When it began.")
    end = _time("When it ended, or is expected to, with its setup and the breaks on the way.")
    travel = Number(required=True, metadata=about("The time spent driving."))
    distance = Number(metadata=about("Its length.", default=0))
    setup = Number(metadata=about("The setup at its end.", default=0))
    home = Flag(metadata=about("Whether it leads to the route's end.", default=False))


class RecordedBreakSchema(_OfRouteSchema):
    number = Whole(metadata=about("Its position among the shift's breaks.", default=0))
    start = _time("When it began, or will on a drive that has begun.")
    end = _time("When it ended, or will.")


class HoldSchema(Strict):
    machine = Identifier(required=True)
    start = _time("When it was reported.")
    end = _time("The machine begins no work or drive from `start` until this.")


class OverrunSchema(_OfRouteSchema):
    number = Whole(metadata=about("The position of the break whose `start_by` it is. Default: the `until`."))
    deadline = _time("As it was before it was moved.")


class EarlierEventSchema(Strict):
    machine = Identifier(required=True)
    start = _time("As last planned.")
    job = Identifier(metadata=about("With `skill`, for a step."))
    skill = Identifier()
    shift = Whole(metadata=about("With `number`, for a break."))
    number = Whole()


def _rows(schema: type[Strict], what: str, description: str) -> Items:
    return Items(fields.Nested(schema), limits.RECORD_ROWS, what, description)


class RevisionsSchema(Strict):
    count = Whole(required=True, metadata=about("How often the day has been replanned."))
    first_name = Text(metadata=about("The first plan's `name`, where it had one."))
    events = _rows(EarlierEventSchema, "events", "Steps and breaks of earlier plans that `previous` lacks.")


class ProgressSchema(Strict):
    now = Time("Nothing new starts before this.")
    steps = Items(
        fields.Nested(RecordedStepSchema),
        limits.DAY_OPERATIONS,
        "steps",
        "Operations done or under way. They are kept as they are, even where they broke a rule.",
    )
    machines = Items(
        fields.Nested(WhereaboutsSchema), limits.MACHINES_WITH_SKILLS, "machines", "Where they are."
    )
    drives = _rows(DriveSchema, "drives", "Those that have begun. Default: the ways between the steps.")
    breaks = _rows(RecordedBreakSchema, "breaks", "Those that have begun. They are never due again.")
    holds = _rows(HoldSchema, "holds", "The times for which machines were reported to be held up.")
    overruns = _rows(OverrunSchema, "overruns", "Deadlines of shifts that a replan moved for a late machine.")
    revisions = fields.Nested(RevisionsSchema, metadata=about("What calendars need to follow the replans."))


class EarlierStepSchema(Lenient):
    job = Identifier(required=True)
    skill = Identifier(allow_none=True)
    start = Number(-limits.MAKESPAN, limits.MAKESPAN, allow_none=True)
    left_out = Flag(metadata=about("It was not planned, but this route has its delivery on board."))


class EarlierBreakSchema(Lenient):
    start = Number(-limits.MAKESPAN, limits.MAKESPAN, required=True)


class EarlierRouteSchema(Lenient):
    machine = Identifier(required=True)
    shift = Whole()
    steps = Items(fields.Nested(EarlierStepSchema), limits.DAY_OPERATIONS, "steps", "In their order.")
    breaks = Items(fields.Nested(EarlierBreakSchema), limits.RECORD_ROWS, "breaks", "In their order.")


class PreviousSchema(Lenient):
    id = Text(metadata=about("The solution repeats it as `previous_id`."))
    routes = Items(
        fields.Nested(EarlierRouteSchema),
        limits.MACHINES_WITH_SKILLS * limits.SHIFTS,
        "routes",
        "As in a solution.",
    )
