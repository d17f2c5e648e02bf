"""Seeded instances that are too large to write out."""

import numpy as np


def jobs_at(locations, machines=2, longest=30, seed=0):
    random = np.random.default_rng(seed)
    return [
        {"id": f"j{k}", "location": place, "durations": random.integers(0, longest + 1, machines).tolist()}
        for k, place in enumerate(locations)
    ]


def on_points(points, metric="euclidean", longest=30, machines=2, **options):
    return {
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(np.asarray(points).tolist())],
        "network": {"type": metric},
        "jobs": jobs_at(range(len(points)), machines, longest),
        "options": options,
    }


def scattered(sites, seed=0, **arguments):
    return on_points(np.random.default_rng(seed).uniform(0, 1000, (sites, 2)), **arguments)


def town_points(towns, sites_each, seed=0, spread=6):
    """Town by town, on a square of side 1000. `spread` is the deviation of sites from their town's centre."""
    random = np.random.default_rng(seed)
    centres = random.uniform(0, 1000, (towns, 1, 2))
    return (centres + random.normal(0, spread, (towns, sites_each, 2))).reshape(-1, 2)


def on_matrix(times, longest=30, machines=2, **options):
    times = np.asarray(times)
    jobs = jobs_at(range(times.shape[-1]), machines, longest)
    return {"network": {"type": "matrix", "times": times.tolist()}, "jobs": jobs, "options": options}


def road_times(sites, seed=0):
    """Nearly symmetric integers, as a routing engine gives them."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 100, (sites, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    return np.rint(distances * random.uniform(1, 1.3, (sites, sites))).astype(int)


def ring(size, **options):
    edges = [{"from": k, "to": (k + 1) % size, "time": [1 + k % 7, 1 + k % 3]} for k in range(size)]
    return {"network": {"type": "graph", "edges": edges}, "jobs": jobs_at(range(size)), "options": options}


def two_sites(**changes):
    """Optimal at 91."""
    return {
        "machines": [{"id": "survey"}, {"id": "repair", "travel_factor": 1.5}],
        "jobs": [
            {"id": "pump", "location": "A", "durations": [30, 45]},
            {"id": "mast", "location": "B", "durations": [20, 10]},
        ],
        "network": {"type": "graph", "edges": [{"from": "A", "to": "B", "time": 12}]},
        **changes,
    }


def unprovable(time_limit, seed=0):
    """Takes its whole time limit."""
    return scattered(700, seed, longest=0, time_limit=time_limit)


def numbered(number):
    """Solved in a moment, with a makespan that tells it from the others: number + 1."""
    return {"jobs": [{"durations": [number, 1]}]}


def cactus(size, seed=0):
    """Rings of up to six locations, each hanging off an earlier location."""
    random = np.random.default_rng(seed)
    edges, count = [], 1
    while count < size:
        loop = [int(random.integers(count)), *range(count, min(size, count + int(random.integers(1, 6))))]
        count = loop[-1] + 1
        ends = zip(loop, loop[1:] + loop[:1] * (len(loop) > 2), strict=False)
        edges += [{"from": u, "to": v, "time": random.integers(1, 20, 2).tolist()} for u, v in ends]
    return {"network": {"type": "graph", "edges": edges}, "jobs": jobs_at(range(size), seed=seed)}
