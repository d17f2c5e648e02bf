"""The library on a real Valhalla."""

import json

import numpy as np
import pytest

import openshop
from openshop.exports import read_timetable, routes_geojson, street_shapes
from tests.engines import BLOCK, ISLAND, QUAY, SIDE, StandIn, corner, day_at, passing_to, real_valhalla


@pytest.fixture(scope="module")
def valhalla(tmp_path_factory):
    limits = {"max_distance": 8000, "max_matrix_location_pairs": 200}
    with real_valhalla(tmp_path_factory.mktemp("valhalla"), **limits) as running:
        yield running


@pytest.fixture
def engine(valhalla, monkeypatch):
    with StandIn(passing_to(valhalla.port)) as counting:
        monkeypatch.setenv("OPENSHOP_VALHALLA_URL", counting.url)
        monkeypatch.delenv("OPENSHOP_OSRM_URL", raising=False)
        yield counting


def routes_asked(engine):
    return [asked for asked in engine.asked if asked.path == "/route"]


def test_times_are_the_engines_within_its_limit_on_pairs(engine):
    corners = [(row, column) for row in (0, 2) for column in range(1, 10)]
    times = openshop.load(day_at(*corners, time_unit="seconds")).network.times[0]
    assert np.isfinite(times).all() and 0 < times[0, 8] < times[8, 0]  # one-way
    assert [len(asked.body["targets"]) for asked in engine.asked] == [18, 9, 9]


def test_a_way_that_the_matrix_misses_is_taken_from_the_route(engine):
    network = openshop.load(day_at((1, 1), (3, 3), (QUAY, SIDE + 4.5))).network
    times, kilometres = network.times[0], network.distances[0]
    assert routes_asked(engine), "the matrix had no gap"
    assert np.isfinite(times).all()
    assert times[2, 0] == pytest.approx(times[0, 2], rel=0.3)
    north, east = 111.2 * BLOCK, 71.5 * BLOCK  # a block's sides at this latitude
    expected = [2 * (north + east), (QUAY - 1) * north + (SIDE + 3.5) * east]
    assert [*kilometres[0, 1:], *kilometres[1:, 0]] == pytest.approx(2 * expected, rel=0.01)


def test_an_island_is_named_after_few_routes(engine):
    with pytest.raises(openshop.InvalidInput, match="no way by road") as refusal:
        openshop.load(day_at(*((3, column) for column in range(10)), (ISLAND, 0.5), (ISLAND, 1.5)))
    assert [fault.pointer for fault in refusal.value.errors] == ["/locations/10", "/locations/11"]
    assert len(routes_asked(engine)) <= 8  # of 40 gaps


def test_a_location_off_the_map_is_named(engine):
    with pytest.raises(openshop.InvalidInput, match="from any road") as refusal:
        openshop.load(day_at((1, 1), (3, 3), (-9, 0)))
    assert refusal.value.errors[0].pointer == "/locations/2"


def test_a_route_that_is_too_long_for_one_request_comes_in_halves(engine):
    corners = [(row, 11 * (row % 2)) for row in range(1, 10)]
    tour = [f"at {k}" for k in range(len(corners))]
    solution = openshop.solve(day_at(*corners, options={"tour": tour}))
    instance, table = solution.instance, read_timetable(solution.to_json())
    route = json.loads(routes_geojson(instance, table, street_shapes(instance, table)))["features"][0]
    line = np.array(route["geometry"]["coordinates"])
    assert len(routes_asked(engine)) > 1
    for stop in (corner(*place) for place in corners):
        assert np.abs(line - (stop["lon"], stop["lat"])).sum(axis=1).min() < BLOCK / 100
