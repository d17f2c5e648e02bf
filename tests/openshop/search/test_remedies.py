"""Each remedy is sent to `replan` as it is, and must let its job in."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import openshop
from tests.day_strategies import EXTRAS, random_day
from tests.days import admitted, on_a_street

pytestmark = pytest.mark.takes(5)
AMPLE = {"options": {"time_limit": 20}}


def remedies(instance):
    """By job: the sentences, once each has been seen to work."""
    instance, found = instance | AMPLE, {}
    solution = openshop.solve(instance).to_dict()
    for entry in solution["unassigned"]:
        assert len(entry.get("remedies", ())) <= 3
        for remedy in entry.get("remedies", ()):
            after = openshop.solve(openshop.replan(instance, solution, remedy["update"]))
            assert entry["job"] not in [other.job for other in after.unassigned], remedy
            found.setdefault(entry["job"], []).append(remedy["detail"])
    return found


def test_a_longer_shift_or_the_place_of_another_job():
    jobs = [{"id": "Library", "penalty": 500}, {"id": "School", "location": "b", "penalty": 400}]
    jobs += [{"id": "Clinic", "priority": 1}]
    assert remedies(on_a_street(jobs, [{"id": "van", "shifts": [{"until": 105}]}])) == {
        "School": ["Fits if 'van' stays 25 minutes longer, until 10:10."]
    }
    jobs[1]["penalty"] = 501
    assert remedies(on_a_street(jobs, [{"id": "van", "shifts": [{"until": 100}]}]))["School"] == [
        "Fits if 'van' stays 30 minutes longer, until 10:10.",
        "Fits in place of 'Library', of lower priority, which is then cancelled.",
    ]


def test_a_window_is_widened_as_little_as_it_takes():
    jobs = [{"id": "shop", "windows": [{"from": 100, "start_by": 100}]}]
    jobs += [{"id": "mill", "windows": [{"from": 110, "start_by": 115}], "penalty": 900}]
    assert remedies(on_a_street(jobs)) == {"mill": ["Fits if its window lets it start by 10:10."]}


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"max_steps": 1}, "take 2 steps"),
        ({"max_travel": 30}, "drive for 40 minutes"),
        ({"max_duration": 90}, "be out for 100 minutes"),
        ({"capacity": {"kg": 800, "boxes": 9}}, "carry 900 kg"),
    ],
)
def test_one_limit_is_raised(limit, words):
    jobs = [{"id": "shop", "priority": 1, "delivery": {"kg": 500}}]
    jobs += [{"id": "mill", "location": "b", "delivery": {"kg": 400, "boxes": 2}}]
    assert remedies(on_a_street(jobs, [{"id": "van"} | limit])) == {"mill": [f"Fits if 'van' may {words}."]}


def test_the_shift_that_needs_least_is_made_longer():
    crews = [{"id": "van", "shifts": [{"until": 40}]}, {"id": "car", "shifts": [{"until": 45}]}]
    assert remedies(on_a_street([{"id": "shop"}], crews)) == {
        "shop": ["Fits if 'car' stays 5 minutes longer, until 08:50."]
    }


def test_a_job_that_is_too_dear_fits_once_it_is_required():
    assert remedies(on_a_street([{"id": "hedge", "penalty": 5}])) == {
        "hedge": ["Fits if it is made required, which adds 50 to the cost."]
    }


def test_a_remedy_holds_on_a_day_under_way():
    instance = on_a_street([{"id": "shop"}], [{"id": "van", "shifts": [{"until": 80}]}]) | AMPLE
    leak = {"id": "leak", "location": "c", "durations": [5]}
    instance = openshop.replan(instance, openshop.solve(instance), {"now": 20, "jobs": [leak]})
    assert remedies(instance) == {"leak": ["Fits if 'van' stays 15 minutes longer, until 09:35."]}


@settings(max_examples=settings().max_examples // 5)
@given(st.randoms(use_true_random=True))
def test_every_remedy_lets_its_job_in(random):
    instance = random_day(random, extras=EXTRAS)
    admitted(instance)
    remedies(instance)
