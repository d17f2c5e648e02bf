import pytest

from service.api.app import create_app
from service.settings import read_settings
from tests.samples import numbered
from tests.servers import Service, until
from tests.service.answers import assert_problem

KEYS = ("first-key-0123456789", "second-key-0123456789")
FIRST, SECOND = {"Authorization": f"Bearer {KEYS[0]}"}, {"X-API-Key": KEYS[1]}
SUCCESSOR, ACME = "successor-0123456789", ("acme-one-0123456789", "acme-two-0123456789")
OWNED = (f"{KEYS[0]}:{SUCCESSOR}", *(f"acme:{key}" for key in ACME))
ORIGIN = "https://dispatch.example"


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    keys = ",".join((*KEYS, *OWNED))
    with Service(tmp_path_factory.mktemp("guarded"), api_keys=keys, cors_origins=ORIGIN) as running:
        yield running


def test_every_route_of_the_api_needs_a_key(guarded):
    paths = guarded.get("/openapi.json").json()["paths"]
    for path in paths.keys() - {"/healthz", "/readyz"}:
        for method in paths[path].keys() - {"parameters"}:
            for headers in ({}, {"X-API-Key": KEYS[0][:-1]}, {"Authorization": "Bearer é"}):
                response = guarded.request(method, path.format(id="0" * 32, name="monday"), headers=headers)
                assert_problem(response, 401, "API key")
                assert response.headers["WWW-Authenticate"].startswith("Bearer")


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/docs", "/"])
def test_probes_and_pages_need_none(guarded, path):
    assert guarded.get(path).status_code == 200


def test_one_key_cannot_read_or_cancel_anothers_work(guarded):
    task, batch = guarded.submit(numbered(1), FIRST), guarded.submit([numbered(2)], FIRST)
    for work in (task, batch):
        assert_problem(guarded.delete(work, headers=SECOND), 404)
        assert guarded.wait(work, headers=FIRST)["state"] == "done"
    solution = guarded.get(task, headers=FIRST).json()["solution_url"]
    for path in (task, batch, f"{batch}/results", solution, f"{solution}/gantt.svg"):
        assert guarded.get(path, headers=FIRST).status_code == 200
        assert_problem(guarded.get(path, headers=SECOND), 404)


def test_keys_of_one_owner_see_the_same_work(guarded):
    one, two = ({"X-API-Key": key} for key in ACME)
    for maker, reader, stranger in ((one, two, FIRST), (FIRST, {"X-API-Key": SUCCESSOR}, one)):
        task = guarded.submit(numbered(11), maker)
        assert guarded.get(task, headers=reader).status_code == 200
        assert_problem(guarded.get(task, headers=stranger), 404)
    assert_problem(guarded.get("/v1/tasks", headers={"X-API-Key": "acme"}), 401)


def test_a_removed_key_loses_its_links_and_its_successor_keeps_its_work(guarded):
    path = "/v1/solutions/" + guarded.post("/v1/solve", numbered(12), headers=FIRST).json()["id"]
    successor = {"X-API-Key": SUCCESSOR}
    old_link, new_link = (
        {"X-Embed-Token": guarded.post(f"{path}/embed", headers=key).json()["token"]}
        for key in (FIRST, successor)
    )
    guarded.request("PUT", "/v1/days/today", json={"solution_id": path[-32:]}, headers=FIRST)
    day_links = [guarded.post("/v1/days/today/links", headers=key).json() for key in (FIRST, successor)]
    redis_url = guarded.children("gunicorn")[0].environ()["REDIS_URL"]
    later = create_app(read_settings({"REDIS_URL": redis_url, "OPENSHOP_API_KEYS": OWNED[0]})).test_client()
    statuses = [
        later.get(path, headers=headers).status_code for headers in (FIRST, old_link, successor, new_link)
    ]
    assert statuses == [401, 401, 200, 200]
    views = [later.get("/v1/days/today/crew", headers={"X-Embed-Token": link["token"]}) for link in day_links]
    assert [view.status_code for view in views] == [401, 200]


def test_no_cache_on_the_way_may_keep_an_answer(guarded):
    task = guarded.submit(numbered(13), FIRST)
    solution = guarded.wait(task, headers=FIRST)["solution_url"]
    for path in (
        task,
        solution,
        f"{solution}/schedule.csv",
        "/v1/tasks",
        "/v1/nothing",
        "/readyz",
        "/metrics",
    ):
        for key in (FIRST, {}):
            assert guarded.get(path, headers=key).headers["Cache-Control"] == "no-store"


