"""The library and the command line, on a real OSRM."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import openshop
from openshop.exports import read_timetable, routes_geojson, street_shapes
from openshop.formats import keeping_times
from service.cli import main
from tests.engines import BLOCK, ISLAND, SIDE, Asked, StandIn, corner, day_at, passing_to, real_osrm

CORNERS = [(row, column) for row in range(SIDE) for column in range(SIDE)]
TABLE = "id,lat,lon,repair (min)\nYard,50,8,\nMill,50.01,8.01,20\nPump,50.004,8.02,30\n"


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    with real_osrm(tmp_path_factory.mktemp("osrm"), "--max-viaroute-size", 12) as running:
        yield running


@pytest.fixture
def engine(osrm, monkeypatch):
    with StandIn(passing_to(osrm.port)) as counting:
        monkeypatch.setenv("OPENSHOP_OSRM_URL", counting.url)
        monkeypatch.delenv("OPENSHOP_VALHALLA_URL", raising=False)
        yield counting


def test_times_are_the_engines_in_the_unit_of_the_instance(engine):
    day = day_at((0, 2), (0, 6), (0, 6))
    table = json.loads(engine.answer(Asked("/table/v1/car/8.004,50;8.012,50", None, None))[1])["durations"]
    times = openshop.load(day).network.times[0]
    assert table[0][1] < table[1][0]  # one-way
    assert times.tolist() == (np.array(table)[np.ix_([0, 1, 1], [0, 1, 1])] / 60).tolist()
    solution = openshop.solve(day)
    assert solution.makespan == pytest.approx(10 + np.sum(table) / 60)
    assert openshop.verify(day, solution).feasible


def test_distances_are_the_engines_in_kilometres_and_are_kept(engine):
    day = day_at((0, 2), (0, 6), machines=[{"costs": {"per_distance": 2}}])
    asked = Asked("/table/v1/car/8.004,50;8.012,50?annotations=distance", None, None)
    metres = np.sum(json.loads(engine.answer(asked)[1])["distances"])
    solution = openshop.solve(day)
    assert solution.routes[0].distance == pytest.approx(metres / 1000, abs=0.001)
    assert (solution.cost, solution.instance.network.shortcuts) == (2 * solution.terms.distance, False)
    kept, engine.answer = keeping_times(day, solution.instance), lambda _: None
    assert openshop.verify(json.dumps(kept), solution).terms == solution.terms


def test_known_times_without_distances_stay_and_the_engine_is_asked_only_if_distance_counts(engine):
    points = [list(corner(0, column).values()) for column in (2, 6)]
    day = day_at(
        (0, 2), (0, 6), network={"type": "roads", "known": {"points": points, "seconds": [[0, 60], [60, 0]]}}
    )
    assert ("distance" in openshop.solve(day).to_dict()["terms"], engine.cells()) == (False, 0)
    terms = openshop.solve(day | {"objective": {"distance": 1}}).terms
    assert (terms.travel, engine.cells()) == (2, 4)
    assert 1 < terms.distance < 2


def test_an_engine_that_gives_no_distances_serves_until_distance_counts(engine):
    real = engine.answer
    engine.answer = lambda asked: real(asked._replace(path=asked.path.replace(",distance", "")))
    assert openshop.solve(day_at((0, 2), (0, 6))).routes[0].distance is None
    with pytest.raises(openshop.EngineUnavailable, match="does not give it"):
        openshop.solve(day_at((0, 2), (0, 6), machines=[{"max_distance": 9}]))


def test_a_large_table_comes_in_tiles_and_a_new_location_costs_its_row_and_column(engine):
    whole = openshop.load(day_at(*CORNERS)).network.times
    assert (len(engine.asked), engine.cells()) == (4, 144**2)
    fewer = day_at(*CORNERS[:50], *CORNERS[51:])
    network = keeping_times(fewer, openshop.load(fewer))["network"]
    engine.cells()
    assert (openshop.load(day_at(*CORNERS, network=network)).network.times == whole).all()
    assert engine.cells() == 2 * 144 - 1
    openshop.load(day_at(*CORNERS[:3], network=network | {"profile": "foot"}))
    assert engine.cells() == 9


@pytest.mark.parametrize(
    ("corners", "pointer", "reason"),
    [
        ([(0, 0), (3, 3), (-9, 0)], "/locations/2", "'at 2' is over 1 km from any road"),
        ([(0, 0), (ISLAND, 1), (3, 3)], "/locations/1", "no way by road from 'at 0'"),
        ([(ISLAND, 1), (0, 0), (3, 3)], "/locations/0", "no way by road to any job"),
    ],
)
def test_a_location_off_the_roads_is_named(engine, corners, pointer, reason):
    with pytest.raises(openshop.InvalidInput, match=reason) as caught:
        openshop.solve(day_at(*corners))
    assert [fault.pointer for fault in caught.value.errors] == [pointer]


def test_an_island_with_a_crew_of_its_own_is_planned(engine):
    machines = [{}, {"start_location": "at 1"}]
    day = day_at((0, 0), (ISLAND, 0), (ISLAND, 2), (3, 3), skills=["repair"], machines=machines)
    assert openshop.solve(keeping_times(day, openshop.load(day))).status == "optimal"


def test_a_long_route_follows_the_streets_through_every_stop(engine):
    solution = openshop.solve(day_at(*CORNERS[::5], options={"time_limit": 0}))
    instance, table = solution.instance, read_timetable(solution.to_json())
    route = json.loads(routes_geojson(instance, table, street_shapes(instance, table)))["features"][0]
    line = np.array(route["geometry"]["coordinates"])
    assert np.abs(np.diff(line, axis=0)).min(axis=1).max() < BLOCK / 100  # never across a block
    for stop in (corner(*place) for place in CORNERS[::5]):
        assert np.abs(line - (stop["lon"], stop["lat"])).sum(axis=1).min() < BLOCK / 100


def test_a_table_without_a_speed_is_planned_and_can_be_checked_without_the_engine(engine, tmp_path):
    done = CliRunner().invoke(main, ["solve", "-", "--depot", "Yard", "--out", str(tmp_path)], TABLE)
    assert (done.exit_code, engine.cells()) == (0, 9)
    assert (
        len(json.loads((tmp_path / "routes.geojson").read_text())["features"][0]["geometry"]["coordinates"])
        > 9
    )
    engine.answer = lambda _: None
    files = [str(tmp_path / name) for name in ("instance.json", "solution.json")]
    assert CliRunner().invoke(main, ["verify", *files]).exit_code == 0
    imported = CliRunner().invoke(main, ["import", "-", "--profile", "foot"], TABLE)
    assert json.loads(imported.stdout)["network"] == {"type": "roads", "profile": "foot"}
    down = CliRunner().invoke(main, ["solve", "-"], TABLE)
    assert (down.exit_code, "routing engine cannot be reached" in down.stderr) == (3, True)


def test_a_plan_is_written_without_its_map_where_shapes_fail(engine, tmp_path):
    real = engine.answer
    engine.answer = lambda asked: (404, b"") if "/route/" in asked.path else real(asked)
    done = CliRunner().invoke(main, ["solve", "-", "--out", str(tmp_path)], TABLE)
    assert (done.exit_code, "has no map" in done.stderr) == (0, True)
    assert ((tmp_path / "solution.json").exists(), (tmp_path / "map.svg").exists()) == (True, False)
