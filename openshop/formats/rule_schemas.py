"""The shapes of a working day's rules."""

from typing import ClassVar

from marshmallow import fields

from openshop.formats.fields import Choice, Identifier, Items, Number, Time, about
from openshop.formats.strict import Strict
from openshop.model import limits


def skill_list(description: str) -> Items:
    return Items(Identifier(), limits.SKILLS, "skills", description)


class WindowSchema(Strict):
    synonyms: ClassVar = {"start": "from", "earliest": "from", "latest": "start_by"} | dict.fromkeys(
        ("to", "until", "end"), "end_by"
    )

    class Meta:
        include: ClassVar = {"from": Time("No operation starts earlier.")}  # a keyword

    start_by = Time("The latest start.")
    end_by = Time("The latest end.")


class BreakSchema(Strict):
    synonyms: ClassVar = {"start": "from", "earliest": "from", "latest": "start_by", "until": "start_by"}

    class Meta:
        include: ClassVar = {"from": Time("The earliest start.")}

    duration = Number(required=True)
    start_by = Time("The latest start. The break is left out only where the route is finished by then.")


class ShiftSchema(Strict):
    synonyms: ClassVar = {"start": "from", "end": "until", "to": "until", "end_by": "until"}

    class Meta:
        include: ClassVar = {"from": Time("The earliest departure. Default: 0.")}

    until = Time("The latest finish. Default: none.")
    breaks = Items(
        fields.Nested(BreakSchema),
        limits.BREAKS,
        "breaks",
        "In order. Taken anywhere but during an operation.",
    )


class OperationSchema(Strict):
    job = Identifier(required=True)
    skill = Identifier(required=True, metadata=about("Without `skills`, the machine's id."))


class LinkSchema(Strict):
    synonyms: ClassVar = {"before": "first", "from": "first", "to": "then", "second": "then"}

    first = fields.Nested(OperationSchema, required=True)
    then = fields.Nested(OperationSchema, required=True)
    after = Choice(("end", "start"), metadata=about("What of `first` the gaps count from.", default="end"))
    min_gap = Number(metadata=about("`then` starts at least so much later.", default=0))
    max_gap = Number(
        allow_none=True, metadata=about("`then` starts at most so much later. Default: no limit.")
    )


class PinSchema(OperationSchema):
    machine = Identifier(metadata=about("Where the operation is planned, this machine does it."))
    start = Time("Where the operation is planned, it starts then.")


class ObjectiveSchema(Strict):
    synonyms: ClassVar = {"distance": "travel", "driving": "travel", "tardiness": "lateness"}

    makespan = Number(metadata=about("The weight of the last finish.", default=1))
    travel = Number(metadata=about("Of the sum over routes.", default=0))
    lateness = Number(metadata=about("Of the sum over operations.", default=1))
    max_lateness = Number(metadata=about("Of the largest lateness.", default=0))
    changes = Number(metadata=about("Of each operation that moved to another machine.", default=0))
