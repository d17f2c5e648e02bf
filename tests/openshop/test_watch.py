import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import openshop
from openshop.model.clock import Clock
from tests.sample_days import fleet, with_a_closed_job
from tests.samples import on_matrix, road_times, scattered, two_sites
from tests.servers import until

LONG = {
    "thesis": lambda: scattered(900, longest=0, time_limit=600),
    "given tour": lambda: scattered(900, longest=0, time_limit=600, tour=list(range(900))),
    "unrelated times": lambda: on_matrix([road_times(300, k) for k in (1, 2)], 0, time_limit=600),
    "open shop, tours": lambda: scattered(800, machines=3, time_limit=600) | {"depot": 0},
    "open shop, search": lambda: scattered(12, machines=8, longest=300, time_limit=600),
    "day": lambda: fleet(20, 80, time_limit=600),
}


@pytest.mark.parametrize("kind", LONG)
def test_a_stop_gives_a_plan_as_good_as_any_that_was_shown(kind):
    instance, watch = openshop.load(LONG[kind]()), openshop.Watch()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(openshop.solve, instance, watch)
        try:
            shown = [until(lambda: (best := watch.best) and best.lower_bound and best, 20), watch.best]
        finally:
            watch.stop()
        solution = running.result(10)
    assert solution.stopped or solution.status == "optimal"
    assert openshop.verify(instance, solution).feasible
    assert watch.best[:3] == (solution.cost, solution.lower_bound, solution.gap)
    for best in shown:
        assert best.lower_bound <= solution.lower_bound * (1 + 1e-9)
        assert solution.cost <= best.cost * (1 + 1e-9)


def test_there_is_no_bound_while_a_required_job_is_left_out():
    day, watch = fleet(2, 80, time_limit=600), openshop.Watch()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(openshop.solve, day, watch)
        try:
            best = until(lambda: watch.best, 20)
        finally:
            watch.stop()
        assert (best.lower_bound, best.gap, running.result(10).lower_bound) == (None, None, None)


@pytest.mark.parametrize("instance", [two_sites(), with_a_closed_job(), LONG["thesis"]()], ids=range(3))
def test_a_stop_before_the_start_still_gives_a_plan(instance):
    watch = openshop.Watch()
    watch.stop()
    assert watch.best is None
    solution = openshop.solve(instance, watch)
    assert solution.to_dict()["stopped"] is True
    assert any(len(route.jobs) for route in solution.routes)


def test_a_watch_alone_changes_nothing():
    watched, plain = (openshop.solve(two_sites(), watch).to_dict() for watch in (openshop.Watch(), None))
    assert watched | {"id": ""} == plain | {"id": ""}
    assert "stopped" not in plain


def test_overtime_outlasts_the_time_limit_but_not_a_stop():
    watch = openshop.Watch()
    watch._begin()
    overtime = Clock(0, watch=watch).overtime(600).share(1)
    assert overtime.left > 500
    watch.stop()
    began = time.monotonic()
    until(lambda: overtime.expired, 10)
    assert time.monotonic() - began > 0.3
