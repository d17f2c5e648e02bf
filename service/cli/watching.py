"""A solve in a terminal: the best plan so far on standard error, and Ctrl-C to take it."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import click

import openshop
from openshop.exports import figure

_LONG_SECONDS = 2  # a time limit above this is worth a report
_REPORT_SECONDS = 1


def solve_watched(instance: openshop.Instance) -> openshop.Solution:
    watch, ended = openshop.Watch(), threading.Event()
    reporter = threading.Thread(target=_report, args=(watch, ended))
    with _ctrl_c_stops(watch):
        if instance.options.time_limit > _LONG_SECONDS:
            reporter.start()
        try:
            solution = openshop.solve(instance, watch)
        finally:
            ended.set()
            if reporter.is_alive():
                reporter.join()
    if solution.stopped:
        click.echo("Stopped. This is the best plan so far.", err=True)
    return solution


def leave(solution: openshop.Solution, status: int) -> NoReturn:
    if solution.stopped:  # Python would wait for a run of the tour search, which cannot be interrupted
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


@contextmanager
def _ctrl_c_stops(watch: openshop.Watch) -> Iterator[None]:
    def stop(*_: object) -> None:
        watch.stop()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second one ends the process

    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _report(watch: openshop.Watch, ended: threading.Event) -> None:
    shown = ""
    while not ended.wait(_REPORT_SECONDS):
        if (best := watch.best) and (words := _in_words(best)) != shown:
            hint = "" if shown else " Ctrl-C takes the best plan so far."
            click.echo(f"{best.seconds:4.0f} s: {words}.{hint}", err=True)
            shown = words


def _in_words(best: openshop.Best) -> str:
    if best.lower_bound is None:
        return f"cost {figure(best.cost)}, with required jobs left out"
    gap = "" if best.gap is None else f", gap {100 * best.gap:.2f} %"
    return f"cost {figure(best.cost)}, lower bound {figure(best.lower_bound)}{gap}"
