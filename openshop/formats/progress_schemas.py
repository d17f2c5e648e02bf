"""The shapes of what has happened so far, and of an earlier plan."""

from typing import ClassVar

from marshmallow import fields

from openshop.formats.fields import Identifier, Items, Number, Text, Time, Whole, about
from openshop.formats.strict import Lenient, Strict
from openshop.model import limits


class BegunStepSchema(Strict):
    job = Identifier(required=True)
    skill = Identifier(metadata=about("Not needed without `skills`, or where the job has only one."))
    machine = Identifier(metadata=about("Not needed without `skills`."))
    start = Time("When it began.")
    end = Time("When it ended, or is expected to. Default: after its duration.")


class WhereaboutsSchema(Strict):
    synonyms: ClassVar = {"machine": "id"}

    id = Identifier(required=True)
    location = Identifier(metadata=about("Where it is or is heading. The way there counts as travel."))
    at = Time("When it is free there. Default: `now`.")
    breaks_taken = Whole(metadata=about("So many of its shift's breaks are behind it.", default=0))


class ProgressSchema(Strict):
    now = Time("Nothing new starts before this.")
    steps = Items(
        fields.Nested(BegunStepSchema),
        limits.DAY_OPERATIONS,
        "steps",
        "Operations done or under way. They are kept as they are, even where they broke a rule.",
    )
    machines = Items(
        fields.Nested(WhereaboutsSchema), limits.MACHINES_WITH_SKILLS, "machines", "Where they are."
    )


class EarlierStepSchema(Lenient):
    job = Identifier(required=True)
    skill = Identifier(allow_none=True)
    start = Number(-limits.MAKESPAN, limits.MAKESPAN, allow_none=True)


class EarlierRouteSchema(Lenient):
    machine = Identifier(required=True)
    shift = Whole()
    steps = Items(fields.Nested(EarlierStepSchema), limits.DAY_OPERATIONS, "steps", "In their order.")


class PreviousSchema(Lenient):
    id = Text(metadata=about("The solution repeats it as `previous_id`."))
    routes = Items(
        fields.Nested(EarlierRouteSchema),
        limits.MACHINES_WITH_SKILLS * limits.SHIFTS,
        "routes",
        "As in a solution.",
    )
