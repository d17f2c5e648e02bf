"""Days of any size, built around a plan whose cost is known. Nothing here imports the product."""

from tests.day_oracle import cost_as_planned


def planted_day(random, operations):
    """The instance and the cost of its plan, which keeps many of the rules with nothing to spare."""
    planter = _Planter(random, operations)
    routes = [planter.route(count) for count in planter.counts]
    instance = planter.instance()
    cost = cost_as_planned(instance, {"routes": routes})
    assert cost is not None
    return instance, cost


class _Planter:
    def __init__(self, random, operations):
        self.random, self.jobs, self.machines, self.links, self.shipments = random, [], [], [], []
        crews = random.randint(2, 2 + operations // 8)
        self.counts = [len(range(k, operations, crews)) for k in range(crews)]
        self.unit = random.choice([1, 1, 0.1, 0.7311])
        self.has = {rule for rule in _RULES if random.random() < 0.45}
        size = operations + crews
        self.setups = [self.number(0, 4) * ("setups" in self.has) for _ in range(size)]
        # The plan's own legs become short, so that it is nearly the best. Without shortcuts they stay so.
        self.times = [[self.number(4, 30) * (u != v) for v in range(size)] for u in range(size)]
        self.places = iter(range(size))
        self.slack = random.choice([0, 5, 60])

    def number(self, low, high):
        return self.unit * self.random.randint(low, high)

    def chance(self, rule, share=0.5):
        return rule in self.has and self.random.random() < share

    def route(self, count):
        name, home, opens = f"crew{len(self.machines)}", next(self.places), self.number(0, 20)
        factor = self.random.choice([1, 2]) if "durations" in self.has else 1
        here, now, travel, steps, breaks, shift = home, opens, 0, [], [], {"from": opens}
        for position in range(count):
            there = next(self.places)
            self.times[here][there] = leg = self.number(0, 6)
            now, travel = now + leg + self.setups[there], travel + leg
            now += self.number(0, 15) * self.chance("windows", 0.2)
            job = self.job(name, there, now, self.number(0 if "loads" in self.has else 5, 30), factor)
            steps.append({"job": job["id"], "skill": "work", "start": now})
            here, now = there, now + factor * job["durations"]["work"]
            if position == count // 2 - 1 and "breaks" in self.has:
                pause = {
                    "duration": self.number(5, 30),
                    "from": max(opens, now - self.slack),
                    "start_by": now,
                }
                shift["breaks"], breaks, now = [pause], [{"start": now}], now + pause["duration"]
        self.times[here][home] = leg = self.number(0, 6)
        shift["until"] = now + leg + self.slack
        machine = {"id": name, "start_location": home, "shifts": [shift], "work_factor": factor}
        self.machines.append(machine | self.extras(steps, now + leg - opens, travel + leg, shift))
        return {"steps": steps, "breaks": breaks}

    def job(self, machine, place, start, duration, factor):
        job = {"id": f"job{len(self.jobs)}", "location": place, "durations": {"work": duration}}
        if self.chance("windows"):
            window = {"from": max(0, start - self.slack), "end_by": start + factor * duration + self.slack}
            job["windows"] = [window, {"from": start + 500}][: self.random.randint(1, 2)]
        if self.chance("due"):
            job["due"] = max(0, start - self.number(0, 10))
        if self.chance("penalties", 0.8):
            job["penalty"] = self.number(0, 200)
        if self.chance("who", 0.3):
            job["allowed_machines"] = sorted({machine, "crew0"})
        if self.chance("who", 0.3):
            job["prefers"] = {"machines": ["crew1"], "penalty": self.number(0, 9)}
        if "loads" in self.has:
            job["delivery"] = self.number(1, 9)
        self.jobs.append(job)
        return job

    def extras(self, steps, duration, travel, shift):
        extras, ends = {}, [{"job": step["job"], "skill": "work"} for step in (steps[0], steps[-1])]
        if "loads" in self.has:
            extras["capacity"] = sum(job["delivery"] for job in self.jobs[-len(steps) :])
        if self.chance("limits"):
            extras |= {"max_steps": len(steps), "max_duration": duration, "max_travel": travel}
        if "costs" in self.has:
            shift["overtime_from"] = max(shift["from"], shift["until"] - self.number(0, 80))
            extras["costs"] = {
                "fixed": 50,
                "per_time": 0.5,
                "per_travel": 1,
                "per_overtime": 2,
                "per_work": 1,
            }
        if self.chance("links"):
            gap = steps[-1]["start"] - steps[0]["start"]
            self.links.append(
                {"first": ends[0], "then": ends[1], "after": "start", "min_gap": gap, "max_gap": gap}
            )
        if self.chance("shipments"):
            self.shipments.append({"from": ends[0]["job"], "to": ends[1]["job"], "amount": 0})
        return extras

    def instance(self):
        aims = [{"makespan": 1}, {"makespan": 0, "travel": 1}, {"makespan": 2, "travel": 1, "imbalance": 1}]
        return {
            "skills": ["work"],
            "jobs": self.jobs,
            "machines": self.machines,
            "links": self.links,
            "shipments": self.shipments,
            "locations": [{"id": k, "setup": setup} for k, setup in enumerate(self.setups)],
            "network": {"type": "matrix", "times": self.times, "shortcuts": False},
            "objective": self.random.choice(aims),
        }


_RULES = ("setups", "durations", "windows", "breaks", "due", "penalties", "who", "loads", "limits", "costs")
_RULES += ("links", "shipments")
