"""A scan prices a place in constant time. Where that is exact, it agrees with a trial of every place."""

import random

import pytest

import openshop
from openshop.problem.day import Plan
from openshop.solver import admit
from tests.day_oracle import about
from tests.searching import searched

RULES = {
    "windows": lambda r: ({"windows": [{"from": (at := r.randrange(300)), "start_by": at + 90}]}, {}),
    "deliveries and pickups": lambda r: (
        {"delivery": {"kg": r.randrange(9)}, "pickup": {"kg": r.randrange(9), "boxes": r.randrange(3)}},
        {"capacity": {"kg": r.randrange(20, 30), "boxes": 6}},
    ),
    "paid time": lambda r: (
        {"windows": [{"from": (at := r.randrange(300)), "end_by": at + 150}]},
        {"costs": {"fixed": 20, "per_time": r.randrange(1, 3), "per_overtime": 2}, "max_duration": 260},
    ),
    "limits": lambda r: ({}, {"max_steps": 5, "max_travel": r.randrange(90, 140), "max_distance": 150}),
    "staffing": lambda r: (
        {"prefers": {"machines": [f"M{r.randint(1, 4)}"], "penalty": 9}},
        {"work_factor": r.choice([0.5, 1, 2]), "costs": {"per_work": r.randrange(3)}},
    ),
}


def day_with(rule, seed, jobs=16):
    r = random.Random(seed)
    shift = {"until": 500, "overtime_from": 300}
    instance = {
        "skills": ["fix"],
        "depot": jobs,
        "network": {"type": "manhattan"},
        "locations": [
            {"id": k, "x": r.randrange(30), "y": r.randrange(30), "setup": r.randrange(4)}
            for k in range(jobs + 1)
        ],
        "machines": [{"shifts": [shift], **RULES[rule](r)[1]} for _ in range(4)],
        "jobs": [
            {"location": k, "durations": [r.randrange(5, 25)], **RULES[rule](r)[0]} for k in range(jobs)
        ],
        "objective": {"makespan": 0, "travel": 1, "imbalance": 0.5},
    }
    return admit(openshop.load(instance))


@pytest.mark.parametrize("rule", RULES)
def test_the_best_estimate_is_the_best_place(rule):
    compared = 0
    for seed in range(6):
        searcher = searched(day_with(rule, seed), 100)
        steps = searcher.plan().steps
        for job in range(len(searcher.day)):
            gone = {job, (job + 1) % len(searcher.day)}
            searcher.follow(Plan([step for step in steps if step.operation not in gone]))
            by_estimate, by_trial = searcher.added_cost(job, seconds=0), searcher.added_cost(job)
            assert by_estimate == (None if by_trial is None else about(by_trial))
            compared += by_trial is not None
    assert compared > 50
