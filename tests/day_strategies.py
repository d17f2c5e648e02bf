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
TIMES = ("from", "until", "start_by", "end_by", "due", "start", "overtime_from")
# The rules about money, loads and who goes where. Each is a method of `_Extras`.
EXTRAS = (
    "priorities",
    "who",
    "groups",
    "durations",
    "setups",
    "distances",
    "expenses",
    "limits",
    "balance",
    "loads",
    "shipments",
)


def days(max_operations=5, max_routes=3, networks=NETWORKS, numbers=tuple(NUMBERS), extras=()):
    """Valid days, most of them feasible. Each has a few of the `extras`, which are among `EXTRAS`.

    They come from a seed, as hypothesis's own draws favour days on which no rule binds.
    """
    return st.builds(
        random_day,
        st.randoms(use_true_random=True),
        st.just(max_operations),
        st.just(max_routes),
        st.just(networks),
        st.just(numbers),
        st.just(extras),
    )


def random_day(random, max_operations=5, max_routes=3, networks=NETWORKS, numbers=tuple(NUMBERS), extras=()):
    maker = _Maker(random, NUMBERS[random.choice(numbers)])
    if extras:
        maker.density *= 0.7  # so that the old rules leave the new ones something to decide
    return maker.day(max_operations, max_routes, networks, extras)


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

    def day(self, max_operations, max_routes, networks, extras):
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
        if extras:
            _Extras(self, day, operations).add(extras)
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
        if isinstance(value, dict) and name != "network" and "amount" not in value:
            return {key: self.with_moments(item, unit, key) for key, item in value.items()}
        if name in TIMES and value == int(value) and self.random.random() < 0.8:
            zone = timezone(timedelta(hours=self.random.choice([1, 0, -5])))
            return (START + timedelta(seconds=value * unit)).astimezone(zone).isoformat()
        return value


