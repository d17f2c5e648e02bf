"""The targets for plans and bounds, set by set."""

from statistics import mean

from benchmarks.bench import Bench
from benchmarks.days import sets
from benchmarks.days.peers.processes import VROOM
from benchmarks.days.report import label, measure
from benchmarks.days.runs import Run
from benchmarks.days.sets import DaySet


def home_care(bench: Bench) -> None:
    runs = _within_excess(bench, sets.HOME_CARE, 2)
    small = [run for run in runs if run.case.jobs <= 25]
    unproved = sum(run.case.jobs == 10 and run.solution["status"] != "optimal" for run in small)
    bench.target("up to 25 patients, largest excess", max(run.excess() for run in small), 0, " %")
    bench.target("10 patients, left unproved", unproved, 0)
    _gap_target(bench, "25 patients", [run for run in small if run.case.jobs == 25], 10)


def italy(bench: Bench) -> None:
    _within_excess(bench, sets.ITALY, 2)


def windows(bench: Bench) -> None:
    _gap_target(bench, "windows", _within_excess(bench, sets.WINDOWS, 0.1), 1)


def job_shops(bench: Bench) -> None:
    _within_excess(bench, sets.JOB_SHOPS, 0.5)


def equal_crews(bench: Bench) -> None:
    _within_excess(bench, sets.EQUAL_CREWS, 0.5)


def fleets(bench: Bench) -> None:
    runs = _within_excess(bench, sets.FLEETS, 1.5)
    _gap_target(bench, "fleets", runs, 25)
    if bench.peers:
        lead = mean(run.excess(VROOM.name) - run.excess() for run in runs)
        bench.target("fleets, lead over VROOM", lead, 0.01, " points", at_least=True)


def crowded(bench: Bench) -> None:
    _gap_target(bench, "crowded", measure(bench, sets.CROWDED), 2)


def in_order(bench: Bench) -> None:
    _gap_target(bench, "in-order", measure(bench, sets.IN_ORDER), 2)


def one_second(bench: Bench) -> None:
    """The default limit."""
    hurried = sets.HOME_CARE._replace(seconds=1)
    runs = measure(bench, hurried, [case for case in hurried.cases(bench) if case.jobs == 100])
    bench.target("100 patients in 1 s, largest excess", max(run.excess() for run in runs), 8, " %")


def one_minute(bench: Bench) -> None:
    runs = [
        run
        for day_set in (sets.HOME_CARE, sets.ITALY)
        for run in _within_excess(bench, day_set._replace(seconds=60), 0.5)
    ]
    bench.target("plans below the best published", sum(run.excess() < 0 for run in runs), 1, at_least=True)


def _within_excess(bench: Bench, day_set: DaySet, limit: float) -> list[Run]:
    runs = measure(bench, day_set)
    bench.target(
        f"{label(day_set)}, mean excess",
        mean(run.excess() for run in runs),
        limit,
        " %",
        tolerated=limit + 0.5,
    )
    return runs


def _gap_target(bench: Bench, what: str, runs: list[Run], limit: float) -> None:
    bench.target(f"{what}, mean gap", mean(run.gap for run in runs), limit, " %", tolerated=1.3 * limit)
