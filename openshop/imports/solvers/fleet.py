"""A vehicle routing problem with numbered nodes, as the benchmarks' formats have it."""

import math
from dataclasses import dataclass, field
from typing import Any

from openshop.imports.tables.report import Report
from openshop.imports.travel.roads import Roads
from openshop.model import limits
from openshop.model.instance import Id

Json = dict[str, Any]
SKILL = "service"


@dataclass
class Routing:
    """The dictionaries are by node."""

    roads: Roads
    depots: list[Id]
    machines: list[Json] = field(default_factory=list)
    service: dict[Id, float] = field(default_factory=dict)
    windows: dict[Id, tuple[float, float]] = field(default_factory=dict)  # for the start of the service
    rules: dict[Id, Json] = field(default_factory=dict)  # further fields of the jobs
    shipments: list[Json] = field(default_factory=list)

    def set(self, node: Id, name: str, value: Any) -> None:
        self.rules.setdefault(node, {})[name] = value

    def instance(self, name: str, report: Report) -> Json:
        """It aims at the least travel or, where vehicles have prices, at the least cost."""
        jobs = []
        for node in (
            location["id"] for location in self.roads.locations if location["id"] not in self.depots
        ):
            job = {"id": node, "location": node, "durations": [self.service.get(node, 0)]}
            if node in self.windows:
                job["windows"] = [dict(zip(("from", "start_by"), self.windows[node], strict=True))]
            jobs.append(job | self.rules.get(node, {}))
        for machine in self.machines:
            if (hours := self.windows.get(machine["start_location"])) is not None:
                machine["shifts"] = [dict(zip(("from", "until"), hours, strict=True))]
        network = self.roads.network | ({"shortcuts": False} if "times" in self.roads.network else {})
        is_priced = any("costs" in machine for machine in self.machines)
        return {
            **({"name": name[: limits.ID_LENGTH]} if name else {}),
            **({"time_unit": report.options.time_unit} if report.options.time_unit else {}),
            "skills": [SKILL],
            "machines": self.machines,
            "jobs": jobs,
            **({"shipments": self.shipments} if self.shipments else {}),
            "locations": self.roads.locations,
            "network": network,
            "objective": {"makespan": 0, "travel": int(not is_priced)},
        }


def fleet_size(stated: float, file: str, report: Report) -> int:
    """No more than an instance may have."""
    if stated > limits.MACHINES_WITH_SKILLS:
        report.warn(
            f"{file}: {limits.MACHINES_WITH_SKILLS} vehicles are the limit, "
            f"so not all {stated:.0f} are there."
        )
    return math.ceil(min(stated, limits.MACHINES_WITH_SKILLS))
