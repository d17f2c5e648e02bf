"""Small, full days of like crews, on which the bound from routes is nearly exact. Any excess then shows."""

_RULES = ("homes", "lunch", "tea", "windows", "due", "penalties", "fixed", "wages", "loads", "limits")
_RULES += ("setups", "pairs", "errands", "shipments", "late_shift", "fractions")
_OBJECTIVES = (
    {"makespan": 1},
    {"makespan": 0, "travel": 1},
    {"makespan": 1, "travel": 1, "lateness": 2},
    {"makespan": 0, "travel": 1, "lateness": 1, "imbalance": 1},
)


def field_day(random, jobs):
    """Some of its required jobs may not fit."""
    has = {rule for rule in _RULES if random.random() < 0.35}
    crews, unit = random.randint(2, 2 + jobs // 4), 0.7311 if "fractions" in has else 1
    points = [(random.randint(0, 12), random.randint(0, 12)) for _ in range(jobs + crews)]
    rows = [_job(random, k, has, unit, hours=30 * jobs / crews) for k in range(jobs)]
    until = unit * (random.randint(22, 28) if "penalties" in has else 36) * (1 + jobs // crews)
    day = {
        "skills": ["survey", "repair"],
        "order": ["survey", "repair"],
        "jobs": rows,
        "machines": [_machine(random, k, jobs, crews, has, until) for k in range(crews)],
        "locations": [{"id": k, "setup": 3 * ("setups" in has and k % 2)} for k in range(len(points))],
        "network": {
            "type": "matrix",
            "times": [[unit * (abs(x - u) + abs(y - v)) for u, v in points] for x, y in points],
        },
        "objective": random.choice(_OBJECTIVES),
    }
    if "shipments" in has:
        day["shipments"] = [{"from": f"job{k}", "to": f"job{k + 1}", "amount": 0} for k in (0, 2)]
    return day


def _job(random, number, has, unit, hours):
    is_errand = "errands" in has and random.random() < 0.4  # takes no time, where another job is
    job = {
        "id": f"job{number}",
        "location": number - (is_errand and number > 0),
        "durations": {"repair": 0 if is_errand else unit * random.randint(5, 30)},
    }
    if "pairs" in has and number > 3 and random.random() < 0.3:
        job |= {"durations": job["durations"] | {"survey": 5 * unit}, "carried_by": "repair"}
    if "windows" in has and random.random() < 0.6:
        opens = unit * random.randint(0, int(hours * 0.7))
        job["windows"] = [{"from": opens, "start_by": opens + unit * random.randint(15, 60)}]
    if "due" in has:
        job["due"] = unit * random.randint(0, int(hours))
    if "penalties" in has:
        job["penalty"] = random.choice([20, 40, 80])
    if "loads" in has:
        job["delivery"] = random.randint(0, 6)
    return job if "delivery" in job else {name: job[name] for name in job if name != "carried_by"}


def _machine(random, number, jobs, crews, has, until):
    breaks = [{"duration": 10, "from": until // 3, "start_by": until // 2}] * ("lunch" in has)
    breaks += [{"duration": 4, "from": until // 2 + 5, "start_by": until * 4 // 5}] * ("tea" in has)
    shift = {"from": 12 * ("late_shift" in has and number % 2), "until": until, "breaks": breaks}
    machine = {"id": f"crew{number}", "start_location": jobs + number * ("homes" in has), "shifts": [shift]}
    costs = {"fixed": 40} if "fixed" in has else {}
    if "wages" in has:
        costs |= {"per_time": 1, "per_overtime": 2}
        shift["overtime_from"] = until * 3 // 4
    if "loads" in has:
        machine["capacity"] = 6 + 3 * jobs // crews
    if "limits" in has:
        machine |= random.choice([{"max_steps": 2 + jobs // crews}, {"max_duration": until * 9 // 10}])
    return machine | ({"costs": costs} if costs else {})
