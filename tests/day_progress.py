"""Days that are under way, and their brute force. Nothing here imports the product."""

from itertools import combinations, pairwise, permutations, product
from math import inf

from tests.day_rules import Day, operation


def under_way(random, instance):
    """With facts that heed no rule, reports and a previous plan. It has no breaks."""
    for machine in instance["machines"]:
        machine["shifts"] = [
            {name: time for name, time in shift.items() if name != "breaks"}
            for shift in machine.get("shifts", [{}])[:1] or [{}]
        ]
    day, now = Day(instance), random.randint(0, 40)
    names, operations = list(day.machines), list(day.duration)
    steps = []
    for job, skill in random.sample(operations, random.randint(0, min(2, len(operations)))):
        start = random.randint(0, now)
        steps.append(
            {
                "job": job,
                "skill": skill,
                "machine": random.choice(names),
                "start": start,
                "end": start + random.randint(0, 30),
            }
        )
    places = [job["location"] for job in instance["jobs"]]
    reports = [
        {"id": name, "location": random.choice(places), "at": random.randint(0, 50)}
        for name in names
        if random.random() < 0.4
    ]
    routes = [
        {"machine": random.choice([*names, "gone"]), "steps": [{"job": job, "skill": skill}]}
        for job, skill in operations
        if random.random() < 0.7
    ]
    return instance | {
        "progress": {"now": now, "steps": steps, "machines": reports},
        "previous": {"routes": routes},
        "objective": instance["objective"] | {"changes": random.choice([0, 3, 50])},
    }


def best_rest(instance):
    """The fewest required jobs left out, and the least cost. Tries every sequence and machine."""
    day, progress = Day(instance), instance["progress"]
    facts = {
        operation(step): step
        for step in sorted(progress["steps"], key=lambda step: (step["start"], step["end"]))
    }
    open_jobs = sorted({op[0] for op in day.duration if op not in facts})
    best = (inf, inf)
    for left_out in (
        set(jobs) for count in range(len(open_jobs) + 1) for jobs in combinations(open_jobs, count)
    ):
        ops = [op for op in day.duration if op not in facts and op[0] not in left_out]
        missing = sum("penalty" not in day.jobs[job] for job in left_out)
        if missing > best[0] or any(
            then in ops and first not in ops and first not in facts for first, then, *_ in day.links
        ):
            continue
        for order in permutations(ops):
            for shifts in product(
                *([shift for shift in day.shifts if day.may_do(shift, op)] for op in order)
            ):
                if (
                    cost := _cost(day, progress, facts, dict(zip(order, shifts, strict=True)), left_out)
                ) < inf:
                    best = min(best, (missing, cost))
    return best


def _cost(day, progress, facts, placed, left_out):
    starts = dict.fromkeys(placed, progress["now"]) | {op: fact["start"] for op, fact in facts.items()}
    length = day.duration | {op: fact["end"] - fact["start"] for op, fact in facts.items()}
    arcs = [(p, q, length[p]) for p, q in combinations(placed, 2) if day.exclusive(p, q)]
    afters = [link.get("after", "end") for link in day.instance.get("links", [])]
    for (first, then, least, most), after in zip(
        day.links, ["end"] * (len(day.links) - len(afters)) + afters, strict=True
    ):
        if then in placed:
            overrun = (length[first] - day.duration[first]) * (after == "end")
            arcs += [(first, then, least + overrun), (then, first, -most - overrun)]
    travel, ends = 0, []
    for shift in day.shifts:
        done = [op for op, fact in facts.items() if fact["machine"] == shift.machine]
        new = [op for op in placed if placed[op] is shift]
        if not (done or new):
            continue
        now = progress["now"]
        report = next((one for one in progress["machines"] if one["id"] == shift.machine), {})
        at = report.get("at", 0)
        is_about_it = any(shift.opens <= time <= shift.until for time in (now, max(now, at)))
        via = [day._location(report["location"])] if report and is_about_it else []
        legs = shift.legs([*(day.place[op] for op in done), *via, *(day.place[op] for op in new)])
        travel, legs = travel + sum(legs), legs[len(done) + len(via) :]
        free = max((facts[op]["end"] for op in done), default=shift.opens)
        if not new and via and _is_home(day, shift, report["location"]):
            free = max(free, at)
        elif new or via or (free >= now and _must_drive_home(day, shift, done[-1])):
            free = max(free, now, at)
        if new:
            starts[new[0]] = max(starts[new[0]], free + legs[0])
            arcs += [(p, q, length[p] + leg) for (p, q), leg in zip(pairwise(new), legs[1:], strict=False)]
        ends.append(
            (new[-1], length[new[-1]] + legs[-1], shift.until) if new else (None, free + legs[0], inf)
        )
    if travel == inf or not _settle(day, starts, arcs, placed, facts):
        return inf
    finishes = [starts.get(op, 0) + rest for op, rest, _ in ends]
    if any(finish > until + 1e-9 for finish, (*_, until) in zip(finishes, ends, strict=True)):
        return inf
    now_on = {op: shift.machine for op, shift in placed.items()} | {
        op: fact["machine"] for op, fact in facts.items()
    }
    earlier = [
        (operation(step), route["machine"])
        for route in day.instance["previous"]["routes"]
        for step in route["steps"]
    ]
    changes = sum(now_on.get(op, machine) != machine for op, machine in earlier)
    return day.cost(day.terms(starts, finishes, travel, left_out) | {"changes": changes})


def _is_home(day, shift, location):
    machine = day.machines[shift.machine]
    home = machine.get("end_location", machine.get("start_location", day.instance.get("depot")))
    return machine.get("returns", True) and home == location


def _must_drive_home(day, shift, last):
    return "network" in day.instance and shift.end not in (None, day.place[last])


def _settle(day, starts, arcs, placed, facts):
    """Raises the starts until all rules hold. False where they never do."""
    for _ in range(60):
        before = dict(starts)
        for first, then, distance in arcs:
            if starts[first] + distance > starts[then] + 1e-9:
                if then in facts:
                    return False
                starts[then] = starts[first] + distance
        for op in placed:
            for other, fact in facts.items():
                if (
                    day.exclusive(op, other)
                    and fact["start"] < starts[op] + day.duration[op]
                    and starts[op] < fact["end"]
                ):
                    starts[op] = fact["end"]
            pins = [start for pinned, start in day.pinned_starts if pinned == op]
            start = max([starts[op], *pins])
            starts[op] = min(
                (max(start, low) for low, high in day.windows[op] if max(start, low) <= high + 1e-9),
                default=inf,
            )
            if starts[op] == inf or any(starts[op] > pin + 1e-9 for pin in pins):
                return False
        if starts == before:
            return True
    return False
