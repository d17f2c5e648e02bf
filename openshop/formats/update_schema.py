"""What has happened since a plan was made, as far as it differs from that plan."""

from typing import ClassVar

from marshmallow import fields

from openshop.formats.fields import Identifier, Items, Time, Whole, about
from openshop.formats.progress_schemas import BegunStepSchema, WhereaboutsSchema
from openshop.formats.strict import Strict
from openshop.model import limits

REPLACED = ("network", "links", "pins", "groups", "shipments", "objective", "options", "name")


class PendingStepSchema(Strict):
    job = Identifier(required=True)
    skill = Identifier(metadata=about("Default: all of the job's."))


def _rows(what: str, description: str) -> Items:
    return Items(fields.Dict(), limits.DAY_OPERATIONS, what, description)


class ShiftEndSchema(Strict):
    machine = Identifier(required=True)
    shift = Whole(metadata=about("Its position among the machine's.", default=0))
    until = Time("Its new end. null: it has none.")


class AmendSchema(Strict):
    jobs = _rows("jobs", "Each has the `id` of a job, and the fields that change. null removes a field.")
    crews = Items(fields.Dict(), limits.MACHINES_WITH_SKILLS, "machines", "Likewise, for machines.")
    shifts = Items(
        fields.Nested(ShiftEndSchema), limits.MACHINES_WITH_SKILLS * limits.SHIFTS, "shifts", "New ends."
    )


class UpdateSchema(Strict):
    synonyms: ClassVar = {"add": "jobs", "new_jobs": "jobs", "remove": "cancelled", "delays": "steps"}

    now = Time("Steps that were to start before this have begun as planned, unless a delay held them up.")
    steps = Items(
        fields.Nested(BegunStepSchema),
        limits.DAY_OPERATIONS,
        "steps",
        "Steps that have begun otherwise than planned. What is not given is as planned.",
    )
    not_begun = Items(
        fields.Nested(PendingStepSchema), limits.DAY_OPERATIONS, "steps", "Though they were to."
    )
    machines = Items(
        fields.Nested(WhereaboutsSchema),
        limits.MACHINES_WITH_SKILLS,
        "machines",
        "Those that are not as planned.",
    )
    out = Items(Identifier(), limits.MACHINES_WITH_SKILLS, "machines", "Machines that take no further work.")
    cancelled = Items(Identifier(), limits.DAY_OPERATIONS, "jobs", "Jobs. What has begun of them stays.")
    jobs = _rows("jobs", "As in an instance, each with an `id`. One with a known id replaces that job.")
    crews = Items(
        fields.Dict(),
        limits.MACHINES_WITH_SKILLS,
        "machines",
        "As `machines` in an instance, each with an `id`. One with a known id replaces that machine.",
    )
    amend = fields.Nested(AmendSchema, metadata=about("Changes single fields, and keeps the others."))
    locations = _rows("locations", "As in an instance. They are added, or replace those with their ids.")
    network = fields.Dict(metadata=about("Replaces the instance's. A matrix must grow with new locations."))
    links = Items(fields.Dict(), limits.LINKS, "links", "Replaces the instance's.")
    pins = Items(fields.Dict(), limits.PINS, "pins", "Replaces the instance's.")
    groups = Items(fields.Dict(), limits.GROUPS, "groups", "Replaces the instance's.")
    shipments = Items(fields.Dict(), limits.SHIPMENTS, "shipments", "Replaces the instance's.")
    objective = fields.Dict(metadata=about("Replaces the instance's. `changes` keeps the plan steady."))
    options = fields.Dict(metadata=about("Replaces the instance's."))
    name = fields.Raw(metadata=about("Replaces the instance's.", type="string"))
