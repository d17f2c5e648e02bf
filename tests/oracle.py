"""Slow, plain answers to compare the product with. Nothing here imports it."""

import math
from itertools import pairwise, permutations, product

import pytest


def near(value):
    return value if isinstance(value, int) else pytest.approx(value, rel=2e-9, abs=0)


def at_most(value, limit):
    return value <= limit or (isinstance(value + limit, float) and value <= limit * (1 + 2e-9))


def machine_count(instance):
    return len(instance["jobs"][0]["durations"])


def direct_times(instance, machine):
    """Location ids, as text, and the direct time of each pair that has one."""
    network = instance.get("network")
    places = {str(place["id"]): place for place in instance.get("locations", [])}
    direct = {}
    if network is None:
        return ["None"], direct
    if network["type"] == "graph":
        for edge in network["edges"]:
            ends = (str(edge["from"]), str(edge["to"]))
            time = edge["time"][machine] if isinstance(edge["time"], list) else edge["time"]
            places.update(dict.fromkeys(ends))
            for pair in [ends] if network.get("directed") else [ends, ends[::-1]]:
                direct[pair] = min(time, direct.get(pair, math.inf))
    elif network["type"] == "matrix":
        rows = network["times"]
        rows = rows[machine] if isinstance(rows[0][0], list) else rows
        places = places or dict.fromkeys(map(str, range(len(rows))))
        for (i, tail), (j, head) in product(enumerate(places), repeat=2):
            if rows[i][j] is not None:
                direct[tail, head] = rows[i][j]
    else:
        for (tail, p), (head, q) in product(places.items(), repeat=2):
            direct[tail, head] = crow_flies(instance, p, q)
    return list(places), direct


def crow_flies(instance, p, q):
    network = instance["network"]
    if network["type"] == "haversine":
        lat_p, lat_q, lon = map(math.radians, (p["lat"], q["lat"], p["lon"] - q["lon"]))
        hav = math.sin((lat_p - lat_q) / 2) ** 2 + math.cos(lat_p) * math.cos(lat_q) * math.sin(lon / 2) ** 2
        hours = 2 * 6371.0088 * math.asin(min(1, math.sqrt(hav))) / network["speed_kmh"]
        return hours * {"hours": 1, "minutes": 60, "seconds": 3600}[instance["time_unit"]]
    dx, dy = abs(p["x"] - q["x"]), abs(p["y"] - q["y"])
    return (dx + dy if network["type"] == "manhattan" else math.hypot(dx, dy)) / network.get("speed", 1)


def quickest_times(instance, machine):
    ids, direct = direct_times(instance, machine)
    times = {(u, v): 0 if u == v else direct.get((u, v), math.inf) for u in ids for v in ids}
    for via, u, v in product(ids, repeat=3):
        times[u, v] = min(times[u, v], times[u, via] + times[via, v])
    factor = instance["machines"][machine].get("travel_factor", 1) if "machines" in instance else 1
    return {pair: factor * time for pair, time in times.items()}


def place_of(instance, job):
    return str(job["location"]) if "network" in instance else "None"


def allowed_depots(instance):
    depot = instance.get("depot")
    if depot is None or "network" not in instance:
        return direct_times(instance, 0)[0]
    return [str(id_) for id_ in (depot if isinstance(depot, list) else [depot])]


def shortest_tour(times, sites):
    first, *rest = sorted(set(sites))
    return min(sum(times[leg] for leg in pairwise((first, *order, first))) for order in permutations(rest))


def thesis_bound(instance):
    """max(load + own shortest tour, longest job), by trying every tour."""
    jobs = instance["jobs"]
    sites = [place_of(instance, job) for job in jobs]
    ends = [
        sum(job["durations"][k] for job in jobs) + shortest_tour(quickest_times(instance, k), sites)
        for k in range(2)
    ]
    return max(*ends, *(sum(job["durations"]) for job in jobs))


def optimum(instance):
    """Tries every depot and every sequence of the operations."""
    machines = range(machine_count(instance))
    times = [quickest_times(instance, machine) for machine in machines]
    jobs = [(place_of(instance, job), job["durations"]) for job in instance["jobs"]]
    best = math.inf

    def extend(depot, left, where, free, job_free, last_start):
        nonlocal best
        rest = [sum(jobs[j][1][k] for k, j in left if k == machine) for machine in machines]
        floor = max(free[k] + rest[k] + times[k][where[k], depot] for k in machines)
        if floor >= best:
            return
        if not left:
            best = floor
        for k, j in left:
            place, durations = jobs[j]
            start = max(free[k] + times[k][where[k], place], job_free[j])
            if start >= last_start:
                end = start + durations[k]
                state = ({**where, k: place}, {**free, k: end}, {**job_free, j: end})
                extend(depot, left - {(k, j)}, *state, start)

    operations = frozenset((k, j) for j in range(len(jobs)) for k in machines if jobs[j][1][k] is not None)
    for depot in allowed_depots(instance):
        idle = (
            dict.fromkeys(machines, depot),
            dict.fromkeys(machines, 0),
            dict.fromkeys(range(len(jobs)), 0),
        )
        extend(depot, operations, *idle, 0)
    return best


def assert_sound(instance, solution):
    """The solution keeps every promise of the contract that needs no optimum to check."""
    jobs = {str(job.get("id", k)): job for k, job in enumerate(instance["jobs"])}
    depot = str(solution["depot"]) if "network" in instance else "None"
    assert depot in allowed_depots(instance)
    assert len(solution["routes"]) == machine_count(instance)
    spans = {id_: [] for id_ in jobs}
    for machine, route in enumerate(solution["routes"]):
        due = [id_ for id_, job in jobs.items() if job["durations"][machine] is not None]
        assert sorted(str(step["job"]) for step in route["steps"]) == sorted(due)
        times, here, now = quickest_times(instance, machine), depot, 0
        for step in route["steps"]:
            job = jobs[str(step["job"])]
            assert step["arrival"] == near(now + times[here, place_of(instance, job)])
            assert step["arrival"] <= step["start"]
            assert step["end"] == near(step["start"] + job["durations"][machine])
            for start, end in spans[str(step["job"])]:
                assert at_most(end, step["start"]) or at_most(step["end"], start)
            spans[str(step["job"])].append((step["start"], step["end"]))
            here, now = place_of(instance, job), step["end"]
        assert route["finish"] == near(now + times[here, depot])
        assert route["finish"] == near(route["work"] + route["travel"] + route["wait"])
    makespan, bound = solution["makespan"], solution["lower_bound"]
    assert makespan == near(max(route["finish"] for route in solution["routes"]))
    assert bound <= makespan
    assert (solution["status"] == "optimal") == (bound == makespan)
    assert solution["gap"] == (makespan / bound - 1 if bound else 0)
