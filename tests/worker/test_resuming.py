import json

import pytest

import openshop
from openshop import Best, Watch
from tests.days import utility
from tests.samples import scattered
from worker.resuming import search, shown
from worker.store.ledger import Interrupted


def interrupted(document, **changes):
    """After a search that has had nearly all of its time."""
    text = json.dumps(document).encode()
    solution = openshop.solve(document | {"options": {"time_limit": 0.5}}).to_dict() | changes
    best = Best(solution["cost"], solution["lower_bound"], solution["gap"], 59.9)
    return Interrupted(text, json.dumps(solution | {"stopped": True}).encode(), best)


def test_a_day_goes_on_from_its_plan_for_the_time_that_is_left():
    day = utility(60, 4) | {"options": {"time_limit": 60}}
    earlier = interrupted(day)
    found = search(openshop.load(day), Watch(), earlier)
    solution = json.loads(found.text)
    assert solution["cost"] <= earlier.best.cost and solution["lower_bound"] >= earlier.best.lower_bound
    assert not solution.keys() & {"stopped", "previous_id", "moved"} and solution["terms"]["changes"] == 0
    assert openshop.verify(day, solution).cost == pytest.approx(solution["cost"])
    assert 59.9 < found.best.seconds < 110


def test_a_search_that_starts_again_and_finds_nothing_better_gives_the_kept_plan():
    shop = scattered(50, time_limit=0)
    earlier = interrupted(shop, cost=1, lower_bound=1, gap=0, status="optimal")
    assert search(openshop.load(shop), Watch(), earlier).id == json.loads(earlier.solution)["id"]


def test_a_complete_plan_beats_a_cheaper_one_that_leaves_a_job_out():
    day = {"jobs": [{"id": "a", "durations": [5], "due": 9}]}
    left_out = [{"job": "a", "reason": "no_room", "detail": ""}]
    earlier = interrupted(day, cost=0, lower_bound=None, status="incomplete", unassigned=left_out, routes=[])
    assert search(openshop.load(day), Watch(), earlier).best.cost == 5


def test_the_figures_shown_never_fall_back():
    earlier = Interrupted(b"", b"", Best(100, 50, 1, 30))
    assert shown(None, earlier) == shown(Best(120, 50, 1.4, 1), earlier) == earlier.best
    assert shown(Best(75, 50, 0.5, 2), earlier) == Best(75, 50, 0.5, 32)
