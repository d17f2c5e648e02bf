import contextlib
import copy
import gc
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import openshop
from openshop.model.errors import NotJson
from tests import samples
from tests.strategies import instances

JOB = {"location": "A", "durations": [1, 2]}


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"jobz": []}, "/jobz", "Did you mean 'jobs'"),
        ({"a/b~": 1}, "/a~1b~0", "Unknown field"),
        ({"jobs": []}, "/jobs", "at least one"),
        ({"jobs": {}}, "/jobs", "not an object"),
        ({"jobs": [JOB, 5]}, "/jobs/1", "Expected an object"),
        ({"jobs": [JOB, {"location": "A"}]}, "/jobs/1/durations", "Missing"),
        ({"jobs": [JOB, {"durations": [1, 2]}]}, "/jobs/1/location", "Missing"),
        ({"jobs": [JOB, {**JOB, "durations": [1]}]}, "/jobs/1/durations", "Expected 2 numbers"),
        ({"jobs": [{**JOB, "location": "a"}]}, "/jobs/0/location", "Did you mean 'A'"),
        ({"jobs": [{**JOB, "id": 7}, {**JOB, "id": "7"}]}, "/jobs/1/id", "used twice"),
        ({"jobs": [JOB, {**JOB, "id": 0}]}, "/jobs/1/id", "used twice"),
        ({"jobs": [{**JOB, "id": 1.5}]}, "/jobs/0/id", "text or an integer"),
        ({"jobs": [{**JOB, "id": "\ud800"}]}, "/jobs/0/id", "Unicode"),
        ({"machines": [{}, {"travel_factor": 0}]}, "/machines/1/travel_factor", "at least"),
        ({"machines": [{}] * 3}, "/jobs/0/durations", "Expected 3 numbers"),
        ({"network": {"edges": []}}, "/network/type", "Missing"),
        ({"network": {"type": "euclidian"}}, "/network/type", "Did you mean 'euclidean'"),
        ({"network": {"type": "euclidean"}}, "/locations", "needs locations"),
        ({"network": {"type": "haversine", "speed_kmh": 5}}, "/time_unit", "Required with"),
        ({"network": {"type": "matrix", "times": [[[0]]] * 3}}, "/network/times", "one for each"),
        ({"locations": [{"id": "A", "x": 1}]}, "/locations/0/y", "go together"),
        ({"locations": [{"id": "A"}, {"id": "A"}]}, "/locations/1/id", "used twice"),
        ({"depot": ["A", "Z"]}, "/depot/1", "no location 'Z'"),
        ({"start_time": "2027-01-01T08:00", "time_unit": "hours"}, "/start_time", "with an offset"),
        ({"start_time": "2027-01-01T08:00Z"}, "/time_unit", "Required with start_time"),
        ({"options": {"timelimit": 1}}, "/options/timelimit", "Did you mean 'time_limit'"),
        ({"options": {"paths": 1}}, "/options/paths", "true or false"),
        ({"options": {"tour": ["A", "B", "B"]}}, "/options/tour/2", "used twice"),
    ],
)
def test_a_fault_is_named_with_its_place(changes, pointer, words):
    with pytest.raises(openshop.InvalidInput, match=words) as caught:
        openshop.load(samples.two_sites(**changes))
    assert caught.value.errors[0].pointer == pointer
    assert not isinstance(caught.value, openshop.LimitExceeded)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"jobs": [{**JOB, "durations": [1, 10**400]}]}, "/jobs/0/durations/1"),
        ({"jobs": [{**JOB, "durations": [1] * 21}]}, "/jobs/0/durations"),
        ({"jobs": [{**JOB, "id": "x" * 257}]}, "/jobs/0/id"),
        ({"jobs": [JOB] * 1_000_001}, "/jobs"),
        ({"network": {"type": "graph", "edges": [{}] * 3_000_001}}, "/network/edges"),
        ({"network": {"type": "matrix", "times": [[0]] * 5001}}, "/network/times"),
        ({"options": {"time_limit": 601}}, "/options/time_limit"),
    ],
)
def test_limits_are_told_apart_from_mistakes(changes, pointer):
    with pytest.raises(openshop.LimitExceeded, match="limit") as caught:
        openshop.load(samples.two_sites(**changes))
    assert caught.value.errors[0].pointer == pointer


def test_bad_rows_deep_in_a_long_list_are_all_found():
    jobs = [JOB] * 50_000
    jobs[17], jobs[49_999] = {**JOB, "durations": [1, True]}, {**JOB, "size": 1}
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load(samples.two_sites(jobs=jobs))
    assert [fault.pointer for fault in caught.value.errors] == ["/jobs/17/durations/1", "/jobs/49999/size"]


def test_an_integer_and_its_text_name_the_same_location():
    network = {
        "type": "graph",
        "edges": [{"from": 7, "to": "8", "time": 1}, {"from": "7", "to": 9, "time": [2, 3]}],
    }
    instance = openshop.load(
        {"network": network, "jobs": [{"location": "9", "durations": [1, 1]}], "depot": 8}
    )
    assert (instance.location_ids, instance.job_locations[0], instance.depots[0]) == ([7, "8", 9], 2, 1)
    assert instance.network.times.tolist() == [[1, 2], [1, 3]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_is_read_in_every_unicode_encoding(encoding):
    assert (
        openshop.load(json.dumps(samples.two_sites(name="Köln"), ensure_ascii=False).encode(encoding)).name
        == "Köln"
    )


@pytest.mark.parametrize(
    ("text", "words"), [(b"", "line 1"), (b'{\n"jobs": [,]}', "line 2"), (b'"\xe9"', "UTF-8")]
)
def test_text_that_is_not_json_says_where(text, words):
    with pytest.raises(NotJson, match=words):
        openshop.load(text)


@pytest.mark.parametrize("text", [b"[" * 33 + b"]" * 33, b"[" * 10**6, b'["]]",' * 5000])
def test_deep_nesting_is_past_a_limit(text):
    with pytest.raises(openshop.LimitExceeded, match="nested"):
        openshop.load(text)


def test_brackets_in_text_are_not_nesting():
    assert openshop.load(json.dumps(samples.two_sites(name="[" * 99))).name == "[" * 99


def slots(value):
    for key, below in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(below, dict | list):
            yield from slots(below)


@settings(max_examples=4 * settings().max_examples)
@given(instances(max_jobs=2, general=True, unrelated=True), st.data())
def test_any_one_change_is_solved_or_refused_cleanly(instance, data):
    instance = copy.deepcopy({**instance, "options": {"tour": "auto", "paths": True, "depot_options": True}})
    parent, key = data.draw(st.sampled_from(list(slots(instance))))
    junk = [None, True, -1, 0, 1e-300, 1e15, "", "x", [], [[]], [0], [None], {}, {"id": 1}, "delete"]
    parent[key] = data.draw(st.sampled_from(junk))
    if parent[key] == "delete":
        del parent[key]
    with contextlib.suppress(openshop.InvalidInput):
        solution = openshop.solve(instance)
        assert openshop.verify(instance, solution).violations == []


@pytest.mark.parametrize("text", ['{"jobs": [{"durations": [1]}]}', "{"])
@pytest.mark.parametrize("collecting", [True, False])
def test_reading_leaves_the_garbage_collector_as_it_was(text, collecting):
    (gc.enable if collecting else gc.disable)()
    with contextlib.suppress(NotJson):
        openshop.load(text)
    after = gc.isenabled()
    gc.enable()
    assert after == collecting
