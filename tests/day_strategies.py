"""Hypothesis strategies for tiny working days, with the rules mixed."""

from datetime import datetime, timedelta, timezone
from itertools import combinations, product

from hypothesis import strategies as st

from tests.day_rules import SECONDS

NETWORKS = ("graph", "one_way", "matrix", "plane", "globe", "none")
NUMBERS = {
    "integers": lambda random: random.randint(0, 20),
    "mostly_zero": lambda random: random.choice([0, 0, 0, 1, 7]),
    "decimals": lambda random: random.randint(0, 200) / 10,
    "floats": lambda random: random.random() * 20,
}
START = datetime(2027, 3, 1, 7, tzinfo=timezone(timedelta(hours=1)))
TIMES = ("from", "until", "start_by", "end_by", "due", "start")


def days(max_operations=5, max_routes=3, networks=NETWORKS, numbers=tuple(NUMBERS)):
    """Valid days, most of them feasible.

    They come from a seed, as hypothesis's own draws favour days on which no rule binds.
    """
    return st.builds(
        random_day,
        st.randoms(use_true_random=True),
        st.just(max_operations),
        st.just(max_routes),
        st.just(networks),
        st.just(numbers),
    )


def random_day(random, max_operations=5, max_routes=3, networks=NETWORKS, numbers=tuple(NUMBERS)):
    return _Maker(random, NUMBERS[random.choice(numbers)]).day(max_operations, max_routes, networks)


