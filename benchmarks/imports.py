"""What two small files cost to import, each beside the least that its large answer could cost."""

import time
import tracemalloc

import numpy as np

from benchmarks.bench import Bench
from openshop.imports import import_files, imported_json

COUNT = 5_000
ROSTER = b"crew,date,shift\nAna,2027-03-01 - 2027-04-29,8-17\nBo,2027-03-01 - 2027-04-29,8-17"


def seconds_for(windows: list[str], roster: bytes) -> float:
    """Processor time, from the files to the answer's text."""
    jobs = "job,fix (min),window\n" + "".join(f"j{k},5,{window}\n" for k, window in enumerate(windows))
    began = time.process_time()
    files = [("jobs.csv", jobs.encode()), ("crews.csv", roster)]
    imported_json(import_files(files, {"date": "2027-03-01", "time_zone": "Europe/Berlin"}))
    return time.process_time() - began


def windows_for_60_days(random: np.random.Generator) -> None:
    minutes = random.integers(0, 60, (COUNT, 2))
    kinds = {"one window": ["9-12"] * COUNT, "each its own": [f"9:{a:02}-13:{b:02}" for a, b in minutes]}
    for name, windows in kinds.items():
        one_day, many = seconds_for(windows, b"crew,shift\nAna,8-17"), seconds_for(windows, ROSTER)
        print(f"{COUNT:,} jobs, {name}: {many:.2f} s for 60 days, {many / one_day:.1f} times that of one day")


def tsplib(random: np.random.Generator) -> None:
    nodes = "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(random.integers(0, 10_000, (COUNT, 2)), 1))
    text = f"DIMENSION: {COUNT}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{nodes}"
    tracemalloc.start()
    document = import_files([("nodes.tsp", text.encode())], {})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    size = len(imported_json(document))
    print(f"{COUNT:,} TSPLIB nodes: {peak / 1e6:.0f} MB at most, {peak / size:.2f} times its answer's text")


def imports(bench: Bench) -> None:
    generator = np.random.default_rng(0)
    windows_for_60_days(generator)
    tsplib(generator)