def test_lists_hold_the_callers_own_newest_first(guarded):
    made = {"solutions": [], "tasks": [], "batches": []}
    for k in range(20, 23):
        task = guarded.wait(guarded.submit(numbered(k), SECOND), headers=SECOND)
        made["tasks"].append(task["id"])
        made["solutions"].append(task["solution_id"])
        made["batches"].append(guarded.submit([{}], SECOND)[-32:])
    for route, ids in made.items():
        listed, following = [], f"/v1/{route}?limit=2"
        while following:
            page = guarded.get(following, headers=SECOND).json()
            assert 1 <= len(page["items"]) <= 2
            listed, following = listed + [item["id"] for item in page["items"]], page["next"]
        assert listed[:3] == ids[::-1] and len(set(listed)) == len(listed)
        assert not any(id_ in guarded.get(f"/v1/{route}", headers=FIRST).text for id_ in ids)
    (newest,) = guarded.get("/v1/solutions?limit=1", headers=SECOND).json()["items"]
    assert (newest["status"], newest["cost"]) == ("optimal", 23)
    assert_problem(guarded.get("/v1/tasks?before=soon", headers=SECOND), 422, "before")


def test_a_deleted_solution_takes_its_instance_its_cached_copy_and_its_links(guarded):
    id_ = guarded.post("/v1/solve", numbered(14), headers=FIRST).json()["id"]
    path = f"/v1/solutions/{id_}"
    link = {"X-Embed-Token": guarded.post(f"{path}/embed", headers=FIRST).json()["token"]}
    assert_problem(guarded.delete(path, headers=SECOND), 404)
    assert guarded.delete(path, headers=FIRST).status_code == 204
    assert_problem(guarded.delete(path, headers=FIRST), 404)
    for gone in (path, f"{path}/instance", f"{path}/schedule.csv"):
        assert_problem(guarded.get(gone, headers=FIRST), 404)
    assert_problem(guarded.get("/v1/tiles", headers=link), 401)
    assert id_ not in guarded.get("/v1/solutions", headers=FIRST).text
    assert guarded.post("/v1/solve", numbered(14), headers=FIRST).headers["X-Cache"] == "miss"


def test_keys_share_neither_the_cache_nor_idempotency_keys(guarded):
    for key in (FIRST, SECOND):
        response = guarded.post("/v1/solve", numbered(3), headers={**key, "Idempotency-Key": "same"})
        assert response.headers["X-Cache"] == "miss"
    assert not any(key in guarded.log.read_text() for key in KEYS)


def test_only_listed_origins_may_call_from_a_browser(guarded, service):
    def allowed(server, origin):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        response = server.request("OPTIONS", "/v1/solve", headers={"Origin": origin, **asked})
        return response.headers.get("Access-Control-Allow-Origin")

    assert allowed(guarded, ORIGIN) == ORIGIN
    assert allowed(guarded, ORIGIN + ".other.example") is None
    assert allowed(service, ORIGIN) is None


def test_an_embed_token_reads_its_one_plan_and_nothing_else(guarded):
    own, other = (guarded.post("/v1/solve", numbered(k), headers=FIRST).json()["id"] for k in (4, 5))
    assert_problem(guarded.post(f"/v1/solutions/{own}/embed", headers=SECOND), 404)
    link = guarded.post(f"/v1/solutions/{own}/embed", headers=FIRST).json()
    token, opened = {"X-Embed-Token": link["token"]}, set()
    for path, methods in guarded.get("/openapi.json").json()["paths"].items():
        for method in methods.keys() - {"parameters"}:
            answers = [
                guarded.request(method, path.format(id=id_, name="monday"), headers=token)
                for id_ in (own, other)
            ]
            assert "{id}" not in path or answers[1].status_code == 401
            if answers[0].status_code != 401:
                opened.add(path.removeprefix("/v1/solutions/{id}"))
                assert path in ("/healthz", "/readyz") or {"embed": []} in methods[method]["security"]
    exports = {
        "/gantt.svg",
        "/map.svg",
        "/routes.geojson",
        "/schedule.csv",
        "/schedule.xlsx",
        "/calendar.ics",
    }
    assert opened == {"", *exports, "/v1/tiles", "/healthz", "/readyz"}
    assert link["token"] not in guarded.log.read_text() + str(guarded.redis.keys())


def test_an_embed_token_expires_and_keeps_its_plan_out_of_the_caches_reach(guarded):
    id_ = guarded.post("/v1/solve", numbered(6), headers=FIRST).json()["id"]
    path = f"/v1/solutions/{id_}"
    for seconds in (0, 10**8, "soon"):
        assert_problem(guarded.post(f"{path}/embed?expires_in={seconds}", headers=FIRST), 422, "expires_in")
    token = {"X-Embed-Token": guarded.post(f"{path}/embed?expires_in=1", headers=FIRST).json()["token"]}
    until(lambda: guarded.get(path, headers=token).status_code == 401)
    (key,) = guarded.redis.keys(f"*:solution:{id_}")
    assert guarded.redis.hexists(key, "kept") and guarded.redis.ttl(key) > 3600
