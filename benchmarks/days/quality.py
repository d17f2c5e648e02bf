"""The targets for plans and bounds, set by set."""

from math import inf
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.days import sets
from benchmarks.days.peers.processes import PYVRP
from benchmarks.days.report import label, measure
from benchmarks.days.runs import OURS, Run
from benchmarks.days.sets import DaySet

_CLEAR_MARGIN = 0.01  # percent: a plan that is cheaper by less may owe that to the source's rounding
_AIMED_GAP, _AIMED_UP_TO_JOBS = 5, 400


def home_care(bench: Bench) -> None:
    runs = _within_excess(bench, sets.HOME_CARE, 2)
    small = [run for run in runs if run.case.jobs <= 25]
    unproved = sum(run.case.jobs == 10 and run.solution["status"] != "optimal" for run in small)
    bench.target("up to 25 patients, largest excess", max(run.excess() for run in small), 0, " %")
    bench.target("10 patients, left unproved", unproved, 0)
    _gap_target(bench, "25 patients", [run for run in small if run.case.jobs == 25], 10)
    _count_new_bests(sets.HOME_CARE, runs)


def italy(bench: Bench) -> None:
    _within_excess(bench, sets.ITALY, 2)


def italy_strict(bench: Bench) -> None:
    runs = _within_excess(bench, sets.ITALY_STRICT, 0)
    _gap_aim(sets.ITALY_STRICT, runs)
    _count_new_bests(sets.ITALY_STRICT, runs)


def windows(bench: Bench) -> None:
    _gap_target(bench, "windows", _within_excess(bench, sets.WINDOWS, 0.1), 1)


def job_shops(bench: Bench) -> None:
    _within_excess(bench, sets.JOB_SHOPS, 0.5)


def equal_crews(bench: Bench) -> None:
    _within_excess(bench, sets.EQUAL_CREWS, 0.5)


def flexible_shops(bench: Bench) -> None:
    _gap_aim(sets.FLEXIBLE_SHOPS, _within_excess(bench, sets.FLEXIBLE_SHOPS, 2))


def routing(day_set: DaySet, limit: float, bench: Bench) -> None:
    """A standard set of vehicle routing, with its limit on the mean excess."""
    runs = _within_excess(bench, day_set, limit)
    _ahead_of_pyvrp(bench, day_set, runs)
    _gap_aim(day_set, runs)


def ordinary(bench: Bench) -> None:
    hurried = sets.ORDINARY._replace(seconds=1)
    _gap_target(bench, label(hurried), _within_excess(bench, hurried, 0.5), 10)
    _gap_target(bench, label(sets.ORDINARY), measure(bench, sets.ORDINARY), 4)


def overloaded(bench: Bench) -> None:
    _within_excess(bench, sets.OVERLOADED._replace(seconds=1), 5)
    runs, title = _within_excess(bench, sets.OVERLOADED, 0), label(sets.OVERLOADED)
    _gap_target(bench, title, runs, 15)
    bench.target(f"{title}, days without a bound", sum(run.gap == inf for run in runs), 0)


def long_weeks(bench: Bench) -> None:
    _gap_target(bench, label(sets.LONG_WEEKS), _within_excess(bench, sets.LONG_WEEKS, 0), 40)


def paid(bench: Bench) -> None:
    runs = measure(bench, sets.PAID)
    _ahead_of_pyvrp(bench, sets.PAID, runs)
    _gap_aim(sets.PAID, runs)


def everything(bench: Bench) -> None:
    _gap_aim(sets.EVERYTHING, measure(bench, sets.EVERYTHING))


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
    patient = (day_set._replace(seconds=60) for day_set in (sets.HOME_CARE, sets.ITALY_STRICT))
    count = sum(_count_new_bests(day_set, _within_excess(bench, day_set, 0.5)) for day_set in patient)
    bench.target("plans below the best published", count, 1, at_least=True)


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


def _gap_aim(day_set: DaySet, runs: list[Run]) -> None:
    """An aim is reported, and does not fail the run."""
    if gaps := [run.gap for run in runs if run.case.jobs <= _AIMED_UP_TO_JOBS]:
        what = f"{label(day_set)}, mean gap up to {_AIMED_UP_TO_JOBS} jobs"
        print(f"* {what}: {mean(gaps):.4g} % (aim: {_AIMED_GAP} %)")


def _ahead_of_pyvrp(bench: Bench, day_set: DaySet, runs: list[Run]) -> None:
    """On the cases for which it has a plan."""
    both = [run for run in runs if PYVRP.name in run.results and run.excess(PYVRP.name) < inf]
    if both:
        lead = mean(run.excess(PYVRP.name) - run.excess() for run in both)
        what = f"{label(day_set)}, lead over PyVRP on {len(both)} of {len(runs)}"
        bench.target(what, lead, 0.01, " points", at_least=True)


def _count_new_bests(day_set: DaySet, runs: list[Run]) -> int:
    """Only for the sets that state their authors' problem, and whose `best` is the best of their plans."""
    below = [run for run in runs if run.excess() < -_CLEAR_MARGIN]
    for run in below:
        print(f"New best: {run.case.name}, {run.results[OURS].cost:.3f} < {run.case.best:.3f}")
    print(f"{label(day_set)}: {len(below)} of {len(runs)} over {_CLEAR_MARGIN} % below the best published")
    return len(below)
