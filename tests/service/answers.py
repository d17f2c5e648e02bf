def assert_problem(response, status, detail="", pointer=None):
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json")
    problem = response.json()
    assert problem["status"] == status
    assert problem["type"]
    assert problem["title"]
    assert detail in problem["detail"]
    if pointer is not None:
        assert problem["errors"][0]["pointer"] == pointer
    if status == 503:
        assert int(response.headers["Retry-After"]) > 0
