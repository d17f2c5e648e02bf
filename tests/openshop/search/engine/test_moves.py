"""Each move reaches a plan that removing and inserting a few operations would not."""

import numpy as np

import openshop
from openshop.model.clock import Clock
from openshop.problem.day import Plan, Step
from openshop.search.annealers import Annealers, Budget
from openshop.search.engine import entry
from openshop.search.partition import Partition
from openshop.search.searcher import Searcher
from openshop.solver import admit
from tests.day_oracle import about
from tests.days import utility
from tests.openshop.search.engine.test_incremental_state import assert_as_afresh
from tests.searching import annealers_of, searched

BY_TRAVEL = {"makespan": 0, "travel": 1}


def on_points(points, machines, **more):
    """A job at each of the points, with the depot at the origin."""
    locations = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate([*points, (0, 0)])]
    jobs = [{"location": k, "durations": [1]} for k in range(len(points))]
    instance = {"skills": ["fix"], "network": {"type": "manhattan"}, "locations": locations, "jobs": jobs}
    return instance | {"depot": len(points), "machines": machines, "objective": BY_TRAVEL} | more


def improved(instance, routes, iterations, reorder_chance):
    searcher = Searcher(admit(openshop.load(instance)), (), seed=0)
    steps = [Step(job, duty, 0, 0) for duty, jobs in enumerate(routes) for job in jobs]
    searcher.follow(Plan(steps))
    parameters = searcher.engine.parameters
    parameters.reorder_chance, parameters.first_acceptance, parameters.last_acceptance = (
        reorder_chance,
        1e-9,
        1e-9,
    )
    Annealers(searcher, lambda: -1.0, repeatable=True).improve(Budget(Clock(600), iterations))
    return searcher.standing.cost


def test_two_routes_exchange_their_crews():
    north, south = [(0, 100 + k) for k in range(20)], [(0, -10 - k) for k in range(20)]
    vans = [{"max_steps": 20, "costs": {"per_travel": rate}} for rate in (2, 1)]
    instance = on_points(north + south, vans, objective={})
    routes = [range(20), range(20, 40)]
    assert improved(instance, routes, 300, reorder_chance=0) == 2 * 238 + 58
    assert improved(instance, routes, 300, reorder_chance=1) == 238 + 2 * 58


def test_two_routes_swap_their_tails():
    """Each van is to end where the other's long tail leads."""
    west, east = [(-50 - k, 0) for k in range(22)], [(50 + k, 0) for k in range(22)]
    vans = [{"max_steps": 23, "end_location": end} for end in (21, 43)]
    instance = on_points([*west, *east, (0, 1), (0, 1)], vans)
    routes = [[44, *range(22, 44)], [45, *range(22)]]
    assert improved(instance, routes, 20, reorder_chance=1) < 160 < 300 < improved(instance, routes, 20, 0)


def test_a_planned_job_gives_way_to_two_that_are_worth_more():
    instance = on_points([(1, 0)] * 3, [{"shifts": [{"until": 62}]}])
    for job, (duration, penalty) in zip(instance["jobs"], [(60, 100), (30, 60), (30, 60)], strict=True):
        job |= {"durations": [duration], "penalty": penalty}
    assert improved(instance, [[0]], 50, reorder_chance=0) == 2 + 100


def test_a_route_is_emptied():
    instance = on_points([(10, 0)] * 6, [{"capacity": 10, "costs": {"fixed": 1000}}] * 3)
    for job, amount in zip(instance["jobs"], [4, 4, 3, 3, 3, 3], strict=True):
        job["delivery"] = amount
    annealers = annealers_of(admit(openshop.load(instance)))
    assert annealers.first.standing.cost == 3060
    assert annealers.empty_a_route(Budget(Clock(600), 1000))
    assert not annealers.empty_a_route(Budget(Clock(600), 1000))
    assert annealers.first.standing.cost == 2040


def test_the_tabu_search_moves_work_to_another_machine():
    """Ten jobs of three steps, each of which takes 1 on its own machine and 3 on the others."""
    steps = ["cut", "weld", "paint"]
    durations = {
        step: {f"M{k + 1}": 1 if k == own else 3 for k in range(3)} for own, step in enumerate(steps)
    }
    instance = {
        "skills": steps,
        "order": steps,
        "machines": [{}] * 3,
        "jobs": [{"durations": durations}] * 10,
    }
    searcher = Searcher(admit(openshop.load(instance)), (), seed=0)
    searcher.follow(Plan([Step(operation, 0, 0, 3 * operation) for operation in range(30)]))
    assert searcher.standing.cost == 70
    Annealers(searcher, lambda: -1.0, repeatable=True).improve(Budget(Clock(600), 400))
    assert (searcher.standing.cost, searcher.engine.tabu.step > 1000) == (12, True)


def test_two_halves_that_were_searched_apart_make_one_plan():
    instance = utility(120, 9, days=6) | {"objective": BY_TRAVEL}
    for number, job in enumerate(instance["jobs"]):  # so that no job joins the routes of two days
        job["windows"] = [{"from": (opens := 1440 * (number % 6)), "end_by": opens + 540}]
    day = admit(openshop.load(instance))
    first = searched(day, 200)
    second, partition = Searcher(day, (), seed=0, like=first), Partition(first.engine, seed=0)
    second_round = Annealers(second, lambda: -1.0, repeatable=True)
    second_round.improve(Budget(Clock(600), 1))
    joined = 0
    for _ in range(5):
        second.resume(first.engine.accepted)
        if partition.split(first.engine, second.engine):
            before = first.standing_of(first.engine.accepted).cost
            for searcher in (first, second):
                entry.anneal(searcher.engine, 200, np.inf, -1.0)
            changes = [one.standing_of(one.engine.accepted).cost - before for one in (first, second)]
            partition.join(first.engine, second.engine)
            assert first.standing_of(first.engine.accepted).cost == about(before + sum(changes))
            assert_as_afresh(first)
            joined += all(changes)
    assert joined
