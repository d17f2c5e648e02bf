import pytest

import openshop

TOWN = [(52.25, 10.13), (52.33, 10.10), (52.28, 10.09), (52.28, 10.03), (52.30, 10.19)]


def warnings(points=(), times=None, **more):
    count = len(times or points)
    instance = {
        "time_unit": "minutes",
        "jobs": [{"location": k, "durations": [1, 1]} for k in range(count)],
        "network": {"type": "matrix", "times": times} if times else {"type": "haversine", "speed_kmh": 30},
        **(
            {"locations": [{"id": k, "lat": lat, "lon": lon} for k, (lat, lon) in enumerate(points)]}
            if points
            else {}
        ),
    }
    return openshop.solve(instance | more).warnings


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"points": [*TOWN, (0, 0)]}, "are 0 for location 5"),
        ({"points": [*TOWN, (10.1, 52.3)]}, "swapped for location 5"),
        ({"points": [*TOWN, (5.23, 10.1)]}, "coordinates of location 5"),
        ({"times": [[0, 1, 2], [0, 0, 3], [0, 0, 0]]}, "One triangle"),
        ({"times": [[0, 1, 2], [0, 0, 0], [2, 3, 0]]}, "from location 1 is 0"),
        ({"points": TOWN[:3], "times": [[0, 0, 2], [1, 0, 3], [2, 3, 0]]}, "9.1 km apart"),
        ({"points": TOWN, "warnings": ["As the import said."]}, "As the import said."),
    ],
)
def test_suspect_data_is_told(arguments, words):
    (warning,) = warnings(**arguments)
    assert words in warning


@pytest.mark.parametrize(
    "arguments",
    [
        {"points": [*TOWN, (53.55, 9.99)]},
        {"points": [(0, 0), (0, 1), (1, 1)]},
        {"points": [(52, 10), (40, -74), (35, 139), (-33, 151)]},
        {"points": [TOWN[0], TOWN[0], TOWN[1]], "times": [[0, 0, 2], [0, 0, 2], [2, 2, 0]]},
    ],
)
def test_sound_data_is_not_doubted(arguments):
    assert warnings(**arguments) == []
