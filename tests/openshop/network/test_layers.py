import numpy as np
import pytest

import openshop
from openshop.network.layers import travel_by_machine

TIMES = [[0, 1, 9], [1, 0, 1], [None, 1, 0]]
LENGTHS = [[0, 5, 20], [5, 0, 5], [None, 5, 0]]
THERE_AND_BACK = np.array([0, 2]), np.array([2, 0])


def travels(network, **fields):
    day = {"jobs": [{"location": 2, "durations": [1, 1]}], "depot": 0, "network": network, **fields}
    return travel_by_machine(openshop.load(day))


@pytest.mark.parametrize(
    ("fields", "times", "lengths"),
    [
        ({}, [2, 2], None),
        ({"shortcuts": False}, [9, np.inf], None),
        ({"distances": LENGTHS}, [9, np.inf], [20, np.inf]),
        ({"distances": LENGTHS, "shortcuts": True}, [2, 2], [10, 10]),
    ],
)
def test_a_matrix_takes_shortcuts_unless_it_has_distances_or_says_otherwise(fields, times, lengths):
    travel = travels({"type": "matrix", "times": TIMES, **fields})[0]
    assert travel.legs(*THERE_AND_BACK).tolist() == times
    assert (travel.distances and travel.distances.legs(*THERE_AND_BACK).tolist()) == lengths
    assert travel.paths(*THERE_AND_BACK) == ([[1], [1]] if times == [2, 2] else [[], []])
    assert travel.with_shortcuts.legs(*THERE_AND_BACK).tolist() == [2, 2]


def test_machines_with_equal_times_keep_their_own_distances():
    longer = [[length and 2 * length for length in row] for row in LENGTHS]
    first, second = travels({"type": "matrix", "times": TIMES, "distances": [LENGTHS, longer]})
    assert [one.distances.legs(*THERE_AND_BACK)[0] for one in (first, second)] == [20, 40]


def test_on_roads_a_quicker_way_round_does_not_shorten_a_leg_that_the_engine_knows():
    points = [[50, 8 + k / 100] for k in range(3)]
    locations = [{"id": k, "lat": lat, "lon": lon} for k, (lat, lon) in enumerate(points)]
    network = {"type": "roads", "known": {"points": points, "seconds": TIMES, "kilometres": LENGTHS}}
    travel = travels(network, locations=locations, time_unit="seconds")[0]
    assert travel.legs(*THERE_AND_BACK).tolist() == [2, 2]
    assert travel.distances.legs(*THERE_AND_BACK).tolist() == [20, 10]
