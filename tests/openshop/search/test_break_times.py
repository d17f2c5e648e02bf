from math import inf

import pytest

from openshop.model.rules import Break
from openshop.search.break_times import departure, finish_after, last_free, ready_after

LUNCH = Break(duration=30, opens=100, start_by=120)


@pytest.mark.parametrize(
    ("free", "leg", "ready"),
    [(110, 20, 160), (90, 20, 140), (40, 20, 130), (121, 0, inf)],
    ids=["at once", "stops the drive", "after a wait", "too late"],
)
def test_a_break_on_a_leg(free, leg, ready):
    assert ready_after([LUNCH], free, leg) == ready


def test_the_last_moment_to_be_free_is_the_inverse():
    assert last_free([LUNCH], 160, 20, 1) == 110
    assert last_free([LUNCH], 500, 20, 1) == 120


def test_a_break_falls_due_only_if_the_route_ends_after_its_time():
    tea = Break(10, 130, 145)
    assert finish_after([LUNCH, tea], 100, 20) == (120, 0)
    assert finish_after([LUNCH, tea], 100, 21) == (161, 2)


def test_a_crew_leaves_after_its_break_if_that_is_in_time():
    assert departure([LUNCH], 0, 150, 20) == 130
    assert departure([LUNCH], 0, 140, 20) == 90
