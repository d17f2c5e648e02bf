"""The question "when can you come?", its answer, and what would let in a job that is left out."""

from typing import ClassVar

from marshmallow import Schema, fields

from openshop.formats.fields import Identifier, Items, Number, Time, about
from openshop.formats.rule_schemas import WindowSchema
from openshop.formats.update_schema import UpdateSchema
from openshop.model import limits


class SlotsRequestSchema(UpdateSchema):
    synonyms: ClassVar = UpdateSchema.synonyms | {"slots": "windows", "candidates": "windows"}

    now = Time("As in a replan. Default: the `now` of the plan, which is 0 before any replan.")
    job = fields.Dict(
        required=True, metadata=about("As in an instance. Each candidate takes the place of its `windows`.")
    )
    windows = Items(fields.Nested(WindowSchema), limits.SLOT_WINDOWS, "windows", "The candidates.")
    windows.required = True


def _moment() -> fields.String:
    return fields.String(metadata=about("With a `start_time`.", format="date-time"))


class SlotStepSchema(Schema):
    skill = Identifier(required=True)
    machine = Identifier(required=True)
    shift = fields.Integer(required=True, metadata=about("Its position among the machine's shifts, from 0."))
    start = Number(required=True)
    end = Number(required=True)
    start_at, end_at = _moment(), _moment()


class SlotSchema(Schema):
    window = fields.Nested(WindowSchema, required=True, metadata=about("The candidate, as it was sent."))
    fits = fields.Boolean(
        required=True, metadata=about("Whether the job can go there while all others keep route and order.")
    )
    added_cost = fields.Float(
        required=True, allow_none=True, metadata=about("The least that it adds. null where it does not fit.")
    )
    steps = fields.List(fields.Nested(SlotStepSchema), required=True, metadata=about("The job's own."))
    detail = fields.String(required=True, allow_none=True, metadata=about("Why it does not fit, or null."))


class SlotsSchema(Schema):
    slots = fields.List(
        fields.Nested(SlotSchema), required=True, metadata=about("One for each candidate, in their order.")
    )


class RemedySchema(Schema):
    detail = fields.String(required=True, metadata=about("The change, in a sentence."))
    update = fields.Nested(UpdateSchema, required=True, metadata=about("To send to `replan` as it is."))
