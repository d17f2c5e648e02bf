"""Valhalla, and engines that fail, on a stand-in."""

import json
import logging
import threading
import time
import traceback

import numpy as np
import pytest

import openshop
from openshop.exports import read_timetable, routes_geojson, street_shapes
from openshop.formats import load_untimed
from openshop.roads import with_times
from service.settings import SettingError, read_settings
from tests.engines import ISLAND, StandIn, corner, day_at

PAIR = day_at((0, 0), (1, 1))
TABLE = {"code": "Ok", "durations": [[0, -0.1], [90, 0]], "sources": [{}] * 2, "destinations": [{}] * 2}


def valhalla(asked):
    """With a limit of 600 pairs. South of the town are no roads, and north of it is another region."""
    body = asked.body
    if body["costing"] not in ("auto", "pedestrian"):
        return 400, {"error_code": 125}
    if asked.path == "/route":
        return 200, {"trip": {"legs": [{"shape": "_gwj~A__hgN?_|B_|B?"}] * (len(body["locations"]) - 1)}}
    assert (asked.path, body["verbose"], body["sources"][0]["search_cutoff"]) == (
        "/sources_to_targets",
        True,
        1000,
    )
    tails, heads = ([place["lat"] for place in body[side]] for side in ("sources", "targets"))
    if len(tails) * len(heads) > 600:
        return 400, {"error_code": 150}
    if min(tails + heads) < 50:
        return 400, {"error_code": 171}
    if min(tails + heads) < corner(ISLAND, 0)["lat"] <= max(tails + heads):
        return 400, {"error_code": 170}
    rows = [[{"time": round(abs(head - tail) * 3e4) + (head > tail)} for head in heads] for tail in tails]
    return 200, {"sources_to_targets": rows}


@pytest.fixture
def engine(monkeypatch):
    with StandIn(valhalla) as running:
        monkeypatch.setenv("OPENSHOP_VALHALLA_URL", running.url)
        monkeypatch.delenv("OPENSHOP_OSRM_URL", raising=False)
        yield running


@pytest.fixture
def osrm(engine, monkeypatch):
    monkeypatch.delenv("OPENSHOP_VALHALLA_URL")
    monkeypatch.setenv("OPENSHOP_OSRM_URL", engine.url.replace("//", "//me:s3cret%2F@") + "/base/?key=s3cret")
    return engine


def refusal(day):
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load(day)
    return caught.value.errors[0]


def test_valhalla_is_asked_in_tiles_that_shrink_to_its_limit(engine):
    rows = np.arange(70)[::-1]
    day = day_at(*((row / 3, 0) for row in rows), time_unit="seconds")
    apart = rows - rows[:, None]
    assert (openshop.load(day).network.times[0] == 20 * np.abs(apart) + (apart > 0)).all()


def test_valhallas_shapes_are_decoded(engine):
    solution = openshop.solve(PAIR | {"network": {"type": "roads", "profile": "foot"}})
    instance, table = solution.instance, read_timetable(solution.to_json())
    route = json.loads(routes_geojson(instance, table, street_shapes(instance, table)))["features"][0]
    assert route["geometry"]["coordinates"][:3] == [[8, 50], [8.002, 50], [8.002, 50.002]]
    assert {asked.body["costing"] for asked in engine.asked} == {"pedestrian"}


@pytest.mark.parametrize(("row", "reason"), [(-9, "from any road"), (ISLAND, "has no road to")])
def test_the_location_that_valhalla_refuses_is_found(engine, row, reason):
    fault = refusal(day_at((0, 0), (1, 0), (2, 0), (row, 0), (3, 0)))
    assert (fault.pointer, reason in fault.detail) == ("/locations/3", True)


def test_valhalla_without_any_path_or_without_the_profile(engine):
    assert refusal(PAIR | {"network": {"type": "roads", "profile": "boat"}}).pointer == "/network/profile"
    engine.answer = lambda _: (400, {"error_code": 442})
    assert refusal(PAIR).pointer == "/locations/1"


def test_a_passing_failure_is_tried_again(osrm):
    answers = iter([None, (500, b""), (200, TABLE)])
    osrm.answer = lambda _: next(answers)
    assert openshop.load(PAIR).network.times.tolist() == [[[0, 0], [1.5, 0]]]
    path, _, headers = osrm.asked[-1]
    assert (path[:19], path[-11:]) == ("/base/table/v1/car/", "&key=s3cret")
    assert headers["Authorization"] == "Basic bWU6czNjcmV0Lw=="


