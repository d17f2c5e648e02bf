"""The time and the memory that a day takes."""

from functools import partial
from math import inf
from typing import Any

import openshop
from benchmarks.bench import Bench, Json, fastest, limited, peak_memory, solve, traced_memory
from benchmarks.days import sets
from openshop.solver import preload
from tests.days import utility

_SIZES = (500, 1000, 2000)
_OPERATIONS_PER_CREW = 20
_RISING_LIMITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4)


def time_limit(bench: Bench) -> None:
    """Reading the request is not part of the limit, and is taken off. HTTP and the queue are not."""
    instances = {"2,000 operations": _day_of(2000)}
    for day_set in (sets.HOME_CARE, sets.THOUSAND, sets.WINDOWS, sets.JOB_SHOPS, sets.CROWDED, sets.IN_ORDER):
        largest = day_set.cases(bench)[-1]
        instances[largest.name] = largest.instance
    with bench.service() as service:
        _warm_up(service)
        for name, instance in instances.items():
            reading = fastest(partial(openshop.load, instance), 2)
            for limit in (1,) if bench.quick else (0.1, 1, 3):
                seconds = solve(service, limited(instance, limit))[1] - reading
                bench.target(
                    f"{name}, limit {limit} s", seconds, 1.1 * limit + 0.1, " s", tolerated=1.1 * limit + 0.25
                )


def growth(bench: Bench) -> None:
    """The table of travel times grows with the square of the operations, so that much is allowed."""
    preload()  # so that no import is traced
    with bench.service() as service:
        _warm_up(service)
        times, memories = zip(*(_needs(service, size) for size in _SIZES), strict=True)
    for what, (least, *larger) in (("time to a complete plan", times), ("traced memory", memories)):
        for size, value in zip(_SIZES[1:], larger, strict=True):
            allowed = (size / _SIZES[0]) ** 2
            bench.target(f"{what}, {size:,} against {_SIZES[0]} operations", value / least, allowed, "×")


def _needs(service: Any, operations: int) -> tuple[float, float]:
    """Memory is traced in the library, since loaded code hides it in the service's resident size."""
    instance = limited(_day_of(operations), 1)
    with peak_memory(service) as resident:
        solve(service, instance)
    seconds, traced = _seconds_until_complete(service, instance), traced_memory(instance)
    memory = f"{traced / 1e6:.1f} MB traced, largest process {max(resident) / 1e6:.0f} MB"
    print(f"{operations:,} operations: complete after {seconds:.2f} s; {memory}", flush=True)
    return seconds, traced


def _seconds_until_complete(service: Any, instance: Json) -> float:
    for limit in _RISING_LIMITS:
        solution, seconds = solve(service, limited(instance, limit))
        if openshop.verify(instance, solution).feasible:
            return seconds
    return inf


def _day_of(operations: int) -> Json:
    return utility(operations // 2, operations // _OPERATIONS_PER_CREW)


def _warm_up(service: Any) -> None:
    solve(service, limited(_day_of(60), 1))
