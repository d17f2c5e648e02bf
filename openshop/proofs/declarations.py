"""Which rules a day uses, so that each proof can stay off for a rule that it was not written for.

A proof lists the rules under which it holds, in a set named `HOLDS_UNDER`. It may hold under a rule
by modelling it, or by ignoring it where the rule only forbids plans or adds to their cost.
A field of the model that is missing from `FIELDS` counts as a rule that no proof has declared.
"""

from collections.abc import Iterator, Sequence
from dataclasses import MISSING, fields
from typing import Any

from openshop.model.rules import (
    Break,
    Costs,
    Group,
    JobRules,
    Link,
    MachineRules,
    Pin,
    Preference,
    RouteLimits,
    Rules,
    Shift,
    Shipment,
    Weights,
    Window,
)
from openshop.problem.day import Day, Duty

BASIC = "basic"  # what every day has: skills, homes, and the weights of makespan and travel
DIRECT_LEGS = "direct_legs"  # a way round may be shorter than a leg
DEPOT_CHOICE = "depot_choice"

# For each record of the model, the names of its fields by the rule that they state.
FIELDS: dict[type, dict[str, str]] = {
    Rules: {
        BASIC: "skill_ids jobs machines weights previous_id previous_breaks revisions",
        "links": "links",
        "pins": "pins",
        "progress": "progress",
        "changes": "previous",
        "groups": "groups",
        "shipments": "shipments",
        "loads": "goods",
        "setups": "setups",
        "durations": "machine_durations",
    },
    JobRules: {
        "links": "order exclusive",
        "windows": "windows",
        "lateness": "due",
        "penalties": "penalty",
        "priorities": "priority",
        "allowed": "allowed_machines forbidden_machines",
        "preferences": "prefers",
        "loads": "delivery pickup carried_by",
    },
    MachineRules: {
        BASIC: "skills start end returns",
        "shifts": "shifts",
        "durations": "work_factor",
        "expenses": "costs",
        "limits": "limits",
        "loads": "capacity",
    },
    Weights: {
        BASIC: "makespan travel",
        "lateness": "lateness max_lateness",
        "changes": "changes",
        "distance": "distance",
        "expenses": "expenses",
        "preferences": "preferences",
        "imbalance": "imbalance",
    },
    Duty: {
        BASIC: "machine shift start end",
        "shifts": "opens until",
        "breaks": "breaks",
        "expenses": "overtime_from",
        "progress": "lead idle lead_distance idle_distance done departure idle_finish carried",
    },
    Shift: {"shifts": "opens until", "breaks": "breaks", "expenses": "overtime_from"},
    Break: {"breaks": "duration opens start_by"},
    Window: {"windows": "opens start_by end_by"},
    Link: {"links": "first then after min_gap max_gap", "different_machines": "different_machines"},
    Pin: {"pins": "operation machine start"},
    Preference: {"preferences": "machines penalty"},
    Group: {"groups": "jobs skill max_machines penalty"},
    Shipment: {"shipments": "source target amount"},
    Costs: {"expenses": "fixed per_time per_travel per_work per_overtime", "distance": "per_distance"},
    RouteLimits: {"limits": "max_steps max_duration max_travel max_distance"},
}


def declare(rules: str) -> frozenset[str]:
    """A proof's `HOLDS_UNDER`, from names with spaces between them."""
    return frozenset((BASIC, *rules.split()))


def rules_in_use(day: Day) -> set[str]:
    """The rules of which some field differs from its default."""
    used = {*_rules_of([day.rules]), *_rules_of(day.duties)}
    if not obeys_triangle_inequality(day):
        used.add(DIRECT_LEGS)
    if day.depots.size:
        used.add(DEPOT_CHOICE)
    return used


def obeys_triangle_inequality(day: Day) -> bool:
    """Its times, and its distances where they count."""
    lengths = [travel.distances for travel in day.layers if travel.distances and day.counts_distance]
    return all(travel.with_shortcuts is travel for travel in (*day.layers, *lengths))


def _rules_of(records: Sequence[Any]) -> Iterator[str]:
    """The records are of one type."""
    kind = type(records[0]) if records else None
    if kind not in FIELDS:
        return
    rule_of = {name: rule for rule, names in FIELDS[kind].items() for name in names.split()}
    for name, default in _defaults(kind).items():
        values = (getattr(record, name) for record in records)
        if given := [value for value in values if (value if isinstance(value, list) else value != default)]:
            yield rule_of.get(name, f"{kind.__name__}.{name}")
            if type(given[0]) in (list, tuple):
                given = [item for items in given for item in items]
            yield from _rules_of(given)


def _defaults(kind: Any) -> dict[str, Any]:
    if kind is Rules:
        return {
            field.name: field.default if field.default_factory is MISSING else field.default_factory()
            for field in fields(kind)
        }
    return {name: kind._field_defaults.get(name, MISSING) for name in kind._fields}
