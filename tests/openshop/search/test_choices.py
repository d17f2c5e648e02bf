"""What the search chooses where not all fits, and among plans of equal cost."""

import random

import pytest

import openshop
from openshop.solver import admit
from tests.days import on_a_street, solved, utility
from tests.searching import searched

BY_TRAVEL = {"makespan": 0, "travel": 1}


def left_out(solution):
    return sorted(entry["job"] for entry in solution["unassigned"])


def test_one_urgent_job_comes_before_many_others():
    routine = [{"id": f"routine {k}", "durations": {"repair": 4}} for k in range(120)]
    urgent = {"id": "burst pipe", "durations": {"repair": 400}, "priority": 1}
    solution = solved(
        on_a_street([*routine, urgent], [{"shifts": [{"until": 500}]}]), iterations=2000, time_limit=60
    )
    assert len(left_out(solution)) == 100
    assert "burst pipe" not in left_out(solution)
    assert 0 <= solution["partial"]["lower_bound"] <= solution["cost"] == 500


@pytest.mark.parametrize("seed", range(3))
def test_shifts_without_a_minute_to_spare_are_filled(seed):
    r = random.Random(seed)
    shifts = [[r.randrange(35, 95) for _ in range(6)] for _ in range(6)]
    jobs = [{"durations": {"repair": duration}} for shift in shifts for duration in shift]
    machines = [{"shifts": [{"until": sum(shift) + 20}]} for shift in shifts]
    assert searched(admit(openshop.load(on_a_street(jobs, machines))), 60_000).standing.missing == (0,)


def test_nobody_waits_where_leaving_later_would_do():
    jobs = [{"id": "first", "windows": [{"start_by": 230}]}, {"location": "b", "windows": [{"from": 240}]}]
    (route,) = solved(on_a_street(jobs), time_limit=30)["routes"]
    assert (route["departure"], route["wait"], route["finish"]) == (190, 0, 290)


@pytest.mark.parametrize("seed", range(6))
def test_nobody_stays_out_for_a_break(seed):
    shift = {"until": 480, "breaks": [{"duration": 30, "from": 240, "start_by": 300}]}
    jobs = [{"location": place} for place in "abcba"]
    instance = on_a_street(jobs, [{"shifts": [shift]}], objective=BY_TRAVEL)
    (route,) = solved(instance, seed=seed, time_limit=30)["routes"]
    assert (route["departure"], route["wait"], route["finish"], route["breaks"]) == (0, 0, 210, [])


def test_a_promised_job_does_not_give_way_to_a_cheaper_one():
    instance = on_a_street([{"id": "promised", "location": "c"}], [{"shifts": [{"from": 10, "until": 100}]}])
    plan = openshop.solve(instance)
    update = {"now": 0, "jobs": [{"id": "new", "location": "a", "durations": {"repair": 30}}]}
    solution = openshop.solve(openshop.replan(instance, plan, update))
    assert left_out(solution.to_dict()) == ["new"]


def test_a_seed_and_iterations_repeat_the_plan():
    def routes(seed, seconds):
        solution = solved(utility(60, 6), seed=seed, iterations=3000, time_limit=seconds)
        assert "warnings" not in solution
        return solution["routes"]

    assert routes(1, 60) == routes(1, 120) != routes(2, 60)


def test_a_warning_says_when_the_time_was_too_short_to_repeat():
    solution = solved(utility(60, 6), iterations=10**9, time_limit=0.05)
    assert "may not repeat" in solution["warnings"][-1]


def test_the_quality_at_a_fixed_seed():
    """Eight spokes of customers, each of which fills a van. It must do as well as a van for each spoke."""
    ends = [(100, 0), (0, 100), (-100, 0), (0, -100), (90, 10), (-10, 90), (-90, -10), (10, -90)]
    r = random.Random(0)
    points = [(x * step / 12, y * step / 12) for x, y in ends for step in range(1, 13)]
    r.shuffle(points)
    instance = {
        "skills": ["drop"],
        "depot": len(points),
        "network": {"type": "euclidean"},
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate([*points, (0, 0)])],
        "machines": [{"capacity": 12}] * 9,
        "jobs": [{"location": k, "durations": [0], "delivery": 1} for k in range(len(points))],
        "objective": BY_TRAVEL,
    }
    spokes = sum(2 * (x * x + y * y) ** 0.5 for x, y in ends)
    day = admit(openshop.load(instance))
    assert searched(day, 30_000).standing.cost <= spokes < searched(day, 1).standing.cost
