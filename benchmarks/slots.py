"""How long it takes to answer "when can you come?" for 20 windows, from JSON text to the answer."""

import time

import msgspec
import numpy as np

import openshop
from benchmarks.bench import Bench, Json
from openshop.solver import preload

WINDOWS = [{"from": opens, "start_by": opens + 60} for opens in range(0, 480, 24)]
TARGETS = {200: 0.2, 1000: 1.0}  # seconds, by the number of jobs
REPEATS = 5


def ordinary_day(jobs: int, network: str) -> Json:
    """Eight jobs for each crew, half of them in a window of four hours. Each crew has lunch."""
    random, crews = np.random.default_rng(jobs), jobs // 8
    points = random.uniform(0, 25, (jobs + crews + 1, 2)).round(1)
    shift = {"until": 510, "breaks": [{"duration": 30, "from": 210, "start_by": 330}]}
    skills = ["gas", "water", "power"]
    rows: list[Json] = [
        {"location": k, "durations": {skills[k % 3]: int(random.integers(15, 55))}} for k in range(jobs)
    ]
    for row in rows[::2]:
        opens = int(random.choice([0, 240]))
        row["windows"] = [{"from": opens, "start_by": opens + 240}]
    times = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(int)
    return {
        "time_unit": "minutes",
        "skills": skills,
        "machines": [
            {"skills": [skills[k % 3], skills[(k + 1) % 3]], "start_location": jobs + k, "shifts": [shift]}
            for k in range(crews)
        ],
        "jobs": rows,
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points.tolist())],
        "network": {"type": network} | ({"times": times.tolist()} if network == "matrix" else {}),
        "objective": {"makespan": 0, "travel": 1},
        "options": {"time_limit": 0.5},
    }


def measured(instance: Json, solution: openshop.Solution, now: float) -> tuple[float, int]:
    """The median processor time, and how many of the windows fit."""
    caller = {"id": "caller", "location": len(instance["locations"]) - 1, "durations": {"gas": 30}}
    texts, seconds = (msgspec.json.encode(instance), solution.to_json()), []
    for _ in range(REPEATS):
        began = time.process_time()
        answers = openshop.slots(*texts, {"now": now, "job": caller, "windows": WINDOWS})["slots"]
        seconds.append(time.process_time() - began)
    return float(np.median(seconds)), sum(slot["fits"] for slot in answers)


def slots(bench: Bench) -> None:
    preload()
    for jobs, target in TARGETS.items():
        for network in ("euclidean", "matrix"):
            fresh = ordinary_day(jobs, network)
            morning = openshop.solve(fresh)
            replanned = openshop.replan(fresh, morning, {"now": 200})
            for name, day, plan, now in (
                ("fresh", fresh, morning, 0),
                ("under way", replanned, openshop.solve(replanned), 240),
            ):
                seconds, fit = measured(day, plan, now)
                what = f"{jobs:,} jobs, {network}, {name}, {fit} of {len(WINDOWS)} windows fit"
                bench.target(what, seconds, target, " s", tolerated=1.2 * target)
