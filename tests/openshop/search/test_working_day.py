from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import openshop
from tests.day_oracle import about, best_day
from tests.day_strategies import days
from tests.days import admitted, on_a_street, solved, utility


def required_left_out(instance, solution):
    optional = {job["id"] for job in instance["jobs"] if "penalty" in job}
    return len({entry["job"] for entry in solution["unassigned"]} - optional)


@settings(max_examples=2 * settings().max_examples)
@given(days(numbers=("integers", "mostly_zero", "decimals")))
def test_tiny_days_are_solved_to_the_brute_force_optimum_and_proved(instance):
    admitted(instance)
    solution, best = solved(instance, time_limit=30), best_day(instance)
    assert solution["status"] == ("infeasible" if best.left_out else "optimal")
    found = required_left_out(instance, solution), solution["cost"], solution["terms"]["travel"]
    assert found == (best.left_out, about(best.cost), about(best.travel))
    kinds = {violation.kind for violation in openshop.verify(instance, solution).violations}
    assert kinds == ({"missing_job"} if best.left_out else set())


@pytest.mark.parametrize("time_limit", [0, 0.3])
@given(days(max_operations=4))
def test_every_claim_is_true_however_short_the_time(time_limit, instance):
    admitted(instance)
    solution, best = solved(instance, time_limit=time_limit), best_day(instance)
    if solution["status"] == "infeasible":
        assert best.left_out
    elif solution["status"] != "incomplete":
        assert solution["lower_bound"] <= best.cost * (1 + 1e-9)


@pytest.mark.parametrize(("jobs", "crews", "days"), [(60, 6, 1), (200, 5, 5), (2500, 200, 1)])
def test_large_days_get_sound_plans(jobs, crews, days):
    instance = utility(jobs, crews, days)
    solution = openshop.solve(instance)
    assert solution.status in ("feasible", "optimal")
    assert openshop.verify(instance, solution).violations == []
    assert solution.cost == pytest.approx(openshop.verify(instance, solution).cost)


def test_more_work_than_the_shifts_hold_is_proved_infeasible_at_any_size():
    machines = [{"shifts": [{"until": 320}]}] * 3
    solution = solved(on_a_street([{"id": k} for k in range(200)], machines), time_limit=0.2)
    assert (solution["status"], len(solution["unassigned"])) == ("infeasible", 170)


def test_a_crew_leaves_as_late_as_it_can_and_a_break_stops_its_drive():
    shift = {"breaks": [{"duration": 15, "from": 85, "start_by": 85}]}
    job = {"id": "mast", "location": "c", "windows": [{"from": 110}]}
    (route,) = solved(on_a_street([job], [{"shifts": [shift]}]))["routes"]
    assert (route["departure"], route["steps"][0]["arrival"], route["finish"], route["wait"]) == (
        65,
        110,
        170,
        0,
    )
    assert [(pause["start"], pause["end"]) for pause in route["breaks"]] == [(85, 100)]


def test_paths_lead_from_a_home_and_end_with_an_open_route():
    machine = {"start_location": "c", "returns": False, "end_location": "yard"}
    solution = solved(on_a_street([{"id": "pump"}], [machine]), paths=True)
    (route,) = solution["routes"]
    assert (route["steps"][0]["via"], route["return_via"], route["end_location"]) == (["b"], [], None)
    assert solution["warnings"] == ["Machine 'M1' does not return, so its `end_location` has no effect."]


def test_the_seed_fixes_the_first_plan():
    def first_plan(seed):
        return openshop.solve(utility(40, 6) | {"options": {"seed": seed, "time_limit": 0}}).to_dict()[
            "routes"
        ]

    assert first_plan(1) == first_plan(1) != first_plan(2)


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"options": {"algorithm": "a_prime"}}, "/options/algorithm", "working day"),
        ({"options": {"tour": "christofides"}}, "/options/tour", "cannot respect"),
        ({"options": {"tour": ["a"]}}, "/options/tour", "cannot respect"),
        (
            {"locations": [{"id": "far"}], "machines": [{"end_location": "far"}]},
            "/machines/0/end_location",
            "no way",
        ),
        ({"locations": [{"id": "far"}], "depot": "far"}, "/jobs/0/location", "No machine has a way"),
    ],
)
def test_what_cannot_be_solved_as_asked_is_refused_with_the_reason(changes, pointer, words):
    with pytest.raises(openshop.InvalidInput, match=words) as caught:
        openshop.solve(on_a_street([{}]) | changes)
    assert caught.value.errors[0].pointer == pointer


@pytest.mark.parametrize("seed", range(4))
def test_finding_the_reasons_leaves_the_plan_as_it_is(seed):
    jobs = [
        {"id": "big", "durations": [90], "windows": [{"start_by": 0}]},
        {"id": "small", "durations": [20]},
    ]
    solution = solved({"machines": [{"shifts": [{"until": 100}]}], "jobs": jobs}, time_limit=0, seed=seed)
    assert len(solution["unassigned"]) == len(solution["routes"][0]["steps"]) == 1


def test_lengths_that_are_lost_in_rounding():
    dust = 0.1 + 0.2 - 0.3
    rows = [([dust, dust, 7, dust], "acdb"), ([17, dust, 5, dust], "abdc"), ([7, 11, 14, dust], "adcb")]
    jobs = [{"durations": durations, "order": list(order)} for durations, order in rows]
    assert solved({"machines": [{"id": name} for name in "abcd"], "jobs": jobs}, time_limit=0.3)["cost"] == 35


def test_jobs_that_may_not_wait_between_their_steps_all_find_a_place():
    random, skills = np.random.default_rng(0), list("abcde")
    jobs = [
        {"durations": random.integers(1, 99, 5).tolist(), "order": random.permutation(skills).tolist()}
        for _ in range(40)
    ]
    links = [
        {"first": {"job": k, "skill": first}, "then": {"job": k, "skill": then}, "max_gap": 0}
        for k, job in enumerate(jobs)
        for first, then in pairwise(job["order"])
    ]
    instance = {"machines": [{"id": skill} for skill in skills], "jobs": jobs, "links": links}
    assert solved(instance, time_limit=0)["unassigned"] == []


def test_a_first_plan_that_is_hurried_is_sound_and_complete():
    jobs = [{"durations": [1 + k % 7], "due": k * 37 % 5000} for k in range(4000)]
    instance = {"jobs": jobs, "options": {"time_limit": 0}}
    solution = openshop.solve(instance)
    assert (solution.unassigned, openshop.verify(instance, solution).violations) == ([], [])


def test_a_due_time_long_past_is_not_rounded():
    jobs = [{"durations": [length], "due": "2027-02-28T08:59:24+01:00"} for length in (3, 4, 5)]
    solution = solved(
        {"time_unit": "minutes", "start_time": "2027-03-01T09:00+01:00", "jobs": jobs}, time_limit=30
    )
    assert (solution["status"], solution["cost"]) == ("optimal", 4343.8)


def test_a_weight_next_to_nothing():
    assert solved(on_a_street([{}, {"location": "c"}], objective={"makespan": 1e-320}))["unassigned"] == []
