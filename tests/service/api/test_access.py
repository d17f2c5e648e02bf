import pytest

from tests.samples import numbered
from tests.servers import Service, until
from tests.service.answers import assert_problem

KEYS = ("first-key-0123456789", "second-key-0123456789")
FIRST, SECOND = {"Authorization": f"Bearer {KEYS[0]}"}, {"X-API-Key": KEYS[1]}
ORIGIN = "https://dispatch.example"


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("guarded"), api_keys=",".join(KEYS), cors_origins=ORIGIN) as running:
        yield running


def test_every_route_of_the_api_needs_a_key(guarded):
    paths = guarded.get("/openapi.json").json()["paths"]
    for path in paths.keys() - {"/healthz", "/readyz"}:
        for method in paths[path].keys() - {"parameters"}:
            for headers in ({}, {"X-API-Key": KEYS[0][:-1]}, {"Authorization": "Bearer é"}):
                response = guarded.request(method, path.format(id="0" * 32), headers=headers)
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
            answers = [guarded.request(method, path.format(id=id_), headers=token) for id_ in (own, other)]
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
