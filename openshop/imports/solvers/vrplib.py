"""VRPLIB: TSPLIB's layout with vehicles, demands, windows, prizes, depots, pickups and deliveries."""

import math
import re
from typing import Any

from openshop.imports.solvers.fleet import Routing, fleet_size
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed
from openshop.imports.travel.tsplib import Tsplib
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import quote

Json = dict[str, Any]
_SIGNATURE = re.compile(
    r"^[ \t]*(TYPE[ \t]*:.{0,20}(VRP|PDP|TSPTW)|(DEMAND|DEPOT|TIME_WINDOW|PICKUP_AND_DELIVERY)_SECTION)",
    re.MULTILINE,
)
_OF_TSPLIB = (
    *(
        "NAME",
        "COMMENT",
        "TYPE",
        "DIMENSION",
        "EDGE_WEIGHT_TYPE",
        "EDGE_WEIGHT_FORMAT",
        "NODE_COORD_TYPE",
        "EOF",
    ),
    *("DISPLAY_DATA_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
)
# Each is a keyword for all vehicles, or a section with a row for each.
_VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_travel",
    "VEHICLES_DEPOT": "start_location",
    "VEHICLES_FIXED_COST": "fixed",
    "VEHICLES_UNIT_DISTANCE_COST": "per_travel",
}
_TYPES = re.compile(r"(A|C|D|O|MD|HF|SD|PC|FSM)*(VRP(TW|SPD(TW)?|MPD)?|PDP(TW)?|TSP(TW)?)")
_SPARE = 1.25  # of vehicles, beyond those that the demands fill


def is_vrplib(text: str) -> bool:
    return bool(_SIGNATURE.search(text))


def read_vrplib(upload: Upload, text: str, report: Report) -> Json:
    """Distances are rounded as TSPLIB says. With time windows they are not, as in Solomon's files."""
    return _Vrplib(Tsplib(upload, text), report).instance()


