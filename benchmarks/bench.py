"""What the benchmarks share: the data, services to measure, and the report."""

import csv
import json
import secrets
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import psutil

import openshop
from openshop.imports import import_files
from tests.samples import jobs_at
from tests.servers import Service

Json = dict[str, Any]


class Bench:
    def __init__(self, data: Path, scratch: Path, quick: bool, peers: Collection[str]) -> None:
        self.data, self.scratch = data, scratch
        self.quick, self.peers = quick, peers  # the names of the peers to run
        self.missed: list[str] = []

    def target(
        self,
        what: str,
        value: float,
        limit: float,
        unit: str = "",
        at_least: bool = False,
        tolerated: float | None = None,
    ) -> None:
        """A miss within `tolerated` is noise, or a known shortfall, and does not fail the run."""
        met, sound = (
            value >= mark if at_least else value <= mark
            for mark in (limit, limit if tolerated is None else tolerated)
        )
        verdict = "met" if met else f"missed, within {tolerated:g}{unit}" if sound else "MISSED"
        print(
            f"* {what}: {value:.4g}{unit} ({'≥' if at_least else '≤'} {limit:g}{unit}: {verdict})", flush=True
        )
        if not sound:
            self.missed.append(what)

    @contextmanager
    def service(self, workers: int = 1, **settings: Any) -> Iterator[Any]:
        with Service(
            tempfile.mkdtemp(dir=self.scratch), workers=workers, **{"api_processes": 2, **settings}
        ) as running:
            running.wait_for_workers(workers)
            yield running

    def instance(self, name: str, **changes: Any) -> Json:
        return json.loads((self.data / "instances" / f"{name}.json").read_bytes()) | changes

    def tsplib(self, name: str, **options: str) -> Json:
        """With durations of 0, so that the makespan is the tour and the gap is the tour's."""
        (path,) = (self.data / "tsplib").glob(f"{name}.*tsp")
        return import_files([(path.name, path.read_bytes())], options)

    def optima(self, folder: str) -> dict[str, int]:
        with (self.data / folder / "optima.csv").open() as file:
            return {row["name"]: int(row["optimum"]) for row in csv.DictReader(file)}

    def roads(self, sites: int, seed: int, machines: int = 2, **changes: Any) -> Json:
        """A job at each of some of Barcelona's sites, and location 0 for a depot."""
        times = np.array(self.instance("barcelona400")["network"]["times"])
        chosen = [0, *np.random.default_rng(seed).permutation(np.arange(1, len(times)))[:sites]]
        network = {"type": "matrix", "times": times[np.ix_(chosen, chosen)].tolist()}
        return {"jobs": jobs_at(range(1, len(chosen)), machines, 25, seed), "network": network, **changes}


def limited(instance: Json, seconds: float) -> Json:
    return {**instance, "options": {**instance.get("options", {}), "time_limit": seconds}}


def solve(service: Any, instance: Json) -> tuple[Json, float]:
    """Through HTTP and past the cache. The seconds run from the first byte sent to the last received."""
    body = msgspec.json.encode({**instance, "name": secrets.token_hex(8)})
    began = time.perf_counter()
    response = service.post("/v1/solve", data=body, timeout=600)
    if response.status_code == 202:
        while (task := service.get(response.headers["Location"]).json())["state"] in ("queued", "running"):
            time.sleep(0.01 + (time.perf_counter() - began) / 50)
        response = service.get(task["solution_url"])
    seconds = time.perf_counter() - began
    response.raise_for_status()
    return msgspec.json.decode(response.content), seconds


def fastest(action: Callable[[], Any], repeats: int = 5) -> float:
    def once() -> float:
        began = time.perf_counter()
        action()
        return time.perf_counter() - began

    return min(once() for _ in range(repeats))


def percent(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)


@contextmanager
def peak_memory(service: Any) -> Iterator[list[int]]:
    """Samples the resident bytes of the service's largest process into the list."""
    samples: list[int] = []
    done = threading.Event()

    def sample() -> None:
        while not done.wait(0.02):
            with suppress(psutil.NoSuchProcess):
                samples.append(max(process.memory_info().rss for process in service.family()))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()


def traced_memory(instance: Json) -> int:
    """In the library, from the request's text to the answer's."""
    text = msgspec.json.encode(instance)
    tracemalloc.start()
    openshop.solve(text).to_json()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
