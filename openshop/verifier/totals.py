"""What each route comes to, and the limits on that."""

from typing import NamedTuple

from openshop.model.phrases import figure, length
from openshop.model.rules import RouteLimits
from openshop.verifier.findings import Findings
from openshop.verifier.rounding import before


class RouteTotals(NamedTuple):
    machine: int
    shift: int
    steps: int
    has_new_steps: bool  # a route that only holds facts is bound by no limit
    departure: float
    finish: float  # infinite where the machine cannot get round
    work: float
    travel: float
    distance: float


def check_limits(route: RouteTotals, limits: RouteLimits, findings: Findings) -> None:
    instance, duration = findings.instance, route.finish - route.departure
    reached = {
        "max_steps": (route.steps, f"has {route.steps} steps"),
        "max_duration": (duration, f"is out for {length(instance, duration)}"),
        "max_travel": (route.travel, f"travels for {length(instance, route.travel)}"),
        "max_distance": (route.distance, f"covers a distance of {figure(route.distance)}"),
    }
    for kind, limit in limits._asdict().items():
        value, what = reached[kind]
        if before(limit, value, route.finish if kind == "max_duration" else 0):
            what = f"{what}, but its `{kind}` is {figure(limit)}"
            findings.of_route(kind, route.machine, route.shift, what, value=value, limit=limit)
