"""Days: publishing, reports, replans and links, on a service with two owners."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

import pytest
import schemathesis

from tests.servers import ASYNC, Service, until
from tests.service.answers import assert_problem

pytestmark = pytest.mark.takes(15)
KEY, OTHER_KEY, RETENTION = "a-key-0123456789abcdef", "b-key-0123456789abcdef", 3600
OTHER = {"X-API-Key": OTHER_KEY}
PLACES = ["yard", "mill", "farm", "gate"]


def morning(**changes):
    """Ana does the mill from 10 to 40 and the gate from 100 to 120. She passes Bo's farm."""
    return {
        "time_unit": "minutes",
        "skills": ["fit", "weld"],
        "depot": "yard",
        "machines": [{"id": "Ana", "skills": ["fit"]}, {"id": "Bo", "skills": ["weld"]}],
        "jobs": [
            {"id": "mill", "location": "mill", "durations": {"fit": 30}, "windows": [{"start_by": 10}]},
            {"id": "gate", "location": "gate", "durations": {"fit": 20}, "windows": [{"from": 100}]},
            {"id": "farm", "location": "farm", "durations": {"weld": 50}, "details": {"phone": "555 0100"}},
        ],
        "locations": [{"id": name, "lat": 50, "lon": 8 + k} for k, name in enumerate(PLACES)],
        "network": {
            "type": "graph",
            "edges": [{"from": PLACES[k], "to": PLACES[k + 1], "time": 10} for k in range(3)],
        },
        "options": {"paths": True, "time_limit": 0.1},
        **changes,
    }


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    settings = {"api_keys": f"{KEY},{OTHER_KEY}", "retention_seconds": RETENTION}
    with Service(tmp_path_factory.mktemp("days"), **settings) as running:
        running.session.headers["X-API-Key"] = KEY
        yield running


class Day:
    def __init__(self, service, name, instance):
        self.service, self.path = service, f"/v1/days/{quote(name)}"
        self.first = self.solve(instance)
        assert self.put(self.first).status_code == 201

    def solve(self, instance):
        return self.service.wait(self.service.submit(instance))["solution_id"]

    def put(self, solution_id, **headers):
        return self.service.request("PUT", self.path, json={"solution_id": solution_id}, headers=headers)

    def get(self, part="", **headers):
        return self.service.get(self.path + part, headers=headers)

    def post(self, part, body, **headers):
        return self.service.post(f"{self.path}/{part}", body, headers=headers)

    def link(self, **body):
        link = self.post("links", body).json()
        return link, {"X-Embed-Token": link["token"], "X-API-Key": None}


@pytest.fixture
def day(service, request):
    return Day(service, f"Mön day? {request.node.name[-60:].replace('/', ' ')}", morning())


def steps_of(plan):
    return {step["job"]: step for route in plan["routes"] for step in route["steps"]}


def test_reports_wait_for_a_replan_and_wait_again_after_it_is_undone(day):
    assert day.post("reports", {"job": "mill", "start": 12}).status_code == 201
    report = day.post("reports", {"job": "mill", "skill": "fit", "end": 95}).json()
    assert (report["machine"], report["start"], report["end"]) == ("Ana", 12, 95)
    assert day.get().json()["reports"] == [report]

    answer = day.post("replan", {"now": 95})
    plan, after = answer.json(), day.get()
    assert [steps_of(plan)["mill"][time] for time in ("start", "end")] == [12, 95]
    assert steps_of(plan)["gate"]["start"] == 115
    assert answer.headers["ETag"] == after.headers["ETag"]
    assert [edition["solution_id"] for edition in after.json()["history"]] == [day.first, plan["id"]]
    assert (after.json()["reports"], after.json()["applied_reports"]) == ([], [report])

    assert day.put(day.first).json()["reports"] == [report]
    assert day.put(plan["id"]).json()["reports"] == []
    next_week = day.solve(morning(start_time="2027-03-08T08:00:00Z"))
    assert day.put(next_week).json()["applied_reports"] == day.get().json()["reports"] == []


