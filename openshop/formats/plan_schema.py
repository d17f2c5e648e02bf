"""The part of a solution that `verify` reads. Other fields are ignored, so any solution will do."""

from typing import Any

from marshmallow import EXCLUDE, fields

from openshop.formats.bulk_fields import Table
from openshop.formats.fields import Identifier, Number, about
from openshop.formats.strict import Strict, load_with
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id, Instance


class Lenient(Strict):
    class Meta:
        unknown = EXCLUDE


class PlannedStepSchema(Lenient):
    job = Identifier(required=True)
    start = Number(-limits.MAKESPAN, limits.MAKESPAN, required=True)


class PlannedRouteSchema(Lenient):
    machine = Identifier(metadata=about("Default: the machine at this position."))
    steps = Table(PlannedStepSchema, limits.JOBS, "steps", required=True)


class PlanSchema(Lenient):
    depot = Identifier(allow_none=True, metadata=about("Not needed without a network or with a fixed depot."))
    routes = fields.List(fields.Nested(PlannedRouteSchema), required=True)


def read_plan(document: Any, instance: Instance) -> tuple[Id | None, list[tuple[list[Id], list[float]]]]:
    """The depot, and each machine's jobs and starts. A machine without a route has none."""
    if isinstance(document, dict) and isinstance(document.get("routes"), list):
        limits.enforce(len(document["routes"]), limits.MACHINES, "routes", "/routes")
    plan = load_with(PlanSchema(), document)
    names = [str(id_) for id_ in instance.machine_ids]
    steps: dict[str, tuple[list[Id], list[float]]] = {}
    for position, route in enumerate(plan["routes"]):
        if "machine" not in route and position >= len(names):
            raise InvalidInput.at(f"/routes/{position}", f"The instance has only {len(names)} machines.")
        name = str(route["machine"]) if "machine" in route else names[position]
        if name not in names:
            detail = f"The instance has no machine {quote(name)}.{suggestion(name, names)}"
            raise InvalidInput.at(f"/routes/{position}/machine", detail)
        if name in steps:
            raise InvalidInput.at(f"/routes/{position}", f"This is a second route for machine {quote(name)}.")
        steps[name] = (route["steps"]["job"], route["steps"]["start"].tolist())
    return plan.get("depot"), [steps.get(name, ([], [])) for name in names]