class _Extras:
    """Adds to a day in place."""

    def __init__(self, maker, day, operations):
        self.maker, self.random, self.day, self.number = maker, maker.random, day, maker.number
        self.machines, self.names = day["machines"], [machine["id"] for machine in day["machines"]]
        self.skills = {}  # by job, for those with work
        for operation in operations:
            self.skills.setdefault(operation["job"], []).append(operation["skill"])
        self.jobs = [job for job in day["jobs"] if job["id"] in self.skills]
        self.has_lengths = day.get("network", {}).get("type") in ("euclidean", "manhattan", "haversine")
        self.goods = self.random.choice([[], ["kg"], ["kg", "boxes"]])

    def add(self, extras):
        chosen = self.random.sample(extras, min(len(extras), self.random.choice([1, 2, 3, 4, 6, 11])))
        for name in EXTRAS:
            if name in chosen:
                getattr(self, name)()

    def each(self, items, share):
        return [item for item in items if self.random.random() < share]

    def priorities(self):
        """With short shifts, so that they decide something."""
        for job in self.jobs:
            if "penalty" not in job:
                job["priority"] = self.random.randint(0, 2)
        for machine in self.each(self.machines, 0.6):
            machine.setdefault("shifts", [{"until": self.maker.time(5)}])

    def who(self):
        for job in self.each(self.jobs, 0.3):
            if "skills" in self.day or self.random.random() < 0.2:
                job["allowed_machines"] = self.maker.some(self.names)
        for job in self.each(self.jobs, 0.2 if "skills" in self.day else 0.05):
            job["forbidden_machines"] = [self.random.choice(self.names)]
        for job in self.each(self.jobs, 0.5):
            job["prefers"] = {"machines": self.maker.some(self.names), "penalty": self.number()}
        for link in self.each(self.day.get("links", []), 0.5):
            link["different_machines"] = True
        if self.random.random() < 0.3:
            self.day["objective"]["preferences"] = self.random.choice([0, 0.5, 3])

    def groups(self):
        self.day["groups"] = []
        for _ in range(self.random.randint(1, 2)):
            group = {"jobs": self.maker.some(list(self.skills))}
            parts = {
                "skill": self.random.choice(self.skills[group["jobs"][0]]),
                "max_machines": self.random.choice([1, 1, 2]),
                "penalty": self.maker.time(2),
            }
            self.day["groups"].append(group | dict(self.each(parts.items(), 0.5)))

    def durations(self):
        for machine in self.each(self.machines, 0.4):
            machine["work_factor"] = self.random.choice([0.5, 2, 3, 1.5])
        for job in self.each(self.jobs, 0.6):
            job["durations"] = {
                skill: {name: self.number() for name in self.maker.some(self.skilled(skill))}
                for skill in self.skills[job["id"]]
            }

    def skilled(self, skill):
        if "skills" not in self.day:
            return [skill]
        return [one["id"] for one in self.machines if skill in one.get("skills", [skill])] or self.names

    def setups(self):
        if "network" in self.day:
            places = self.day.setdefault("locations", [{"id": k} for k in range(self.maker.size)])
            for place in self.each(places, 0.6):
                place["setup"] = self.number()

    def distances(self):
        network = self.day.get("network", {})
        if network.get("type") == "matrix":
            if self.random.random() < 0.7:
                network["distances"], self.has_lengths = self.shaped_like(network["times"]), True
            if self.random.random() < (0.4 if self.has_lengths else 1):
                network["shortcuts"] = self.has_lengths and self.random.random() < 0.5
        if network.get("edges"):
            self.has_lengths = True
            for edge in network["edges"]:
                edge["distance"] = self.number()
        if self.has_lengths and self.random.random() < 0.6:
            self.day["objective"]["distance"] = self.random.choice([0.5, 1, 3])

    def shaped_like(self, times):
        if isinstance(times, list):
            return list(map(self.shaped_like, times))
        return None if times is None else self.number()

    def expenses(self):
        prices = ["per_time", "per_travel", "per_work", "per_overtime", *["per_distance"] * self.has_lengths]
        for machine in self.each(self.machines, 0.85):
            costs = {name: self.random.choice([0.5, 1, 2, 3]) for name in prices}
            machine["costs"] = dict(self.each((costs | {"fixed": self.maker.time(3)}).items(), 0.55))
            for shift in self.each(machine.setdefault("shifts", [{}]), 0.6):
                later = shift.get("from", 0) + self.maker.time(3)
                shift["overtime_from"] = min(later, shift.get("until", later))
        if self.random.random() < 0.2:
            self.day["objective"]["expenses"] = self.random.choice([0, 0.5, 2])

    def limits(self):
        for machine in self.machines:
            limits = {
                "max_steps": self.random.randint(1, 3),
                "max_duration": self.maker.time(self.random.randint(3, 8)),
                "max_travel": self.maker.time(self.random.randint(2, 4)),
            }
            if self.has_lengths:
                limits["max_distance"] = self.maker.time(self.random.randint(2, 5))
            machine |= dict(self.each(limits.items(), 0.4))

    def balance(self):
        self.day["objective"]["imbalance"] = self.random.choice([0.5, 1, 3])

    def amount(self, parts=1):
        return {name: self.maker.time(parts) for name in self.goods} or self.maker.time(parts)

    def carries(self, job):
        if len(self.skills[job["id"]]) > 1:
            job.setdefault("carried_by", self.random.choice(self.skills[job["id"]]))

    def capacities(self):
        for machine in self.each(self.machines, 0.85):
            machine["capacity"] = self.amount(self.random.randint(2, 3))
            if self.goods[1:] and machine is not self.machines[0] and self.random.random() < 0.2:
                del machine["capacity"]["boxes"]

    def loads(self):
        self.capacities()
        for field in ("delivery", "pickup"):
            for job in self.each(self.jobs, 0.6):
                job[field] = self.amount()
                self.carries(job)

    def shipments(self):
        if len(self.jobs) < 2:
            return
        self.capacities()
        self.day["shipments"] = []
        pairs = list(combinations(self.random.sample(self.jobs, len(self.jobs)), 2))
        for source, target in self.maker.some(pairs)[: self.random.choice([1, 1, 2])]:
            self.carries(source)
            self.carries(target)
            self.day["shipments"].append({"from": source["id"], "to": target["id"], "amount": self.amount()})
