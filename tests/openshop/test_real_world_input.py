"""What people send to routing tools, by those tools' bug reports."""

import json

import pytest

import openshop
from tests import oracle, samples


def on_matrix(times, sites=(0, 1, 2)):
    return {"network": {"type": "matrix", "times": times}, "jobs": samples.jobs_at(sites, longest=0)}


def makespan(instance):
    solution = openshop.solve(instance).to_dict()
    oracle.assert_sound(instance, solution)
    assert solution["status"] == "optimal"
    return solution["makespan"]


def first_fault(instance):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.solve(json.dumps(instance))
    assert type(caught.value) is openshop.InvalidInput
    return caught.value.errors[0]


def test_floats_among_integers_are_not_rounded():
    assert makespan(on_matrix([[0, 1.9, 2], [1.9, 0, 3], [2, 3, 0]])) == 6.9


def test_null_one_way_is_routed_through_other_locations():
    assert makespan(on_matrix([[0, None, 2], [1, 0, 9], [9, 3, 0]], sites=(0, 1))) == 6


@pytest.mark.parametrize("no_road", [99999, 2147483647, 10**15])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_a_huge_number_for_no_road_gives_the_same_schedule_as_null(no_road, unit):
    def routes(marker):
        times = (samples.road_times(9) * unit).tolist()
        for k in range(9):
            times[k][k] = times[k][(k + 4) % 9] = marker
        return openshop.solve(on_matrix(times, range(9))).to_dict()["routes"]

    assert routes(no_road) == routes(None)


def test_the_diagonal_is_ignored():
    assert makespan(on_matrix([[-1, 2], [3, 2**63]], sites=(0, 1))) == 5


def test_an_unreachable_location_that_nothing_needs_is_fine():
    assert makespan(on_matrix([[0, 4, None], [4, 0, None], [None, None, 0]], sites=(0, 1))) == 8


def test_an_unreachable_job_is_named_with_its_location():
    fault = first_fault(on_matrix([[0, 4, 1], [4, 0, 1], [None, None, 0]], sites=(2, 0, 1)))
    assert fault.pointer == "/jobs/0/location"
    assert "job 'j0' at location 2" in fault.detail


def test_an_unreachable_depot_is_named():
    fault = first_fault({**on_matrix([[0, 4, None], [4, 0, None], [1, 1, 0]], sites=(0, 1)), "depot": 2})
    assert fault.pointer == "/depot"


def test_an_unreachable_depot_in_a_list_is_passed_over():
    instance = {**on_matrix([[0, 4, None], [4, 0, None], [1, 1, 0]], sites=(0, 1)), "depot": [2, 1]}
    assert makespan(instance) == 8


def test_zeros_stay_edges():
    assert makespan(on_matrix([[0, 0, None], [0, 0, 5], [None, 5, 0]])) == 10
    edges = [{"from": u, "to": v, "time": 0} for u in range(4) for v in range(u)]
    assert (
        makespan({"network": {"type": "graph", "edges": edges}, "jobs": samples.jobs_at(range(4), longest=0)})
        == 0
    )


def test_the_quickest_way_is_taken_where_the_triangle_inequality_fails():
    assert makespan(on_matrix([[0, 50, 1], [50, 0, 1], [1, 1, 0]], sites=(0, 1))) == 4


@pytest.mark.parametrize("bad", [-1, float("nan"), float("inf"), True, "12", [1]])
def test_a_bad_time_is_refused_with_its_pointer(bad):
    assert first_fault(on_matrix([[0, 1, 1], [1, 0, bad], [1, 1, 0]])).pointer == "/network/times/1/2"
    instance = samples.two_sites()
    instance["jobs"][1]["durations"][0] = bad
    assert first_fault(instance).pointer == "/jobs/1/durations/0"
    instance = samples.two_sites()
    instance["network"]["edges"][0]["time"] = bad
    assert first_fault(instance).pointer == "/network/edges/0/time"


def test_a_ragged_matrix_is_refused_with_the_row():
    assert first_fault(on_matrix([[0, 1, 1], [1, 0], [1, 1, 0]])).pointer == "/network/times/1"


def test_a_latitude_beyond_90_suggests_a_swap():
    instance = samples.two_sites(network={"type": "haversine", "speed_kmh": 30}, time_unit="minutes")
    instance["locations"] = [{"id": "A", "lat": 37.8, "lon": -122.2}, {"id": "B", "lat": -122.3, "lon": 37.9}]
    fault = first_fault(instance)
    assert fault.pointer == "/locations/1/lat"
    assert "swapped" in fault.detail


def test_an_all_zero_matrix_is_solved_with_a_warning():
    solution = openshop.solve(on_matrix([[0] * 3] * 3)).to_dict()
    assert solution["status"] == "optimal"
    assert "Every travel time is 0" in solution["warnings"][0]


@pytest.mark.parametrize(("places", "expected"), [("A", 7), ("BBB", 12), ("AB", 44)])
def test_the_smallest_instances(places, expected):
    assert (
        makespan(samples.two_sites(jobs=[{"location": at, "durations": [3, 4]} for at in places])) == expected
    )


def test_weight_in_place_of_time_is_named():
    fault = first_fault(
        samples.two_sites(network={"type": "graph", "edges": [{"from": "A", "to": "B", "weight": 1}]})
    )
    assert fault == ("/network/edges/0/weight", "Unknown field 'weight'. Did you mean 'time'?")
