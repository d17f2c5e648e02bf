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
