"""Whether an iteration of the search costs as little on a large day as on a small one."""

import time
from statistics import median

import numpy as np

from benchmarks.bench import Bench, Json
from benchmarks.days.translation import day_of
from openshop.model.clock import Clock
from openshop.search.annealers import Annealers, Budget
from tests.searching import annealers_of

_SMALL, _LARGE = 200, 5000  # jobs
_ITERATIONS = 50_000  # in a round
_ROUNDS = 3
_SKILLS = ("gas", "water", "power")
_MORNINGS = range(0, 5 * 1440, 1440)


def iterations(bench: Bench) -> None:
    """The search alone, on one core and by processor time. The two sizes take turns."""
    for name, generator in (("field service", _field_service), ("deliveries", _deliveries)):
        searches = [annealers_of(day_of(generator(jobs))) for jobs in (_SMALL, _LARGE)]
        rounds = [list(map(_rate, searches)) for _ in range(_ROUNDS)]
        small, large = map(median, zip(*rounds, strict=True))
        print(f"{name}: {small:,.0f} iterations a second at {_SMALL} jobs, {large:,.0f} at {_LARGE:,}")
        bench.target(f"{name}, {_LARGE:,} against {_SMALL} jobs", large / small, 0.5, "×", at_least=True)


def _rate(annealers: Annealers) -> float:
    began, done = time.process_time(), annealers.iterations
    annealers.improve(Budget(Clock(60), _ITERATIONS))
    return (annealers.iterations - done) / (time.process_time() - began)


def _field_service(jobs: int) -> Json:
    """A week of eight jobs a shift, half of them in half-day windows. Crews have homes and lunch."""
    random, crews = np.random.default_rng(jobs), jobs // (8 * len(_MORNINGS))
    shifts = [
        {"from": at, "until": at + 510, "breaks": [{"duration": 30, "from": at + 210, "start_by": at + 330}]}
        for at in _MORNINGS
    ]
    rows: list[Json] = [
        {"location": k, "durations": {_SKILLS[k % 3]: int(random.integers(15, 55))}} for k in range(jobs)
    ]
    for row in rows[::2]:
        opens = int(random.choice(_MORNINGS) + random.choice([0, 240]))
        row["windows"] = [{"from": opens, "start_by": opens + 240}]
    machines = [
        {"skills": [_SKILLS[k % 3], _SKILLS[(k + 1) % 3]], "start_location": jobs + k, "shifts": shifts}
        for k in range(crews)
    ]
    return {"skills": list(_SKILLS), "machines": machines, "jobs": rows, **_region(jobs + crews, random)}


def _deliveries(jobs: int) -> Json:
    """A van holds about 30 deliveries, and all vans start from one yard."""
    random = np.random.default_rng(jobs)
    amounts = random.integers(1, 20, jobs).tolist()
    return {
        "skills": ["visit"],
        "machines": [{"start_location": jobs, "capacity": 300} for _ in range(jobs // 25)],
        "jobs": [{"location": k, "durations": [0], "delivery": amount} for k, amount in enumerate(amounts)],
        **_region(jobs + 1, random),
    }


def _region(places: int, random: np.random.Generator) -> Json:
    """It grows with the places, so that they lie equally close at any size."""
    points = random.uniform(0, 2 * places**0.5, (places, 2)).round(2).tolist()
    return {
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points)],
        "network": {"type": "euclidean"},
        "objective": {"makespan": 0, "travel": 1},
    }