def test_the_dispatcher_adds_to_a_report_or_overrules_it(day):
    day.post("reports", {"job": "mill", "start": 12})
    day.post("reports", {"job": "farm", "start": 25})
    steps = [{"job": "mill", "end": 70}, {"job": "farm", "start": 30}]
    plan = steps_of(day.post("replan", {"now": 40, "steps": steps}).json())
    assert (plan["mill"]["start"], plan["mill"]["end"], plan["farm"]["start"]) == (12, 70, 30)
    assert [report["job"] for report in day.get().json()["applied_reports"]] == ["mill"]


@pytest.mark.parametrize(
    ("report", "words", "pointer"),
    [
        ({"job": "mil", "end": 5}, "Did you mean 'mill'", "/job"),
        ({"job": "mill", "skill": "weld", "end": 5}, "'fit'", "/skill"),
        ({"job": "mill"}, "`start`, `end` or both", ""),
        ({"job": "mill", "start": 9, "end": 8}, "before it starts", "/end"),
        ({"job": "mill", "start": "2027-03-01T08:00:00Z"}, "start_time", "/start"),
    ],
)
def test_a_report_that_no_replan_could_take_is_refused(day, report, words, pointer):
    assert_problem(day.post("reports", report), 422, words, pointer)
    assert day.get().json()["reports"] == []


def test_changes_have_a_price_unless_the_caller_names_one(day, service):
    def price(update):
        plan = day.post("replan", {"now": 0, **update}).json()
        return service.get(f"/v1/solutions/{plan['id']}/instance").json()["objective"]["changes"]

    assert price({"objective": {"makespan": 0, "travel": 2}}) == 10
    assert price({}) == 10
    assert price({"objective": {"changes": 0}}) == 0


def test_two_dispatchers_never_overwrite_each_other(day):
    seen = {"If-Match": day.get().headers["ETag"]}
    assert day.get(**{"If-None-Match": seen["If-Match"]}).status_code == 304
    once = {"Idempotency-Key": day.path[-40:], **seen}
    first, retry = (day.post("replan", {"now": 5}, **once).json() for _ in range(2))
    assert first["id"] == retry["id"]
    assert_problem(day.post("replan", {"now": 6}, **seen), 412, "has changed")
    assert_problem(day.put(day.first, **seen), 412)
    assert_problem(day.put(day.first, **{"If-None-Match": "*"}), 412, "already")
    assert [edition["solution_id"] for edition in day.get().json()["history"]] == [day.first, first["id"]]


def test_a_replan_on_a_worker_is_published_though_nobody_asks(day, service):
    task = day.post("replan", {"now": 5}, **ASYNC)
    solution_id = service.wait(task.headers["Location"])["solution_id"]
    (key,) = service.redis.keys("*:day:*nobody_asks")
    until(lambda: solution_id.encode() in service.redis.hget(key, "day"))
    assert (day.get().json()["solution_id"], day.get().json()["task_id"]) == (solution_id, None)


def test_a_running_replan_holds_off_others_and_loses_no_report(day, service):
    workers = service.children("-m worker")
    for worker in workers:
        worker.suspend()
    try:
        early = day.post("reports", {"job": "mill", "start": 11}).json()
        cancelled = day.post("replan", {"now": 15}, **ASYNC).json()
        assert_problem(day.post("replan", {"now": 16}), 409, cancelled["id"])
        service.delete(f"/v1/tasks/{cancelled['id']}")
        assert (day.get().json()["solution_id"], day.get().json()["reports"]) == (day.first, [early])
        task = day.post("replan", {"now": 17, "cancelled": ["gate"]}, **ASYNC)
        day.post("reports", {"job": "gate", "start": 21})
        late = day.post("reports", {"job": "farm", "start": 21}).json()
    finally:
        for worker in workers:
            worker.resume()
    service.wait(task.headers["Location"])
    assert (day.get().json()["applied_reports"], day.get().json()["reports"]) == ([early], [late])


