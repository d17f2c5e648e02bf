"""What is proved impossible is said in words that name the real cause."""

from math import inf

import pytest

from openshop.model.clock import Clock
from openshop.problem.day import Plan, Step
from openshop.proofs.prover import Known, Prover
from tests.days import admitted, on_a_street, solved

VANS = [{"id": "van", "capacity": {"kg": 800}}, {"id": "car", "capacity": {"kg": 300}}]
TWO = [{"id": "van", "skills": ["repair"]}, {"id": "car", "skills": ["survey"]}]
REPAIR = {"id": "pump", "durations": {"repair": 30}}
CASES = [
    (
        on_a_street([{"id": "safe", "delivery": {"kg": 900}}], VANS),
        "capacity",
        "'safe' needs room for 900 kg, and no crew that may do it carries more than 800 kg.",
    ),
    (
        on_a_street(
            [{"id": "shop"}, {"id": "home"}],
            VANS,
            shipments=[{"from": "shop", "to": "home", "amount": {"kg": 801}}],
        ),
        "capacity",
        "'home' needs room for 801 kg, and no crew that may do it carries more than 800 kg.",
    ),
    (
        on_a_street(
            [{"id": "safe", "delivery": {"kg": 500}}], [VANS[0] | {"shifts": [{"until": 40}]}, VANS[1]]
        ),
        "capacity",
        "'repair' at 'safe' takes 30 minutes, and no crew that may do it and has room for its goods has a "
        "shift with time to get there, do it and finish.",
    ),
    (
        on_a_street([{"id": "mast", "location": "c"}], [{"id": "van", "max_travel": 45}]),
        "limit",
        "With 'repair' at 'mast', the travel of a route of 'van' is at least 60 minutes, and its "
        "`max_travel` is 45 minutes.",
    ),
    (
        on_a_street([REPAIR | {"allowed_machines": ["car"]}], TWO, ("survey", "repair")),
        "machine",
        "Only 'car' may do 'repair' at 'pump', which lacks that skill.",
    ),
    (
        on_a_street([REPAIR | {"forbidden_machines": ["van"]}], TWO, ("survey", "repair")),
        "machine",
        "'pump' forbids every crew with 'repair'.",
    ),
    (
        on_a_street(
            [{"id": "lift"}],
            skills=("survey", "repair"),
            links=[
                {
                    "first": {"job": "lift", "skill": "survey"},
                    "then": {"job": "lift", "skill": "repair"},
                    "different_machines": True,
                }
            ],
        ),
        "machine",
        "'repair' at 'lift' needs a different crew from 'survey' at 'lift', and only 'van' can do either.",
    ),
    (
        on_a_street(
            [{"id": "pump"}],
            TWO,
            ("survey", "repair"),
            order=["survey", "repair"],
            pins=[{"job": "pump", "skill": "repair", "start": 60}],
            progress={
                "now": 50,
                "steps": [{"job": "pump", "skill": "survey", "machine": "car", "start": 10, "end": 65}],
            },
        ),
        "pin",
        "'repair' at 'pump' is pinned to 09:00, but work that has begun holds it up until 09:05.",
    ),
]


@pytest.mark.parametrize(("instance", "reason", "detail"), CASES)
def test_the_obstacle_names_its_cause(instance, reason, detail):
    obstacle = Prover(admitted(instance)).obstacles[len(instance["jobs"]) - 1]
    assert (obstacle.reason, obstacle.detail) == (reason, detail)


def test_too_few_crews_with_a_skill_are_proved_so_with_what_they_lack():
    machines = [TWO[0] | {"shifts": [{"until": 480}]}, TWO[1]]
    jobs = [{"durations": {"repair": 60}}] * 10 + [{"durations": {"survey": 5}}]
    solution = solved(on_a_street(jobs, machines, ("survey", "repair")), time_limit=0)
    assert (solution["status"], *solution["warnings"]) == (
        "infeasible",
        "The work for 'repair' that only 'van' can do takes at least 600 minutes, and it has time for "
        "at most 460 minutes: 140 minutes too few.",
    )


def test_routes_refute_a_day_whose_hours_add_up_and_bound_the_jobs_that_fit():
    """Each shift holds only one of the jobs."""
    jobs = [{"location": "abc"[k % 3], "durations": [70]} for k in range(30)]
    machines = [{"shifts": [{"until": 140}]}] * 25
    prover = Prover(admitted(on_a_street(jobs, machines, objective={"makespan": 0, "travel": 1})))
    assert (prover.bound < inf, prover.is_exact) == (True, False)
    known = Known(Plan([Step(k, k, 0, 30) for k in range(25)]), (5,), 980)
    prover.prove(lambda: known, [].append, Clock(60))
    assert (prover.bound, prover.bound_method) == (inf, "routes")
    assert 950 <= prover.partial_bound(known) <= 980
