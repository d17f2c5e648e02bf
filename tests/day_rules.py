"""A working day's JSON with its defaults filled in, for the oracle. Nothing here imports the product."""

from datetime import datetime
from functools import cached_property
from itertools import pairwise, product
from math import inf
from typing import NamedTuple

from tests.oracle import crow_flies, direct_times, quickest_times

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
WEIGHTS = {"makespan": 1, "travel": 0, "lateness": 1, "max_lateness": 0, "changes": 0}
WEIGHTS |= {"distance": 0, "expenses": 1, "preferences": 1, "imbalance": 0}


class Used(NamedTuple):
    """What a route with steps has used."""

    ops: list
    departure: float
    finish: float
    travel: float
    distance: float


class Shift(NamedTuple):
    machine: str
    position: int
    skills: set
    times: dict
    start: str
    end: str | None  # None: it does not return
    opens: float
    until: float
    breaks: list  # of (duration, from, start_by)
    overtime_from: float
    distances: dict  # all 0 where the network has none

    def legs(self, places, table=None):
        """Into each place, and then home."""
        stops, table = [self.start, *places], table or self.times
        return [table[leg] for leg in pairwise([*stops, stops[-1] if self.end is None else self.end])]


class Day:
    """Ids are text, and an operation is a pair (job, skill)."""

    def __init__(self, instance):
        self.instance = instance
        self.jobs = {str(job.get("id", k)): job for k, job in enumerate(instance["jobs"])}
        machines = instance.get("machines") or [{}] * len(instance["jobs"][0]["durations"])
        self.machines = {str(machine.get("id", f"M{k + 1}")): machine for k, machine in enumerate(machines)}
        self.skills = list(map(str, instance.get("skills", self.machines)))
        self.shifts = [shift for k, name in enumerate(self.machines) for shift in self._shifts(k, name)]
        priced = any("costs" in machine for machine in machines)
        self.weights = WEIGHTS | {"makespan": 0 if priced else 1} | instance.get("objective", {})
        self.stated, self.duration, self.place, self.due = {}, {}, {}, {}  # `duration` is the least stated
        self.gaps = []  # (first, then, whether after its end, least, most)
        for name, job in self.jobs.items():
            self._read_job(name, job)
        for link in instance.get("links", []):
            first, then, most = operation(link["first"]), operation(link["then"]), link.get("max_gap")
            after_end = link.get("after", "end") == "end"
            self.gaps.append((first, then, after_end, link.get("min_gap", 0), inf if most is None else most))
        self.links = self.lags(self.duration)
        self.windows = {op: self.spans(op, length) for op, length in self.duration.items()}
        self.shipments = [
            (self.carrier(one["from"]), self.carrier(one["to"]), amounts(one.get("amount", {})))
            for one in instance.get("shipments", [])
        ]
        self._setups = {str(place["id"]): place.get("setup", 0) for place in instance.get("locations", [])}
        pins = instance.get("pins", [])
        self.pinned_machines = [(operation(pin), str(pin["machine"])) for pin in pins if "machine" in pin]
        starts = [(operation(pin), self.time(pin, "start", None)) for pin in pins]
        self.pinned_starts = [(op, start) for op, start in starts if start is not None]

    def time(self, holder, name, default):
        value = holder.get(name)
        if isinstance(value, str):
            passed = datetime.fromisoformat(value) - datetime.fromisoformat(self.instance["start_time"])
            return passed.total_seconds() / SECONDS[self.instance["time_unit"]]
        return default if value is None else value

    def may_do(self, shift, op):
        pinned_elsewhere = any(op == held and name != shift.machine for held, name in self.pinned_machines)
        job, stated = self.jobs[op[0]], self.stated[op]
        return (
            op[1] in shift.skills
            and not pinned_elsewhere
            and shift.machine in map(str, job.get("allowed_machines", [shift.machine]))
            and shift.machine not in map(str, job.get("forbidden_machines", []))
            and (not isinstance(stated, dict) or shift.machine in stated)
        )

    def length(self, shift, op):
        stated = self.stated[op]
        stated = stated[shift.machine] if isinstance(stated, dict) else stated
        return stated * self.machines[shift.machine].get("work_factor", 1)

    def lags(self, lengths):
        """(first, then, least, most), from start to start, for the links whose `first` has a length."""
        return [
            (first, then, after_end * lengths[first] + least, after_end * lengths[first] + most)
            for first, then, after_end, least, most in self.gaps
            if first in lengths
        ]

    def spans(self, op, length):
        """The earliest and the latest start in each window."""
        return [
            (
                self.time(window, "from", 0),
                min(self.time(window, "start_by", inf), self.time(window, "end_by", inf) - length),
            )
            for window in self.jobs[op[0]].get("windows", [{}])
        ]

    def setups(self, shift, ops):
        """Before each operation."""
        places = [shift.start, *(self.place[op] for op in ops)]
        return [0 if here == there else self._setups.get(there, 0) for here, there in pairwise(places)]

    def carrier(self, job):
        ops = [op for op in self.duration if op[0] == str(job)]
        return ops[0] if len(ops) == 1 else (str(job), str(self.jobs[str(job)].get("carried_by")))

    def missing(self, left_out):
        """How many required jobs of each priority are left out, the highest first."""
        required = {name: job.get("priority", 0) for name, job in self.jobs.items() if "penalty" not in job}
        priorities = sorted(set(required.values()) or {0}, reverse=True)
        return tuple(sum(required.get(job) == priority for job in left_out) for priority in priorities)

    def loads(self, ops):
        """What is on board at the start, and after each step."""

        def goods(op, field):
            return amounts(self.jobs[op[0]].get(field, {})) if self.carrier(op[0]) == op else {}

        for done in range(len(ops) + 1):
            parts = [goods(op, "pickup") for op in ops[:done]] + [goods(op, "delivery") for op in ops[done:]]
            parts += [amount for u, v, amount in self.shipments if u in ops[:done] and v in ops[done:]]
            yield {name: sum(part.get(name, 0) for part in parts) for part in parts for name in part}

    def keeps_limits(self, shift, used):
        """Its capacity too."""
        machine = self.machines[shift.machine]
        reached = {
            "max_steps": len(used.ops),
            "max_duration": used.finish - used.departure,
            "max_travel": used.travel,
            "max_distance": used.distance,
        }
        pairs = [(value, machine.get(name, inf)) for name, value in reached.items()]
        if "capacity" in machine:
            capacity = amounts(machine["capacity"])
            pairs += [(load[name], capacity.get(name, 0)) for load in self.loads(used.ops) for name in load]
        return all(value <= limit * (1 + 1e-9) + 1e-9 for value, limit in pairs)

    def keeps_staffing(self, routes):
        """Shipments, different machines and groups. `routes` has each shift's operations."""
        on = self._machine_of(routes)
        where = {op: (r, k) for r, ops in enumerate(routes) for k, op in enumerate(ops)}
        pairs = [(where.get(u), where.get(v)) for u, v, _ in self.shipments]
        apart = [
            (operation(link["first"]), operation(link["then"]))
            for link in self.instance.get("links", [])
            if link.get("different_machines")
        ]
        return (
            all(not (u or v) or (u and v and u[0] == v[0] and u < v) for u, v in pairs)
            and all(on[u] != on[v] for u, v in apart if u in on and v in on)
            and not any(surplus for group, surplus in self._surpluses(on) if "penalty" not in group)
        )

    def priced_terms(self, used):
        """`used` has a `Used` for each shift, or None where it has no steps."""
        on = self._machine_of([one.ops if one else [] for one in used])
        work, expenses = dict.fromkeys(self.machines, 0), 0
        for shift, one in zip(self.shifts, used, strict=True):
            if one:
                counts = {
                    "fixed": 1,
                    "per_time": one.finish - one.departure,
                    "per_travel": one.travel,
                    "per_work": sum(self.length(shift, op) for op in one.ops),
                    "per_distance": one.distance,
                    "per_overtime": max(0, one.finish - shift.overtime_from),
                }
                work[shift.machine] += counts["per_work"]
                costs = self.machines[shift.machine].get("costs", {})
                expenses += sum(price * counts[name] for name, price in costs.items())
        wishes = [(self.jobs[op[0]].get("prefers"), machine) for op, machine in on.items()]
        unmet = sum(
            wish["penalty"] for wish, name in wishes if wish and name not in map(str, wish["machines"])
        )
        return {
            "distance": sum(one.distance for one in used if one),
            "expenses": expenses,
            "preferences": unmet + sum(group.get("penalty", 0) * more for group, more in self._surpluses(on)),
            "imbalance": sum(max(0, work[name] - share) for name, share in self._fair_work.items()),
        }

    @cached_property
    def shortest_ways(self):
        """By shift: its times and its distances, where it may go by way of any location."""
        if self.instance.get("network", {}).get("type") not in ("matrix", "graph"):
            return [(shift.times, shift.distances) for shift in self.shifts]
        return [(closure(shift.times), closure(shift.distances)) for shift in self.shifts]

    @cached_property
    def _fair_work(self):
        hours = dict.fromkeys(self.machines, 0)
        for name, machine in self.machines.items():
            for shift in machine.get("shifts", [{}]):
                hours[name] += self.time(shift, "until", inf) - self.time(shift, "from", 0)
        if inf in hours.values():
            hours = {name: time > 0 for name, time in hours.items()}
        work, total = sum(self.duration.values()), sum(hours.values()) or 1
        return {name: work * time / total for name, time in hours.items()}

    def _machine_of(self, routes):
        return {op: shift.machine for shift, ops in zip(self.shifts, routes, strict=True) for op in ops}

    def _surpluses(self, on):
        for group in self.instance.get("groups", []):
            own = [op for op in on if op[0] in map(str, group["jobs"]) and op[1] == group.get("skill", op[1])]
            yield group, max(0, len({on[op] for op in own}) - group.get("max_machines", 1))

    def exclusive(self, op, other):
        return op != other and op[0] == other[0] and self.jobs[op[0]].get("exclusive", True)

    def terms(self, starts, finishes, travel, left_out):
        late = [max(0, start - self.due[op]) for op, start in starts.items()]
        return {
            "makespan": max(finishes, default=0),
            "travel": travel,
            "lateness": sum(late),
            "max_lateness": max(late, default=0),
            "changes": 0,
            "penalties": sum(self.jobs[job].get("penalty", 0) for job in left_out),
        }

    def cost(self, terms):
        return terms["penalties"] + sum(weight * terms.get(name, 0) for name, weight in self.weights.items())

    def _location(self, id_):
        return str(id_ if self.instance.get("network") else None)

    def _read_job(self, name, job):
        given = job["durations"]
        for skill, time in given.items() if isinstance(given, dict) else zip(self.skills, given, strict=True):
            if time is not None:
                op = name, str(skill)
                self.stated[op], self.place[op] = time, self._location(job.get("location"))
                self.duration[op] = min(time.values()) if isinstance(time, dict) else time
                self.due[op] = self.time(job, "due", inf)
        order = [(name, str(skill)) for skill in job.get("order", self.instance.get("order", []))]
        for first, then in pairwise(op for op in order if op in self.duration):
            self.gaps.append((first, then, True, 0, inf))

    def _shifts(self, position, name):
        machine, depot = self.machines[name], self.instance.get("depot")
        skills = set(map(str, machine.get("skills", self.skills))) if "skills" in self.instance else {name}
        times, distances = leg_times(self.instance, position), leg_distances(self.instance, position)
        start = self._location(machine.get("start_location", depot[0] if isinstance(depot, list) else depot))
        end = self._location(machine.get("end_location", start)) if machine.get("returns", True) else None
        for k, shift in enumerate(machine.get("shifts", [{}])):
            opens, until = max(0, self.time(shift, "from", 0)), self.time(shift, "until", inf)
            breaks = [
                (pause["duration"], max(opens, self.time(pause, "from", 0)), start_by)
                for pause in shift.get("breaks", [])
                if (start_by := self.time(pause, "start_by", inf)) >= 0  # else it is in the past
            ]
            overtime_from = self.time(shift, "overtime_from", inf)
            yield Shift(name, k, skills, times, start, end, opens, until, breaks, overtime_from, distances)


