"""Runs cases, prints a line for each and one for them all, and checks what must hold for any set."""

from math import inf
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.days.runs import OURS, Run, run_case
from benchmarks.days.sets import Case, DaySet

_WARM_UP_SECONDS = 0.1


def measure(bench: Bench, day_set: DaySet, cases: list[Case] | None = None) -> list[Run]:
    cases, runs = cases or day_set.cases(bench), []
    title, peers = label(day_set), tuple(peer for peer in day_set.peers if peer.name in bench.peers)
    with bench.service() as service:
        run_case(service, cases[0], _WARM_UP_SECONDS, ())
        for case in cases:
            runs.append(run_case(service, case, day_set.seconds, peers))
            print(_line(runs[-1]), flush=True)
    solvers = dict.fromkeys(solver for run in runs for solver in run.results)
    if any(map(_has_reference, runs)):
        means = "; ".join(_summary(runs, solver) for solver in solvers)
        print(f"{title}, mean excess over {day_set.reference}: {means}")
    print(f"{title}, mean gap: {mean(run.gap for run in runs):.2f} %")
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


def _has_reference(run: Run) -> bool:
    return bool(run.case.best) or len(run.results) > 1


def _line(run: Run) -> str:
    cells = [_cell(run, solver) for solver in run.results]
    if run.solution["status"] == "optimal":
        cells[0] += ", proved"
    else:
        cells[0] += f", gap {run.gap:.2f} %" if run.gap < inf else ", no bound"
    cells += [f"{peer} not run: cannot state {rules[0]}" for peer, rules in run.lacking.items()]
    return f"{run.case.name:24} {'; '.join(cells)}"


def _cell(run: Run, solver: str) -> str:
    cost, seconds, remark = run.results[solver]
    excess = f" ({run.excess(solver):+.2f} %)" if _has_reference(run) else ""
    priced = "no plan" if cost == inf else f"{cost:.2f}{excess}"
    return f"{solver} {priced} in {seconds:.1f} s" + (f" [{remark}]" if remark else "")


def _summary(runs: list[Run], solver: str) -> str:
    """The mean excess over the cases for which it found a plan. If it lacks some, ours is beside it."""
    tried = [run for run in runs if solver in run.results]
    solved = [run for run in tried if run.excess(solver) < inf]
    quality = f"{mean(run.excess(solver) for run in solved):.2f} %" if solved else "no plan"
    if 0 < len(solved) < len(runs):
        quality += f" on {len(solved)} of {len(runs)}"
        if solver != OURS:
            quality += f" ({OURS} on those: {mean(run.excess() for run in solved):.2f} %)"
    return f"{solver} {quality} in {mean(run.results[solver].seconds for run in tried):.1f} s"