class _Vrplib:
    def __init__(self, file: Tsplib, report: Report) -> None:
        self.file, self.report, self.upload = file, report, file.upload
        self.read = set(_OF_TSPLIB)
        has_windows = "TIME_WINDOW_SECTION" in file.sections or file.header.get("TYPE", "").endswith("TW")
        rounded = report.options.rounding == "true" if report.options.rounding else not has_windows
        self.routing = Routing(file.roads(rounded), [])
        self.nodes = [location["id"] for location in self.routing.roads.locations]

    def instance(self) -> Json:
        routing, kind = self.routing, self.file.header.get("TYPE", "CVRP")
        routing.depots = self._depots()
        self._customers()
        self._pickups_and_deliveries()
        routing.machines = self._machines(returns=not kind.startswith("O"))
        self._allowed_vehicles()
        if not _TYPES.fullmatch(kind):
            self.report.warn(
                f"{self.upload.name}: The rules that TYPE {quote(kind)} adds to its sections are not kept."
            )
        if unread := [name for name in (*self.file.header, *self.file.sections) if name not in self.read]:
            self.report.warn(
                f"{self.upload.name}: These were left out, so the plan may break them: {listed(unread)}."
            )
        return routing.instance(self.file.header.get("NAME", ""), self.report)

    def _keyword(self, key: str) -> float | None:
        self.read.add(key)
        if key not in self.file.header:
            return None
        if not re.fullmatch(r"\d{1,15}(\.\d*)?", text := self.file.header[key]):
            raise self.upload.fault(f"Expected a number for {key}, not {quote(text)}.")
        return whole(float(text))

    def _rows(self, section: str, ids: list[Any], width: int | None = 1) -> dict[Any, list[Any]]:
        """By the number that opens each row. A `width` of None allows any."""
        self.read.add(section)
        lines = [line.split() for line in self.file.sections.get(section, "").splitlines() if line.strip()]
        numbers = iter(self.file.numbers(section, sum(map(len, lines))).tolist())
        rows, known = {}, set(ids)
        for line in lines:
            id_, *values = (whole(next(numbers)) for _ in line)
            if id_ not in known or id_ in rows or len(values) != (width or len(values)):
                expected = f"a known number, once, and then {width or 'its'} values"
                raise self.upload.fault(
                    f"{section} has the row {quote(' '.join(line))}. Expected {expected}."
                )
            rows[id_] = values
        return rows

    def _depots(self) -> list[Any]:
        self.read.add("DEPOT_SECTION")
        count = len(self.file.sections.get("DEPOT_SECTION", "").split())
        depots = [whole(node) for node in self.file.numbers("DEPOT_SECTION", count).tolist() if node != -1]
        for node in set(depots) - set(self.nodes):
            raise self.upload.fault(f"DEPOT_SECTION has {node}, which is no node.")
        return depots or self.nodes[:1]

    def _customers(self) -> None:
        routing = self.routing
        routing.service = dict.fromkeys(self.nodes, self._keyword("SERVICE_TIME") or 0)
        routing.service |= {
            node: own[0] for node, own in self._rows("SERVICE_TIME_SECTION", self.nodes).items()
        }
        routing.windows = {
            node: (own[0], own[1]) for node, own in self._rows("TIME_WINDOW_SECTION", self.nodes, 2).items()
        }
        for section, field in (("DEMAND", "delivery"), ("LINEHAUL", "delivery"), ("BACKHAUL", "pickup")):
            if section == "BACKHAUL" and self.file.sections.get("BACKHAUL_SECTION", "").split()[-1:] == [
                "-1"
            ]:
                raise self.upload.fault(
                    "BACKHAUL_SECTION as a list of nodes, which must come last, is not supported."
                )
            for node, own in self._rows(f"{section}_SECTION", self.nodes, None).items():
                if any(own):
                    routing.set(node, field, _amount(own))
        for node, (prize,) in self._rows("PRIZE_SECTION", self.nodes).items():
            routing.set(node, "penalty", prize)

    def _pickups_and_deliveries(self) -> None:
        """As LKH-3 writes them. The last two columns are amounts, or in a PDP the nodes of a pair."""
        routing, is_paired = self.routing, "PDP" in self.file.header.get("TYPE", "")
        rows = self._rows("PICKUP_AND_DELIVERY_SECTION", self.nodes, 6)
        for node, (demand, earliest, latest, service, pickup, delivery) in rows.items():
            routing.service[node] = service
            if latest:
                routing.windows[node] = earliest, latest
            if is_paired and delivery:
                routing.shipments.append({"from": node, "to": delivery, "amount": demand})
            elif not is_paired:
                for field, amount in (("pickup", pickup), ("delivery", delivery or demand)):
                    if amount:
                        routing.set(node, field, amount)

    def _machines(self, returns: bool) -> list[Json]:
        count, depots = self._fleet_size(), self.routing.depots
        if depots[1:] and "VEHICLES_DEPOT_SECTION" not in self.file.sections:
            self.report.warn(f"{self.upload.name}: The vehicles were shared evenly among the depots.")
        machines: list[Json] = [
            {"id": f"Vehicle {k + 1}", "start_location": depots[k % len(depots)]} for k in range(count)
        ]
        stated = list(range(1, min(int(self._keyword("VEHICLES") or count), limits.JOBS) + 1))
        # The classic files limit a route's length with its service times.
        for key, field in {"DISTANCE": "max_duration", **_VEHICLE_FIELDS}.items():
            common = self._keyword(key)
            rows = self._rows(f"{key}_SECTION", stated, None if field == "capacity" else 1)
            for number, machine in enumerate(machines, 1):
                value = _amount(rows[number]) if number in rows else common
                if value is not None and (value or key != "DISTANCE"):
                    holder = (
                        machine.setdefault("costs", {"per_travel": 1}) if key.endswith("COST") else machine
                    )
                    holder[field] = value
        return machines if returns else [machine | {"returns": False} for machine in machines]

    def _fleet_size(self) -> int:
        if stated := self._keyword("VEHICLES"):
            return fleet_size(stated, self.upload.name, self.report)
        if "TSP" in self.file.header.get("TYPE", ""):
            return 1
        count = len(self.nodes) - len(self.routing.depots)
        has_time_limit = self.routing.windows or self.file.header.keys() & {"DISTANCE", *_VEHICLE_FIELDS} - {
            "CAPACITY"
        }
        if (capacity := self._keyword("CAPACITY")) and not has_time_limit:
            amounts = [
                rules.get(field, 0)
                for rules in self.routing.rules.values()
                for field in ("delivery", "pickup")
            ]
            total = sum(amount for amount in amounts if not isinstance(amount, dict))
            count = min(count, math.ceil(min(_SPARE * total / capacity, count)) + 2)
        count = max(1, min(count, limits.MACHINES_WITH_SKILLS))
        self.report.warn(
            f"{self.upload.name} does not say how many VEHICLES there are, so the plan may use {count}."
        )
        return count

    def _allowed_vehicles(self) -> None:
        machines = self.routing.machines
        rows = self._rows("VEHICLES_ALLOWED_CLIENTS_SECTION", list(range(1, len(machines) + 1)), None)
        clients = {number: set(own) for number, own in rows.items()}
        for node in self.nodes if rows else ():
            allowed = [
                machine["id"] for k, machine in enumerate(machines, 1) if node in clients.get(k, (node,))
            ]
            self.routing.set(node, "allowed_machines", allowed)


def _amount(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else {f"load {k}": value for k, value in enumerate(values, 1)}