class _Maker:
    def __init__(self, random, number):
        self.random, self.number = random, lambda: number(random)
        self.size, self.density = random.randint(2, 4), random.choice([0.5, 1, 1, 1.5])

    def chance(self, share):
        return self.random.random() < share * self.density

    def time(self, parts):
        """A sum of lengths, so that rules often bind exactly."""
        return sum(self.number() for _ in range(parts))

    def place(self):
        return self.random.randrange(self.size)

    def some(self, items):
        return self.random.sample(items, self.random.randint(1, len(items)))

    def day(self, max_operations, max_routes, networks):
        random = self.random
        names = [f"crew{k}" for k in range(random.randint(1, max_routes))]
        day = {"time_unit": random.choice(list(SECONDS))}
        day |= self.network(random.choice(networks), len(names), day["time_unit"])
        if random.random() < 0.65:
            day["skills"] = ["survey", "repair", "paint"][: random.choice([1, 2, 2, 3])]
        skills = day.get("skills", names)
        shifts = [1] * len(names)
        for _ in range(max_routes - len(names)):
            shifts[random.randrange(len(names))] += self.chance(0.4)
        day["machines"] = [self.machine(day, *pair) for pair in zip(names, shifts, strict=True)]
        if "network" in day and not all("start_location" in machine for machine in day["machines"]):
            day["depot"] = self.place()
        if self.chance(0.4):
            day["order"] = random.sample(skills, len(skills))

        day["jobs"], operations = [], []
        count = max(random.randint(1, max_operations) for _ in range(2))
        while len(operations) < count:
            needed = [] if self.chance(0.02) else self.some(skills)[: count - len(operations)]
            day["jobs"].append(self.job(f"job{len(day['jobs'])}", needed, skills))
            operations += [{"job": day["jobs"][-1]["id"], "skill": skill} for skill in needed]
        if len(operations) > 1 and self.chance(0.4):
            day["links"] = self.links(day, operations)
        if self.chance(0.25):
            day["pins"] = [self.pin(day, operation) for operation in self.some(operations)[:2]]
        terms = ("makespan", "travel", "lateness", "max_lateness")
        day["objective"] = {term: random.choice([0, 0.5, 1, 2, 10]) for term in terms if self.chance(0.3)}
        if random.random() < 0.3:
            day = self.with_moments(day, SECONDS[day["time_unit"]]) | {"start_time": START.isoformat()}
        return day

    def network(self, kind, machines, unit):
        random, places = self.random, range(self.size)
        layers = machines if random.random() < 0.3 else 0
        if kind in ("graph", "one_way"):
            ring = [(k, (k + 1) % self.size) for k in places]
            pairs = ring[self.chance(0.1) :] + [pair for pair in product(places, places) if self.chance(0.2)]
            edges = [
                {"from": u, "to": v, "time": [self.number() for _ in range(layers)] or self.number()}
                for u, v in pairs
            ]
            network = {"type": "graph", "directed": kind == "one_way", "edges": edges}
            return {"network": network, "locations": [{"id": k} for k in places]}
        if kind == "matrix":
            matrices = [
                [[None if self.chance(0.1) else self.number() for _ in places] for _ in places]
                for _ in range(layers or 1)
            ]
            return {"network": {"type": "matrix", "times": matrices if layers else matrices[0]}}
        if kind == "plane":
            network = {"type": random.choice(["euclidean", "manhattan"]), "speed": random.choice([1, 2])}
            locations = [{"id": k, "x": self.number(), "y": -self.number()} for k in places]
            return {"network": network, "locations": locations}
        if kind == "globe":
            network = {"type": "haversine", "speed_kmh": 3600 / SECONDS[unit]}
            locations = [{"id": k, "lat": 48 + self.number() / 99, "lon": self.number() / 99} for k in places]
            return {"network": network, "locations": locations}
        return {}

    def machine(self, day, name, shifts):
        machine = {"id": name}
        if "skills" in day and self.chance(0.4):
            machine["skills"] = self.some(day["skills"])
        for field in ("start_location", "end_location"):
            if self.chance(0.3):
                machine[field] = self.place()
        if self.chance(0.2):
            machine["returns"] = False
        if self.chance(0.2):
            machine["travel_factor"] = self.random.choice([2, 3, 0.5, 1.1])
        if shifts > 1 or self.chance(0.6):
            machine["shifts"], opens = [], self.time(self.random.randint(0, 2))
            for later in reversed(range(shifts)):
                shift = {"from": opens}
                if self.chance(0.6):
                    shift["breaks"] = self.breaks(opens)
                if later or self.chance(0.5):
                    shift["until"] = opens + self.time(self.random.randint(4, 14))
                    opens = shift["until"] + self.time(self.random.randint(0, 2))
                machine["shifts"].append(shift)
        elif self.chance(0.03):
            machine["shifts"] = []
        return machine

    def breaks(self, opens):
        breaks = []
        for _ in range(self.random.choice([1, 1, 2])):
            opens += self.time(self.random.randint(0, 3))
            pause = {"duration": self.number(), "from": opens}
            if self.random.random() < 0.9:
                pause["start_by"] = opens + self.time(self.random.randint(0, 2))
            if self.chance(0.15):
                del pause["from"]
            breaks.append(pause)
            opens += pause["duration"]
        return breaks

    def job(self, name, needed, skills):
        durations = {skill: self.number() for skill in needed}
        job = {"id": name, "location": self.place(), "durations": durations}
        if self.random.random() < 0.5:
            job["durations"] = [durations.get(skill) for skill in skills]
        if self.chance(0.15):
            job["order"] = self.some(skills) if self.random.random() < 0.7 else []
        if self.chance(0.25):
            job["exclusive"] = False
        if self.chance(0.35):
            job["windows"] = [self.window() for _ in range(self.random.choice([1, 1, 2, 3]))]
        if self.chance(0.3):
            job["due"] = self.time(self.random.randint(0, 3))
        if self.chance(0.2):
            job["penalty"] = self.time(self.random.randint(0, 6))
        return job

    def window(self):
        opens = self.time(self.random.randint(0, 7))
        parts = {"from": opens, "start_by": opens + self.time(2), "end_by": opens + self.time(4)}
        return {name: parts[name] for name in self.some(list(parts))}

    def links(self, day, operations):
        """They follow one sequence that keeps each job's order, so they form no circle."""
        orders = {job["id"]: job.get("order", day.get("order", [])) for job in day["jobs"]}
        sequence = self.random.sample(operations, len(operations))
        for job, order in orders.items():
            places = [k for k, op in enumerate(sequence) if op["job"] == job and op["skill"] in order]
            chain = [op for skill in order if (op := {"job": job, "skill": skill}) in operations]
            for place, op in zip(places, chain, strict=True):
                sequence[place] = op
        links = []
        for first, then in self.some(list(combinations(sequence, 2)))[: self.random.randint(1, 3)]:
            link = {"first": first, "then": then}
            if self.random.random() < 0.5:
                link["after"] = self.random.choice(["start", "start", "end"])
            if self.random.random() < 0.4:
                link["min_gap"] = self.number()
            if self.random.random() < 0.5:
                link["max_gap"] = link.get("min_gap", 0) + self.time(self.random.randint(0, 3))
            links.append(link)
        return links

    def pin(self, day, operation):
        machine = self.random.choice(day["machines"])["id"]
        if "skills" not in day and self.random.random() < 0.9:
            machine = operation["skill"]
        parts = {"machine": machine, "start": self.time(self.random.randint(2, 7))}
        return operation | {name: parts[name] for name in self.some(list(parts))}

    def with_moments(self, value, unit, name=None):
        """Only whole times become moments: rounding to microseconds would move the others."""
        if isinstance(value, list):
            return [self.with_moments(item, unit) for item in value]
        if isinstance(value, dict) and name != "network":
            return {key: self.with_moments(item, unit, key) for key, item in value.items()}
        if name in TIMES and value == int(value) and self.random.random() < 0.8:
            zone = timezone(timedelta(hours=self.random.choice([1, 0, -5])))
            return (START + timedelta(seconds=value * unit)).astimezone(zone).isoformat()
        return value
