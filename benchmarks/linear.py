"""What the thesis promises in linear time."""

import json
from functools import partial

import numpy as np

import openshop
from benchmarks.bench import Bench, Json, fastest, solve, traced_memory
from openshop.model.instance import CLASSICAL_ALGORITHMS
from tests.samples import cactus, ring

_JOBS = 1_000_000


def algorithms(bench: Bench) -> None:
    random = np.random.default_rng(0)
    durations, legs = random.integers(0, 100, (2, _JOBS, 2))
    column = durations[:, 0].astype(float)
    seconds, unit = fastest(lambda: openshop.a_prime(durations, legs), 9), fastest(column.cumsum, 30)
    print(f"A′ on {_JOBS:,} jobs: {1000 * seconds:.0f} ms; numpy.cumsum: {1000 * unit:.1f} ms")
    bench.target("A′ in cumsums", seconds / unit, 30, "×")

    def run(jobs: int, algorithm: str) -> None:
        assert openshop.solve(openshop.from_arrays(durations[:jobs], algorithm=algorithm)).status == "optimal"

    for algorithm in CLASSICAL_ALGORITHMS:
        small, large = (fastest(partial(run, jobs, algorithm), 9) for jobs in (_JOBS // 10, _JOBS))
        bench.target(
            f"{algorithm} ({1000 * large:.0f} ms), time at 10× the jobs", large / small, 15, "×", tolerated=25
        )


def cacti(bench: Bench) -> None:
    with bench.service() as service:
        for shape in (ring, cactus):
            small, large = shape(20_000), shape(200_000)
            runs = [[solve(service, instance) for _ in range(3)] for instance in (small, large)]
            short, long = (min(seconds for _, seconds in own) for own in runs)
            answer = runs[1][0][0]
            assert answer["status"] == "optimal"
            del runs
            plain = fastest(partial(_json_alone, json.dumps(large), answer), 3)
            name = f"{shape.__name__} of 200,000"
            bench.target(f"{name} ({long:.2f} s) against json alone ({plain:.2f} s)", long / plain, 3, "×")
            bench.target(f"{name}, time against 20,000", long / short, 12, "×", tolerated=16)
            bench.target(
                f"{name}, memory against 20,000", traced_memory(large) / traced_memory(small), 12, "×"
            )


def _json_alone(request: str, answer: Json) -> None:
    json.loads(request)
    json.loads(json.dumps(answer))