def test_a_crews_link_follows_the_day_and_shows_no_other_crews_customer(day, service):
    assert "farm" in steps_of(service.get(f"/v1/solutions/{day.first}").json())["gate"]["via"]
    link, ana = day.link(machine="Ana")
    report = day.post("reports", {"job": "mill", "end": 45}, **ana).json()
    farm = day.post("reports", {"job": "farm", "start": 20}).json()
    own = day.get("/crew", **ana)
    assert (list(steps_of(own.json())), own.json()["reports"]) == (["mill", "gate"], [report])
    assert not any(word in own.text for word in ("farm", "555", "Bo"))
    assert day.get("/crew", **ana, **{"If-None-Match": own.headers["ETag"]}).status_code == 304

    for job in ("farm", "nowhere"):
        assert_problem(day.post("reports", {"job": job, "end": 99}, **ana), 403, "not in your plan")
    assert_problem(service.delete(f"{day.path}/reports/{farm['id']}", headers=ana), 404)
    assert_problem(day.get("/crew?machine=Bo", **ana), 403)
    for path in (day.path, f"{day.path}/links", f"/v1/solutions/{day.first}", "/v1/days/another/crew"):
        assert_problem(service.get(path, headers=ana), 401)
    assert_problem(day.post("replan", {"now": 50}, **ana), 401)

    day.post("replan", {"now": 50, "cancelled": ["gate"]})
    assert list(steps_of(day.get("/crew", **ana).json())) == ["mill"]
    assert link["token"] not in service.log.read_text() + str(service.redis.keys()) + day.get("/links").text
    assert service.delete(f"{day.path}/links/{link['id']}").status_code == 204
    assert_problem(day.get("/crew", **ana), 401, "revoked")


def test_a_link_to_the_whole_day_reads_its_current_plan_and_reports_nothing(day, service):
    _, whole = day.link()
    assert len(steps_of(day.get("/crew", **whole).json())) == 3
    assert_problem(day.post("reports", {"job": "mill", "end": 45}, **whole), 403)
    current = day.post("replan", {"now": 5}).json()["id"]
    pictures = (service.get(f"/v1/solutions/{id_}/gantt.svg", headers=whole) for id_ in (day.first, current))
    assert [picture.status_code for picture in pictures] == [401, 200]


def test_a_day_is_its_owners_alone_and_takes_its_links_with_it(day, service):
    _, ana = day.link(machine="Ana")
    assert service.get("/v1/days", headers=OTHER).json() == {"items": [], "next": None}
    for answer in (day.get(**OTHER), day.put(day.first, **OTHER), day.post("links", {}, **OTHER)):
        assert_problem(answer, 404)
    assert service.get("/v1/days?limit=1").json()["items"][0]["solution_id"] == day.first

    gone = day.post("replan", {"now": 7}).json()["id"]
    service.delete(f"/v1/solutions/{gone}")
    assert_problem(day.get("/crew", **ana), 404, "deleted")
    assert day.put(day.first).ok and day.get("/crew", **ana).ok
    assert service.delete(day.path).status_code == 204
    assert_problem(day.get(), 404)
    assert day.put(day.first).json()["history"][0]["solution_id"] == day.first
    assert_problem(day.get("/crew", **ana), 401)


def test_what_is_made_for_next_week_lasts_past_next_week(service):
    start = datetime.now(UTC) + timedelta(days=7)
    before = set(service.redis.keys())
    day = Day(service, "next week", morning(start_time=start.isoformat()))
    _, ana = day.link(machine="Ana")
    assert day.get("/calendar.ics", **ana).text.count("BEGIN:VEVENT") == 2
    kept = [key for key in set(service.redis.keys()) - before if key.count(b":day:") + key.count(b":link:")]
    kept += service.redis.keys(f"*:solution:{day.first}")
    expected = 7 * 86400 + 150 * 60 + RETENTION
    assert [service.redis.ttl(key) for key in kept] == pytest.approx([expected] * 3, abs=120)
    embed = service.post(f"/v1/solutions/{day.first}/embed").json()
    assert datetime.fromisoformat(embed["expires_at"]) > start + timedelta(minutes=150)


def test_the_answers_are_within_the_spec(day, service):
    spec = schemathesis.openapi.from_path(Path(__file__).parents[4] / "openapi.yaml")
    answers = [
        ("/{name}/reports", day.post("reports", {"job": "mill", "start": 12})),
        ("/{name}/links", day.post("links", {"machine": "Bo"})),
        ("/{name}/links", day.get("/links")),
        ("/{name}/crew", day.get("/crew?machine=Ana")),
        ("/{name}/crew", day.get("/crew")),
        ("/{name}", day.get()),
        ("", service.get("/v1/days")),
    ]
    for route, answer in answers:
        assert answer.ok
        spec[f"/v1/days{route}"][answer.request.method].validate_response(answer)