def amounts(given):
    return given if isinstance(given, dict) else {"load": given}


def closure(table):
    """The shortest ways, by any number of legs."""
    table = dict(table)
    for via, u, v in product({u for u, _ in table}, repeat=3):
        table[u, v] = min(table[u, v], table[u, via] + table[via, v])
    return table


def leg_times(instance, machine):
    network = instance.get("network", {})
    if network.get("shortcuts", "distances" not in network):
        return quickest_times(instance, machine)
    factor = instance["machines"][machine].get("travel_factor", 1) if "machines" in instance else 1
    return {pair: factor * time for pair, time in _direct(instance, machine).items()}


def leg_distances(instance, machine):
    network = instance.get("network", {})
    if "distances" in network:
        table = _direct(instance | {"network": network | {"times": network["distances"]}}, machine)
        return closure(table) if network.get("shortcuts") else table
    if network.get("type") in ("euclidean", "manhattan", "haversine"):
        plain = {"network": {"type": network["type"], "speed_kmh": 1}, "time_unit": "hours"}
        places = product(instance["locations"], repeat=2)
        return {(str(p["id"]), str(q["id"])): crow_flies(plain, p, q) for p, q in places}
    if any("distance" in edge for edge in network.get("edges", [])):
        return _along_quickest_ways(instance, machine)
    return dict.fromkeys(_direct(instance, machine), 0)


def _direct(instance, machine):
    ids, direct = direct_times(instance, machine)
    return {(u, v): 0 if u == v else direct.get((u, v), inf) for u in ids for v in ids}


def _along_quickest_ways(instance, machine):
    """The length of the quickest way; among several, of the shortest."""
    network, ids = instance["network"], direct_times(instance, machine)[0]
    ways = {(u, v): (0, 0) if u == v else (inf, inf) for u in ids for v in ids}
    for edge in network["edges"]:
        ends = str(edge["from"]), str(edge["to"])
        time = edge["time"][machine] if isinstance(edge["time"], list) else edge["time"]
        for pair in [ends] if network.get("directed") else [ends, ends[::-1]]:
            ways[pair] = min(ways[pair], (time, edge["distance"]))
    for via, u, v in product(ids, repeat=3):
        (first, near), (second, far) = ways[u, via], ways[via, v]
        ways[u, v] = min(ways[u, v], (round(first + second, 10), near + far))
    return {pair: distance for pair, (_, distance) in ways.items()}


def operation(holder):
    return str(holder["job"]), str(holder["skill"])
