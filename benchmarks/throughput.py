"""Many requests, and many instances."""

import multiprocessing
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import msgspec
import requests

import openshop
from benchmarks.bench import Bench
from benchmarks.load import hammer
from tests.samples import cactus
from tests.servers import Program, environment, free_port


def _port(service: Any) -> int:
    return int(service.url.rpartition(":")[2])


def cache_hits(bench: Bench) -> None:
    body, port = msgspec.json.encode(bench.roads(20, 0)), free_port()
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "-c",
        "python:service.gunicorn_conf",
        "-b",
        f"127.0.0.1:{port}",
    ]
    command += ["--pythonpath", str(Path(__file__).parents[1]), "benchmarks.empty_app:app"]
    empty = Program(bench.scratch, command, environment(api_processes=2), port)

    def rate(port: int) -> float:
        answers = hammer(port, "/v1/solve", lambda: body, clients=16, seconds=3)
        assert {answer.status for answer in answers} == {200}
        return len(answers) / 3

    with bench.service() as service, empty:
        service.post("/v1/solve", data=body)
        ours, theirs = map(median, zip(*((rate(_port(service)), rate(port)) for _ in range(5)), strict=True))
    bench.target(
        f"cache hits ({ours:.0f}/s) against an empty route ({theirs:.0f}/s)",
        ours / theirs,
        0.5,
        "×",
        at_least=True,
        tolerated=0.38,
    )


def _solve_all(texts: list[bytes]) -> None:
    for text in texts:
        openshop.solve(text).to_json()


def batches(bench: Bench) -> None:
    texts = [msgspec.json.encode(cactus(20, seed)) for seed in range(10_000)]
    rates = {}
    for workers in (1, 2):
        with bench.service(workers) as service:
            began = time.perf_counter()
            batch = service.post("/v1/batches", data=b"\n".join(texts)).headers["Location"]
            while (progress := service.get(batch).json())["state"] != "done":
                time.sleep(0.1)
            rates[workers] = len(texts) / (time.perf_counter() - began)
            assert progress["done"] == len(texts)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        pool.map(_solve_all, [texts[:500]] * 2)
        began = time.perf_counter()
        pool.map(_solve_all, [texts[::2], texts[1::2]])
        loop = len(texts) / (time.perf_counter() - began)
    bench.target(
        f"two workers ({rates[2]:.0f}/s) against two library loops ({loop:.0f}/s)",
        rates[2] / loop,
        0.5,
        "×",
        True,
    )
    bench.target(f"two workers against one ({rates[1]:.0f}/s)", rates[2] / rates[1], 1.6, "×", True)


def overload(bench: Bench) -> None:
    """64 clients that never wait, each request a new instance of 20 or 100 road sites."""
    texts = [msgspec.json.encode(bench.roads(100 if seed % 10 == 0 else 20, seed)) for seed in range(50)]
    serials = count()

    def body() -> bytes:
        serial = next(serials)
        return b'{"name":"%d",%s' % (serial, texts[serial % len(texts)][1:])

    with bench.service(2) as service, ThreadPoolExecutor(1) as pool:
        running = pool.submit(hammer, _port(service), "/v1/solve", body, 64, 60)
        health, memory = [], []
        while not running.done():
            time.sleep(0.5)
            health.append(requests.get(f"{service.url}/healthz", timeout=30).elapsed.total_seconds())
            memory.append(
                sum(child.memory_info().rss for child in service.children("gunicorn")[0].children())
            )
    statuses = Counter(answer.status for answer in running.result())
    slowest = max(answer.seconds for answer in running.result())
    print(f"answers {dict(statuses)}, the slowest {slowest:.1f} s")
    print(f"/healthz {1000 * median(health):.0f} ms, at worst {1000 * max(health):.0f} ms")
    bench.target(
        "500s and time-outs", statuses.total() - sum(statuses[status] for status in (200, 202, 503)), 0
    )
    third = len(memory) // 3
    growth = median(memory[-third:]) / median(memory[third:-third])
    bench.target(
        f"the API's memory ({memory[-1] / 1e6:.0f} MB), last third against the middle", growth, 1.05, "×"
    )
