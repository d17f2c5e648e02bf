"""A working day's JSON with its defaults filled in, for the oracle. Nothing here imports the product."""

from datetime import datetime
from itertools import pairwise
from math import inf
from typing import NamedTuple

from tests.oracle import quickest_times

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
WEIGHTS = {"makespan": 1, "travel": 0, "lateness": 1, "max_lateness": 0, "changes": 0}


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

    def legs(self, places):
        """Into each place, and then home."""
        stops = [self.start, *places]
        return [self.times[leg] for leg in pairwise([*stops, stops[-1] if self.end is None else self.end])]


class Day:
    """Ids are text, and an operation is a pair (job, skill)."""

    def __init__(self, instance):
        self.instance = instance
        self.jobs = {str(job.get("id", k)): job for k, job in enumerate(instance["jobs"])}
        machines = instance.get("machines") or [{}] * len(instance["jobs"][0]["durations"])
        self.machines = {str(machine.get("id", f"M{k + 1}")): machine for k, machine in enumerate(machines)}
        self.skills = list(map(str, instance.get("skills", self.machines)))
        self.shifts = [shift for k, name in enumerate(self.machines) for shift in self._shifts(k, name)]
        self.weights = WEIGHTS | instance.get("objective", {})
        self.duration, self.place, self.due, self.windows = {}, {}, {}, {}
        self.links = []  # (first, then, least, most), from start to start
        for name, job in self.jobs.items():
            self._read_job(name, job)
        for link in instance.get("links", []):
            first, then, most = operation(link["first"]), operation(link["then"]), link.get("max_gap")
            lead = self.duration[first] if link.get("after", "end") == "end" else 0
            most = inf if most is None else most
            self.links.append((first, then, lead + link.get("min_gap", 0), lead + most))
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
        return op[1] in shift.skills and not pinned_elsewhere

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
        return terms["penalties"] + sum(weight * terms[name] for name, weight in self.weights.items())

    def _location(self, id_):
        return str(id_ if self.instance.get("network") else None)

    def _read_job(self, name, job):
        given = job["durations"]
        for skill, time in given.items() if isinstance(given, dict) else zip(self.skills, given, strict=True):
            if time is not None:
                op = name, str(skill)
                self.duration[op], self.place[op] = time, self._location(job.get("location"))
                self.due[op] = self.time(job, "due", inf)
                self.windows[op] = [  # the earliest and the latest start
                    (
                        self.time(window, "from", 0),
                        min(self.time(window, "start_by", inf), self.time(window, "end_by", inf) - time),
                    )
                    for window in job.get("windows", [{}])
                ]
        order = [(name, str(skill)) for skill in job.get("order", self.instance.get("order", []))]
        for first, then in pairwise(op for op in order if op in self.duration):
            self.links.append((first, then, self.duration[first], inf))

    def _shifts(self, position, name):
        machine, depot = self.machines[name], self.instance.get("depot")
        skills = set(map(str, machine.get("skills", self.skills))) if "skills" in self.instance else {name}
        times = quickest_times(self.instance, position)
        start = self._location(machine.get("start_location", depot[0] if isinstance(depot, list) else depot))
        end = self._location(machine.get("end_location", start)) if machine.get("returns", True) else None
        for k, shift in enumerate(machine.get("shifts", [{}])):
            opens, until = max(0, self.time(shift, "from", 0)), self.time(shift, "until", inf)
            breaks = [
                (pause["duration"], max(opens, self.time(pause, "from", 0)), start_by)
                for pause in shift.get("breaks", [])
                if (start_by := self.time(pause, "start_by", inf)) >= 0  # else it is in the past
            ]
            yield Shift(name, k, skills, times, start, end, opens, until, breaks)


def operation(holder):
    return str(holder["job"]), str(holder["skill"])
