"""Runs cases, prints a line for each and one for them all, and checks what must hold for any set."""

from math import inf
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.days.runs import OURS, Run, run_case
from benchmarks.days.sets import Case, DaySet

_WARM_UP_SECONDS = 0.1


def measure(bench: Bench, day_set: DaySet, cases: list[Case] | None = None) -> list[Run]:
    cases, runs = cases or day_set.cases(bench), []
    title = label(day_set)
    with bench.service() as service:
        run_case(service, cases[0], _WARM_UP_SECONDS, ())
        for case in cases:
            runs.append(run_case(service, case, day_set.seconds, day_set.peers if bench.peers else ()))
            print(_line(runs[-1]), flush=True)
    means = "; ".join(_summary(runs, solver) for solver in runs[0].results)
    print(f"{title}, mean excess over the best {'published' if cases[0].best else 'of this run'}: {means}")
    for run in runs:
        if run.excess() < 0:
            print(f"Below the best: {run.case.name}, {run.results[OURS].cost:.3f} < {run.case.best:.3f}")
    faults = {
        "no complete plan": [run for run in runs if run.results[OURS].cost == inf],
        "the verifier disagrees": [run for run in runs if run.misreported],
        "false bound": [run for run in runs if run.false_bound],
    }
    named = [f"{run.case.name}: {fault}" for fault, faulty in faults.items() for run in faulty]
    bench.target(f"{title}, faults in plans and bounds{''.join(f' ({own})' for own in named)}", len(named), 0)
    return runs


def label(day_set: DaySet) -> str:
    return f"{day_set.name} in {day_set.seconds:g} s"


def _line(run: Run) -> str:
    cells = [
        f"{solver} {_priced(cost, run.excess(solver))} in {seconds:.1f} s"
        for solver, (cost, seconds) in run.results.items()
    ]
    cells[0] += ", proved" if run.solution["status"] == "optimal" else f", gap {run.gap:.2f} %"
    return f"{run.case.name:24} {'; '.join(cells)}"


def _priced(cost: float, excess: float) -> str:
    return "no plan" if cost == inf else f"{cost:.2f} ({excess:+.2f} %)"


def _summary(runs: list[Run], solver: str) -> str:
    """The mean excess is over the cases for which it found a plan."""
    excesses = [excess for run in runs if (excess := run.excess(solver)) < inf]
    quality = f"{mean(excesses):.2f} %" if excesses else "no plan"
    if 0 < len(excesses) < len(runs):
        quality += f" on {len(excesses)} of {len(runs)}"
    return f"{solver} {quality} in {mean(run.results[solver].seconds for run in runs):.1f} s"