@pytest.mark.parametrize(
    ("answer", "tries"),
    [
        ((502, b"s3cret"), 3),
        ((200, b"<html>s3cret"), 3),
        ((302, b"", {"Location": "/elsewhere"}), 1),
        ((401, b""), 1),
        ((200, {}), 1),
        ((200, TABLE | {"durations": [[0]]}), 1),
        ((200, TABLE | {"durations": [["s3cret", 0], [0, 0]]}), 1),
        ((200, TABLE | {"sources": [1, None]}), 1),
        ((400, {"code": "InvalidQuery", "message": "key=s3cret"}), 1),
    ],
)
def test_a_useless_answer_is_a_failure_that_keeps_the_urls_secrets(osrm, caplog, answer, tries):
    caplog.set_level(logging.DEBUG)
    osrm.answer = lambda _: answer
    with pytest.raises(openshop.EngineUnavailable, match="routing engine") as caught:
        openshop.solve(PAIR)
    assert len(osrm.asked) == tries
    assert "s3cret" not in "".join(traceback.format_exception(caught.value)) + caplog.text


def test_an_engine_with_a_rate_limit_is_asked_at_its_pace(engine):
    lock, served, refused = threading.Lock(), [], []

    def one_a_second(asked):
        with lock:
            if served and time.monotonic() < served[-1] + 1:
                refused.append(asked)
                return 429, b"", {"Retry-After": "1"}
            served.append(time.monotonic())
        body = asked.body
        return 200, {"sources_to_targets": [[{"time": 60}] * len(body["targets"])] * len(body["sources"])}

    engine.answer = one_a_second
    assert openshop.load(day_at(*((row / 9, 0) for row in range(51)))).network.times.sum() == 51 * 50
    assert len(served) == 4 and len(refused) <= 6


@pytest.mark.parametrize("pause", ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_pause_is_not_waited_for(osrm, pause):
    osrm.answer = lambda _: (503, b"", {"Retry-After": pause})
    with pytest.raises(openshop.EngineUnavailable, match="asks for a pause"):
        openshop.load(PAIR)
    assert len(osrm.asked) == 1


def test_the_environments_proxy_is_not_used(osrm, monkeypatch):
    osrm.answer = lambda _: (200, TABLE)
    with StandIn(lambda _: (502, b"")) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        openshop.load(PAIR)
    assert not proxy.asked


def test_an_engine_that_hangs_is_given_up(osrm):
    over = threading.Event()
    osrm.answer = lambda _: over.wait(20) and None
    with pytest.raises(openshop.EngineUnavailable, match="in time"):
        with_times(load_untimed(PAIR), time.monotonic() + 0.2)
    over.set()


@pytest.mark.parametrize(
    "url", ["s3cret", "ftp://s3cret", "http://me:s3cret/@a", "http://me:1#s3cret@a", "http://[s3cret"]
)
def test_a_bad_url_is_refused_without_being_quoted(url):
    with pytest.raises(SettingError, match="OPENSHOP_OSRM_URL must be") as caught:
        read_settings({"OPENSHOP_OSRM_URL": url})
    assert "s3cret" not in str(caught.value)


def known(**changes):
    times = {"points": [[50, 8], [50.002, 8.002]], "seconds": [[0, 60], [120, 0]]}
    return {"network": {"type": "roads", "known": times | changes}}


def test_without_an_engine_only_known_times_do(engine, monkeypatch):
    monkeypatch.delenv("OPENSHOP_VALHALLA_URL")
    assert "OPENSHOP_OSRM_URL" in refusal(PAIR).detail
    assert openshop.solve(PAIR | known()).makespan == 8


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"network": {"type": "roads", "url": "http://127.0.0.1"}}, "/network/url"),
        ({"network": {"type": "roads", "profile": "car/.."}}, "/network/profile"),
        ({"locations": [{"id": "at 0", **corner(0, 0)}, {"id": "at 1"}]}, "/locations/1"),
        ({"locations": [{"id": k, **corner(0, 0)} for k in range(2001)]}, "/locations"),
        (known(points=[[50, 8]]), "/network/known/seconds"),
        (known(points=[[50, 8], [95, 8]]), "/network/known/points"),
        (known(points=[50, 8]), "/network/known/points"),
        (known(seconds=[[0, -1], [1, 0]]), "/network/known/seconds/0/1"),
    ],
)
def test_bad_input_is_refused_before_the_engine_is_asked(engine, change, pointer):
    assert (refusal(PAIR | change).pointer, engine.asked) == (pointer, [])
