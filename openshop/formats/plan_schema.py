"""The part of a solution that `verify` reads. Other fields are ignored, so any solution will do."""

from typing import Any, NamedTuple

from marshmallow import fields

from openshop.formats.bulk_fields import Table
from openshop.formats.fields import Identifier, Items, Number, Whole, about
from openshop.formats.strict import Lenient, load_with
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id, Instance


def _time(**arguments: Any) -> Number:
    return Number(-limits.MAKESPAN, limits.MAKESPAN, **arguments)


class _ShopStepSchema(Lenient):
    job = Identifier(required=True)
    start = _time(required=True)


class _ShopRouteSchema(Lenient):
    machine = Identifier(metadata=about("Default: by position, in the order of machines and then shifts."))
    steps = Table(_ShopStepSchema, limits.JOBS, "steps", required=True)


class _ShopPlanSchema(Lenient):
    """Without the rules of a working day, their fields are ignored like any other."""

    depot = Identifier(allow_none=True, metadata=about("Not needed without a network or with a fixed depot."))
    routes = fields.List(fields.Nested(_ShopRouteSchema), required=True)


class PlannedStepSchema(_ShopStepSchema):
    skill = Identifier(allow_none=True, metadata=about("Needed only where the step could be one of several."))


class PlannedBreakSchema(Lenient):
    start = _time(required=True)


class PlannedRouteSchema(_ShopRouteSchema):
    shift = Whole(metadata=about("Its position among the machine's. Default: the machine's next."))
    departure = _time(allow_none=True, metadata=about("Default: whenever the shift allows."))
    breaks = Items(
        fields.Nested(PlannedBreakSchema),
        limits.BREAKS,
        "breaks",
        "In the shift's order. Absent: they are taken wherever they fit between the steps.",
    )
    steps = Table(PlannedStepSchema, limits.JOBS, "steps", required=True)


class PlanSchema(_ShopPlanSchema):
    routes = fields.List(fields.Nested(PlannedRouteSchema), required=True)


class PlannedRoute(NamedTuple):
    machine: int
    shift: int
    pointer: str
    jobs: list[Id]
    starts: list[float]
    skills: list[Id | None]
    departure: float | None = None
    breaks: list[float] | None = None  # their starts; None: the plan does not say


def read_plan(document: Any, instance: Instance) -> tuple[Id | None, list[PlannedRoute]]:
    """The depot, and a route for each machine and shift. One that the plan lacks has no steps."""
    rules = instance.rules
    counts = [len(machine.shifts) for machine in rules.machines] if rules else [1] * len(instance.machine_ids)
    slots = [(machine, shift) for machine, count in enumerate(counts) for shift in range(count)]
    if isinstance(document, dict) and isinstance(document.get("routes"), list):
        limits.enforce(len(document["routes"]), max(limits.MACHINES, len(slots)), "routes", "/routes")
    plan = load_with(PlanSchema() if rules else _ShopPlanSchema(), document)

    machines = {str(id_): machine for machine, id_ in enumerate(instance.machine_ids)}
    routes: dict[tuple[int, int], PlannedRoute] = {}
    next_shift = [0] * len(counts)
    for position, route in enumerate(plan["routes"]):
        pointer = f"/routes/{position}"
        if "machine" in route:
            machine = _machine(str(route["machine"]), machines, f"{pointer}/machine")
            shift = min(next_shift[machine], max(0, counts[machine] - 1))
        elif position < len(slots):
            machine, shift = slots[position]
        else:
            what = "machines" if set(counts) == {1} else "shifts"
            raise InvalidInput.at(pointer, f"The instance has only {len(slots)} {what}.")
        name, shift = quote(str(instance.machine_ids[machine])), route.get("shift", shift)
        if shift >= counts[machine]:
            detail = f"Machine {name} has no shift {shift}. They count from 0, and it has {counts[machine]}."
            raise InvalidInput.at(f"{pointer}/shift", detail)
        if (machine, shift) in routes:
            which = f" in shift {shift}" if counts[machine] > 1 else ""
            raise InvalidInput.at(pointer, f"This is a second route for machine {name}{which}.")
        routes[machine, shift], next_shift[machine] = _route(route, machine, shift, pointer), shift + 1
    return plan.get("depot"), [routes.get(slot) or PlannedRoute(*slot, "", [], [], []) for slot in slots]


def _machine(name: str, machines: dict[str, int], pointer: str) -> int:
    if name not in machines:
        detail = f"The instance has no machine {quote(name)}.{suggestion(name, machines)}"
        raise InvalidInput.at(pointer, detail)
    return machines[name]


def _route(route: dict[str, Any], machine: int, shift: int, pointer: str) -> PlannedRoute:
    steps = route["steps"]
    skills: list[Id | None] = [None] * steps["count"]
    rows, named = steps.get("skill", ([], []))
    for row, skill in zip(range(len(skills)) if isinstance(rows, slice) else rows, named, strict=True):
        skills[row] = skill
    breaks = [pause["start"] for pause in route["breaks"]] if "breaks" in route else None
    starts = steps["start"].tolist()
    return PlannedRoute(machine, shift, pointer, steps["job"], starts, skills, route.get("departure"), breaks)
