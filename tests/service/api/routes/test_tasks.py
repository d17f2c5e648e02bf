import openshop
from tests.samples import numbered, scattered, unprovable
from tests.servers import until
from tests.service.answers import assert_problem

FIGURES = ("cost", "lower_bound", "gap")


def stopped_solution(service, task):
    assert service.post(f"{task}/stop").status_code == 200
    ended = service.wait(task, seconds=20)
    solution = service.get(ended["solution_url"]).json()
    assert solution["stopped"] is True
    assert [ended["best"][name] for name in FIGURES] == [solution[name] for name in FIGURES]
    return solution


def test_a_task_shows_its_best_and_a_stop_gives_that_plan_and_leaves_the_cache_alone(service):
    instance = scattered(1500, 81, longest=0, time_limit=300)
    task = service.submit(instance)
    best = until(lambda: service.get(task).json()["best"])
    solution = stopped_solution(service, task)
    assert best["lower_bound"] <= solution["lower_bound"] <= solution["cost"] <= best["cost"]
    assert openshop.verify(instance, solution).feasible
    assert service.post(f"{task}/stop").json() == service.get(task).json()

    again = service.post("/v1/solve", instance)
    assert again.headers["X-Cache"] == "miss"
    assert service.delete(again.headers["Location"]).json()["best"] is None


def test_a_queued_task_is_stopped_though_no_worker_is_free(service):
    busy = service.submit(unprovable(300, 82))
    try:
        service.wait(busy, ["running"])
        stopped_solution(service, service.submit(unprovable(300, 83)))
        ahead, large = service.submit(unprovable(300, 84)), service.submit(scattered(2600, time_limit=300))
        assert service.post(f"{large}/stop").json()["state"] == "queued"
    finally:
        service.delete(busy)
    try:
        assert service.wait(large, seconds=30)["state"] == "done"
    finally:
        service.delete(ahead)


def test_a_stop_changes_nothing_that_has_ended(service):
    task = service.submit(numbered(81_000))
    ended = service.wait(task)
    assert (ended["best"]["cost"], ended["callback"]) == (81_001, None)
    assert service.post(f"{task}/stop").json() == ended
    assert "stopped" not in service.get(ended["solution_url"]).json()
    assert_problem(service.post(f"/v1/tasks/{'0' * 32}/stop"), 404)
