"""A request to VROOM. Its times are seconds, and its distances metres, which become kilometres."""

from typing import Any

import numpy as np

from openshop.formats.strict import load_with
from openshop.imports.solvers.fleet import SKILL
from openshop.imports.solvers.vroom_schema import RequestSchema, unknown_fields
from openshop.imports.tables.details import fit_details
from openshop.imports.tables.numbers import converted, whole
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import listed
from openshop.imports.travel.network import globe_network
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import Fault, InvalidInput, quote

Json = dict[str, Any]
_PROFILE = "car"
_PER_HOUR = 3600  # VROOM's default price of travel


def is_vroom_request(document: Any) -> bool:
    """Our own instance with `vehicles` for `machines` is a slip, and gets the usual hint."""
    if not (
        isinstance(document, dict) and "vehicles" in document and document.keys() & {"jobs", "shipments"}
    ):
        return False
    jobs = document.get("jobs")
    return not (
        isinstance(jobs, list) and any(isinstance(job, dict) and "durations" in job for job in jobs[:1])
    )


def read_vroom_request(upload: Upload, document: Json, report: Report) -> Json:
    try:
        request = load_with(schema := RequestSchema(), document)
    except InvalidInput as error:
        raise type(error)(
            *(Fault(upload.pointer, f"{upload.name}, at {fault}") for fault in error.errors)
        ) from None
    reader = _Request(upload, request, report)
    if unknown := sorted(unknown_fields(schema, request)):
        reader.warn(f"These were left out, so the plan may break them: {listed(map(quote, unknown))}.")
    return reader.instance()


