"""The shapes of days, their reports and their links."""

from typing import Any, get_args

from marshmallow import Schema, ValidationError, fields, validates_schema

from openshop.formats import Choice, Identifier, Strict, Text, Time, about
from openshop.model.solution import Status
from service.api.schemas import RouteSchema, UnassignedSchema
from worker.store.day_record import HISTORY


def _text(description: str = "", **arguments: Any) -> fields.String:
    return fields.String(required=True, metadata=about(description) if description else {}, **arguments)


def _count(description: str) -> fields.Integer:
    return fields.Integer(required=True, metadata=about(description))


def _list(schema: type[Schema], description: str) -> fields.List:
    return fields.List(fields.Nested(schema), required=True, metadata=about(description))


class PublicationSchema(Strict):
    solution_id = Text(required=True, metadata=about("The `id` of one of your solutions."))


class NewReportSchema(Strict):
    job = Identifier(required=True)
    skill = Identifier(metadata=about("Not needed where the job, or the link's machine there, has only one."))
    start = Time("When the work began.")
    end = Time("When it ended, or is expected to.")

    @validates_schema
    def _require_a_time(self, report: dict[str, Any], **_: Any) -> None:
        if report.get("start") is None and report.get("end") is None:
            raise ValidationError("Give `start`, `end` or both.")


class ReportSchema(Schema):
    id = _text()
    job, skill = Identifier(required=True), Identifier(required=True)
    machine = Identifier(required=True, metadata=about("Who had the work when it was reported."))
    start, end = Time("As it was reported."), Time("As it was reported.")
    reported_at = fields.DateTime(required=True)


class EditionSchema(Schema):
    solution_id = _text()
    published_at = fields.DateTime(required=True)
    status = Choice(get_args(Status), required=True)
    cost, makespan = fields.Float(required=True), fields.Float(required=True)
    jobs, machines = _count("How many are planned."), _count("How many have work.")
    unassigned = _count("How many jobs are left out.")
    start_time = fields.DateTime(required=True, allow_none=True)
    time_unit = _text(allow_none=True)


class DaySchema(Schema):
    name = _text()
    solution_id = _text("The current plan.")
    history = _list(EditionSchema, f"The last {HISTORY} published plans, oldest first. The last is current.")
    reports = _list(ReportSchema, "Those that wait for the next replan, one for each operation.")
    applied_reports = _list(ReportSchema, "Those that the current plan has taken in.")
    task_id = _text("A replan that is still running, and will be published.", allow_none=True)


class DaySummarySchema(EditionSchema):
    name = _text()
    waiting_reports = _count("How many wait for the next replan.")


class DaysSchema(Schema):
    items = _list(
        DaySummarySchema, "Each with the figures of its current plan. The latest published is first."
    )
    next = _text("The path of the next page.", allow_none=True)


class NewLinkSchema(Strict):
    machine = Identifier(allow_none=True, metadata=about("Without one, the link reads the whole plan."))


class DayLinkSchema(Schema):
    id = _text()
    machine = Identifier(required=True, allow_none=True)
    created_at = fields.DateTime(required=True)


class MadeLinkSchema(DayLinkSchema):
    url = _text("The path of the page to pass on.")
    token = _text("For the header `X-Embed-Token`. It is shown only this once.")


class DayLinksSchema(Schema):
    items = _list(DayLinkSchema, "Oldest first.")


class PlaceSchema(Schema):
    id = Identifier(required=True)
    lat, lon = fields.Float(required=True), fields.Float(required=True)


class CrewDaySchema(Schema):
    name = _text("The day's.")
    machine = Identifier(required=True, allow_none=True, metadata=about("null for the whole plan."))
    solution_id = _text("It changes with each replan.")
    published_at = fields.DateTime(required=True)
    time_unit, time_zone, start_time = fields.String(), fields.String(), fields.DateTime()
    routes = _list(RouteSchema, "The machine's, without its expenses or the places that it only passes.")
    unassigned = fields.List(fields.Nested(UnassignedSchema), metadata=about("Only for the whole plan."))
    locations = _list(PlaceSchema, "The stops of these routes that have a latitude and a longitude.")
    reports = _list(ReportSchema, "The machine's that wait for the next replan.")
    applied_reports = _list(ReportSchema, "The machine's that the plan has taken in.")
