import time

from tests.receiver import SECRET, Receiver, hang
from tests.samples import numbered, unprovable
from tests.servers import until
from tests.service.answers import assert_problem


def submit(service, work, url, **headers):
    route, body = ("/v1/batches", {"instances": work}) if isinstance(work, list) else ("/v1/solve", work)
    return service.post(route, body, params={"callback_url": url}, headers=headers)


def delivered(service, location):
    return until(lambda: (work := service.get(location).json())["callback"]["state"] == "delivered" and work)


def test_work_calls_back_however_it_ends(service):
    with Receiver() as receiver:
        service.post("/v1/solve", numbered(71_001))
        works = [
            numbered(71_000),
            numbered(71_001),
            [numbered(1), {}],
            unprovable(60, 71),
            [unprovable(60, 72)],
        ]
        answers = [submit(service, work, receiver.url) for work in works]
        assert [answer.headers.get("X-Cache") for answer in answers[:2]] == ["miss", "hit"]
        locations = [answer.headers["Location"] for answer in answers]
        for location in locations[3:]:
            service.delete(location)
        ended = [delivered(service, location) for location in locations]
    calls = {call.headers["webhook-id"]: call.message for call in receiver.calls}
    messages = [calls[work["callback"]["id"]] for work in ended]
    types = ["task.done", "task.done", "batch.done", "task.cancelled", "batch.cancelled"]
    assert ([message["type"] for message in messages], len(receiver.calls)) == (types, 5)
    for work, message in zip(ended, messages, strict=True):
        assert {**message["data"], "callback": None} == {**work, "callback": None}
        assert (work["callback"]["attempts"], work["callback"]["last_status"]) == (1, 204)
    told = service.log.read_text() + str(ended)
    assert "hush" not in told
    assert SECRET not in told


def test_a_slow_receiver_holds_up_no_solve_and_no_other_receiver(service):
    with Receiver(*[hang] * 12) as slow, Receiver() as quick:
        for number in range(12):
            submit(service, numbered(72_000 + number), slow.url)
        first = slow.wait(4)[0]
        delivered(service, submit(service, numbered(72_100), quick.url).headers["Location"])
        assert time.monotonic() - first.at < 10, "that is, before the first attempt has timed out"
        assert len(slow.calls) <= 8


def test_a_url_that_is_not_allowed_gets_422(service):
    for work in (numbered(1), [numbered(1)]):
        assert_problem(submit(service, work, "http://localhost:1/"), 422, "OPENSHOP_WEBHOOK_HOSTS")
    assert_problem(submit(service, numbered(1), ""), 422, "`callback_url` must be")
    assert_problem(submit(service, numbered(1), ["http://127.0.0.1:1/"] * 2), 422, "only once")


def test_the_url_is_part_of_what_an_idempotency_key_promises(service):
    key = {"Idempotency-Key": "called back"}
    with Receiver() as receiver:
        (location,) = {
            submit(service, numbered(73_000), receiver.url, **key).headers["Location"] for _ in "ab"
        }
        for other in (receiver.url + "2", None):
            assert_problem(submit(service, numbered(73_000), other, **key), 422, "another request")
        delivered(service, location)
        assert len(receiver.calls) == 1
