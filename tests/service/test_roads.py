"""One service on one real OSRM, behind a stand-in that counts and can fail."""

import threading
import time

import pytest

from tests.engines import ISLAND, StandIn, day_at, passing_to, real_osrm
from tests.samples import two_sites
from tests.servers import Service, until
from tests.service.answers import assert_problem
from worker.store.road_work import PATIENCE_SECONDS

pytestmark = pytest.mark.takes(20)


@pytest.fixture(scope="module")
def counting(tmp_path_factory):
    with real_osrm(tmp_path_factory.mktemp("osrm")) as osrm, StandIn(passing_to(osrm.port)) as running:
        yield running


@pytest.fixture(scope="module")
def service(counting, tmp_path_factory):
    url = counting.url.replace("//", "//me:s3cret@")
    with Service(tmp_path_factory.mktemp("service"), osrm_url=url, log_level="debug") as running:
        running.wait_for_workers(1)
        yield running
        assert "s3cret" not in running.log.read_text()


@pytest.fixture
def engine(counting):
    real = counting.answer
    counting.asked.clear()
    yield counting
    counting.answer = real


def hang_up(_):
    return None


def test_cached_times_leave_only_a_new_jobs_row_and_column(service, engine):
    corners = [(1, column) for column in range(9)]
    first = service.post("/v1/solve", day_at(*corners[:8])).json()
    assert engine.cells() == 64
    again = service.post("/v1/solve", day_at(*corners[:8]))
    assert (again.headers["X-Cache"], again.json()) == ("hit", first)
    assert service.post("/v1/verify", {"instance": day_at(*corners[:8]), "solution": first}).json()[
        "feasible"
    ]
    assert engine.cells() == 0
    assert service.post("/v1/solve", day_at(*corners)).status_code == 200
    assert engine.cells() == 17


def test_slots_at_a_new_place_ask_only_for_its_times(service, engine):
    corners = [(3, column) for column in range(4)]
    plan, whole = service.post("/v1/solve", day_at(*corners[:3])).json(), day_at(*corners)
    engine.cells()
    job = {name: part for name, part in whole["jobs"][-1].items() if name != "id"}
    request = {"job": job, "locations": whole["locations"][-1:], "windows": [{"from": 0}]}
    (slot,) = service.post(f"/v1/solutions/{plan['id']}/slots", request).json()["slots"]
    assert (slot["fits"], engine.cells()) == (True, 7)


def test_new_times_get_a_new_plan_while_the_stored_one_keeps_its_own(service, engine):
    day = day_at((2, 0), (2, 5))
    old = service.post("/v1/solve", day).json()
    service.redis.delete(*service.redis.keys("openshop:*:roads:*"))
    real = engine.answer
    table = {"code": "Ok", "durations": [[0, 600], [600, 0]], "sources": [{}] * 2, "destinations": [{}] * 2}
    engine.answer = lambda _: (200, table)
    assert service.post("/v1/solve", day).json()["makespan"] == 25
    stored = service.get(f"/v1/solutions/{old['id']}/instance").json()
    assert service.post("/v1/verify", {"instance": stored, "solution": old}).json()[
        "makespan"
    ] == pytest.approx(old["makespan"])
    engine.answer = real
    engine.cells()
    assert service.post("/v1/solve", day_at((2, 0), (2, 5), (2, 9), network=stored["network"])).ok
    assert engine.cells() == 5


def test_a_batch_keeps_its_times_and_a_site_off_the_roads_fails_alone(service, engine):
    far, cut_off = day_at((3, 0), (-9, 0)), day_at((3, 0), (ISLAND, 0))
    batch = service.submit([day_at((3, 1), (3, 5)), far, cut_off])
    service.wait(batch)
    good, *bad = service.results(batch)
    assert [item["error"]["errors"][0]["pointer"] for item in bad] == ["/locations/1"] * 2
    network = service.get(f"/v1/solutions/{good['solution']['id']}/instance").json()["network"]
    assert (network["type"], len(network["known"]["seconds"])) == ("roads", 2)
    assert_problem(service.post("/v1/solve", far), 422, "from any road", "/locations/1")
    checked = service.post("/v1/verify", {"instance": cut_off, "solution": {}})
    assert_problem(checked, 422, "no way", "/instance/locations/1")


def test_shapes_that_fail_come_later_and_then_never_change(service, engine):
    url = "/v1/solutions/" + service.post("/v1/solve", day_at((4, 0), (7, 5))).json()["id"]
    real, engine.answer = engine.answer, hang_up
    assert_problem(service.get(f"{url}/map.svg"), 503, "routing engine")
    assert service.get(f"{url}/schedule.csv").ok
    engine.answer = real
    routes = service.get(f"{url}/routes.geojson").json()
    assert len(routes["features"][0]["geometry"]["coordinates"]) > 10
    engine.answer = hang_up
    assert service.get(f"{url}/routes.geojson").json() == routes
    assert service.get(f"{url}/map.svg").ok


def test_with_the_engine_down_a_solve_is_refused_and_tasks_wait_without_holding_up_others(service, engine):
    real, engine.answer = engine.answer, hang_up
    refused = service.post("/v1/solve", day_at((5, 0), (5, 5)))
    assert_problem(refused, 503, "routing engine cannot be reached")
    patient, given_up = (service.submit(day_at((5, 0), (5, column))) for column in (5, 6))
    assert service.wait(service.submit([two_sites()]))["done"] == 1
    outage = until(lambda: service.redis.keys(f"*{given_up[-32:]}:outage"))[0]
    service.redis.set(outage, time.time() - PATIENCE_SECONDS)
    assert service.wait(given_up)["error"]["status"] == 503
    assert service.get(patient).json()["state"] == "running"
    engine.answer = real
    assert "known" in service.get(service.wait(patient)["solution_url"] + "/instance").json()["network"]
    assert "died" not in service.log.read_text() and "dead worker" not in service.log.read_text()


def test_a_slow_engine_turns_a_solve_into_a_task(service, engine):
    real, accepted = engine.answer, threading.Event()
    engine.answer = lambda asked: accepted.wait(30) and real(asked)
    response = service.post("/v1/solve", day_at((6, 0), (6, 5)))
    accepted.set()
    assert response.status_code == 202
    assert service.wait(response.headers["Location"])["state"] == "done"


def test_finished_tiles_outlast_a_failure_and_a_pause_is_heeded(service, engine):
    real, day = engine.answer, day_at(*((row + 0.5, column) for row in range(10) for column in range(11)))
    day["options"] = {"time_limit": 0}

    def all_but_the_last_tile(asked):
        if asked.path.partition("?")[0].count(";") + 1 > 20:
            return real(asked)
        until(lambda: len(engine.asked) == 4)
        return 429, b"", {"Retry-After": "600"}

    engine.answer = all_but_the_last_tile
    task = service.post("/v1/solve", day).headers["Location"]
    until(lambda: service.redis.keys(f"*{task[-32:]}:outage"))
    assert engine.cells() == 110**2
    engine.answer = real
    service.redis.delete(*service.redis.keys("openshop:engine:pause:*"))
    assert service.wait(task)["state"] == "done"
    assert engine.cells() == 10**2


def test_an_import_needs_no_speed(service):
    instance = service.post("/v1/import", data="id,lat,lon,fix (min)\na,50,8,5\nb,50.02,8.02,5\n").json()
    assert instance["network"] == {"type": "roads"}
    assert service.post("/v1/solve", instance).json()["makespan"] > 15
