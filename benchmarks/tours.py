"""The tour and its bound, which with two machines and a free depot are the whole problem."""

import math
import time
from statistics import mean

from benchmarks import peers as others
from benchmarks.bench import Bench, Json, limited, peak_memory, percent, solve
from benchmarks.landscapes import CITIES, TOWNS
from tests.samples import on_points, scattered

_LEFT_OUT = {"fnl4461", "usa13509", "rbg323"}  # larger than the target's range


def _excess(instance: Json, solution: Json, optimum: int) -> float:
    """Passing through a site can beat TSPLIB's optimum, which does not allow that. That counts as 0."""
    order = [step["location"] - 1 for step in solution["routes"][0]["steps"]]
    as_published = others.length(instance["network"]["times"], order)
    return max(0, percent(min(as_published, solution["makespan"]), optimum))


def tsplib(bench: Bench) -> None:
    excesses, gaps = [], []
    with bench.service() as service:
        for name, optimum in bench.optima("tsplib").items():
            if name not in _LEFT_OUT:
                solution, seconds = solve(service, instance := bench.tsplib(name))
                assert solution["lower_bound"] <= optimum
                excesses.append(_excess(instance, solution, optimum))
                gaps.append(100 * solution["gap"])
                print(f"{name:9} {excesses[-1]:.2f} % above, gap {gaps[-1]:.2f} %, {seconds:.2f} s")
    bench.target(f"mean excess of {len(gaps)} tours", mean(excesses), 0.2, " %")
    bench.target("mean gap", mean(gaps), 2, " %")


def towns(bench: Bench) -> None:
    """Clusters are the hard case for the bound. The shorter limits stand for slower machines."""
    runs = [*((shape, 1) for shape in TOWNS), ("20 tight towns", 0.5), ("20 tight towns", 0.25)]
    with bench.service() as service:
        for shape, limit in runs:
            instances = [on_points(TOWNS[shape](seed), longest=0, time_limit=limit) for seed in range(10, 13)]
            gaps = [100 * solve(service, instance)[0]["gap"] for instance in instances]
            bench.target(f"2,000 sites in {shape}, {limit} s, largest gap of 3", max(gaps), 3, " %")


def cities(bench: Bench) -> None:
    with bench.service() as service:
        for city, (make, count) in CITIES.items():
            solutions = [solve(service, limited(make(bench, 10 + seed), 5))[0] for seed in range(count)]
            _report_proofs(bench, f"200 sites in {city}, 5 s", solutions, math.ceil(count / 2))


def _report_proofs(bench: Bench, what: str, solutions: list[Json], wanted: int, spare: int = 0) -> None:
    proved = sum(solution["status"] == "optimal" for solution in solutions)
    gap = 100 * max(solution["gap"] for solution in solutions)
    what = f"{what} (largest gap {gap:.2f} %), proved of {len(solutions)}"
    bench.target(what, proved, wanted, at_least=True, tolerated=wanted - spare)


def large(bench: Bench) -> None:
    instance = limited(bench.tsplib("usa13509", rounding="false"), 30)
    with bench.service() as service, peak_memory(service) as samples:
        solution, seconds = solve(service, instance)
    excess = percent(solution["makespan"], bench.optima("tsplib")["usa13509"])
    bench.target(f"usa13509 ({seconds:.1f} s, gap {100 * solution['gap']:.2f} %), excess", excess, 1.5, " %")
    bench.target("usa13509, memory", max(samples) / 1e9, 2, " GB")


def proofs(bench: Bench) -> None:
    instances = {name: bench.tsplib(name) for name in ("berlin52", "kroA100", "ch150", "kro124p")}
    instances |= {name: bench.instance(name) for name in ("piedmont", "barcelona100")}
    with bench.service() as service:
        for name, instance in instances.items():
            limit = 1 if name == "berlin52" else 10
            solution, seconds = solve(service, limited(instance, limit))
            bench.target(
                f"{name} proved", seconds if solution["status"] == "optimal" else float("inf"), limit, " s"
            )
        for sites, wanted in ((50, 10), (100, 9), (150, 3), (200, 1)):
            solutions = [solve(service, limited(bench.roads(sites, seed), 1))[0] for seed in range(10)]
            _report_proofs(bench, f"{sites} sites in Barcelona, 1 s", solutions, wanted, spare=1)


def time_limit(bench: Bench) -> None:
    """Reading and shortest paths are measured by a request whose long job makes any search needless."""
    instances = {
        "700 points": scattered(700),
        "2,400 points": scattered(2400),
        "barcelona400": bench.instance("barcelona400"),
        "400 road sites, 4 machines": bench.roads(400, 0, 4, depot=0),
        "25 road sites, 4 machines": bench.roads(25, 0, 4, depot=0),
    }
    with bench.service() as service:
        for name, instance in instances.items():
            first, *rest = instance["jobs"]
            trivial = {**instance, "jobs": [{**first, "durations": [10**9] * len(first["durations"])}, *rest]}
            for limit in (0.1, 1, 3):
                aside = min(solve(service, limited(trivial, 0))[1] for _ in range(2))
                seconds = solve(service, limited(instance, limit))[1]
                bench.target(
                    f"{name}, limit {limit} s ({aside:.2f} s aside)",
                    seconds - aside,
                    1.2 * limit + 0.1,
                    " s",
                    tolerated=1.2 * limit + 0.25,
                )


def peers(bench: Bench) -> None:
    optima = bench.optima("tsplib")
    with bench.service() as service:
        for name in ("kroA100", "pcb442", "pr1002", "ftv170"):
            solution, seconds = solve(service, instance := bench.tsplib(name))
            times = instance["network"]["times"]
            cells = [f"openshop {_excess(instance, solution, optima[name]):.2f} % in {seconds:.1f} s"]
            for peer in (others.lkh, others.or_tools_routing, others.networkx_christofides):
                began = time.perf_counter()
                if order := peer(times):
                    excess = percent(others.length(times, order), optima[name])
                    cells.append(f"{peer.__name__} {excess:.2f} % in {time.perf_counter() - began:.1f} s")
            print(f"{name}: {'; '.join(cells)}", flush=True)