class _Request:
    def __init__(self, upload: Upload, request: Json, report: Report) -> None:
        self.upload, self.request, self.report, self.vehicles = upload, request, report, request["vehicles"]
        self.matrices = request.get("matrices") or (
            {_PROFILE: {"durations": request["matrix"]}} if "matrix" in request else {}
        )
        self.locations: dict[Any, Json] = {}
        self.needs: dict[frozenset[Any], str] = {}  # the skill that stands for each set of VROOM's skills
        self.is_priced = any("costs" in vehicle for vehicle in self.vehicles)

    def warn(self, sentence: str) -> None:
        self.report.warn(f"{self.upload.name}: {sentence}")

    def instance(self) -> Json:
        jobs, shipments = [], []
        for job in self.request.get("jobs", ()):
            amounts = {"delivery": job.get("delivery", job.get("amount")), "pickup": job.get("pickup")}
            goods = {name: _amount(own) for name, own in amounts.items() if any(own or ())}
            jobs.append(self._job(job["id"], job, job) | goods)
        for shipment in self.request.get("shipments", ()):
            ends = [
                self._job(f"{end} {shipment[end]['id']}", shipment[end], shipment)
                for end in ("pickup", "delivery")
            ]
            amount = {"amount": _amount(shipment["amount"])} if any(shipment.get("amount", ())) else {}
            jobs += ends
            shipments.append({"from": ends[0]["id"], "to": ends[1]["id"], **amount})
        if len({job.get("priority", 0) for job in jobs}) > 1:
            self.warn("A higher priority goes before any number of lower ones. VROOM adds priorities up.")
        machines = list(map(self._machine, self.vehicles))
        for holders, what in ((machines, "vehicles"), (jobs, "jobs")):
            fit_details(holders, what, self.warn)
        network = self._network()
        return {
            "time_unit": "seconds",
            "skills": list(self.needs.values()),
            "machines": machines,
            "jobs": jobs,
            **({"shipments": shipments} if shipments else {}),
            "locations": list(self.locations.values()),
            "network": network,
            "objective": {"makespan": 0, "travel": int(not self.is_priced)},
        }

    def _job(self, id_: Any, stop: Json, order: Json) -> Json:
        """`order` is the job itself, or the shipment that the stop is an end of."""
        needed = frozenset(order.get("skills", ()))
        skill = self.needs.setdefault(
            needed, " + ".join(sorted(map(str, needed)))[: limits.ID_LENGTH] or SKILL
        )
        limits.enforce(
            len(self.needs), limits.SKILLS, f"sets of skills in {self.upload.name}", self.upload.pointer
        )
        duration: Any = whole(stop.get("service", 0))
        if by_type := stop.get("service_per_type"):
            duration = {
                str(vehicle["id"]): whole(by_type.get(vehicle.get("type"), duration))
                for vehicle in self.vehicles
                if needed <= set(vehicle.get("skills", ()))
            } or duration
        location = self._location(stop, "location", f"Job {quote(id_)}")
        if location is None:
            raise self.upload.fault(
                f"Job {quote(id_)} needs a {'location_index' if self.matrices else 'location'}."
            )
        setup = whole(stop.get("setup", 0))
        if self.locations[location].setdefault("setup", setup) != setup:
            self.locations[location]["setup"] = max(self.locations[location]["setup"], setup)
            self.warn("Jobs at one location differ in their setup, so the longest holds for all.")
        windows = [
            {"from": whole(opens), "start_by": whole(closes)}
            for opens, closes in stop.get("time_windows", ())
        ]
        fields = {"windows": windows, "priority": order.get("priority"), "details": _details(stop)}
        return {"id": id_, "location": location, "durations": {skill: duration}} | _filled(fields)

    def _machine(self, vehicle: Json) -> Json:
        owner = f"Vehicle {quote(vehicle['id'])}"
        start, end = (self._location(vehicle, name, owner) for name in ("start", "end"))
        if start is None:
            raise self.upload.fault(
                f"{owner} has no start. A route that begins at its first job is not supported."
            )
        machine = {
            "id": vehicle["id"],
            "skills": [
                skill for needed, skill in self.needs.items() if needed <= set(vehicle.get("skills", ()))
            ],
            "start_location": start,
            **({"returns": False} if end is None else {} if end == start else {"end_location": end}),
        }
        for theirs, ours, factor in (
            ("max_tasks", "max_steps", 1),
            ("max_travel_time", "max_travel", 1),
            ("max_distance", "max_distance", 0.001),
        ):
            if theirs in vehicle:
                machine[ours] = converted(vehicle[theirs], factor)
        shift = dict(zip(("from", "until"), map(whole, vehicle.get("time_window", ())), strict=False))
        shift |= _filled({"breaks": list(map(self._break, vehicle.get("breaks", ())))})
        return machine | _filled(
            {
                "shifts": [shift] if shift else None,
                "capacity": _amount(vehicle.get("capacity", ())),
                "travel_factor": converted(1, 1 / vehicle["speed_factor"])
                if "speed_factor" in vehicle
                else None,
                "costs": _costs(vehicle.get("costs", {})) if self.is_priced else None,
                "details": _details(vehicle),
            }
        )

    def _break(self, pause: Json) -> Json:
        self.warn("A break is left out where its route ends before it falls due. VROOM always takes it.")
        windows = pause.get("time_windows", ())
        if windows[1:]:
            self.warn("Of a break's time_windows, only the first is kept.")
        window = dict(zip(("from", "start_by"), map(whole, windows[0]), strict=True)) if windows else {}
        return {"duration": whole(pause.get("service", 0)), **window}

    def _location(self, holder: Json, name: str, owner: str) -> Any:
        """Its id: the index in the matrices, or else its coordinates. None where there is no such place."""
        point = dict(zip(("lon", "lat"), holder.get(name, ()), strict=False))
        if not self.matrices:
            id_: Any = "{lon},{lat}".format(**point) if point else None
        elif (id_ := holder.get(f"{name}_index")) is None and point:
            raise self.upload.fault(f"{owner} needs a {name}_index, since there are matrices.")
        if id_ is None and f"{name}_index" in holder:
            raise self.upload.fault(f"{owner} has a {name}_index, but there are no matrices.")
        if id_ is not None:
            self.locations.setdefault(id_, {"id": id_}).update(point)
        return id_

    def _network(self) -> Json:
        for location in self.locations.values():
            if not location.get("setup"):
                location.pop("setup", None)
        profiles = [vehicle.get("profile", _PROFILE) for vehicle in self.vehicles]
        if not self.matrices:
            if len(set(profiles)) > 1 and not self.report.options.profile:
                self.warn(
                    f"The vehicles differ in their profile, but all go as the first, {quote(profiles[0])}."
                )
            network = globe_network(self.upload.name, self.report.options, "seconds")
            return (
                {"profile": profiles[0]} | network | {"shortcuts": False}
                if network["type"] == "roads"
                else network
            )
        for profile in (one for one in profiles if "durations" not in self.matrices.get(one, ())):
            raise self.upload.fault(f"The matrices have no durations for the profile {quote(profile)}.")
        layers = profiles if len(set(profiles)) > 1 else profiles[:1]
        what = f"travel times in {self.upload.name}, with a matrix for each vehicle"
        limits.enforce(
            len(layers) * len(self.locations) ** 2, limits.DAY_TRAVEL_TIMES, what, self.upload.pointer
        )
        network = {"type": "matrix", "times": self._layers(layers, "durations", 1), "shortcuts": False}
        if all("distances" in self.matrices[profile] for profile in profiles):
            network["distances"] = self._layers(layers, "distances", 0.001)
        return network

    def _layers(self, profiles: list[str], name: str, factor: float) -> list[Any]:
        """Between the locations that are used."""
        used, layers = list(self.locations), {}
        for profile in set(profiles):
            matrix = self.matrices[profile][name][0]
            if max(used) >= len(matrix):
                raise self.upload.fault(
                    f"The index {max(used)} is beyond the {len(matrix)} rows of the {name}."
                )
            rows = matrix[np.ix_(used, used)].tolist()
            layers[profile] = [
                [None if one == np.inf else converted(one, factor) for one in row] for row in rows
            ]
        return [layers[profile] for profile in profiles] if profiles[1:] else layers[profiles[0]]


def _filled(fields: Json) -> Json:
    return {name: value for name, value in fields.items() if value}


def _amount(numbers: list[float]) -> Json:
    return {f"load {k}": whole(number) for k, number in enumerate(numbers, 1)}


def _details(holder: Json) -> Json:
    return _filled(
        {
            name: holder.get(name, "").encode(errors="replace").decode()
            for name in ("description", "type")
            if isinstance(holder.get(name), str)
        }
    )


def _costs(costs: Json) -> Json:
    prices = {
        "fixed": whole(costs.get("fixed", 0)),
        "per_work": converted(costs.get("per_task_hour", 0), 1 / 3600),
        "per_distance": whole(costs.get("per_km", 0)),
    }
    return {"per_travel": converted(costs.get("per_hour", _PER_HOUR), 1 / 3600)} | _filled(prices)
