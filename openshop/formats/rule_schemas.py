"""The shapes of a working day's rules."""

from typing import Any, ClassVar

from marshmallow import fields

from openshop.formats.fields import Choice, Flag, Identifier, Items, Number, Time, Whole, about
from openshop.formats.strict import Strict
from openshop.model import limits


def skill_list(description: str) -> Items:
    return Items(Identifier(), limits.SKILLS, "skills", description)


def machine_list(description: str, **kwargs: Any) -> Items:
    return Items(Identifier(), limits.MACHINES_WITH_SKILLS, "machines", description, **kwargs)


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
    overtime_from = Time("A finish after this is overtime. Default: none.")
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
    different_machines = Flag(metadata=about("true: one machine may not do both.", default=False))


class PinSchema(OperationSchema):
    machine = Identifier(metadata=about("Where the operation is planned, this machine does it."))
    start = Time("Where the operation is planned, it starts then.")


class PreferenceSchema(Strict):
    machines = machine_list("Those that cost nothing extra.", required=True)
    penalty = Number(required=True, metadata=about("For each operation that another machine does."))


class GroupSchema(Strict):
    jobs = Items(Identifier(), limits.DAY_OPERATIONS, "jobs", "Their ids.", required=True)
    skill = Identifier(metadata=about("Only operations of this skill count. Default: all."))
    max_machines = Whole(low=1, metadata=about("How many may share the work, over all shifts.", default=1))
    penalty = Number(metadata=about("For each machine beyond. Without it, `max_machines` is a rule."))


class CostsSchema(Strict):
    synonyms: ClassVar = {"per_hour": "per_time", "per_km": "per_distance", "overtime": "per_overtime"}

    fixed = Number(metadata=about("Once for the route."))
    per_time = Number(metadata=about("For each unit of time from its `departure` to its `finish`."))
    per_travel = Number(metadata=about("For each unit of its `travel`."))
    per_work = Number(metadata=about("For each unit of its `work`."))
    per_distance = Number(metadata=about("For each unit of its `distance`."))
    per_overtime = Number(metadata=about("For each unit of its `overtime`, on top of the other prices."))


class ObjectiveSchema(Strict):
    synonyms: ClassVar = {
        "driving": "travel",
        "tardiness": "lateness",
        "costs": "expenses",
        "balance": "imbalance",
    }

    makespan = Number(metadata=about("The weight of the last finish. Default: 1, or 0 with any `costs`."))
    travel = Number(metadata=about("Of the sum over routes.", default=0))
    lateness = Number(metadata=about("Of the sum over operations.", default=1))
    max_lateness = Number(metadata=about("Of the largest lateness.", default=0))
    changes = Number(metadata=about("Of each operation that moved to another machine.", default=0))
    distance = Number(metadata=about("Of the sum over routes.", default=0))
    expenses = Number(metadata=about("Of what the routes cost by their machines' `costs`.", default=1))
    preferences = Number(metadata=about("Of the penalties of `prefers` and `groups`.", default=1))
    imbalance = Number(metadata=about("Of the machines' work beyond their fair shares.", default=0))
