"""Whole schedules: set depots and more machines, and the direct CP-SAT model beside them."""

import time
from statistics import mean, median

from benchmarks.bench import Bench, limited, percent, solve
from benchmarks.days.peers.processes import CP_SAT
from benchmarks.peers import direct_cp_sat
from tests.samples import jobs_at

_PEER_SECONDS = 30


def small(bench: Bench) -> None:
    """Speed is compared only where the peer finishes its proof too: a time-out is no time to divide."""
    with bench.service() as service:
        for name, changes in (("free depot", {}), ("fixed depot", {"depot": 0})):
            instances = [bench.roads(20, seed, 2, **changes) for seed in range(41)]
            runs = [solve(service, instance) for instance in instances]
            proved = sum(solution["status"] == "optimal" for solution, _ in runs)
            latency = 1000 * median(seconds for _, seconds in runs)
            print(f"20 jobs, {name}: {proved} of {len(runs)} proved")
            bench.target(f"20 jobs, {name}, median latency", latency, 25, " ms", tolerated=40)
            if CP_SAT.name not in bench.peers:
                continue
            ratios = []
            for instance, (solution, seconds) in zip(instances[-5:], runs[-5:], strict=True):
                began = time.perf_counter()
                makespan, optimal = direct_cp_sat(instance, _PEER_SECONDS)
                if optimal and solution["status"] == "optimal":
                    ratios.append((time.perf_counter() - began) / seconds)
                assert makespan is None or makespan >= solution["lower_bound"]
            print(f"20 jobs, {name}: CP-SAT also proves {len(ratios)} of 5 in {_PEER_SECONDS} s")
            if ratios:
                what = f"20 jobs, {name}, median speed against CP-SAT on those"
                bench.target(what, median(ratios), 100, "×", at_least=True)


def depots(bench: Bench) -> None:
    with bench.service() as service:
        solution, seconds = solve(service, limited(bench.instance("barcelona100", depot=0), 2))
        bench.target(
            f"barcelona100 ({solution['makespan']}, {seconds:.1f} s), gap", 100 * solution["gap"], 1, " %"
        )
        instance = bench.instance("barcelona400", depot=0)
        for machines in range(2, 6):
            jobs = (
                instance["jobs"]
                if machines == 2
                else jobs_at([job["location"] for job in instance["jobs"]], machines, 25)
            )
            changed = {name: value for name, value in instance.items() if name != "machines"} | {"jobs": jobs}
            solution, _ = solve(service, limited(changed, 5))
            bench.target(f"barcelona400, {machines} machines, gap", 100 * solution["gap"], 2, " %")


def taillard(bench: Bench) -> None:
    excesses, unproved_small = [], 0
    with bench.service() as service:
        for name, optimum in bench.optima("taillard").items():
            rows = (bench.data / "taillard" / f"{name}.txt").read_text().strip().splitlines()[1:]
            jobs = [{"durations": list(map(int, row.split()))} for row in rows]
            solution, seconds = solve(service, limited({"jobs": jobs}, 10))
            assert solution["lower_bound"] <= optimum
            excesses.append(percent(solution["makespan"], optimum))
            unproved_small += len(jobs) <= 5 and solution["status"] != "optimal"
            print(f"{name:12} {excesses[-1]:.2f} % above, {solution['status']}, {seconds:.1f} s", flush=True)
    bench.target("Taillard, mean excess", mean(excesses), 1, " %")
    bench.target("Taillard, 4×4 and 5×5 left unproved", unproved_small, 0)


def equal_time(bench: Bench) -> None:
    """Five seconds each, which for the peer does not include building its model."""
    losses = 0
    with bench.service() as service:
        for jobs, machines in [
            *((jobs, machines) for jobs in (10, 20, 50, 100) for machines in (2, 3, 5)),
            (400, 2),
        ]:
            instance = bench.roads(jobs, jobs, machines, depot=0)
            solution, _ = solve(service, limited(instance, 5))
            makespan, _ = direct_cp_sat(instance, 5)
            assert makespan is None or makespan >= solution["lower_bound"]
            losses += makespan is not None and makespan < solution["makespan"]
            ours = f"{solution['makespan']} (bound {solution['lower_bound']})"
            print(f"{jobs} jobs, {machines} machines: {ours}; CP-SAT {makespan or 'none'}", flush=True)
    bench.target("instances where CP-SAT is shorter", losses, 0)
